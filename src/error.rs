//! Why work on a sentence stopped. A sentence without a parse is an answer, not an error.

use std::fmt;
use std::time::Duration;

/// Why a parse, or a question to its forest, has no answer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The work went past one of the [`Limits`](crate::Limits).
    #[error(transparent)]
    Limit(#[from] Limit),
    /// The work was stopped through a [`Cancel`](crate::Cancel).
    #[error("cancelled")]
    Cancelled,
    /// The weights grow without bound round a cycle, so there is no best tree or no total.
    #[error("the weights diverge round the cycle {cycle}; make its rules lighter")]
    Diverges {
        /// The cycle's symbols, as in `NP -> S -> NP`.
        cycle: String,
    },
    /// The question needs a finite number of trees.
    #[error(
        "the cycle {cycle} gives infinitely many trees, so they cannot be equally likely; \
         sample by weight instead"
    )]
    Infinite {
        /// The cycle's symbols, as in `NP -> S -> NP`.
        cycle: String,
    },
    /// An argument makes no sense, for the reason given.
    #[error("{0}")]
    Invalid(String),
}

/// A limit that was reached, with its value. Its message says how to raise it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::max_states`](crate::Limits::max_states).
    States(usize),
    /// [`Limits::max_memory`](crate::Limits::max_memory).
    Memory(usize),
    /// [`Limits::timeout`](crate::Limits::timeout).
    Time(Duration),
    /// [`Limits::max_tree_nodes`](crate::Limits::max_tree_nodes).
    TreeNodes(usize),
    /// [`Limits::max_tree_depth`](crate::Limits::max_tree_depth).
    TreeDepth(usize),
    /// [`Limits::max_count_digits`](crate::Limits::max_count_digits).
    CountDigits(usize),
    /// [`Limits::max_grammar_size`](crate::Limits::max_grammar_size).
    GrammarSize(usize),
    /// [`Limits::max_rule_length`](crate::Limits::max_rule_length).
    RuleLength(usize),
    /// [`Limits::max_line_length`](crate::Limits::max_line_length).
    LineLength(usize),
}

impl Limit {
    /// The name of its field in [`Limits`](crate::Limits).
    pub fn name(self) -> &'static str {
        self.describe().0
    }

    fn describe(self) -> (&'static str, String) {
        match self {
            Self::States(n) => ("max_states", format!("{n} automaton states")),
            Self::Memory(n) => ("max_memory", format!("{} of memory", size(n))),
            Self::Time(time) => ("timeout", format!("{} s", time.as_secs_f64())),
            Self::TreeNodes(n) => ("max_tree_nodes", format!("{n} nodes in a tree")),
            Self::TreeDepth(n) => ("max_tree_depth", format!("{n} levels in a tree")),
            Self::CountDigits(n) => ("max_count_digits", format!("{n} digits in a count")),
            Self::GrammarSize(n) => ("max_grammar_size", format!("{} in a grammar", size(n))),
            Self::RuleLength(n) => ("max_rule_length", format!("{n} symbols in a rule")),
            Self::LineLength(n) => ("max_line_length", format!("{} in a line", size(n))),
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, amount) = self.describe();
        let flag = name.replace('_', "-");
        write!(f, "over the limit of {amount}; raise it with --{flag} ({name} in the library)")
    }
}

impl std::error::Error for Limit {}

/// A size in the largest unit that divides it.
fn size(bytes: usize) -> String {
    let units = [(1 << 30, "GiB"), (1 << 20, "MiB"), (1 << 10, "KiB")];
    let fitting = units.into_iter().find(|&(unit, _)| bytes >= unit && bytes.is_multiple_of(unit));
    let (unit, name) = fitting.unwrap_or((1, "bytes"));
    format!("{} {name}", bytes / unit)
}
