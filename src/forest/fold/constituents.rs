//! The inside values of the constituents, which are finished one span at a time.

use super::chains::seen;
use super::sums::Sums;
use super::{Chains, FEW, Folding, PAGE, Scratch};
use crate::error::Error;
use crate::forest::plan::Row;
use crate::forest::semirings::Semiring;
use crate::grammar::Symbol;
use crate::limits::Meter;
use crate::stacks::{Constituent, Span};
use crate::support::bytes_of;

pub(super) struct Constituents<'a, S: Semiring> {
    folding: Folding<'a, S>,
    pub chains: Chains<'a, S>,
    /// In the chart's order, from index `forgotten` on.
    pub values: Vec<S::Value>,
    forgotten: usize,
    /// The slots after the chart's, if all is kept.
    pub layers: Vec<S::Value>,
    /// For each slot, the sum of its alternatives, if nodes are sealed.
    pub unsealed: Vec<S::Value>,
    heap_bytes: usize,
}

impl<'a, S: Semiring> Constituents<'a, S> {
    /// It has room for this many `slots`, which is all of them or none.
    pub fn new(folding: Folding<'a, S>, latest: &'a mut [u32], slots: usize) -> Self {
        let zeros = |count| vec![folding.semiring.zero(); count];
        Self {
            folding,
            chains: Chains::new(folding, latest),
            values: Vec::with_capacity(slots.max(FEW)),
            forgotten: 0,
            layers: zeros(slots.saturating_sub(folding.input.chart.all().len())),
            unsealed: zeros(folding.constants.usual.seal.as_ref().map_or(0, |_| slots)),
            heap_bytes: 0,
        }
    }

    /// The value of the constituent with this index in the chart.
    #[inline(always)]
    pub fn get(&self, index: usize) -> &S::Value {
        &self.values[index - self.forgotten]
    }

    /// Those of the constituents over a span.
    #[inline(always)]
    pub fn over(&self, span: &Span) -> &[S::Value] {
        &self.values[span.indices.start - self.forgotten..span.indices.end - self.forgotten]
    }

    /// Adds the next constituents, which are all those over one span.
    #[inline(always)]
    pub fn finish(
        &mut self,
        span: &Span,
        sums: &mut Sums<'_, S::Value>,
        meter: &mut Meter,
    ) -> Result<(), Error> {
        let (Folding { semiring, input, constants }, first) = (self.folding, self.values.len());
        let (grammar, lane) = (&input.plan.grammar, (span.start % PAGE) as usize);
        self.chains.enter(span);
        let constituents = &input.chart.all()[span.indices.clone()];
        let mut phrase = |symbol: Symbol| sums.take(Row::new(symbol.index()), lane);
        if span.end > span.start + 1 && input.words.layout.is_none() {
            self.values.extend(constituents.iter().map(|found| phrase(found.symbol)));
        } else {
            for &Constituent { symbol, .. } in constituents {
                let word = self.folding.words(symbol, span.start, span.end);
                self.values.push(match word {
                    _ if grammar.is_terminal(symbol) => word.unwrap_or_else(|| semiring.zero()),
                    Some(tag) => semiring.add(&phrase(symbol), &tag),
                    None => phrase(symbol),
                });
            }
        }
        if self.chains.is_plain() && constants.usual.seal.is_none() {
            self.chains.sweep_up::<false>(&mut self.values[first..], None, meter)?;
        } else {
            self.finish_layers(span, first, meter)?;
            // A prefix over a required span must be the one node, not several.
            if self.chains.marked().is_some_and(|marked| marked.required != 0) {
                sums.clear_lane(lane);
            }
        }
        self.heap_bytes +=
            self.values[first..].iter().map(|v| semiring.heap_size(v)).sum::<usize>();
        Ok(())
    }

    /// Replaces the bases of a span, which begin at `first`, with the top layer.
    #[inline(never)]
    fn finish_layers(&mut self, span: &Span, first: usize, meter: &mut Meter) -> Result<(), Error> {
        let Folding { semiring, input, constants } = self.folding;
        let (bases, slots) = (&mut self.values[first..], input.slots(span));
        let mut values = self.chains.rise(bases, None, meter)?;
        if let Some(seal) = &constants.usual.seal {
            let sealed = self.chains.seal(slots.len(), |slot| (seal.inside)(&values[slot]));
            let sums = self.chains.rise(bases, Some(&sealed), meter)?;
            values = (0..sums.len()).map(|slot| seen(&sums, Some(&sealed), slot).clone()).collect();
            self.unsealed[slots.clone()].clone_from_slice(&sums);
        }
        bases.clone_from_slice(&values[values.len() - bases.len()..]);
        // No row need meet a constituent without trees.
        for place in (0..bases.len()).filter(|&place| bases[place] == constants.usual.zero) {
            self.chains.latest[self.chains.symbol(place).index()] = Scratch::NO_INDEX;
        }
        let first_layer = slots.start.checked_sub(input.chart.all().len());
        if let Some(first) = first_layer.filter(|_| !self.layers.is_empty()) {
            self.heap_bytes += values.iter().map(|v| semiring.heap_size(v)).sum::<usize>();
            self.layers[first..][..values.len()].swap_with_slice(&mut values);
        }
        Ok(())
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
        bytes_of(&self.values) + bytes_of(&self.layers) + bytes_of(&self.unsealed) + self.heap_bytes
    }
}
