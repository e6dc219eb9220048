//! Tests that hold a collection to its model: a plain set of stacks.
//!
//! ```
//! use parsewood::stacks::{TreeStacks, laws};
//!
//! for seed in 0..10 {
//!     laws::check(TreeStacks::default, seed)?;
//! }
//! # Ok::<(), laws::Violation>(())
//! ```

mod checked;
mod scenarios;

use std::fmt;

use super::Stacks;

/// Runs random work, chosen by `seed`, on collections from `make`. Try a hundred seeds or so.
///
/// The work keeps to the driver's discipline, with positions and on bare states. Each result is
/// read back with `split`, `top` and `pop(1, _)`, so a fault in one of those may be blamed on the
/// operation that came before. Last, the provided methods run random automata.
pub fn check<S: Stacks>(mut make: impl FnMut() -> S, seed: u64) -> Result<(), Violation> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut all = || {
        scenarios::operations(make(), false, &mut random)?;
        scenarios::operations(make(), true, &mut random)?;
        scenarios::recognition(&mut make, &mut random)
    };
    all().map_err(|(law, detail)| Violation { law, seed, detail })
}

/// What a collection must do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Law {
    /// `empty` has no stacks, and `is_empty` holds for just such sets.
    Empty,
    /// `bottom` has one stack, of one entry.
    Bottom,
    /// `push` puts the entry on every stack.
    Push,
    /// `pop` shortens every stack, and drops those that would have nothing left.
    Pop,
    /// The parts of a `split` make up the set, and each has stacks with one top.
    Split,
    /// `union` leaves the stacks of both sets.
    Union,
    /// `union` returns all that was new, and only stacks of the second set. On a graph with bare
    /// states that may include some that were there by another path. A repeat returns none.
    New,
    /// The provided methods accept what the model accepts.
    Recognition,
}

/// A law that a collection broke.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// Which law.
    pub law: Law,
    /// The seed that shows it again.
    pub seed: u64,
    /// What was done and what came of it. A stack is written from the bottom up, as
    /// `[state@position ...]`.
    pub detail: String,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the law {:?} is broken with seed {}: {}", self.law, self.seed, self.detail)
    }
}

impl std::error::Error for Violation {}

type Verdict<T> = Result<T, (Law, String)>;
