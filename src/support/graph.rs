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
        let mut reached = FixedBitSet::with_capacity(bound);
        let mut pending = Vec::with_capacity(64);
        let mut visit = |node: u32, pending: &mut Vec<u32>| {
            if !reached.put(node as usize) {
                pending.push(node);
            }
        };
        roots.into_iter().for_each(|root| visit(root, &mut pending));
        while let Some(node) = pending.pop() {
            self[node as usize].iter().for_each(|&next| visit(next, &mut pending));
        }
        reached
    }
}
