//! A `Jagged<u32>` as a directed graph: row `n` lists the successors of node `n`.

use fixedbitset::FixedBitSet;

use super::Jagged;

impl Jagged<u32> {
    /// The graph with these `(from, to)` edges, each kept once.
    pub fn graph(nodes: usize, edges: impl IntoIterator<Item = (usize, u32)>) -> Self {
        let all = Self::group(nodes, edges);
        let targets = all.values().iter().max().map_or(0, |&last| last as usize + 1);
        let mut last_source = vec![u32::MAX; targets];
        let mut graph = Self::default();
        for (from, row) in (0..).zip(all.rows()) {
            let is_new = |to: &u32| std::mem::replace(&mut last_source[*to as usize], from) != from;
            graph.push_row(row.iter().copied().filter(is_new));
        }
        graph
    }

    /// The roots and all that they reach, which must be below `bound`.
    pub fn reach(&self, bound: usize, roots: impl IntoIterator<Item = u32>) -> FixedBitSet {
        reach(bound, roots, |node| self[node as usize].iter().copied())
    }
}

/// The same in any graph.
#[inline]
pub(crate) fn reach<I: Iterator<Item = u32>>(
    bound: usize,
    roots: impl IntoIterator<Item = u32>,
    successors: impl Fn(u32) -> I,
) -> FixedBitSet {
    let (mut reached, mut queue) = (FixedBitSet::with_capacity(bound), Vec::with_capacity(128));
    let mut visit = |node: u32, queue: &mut Vec<u32>| {
        // Without a branch, which would be hard to predict.
        queue.push(node);
        queue.truncate(queue.len() - usize::from(reached.put(node as usize)));
    };
    roots.into_iter().for_each(|root| visit(root, &mut queue));
    let mut done = 0;
    while let Some(&node) = queue.get(done) {
        successors(node).for_each(|next| visit(next, &mut queue));
        done += 1;
    }
    reached
}
