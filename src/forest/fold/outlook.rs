//! What the chart says in advance, so that the fold can skip rows that lead nowhere.

use super::PAGE;
use crate::grammar::Symbol;
use crate::stacks::{Chart, Constituent};
use crate::support::bloom;

/// A summary of the constituents that start at a level.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(super) struct Starting {
    /// The Bloom filter of their symbols, with the spare bit.
    pub symbols: u64,
    /// Their last end. Rows from this start are useless from there on, and dropping them is what
    /// keeps unambiguous input linear.
    pub last_end: u32,
}

pub(super) struct Outlook<'a> {
    pub starting: Vec<Starting>,
    /// For each symbol, the lanes from which it has a constituent that ends after the current level. All
    /// pages share them, so in a long sentence there may be too many.
    open: &'a mut [u64],
    /// For each constituent, whether no later one has its symbol and lane.
    is_last: Vec<bool>,
}

impl<'a> Outlook<'a> {
    /// `open` is as in a blank [`Scratch`](super::Scratch), and is so again after the last level.
    pub fn new(chart: &Chart, open: &'a mut [u64]) -> Self {
        let mut starting = vec![Starting { symbols: bloom::SPARE, last_end: 0 }; chart.len()];
        let mut is_last = vec![false; chart.all().len()];
        for end in (0..chart.len() as u32).rev() {
            let level = chart.ending_at(end);
            for (is_last, found) in is_last[level.clone()].iter_mut().zip(&chart.all()[level]) {
                let (starting, lanes) =
                    (&mut starting[found.start as usize], &mut open[found.symbol.index()]);
                starting.symbols |= bloom::of(found.symbol.index());
                starting.last_end = end.max(starting.last_end);
                *is_last = *lanes >> (found.start % PAGE) & 1 == 0;
                *lanes |= 1 << (found.start % PAGE);
            }
        }
        Self { starting, open, is_last }
    }

    /// The bytes that one takes.
    pub fn bytes(chart: &Chart) -> usize {
        chart.len() * size_of::<Starting>() + chart.all().len()
    }

    /// Makes the next level the current one.
    #[inline(always)]
    pub fn reach(&mut self, chart: &Chart, end: u32) {
        let level = chart.ending_at(end);
        for (&is_last, &Constituent { start, symbol }) in
            self.is_last[level.clone()].iter().zip(&chart.all()[level])
        {
            self.open[symbol.index()] &= !(u64::from(is_last) << (start % PAGE));
        }
    }

    /// Whether a constituent with this symbol may start in one of some lanes, and end later.
    #[inline(always)]
    pub fn is_open(&self, symbol: Symbol, lanes: u64) -> bool {
        self.open[symbol.index()] & lanes != 0
    }
}
