//! Inside and outside weights for each subcategory of each node. Parsing runs this over a pruned forest, and
//! training over each tree of the treebank.
//!
//! A node's edges with the same rule differ only in where they part the words. Their children are summed as
//! pairs before they meet the rule's tensor, so a tensor is read once for a node, and not once for an edge.

use std::f64::consts::LN_2;
use std::ops::Range;

use super::Split;
use super::vectors::{add_outer, add_scaled, clear, dot, width};
use crate::error::Error;
use crate::forest::{Explicit, ExplicitEdge};
use crate::limits::Meter;
use crate::support::bytes_of;

/// The exponent of a node that weighs nothing. Sums of it stay finite.
const NOTHING: f64 = -1e200;

/// What stands for the right child of a rule that has none.
const ALONE: &[f32] = &[1.0];

/// The weights of a forest under a split.
///
/// Inside vectors are scaled to have their largest number from 1 to 2, and outside vectors so that the product
/// of the two is the posterior. So single precision is enough, however long the sentence.
pub(crate) struct Pass {
    /// Node `n` has its vectors at `bounds[n]..bounds[n + 1]`.
    bounds: Vec<u32>,
    insides: Vec<f32>,
    outsides: Vec<f32>,
    /// For each node, the power of two by which its inside vector falls short. It is a whole number.
    exponents: Vec<f64>,
    /// For each edge, what the product of its children's inside vectors is multiplied by to be its node's.
    pub factors: Vec<f32>,
    /// For each edge.
    pub posteriors: Vec<f32>,
    /// The logarithm of the forest's weight.
    pub log_total: f64,
}

/// What a pass reads.
#[derive(Clone, Copy)]
pub(crate) struct Weighing<'w> {
    pub forest: &'w Explicit,
    pub split: &'w Split,
    /// For each leaf, its entry. Without one, all subcategories are alike to it.
    pub entries: &'w [Option<u32>],
    /// A node with a lower posterior hands nothing to its children.
    pub least: f64,
}

impl Weighing<'_> {
    pub fn pass(self, meter: &mut Meter) -> Result<Pass, Error> {
        let Explicit { nodes, edges, .. } = self.forest;
        let mut bounds = vec![0];
        let mut length = 0;
        for node in nodes {
            length += width(self.split.sizes[node.symbol.index()]);
            bounds.push(length as u32);
        }
        meter.fits(8 * (length + edges.values().len()) + 12 * nodes.len())?;
        let [insides, outsides] = [length; 2].map(|length| vec![0.0; length]);
        let [factors, posteriors] = [edges.values().len(); 2].map(|length| vec![0.0; length]);
        let exponents = vec![NOTHING; nodes.len()];
        let mut pass =
            Pass { bounds, insides, outsides, exponents, factors, posteriors, log_total: 0.0 };
        run(self, &mut pass, meter).map(|()| pass)
    }

    /// Adds the vector of a leaf under a symbol with so many subcategories.
    #[inline(always)]
    fn add_leaf(self, leaf: u32, size: usize, by: f32, sums: &mut [f32]) {
        match self.entries[leaf as usize] {
            Some(entry) => add_scaled(sums, &self.split.affinities[entry as usize], by),
            None => sums[..size].iter_mut().for_each(|sum| *sum += by),
        }
    }

    /// A node's edges, by their numbers, in runs that share a tensor.
    #[inline(always)]
    fn runs(&self, node: usize) -> impl Iterator<Item = Range<usize>> {
        let mut end = self.forest.edges.range(node).start;
        let are_alike = |one: &ExplicitEdge, other: &ExplicitEdge| match (one, other) {
            (ExplicitEdge::Rule { rule: one, .. }, ExplicitEdge::Rule { rule: other, .. }) => {
                one == other
            }
            _ => false,
        };
        self.forest.edges[node].chunk_by(are_alike).map(move |run| {
            end += run.len();
            end - run.len()..end
        })
    }
}

#[multiversion::multiversion(targets("x86_64+avx512f+avx512vl+avx2+fma", "x86_64+avx2+fma"))]
fn run(weighing: Weighing<'_>, pass: &mut Pass, meter: &mut Meter) -> Result<(), Error> {
    let (nodes, mut pairs) = (&weighing.forest.nodes, Vec::new());
    for node in (0..nodes.len()).rev() {
        meter.tick(pass.up(weighing, node, &mut pairs))?;
    }
    let shares = &weighing.split.shares[nodes[0].symbol.index()];
    let total = dot(shares, pass.inside(0));
    pass.log_total = f64::from(total).ln() + pass.exponents[0] * LN_2;
    if !total.is_normal() {
        pass.log_total = f64::NEG_INFINITY;
        return Ok(());
    }
    add_scaled(&mut pass.outsides, shares, 1.0 / total);
    for node in 0..nodes.len() {
        if pass.posterior(node) >= weighing.least {
            meter.tick(pass.down(weighing, node, &mut pairs))?;
        }
    }
    Ok(())
}

impl Pass {
    #[inline(always)]
    pub fn inside(&self, node: usize) -> &[f32] {
        &self.insides[self.place(node)]
    }

    #[inline(always)]
    pub fn outside(&self, node: usize) -> &[f32] {
        &self.outsides[self.place(node)]
    }

    /// How often a tree has a node, on average.
    #[inline(always)]
    pub fn posterior(&self, node: usize) -> f64 {
        dot(self.inside(node), self.outside(node)).into()
    }

    /// The logarithm of a node's inside weight: the mean of its subcategories', by their outside weights.
    pub fn log_inside(&self, node: usize) -> f64 {
        let outside: f64 = self.outside(node).iter().copied().map(f64::from).sum();
        (self.posterior(node) / outside).ln() + self.exponents[node] * LN_2
    }

