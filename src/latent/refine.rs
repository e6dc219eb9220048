//! From a forest of the coarse grammar to one that has a model's weights.

use rustc_hash::FxHashMap;

use super::Model;
use super::pass::{Pass, Weighing};
use super::repeats::{Labelled, lowest_shares};
use crate::error::Error;
use crate::forest::{
    Anchored, Explicit, ExplicitEdge, Forest, Labels, Marginals, Narrowed, Spanned,
};
use crate::input::nfc;
use crate::limits::Meter;
use crate::tree::bracket_safe;

/// Each try after the first keeps what is this many times as likely.
const RETREAT: f64 = 1e-3;
/// Below this, the next try keeps all.
const LAST_TRY: f64 = 1e-15;
/// Several nodes that are too unlikely to keep can add up to a child that is not. So they hand down their weight
/// until they are this much less likely still.
const MARGIN: f64 = 0.1;

/// A sentence's trees under a model.
#[derive(Debug)]
pub(crate) struct Refined {
    /// It weighs each edge by its posterior, given its node. So it has the model's total and posteriors.
    pub weighed: Anchored,
    /// The same trees, each scored by the total and the product of its edges' posteriors.
    pub ranked: Forest,
    /// As [`lowest_shares`] gives them.
    lowest: FxHashMap<Labelled, f64>,
}

impl Refined {
    /// Marginals of its forest in the coarse grammar's symbols and rules, which have these labels.
    pub fn translate(&self, marginals: Marginals, labels: &Labels) -> Marginals {
        let mut marginals = self.weighed.translate(marginals, labels);
        for found in &mut marginals.constituents {
            let key = (found.symbol, found.span.start as u32, found.span.end as u32);
            if let Some(share) = self.lowest.get(&key) {
                found.log_posterior = Some((found.log_expected + share.ln()).min(0.0));
            }
        }
        marginals
    }
}

impl Model {
    /// It is `None` if the model gives no tree any weight. `labels` are those of the coarse grammar.
    pub(crate) fn refine(
        &self,
        coarse: &Forest,
        labels: &Labels,
    ) -> Result<Option<Refined>, Error> {
        let (meter, mut least) = (&coarse.meter()?, self.pruning());
        loop {
            let Some(forest) = coarse.pruned(least, meter)? else { return Ok(None) };
            let refined = self.weigh(coarse, &forest, labels, least, &mut meter.clone())?;
            if refined.is_some() || least == 0.0 {
                return Ok(refined);
            }
            least = if least < LAST_TRY { 0.0 } else { least * RETREAT };
        }
    }

    /// The trees whose edges have a posterior of at least `least`, if there are any.
    fn weigh(
        &self,
        coarse: &Forest,
        forest: &Explicit,
        labels: &Labels,
        least: f64,
        meter: &mut Meter,
    ) -> Result<Option<Refined>, Error> {
        let (entries, each) = (&self.entries_of(coarse, forest), 1.0 / self.product() as f64);
        let (mut passes, mut lowest) = (Vec::new(), FxHashMap::default());
        meter.hold(forest.bytes())?;
        for split in &self.data.splits {
            let weighing = Weighing { forest, split, entries, least: least * MARGIN };
            let pass = weighing.pass(meter)?;
            meter.hold(pass.bytes())?;
            for (labelled, share) in lowest_shares(weighing, &pass, labels) {
                *lowest.entry(labelled).or_default() += each * share;
            }
            passes.push(pass);
        }
        let is_kept = |edge: usize| {
            let mut posteriors = passes.iter().map(|pass| pass.posteriors[edge]);
            posteriors.clone().all(f32::is_normal) && posteriors.any(|it| f64::from(it) >= least)
        };
        let Some(narrowed) = forest.narrowed(is_kept) else { return Ok(None) };
        let (mut weights, mut log_posteriors) =
            (vec![0.0; narrowed.edges.len()], vec![0.0; narrowed.nodes.len()]);
        passes.iter().for_each(|pass| {
            add_logarithms(&narrowed, pass, each, &mut weights, &mut log_posteriors)
        });
        // Only a file that was made by hand has weights that leave the range of a float.
        weights.iter_mut().for_each(|weight| *weight = weight.exp().min(f64::MAX));
        let weighed = Anchored::new(coarse, &narrowed.forest, &weights, self.mark(), meter)?;
        let ranked = weighed.forest.rescored(|node, _| log_posteriors[node.index()].min(0.0))?;
        Ok(Some(Refined { weighed, ranked, lowest }))
    }

