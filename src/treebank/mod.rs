//! From a treebank to a grammar, and from parses to a score.
//!
//! A *tag* is a node whose only child is a word. Any other inner node is a *phrase*. A *trace* is
//! a leaf under the tag `-NONE-`: it marks something unspoken, and is no word of the sentence.
//!
//! ```
//! use parsewood::treebank::{Induction, Score, Treebank};
//!
//! let gold: Treebank = "( (S (NP-SBJ (PRP they)) (VP (VBP fish))) )".parse()?;
//! let grammar = gold.induce(&Induction::default())?;
//! assert!(grammar.to_string().contains("S -> NP VP [1.0]"));
//!
//! let test: Treebank = "(TOP (S (PRP they) (VP (VBP fish))))".parse()?;
//! assert_eq!(Score::of(&gold, &test, None)?.f1(), 80.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod annotation;
mod error;
mod induction;
mod model;
mod nodes;
mod normalization;
mod reading;
mod scoring;
pub(crate) mod stored;
mod word_classes;

pub use annotation::Annotation;
pub use error::TreebankError;
pub use induction::Induction;
pub use model::Treebank;
pub use nodes::tagged_words;
pub(crate) use nodes::{only, word_under, words_before};
pub use normalization::Normalization;
pub use reading::{Convention, Finding, Note, Reading};
pub use scoring::{Evaluation, Parameters, Score, Scoring, SentenceScore};
pub(crate) use word_classes::{classes, shape};
