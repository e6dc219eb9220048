//! The built-in collections, by name.

use crate::support::named_options;

/// Which collection of stacks a parser runs on. Every one gives the same forest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stack {
    /// Tomita's graph, bit-parallel: by far the fastest.
    #[default]
    Gss,
    /// Tomita's graph, with a node for each state and position, and explicit edges.
    Tomita,
    /// Lang's graph, with states as edges between positions.
    Lang,
    /// A persistent map from the top entry to the stacks below it.
    Tree,
    /// Separate stacks, of which there can be exponentially many.
    List,
}

named_options!(Stack, "stack", {
    Gss => "gss",
    Tomita => "tomita",
    Lang => "lang",
    Tree => "tree",
    List => "list",
});
