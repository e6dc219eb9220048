//! The graph-structured stack, bit-parallel.
//!
//! Once `A` spans `i..j`, every node at level `i` with a transition on `A` gets an edge. So a
//! reduction needs only the *levels* that lie `n` pops back, not the nodes, and in place of edges a
//! node keeps those levels: its *origins* (the ancestor tables of Kipps, 1991). Adding an edge is an
//! OR, and popping is a look-up.
//!
//! Popping to whole levels is sound only for an automaton that was built from a grammar. It may find
//! a few more dead constituents than a set of stacks does, but the forest is the same.

mod columns;
mod levels;
mod origins;
mod reducer;
mod strands;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use self::columns::Columns;
use self::levels::Levels;
use self::origins::Origins;
use self::reducer::Reducer;
use self::strands::{Strand, Strands};
use super::{Entry, Run, Stacks};
use crate::automaton::{Automaton, Lookahead, LrAutomaton};
use crate::error::Error;
use crate::grammar::Symbol;
use crate::support::bloom;

/// A strand of a state at a level, with one page of the levels at which its items began.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    level: u32,
    strand: Strand,
    origins: Origins,
}

type Nodes = SmallVec<[Node; 2]>;

/// The graph. It serves one automaton, and keeps what it has learnt of it between sentences.
pub(crate) struct Gss {
    strands: Strands,
    columns: Columns,
    levels: Levels,
    reducer: Reducer,
}

impl Gss {
    pub fn new(automaton: Arc<LrAutomaton>) -> Self {
        Self {
            columns: Columns::new(&automaton),
            strands: Strands::new(&automaton),
            levels: Levels::default(),
            reducer: Reducer::default(),
        }
    }

    fn length(&self, node: &Node) -> u32 {
        self.strands.facts(node.strand).length
    }

    fn entry(&self, node: &Node) -> Entry {
        Entry { state: self.strands.facts(node.strand).state, position: node.level }
    }
}

impl Stacks for Gss {
    type Set = Nodes;

    #[inline]
    fn empty(&mut self) -> Nodes {
        Nodes::new()
    }

    /// Begins a sentence in the start state, and forgets the last one.
    fn bottom(&mut self, Entry { position: level, .. }: Entry) -> Nodes {
        self.levels.clear();
        smallvec![Node { level, strand: Strand::START, origins: Origins::only(level) }]
    }

    #[inline]
    fn is_empty(&self, set: &Nodes) -> bool {
        set.is_empty()
    }

    fn push(&mut self, entry: Entry, set: &Nodes) -> Nodes {
        let mut pushed = Nodes::new();
        for strand in self.strands.of(entry.state) {
            let length = self.strands.facts(strand).length;
            let origins = set.iter().filter_map(|below| match length {
                1 => Some(Origins::only(below.level)),
                _ => (self.length(below) == length - 1).then_some(below.origins),
            });
            pushed.extend(origins.map(|origins| Node { level: entry.position, strand, origins }));
        }
        pushed
    }

    fn pop(&mut self, n: usize, set: &Nodes) -> Nodes {
        let popped = set.iter().filter(|node| self.length(node) as usize == n);
        let origins = popped.flat_map(|node| node.origins.levels());
        origins.flat_map(|level| self.levels.nodes(&self.strands, level)).collect()
    }

    fn top(&self, set: &Nodes) -> Entry {
        self.entry(&set[0])
    }

    fn split(&mut self, set: &Nodes) -> Vec<Nodes> {
        let mut sorted = set.clone();
        sorted.sort_by_key(|node| self.entry(node));
        sorted
            .chunk_by(|one, other| self.entry(one) == self.entry(other))
            .map(Nodes::from)
            .collect()
    }

    fn union(&mut self, into: &mut Nodes, mut other: Nodes) -> Nodes {
        let key = |node: &Node| (node.level, node.strand, node.origins.page);
        let mut places: FxHashMap<_, usize> = into.iter().map(key).zip(0..).collect();
        other.retain(|node| {
            let place = *places.entry(key(node)).or_insert_with(|| {
                into.push(Node { origins: Origins { bits: 0, ..node.origins }, ..*node });
                into.len() - 1
            });
            node.origins.bits &= !into[place].origins.bits;
            into[place].origins.bits |= node.origins.bits;
            node.origins.bits != 0
        });
        other
    }

    #[inline]
    fn finish_level(&mut self, set: &Nodes, _: &[Symbol]) {
        self.levels.push(&self.strands, set, &self.columns.current().column);
    }

    #[inline]
    fn bytes(&self, set: &Nodes) -> usize {
        self.levels.bytes() + size_of_val(&set[..])
    }

    /// One for each join that is looked up, and for each word of bits that is ORed into a level.
    fn operations(&self) -> Option<u64> {
        Some(self.reducer.operations)
    }

    /// Needs no `split`, since each node moves by itself and a level's predictions start together.
    #[inline]
    fn shift<A: Automaton>(
        &mut self,
        run: &mut Run<A>,
        symbol: Symbol,
        set: &Nodes,
    ) -> Result<Nodes, Error> {
        let (level, filter, mut shifted) = (run.position, bloom::of(symbol.index()), Nodes::new());
        for nodes in set.chunk_by(|one, other| one.level == other.level) {
            for &Node { strand, origins, .. } in nodes {
                if self.strands.facts(strand).filter & filter != 0
                    && let Some(step) = self.strands.move_over(strand, symbol)
                {
                    shifted.push(Node { level, strand: self.strands.target(step)?, origins });
                }
            }
            let origins = Origins::only(nodes[0].level);
            self.levels.started(&mut self.strands, nodes[0].level, symbol, |_, strand| {
                shifted.push(Node { level, strand, origins });
            })?;
        }
        run.check_limits(self.bytes(set))?;
        Ok(shifted)
    }

    #[inline]
    fn reduce_all<A: Automaton>(
        &mut self,
        run: &mut Run<A>,
        lookahead: Lookahead<'_>,
        mut set: Nodes,
    ) -> Result<Nodes, Error> {
        self.columns.select(&self.strands.automaton, lookahead)?;
        let graph = (&mut self.strands, &mut self.levels);
        let outcome = self.reducer.reduce_all(graph, run, self.columns.current(), &mut set);
        outcome.map(|()| set).inspect_err(|_| self.reducer = Reducer::default())
    }
}

#[cfg(test)]
mod tests;
