//! One fold over a semiring. Counts, best trees and inside weights are all instances of it.
//!
//! The forest stores only constituents. The fold finds the alternatives between them again, by rule
//! prefixes, and handles all the starts of a prefix in one contiguous loop.

mod blocks;
mod constants;
mod constituents;
mod empties;
mod linear;
mod outlook;
mod pass;
mod plan;
mod scratch;
mod semiring;
mod sums;
mod values;

pub(crate) use constants::Constants;
pub(crate) use linear::Solver;
pub(crate) use plan::{NOTHING, Plan, Row};
pub(crate) use scratch::Scratch;
pub use semiring::Semiring;
pub(crate) use values::{Values, total};

use super::graph::Graph;
use super::words::Words;
use crate::stacks::Chart;
use crate::support::Pool;

/// The starts that are summed side by side.
const PAGE: u32 = u64::BITS;

/// The room with which lists begin, so that those of a short sentence need not grow.
const FEW: usize = 32;

/// What is folded.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub plan: &'a Plan,
    pub scratch: &'a Pool<Scratch>,
    pub chart: &'a Chart,
    pub words: &'a Words,
    /// The edges that a filter has left, which then take the place of those that the chart implies.
    pub filtered: Option<&'a Graph>,
}
