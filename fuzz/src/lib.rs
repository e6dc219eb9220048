//! What must hold for any bytes. Each `check` panics if it does not.
//!
//! `tests/fuzzed` compiles these files too, to replay the inputs that once failed.

pub mod differential;
pub mod features;
pub mod formats;
pub mod formulas;
pub mod grammar;
pub mod lattices;
pub mod lines;
pub mod model;
pub mod raw;
#[path = "../../tests/common/reference.rs"]
mod reference;
pub mod treebank;

use parsewood::{Error, Grammar, Limits};

/// Small enough for short inputs to reach. There is no time limit, so that a hang shows.
fn limits() -> Limits {
    let mut limits = Limits::default();
    limits.timeout = None;
    limits.max_memory = 1 << 20;
    limits.max_tree_nodes = 10_000;
    limits.max_tree_depth = 100;
    limits.max_count_digits = 100;
    limits.max_category_size = 1 << 12;
    limits
}

/// The answer, unless a limit or a cycle's weights forbid one.
#[track_caller]
fn answer<T>(outcome: Result<T, Error>) -> Option<T> {
    match outcome {
        Err(Error::Limit(_) | Error::Grows { .. } | Error::Diverges { .. }) => None,
        outcome => Some(outcome.unwrap()),
    }
}

#[track_caller]
fn assert_reads_back(grammar: &Grammar) {
    let text = grammar.to_string();
    let again = Grammar::from_bytes(text.as_bytes(), &limits());
    assert_eq!(&again.unwrap_or_else(|error| panic!("{error}\n{text}")), grammar, "{text}");
}
