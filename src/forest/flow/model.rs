//! A forest with the values of both directions.

use std::cell::Cell;

use crate::error::Error;
use crate::forest::Forest;
use crate::forest::fold::{Entry, Input, Outside, Solver, Values};
use crate::forest::part::{Kind, Part};
use crate::forest::semirings::{BuiltIn, Inside, Measure, Semiring, Weighing, Weight};
use crate::forest::view::{Listing, View};
use crate::grammar::RuleId;
use crate::limits::Meter;
use crate::stacks::Span;
use crate::support::FxIndexMap;

pub(crate) struct Flow<'a, S: Semiring = Inside> {
    pub(super) input: Input<'a>,
    pub(super) inside: Values<S>,
    pub(super) outside: Outside<S::Value>,
    pub(super) total: S::Value,
    /// The parts of complete parses that have no words.
    empties: FxIndexMap<Part, Around<S::Value>>,
    /// Whether a [lost](BuiltIn::is_lost) value has been taken for a weight.
    pub(super) has_lost: Cell<bool>,
}

/// The values of one part.
#[derive(Clone, Copy)]
pub(super) struct Around<V> {
    pub inside: V,
    pub outside: V,
    /// The sum of its alternatives, which is its inside value unless that is sealed.
    pub sum: V,
}

impl<'a, S: BuiltIn> Flow<'a, S> {
    /// The meter holds its memory.
    pub(super) fn new(
        input: Input<'a>,
        inside: Values<S>,
        meter: &mut Meter,
    ) -> Result<Self, Error> {
        let (outside, total) =
            (Outside::new(input, &inside, meter)?, View { input, values: &inside }.total());
        let (empties, has_lost) = Default::default();
        let mut flow = Self { input, inside, outside, total, empties, has_lost };
        let mut entered = Vec::from_iter(std::mem::take(&mut flow.outside.empties));
        let zero = flow.inside.semiring.zero();
        entered.retain(|(part, outside)| *outside != zero && flow.view().value(*part) != zero);
        entered.sort_by_key(|(part, _)| part.start);
        for entered in entered.chunk_by(|a, b| a.0.start == b.0.start) {
            flow.enter_empties(entered, meter)?;
        }
        Ok(flow)
    }

    /// Passes outside values down through the parts without words at one position. They are few, and
    /// may go round cycles with several children, so they are written out and solved as one system.
    fn enter_empties(
        &mut self,
        entered: &[(Part, S::Value)],
        meter: &mut Meter,
    ) -> Result<(), Error> {
        let (semiring, seal) = (&self.inside.semiring, &self.inside.constants.usual.seal);
        let mut listing = Listing::new(View { input: self.input, values: &self.inside });
        entered.iter().for_each(|&(part, _)| _ = listing.number(part));
        let (mut entries, mut from) = (Vec::new(), 0);
        while from < listing.len() {
            listing.open(from, meter)?;
            for (edge, side) in listing.edges(from).iter().flat_map(|edge| [(edge, 0), (edge, 1)]) {
                let by = || listing.product(from, edge, 1 - side..2 - side);
                entries.extend(edge.children[side].map(|to| Entry { to, from, by: by() }));
            }
            from += 1;
        }
        let mut outsides: Vec<_> = entered.iter().map(|(_, outside)| outside.clone()).collect();
        outsides.resize(listing.len() as usize, semiring.zero());
        Solver::new(semiring, outsides.len(), entries, meter)?.solve(semiring, &mut outsides);
        for (part, outside) in (0..).zip(outsides) {
            let edges =
                listing.edges(part).iter().map(|edge| (edge, listing.product(part, edge, 0..2)));
            let sum = edges.clone().fold(semiring.zero(), |sum, edge| semiring.add(&sum, &edge.1));
            let outside = seal.iter().fold(outside, |outside, seal| (seal.outside)(&outside, &sum));
            for (rule, value) in edges.filter_map(|(edge, value)| Some((edge.label.rule()?, value)))
            {
                self.outside.add_to_rule(semiring, rule, &outside, &value);
            }
            meter.hold(
                2 * size_of::<(Part, Around<S::Value>)>() + 3 * semiring.heap_size(&outside),
            )?;
            let inside = listing.value(part).clone();
            self.empties.insert(listing.part(part), Around { inside, outside, sum });
        }
        Ok(())
    }

