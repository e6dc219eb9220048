//! Learning a [`Model`](crate::latent::Model) from a treebank, after Petrov, Barrett, Thibaux and Klein,
//! *Learning accurate, compact, and interpretable tree annotation* (2006).
//!
//! The trees are known, so nothing is parsed. Only the subcategories of their nodes are hidden, and EM finds
//! them. Each file imports only from those above it:
//!
//! | Files | Job |
//! |---|---|
//! | `trees`, `guessing`, `basis` | What no cycle changes: binary trees, their grammar, and the tags of rare words |
//! | `counts`, `crew` | Expected counts, how they are split and merged, and the threads |
//! | `expectation`, `merging` | From weights to counts, and to the splits that are not worth keeping |
//! | `smoothing`, `estimation` | From counts to weights |
//! | `learner`, `options`, `trainer` | One grammar's cycle, and all the cycles of all the grammars |

mod basis;
mod counts;
mod crew;
mod estimation;
mod expectation;
mod guessing;
mod learner;
mod merging;
mod options;
mod smoothing;
mod trainer;
mod trees;

pub use learner::Stage;
pub use options::SplitMerge;
pub use trainer::{ModelTrainer, Step};
