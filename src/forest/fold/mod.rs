//! One fold over a semiring, up from the words and down from the root. Counts, best trees, inside and
//! outside weights are all instances of it.
//!
//! The chart holds only constituents. The fold finds the alternatives between them again, by *rows*:
//! a prefix of rules, or a nonterminal that lacks its last child, has a value for each span.
//!
//! # An example
//!
//! Count the trees of `b b b` under `S -> S S | 'b'`. The rows are `S`, the prefix `[S]`, and `S`
//! lacking `S`, written `S/S`. The plan says that `S` *opens* `[S]`, that `[S]` *feeds* `S/S`, and that
//! `S/S` has a *link* over `S` to `S`. The rows that end at one level lie side by side in a *block*,
//! with a *lane* for each start.
//!
//! ```text
//! end  span finished  what it adds                         block stored, by lane
//!  1   S:0..1 = 1     opens [S]:0..1                       [S] = S/S = (1)
//!  2   S:1..2 = 1     S:0..2 += S/S:0..1 * 1, opens [S]:1..2
//!      S:0..2 = 1     opens [S]:0..2                       [S] = S/S = (1 1)
//!  3   S:2..3 = 1     S:(0 1)..3 += S/S:(0 1)..2 * 1       one vector operation
//!      S:1..3 = 1     S:0..3 += S/S:0..1 * 1
//!      S:0..3 = 2
//! ```
//!
//! The way down reads the table from its last line. Where the way up did `target += row * child`, it
//! does `outside(row) += outside(target) * child` and `outside(child) += outside(target) · row`, over
//! the same lanes. `S:0..3` starts with 1, which gives `S:1..3` and `S/S:0..1` 1 each, and so on.
//!
//! # Costs
//!
//! A row is kept only if the chart has what it waits for, which the `outlook` tells.
//!
//! The way up takes a vector operation for each constituent and each link over it from a row that ends
//! at its start: at worst cubic time in the sentence, and linear where it is unambiguous. The way down
//! takes two, and only where the target lies on a parse. A total alone forgets rows as it goes.
//! Walking the forest needs them all, which is at worst quadratic memory, and the way down doubles that.

mod arcs;
mod blocks;
mod chains;
mod constants;
mod constituents;
mod empties;
mod input;
mod inside;
mod linear;
mod outlook;
mod outside;
mod scratch;
mod sums;
mod values;

pub(crate) use arcs::gap_values;
pub(crate) use chains::Chains;
pub(crate) use constants::Constants;
pub(crate) use empties::{Term, derivative, remainder};
pub(crate) use input::{Folding, Input, Positions};
pub(crate) use linear::{Entry, Solver};
pub(crate) use outside::Outside;
pub(crate) use scratch::Scratch;
pub(crate) use values::{Values, total};

/// The starts that are summed side by side. Longer sentences are folded a page at a time.
const PAGE: u32 = u64::BITS;

/// Whether values are plain numbers, of which a vector instruction can take several. Loops over those are
/// compiled once for each kind of vector unit.
const fn is_narrow<V>() -> bool {
    size_of::<V>() <= size_of::<f64>() && !std::mem::needs_drop::<V>()
}

/// The room with which lists begin, so that those of a short sentence need not grow.
const FEW: usize = 16;
