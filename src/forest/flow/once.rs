//! The chance that a tree has a node at all, though a cycle or a shared label may give it several.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::model::{Around, Flow};
use crate::error::Error;
use crate::forest::fold::{Chains, Scratch};
use crate::forest::part::{Kind, Part};
use crate::forest::semirings::{Semiring, Weighing, Weight};
use crate::limits::Meter;
use crate::stacks::Span;

pub(super) struct Once<'a, S: Semiring> {
    flow: &'a Flow<'a, S>,
    chains: Chains<'a, S>,
    /// For each cycle, the value of all ways round from each member to itself. They hold for as long as
    /// the spans have no scores.
    returns: FxHashMap<usize, Vec<S::Value>>,
    was_scored: bool,
}

impl<'a, S: Weighing> Once<'a, S> {
    pub fn new(flow: &'a Flow<'a, S>, scratch: &'a mut Scratch) -> Self {
        let chains = Chains::new(flow.inside.folding(flow.input), &mut scratch.latest);
        Self { flow, chains, returns: FxHashMap::default(), was_scored: false }
    }

    pub fn enter(&mut self, span: &Span) {
        self.chains.enter(span);
        let is_scored = !self.chains.is_plain();
        if std::mem::replace(&mut self.was_scored, is_scored) || is_scored {
            self.returns.clear();
        }
    }

    /// The logarithm of the weight of the trees that have any of these nodes over that span.
    pub fn log_weight(
        &mut self,
        nodes: &[(Part, Around<S::Value>)],
        meter: &mut Meter,
    ) -> Result<f64, Error> {
        let (flow, input, order) = (self.flow, self.flow.input, &self.flow.input.plan.order);
        if let [(Part { kind: Kind::Node(symbol, _), start, end }, node)] = *nodes {
            let through = (flow.weight(node.inside) * flow.weight(node.outside)).ln();
            let Some(cycle) = order.cycle(symbol) else { return Ok(through) };
            // A tree that has come to a node goes round to it any number of times, whatever it does next.
            if input.marked(start, end).is_none() {
                let returns = match self.returns.entry(cycle) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(place) => place.insert(self.chains.returns(cycle, meter)?),
                };
                return Ok(through - flow.weight(returns[order.place_in_cycle(symbol)]).ln());
            }
        }
        // Otherwise each tree is counted at the first of the nodes that it comes to.
        let (span, first_slot) = (self.chains.span.clone(), input.slots(&self.chains.span).start);
        let slots: Vec<_> =
            nodes.iter().filter_map(|node| Some(input.slot(node.0)? - first_slot)).collect();
        let first =
            self.chains.fall(&self.flow.outside.arriving[span.indices], None, &slots, meter)?;
        let trees = slots
            .iter()
            .zip(nodes)
            .map(|(&at, node)| flow.weight(first[at]) * flow.weight(node.1.inside));
        Ok(trees.fold(Weight::NONE, |sum, some| sum + some).ln())
    }
}
