//! All the reductions of one level.
//!
//! A constituent leads only to others that begin no later. So pages of origins are taken from right
//! to left, and within the current page every set of levels is one machine word.

use std::collections::BinaryHeap;

use super::Node;
use super::columns::Ahead;
use super::levels::Levels;
use super::origins::{Origins, Unions};
use super::strands::{Strand, Strands};
use crate::automaton::{Automaton, Column};
use crate::error::Error;
use crate::grammar::Symbol;
use crate::stacks::Run;

/// Work for a page further left.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Deferred {
    Node(Strand, u64),
    Join(u32),
}

/// Its lists are scratch space, and empty between levels.
#[derive(Default)]
pub(super) struct Reducer {
    page: u32,
    deferred: BinaryHeap<(u32, Deferred)>,
    /// The origins of each strand: the level's nodes.
    nodes: Unions,
    /// The starts of each nonterminal: the level's constituents.
    found: Unions,
    /// Constituents that have not been shifted yet.
    agenda: Vec<(Symbol, u64)>,
    report: Vec<(Symbol, u64)>,
    /// Whether two derivations may have been packed into one node or constituent of this sentence.
    /// They can first meet only here: at the end of a nonterminal, and never of a word.
    pub may_have_packed: bool,
    pub operations: u64,
}

impl Reducer {
    /// Takes the nodes that a word has made.
    #[inline]
    pub fn begin(&mut self, strands: &Strands, column: &Column, nodes: &[Node]) {
        self.page = nodes.iter().map(|node| node.origins.page).max().unwrap_or(0);
        for node in nodes {
            self.add_node(strands, column, node.strand, node.origins);
        }
    }

    /// Closes them under reduction. Only the nodes that may do something next go into `set`.
    #[inline]
    pub fn close<A: Automaton>(
        &mut self,
        strands: &mut Strands,
        levels: &mut Levels,
        run: &mut Run<A>,
        Ahead { column, filter }: &Ahead,
        set: &mut Vec<Node>,
    ) -> Result<(), Error> {
        let level = run.position;
        loop {
            while let Some((symbol, bits)) = self.agenda.pop() {
                for start in (Origins { page: self.page, bits }).levels() {
                    self.shift(strands, levels, column, symbol, start)?;
                    run.meter.tick(64)?;
                }
            }
            let page = self.page;
            self.nodes.drain(|strand, bits| {
                let strand = Strand::new(strand as usize);
                if strands.facts(strand).filter & filter != 0 {
                    set.push(Node { level, strand, origins: Origins { page, bits } });
                }
            });
            self.report(run);
            let Some(&(page, _)) = self.deferred.peek() else { return Ok(()) };
            self.page = page;
            while self.deferred.peek().is_some_and(|(next, _)| *next == page) {
                match self.deferred.pop() {
                    Some((_, Deferred::Node(strand, bits))) => {
                        self.add_node(strands, column, strand, Origins { page, bits });
                    }
                    Some((_, Deferred::Join(join))) => self.add_join(strands, levels, column, join),
                    None => {}
                }
            }
        }
    }

    /// Gives an edge to every node at `start` that has a transition on `symbol`.
    #[inline(always)]
    fn shift(
        &mut self,
        strands: &mut Strands,
        levels: &mut Levels,
        column: &Column,
        symbol: Symbol,
        start: u32,
    ) -> Result<(), Error> {
        self.operations += 1;
        if levels.is_small(start) {
            return levels.targets(strands, start, symbol, |strands, strand, origins| {
                self.add_node(strands, column, strand, origins);
            });
        }
        // A join ORs its origins without looking for repeats.
        self.may_have_packed = true;
        for join in levels.joins(strands, start, symbol)? {
            self.add_join(strands, levels, column, join);
        }
        Ok(())
    }

    #[inline(always)]
    fn add_node(&mut self, strands: &Strands, column: &Column, strand: Strand, origins: Origins) {
        let Origins { page, bits } = origins;
        if page != self.page {
            return self.deferred.push((page, Deferred::Node(strand, bits)));
        }
        self.operations += 1;
        if strands.facts(strand).filter != 0 {
            self.may_have_packed |= self.nodes.add(strand.index() as u32, bits) != bits;
        }
        strands.goals(strand).iter().for_each(|&goal| self.reduce(strands, column, goal, bits));
    }

    fn add_join(&mut self, strands: &Strands, levels: &Levels, column: &Column, number: u32) {
        let join = levels.join(number);
        if join.page != self.page {
            return self.deferred.push((join.page, Deferred::Join(number)));
        }
        let [nodes, goals] = levels.entries(join);
        self.operations += (nodes.len() + goals.len()) as u64;
        self.nodes.add_all(strands.len(), nodes);
        goals.iter().for_each(|&(goal, bits)| self.reduce(strands, column, goal, bits));
    }

    /// A reduction is a look-up: the node's origins are the starts of its constituents.
    #[inline(always)]
    fn reduce(&mut self, strands: &Strands, column: &Column, goal: u32, origins: u64) {
        let (symbol, guard) = strands.goal(goal);
        if column.admits(symbol, guard) {
            let new = self.found.add(symbol.index() as u32, origins);
            self.may_have_packed |= new != origins;
            if new != 0 {
                self.agenda.push((symbol, new));
            }
        }
    }

    #[inline]
    fn report<A>(&mut self, run: &mut Run<A>) {
        self.report.clear();
        self.found.drain(|symbol, starts| self.report.push((Symbol::new(symbol as usize), starts)));
        if let Some(chart) = &mut run.chart {
            chart.add_sets(Origins { page: self.page, bits: 0 }.base(), &mut self.report);
        }
    }
}
