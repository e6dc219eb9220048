//! The chains of unary rules over one span, in both directions. Their values are a linear system.

mod gates;
mod sweep;

use std::ops::Range;

use super::Folding;
use crate::error::Error;
use crate::forest::plan::Ending;
use crate::forest::scoring::Marked;
use crate::forest::semirings::Semiring;
use crate::grammar::Symbol;
use crate::limits::Meter;
use crate::stacks::Span;

/// For each slot of a span, the value that others see in place of its own, if it is sealed.
pub(super) type Sealed<V> = [Option<V>];

/// A constituent's *place* is its index, counted from the span's first.
pub(crate) struct Chains<'a, S: Semiring> {
    folding: Folding<'a, S>,
    /// For each symbol, the index of its constituent in the span that last had one.
    pub(super) latest: &'a mut [u32],
    pub span: Span,
    /// For each place, in the layer at hand. It is empty if they all leave values as they are.
    gates: Vec<Option<S::Value>>,
    /// Scratch space for the members of a cycle.
    members: Vec<S::Value>,
}

/// Finds a span's constituents by their symbols, without a branch.
#[derive(Clone, Copy)]
pub(super) struct Places<'c> {
    latest: &'c [u32],
    first: u32,
    count: u32,
}

impl Places<'_> {
    #[inline(always)]
    pub fn has(self, symbol: Symbol) -> bool {
        (self.of(symbol) as u32) < self.count
    }

    /// The place of a symbol that it has.
    #[inline(always)]
    pub fn of(self, symbol: Symbol) -> usize {
        self.latest[symbol.index()].wrapping_sub(self.first) as usize
    }
}

impl<'a, S: Semiring> Chains<'a, S> {
    pub fn new(folding: Folding<'a, S>, latest: &'a mut [u32]) -> Self {
        let span = Span { start: 0, end: 0, indices: 0..0 };
        Self { folding, latest, span, gates: Vec::new(), members: Vec::new() }
    }

    #[inline(always)]
    pub fn enter(&mut self, span: &Span) {
        let constituents = &self.folding.input.chart.all()[span.indices.clone()];
        for (place, constituent) in constituents.iter().enumerate() {
            self.latest[constituent.symbol.index()] = (span.indices.start + place) as u32;
        }
        self.span = span.clone();
        self.gates.clear();
    }