    pub(super) fn view(&self) -> View<'_, S> {
        View { input: self.input, values: &self.inside }
    }

    /// The uses of the productions that are `wanted`, summed for each rule with operators.
    pub(super) fn by_written_rule(
        &self,
        wanted: impl Fn(RuleId) -> bool,
    ) -> Vec<(RuleId, S::Value)> {
        let (grammar, semiring) = (&self.input.plan.grammar, &self.inside.semiring);
        let all = self.outside.rules.iter().filter(|(rule, _)| wanted(*rule)).cloned();
        if !grammar.source().unwrap_or(grammar).is_lowered() {
            return all.collect();
        }
        let mut sums = FxIndexMap::default();
        for (rule, uses) in all {
            let sum = sums.entry(grammar.rule(rule).spokesman()).or_insert_with(|| semiring.zero());
            *sum = semiring.add(sum, &uses);
        }
        sums.into_iter().collect()
    }

    /// The outside value of a node or a prefix.
    pub(super) fn outside(&self, part @ Part { kind, start, end }: Part) -> &S::Value {
        let found = match kind {
            _ if start == end => self.empties.get(&part).map(|around| &around.outside),
            Kind::Prefix(prefix) => {
                self.outside.row(&self.inside, self.input.plan.prefix_row(prefix), start, end)
            }
            _ => self.input.slot(part).map(|slot| &self.outside.nodes[slot]),
        };
        found.unwrap_or(&self.inside.constants.usual.zero)
    }
}

impl<S: Weighing> Flow<'_, S> {
    #[inline]
    pub(super) fn weight(&self, value: S::Value) -> Weight {
        self.has_lost.set(self.has_lost.get() | S::is_lost(&value));
        S::weight(value)
    }

    /// The nodes of complete parses over a span.
    pub(super) fn nodes_over(&self, span: Span) -> impl Iterator<Item = (Part, Around<S::Value>)> {
        let Span { start, end, ref indices } = span;
        let constituents = &self.input.chart.all()[indices.clone()];
        let layers = self
            .input
            .layers(&span)
            .iter()
            .flat_map(|&owed| constituents.iter().map(move |c| (c.symbol, owed)));
        self.input.slots(&span).zip(layers).filter_map(move |(slot, (symbol, owed))| {
            let (inside, outside) = (self.inside.nodes[slot], self.outside.nodes[slot]);
            let sum = self.inside.unsealed.get(slot).copied().unwrap_or(inside);
            let is_live =
                self.weight(inside) != Weight::NONE && self.weight(outside) != Weight::NONE;
            let part = Part { kind: Kind::Node(symbol, owed), start, end };
            is_live.then_some((part, Around { inside, outside, sum }))
        })
    }

    /// Those over no words, by position.
    pub(super) fn empty_nodes(&self) -> impl Iterator<Item = (Part, Around<S::Value>)> {
        let all = self.empties.iter().map(|(&part, &around)| (part, around));
        all.filter(|(part, _)| part.symbol().is_some())
    }

    /// A weight as a share of the total.
    pub(super) fn share(&self, weight: Weight) -> f64 {
        weight.over(self.weight(self.total))
    }

    /// The weight of the trees that have a node or a prefix, once for each time that they have it.
    pub(super) fn through(&self, part: Part) -> Weight {
        self.weight(*self.outside(part)) * self.weight(self.view().value(part))
    }
}

impl Flow<'_> {
    pub fn measure(&self) -> Measure {
        self.inside.semiring.measure
    }
}

impl Forest {
    /// The flow of weight, or, if that has no total to share, of the next best measure. `None` without a
    /// parse.
    pub(crate) fn flow(&self, meter: &mut Meter) -> Result<Option<Flow<'_>>, Error> {
        let flow = |input| self.flow_under(Measure::Weight, |inside| inside, input, meter);
        self.input().map(flow).transpose()
    }

    /// The same from any measure on, in a `semiring` that is made from that of its weights.
    pub(super) fn flow_under<'a, S: Weighing>(
        &self,
        mut measure: Measure,
        semiring: impl Fn(Inside) -> S,
        input: Input<'a>,
        meter: &mut Meter,
    ) -> Result<Flow<'a, S>, Error> {
        loop {
            let values = self.values(semiring(input.inside(measure)), input, &mut meter.clone())?;
            if S::weight(View { input, values: &values }.total()).can_be_shared() {
                meter.hold(values.bytes)?;
                return Flow::new(input, values, meter);
            }
            drop(values);
            measure = measure.next_best(self.is_infinite()?)?;
        }
    }
}
