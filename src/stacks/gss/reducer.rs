//! All the reductions of one level.
//!
//! A constituent leads only to others that begin no later. So pages of origins are taken from right
//! to left, and within the current page every set of levels is one machine word.

use std::collections::BinaryHeap;

use super::Node;
use super::crowds::{Crowds, Which};
use super::found::Found;
use super::joins::{Cursor, Join, Joins};
use super::levels::{Hopper, Levels, Start, Target};
use super::origins::Origins;
use super::unions::{Keyed, Unions};
use crate::automaton::Column;
use crate::error::Error;
use crate::grammar::Symbol;
use crate::stacks::Run;
use crate::stacks::view::{Ahead, Goal, Strand, Strands};

/// Work for a page further left. The heap gives the rightmost page first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Deferred {
    page: u32,
    work: Work,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Work {
    Node { strand: Strand, bits: u64 },
    Join(Join),
}

/// Its lists are scratch space, and empty between levels.
#[derive(Default)]
pub(super) struct Reducer {
    /// The page that all the sets of levels below are of.
    page: u32,
    deferred: BinaryHeap<Deferred>,
    /// The origins of each strand: the level's nodes.
    nodes: Unions<Strand>,
    found: Found,
    /// The goals of some joins, which are ORed before any is looked at.
    goals: Unions<Goal>,
    /// Whether two derivations may have been packed into one node or constituent of this sentence.
    /// They can first meet only here: at the end of a nonterminal, and never of a word.
    pub may_have_packed: bool,
    pub operations: u64,
}

impl Reducer {
    /// Takes the first nodes of a level.
    #[inline]
    pub fn begin(&mut self, strands: &Strands, column: &Column, nodes: &[Node]) {
        self.page = nodes.iter().map(|node| node.origins.page).max().unwrap_or(0);
        for node in nodes {
            self.add_node(strands, column, node.target());
        }
    }

    /// Closes them under reduction. Only the nodes that may do something next go into `set`.
    #[inline]
    pub fn close<A>(
        &mut self,
        strands: &mut Strands,
        levels: &mut Levels,
        run: &mut Run<A>,
        Ahead { column, symbols, .. }: &Ahead,
        set: &mut Vec<Node>,
    ) -> Result<(), Error> {
        let level = run.position;
        loop {
            let page = self.page;
            while let Some(Keyed { key: symbol, bits }) = self.found.next() {
                let before = self.operations;
                self.shift(strands, levels, column, symbol, Origins { page, bits })?;
                run.meter.tick(32 + 2 * (self.operations - before) as usize)?;
            }
            if levels.large.crowds.has_page(page) {
                self.start_crowds(strands, &levels.large.crowds)?;
            }
            self.nodes.drain(|strand, bits| {
                if strands.filters(strand).reads & symbols != 0 {
                    set.push(Node { level, strand, origins: Origins { page, bits } });
                }
            });
            match &mut run.chart {
                Some(chart) => chart.add_sets(Origins { page, bits: 0 }.base(), self.found.drain()),
                None => self.found.drain().for_each(drop),
            }
            if !self.turn_page(strands, &levels.large.joins, column) {
                return Ok(());
            }
        }
    }

    /// Adds the items that crowded levels start, and that must read on. They lead to no constituent here, so each
    /// waits until it has all its origins.
    #[inline(never)]
    fn start_crowds(&mut self, strands: &mut Strands, crowds: &Crowds) -> Result<(), Error> {
        self.found.iter().try_for_each(|(symbol, bits)| {
            crowds.started(
                strands,
                Which::Long,
                symbol,
                Origins { page: self.page, bits },
                |_, node| {
                    self.operations += 1;
                    self.nodes.add(node.strand, node.origins.bits);
                },
            )
        })
    }

    /// Takes up the work of the next page to the left that has any.
    #[inline(always)]
    fn turn_page(&mut self, strands: &Strands, joins: &Joins, column: &Column) -> bool {
        let Some(&Deferred { page, .. }) = self.deferred.peek() else { return false };
        self.page = page;
        while self.deferred.peek().is_some_and(|next| next.page == page) {
            match self.deferred.pop().map(|next| next.work) {
                Some(Work::Node { strand, bits }) => {
                    let origins = Origins { page, bits };
                    self.add_node(strands, column, Target { strand, origins });
                }
                Some(Work::Join(join)) => self.add_join(strands, joins, join),
                None => {}
            }
        }
        self.reduce_joined(strands, column);
        true
    }

    /// Gives an edge to every node at these starts that has a transition on the symbol.
    #[inline(always)]
    fn shift(
        &mut self,
        strands: &mut Strands,
        levels: &mut Levels,
        column: &Column,
        symbol: Symbol,
        starts: Origins,
    ) -> Result<(), Error> {
        let (finished, mut has_joined, mut cursor) = (levels.len(), false, Cursor::default());
        for level in starts.levels() {
            self.operations += 1;
            let (start, nodes) = (Start { level, symbol }, levels.small(level));
            if nodes.is_empty() {
                has_joined = true;
                let mut next = Some(levels.large.join(strands, start, finished, &mut cursor)?);
                while let Some(join) = next {
                    self.add_join(strands, &levels.large.joins, join);
                    next = levels.large.joins.after(join);
                }
                continue;
            }
            let mut hopper = Hopper::new(start);
            for &node in nodes {
                let [advanced, started] = hopper.hop(strands, node)?;
                advanced.into_iter().for_each(|node| self.add_node(strands, column, node));
                started.into_iter().for_each(|node| self.add_node(strands, column, node));
            }
        }
        if has_joined {
            // A join ORs its origins without looking for repeats.
            self.may_have_packed = true;
            self.reduce_joined(strands, column);
            let add = |strands: &_, node| self.add_node(strands, column, node);
            levels.large.crowds.started(strands, Which::Short, symbol, starts, add)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn add_node(&mut self, strands: &Strands, column: &Column, node: Target) {
        let Target { strand, origins: Origins { page, bits } } = node;
        if page != self.page {
            return self.defer(page, Work::Node { strand, bits });
        }
        self.operations += 1;
        if strands.filters(strand).reads != 0 {
            self.may_have_packed |= self.nodes.add(strand, bits) != bits;
        }
        // A reduction is a look-up: the node's origins are the starts of its constituents.
        for &goal in strands.goals(strand) {
            if let Some(symbol) = strands.admitted(goal, column) {
                self.may_have_packed |= self.found.add(symbol, bits) != bits;
            }
        }
    }

    #[inline(always)]
    fn add_join(&mut self, strands: &Strands, joins: &Joins, join: Join) {
        if join.page != self.page {
            return self.defer(join.page, Work::Join(join));
        }
        let (nodes, goals) = (joins.nodes(join), joins.goals(join));
        self.operations += (nodes.len() + goals.len()) as u64;
        self.nodes.add_all(strands.len(), nodes);
        self.goals.add_all(strands.goal_count(), goals);
    }

    #[inline(always)]
    fn reduce_joined(&mut self, strands: &Strands, column: &Column) {
        self.goals.drain(|goal, bits| {
            if let Some(symbol) = strands.admitted(goal, column) {
                self.found.add(symbol, bits);
            }
        });
    }

    #[inline(never)]
    fn defer(&mut self, page: u32, work: Work) {
        self.deferred.push(Deferred { page, work });
    }
}
