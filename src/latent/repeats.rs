//! Labels that one tree can have twice over the same words, as in `S -> NP -> S`.
//!
//! The refined forest knows how often a tree has a label, on average. Whether it has it at all depends on the
//! subcategories along the chain, and so is found here.

use rustc_hash::FxHashMap;

use super::pass::{Pass, Weighing};
use super::vectors::{add_scaled, clear, dot};
use crate::forest::{ExplicitEdge, Labels, Spanned};
use crate::grammar::Symbol;

/// A label, a start and an end.
pub(super) type Labelled = (Symbol, u32, u32);

/// For each label that several nodes have over a span, the share of its occurrences that have none below them.
pub(super) fn lowest_shares(
    weighing: Weighing<'_>,
    pass: &Pass,
    labels: &Labels,
) -> Vec<(Labelled, f64)> {
    let (nodes, mut shares, mut first) = (&weighing.forest.nodes, Vec::new(), 0);
    let (label, mut own) = (|node: &Spanned| labels.first(node.symbol), Vec::new());
    for span in nodes.chunk_by(|a, b| (a.start, a.end) == (b.start, b.end)) {
        own.clear();
        own.extend(span.iter().filter_map(label));
        own.sort_unstable();
        for repeated in
            own.chunk_by(Symbol::eq).filter(|alike| alike.len() > 1).map(|alike| alike[0])
        {
            let has_it = |node: usize| label(&nodes[node]) == Some(repeated);
            let share = lowest_share(weighing, pass, first..first + span.len(), has_it);
            shares.push(((repeated, span[0].start, span[0].end), share));
        }
        first += span.len();
    }
    shares
}

fn lowest_share(
    weighing: Weighing<'_>,
    pass: &Pass,
    span: std::ops::Range<usize>,
    has_it: impl Fn(usize) -> bool,
) -> f64 {
    let Weighing { forest, split, .. } = weighing;
    // For each node, the part of its inside vector whose chains have the label.
    let (mut with_label, mut pairs) = (FxHashMap::<usize, Vec<f32>>::default(), Vec::new());
    let (mut all, mut higher) = (0.0, 0.0);
    for node in span.rev() {
        let mut below = vec![0.0; pass.inside(node).len()];
        for at in forest.edges.range(node) {
            if let ExplicitEdge::Rule { rule, left, right: None } = forest.edges.values()[at]
                && let Some(child) = with_label.get(&(left as usize))
            {
                clear(&mut pairs, child.len());
                add_scaled(&mut pairs, child, pass.factors[at]);
                split.tensors[rule.index()].up(&pairs, &mut below);
            }
        }
        if has_it(node) {
            all += pass.posterior(node);
            higher += f64::from(dot(&below, pass.outside(node)));
            below.copy_from_slice(pass.inside(node));
        }
        with_label.insert(node, below);
    }
    if all > higher { 1.0 - higher / all } else { 1.0 }
}
