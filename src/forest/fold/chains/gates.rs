//! Span scores and marks come in as a *gate* on each node: a factor on all its alternatives, or nothing
//! if it is shut.

use super::Chains;
use crate::forest::fold::Folding;
use crate::forest::fold::input::factor;
use crate::forest::scoring::Owed;
use crate::forest::semirings::Semiring;
use crate::stacks::Span;

impl<S: Semiring> Chains<'_, S> {
    /// A node that meets an owed mark is shut in this layer: it has the value of a lower one.
    pub(super) fn set_gates(&mut self, owed: Owed, even_if_plain: bool) {
        let (Folding { semiring, input, constants }, marked) = (self.folding, self.marked());
        let Span { start, end, ref indices } = self.span;
        self.gates.clear();
        if self.is_plain() && !even_if_plain {
            return;
        }
        self.gates.extend(indices.clone().map(|index| {
            let symbol = input.chart.all()[index].symbol;
            let score = input.scoring.map_or(0.0, |scoring| scoring.scores[index]);
            let is_met = marked.is_some_and(|marked| marked.met_by(index) & owed != 0);
            let gate = factor(semiring, symbol, start as usize..end as usize, score);
            (!is_met && gate != constants.usual.zero).then_some(gate)
        }));
    }

    #[inline]
    pub(super) fn gate(&self, place: usize) -> Option<&S::Value> {
        self.gates.get(place).map_or(Some(&self.folding.constants.usual.one), Option::as_ref)
    }

    /// The gate on a node's base. A chain cannot end while it owes a required mark.
    #[inline]
    pub(super) fn exit(&self, place: usize, owed: Owed) -> Option<&S::Value> {
        let is_in_debt = owed != 0 && self.marked().is_some_and(|m| m.required & owed != 0);
        self.gate(place).filter(|_| !is_in_debt)
    }

    /// If a node meets owed marks, its slot without them, counted from the span's first, and their bonus.
    #[inline]
    pub(super) fn meets(&self, place: usize, owed: Owed) -> Option<(usize, S::Value)> {
        let marked = (owed != 0).then(|| self.marked()).flatten()?;
        let Span { start, end, ref indices } = self.span;
        let met = Some(marked.met_by(indices.start + place) & owed).filter(|&met| met != 0)?;
        let span = start as usize..end as usize;
        let bonus = factor(self.folding.semiring, self.symbol(place), span, marked.bonus(met));
        Some((marked.slot(indices.start + place, owed & !met)? - marked.slots().start, bonus))
    }
}
