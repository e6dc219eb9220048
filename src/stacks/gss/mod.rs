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

use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use self::columns::Columns;
use self::levels::Levels;
use self::origins::Origins;
use self::reducer::Reducer;
use self::strands::{Strand, Strands};
use super::{Entry, Run, Stacks};
use crate::automaton::{Automaton, Lookahead, LrAutomaton};
use crate::error::Error;
use crate::grammar::Symbol;
use crate::support::{bloom, bytes_of};

/// A strand of a state at a level, with one page of the levels at which its items began.
#[derive(Clone, Copy, Debug)]
struct Node {
    level: u32,
    strand: Strand,
    origins: Origins,
}

/// A set of stacks: their top nodes, which lie side by side in the graph.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tops {
    start: u32,
    end: u32,
}

impl Tops {
    #[inline]
    fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// The graph. It serves one automaton, and keeps what it has learnt of it between sentences.
pub(crate) struct Gss {
    strands: Strands,
    columns: Columns,
    levels: Levels,
    reducer: Reducer,
    /// The nodes of the sets in use. `reduce_all` takes the driver's only set, and so starts afresh.
    nodes: Vec<Node>,
    has_empty_rules: bool,
}

impl Gss {
    pub fn new(automaton: Arc<LrAutomaton>) -> Self {
        let grammar = automaton.read().items.grammar.clone();
        Self {
            has_empty_rules: grammar.nonterminals().any(|symbol| grammar.is_nullable(symbol)),
            columns: Columns::new(&automaton),
            strands: Strands::new(&automaton),
            levels: Levels::default(),
            reducer: Reducer::default(),
            nodes: Vec::new(),
        }
    }

    /// The set of the nodes from `start` on.
    #[inline]
    fn since(&self, start: usize) -> Tops {
        Tops { start: start as u32, end: self.nodes.len() as u32 }
    }

    fn add_set(&mut self, nodes: &[Node]) -> Tops {
        self.nodes.extend(nodes);
        self.since(self.nodes.len() - nodes.len())
    }

    fn length(&self, node: &Node) -> u32 {
        self.strands.facts(node.strand).length
    }

    fn entry(&self, node: &Node) -> Entry {
        Entry { state: self.strands.facts(node.strand).state, position: node.level }
    }
}

impl Stacks for Gss {
    type Set = Tops;

    #[inline]
    fn empty(&mut self) -> Tops {
        Tops::default()
    }

    /// Begins a sentence in the start state, and forgets the last one.
    fn bottom(&mut self, Entry { position: level, .. }: Entry) -> Tops {
        // Stepping over empty symbols packs derivations within a state.
        self.reducer.may_have_packed = self.has_empty_rules;
        self.levels.clear();
        self.nodes.clear();
        self.add_set(&[Node { level, strand: Strand::START, origins: Origins::only(level) }])
    }

    #[inline]
    fn is_empty(&self, set: &Tops) -> bool {
        set.range().is_empty()
    }

    fn push(&mut self, entry: Entry, set: &Tops) -> Tops {
        let mut pushed = Vec::new();
        for strand in self.strands.of(entry.state) {
            let length = self.strands.facts(strand).length;
            let origins = self.nodes[set.range()].iter().filter_map(|below| match length {
                1 => Some(Origins::only(below.level)),
                _ => (self.length(below) == length - 1).then_some(below.origins),
            });
            pushed.extend(origins.map(|origins| Node { level: entry.position, strand, origins }));
        }
        self.add_set(&pushed)
    }

    fn pop(&mut self, n: usize, set: &Tops) -> Tops {
        let popped = self.nodes[set.range()].iter().filter(|node| self.length(node) as usize == n);
        let origins = popped.flat_map(|node| node.origins.levels());
        let below: Vec<_> =
            origins.flat_map(|level| self.levels.nodes(&self.strands, level)).collect();
        self.add_set(&below)
    }

    fn top(&self, set: &Tops) -> Entry {
        self.entry(&self.nodes[set.range().start])
    }

    fn split(&mut self, set: &Tops) -> Vec<Tops> {
        let mut sorted = self.nodes[set.range()].to_vec();
        sorted.sort_by_key(|node| self.entry(node));
        let parts: Vec<_> =
            sorted.chunk_by(|one, other| self.entry(one) == self.entry(other)).collect();
        parts.into_iter().map(|part| self.add_set(part)).collect()
    }

    fn union(&mut self, into: &mut Tops, other: Tops) -> Tops {
        let mut all: IndexMap<_, Node, FxBuildHasher> = IndexMap::default();
        // Adds a node, and returns it with the origins that were new.
        let mut add = |&node: &Node| {
            let with = |bits| Node { origins: Origins { bits, ..node.origins }, ..node };
            let known = all.entry((node.level, node.strand, node.origins.page)).or_insert(with(0));
            let new = node.origins.bits & !known.origins.bits;
            known.origins.bits |= new;
            (new != 0).then(|| with(new))
        };
        self.nodes[into.range()].iter().for_each(|node| _ = add(node));
        let new: Vec<_> = self.nodes[other.range()].iter().filter_map(add).collect();
        *into = self.add_set(&Vec::from_iter(all.into_values()));
        self.add_set(&new)
    }

    #[inline]
    fn finish_level(&mut self, set: &Tops, _: &[Symbol]) {
        self.levels.push(&self.strands, &self.nodes[set.range()], &self.columns.current().column);
    }

    #[inline]
    fn bytes(&self, _: &Tops) -> usize {
        self.levels.bytes() + bytes_of(&self.nodes)
    }

    /// One for each join that is looked up, and for each word of bits that is ORed into a level.
    fn operations(&self) -> Option<u64> {
        Some(self.reducer.operations)
    }

    /// Shifts a word onto the level that was last finished. It needs no `split`, since each node moves
    /// by itself and the level's predictions start together.
    #[inline]
    fn shift<A: Automaton>(
        &mut self,
        run: &mut Run<A>,
        symbol: Symbol,
        set: &Tops,
    ) -> Result<Tops, Error> {
        let (level, filter, first) = (run.position, bloom::of(symbol.index()), self.nodes.len());
        for below in set.range() {
            let Node { strand, origins, .. } = self.nodes[below];
            if self.strands.facts(strand).filter & filter != 0
                && let Some(step) = self.strands.move_over(strand, symbol)
            {
                self.nodes.push(Node { level, strand: self.strands.target(step)?, origins });
            }
        }
        self.levels.started(&mut self.strands, level - 1, symbol, |_, strand| {
            self.nodes.push(Node { level, strand, origins: Origins::only(level - 1) });
        })?;
        run.check_limits(self.bytes(set))?;
        Ok(self.since(first))
    }

    #[inline]
    fn reduce_all<A: Automaton>(
        &mut self,
        run: &mut Run<A>,
        lookahead: Lookahead<'_>,
        set: Tops,
    ) -> Result<Tops, Error> {
        self.columns.select(&self.strands.automaton, lookahead)?;
        let ahead = self.columns.current();
        self.reducer.begin(&self.strands, &ahead.column, &self.nodes[set.range()]);
        self.nodes.clear();
        let Self { strands, levels, reducer, nodes, .. } = self;
        reducer
            .close(strands, levels, run, ahead, nodes)
            .inspect_err(|_| *reducer = Reducer::default())?;
        if let Some(chart) = &mut run.chart {
            chart.is_unambiguous = !reducer.may_have_packed;
        }
        Ok(self.since(0))
    }
}

#[cfg(test)]
mod tests;
