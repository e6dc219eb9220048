//! Context-free grammars, with or without weights.
//!
//! A *rule* is one alternative: `S -> A | B` is two rules. A *symbol* is a terminal or a
//! nonterminal, and the two kinds may share a name.

mod analysis;
mod builder;
mod first_follow;
mod model;
mod trie;

pub use builder::{GrammarBuilder, SymbolHandle};
pub(crate) use first_follow::{FirstFollow, Neighbours};
pub use model::{Grammar, Rule, RuleId, Symbol};
pub(crate) use trie::{Prefix, Trie, TrieBuilder};
