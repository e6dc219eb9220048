//! The exact numbers of trees that take each alternative of some nodes.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::model::Flow;
use crate::error::Error;
use crate::forest::fold::{Input, Values};
use crate::forest::part::Part;
use crate::forest::scoring::FORBIDDEN;
use crate::forest::semirings::Exact;
use crate::forest::view::View;
use crate::forest::{Count, Forest};
use crate::limits::Meter;

/// With a count this long, keeping one for every part is quadratic in the sentence. Up to a few nodes
/// then get a fold each, which keeps none.
const LONG_IN_BITS: u64 = 1024;
const FEW_NODES: usize = 16;

pub(super) struct Counts<'a> {
    input: Input<'a>,
    /// Of all that lies under the nodes.
    inside: Values<Exact>,
    outside: FxHashMap<Part, Option<BigUint>>,
}

impl<'a> Counts<'a> {
    /// `None` unless the forest has a finite `count`, and there are nodes.
    pub fn new(
        forest: &'a Forest,
        count: &Count,
        nodes: Vec<Part>,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Error> {
        let (Count::Finite(count), Some(input), 1..) = (count, forest.input(), nodes.len()) else {
            return Ok(None);
        };
        let exact = Exact::new(meter.limits.max_count_digits);
        // Such a node is in a tree at most once, and a score can single it out.
        let is_simple =
            |node: &Part| node.start < node.end && input.marked(node.start, node.end).is_none();
        if count.bits() <= LONG_IN_BITS || nodes.len() > FEW_NODES || !nodes.iter().all(is_simple) {
            let flow = Flow::new(input, forest.values(exact, input, meter)?, meter)?;
            let outside =
                nodes.iter().map(|&node| (node, flow.outside(node).to_biguint())).collect();
            return Ok(Some(Self { input, inside: flow.inside, outside }));
        }

        let (mut scoring, mut without) = (input.copy_scoring(meter)?, Vec::new());
        for index in nodes.iter().filter_map(|&node| input.slot(node)) {
            let score = std::mem::replace(&mut scoring.scores[index], FORBIDDEN);
            without.push(forest.total(
                &exact,
                Input { scoring: Some(&scoring), ..input },
                meter,
            )?);
            scoring.scores[index] = score;
        }
        for span in input.chart.all_spans() {
            if !nodes.iter().any(|node| node.start <= span.start && span.end <= node.end) {
                scoring.scores[span.indices].fill(FORBIDDEN);
            }
        }
        let inside = forest.values(exact, Input { scoring: Some(&scoring), ..input }, meter)?;
        let own = |node| View { input, values: &inside }.value(node).to_biguint();
        let outside = nodes.iter().zip(without).map(|(&node, without)| {
            (
                node,
                without.to_biguint().zip(own(node)).map(|(without, own)| (count - without) / own),
            )
        });
        Ok(Some(Self { input, outside: outside.collect(), inside }))
    }

    /// The trees in which a node is made of these parts. `None` only past the limit on digits, which the
    /// count of the whole forest has already met.
    pub fn trees(&self, node: Part, parts: impl Iterator<Item = Part>) -> Option<BigUint> {
        let view = View { input: self.input, values: &self.inside };
        parts
            .map(|part| view.value(part).to_biguint())
            .chain([self.outside.get(&node)?.clone()])
            .product()
    }
}
