//! The graph-structured stack, bit-parallel.
//!
//! Once `A` spans `i..j`, every node at level `i` with a transition on `A` gets an edge. So a
//! reduction needs only the *levels* that lie `n` pops back, not the nodes, and in place of edges a
//! node keeps those levels: its *origins* (the ancestor tables of Kipps, 1991). Adding an edge is an
//! OR, and popping is a look-up.
//!
//! Popping to whole levels is sound only for an automaton that was built from a grammar. It may find
//! a few more dead constituents than a set of stacks does, but the forest is the same.
//!
//! # What runs
//!
//! Of the parser in `collection.rs`, the graph keeps `step` and `read`, and has its own `shift`,
//! `shift_all`, `reduce_all` and `step_all`. So `reduce` is never called, nor are `push` and `pop`, which are
//! here so that tests can hold the short cuts to that parser, and the graph to a plain set of stacks.
//!
//! | File | Holds | Lasts for |
//! |---|---|---|
//! | `sole` | The loop for one stack, while that is all there is | A run of words |
//! | `reducer`, `found` | Otherwise, the nodes and constituents of the level that is being made | A level |
//! | `levels` | The finished levels. A small one is just its nodes | A sentence |
//! | `large`, `joins`, `crowds` | The index of the others | A sentence |
//! | `origins`, `unions` | Sets of levels, and maps to them | |
//!
//! # An example
//!
//! Take `S -> S S | 'b'` and `b b b`, which has two trees. In the default table each *strand* here is
//! one item, and a node is written as that item with its origins. The table shows each level just
//! after its word, the constituents that the reductions then find, and the nodes that are left. A test
//! checks it against the code.
//!
//! | Level | Shifted | Found | Kept | Operations |
//! |---|---|---|---|---|
//! | 0 | `S' -> .` {0} | | `S' -> .` {0} | 1 |
//! | 1 | `S -> b .` {0} | S 0..1 | `S -> S .` {0} | 3 |
//! | 2 | `S -> b .` {1} | S 1..2, S 0..2 | `S -> S .` {0, 1} | 7 |
//! | 3 | `S -> b .` {2} | S 2..3, S 1..3, S 0..3 | `S' -> S .` {0} | 10 |
//!
//! Items share their prefixes, so nothing is written after a dot: `S -> S .` has yet to read its second `S`.
//!
//! **Finishing a level.** Of level 2, [`Levels`] keeps the node, since it calls for an `S`. Its *hop* over a
//! symbol has two parts. Its own items are *advanced*, and keep the origins {0, 1}. The items that it predicts
//! are *started*, with the origin {2}.
//!
//! **Shifting.** Over the third `b` nothing is advanced, but one item is started: `S -> b .` {2}.
//!
//! **Reducing.** That strand completes a *goal*, "reduce to `S`", and the *column* of the lookahead
//! allows it. Nothing is popped, since the origins are the constituent's starts.
//!
//! 1. `S` 2..3 goes to level 2. That advances to `S -> S S .` {0, 1}, which finds `S` 0..3 and `S` 1..3
//!    with one OR. A graph with edges would walk two paths here. It starts `S -> S .` {2}.
//! 2. `S` 0..3 goes to level 0. That advances to `S' -> S .` {0}, and adds 0 to `S -> S .`.
//! 3. `S` 1..3 goes to level 1. That advances to `S -> S S .` {0}, which finds `S` 0..3 again: the second
//!    tree. The bit is set already, so nothing follows, except that the graph notes that the sentence may be
//!    ambiguous. It adds 1 to `S -> S .`.
//!
//! The input ends here, so `S -> S .` {0, 1, 2} is dropped, and only the node that accepts is kept.
//! The constituents go to the chart, from which the forest finds both trees.
//!
//! # Costs
//!
//! An operation is one look at a level, or one OR. Level 3 takes one for the word's node, and three for
//! each constituent: the look and the two parts of the hop. So `n` words take about 3`n`²/2 operations,
//! where a graph with edges walks about `n`³/6 paths.
//!
//! That holds up to 64 levels, which is one *page*. Past that, a node is repeated for each page in
//! which it has origins, and the worst case is of the order of `n`³/64 operations and `n`²/64 nodes. On
//! deterministic input a level has a few nodes with one origin each, so both are linear.
//!
//! A *large* level has many nodes that *wait* for one symbol and lead to the same strand. The first
//! constituent with some symbol from there ORs them together, by target, into a *join*. Each later one
//! costs an OR for each target, however many waits there were.

