//! Context-free grammars and feature grammars, with or without weights.
//!
//! A *rule* is one alternative: `S -> A | B` is two rules. A *symbol* is a terminal or a
//! nonterminal, and the two kinds may share a name. A rule with operators, such as `NP -> Det? N+`, is one
//! rule too, with an [`Expression`].

mod analysis;
mod builder;
mod categories;
mod derived;
mod diagnostic;
mod expression;
mod first_follow;
mod generate;
mod induced;
mod lint;
mod lowering;
mod model;
mod pattern;
mod reader;
mod trie;
mod unary;
mod weights;
mod writer;

pub(crate) use analysis::Usable;
pub use builder::{GrammarBuilder, SymbolHandle};
pub(crate) use categories::{
    Closure, Dotted, Glance, Instance, Instances, Next, Outline, add_word,
};
pub use diagnostic::{Diagnostic, DiagnosticKind, GrammarError, Snippet};
pub use expression::Expression;
pub(crate) use first_follow::{FirstFollow, Neighbours};
pub use generate::Sentences;
pub(crate) use induced::{ANY_WORD, MODEL_HEADER, Mark, TOP};
pub use model::{Grammar, Rule, RuleId, Symbol};
pub(crate) use reader::decode;
#[cfg(feature = "cli")]
pub(crate) use reader::looks_like_rule;
#[cfg(feature = "model-files")]
pub(crate) use reader::{check_size, read_file};
pub(crate) use trie::{Prefix, Trie, TrieBuilder};
pub(crate) use unary::{UnaryOrder, cycle_text};
