//! Finding a constituent by its symbol without a search. A coarse grammar has most symbols over most spans.

use rustc_hash::FxHashMap;

use crate::grammar::Symbol;
use crate::stacks::Chart;
use crate::support::bytes_of;

const ABSENT: u32 = u32::MAX;

/// A table for each span that has been asked for.
pub(super) struct Index<'c> {
    chart: &'c Chart,
    nonterminals: usize,
    tables: FxHashMap<(u32, u32), Table>,
    indices: Vec<u32>,
}

/// Where a span's table begins.
#[derive(Clone, Copy)]
pub(super) struct Table(usize);

impl<'c> Index<'c> {
    pub fn new(chart: &'c Chart, nonterminals: usize) -> Self {
        Self { chart, nonterminals, tables: FxHashMap::default(), indices: Vec::new() }
    }

    #[inline]
    pub fn table(&mut self, start: u32, end: u32) -> Table {
        *self.tables.entry((start, end)).or_insert_with(|| {
            let first = self.indices.len();
            self.indices.resize(first + self.nonterminals, ABSENT);
            for index in self.chart.span(start, end).indices {
                if let Some(place) =
                    self.indices.get_mut(first + self.chart.all()[index].symbol.index())
                {
                    *place = index as u32;
                }
            }
            Table(first)
        })
    }

    /// The index in the chart of a nonterminal over a table's span.
    #[inline]
    pub fn get(&self, table: Table, nonterminal: Symbol) -> Option<usize> {
        Some(self.indices[table.0 + nonterminal.index()])
            .filter(|&it| it != ABSENT)
            .map(|it| it as usize)
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.indices) + 24 * self.tables.capacity()
    }
}
