//! Models: treebank grammars whose labels have hidden subcategories. They parse far more accurately than any
//! plain grammar of the same trees.
//!
//! ```
//! use parsewood::training::{ModelTrainer, SplitMerge};
//! use parsewood::{Analyzer, Limits, treebank::Treebank};
//!
//! let trees = Treebank::load(["corpora/treebank/train.mrg"], &Limits::default())?;
//! let model = ModelTrainer::new(&trees, &SplitMerge::default())?.finish()?;
//! let best = Analyzer::from(&model).analyze("She opened the door .")?.best()?.unwrap();
//! assert!(best.tree.to_string().starts_with("(TOP (S (NP (PRP She))"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A sentence is parsed with the model's *coarse* grammar, which has no subcategories. The likely part of that
//! forest then gets a vector of weights at each node, and from those a posterior for each of its edges: a rule
//! with its children.
//!
//! A tree's probability is a sum over all its subcategories, and no fast search finds the tree with the largest.
//! So trees are ranked by the product of their edges' posteriors, as in Petrov and Klein, *Improved inference for
//! unlexicalized parsing* (2007). A *product* of grammars takes the geometric mean of those (Petrov 2010).
//!
//! In the source, each group imports only from those above it:
//!
//! | Files | Job |
//! |---|---|
//! | `vectors`, `tensor`, `split`, `entries`, `guesser` | The weights of rules and of words |
//! | `pass`, `repeats` | Inside and outside vectors, over a forest or over a treebank's tree |
//! | `model` | All of a model |
//! | `refine`, `subcategories`, `file` | Parsing with it, showing it, and its file |

mod entries;
#[cfg(feature = "model-files")]
mod file;
mod guesser;
mod model;
mod pass;
mod refine;
mod repeats;
mod split;
mod subcategories;
mod tensor;
mod vectors;

pub(crate) use entries::Entries;
#[cfg(feature = "model-files")]
pub use file::Loaded;
pub(crate) use guesser::Guesser;
pub(crate) use model::Data;
pub use model::Model;
pub(crate) use pass::{Pass, Weighing};
pub(crate) use refine::Refined;
pub(crate) use split::Split;
pub use subcategories::Subcategory;
pub(crate) use tensor::{Phrasal, Tensor};
pub(crate) use vectors::{add_outer, add_scaled, clear, dot, padded, sum, width};
