//! The finished levels of the graph, which never change.

use std::ops::Range;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::Node;
use super::origins::{Origins, Unions};
use super::strands::{Move, Starter, Strand, Strands};
use crate::automaton::Column;
use crate::error::Error;
use crate::grammar::Symbol;
use crate::support::{Jagged, bytes_of};

/// A level with no more waits than this is searched each time. Larger ones get joins.
const SMALL: usize = 4;

/// A level with more starters than this starts its items one by one. Grammars that were binarised
/// have hundreds, whose states would hold the same few items over and over.
const CROWD: usize = 8;

const NONE: u32 = u32::MAX;

/// A node that waits for a nonterminal to begin at its level.
#[derive(Clone, Copy)]
struct Wait {
    symbol: Symbol,
    step: Move,
    origins: Origins,
    /// The wait before it for the same symbol, if the level is large.
    previous: u32,
}

/// What a symbol that begins at a large level leads to, for one page of origins.
///
/// The edges of the level's nodes are ORed by target once, and reused by every later constituent.
pub(super) struct Join {
    pub page: u32,
    /// The targets that can read on.
    strands: Range<usize>,
    /// The goals that any target completes.
    goals: Range<usize>,
}

#[derive(Default)]
pub(super) struct Levels {
    waits: Jagged<Wait>,
    starters: Jagged<Starter>,
    /// For a crowded level, all the nonterminals that it predicts, in place of its starters.
    predicted: FxHashMap<u32, FixedBitSet>,
    /// For a large level and a symbol, its last wait.
    last_waits: FxHashMap<(u32, Symbol), u32>,
    /// For a large level and a symbol, its places in `joins`.
    joined: FxHashMap<(u32, Symbol), Range<u32>>,
    joins: Vec<Join>,
    /// The strands and goals of the joins, with their origins.
    entries: Vec<(u32, u64)>,
    scratch: Scratch,
}

#[derive(Default)]
struct Scratch {
    last_waits: Vec<u32>,
    starters: Unions,
    targets: Vec<(Strand, Origins)>,
    strands: Unions,
    goals: Unions,
}

impl Levels {
    pub fn clear(&mut self) {
        self.waits.truncate(0);
        self.starters.truncate(0);
        self.predicted.clear();
        self.last_waits.clear();
        self.joined.clear();
        self.joins.clear();
        self.entries.clear();
    }

    /// Adds a level. It keeps only what can use a constituent that begins with the next word.
    #[inline]
    pub fn push(&mut self, strands: &Strands, nodes: &[Node], column: &Column) {
        for &Node { strand, origins, .. } in nodes {
            let before = self.waits.values().len();
            for (step, symbol) in strands.calls(strand) {
                if column.begins.contains(symbol.index()) {
                    self.waits.push(Wait { symbol, step, origins, previous: NONE });
                }
            }
            if self.waits.values().len() > before {
                self.scratch.starters.add(strands.facts(strand).starter.index() as u32, 1);
            }
        }
        self.scratch
            .starters
            .drain(|starter, _| self.starters.push(Starter::new(starter as usize)));
        if self.starters.open_row().len() > CROWD && strands.is_factored {
            let level = self.starters.len() as u32;
            self.predicted.insert(level, strands.predicted(self.starters.open_row()));
            self.starters.truncate_open_row(0);
        }
        self.starters.close_row();
        if self.waits.open_row().len() > SMALL {
            self.link_waits(column.begins.len());
        }
        self.waits.close_row();
    }

    /// Chains the open level's waits by symbol.
    fn link_waits(&mut self, nonterminals: usize) {
        let (level, end) = (self.waits.len() as u32, self.waits.values().len() as u32);
        let (waits, last) = (self.waits.open_row(), &mut self.scratch.last_waits);
        last.resize(nonterminals.max(last.len()), NONE);
        for (at, wait) in (end - waits.len() as u32..).zip(&mut *waits) {
            wait.previous = std::mem::replace(&mut last[wait.symbol.index()], at);
        }
        for first in waits.iter().filter(|wait| wait.previous == NONE) {
            let at = std::mem::replace(&mut last[first.symbol.index()], NONE);
            self.last_waits.insert((level, first.symbol), at);
        }
    }

