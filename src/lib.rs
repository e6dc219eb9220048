//! Exact and fast GLR parsing for ambiguous natural-language grammars.

pub mod automaton;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
pub mod compare;
mod error;
pub mod forest;
pub mod grammar;
pub mod input;
mod limits;
pub mod parser;
pub mod render;
pub mod stacks;
mod support;
pub mod textbook;
pub mod tree;
pub mod treebank;

pub use automaton::Table;
pub use error::{Error, Limit};
pub use forest::{Count, Forest};
pub use grammar::{Grammar, GrammarBuilder, GrammarError};
pub use input::Sentence;
pub use limits::{Cancel, Limits};
pub use parser::Parser;
pub use stacks::Stack;
pub use tree::Tree;
