//! The values of the constituents, which are finished one span at a time.

use std::ops::Range;

use super::plan::Row;
use super::sums::Sums;
use super::{Constants, FEW, Input, PAGE, Semiring};
use crate::error::Error;
use crate::grammar::Symbol;
use crate::limits::Meter;
use crate::support::bytes_of;

pub(super) struct Constituents<'a, S: Semiring> {
    semiring: &'a S,
    input: Input<'a>,
    constants: &'a Constants<S::Value>,
    /// In the chart's order, from index `forgotten` on.
    pub values: Vec<S::Value>,
    forgotten: usize,
    /// For each symbol, the index of its constituent in the span that last had one.
    latest: &'a mut [u32],
    /// Scratch space for the members of a cycle.
    members: Vec<S::Value>,
    heap_bytes: usize,
}

impl<'a, S: Semiring> Constituents<'a, S> {
    pub fn new(
        semiring: &'a S,
        input: Input<'a>,
        constants: &'a Constants<S::Value>,
        latest: &'a mut [u32],
        capacity: usize,
    ) -> Self {
        Self {
            semiring,
            input,
            constants,
            values: Vec::with_capacity(capacity.max(FEW)),
            forgotten: 0,
            latest,
            members: Vec::new(),
            heap_bytes: 0,
        }
    }

    /// The value of the constituent with this index in the chart.
    #[inline(always)]
    pub fn get(&self, index: usize) -> &S::Value {
        &self.values[index - self.forgotten]
    }

    /// The value of a symbol over the span that was last finished or recalled, if it has one.
    #[inline(always)]
    pub fn of(&self, symbol: Symbol, span: &Range<usize>) -> Option<&S::Value> {
        let index = self.latest[symbol.index()] as usize;
        span.contains(&index).then(|| self.get(index))
    }

    /// Returns to a finished span of this level.
    #[inline(always)]
    pub fn recall(&mut self, span: Range<usize>) {
        for (index, found) in span.clone().zip(&self.input.chart.all()[span]) {
            self.latest[found.symbol.index()] = index as u32;
        }
    }

    /// Adds the next constituents, which are all those over one span.
    #[inline(always)]
    pub fn finish(
        &mut self,
        span: Range<usize>,
        end: u32,
        sums: &mut Sums<'_, S::Value>,
        meter: &mut Meter,
    ) -> Result<(), Error> {
        let (semiring, Input { plan, chart, words, .. }) = (self.semiring, self.input);
        for (index, found) in span.clone().zip(&chart.all()[span.clone()]) {
            let (symbol, start) = (found.symbol, found.start);
            let reading = words.reading(&plan.grammar, symbol, start, end);
            let word = reading.map(|word| semiring.word(start as usize, symbol, word.weight));
            self.latest[symbol.index()] = index as u32;
            if plan.grammar.is_terminal(symbol) {
                self.values.push(word.unwrap_or_else(|| semiring.zero()));
                continue;
            }
            let phrase = sums.take(Row::new(symbol.index()), (start % PAGE) as usize);
            self.values.push(match word {
                Some(tag) => semiring.add(&phrase, &tag),
                None => phrase,
            });
        }
        self.apply_unary_rules(span, meter)
    }

    /// Children come before their parents, and the members of a cycle stand together.
    #[inline(always)]
    fn apply_unary_rules(&mut self, span: Range<usize>, meter: &mut Meter) -> Result<(), Error> {
        let Input { plan, chart, .. } = self.input;
        let mut solved = None;
        for index in span.clone() {
            let child = chart.all()[index].symbol;
            let cycle = plan.order.cycle(child);
            if let Some(cycle) = cycle.filter(|_| cycle != solved) {
                self.solve(cycle, &span);
                meter.tick(self.constants.cycles[cycle].cost())?;
            }
            solved = cycle;
            let (done, later) = self.values.split_at_mut(index + 1 - self.forgotten);
            let (value, links) = (&done[done.len() - 1], &plan.unary[child.index()]);
            self.heap_bytes += self.semiring.heap_size(value);
            for link in links {
                let parent = self.latest[link.target.index()] as usize;
                if span.contains(&parent) && !plan.order.share_cycle(child, link.lhs()) {
                    let rest = self.constants.empty(link.source);
                    self.semiring.add_product(&mut later[parent - index - 1], rest, value);
                }
            }
            meter.tick(8 + links.len())?;
        }
        Ok(())
    }

    /// If any member of a cycle lies on a parse then all do, so those missing here do not matter.
    fn solve(&mut self, cycle: usize, span: &Range<usize>) {
        let places = self.input.plan.order.cycles()[cycle].iter().map(|member| {
            let index = self.latest[member.index()] as usize;
            span.contains(&index).then(|| index - self.forgotten)
        });
        let value =
            |place: Option<usize>| place.map_or(&self.constants.zero, |at| &self.values[at]);
        self.members.extend(places.clone().map(value).cloned());
        self.constants.cycles[cycle].solve(self.semiring, &mut self.members);
        for (place, value) in places.zip(self.members.drain(..)) {
            if let Some(place) = place {
                self.values[place] = value;
            }
        }
    }

    /// Drops all the values so far.
    #[inline(always)]
    pub fn forget(&mut self) {
        self.forgotten += self.values.len();
        self.values.clear();
        self.heap_bytes = 0;
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        bytes_of(&self.values) + self.heap_bytes
    }
}
