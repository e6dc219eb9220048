//! What surrounds the stacks during one parse.

use smallvec::SmallVec;

use super::chart::Chart;
use super::collection::Entry;
use super::view::View;
use crate::automaton::{Automaton, Lookahead, Reduction, State, pops_nothing};
use crate::error::Error;
use crate::grammar::Symbol;
use crate::limits::Meter;
use crate::support::opaque_debug;

/// One parse in progress: its automaton, its position, its limits and what it has found.
///
/// The provided methods of [`Stacks`](super::Stacks) pass it along. A collection that overrides one of
/// them does that method's work through these.
pub struct Run<A> {
    pub(crate) automaton: A,
    /// What is read in place of a grammar's automaton, unless the collection has its own.
    pub(crate) view: Option<Box<View>>,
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
    #[inline]
    pub fn transitions(
        &mut self,
        top: Entry,
        symbol: Symbol,
    ) -> Result<impl Iterator<Item = Entry> + use<A>, Error> {
        self.meter.tick(STEP)?;
        let position = if self.bare { 0 } else { self.position };
        let states: SmallVec<[State; 2]> = match &mut self.view {
            Some(view) => view.transitions(top.state, symbol)?,
            None => self.automaton.transitions(top.state, symbol)?.collect(),
        };
        Ok(states.into_iter().map(move |state| Entry { state, position }))
    }

    /// The reductions that `top` allows before a lookahead. Each pops at least one entry.
    #[inline]
    pub fn reductions(
        &mut self,
        top: Entry,
        lookahead: Lookahead<'_>,
    ) -> Result<impl Iterator<Item = Reduction> + use<A>, Error> {
        let reductions = match &mut self.view {
            Some(view) => view.reductions(top.state, lookahead)?,
            None => self.automaton.reductions(top.state, lookahead)?.collect(),
        };
        if reductions.iter().any(|reduction| reduction.length == 0) {
            return Err(pops_nothing(&top.state.index().to_string()));
        }
        Ok(reductions.into_iter())
    }

    /// Whether it makes a forest. If not, [`found`](Self::found) does nothing.
    pub fn wants_constituents(&self) -> bool {
        self.chart.is_some()
    }

    /// Notes that a reduction made `symbol` of the words since `below` was pushed. The forest is made of
    /// these notes, so none may be left out. Repeats do no harm.
    #[inline]
    pub fn found(&mut self, symbol: Symbol, below: Entry) {
        if let Some(chart) = &mut self.chart {
            chart.add(symbol, below.position);
        }
    }

    /// Moves past a word. [`read`](super::Stacks::read) does so once, before it shifts.
    #[inline(always)]
    pub fn advance(&mut self, word: &[Symbol]) {
        if let Some(chart) = &mut self.chart {
            chart.close_level();
            word.iter().for_each(|&symbol| chart.add(symbol, self.position));
        }
        self.position += 1;
    }

    /// Checks the clock, and that the stacks' `bytes` fit beside the constituents.
    #[inline(always)]
    pub fn check_limits(&mut self, bytes: usize) -> Result<(), Error> {
        self.meter.tick(STEP)?;
        let bytes = bytes.saturating_add(self.chart.as_ref().map_or(0, Chart::bytes));
        self.peak_bytes = self.peak_bytes.max(bytes);
        self.meter.fits(bytes)
    }
}

/// The work reported for one operation on a set. Its real cost is unknown, and may be large.
const STEP: usize = 256;
