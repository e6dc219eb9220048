//! All the reductions of one level.
//!
//! A constituent leads only to others that begin no later. So pages of origins are taken from right
//! to left, and within the current page every set of levels is one machine word.

use std::collections::BinaryHeap;

use super::Node;
use super::columns::Ahead;
use super::levels::{JoinId, Levels, Start};
use super::origins::Origins;
use super::strands::{Goal, Strand, Strands};
use super::unions::{Keyed, Unions};
use crate::automaton::{Automaton, Column};
use crate::error::Error;
use crate::grammar::Symbol;
use crate::stacks::Run;
use crate::stacks::chart::Starts;

/// Work for a page further left. The heap gives the rightmost page first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Deferred {
    page: u32,
    work: Work,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Work {
    Node { strand: Strand, bits: u64 },
    Join(JoinId),
}

/// Its lists are scratch space, and empty between levels.
#[derive(Default)]
pub(super) struct Reducer {
    /// The page that all the sets of levels below are of.
    page: u32,
    deferred: BinaryHeap<Deferred>,
    /// The origins of each strand: the level's nodes.
    nodes: Unions<Strand>,
    /// The starts of each nonterminal: the level's constituents.
    found: Unions<Symbol>,
    /// Constituents that have not been shifted yet.
    agenda: Vec<Keyed<Symbol>>,
    /// `found` as a list, on its way to the chart.
    report: Vec<Starts>,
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
        Ahead { column, symbols }: &Ahead,
        set: &mut Vec<Node>,
    ) -> Result<(), Error> {
        let level = run.position;
        loop {
            while let Some(Keyed { key: symbol, bits }) = self.agenda.pop() {
                for level in (Origins { page: self.page, bits }).levels() {
                    self.shift(strands, levels, column, Start { level, symbol })?;
                    run.meter.tick(64)?;
                }
            }
            let page = self.page;
            self.nodes.drain(|strand, bits| {
                if strands.facts(strand).reads & symbols != 0 {
                    set.push(Node { level, strand, origins: Origins { page, bits } });
                }
            });
            self.report(run);
            let Some(&Deferred { page, .. }) = self.deferred.peek() else { return Ok(()) };
            self.page = page;
            while self.deferred.peek().is_some_and(|next| next.page == page) {
                match self.deferred.pop().map(|next| next.work) {
                    Some(Work::Node { strand, bits }) => {
                        self.add_node(strands, column, strand, Origins { page, bits });
                    }
                    Some(Work::Join(join)) => self.add_join(strands, levels, column, join),
                    None => {}
                }
            }
        }
    }

    /// Gives an edge to every node at the start's level that has a transition on its symbol.
    #[inline(always)]
    fn shift(
        &mut self,
        strands: &mut Strands,
        levels: &mut Levels,
        column: &Column,
        start: Start,
    ) -> Result<(), Error> {
        self.operations += 1;
        if levels.is_small(start.level) {
            return levels.targets(strands, start, |strands, strand, origins| {
                self.add_node(strands, column, strand, origins);
            });
        }
        // A join ORs its origins without looking for repeats.
        self.may_have_packed = true;
        for join in levels.joins(strands, start)? {
            self.add_join(strands, levels, column, join);
        }
        Ok(())
    }

    #[inline(always)]
    fn add_node(&mut self, strands: &Strands, column: &Column, strand: Strand, origins: Origins) {
        let Origins { page, bits } = origins;
        if page != self.page {
            return self.deferred.push(Deferred { page, work: Work::Node { strand, bits } });
        }
        self.operations += 1;
        if strands.facts(strand).reads != 0 {
            self.may_have_packed |= self.nodes.add(strand, bits) != bits;
        }
        strands.goals(strand).iter().for_each(|&goal| self.reduce(strands, column, goal, bits));
    }

    fn add_join(&mut self, strands: &Strands, levels: &Levels, column: &Column, id: JoinId) {
        let join = levels.join(id);
        if join.page != self.page {
            return self.deferred.push(Deferred { page: join.page, work: Work::Join(id) });
        }
        let (nodes, goals) = (levels.nodes_of(join), levels.goals_of(join));
        self.operations += (nodes.len() + goals.len()) as u64;
        self.nodes.add_all(strands.len(), nodes);
        goals.iter().for_each(|goal| self.reduce(strands, column, goal.key, goal.bits));
    }

    /// A reduction is a look-up: the node's origins are the starts of its constituents.
    #[inline(always)]
    fn reduce(&mut self, strands: &Strands, column: &Column, goal: Goal, origins: u64) {
        if let Some(symbol) = strands.admitted(goal, column) {
            let new = self.found.add(symbol, origins);
            self.may_have_packed |= new != origins;
            if new != 0 {
                self.agenda.push(Keyed { key: symbol, bits: new });
            }
        }
    }

    #[inline]
    fn report<A>(&mut self, run: &mut Run<A>) {
        self.report.clear();
        self.found.drain(|symbol, bits| self.report.push(Starts { symbol, bits }));
        if let Some(chart) = &mut run.chart {
            chart.add_sets(Origins { page: self.page, bits: 0 }.base(), &mut self.report);
        }
    }
}