    #[inline(always)]
    pub(super) fn places(&self) -> Places<'_> {
        let Range { start: first, end } = self.span.indices;
        Places { latest: self.latest, first: first as u32, count: (end - first) as u32 }
    }

    #[inline(always)]
    pub(super) fn place(&self, symbol: Symbol) -> Option<usize> {
        self.places().has(symbol).then(|| self.places().of(symbol))
    }

    #[inline(always)]
    pub(super) fn symbol(&self, place: usize) -> Symbol {
        self.folding.input.chart.all()[self.span.indices.start + place].symbol
    }

    /// Whether the span has no marks and no scores, and nor has any empty node.
    #[inline(always)]
    pub fn is_plain(&self) -> bool {
        self.folding.input.scoring.is_none_or(|scoring| {
            let scores = &scoring.scores[self.span.indices.clone()];
            scoring.empty_scores.is_empty()
                && self.marked().is_none()
                && scores.iter().all(|&score| score == 0.0)
        })
    }

    pub(super) fn marked(&self) -> Option<&'a Marked> {
        self.folding.input.marked(self.span.start, self.span.end)
    }

    /// The value of each slot, given each place's `bases`: the sum of its other alternatives.
    pub(super) fn rise(
        &mut self,
        bases: &[S::Value],
        sealed: Option<&Sealed<S::Value>>,
        meter: &mut Meter,
    ) -> Result<Vec<S::Value>, Error> {
        let (semiring, mut values) = (self.folding.semiring, Vec::new());
        meter.fits(self.folding.input.slots(&self.span).len() * size_of::<S::Value>())?;
        for &owed in self.folding.input.layers(&self.span) {
            self.set_gates(owed, false);
            let first = values.len();
            for (place, base) in bases.iter().enumerate() {
                values.push(match (self.meets(place, owed), self.exit(place, owed)) {
                    (Some((slot, bonus)), _) => semiring.mul(&bonus, seen(&values, sealed, slot)),
                    (_, Some(gate)) => semiring.mul(gate, base),
                    _ => semiring.zero(),
                });
            }
            self.sweep_up::<true>(
                &mut values[first..],
                sealed.map(|sealed| &sealed[first..]),
                meter,
            )?;
        }
        Ok(values)
    }

    /// The outside value of each slot, given what is `arriving` at each place from longer spans. Nothing
    /// gets past the slots that are `shut`, which are counted from the span's first.
    pub fn fall(
        &mut self,
        arriving: &[S::Value],
        sealed: Option<&Sealed<S::Value>>,
        shut: &[usize],
        meter: &mut Meter,
    ) -> Result<Vec<S::Value>, Error> {
        let (semiring, layers) = (self.folding.semiring, self.folding.input.layers(&self.span));
        let mut values = vec![semiring.zero(); (layers.len() - 1) * arriving.len()];
        values.extend_from_slice(arriving);
        for (layer, &owed) in layers.iter().enumerate().rev() {
            let first = layer * arriving.len();
            self.set_gates(owed, !shut.is_empty());
            for slot in shut.iter().filter(|&slot| (first..first + arriving.len()).contains(slot)) {
                self.gates[slot - first] = None;
            }
            let layer = &mut values[first..first + arriving.len()];
            self.sweep_down(layer, sealed.map(|sealed| &sealed[first..]), meter)?;
            for place in (0..arriving.len()).take_while(|_| owed != 0) {
                if let Some((slot, bonus)) = self.meets(place, owed) {
                    let value = std::mem::replace(&mut values[first + place], semiring.zero());
                    semiring.add_product(&mut values[slot], &bonus, &value);
                }
            }
        }
        Ok(values)
    }

    /// Given the values of all slots, shows each unary rule in use with all that is round it, and returns
    /// the outside value of each place's base.
    pub(super) fn spread(
        &mut self,
        inside: &[S::Value],
        outside: &[S::Value],
        mut visit: impl FnMut(&Ending, S::Value),
    ) -> Vec<S::Value> {
        let Folding { semiring, input, constants } = self.folding;
        let (places, zero) = (self.span.indices.len(), &constants.usual.zero);
        let mut bases = vec![semiring.zero(); places];
        let layers = inside.chunks(places).zip(outside.chunks(places));
        for (&owed, (inside, outside)) in input.layers(&self.span).iter().zip(layers) {
            self.set_gates(owed, false);
            for child in (0..places).filter(|&child| inside[child] != *zero) {
                if let Some(gate) = self.exit(child, owed) {
                    semiring.add_product(&mut bases[child], gate, &outside[child]);
                }
                for ending in &input.plan.unary[self.symbol(child).index()] {
                    let parent = self.place(ending.lhs).filter(|&at| outside[at] != *zero);
                    if let Some((parent, gate)) = parent.and_then(|at| Some((at, self.gate(at)?))) {
                        let above = semiring.mul(&outside[parent], gate);
                        visit(ending, semiring.mul(&above, &inside[child]));
                    }
                }
            }
        }
        bases
    }

    /// For each member of a cycle, the value of all ways round to itself. The span must have no marks.
    pub fn returns(&mut self, cycle: usize, meter: &mut Meter) -> Result<Vec<S::Value>, Error> {
        let Folding { semiring, input, constants } = self.folding;
        self.set_gates(0, false);
        let (own, size) = (self.own_solver(cycle, meter)?, input.plan.order.cycles()[cycle].len());
        let solver = own.as_ref().unwrap_or(&constants.usual.cycles[cycle]);
        let round = |member| {
            let mut values = vec![semiring.zero(); size];
            values[member] = semiring.one();
            solver.solve(semiring, &mut values);
            meter.tick(size + solver.cost()).map(|()| values.swap_remove(member))
        };
        (0..size).map(round).collect()
    }

    /// Seals the slots that are nodes in their own right.
    pub(super) fn seal(
        &self,
        slots: usize,
        seal: impl Fn(usize) -> S::Value,
    ) -> Vec<Option<S::Value>> {
        let (places, layers) = (self.span.indices.len(), self.folding.input.layers(&self.span));
        let is_node = |slot: usize| {
            let (place, owed) = (slot % places, layers[slot / places]);
            !self.folding.input.is_inlined(self.symbol(place)) && self.meets(place, owed).is_none()
        };
        (0..slots).map(|slot| is_node(slot).then(|| seal(slot))).collect()
    }
}

/// The value that others see of a slot.
pub(super) fn seen<'v, V>(values: &'v [V], sealed: Option<&'v Sealed<V>>, slot: usize) -> &'v V {
    sealed.and_then(|sealed| sealed[slot].as_ref()).unwrap_or(&values[slot])
}
