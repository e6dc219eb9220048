//! What surrounds the stacks during one parse.

use smallvec::SmallVec;

use super::chart::Chart;
use super::collection::Entry;
use crate::automaton::{Automaton, Lookahead, Reduction, pops_nothing};
use crate::error::Error;
use crate::grammar::Symbol;
use crate::limits::Meter;
use crate::support::opaque_debug;

/// One parse in progress: its automaton, its position, its limits and what it has found.
///
/// The provided methods of [`Stacks`](super::Stacks) pass it along.
pub struct Run<A> {
    pub(crate) automaton: A,
    pub(crate) meter: Meter,
    /// Where constituents go. Without it the run only recognises.
    pub(crate) chart: Option<Chart>,
    /// The number of words read.
    pub(crate) position: u32,
    /// Whether entries go without positions, as in the paper. Such a run has no chart.
    pub(crate) bare: bool,
    /// The most that was ever checked against the memory limit.
    pub(crate) peak_bytes: usize,
}

opaque_debug!(Run<A>);

impl<A: Automaton> Run<A> {
    /// The entries that go on top of `top` over a symbol.
    pub(super) fn transitions(
        &mut self,
        top: Entry,
        symbol: Symbol,
    ) -> Result<SmallVec<[Entry; 2]>, Error> {
        self.meter.tick(STEP)?;
        let position = if self.bare { 0 } else { self.position };
        let states = self.automaton.transitions(top.state, symbol)?;
        Ok(states.map(|state| Entry { state, position }).collect())
    }

    pub(super) fn reductions(
        &mut self,
        top: Entry,
        lookahead: Lookahead<'_>,
    ) -> Result<SmallVec<[Reduction; 4]>, Error> {
        let reductions: SmallVec<_> = self.automaton.reductions(top.state, lookahead)?.collect();
        if reductions.iter().any(|reduction: &Reduction| reduction.length == 0) {
            return Err(pops_nothing(&top.state.index().to_string()));
        }
        Ok(reductions)
    }

    pub(super) fn wants_constituents(&self) -> bool {
        self.chart.is_some()
    }

    /// Notes that `symbol` spans the words since `below` was pushed.
    pub(super) fn found(&mut self, symbol: Symbol, below: Entry) {
        if let Some(chart) = &mut self.chart {
            chart.add(symbol, below.position);
        }
    }

    #[inline]
    pub(super) fn advance(&mut self, word: &[Symbol]) {
        if let Some(chart) = &mut self.chart {
            chart.close_level();
            word.iter().for_each(|&symbol| chart.add(symbol, self.position));
        }
        self.position += 1;
    }

    /// Checks the clock, and that the stacks' `bytes` fit beside the constituents.
    #[inline]
    pub(super) fn check_limits(&mut self, bytes: usize) -> Result<(), Error> {
        self.meter.tick(STEP)?;
        let bytes = bytes.saturating_add(self.chart.as_ref().map_or(0, Chart::bytes));
        self.peak_bytes = self.peak_bytes.max(bytes);
        self.meter.fits(bytes)
    }
}

/// The work reported for one operation on a set. Its real cost is unknown, and may be large.
const STEP: usize = 256;
