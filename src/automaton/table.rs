//! The kinds of automaton that can be built from a grammar.

use crate::support::named_options;

/// How states are formed, and how much lookahead guards their reductions.
///
/// Every kind gives the same forest. They differ in speed and size.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Table {
    /// SLR with items of different lengths kept in different states: the fastest on ambiguous input.
    #[default]
    Factored,
    /// Reduces whatever comes next.
    Lr0,
    /// Reduces before the words that can follow the left side anywhere.
    Slr,
    /// Reduces before the words that can follow in that LR(0) state. It builds all states at once.
    Lalr,
    /// Canonical LR(1), whose states differ by their lookaheads too.
    Lr1,
}

named_options!(Table, "table", {
    Factored => "factored",
    Lr0 => "lr0",
    Slr => "slr",
    Lalr => "lalr",
    Lr1 => "lr1",
});
