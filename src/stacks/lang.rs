//! Lang's dynamic programming: states are edges over the input, and stacks are paths.

use super::collection::{Entry, Stacks};
use super::small_set::SmallSet;
use crate::grammar::Symbol;
use crate::support::Jagged;

/// Lang's table, in which a state is an edge over the words that it covers.
///
/// A stack is a path of edges from the start of the input. As in Lang's own items, an edge also
/// names the state that it was pushed onto, and follows only edges with that state. Otherwise any
/// two edges that meet would make a stack, whether or not the automaton ever built it.
#[derive(Clone, Debug, Default)]
pub struct LangStacks {
    /// The edges that end at each finished level, sorted.
    table: Jagged<Edge>,
    operations: u64,
}

/// A set of stacks in [`LangStacks`]: all the paths that end in some edges.
#[derive(Clone, Debug, Default)]
pub struct LangSet(SmallSet<Edge>);

/// The state `to.entry` over the words `from.level..to.level`. The bottom state comes from nowhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Edge {
    to: Joint,
    from: Option<Joint>,
}

/// Where edges may meet: a level, and the entry that is on top there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Joint {
    level: u32,
    entry: Entry,
}

impl LangStacks {
    fn edge(&self, from: Option<Joint>, entry: Entry) -> Edge {
        Edge { from, to: Joint { level: self.table.len() as u32, entry } }
    }

    fn edges_to(&self, joint: Joint) -> impl Iterator<Item = Edge> {
        let level = &self.table[joint.level as usize];
        let first = level.partition_point(|edge| edge.to < joint);
        level[first..].iter().copied().take_while(move |edge| edge.to == joint)
    }

    fn pop_one(&mut self, set: &LangSet) -> LangSet {
        let joints: SmallSet<Joint> = set.0.iter().filter_map(|edge| edge.from).collect();
        let before = SmallSet::of(joints.iter().flat_map(|&joint| self.edges_to(joint)));
        self.operations += (set.0.len() + before.len()) as u64;
        LangSet(before)
    }
}

impl Stacks for LangStacks {
    type Set = LangSet;

    fn empty(&mut self) -> LangSet {
        LangSet::default()
    }

    fn bottom(&mut self, entry: Entry) -> LangSet {
        self.operations += 1;
        LangSet(SmallSet::of([self.edge(None, entry)]))
    }

    fn is_empty(&self, set: &LangSet) -> bool {
        set.0.is_empty()
    }

    fn push(&mut self, entry: Entry, set: &LangSet) -> LangSet {
        self.operations += set.0.len() as u64;
        LangSet(set.0.iter().map(|last| self.edge(Some(last.to), entry)).collect())
    }

    fn pop(&mut self, n: usize, set: &LangSet) -> LangSet {
        let mut popped = if n == 0 { set.clone() } else { self.pop_one(set) };
        for _ in 1..n.min(self.table.len() + 1) {
            popped = self.pop_one(&popped);
        }
        popped
    }

    fn top(&self, set: &LangSet) -> Entry {
        set.0[0].to.entry
    }

    fn split(&mut self, set: &LangSet) -> Vec<LangSet> {
        self.operations += set.0.len() as u64;
        set.0.group_by(|edge| edge.to).map(LangSet).collect()
    }

    fn union(&mut self, into: &mut LangSet, other: LangSet) -> LangSet {
        self.operations += other.0.len() as u64;
        LangSet(into.0.absorb(&other.0))
    }

    fn finish_level(&mut self, set: &LangSet, _: &[Symbol]) {
        self.operations += set.0.len() as u64;
        set.0.iter().for_each(|&edge| self.table.push(edge));
        self.table.open_row().sort_unstable();
        self.table.close_row();
    }

    fn bytes(&self, set: &LangSet) -> usize {
        self.table.bytes() + set.0.bytes()
    }

    fn operations(&self) -> Option<u64> {
        Some(self.operations)
    }
}
