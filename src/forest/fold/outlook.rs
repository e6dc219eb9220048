//! What the chart says in advance about each level, so that the fold can skip rows that lead nowhere.

use crate::stacks::{Chart, Constituent};
use crate::support::bloom;

/// A summary of the constituents that start at a level.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(super) struct Outlook {
    /// The Bloom filter of their symbols, with the spare bit.
    pub symbols: u64,
    /// Their last end. Rows from this start are useless from there on, and dropping them is what
    /// keeps unambiguous input linear.
    pub last_end: u32,
}

pub(super) fn outlooks(chart: &Chart) -> Vec<Outlook> {
    let mut outlooks = vec![Outlook { symbols: bloom::SPARE, last_end: 0 }; chart.len()];
    for end in 0..chart.len() as u32 {
        for &Constituent { start, symbol } in &chart.all()[chart.ending_at(end)] {
            outlooks[start as usize].symbols |= bloom::of(symbol.index());
            outlooks[start as usize].last_end = end;
        }
    }
    outlooks
}
