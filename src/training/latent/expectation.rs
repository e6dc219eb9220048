//! From weights to expected counts.
//!
//! Threads first take a tree each, and then a rule each. So every count is summed in the order of the treebank,
//! whatever their number, and a rule's tensor stays in the cache while it is summed.

use super::basis::Basis;
use super::counts::Counts;
use super::crew::Crew;
use crate::error::Error;
use crate::forest::{Explicit, ExplicitEdge};
use crate::latent::{Pass, Split, Tensor, Weighing, add_outer, add_scaled, clear, dot};
use crate::limits::Meter;
use crate::support::Jagged;

/// The trees whose weights are held at once.
const TREES: usize = 256;

/// A subcategory that is less likely than this at a node adds nothing to its rule's counts.
const NEGLIGIBLE: f32 = 1e-7;

type Weighed<'t> = (&'t Explicit, Pass);

/// Weighs all the trees, some at a time.
pub(super) fn each_pass<'c>(
    basis: &'c Basis,
    split: &Split,
    crew: &Crew,
    mut visit: impl FnMut(&[Weighed<'c>]) -> Result<(), Error>,
) -> Result<(), Error> {
    let weigh = |(forest, entries): &'c (_, Vec<_>)| {
        let weighing = Weighing { forest, split, entries, least: 0.0 };
        (forest, Meter::unlimited(|meter| weighing.pass(meter)))
    };
    basis.trees.chunks(TREES).try_for_each(|trees| visit(&crew.map(trees, weigh)?))
}

/// The counts, and the log likelihood of the trees.
pub(super) fn expect(basis: &Basis, split: &Split, crew: &Crew) -> Result<(Counts, f64), Error> {
    let (mut counts, mut log_likelihood) =
        (Counts::zeros(basis, split.sizes.clone()), basis.log_words);
    each_pass(basis, split, crew, |weighed| {
        let mut uses = Vec::new();
        for (at, (tree, pass)) in weighed.iter().enumerate() {
            log_likelihood += pass.log_total;
            // In a tree each node has one edge.
            for (node, &edge) in tree.edges.values().iter().enumerate() {
                match edge {
                    ExplicitEdge::Rule { rule, .. } => {
                        uses.push((rule.index(), (at as u32, node as u32)))
                    }
                    ExplicitEdge::Word(leaf) => {
                        let sums = counts.words.row_mut(tree.leaves[leaf as usize].word as usize);
                        let both = pass.inside(node).iter().zip(pass.outside(node));
                        sums.iter_mut().zip(both).for_each(|(sum, (a, b))| *sum += a * b);
                    }
                }
            }
        }
        let uses = Jagged::group(basis.rules.len(), uses);
        let rules = counts.tensors.iter_mut().zip(&split.tensors).zip(uses.rows());
        let rules = rules.filter(|(_, uses)| !uses.is_empty());
        crew.map(rules, |((sums, weights), uses)| add_uses(sums, weights, uses, weighed)).map(drop)
    })?;
    crew.map(counts.tensors.iter_mut().zip(&split.tensors), |(sums, weights)| {
        for (sums, weights) in
            [(&mut sums.values, &weights.values), (&mut sums.tied, &weights.tied)]
        {
            sums.iter_mut().zip(weights).for_each(|(sum, weight)| *sum *= weight);
        }
    })?;
    Ok((counts, log_likelihood))
}

/// Adds to each number of a tensor the weight of all else in some uses of its rule, each a tree and a node.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512vl+avx2+fma", "x86_64+avx2+fma"))]
fn add_uses(sums: &mut Tensor, weights: &Tensor, uses: &[(u32, u32)], weighed: &[Weighed<'_>]) {
    let (mut pairs, mut likely) = (Vec::new(), Vec::new());
    for &(tree, node) in uses {
        let ((tree, pass), node) = (&weighed[tree as usize], node as usize);
        let ExplicitEdge::Rule { left, right, .. } = tree.edges.values()[node] else { continue };
        let (inside, outside) = (pass.inside(node), pass.outside(node));
        clear(&mut pairs, sums.pairs());
        pass.add_pairs(left, right, pass.factors[node], &mut pairs);
        if weights.is_tied() {
            add_scaled(&mut sums.values, &pairs, dot(&weights.tied, outside));
            add_scaled(&mut sums.tied, outside, dot(&weights.values, &pairs));
            continue;
        }
        let if_likely = |(inside, &outside): (&f32, &f32)| {
            if inside * outside < NEGLIGIBLE { 0.0 } else { outside }
        };
        likely.clear();
        likely.extend(inside.iter().zip(outside).map(if_likely));
        add_outer(&mut sums.values, &likely, &pairs, 1.0);
    }
}