    /// The entry of each leaf.
    fn entries_of(&self, coarse: &Forest, forest: &Explicit) -> Vec<Option<u32>> {
        let mut entries = vec![None; forest.leaves.len()];
        for (node, edges) in forest.nodes.iter().zip(forest.edges.rows()) {
            for &edge in edges {
                let ExplicitEdge::Word(leaf) = edge else { continue };
                let spoken = forest.leaves[leaf as usize];
                let word = nfc(coarse.words().text(spoken.word));
                entries[leaf as usize] = match spoken.rule {
                    // Where case is ignored, the rule may be that of another spelling.
                    Some(rule) => {
                        let own = self.data.entries.get(node.symbol, &word);
                        own.or_else(|| self.entry_of(coarse.grammar().rule(rule)))
                    }
                    None => self.data.entries.nearest(
                        node.symbol,
                        &bracket_safe(&word),
                        node.start as usize,
                    ),
                };
            }
        }
        entries
    }
}

/// Adds `by` times the logarithms, under one split, of each edge's weight and of each node's posterior.
///
/// The weight is the edge's share of its node's inside weight, over the inside weights of its children. Those
/// cancel in a tree, and they keep each weight near that of a rule.
///
/// The posterior is given that the path passes both ends of the node. Otherwise a path of a lattice would pay its
/// own posterior again at each node, and short paths would win.
fn add_logarithms(
    narrowed: &Narrowed,
    pass: &Pass,
    by: f64,
    weights: &mut [f64],
    posteriors: &mut [f64],
) {
    let Narrowed { forest, nodes, edges } = narrowed;
    let insides = Vec::from_iter(nodes.iter().map(|&node| pass.log_inside(node)));
    let [leaving, arriving] = visits(narrowed, pass);
    for (node, &number) in nodes.iter().enumerate() {
        let posterior = pass.posterior(number).ln();
        let own = insides[node] - forest.nodes[node].score - posterior;
        let Spanned { start, end, .. } = forest.nodes[node];
        posteriors[node] +=
            by * (posterior - leaving[start as usize].min(arriving[end as usize]).ln());
        for at in forest.edges.range(node) {
            let below = match forest.edges.values()[at] {
                ExplicitEdge::Word(leaf) => forest.leaves[leaf as usize].log_arcs,
                edge => edge.children().map(|child| insides[child]).sum(),
            };
            weights[at] += by * (f64::from(pass.posteriors[edges[at]]).ln() + own - below);
        }
    }
}

/// For each position, the posterior that a word starts there, and that one ends there.
fn visits(Narrowed { forest, edges, .. }: &Narrowed, pass: &Pass) -> [Vec<f64>; 2] {
    let [mut leaving, mut arriving] = [0; 2].map(|_| vec![0.0; forest.nodes[0].end as usize + 1]);
    for (number, node) in forest.nodes.iter().enumerate() {
        let words = forest
            .edges
            .range(number)
            .filter(|&at| matches!(forest.edges.values()[at], ExplicitEdge::Word(_)));
        let posterior: f64 = words.map(|at| f64::from(pass.posteriors[edges[at]])).sum();
        leaving[node.start as usize] += posterior;
        arriving[node.end as usize] += posterior;
    }
    [leaving, arriving]
}