mod crowds;
mod found;
mod joins;
mod large;
mod levels;
mod origins;
mod reducer;
mod sole;
mod unions;

use std::ops::Range;

use self::crowds::Which;
use self::levels::{Hopper, Levels, Start, Target, is_small};
use self::origins::Origins;
use self::reducer::Reducer;
use super::view::{Action, Strand, View};
use super::{Entry, Rewind, Run, Stacks};
use crate::automaton::{Automaton, Lookahead};
use crate::error::Error;
use crate::grammar::Symbol;
use crate::support::{FxIndexMap, bloom, bytes_of};

/// A strand of a state at a level, with one page of the levels at which its items began.
#[derive(Clone, Copy, Debug)]
struct Node {
    level: u32,
    strand: Strand,
    origins: Origins,
}

impl Node {
    #[inline(always)]
    fn at(level: u32, Target { strand, origins }: Target) -> Self {
        Self { level, strand, origins }
    }

    #[inline(always)]
    fn target(&self) -> Target {
        Target { strand: self.strand, origins: self.origins }
    }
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
    view: View,
    levels: Levels,
    reducer: Reducer,
    /// The nodes of the sets in use. `reduce_all` takes the driver's only set, and so starts afresh.
    nodes: Vec<Node>,
    /// How many of the first of them are spared even then, since the driver has kept their levels.
    kept: usize,
    /// Whether stepping over empty symbols can pack derivations within a state, where the graph cannot see.
    packs_unseen: bool,
}

impl Gss {
    pub fn new(view: View) -> Self {
        Self {
            packs_unseen: view.strands.items.grammar.has_ambiguous_empties(),
            view,
            levels: Levels::default(),
            reducer: Reducer::default(),
            nodes: Vec::new(),
            kept: 0,
        }
    }

    /// What it has learnt of its automaton.
    pub fn into_view(self) -> View {
        self.view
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
        self.view.strands.facts(node.strand).length
    }

    fn entry(&self, node: &Node) -> Entry {
        Entry { state: self.view.strands.facts(node.strand).state, position: node.level }
    }

    /// Adds the nodes that a word makes of a large level. Each of its nodes moves by itself, and its
    /// predictions start together.
    #[inline(never)]
    fn shift_large(&mut self, set: &Tops, start: Start, level: u32) -> Result<(), Error> {
        let (Self { view: View { strands, .. }, levels, nodes, .. }, symbol) = (self, start.symbol);
        let name = strands.name_of_word(symbol);
        let bit = bloom::of(name.index());
        for below in set.range() {
            let Node { strand, origins, .. } = nodes[below];
            if strands.filters(strand).reads & bit != 0
                && let Some(step) = strands.move_over(strand, name)
                && let Some(strand) = strands.target(step, symbol)?
            {
                nodes.push(Node { level, strand, origins });
            }
        }
        let mut add = |node| nodes.push(Node::at(level, node));
        levels.large.started(strands, start, &mut add)?;
        levels.large.crowds.started(
            strands,
            Which::All,
            symbol,
            Origins::only(start.level),
            |_, it| add(it),
        )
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
        self.reducer.may_have_packed = self.packs_unseen;
        self.levels.clear();
        self.nodes.clear();
        self.kept = 0;
        self.add_set(&[Node { level, strand: Strand::START, origins: Origins::only(level) }])
    }

    #[inline]
    fn is_empty(&self, set: &Tops) -> bool {
        set.range().is_empty()
    }