    /// Adds the product of two children's inside vectors to the pairs.
    #[inline(always)]
    pub fn add_pairs(&self, left: u32, right: Option<u32>, by: f32, pairs: &mut [f32]) {
        let right = right.map_or(ALONE, |right| self.inside(right as usize));
        add_outer(pairs, right, self.inside(left as usize), by);
    }

    pub fn bytes(&self) -> usize {
        2 * (bytes_of(&self.insides) + bytes_of(&self.factors) + bytes_of(&self.exponents))
    }

    #[inline(always)]
    fn place(&self, node: usize) -> Range<usize> {
        self.bounds[node] as usize..self.bounds[node + 1] as usize
    }

    /// Finds a node's inside vector, and tells how much work that was.
    #[inline(always)]
    fn up(&mut self, weighing: Weighing<'_>, node: usize, pairs: &mut Vec<f32>) -> usize {
        let Weighing { forest: Explicit { nodes, edges, leaves }, split, .. } = weighing;
        let (all, place, size) =
            (edges.values(), self.place(node), split.sizes[nodes[node].symbol.index()]);
        let exponent_of = |edge: ExplicitEdge| match edge {
            ExplicitEdge::Word(leaf) => {
                (leaves[leaf as usize].log_weight + leaves[leaf as usize].log_arcs) / LN_2
            }
            _ => edge.children().map(|child| self.exponents[child]).sum(),
        };
        let top = edges[node].iter().map(|&edge| exponent_of(edge)).fold(NOTHING, f64::max).ceil();
        for at in edges.range(node) {
            self.factors[at] = power_of_two(exponent_of(all[at]) - top);
        }
        let mut work = 0;
        for run in weighing.runs(node) {
            match all[run.start] {
                ExplicitEdge::Word(leaf) => {
                    weighing.add_leaf(
                        leaf,
                        size,
                        self.factors[run.start],
                        &mut self.insides[place.clone()],
                    );
                }
                ExplicitEdge::Rule { rule, .. } => {
                    let tensor = &split.tensors[rule.index()];
                    clear(pairs, tensor.pairs());
                    for at in run.clone() {
                        let ExplicitEdge::Rule { left, right, .. } = all[at] else { continue };
                        self.add_pairs(left, right, self.factors[at], pairs);
                    }
                    tensor.up(pairs, &mut self.insides[place.clone()]);
                    work += (size + run.len()) * tensor.pairs();
                }
            }
        }
        let (inside, score) = (&mut self.insides[place], nodes[node].score / LN_2);
        let largest = inside.iter().copied().fold(0.0, f32::max);
        let mut by = 0.0;
        if largest.is_normal() && top > NOTHING / 2.0 {
            let exponent = f64::from(largest.to_bits() >> 23) - 127.0;
            by = power_of_two(-exponent) * power_of_two(score - score.floor());
            self.exponents[node] = top + exponent + score.floor();
        }
        inside
            .iter_mut()
            .chain(&mut self.factors[edges.range(node)])
            .for_each(|value| *value *= by);
        64 + work / 16
    }

    /// Shares a node's outside vector among its children, and tells how much work that was.
    #[inline(always)]
    fn down(&mut self, weighing: Weighing<'_>, node: usize, pairs: &mut Vec<f32>) -> usize {
        let Weighing { forest: Explicit { nodes, edges, .. }, split, .. } = weighing;
        let (all, place, size) =
            (edges.values(), self.place(node), split.sizes[nodes[node].symbol.index()]);
        let mut work = 0;
        for run in weighing.runs(node) {
            match all[run.start] {
                ExplicitEdge::Word(leaf) => {
                    clear(pairs, place.len());
                    weighing.add_leaf(leaf, size, self.factors[run.start], pairs);
                    self.posteriors[run.start] = dot(pairs, self.outside(node));
                }
                ExplicitEdge::Rule { rule, .. } => {
                    let tensor = &split.tensors[rule.index()];
                    clear(pairs, tensor.pairs());
                    tensor.down(self.outside(node), pairs);
                    work += (size + 2 * run.len()) * tensor.pairs();
                    for at in run {
                        let ExplicitEdge::Rule { left, right, .. } = all[at] else { continue };
                        self.posteriors[at] = self.share(pairs, left, right, self.factors[at]);
                    }
                }
            }
        }
        64 + work / 16
    }

    /// Hands two children what the outside weights of their pairs give them, and returns the edge's posterior.
    #[inline(always)]
    fn share(&mut self, pairs: &[f32], left: u32, right: Option<u32>, by: f32) -> f32 {
        let (left, right) =
            (self.place(left as usize), right.map(|right| self.place(right as usize)));
        let (left_inside, mut posterior) = (&self.insides[left.clone()], 0.0);
        for (at, pairs) in pairs.chunks_exact(left.len()).enumerate() {
            let (outside, mut inside) = (by * dot(pairs, left_inside), 1.0);
            if let Some(right) = &right {
                self.outsides[right.start + at] += outside;
                inside = self.insides[right.start + at];
            }
            add_scaled(&mut self.outsides[left.clone()], pairs, by * inside);
            posterior += outside * inside;
        }
        posterior
    }
}

/// It is zero for what is too small. Whole exponents are by far the most common.
#[inline(always)]
fn power_of_two(exponent: f64) -> f32 {
    match exponent as i32 {
        ..-126 => 0.0,
        whole if f64::from(whole) == exponent => f32::from_bits(((whole + 127) as u32) << 23),
        _ => exponent.exp2() as f32,
    }
}
