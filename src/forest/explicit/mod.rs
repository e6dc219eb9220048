//! Out of a forest and back, for weights that no fold can compute.
//!
//! `pruning` writes out the likely part of a forest as an [`Explicit`] one. Its user gives each of its
//! edges a weight of its own, and `anchoring` turns that into an ordinary forest again.
//!
//! The grammar must have one word, or one or two nonterminals, on each right side, and no cycle.

mod anchoring;
mod index;
mod pruning;

pub(crate) use anchoring::Anchored;

use crate::grammar::{RuleId, Symbol};
use crate::support::{Jagged, bytes_of};

/// A forest with its edges written out. The root is first, and parents come before their children.
#[derive(Clone, Default)]
pub(crate) struct Explicit {
    pub nodes: Vec<Spanned>,
    /// For each node. Those with the same rule lie side by side.
    pub edges: Jagged<ExplicitEdge>,
    pub leaves: Vec<Spoken>,
}

/// A part of a wider forest, with the numbers that its nodes and its edges have there.
pub(crate) struct Narrowed {
    pub forest: Explicit,
    pub nodes: Vec<usize>,
    pub edges: Vec<usize>,
}

/// A node.
#[derive(Clone, Copy)]
pub(crate) struct Spanned {
    pub symbol: Symbol,
    pub start: u32,
    pub end: u32,
    /// Its span score.
    pub score: f64,
}

/// One way to make a node.
#[derive(Clone, Copy)]
pub(crate) enum ExplicitEdge {
    /// From other nodes, by their numbers.
    Rule { rule: RuleId, left: u32, right: Option<u32> },
    /// From the leaf with this number.
    Word(u32),
}

/// A word, as the only child of a node.
#[derive(Clone, Copy)]
pub(crate) struct Spoken {
    /// Its position in a sentence, or its arc in a lattice.
    pub word: u32,
    /// The rule that puts the node over it, unless the word came with that tag.
    pub rule: Option<RuleId>,
    /// Of that rule or tag.
    pub log_weight: f64,
    /// Of its arc and the gaps beside it.
    pub log_arcs: f64,
}

impl ExplicitEdge {
    pub fn children(self) -> impl Iterator<Item = usize> {
        let children = match self {
            Self::Rule { left, right, .. } => [Some(left), right],
            Self::Word(_) => [None; 2],
        };
        children.into_iter().flatten().map(|child| child as usize)
    }

    fn renumbered(self, number: impl Fn(u32) -> u32) -> Self {
        match self {
            Self::Rule { rule, left, right } => {
                Self::Rule { rule, left: number(left), right: right.map(number) }
            }
            word => word,
        }
    }
}

impl Explicit {
    /// The trees that take only edges which are kept, or `None` if there are none. Edges are counted through
    /// all nodes.
    pub fn narrowed(&self, is_kept: impl Fn(usize) -> bool) -> Option<Narrowed> {
        let (all, mut has_tree) = (self.edges.values(), vec![false; self.nodes.len()]);
        let is_whole = |edge: usize, has_tree: &[bool]| {
            is_kept(edge) && all[edge].children().all(|child| has_tree[child])
        };
        for node in (0..self.nodes.len()).rev() {
            has_tree[node] = self.edges.range(node).any(|edge| is_whole(edge, &has_tree));
        }
        let (mut is_reached, mut numbers) = (vec![false; has_tree.len()], vec![0; has_tree.len()]);
        let mut forest = Self { leaves: self.leaves.clone(), ..Self::default() };
        let (mut nodes, mut edges) = (Vec::new(), Vec::new());
        is_reached[0] = true;
        for node in 0..self.nodes.len() {
            if is_reached[node] {
                numbers[node] = nodes.len() as u32;
                nodes.push(node);
                forest.nodes.push(self.nodes[node]);
                for edge in self.edges.range(node).filter(|&edge| is_whole(edge, &has_tree)) {
                    all[edge].children().for_each(|child| is_reached[child] = true);
                    edges.push(edge);
                    forest.edges.push(all[edge]);
                }
                forest.edges.close_row();
            }
        }
        forest.renumber(|child| numbers[child as usize]);
        has_tree[0].then_some(Narrowed { forest, nodes, edges })
    }

    fn renumber(&mut self, number: impl Fn(u32) -> u32) {
        self.edges.values_mut().iter_mut().for_each(|edge| *edge = edge.renumbered(&number));
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.nodes) + self.edges.bytes() + bytes_of(&self.leaves)
    }
}
