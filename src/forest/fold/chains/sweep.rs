//! One layer of a span's chains. The chart has children before parents, and the members of a cycle
//! together, so one *sweep* solves it.

use super::{Chains, Sealed};
use crate::error::Error;
use crate::forest::fold::constants::solve_cycle;
use crate::forest::fold::{Folding, Input, Solver};
use crate::forest::plan::Ending;
use crate::forest::semirings::Semiring;
use crate::limits::Meter;
use crate::support::{ones, sift};

impl<S: Semiring> Chains<'_, S> {
    /// Completes one layer. With `sealed` values, cycles need no solving. Unless it is `GATED`, it takes
    /// the grammar's constants as they are.
    #[inline(always)]
    pub fn sweep_up<const GATED: bool>(
        &mut self,
        values: &mut [S::Value],
        sealed: Option<&Sealed<S::Value>>,
        meter: &mut Meter,
    ) -> Result<(), Error> {
        let (Input { plan, chart, .. }, mut solved) = (self.folding.input, None);
        for (child, found) in chart.all()[self.span.indices.clone()].iter().enumerate() {
            // Each member of a cycle is some rule's only child.
            let endings = &plan.unary[found.symbol.index()];
            if endings.is_empty() {
                continue;
            }
            let cycle = plan.order.cycle(found.symbol).filter(|_| sealed.is_none());
            if let Some(cycle) = cycle.filter(|_| cycle != solved) {
                self.solve::<GATED>(cycle, values, Solver::solve, meter)?;
            }
            solved = cycle;
            self.pass_on::<GATED>(endings, cycle, values, sealed, |parent| [parent, child]);
            meter.tick(endings.len())?;
        }
        meter.tick(8 * values.len())
    }

    pub(super) fn sweep_down(
        &mut self,
        values: &mut [S::Value],
        sealed: Option<&Sealed<S::Value>>,
        meter: &mut Meter,
    ) -> Result<(), Error> {
        let Input { plan, chart, .. } = self.folding.input;
        let constituents = &chart.all()[self.span.indices.clone()];
        for (child, found) in constituents.iter().enumerate().rev() {
            let cycle = plan.order.cycle(found.symbol).filter(|_| sealed.is_none());
            let endings = &plan.unary[found.symbol.index()];
            self.pass_on::<true>(endings, cycle, values, sealed, |parent| [child, parent]);
            let is_first =
                |_: &_| child == 0 || plan.order.cycle(constituents[child - 1].symbol) != cycle;
            if let Some(cycle) = cycle.filter(is_first) {
                self.solve::<true>(cycle, values, Solver::solve_backwards, meter)?;
            }
            meter.tick(8 + endings.len())?;
        }
        Ok(())
    }

    /// Moves values along the rules over a child, but for those within its `cycle`. `ends` says, for a
    /// parent, to which place and from which.
    #[inline(always)]
    fn pass_on<const GATED: bool>(
        &self,
        endings: &[Ending],
        cycle: Option<usize>,
        values: &mut [S::Value],
        sealed: Option<&Sealed<S::Value>>,
        ends: impl Fn(usize) -> [usize; 2],
    ) {
        let (Folding { semiring, input, .. }, usual) =
            (self.folding, &*self.folding.constants.usual);
        let places = self.places();
        for some in endings.chunks(64) {
            for ending in ones(sift(some, |it| places.has(it.lhs))).map(|at| &some[at]) {
                if cycle.is_some() && input.plan.order.cycle(ending.lhs) == cycle {
                    continue;
                }
                let parent = places.of(ending.lhs);
                let by = match GATED {
                    true => self.step(ending, Some(parent)),
                    false => Some(usual.unary(semiring, input.plan, ending, usual)),
                };
                let (Some(by), [to, from]) = (by, ends(parent)) else { continue };
                if let Some(value) = sealed.and_then(|sealed| sealed[from].as_ref()) {
                    semiring.add_product(&mut values[to], &by, value);
                } else if let Ok([sum, value]) = values.get_disjoint_mut([to, from]) {
                    semiring.add_product(sum, &by, value);
                }
            }
        }
    }

    /// If any member of a cycle lies on a parse then all are in the chart, so no other matters.
    fn solve<const GATED: bool>(
        &mut self,
        cycle: usize,
        values: &mut [S::Value],
        solve: impl Fn(&Solver<S::Value>, &S, &mut [S::Value]),
        meter: &mut Meter,
    ) -> Result<(), Error> {
        let (Folding { semiring, input, constants }, mut members) =
            (self.folding, std::mem::take(&mut self.members));
        let (symbols, zero) = (&input.plan.order.cycles()[cycle], &constants.usual.zero);
        members
            .extend(symbols.iter().map(|&x| self.place(x).map_or(zero, |at| &values[at]).clone()));
        let needs_own = GATED && members.iter().any(|value| value != zero);
        let own = if needs_own { self.own_solver(cycle, meter)? } else { None };
        let solver = own.as_ref().unwrap_or(&constants.usual.cycles[cycle]);
        solve(solver, semiring, &mut members);
        for (&symbol, value) in symbols.iter().zip(members.drain(..)) {
            if let Some(place) = self.place(symbol) {
                values[place] = value;
            }
        }
        self.members = members;
        meter.tick(solver.cost())
    }

    /// The system of a cycle over this span, unless the grammar's own will do.
    #[inline]
    pub(super) fn own_solver(
        &self,
        cycle: usize,
        meter: &mut Meter,
    ) -> Result<Option<Solver<S::Value>>, Error> {
        let Folding { semiring, input, constants } = self.folding;
        let mut places = input.plan.order.cycles()[cycle].iter().filter_map(|&x| self.place(x));
        let is_open = |place| self.gate(place) == Some(&constants.usual.one);
        if self.gates.is_empty() || constants.scored.is_empty() && places.all(is_open) {
            return Ok(None);
        }
        let step = |ending: &Ending| self.step(ending, self.place(ending.lhs));
        solve_cycle(semiring, input.plan, cycle, step, meter).map(Some)
    }

    /// All of a unary rule but its child, through its parent's gate.
    #[inline(always)]
    fn step(&self, ending: &Ending, parent: Option<usize>) -> Option<S::Value> {
        let Folding { semiring, input, constants } = self.folding;
        let (start, end) = (constants.at(self.span.start), constants.at(self.span.end));
        let rest = start.unary(semiring, input.plan, ending, end);
        match parent.and_then(|parent| self.gates.get(parent)) {
            Some(gate) => gate.as_ref().map(|gate| semiring.mul(gate, &rest)),
            None => Some(rest),
        }
    }
}
