//! Exact and fast GLR parsing for ambiguous natural-language grammars.

mod error;
pub mod grammar;
pub mod input;
mod limits;
pub mod render;
mod support;
pub mod tree;
pub mod treebank;

pub use error::{Error, Limit};
pub use grammar::{Grammar, GrammarBuilder, GrammarError};
pub use input::Sentence;
pub use limits::{Cancel, Limits};
pub use tree::Tree;