    fn push(&mut self, entry: Entry, set: &Tops) -> Tops {
        let mut pushed = Vec::new();
        for strand in self.view.strands.of(entry.state) {
            let length = self.view.strands.facts(strand).length;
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
            origins.flat_map(|level| self.levels.nodes(&self.view.strands, level)).collect();
        self.add_set(&below)
    }

    fn top(&self, set: &Tops) -> Entry {
        self.entry(&self.nodes[set.range().start])
    }

    fn split(&mut self, set: &Tops) -> Vec<Tops> {
        if set.range().len() == 1 {
            return vec![*set];
        }
        let mut sorted = self.nodes[set.range()].to_vec();
        sorted.sort_by_key(|node| self.entry(node));
        let parts: Vec<_> =
            sorted.chunk_by(|one, other| self.entry(one) == self.entry(other)).collect();
        parts.into_iter().map(|part| self.add_set(part)).collect()
    }

    fn union(&mut self, into: &mut Tops, other: Tops) -> Tops {
        let mut all: FxIndexMap<_, Node> = FxIndexMap::default();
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

    #[inline(always)]
    fn finish_level(&mut self, set: &Tops, _: &[Symbol]) {
        let View { strands, columns, .. } = &mut self.view;
        self.levels.push(strands, &self.nodes[set.range()], columns.current());
    }

    fn keep(&mut self, set: &Tops) -> Tops {
        self.kept = self.kept.max(set.range().end);
        *set
    }

    #[inline]
    fn bytes(&self, _: &Tops) -> usize {
        self.levels.bytes() + bytes_of(&self.nodes)
    }

    /// One for each look at a level, and for each word of bits that is ORed into a level.
    fn operations(&self) -> Option<u64> {
        Some(self.reducer.operations)
    }

    /// Shifts a word onto all the stacks of a finished level, which needs no `split`.
    #[inline(always)]
    fn shift<A: Automaton>(
        &mut self,
        run: &mut Run<A>,
        symbol: Symbol,
        set: &Tops,
    ) -> Result<Tops, Error> {
        let Some(&Node { level, .. }) = self.nodes[set.range()].first() else {
            return Ok(self.empty());
        };
        let (start, first) = (Start { level, symbol }, self.nodes.len());
        if is_small(&self.view.strands, set.range().len()) {
            let mut hopper = Hopper::new(start);
            for below in set.range() {
                let below = self.nodes[below].target();
                let [advanced, started] = hopper.hop(&mut self.view.strands, below)?;
                advanced.into_iter().for_each(|it| self.nodes.push(Node::at(run.position, it)));
                started.into_iter().for_each(|it| self.nodes.push(Node::at(run.position, it)));
            }
        } else {
            self.shift_large(set, start, run.position)?;
        }
        run.check_limits(self.bytes(set))?;
        Ok(self.since(first))
    }

    /// The nodes of one shift after another lie side by side, and the reducer ORs any that are alike.
    fn shift_all<'s, A: Automaton>(
        &mut self,
        run: &mut Run<A>,
        mut words: impl Iterator<Item = (Symbol, &'s Tops)>,
    ) -> Result<Tops, Error> {
        let first = self.nodes.len();
        words.try_for_each(|(symbol, set)| self.shift(run, symbol, set).map(drop))?;
        Ok(self.since(first))
    }

    fn reduce_all<A: Automaton>(
        &mut self,
        run: &mut Run<A>,
        lookahead: Lookahead<'_>,
        mut set: Tops,
    ) -> Result<Tops, Error> {
        self.view.select(lookahead)?;
        let mut action = Action::Several;
        if let Some(mut top) = self.sole(set) {
            action = self.reduce_alone(run, &mut top)?;
            set = self.set_of(run.position, top, action);
        }
        if action == Action::Reads {
            self.reducer.operations += 1;
        } else {
            let Self { view: View { strands, columns, .. }, levels, reducer, nodes, .. } = self;
            reducer.begin(strands, &columns.current().column, &nodes[set.range()]);
            nodes.truncate(self.kept);
            let outcome = reducer.close(strands, levels, run, columns.current(), nodes);
            outcome.inspect_err(|_| *reducer = Reducer::default())?;
        }
        if let Some(chart) = &mut run.chart {
            chart.is_unambiguous = !self.reducer.may_have_packed;
        }
        Ok(self.since(self.kept))
    }

    fn step_all<'w, A: Automaton>(
        &mut self,
        run: &mut Run<A>,
        mut words: impl Iterator<Item = &'w [Symbol]>,
        mut set: Tops,
    ) -> Result<Tops, Error> {
        while !self.is_empty(&set) {
            let word;
            (set, word) = match self.sole(set) {
                Some(top) => self.step_alone(run, &mut words, top)?,
                None => (set, words.next()),
            };
            let Some(word) = word else { break };
            set = self.step(run, word, set)?;
        }
        Ok(set)
    }
}

impl Rewind for Gss {
    fn truncate(&mut self, levels: u32) {
        self.levels.truncate(levels);
        self.kept = self.nodes[..self.kept].partition_point(|node| node.level < levels);
        self.nodes.truncate(self.kept);
    }
}

#[cfg(test)]
mod laws;
#[cfg(test)]
mod tests;