    /// The nodes of a level that a constituent can lie on.
    pub fn nodes(&self, strands: &Strands, level: u32) -> impl Iterator<Item = Node> {
        self.waits[level as usize].iter().map(move |wait| Node {
            level,
            strand: strands.move_facts(wait.step).source,
            origins: wait.origins,
        })
    }

    /// Visits the strands of the items that a level predicts, once they have read a symbol.
    #[inline(always)]
    pub fn started(
        &self,
        strands: &mut Strands,
        level: u32,
        symbol: Symbol,
        mut visit: impl FnMut(&Strands, Strand),
    ) -> Result<(), Error> {
        if let Some(predicted) = self.predicted.get(&level) {
            return strands.started_one_by_one(predicted, symbol, visit);
        }
        for &starter in &self.starters[level as usize] {
            if let Some(target) = strands.started(starter, symbol)? {
                visit(strands, target);
            }
        }
        Ok(())
    }

    #[inline]
    pub fn is_small(&self, level: u32) -> bool {
        self.waits.range(level as usize).len() <= SMALL
    }

    /// Visits the nodes that a symbol from this level makes. The origins' pages come in runs.
    #[inline(always)]
    pub fn targets(
        &self,
        strands: &mut Strands,
        level: u32,
        symbol: Symbol,
        mut visit: impl FnMut(&Strands, Strand, Origins),
    ) -> Result<(), Error> {
        let mut advance = |wait: &Wait| {
            strands.target(wait.step).map(|target| visit(strands, target, wait.origins))
        };
        if self.is_small(level) {
            for wait in self.waits[level as usize].iter().filter(|wait| wait.symbol == symbol) {
                advance(wait)?;
            }
        } else {
            let mut at = self.last_waits.get(&(level, symbol)).copied().unwrap_or(NONE);
            while let Some(wait) = self.waits.values().get(at as usize) {
                advance(wait)?;
                at = wait.previous;
            }
        }
        self.started(strands, level, symbol, |strands, target| {
            visit(strands, target, Origins::only(level))
        })
    }

    /// The numbers of the joins for a symbol from a large level.
    #[inline]
    pub fn joins(
        &mut self,
        strands: &mut Strands,
        level: u32,
        symbol: Symbol,
    ) -> Result<Range<u32>, Error> {
        match self.joined.get(&(level, symbol)) {
            Some(known) => Ok(known.clone()),
            None => self.build_joins(strands, level, symbol),
        }
    }

    #[inline]
    pub fn join(&self, number: u32) -> &Join {
        &self.joins[number as usize]
    }

    /// A join's strands and goals, each with its origins.
    #[inline]
    pub fn entries(&self, join: &Join) -> [&[(u32, u64)]; 2] {
        [&self.entries[join.strands.clone()], &self.entries[join.goals.clone()]]
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        let predicted = self.predicted.len() * (64 + self.scratch.last_waits.len() / 8);
        let maps = predicted + (self.last_waits.len() + self.joined.len()) * 32;
        let joins = bytes_of(&self.joins) + bytes_of(&self.entries);
        self.waits.bytes() + self.starters.bytes() + maps + joins
    }

    fn build_joins(
        &mut self,
        strands: &mut Strands,
        level: u32,
        symbol: Symbol,
    ) -> Result<Range<u32>, Error> {
        let mut targets = std::mem::take(&mut self.scratch.targets);
        targets.clear();
        self.targets(strands, level, symbol, |_, strand, origins| targets.push((strand, origins)))?;
        let first = self.joins.len() as u32;
        for run in targets.chunk_by(|(_, one), (_, other)| one.page == other.page) {
            for &(strand, Origins { bits, .. }) in run {
                if strands.facts(strand).filter != 0 {
                    self.scratch.strands.add(strand.index() as u32, bits);
                }
                for &goal in strands.goals(strand) {
                    self.scratch.goals.add(goal, bits);
                }
            }
            let [strands, goals] =
                [&mut self.scratch.strands, &mut self.scratch.goals].map(|unions| {
                    let start = self.entries.len();
                    unions.drain(|key, bits| self.entries.push((key, bits)));
                    start..self.entries.len()
                });
            self.joins.push(Join { page: run[0].1.page, strands, goals });
        }
        self.scratch.targets = targets;
        self.joined.insert((level, symbol), first..self.joins.len() as u32);
        Ok(first..self.joins.len() as u32)
    }
}
