//! The limit that some work reached.

use std::fmt;
use std::time::Duration;

use super::{Remedy, Wording};

/// A limit that was reached, with its value. Its message says how to raise it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
    /// [`Limits::max_category_size`](crate::Limits::max_category_size).
    CategorySize(usize),
}

impl Limit {
    /// The name of its field in [`Limits`](crate::Limits).
    pub fn name(self) -> &'static str {
        self.describe().0
    }

    /// Its value, for all but [`Limit::Time`].
    pub fn amount(self) -> Option<usize> {
        match self {
            Self::Time(_) => None,
            Self::States(n)
            | Self::Memory(n)
            | Self::TreeNodes(n)
            | Self::TreeDepth(n)
            | Self::CountDigits(n)
            | Self::GrammarSize(n)
            | Self::RuleLength(n)
            | Self::LineLength(n)
            | Self::CategorySize(n) => Some(n),
        }
    }

    /// Its message, with the remedy in a front end's own words.
    pub fn worded(self, wording: Wording) -> String {
        format!("over the limit of {}; {}", self.describe().1, wording(Remedy::Raise(self)))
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
            Self::CategorySize(n) => ("max_category_size", format!("{} in a category", size(n))),
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(Remedy::in_rust))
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
