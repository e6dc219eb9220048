//! Learning a grammar's weights from sentences, by the inside-outside algorithm.
//!
//! A *pass* parses every sentence of a [`Corpus`], and sums how often its trees use each rule, on
//! average. An *iteration* is a pass, after which each rule gets its share of its left side's count.
//! A [`ModelTrainer`] learns a [model](crate::latent) from a treebank instead.
//!
//! ```
//! use parsewood::training::{Corpus, Trainer, Training};
//!
//! let parser = parsewood::Parser::new(&"S -> 'a' S | 'b'".parse()?);
//! let corpus = Corpus::new(|| ["b", "a b", "b"]);
//! let trained = Trainer::new(&parser, corpus, &Training::default())?.finish()?;
//! assert_eq!(*trained.grammar(), "S -> 'a' S [0.25] | 'b' [0.75]".parse()?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod corpus;
mod counts;
mod example;
mod latent;
mod options;
mod pass;
mod shares;
mod trainer;

pub use corpus::Corpus;
pub use counts::{Counts, Likelihood};
pub use example::Example;
pub use latent::{ModelTrainer, SplitMerge, Stage, Step};
pub use options::Training;
pub use pass::Skip;
#[cfg(feature = "cli")]
pub(crate) use shares::are_probabilities;
pub use trainer::{Iteration, Stop, Trainer};
