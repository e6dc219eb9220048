//! How a forest's weight flows from the root down, and what that tells: how likely each constituent is,
//! and where the readings differ.

mod ambiguity;
mod blame;
mod choices;
mod marginals;
mod measure;
mod packed;

pub use ambiguity::{Ambiguity, Place};
pub use blame::{Blame, BlamedRule};
pub use choices::{Choice, Split};
pub use marginals::{Marginal, Marginals};
pub use measure::Measure;
pub(crate) use packed::{Packed, Vertex};

use rustc_hash::FxHashMap;

use super::Forest;
use super::fold::{Constants, Input, Semiring, Solver};
use super::graph::{Folding, Graph, ListedEdge, ROOT};
use super::parts::View;
use super::semirings::{Inside, Weight};
use crate::error::Error;
use crate::limits::Meter;
use measure::Scales;

/// The parts of complete parses, with their inside and outside weights. The total is finite and not zero.
pub(crate) struct Flow<'a> {
    pub graph: Graph,
    input: Input<'a>,
    scales: Scales<'a>,
    inside: Vec<Weight>,
    outside: Vec<Weight>,
}

impl Forest {
    /// The flow under the `wanted` measure, or, if that has no total to share, the next best. `None`
    /// without a parse.
    pub(crate) fn flow(
        &self,
        wanted: Measure,
        meter: &mut Meter,
    ) -> Result<Option<Flow<'_>>, Error> {
        let Some(shape) = self.shape(meter)? else { return Ok(None) };
        let (graph, input) = (Graph::of(&shape, meter)?, shape.input);
        let mut scales = Scales { measure: wanted, order: &input.plan.order };
        loop {
            let inside = self.weigh(&Folding { graph: &graph, input, semiring: &scales }, meter)?;
            if inside[ROOT].ln().is_finite() {
                let outside =
                    Folding { graph: &graph, input, semiring: &scales }.outside(&inside, meter)?;
                return Ok(Some(Flow { graph, input, scales, inside, outside }));
            }
            scales.measure = scales.measure.next_best(shape.value(shape.root()).is_infinite())?;
        }
    }

    /// The inside weights of a graph's parts, by the fast fold where its constants can be kept.
    fn weigh(
        &self,
        folding: &Folding<'_, Scales<'_>>,
        meter: &mut Meter,
    ) -> Result<Vec<Weight>, Error> {
        let (input, scratch) = (folding.input, &mut meter.clone());
        let values = match folding.semiring.measure {
            Measure::Weight => self.values(&Inside::<true>, input, scratch)?,
            Measure::Count => self.values(&Inside::<false>, input, scratch)?,
            Measure::Damped(_) => {
                return folding
                    .inside(&Constants::new(folding.semiring, input.plan, scratch)?, meter);
            }
        };
        View { input, values: &values }.listed(folding.graph, meter)
    }
}

impl<'a> Flow<'a> {
    pub fn measure(&self) -> Measure {
        self.scales.measure
    }

    fn folding(&self) -> Folding<'_, Scales<'a>> {
        Folding { graph: &self.graph, input: self.input, semiring: &self.scales }
    }

    /// A weight as a share of the total.
    fn share(&self, weight: Weight) -> f64 {
        weight.over(self.inside[ROOT])
    }

    /// The weight of the trees that have a part, once for each time that they have it.
    fn through(&self, part: usize) -> Weight {
        self.scales.mul(&self.outside[part], &self.inside[part])
    }

    /// How often a tree has a part, on average.
    pub fn expected(&self, part: usize) -> f64 {
        self.share(self.through(part))
    }

    /// The chance that a tree takes an edge, once it has come to its part. It is zero in a part that no
    /// weight reaches.
    #[inline]
    pub fn chance(&self, part: usize, edge: &ListedEdge) -> f64 {
        if self.through(part) == self.scales.zero() {
            return 0.0;
        }
        self.folding().edge(part, edge, &self.inside).over(self.inside[part])
    }

    /// For each node with words, the weight of the trees in which it is the lowest of its symbol and
    /// span. That counts a tree once, however often it goes round a cycle. Other parts have their
    /// [`through`](Self::through).
    fn through_once(&self, meter: &mut Meter) -> Result<Vec<Weight>, Error> {
        let (graph, folding) = (&self.graph, self.folding());
        meter.hold(graph.len() * size_of::<Weight>())?;
        let mut once: Vec<_> = (0..graph.len()).map(|part| self.through(part)).collect();
        // Not the graph's components, since a filter can spread one cycle over several.
        let mut cycles: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        for (number, part) in graph.parts().enumerate().filter(|(_, part)| part.start < part.end) {
            if let Some(cycle) = part.symbol().and_then(|symbol| self.scales.order.cycle(symbol)) {
                cycles.entry((part.span(), cycle)).or_default().push(number);
            }
        }
        for members in cycles.values() {
            let place = |part| members.binary_search(&part).ok();
            let symbol = |place: u32| graph.part(members[place as usize]).symbol();
            let exit =
                |&member| folding.exits(member, &self.inside, |child| place(child).is_some());
            let exits: Vec<_> = members.iter().map(exit).collect();
            let mut links = Vec::new();
            for (parent, &member) in (0..).zip(members) {
                // Only the right child of a node's edge can have all its words.
                links.extend(graph.edges(member).iter().filter_map(|edge| {
                    let child = place(edge.child(1)?)? as u32;
                    Some((parent, child, folding.beside(member, edge, 1, &self.inside)))
                }));
                meter.tick(32 * graph.edges(member).len())?;
            }
            for (lowest, &member) in members.iter().enumerate() {
                let others = links.iter().filter(|link| symbol(link.1) != symbol(lowest as u32));
                let mut below = exits.clone();
                Solver::new(&self.scales, members.len(), others.copied(), meter)?
                    .solve(&self.scales, &mut below);
                once[member] = self.scales.mul(&self.outside[member], &below[lowest]);
                meter.tick(32 * links.len())?;
            }
        }
        Ok(once)
    }
}
