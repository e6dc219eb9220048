//! The levels with many nodes, which are indexed by the symbols that they wait for.

use rustc_hash::FxHashMap;

use super::Node;
use super::crowds::Crowds;
use super::joins::{Cursor, Join, Joins, Slot};
use super::levels::{Start, Target};
use super::origins::Origins;
use super::unions::Unions;
use crate::automaton::Column;
use crate::error::Error;
use crate::grammar::Symbol;
use crate::stacks::view::{Move, Starter, Strands};
use crate::support::{Jagged, bytes_of};

/// A level with more starters than this is *crowded*, and starts its items one by one. Grammars that
/// were binarised have hundreds, whose states would hold the same few items over and over. Under a
/// feature grammar every level is crowded, or each category would be started once for each starter.
const CROWD: usize = 8;

/// The end of a chain of waits.
const NONE: u32 = u32::MAX;

/// A node that waits for a nonterminal to begin at its level.
#[derive(Clone, Copy)]
struct Wait {
    symbol: Symbol,
    step: Move,
    origins: Origins,
    /// The wait before it for the same symbol.
    previous: u32,
}

#[derive(Default)]
pub(super) struct Large {
    /// In order. `waits` and `starters` have a row for each.
    levels: Vec<u32>,
    waits: Jagged<Wait>,
    /// A crowded level has none, but is in `crowds`.
    starters: Jagged<Starter>,
    pub crowds: Crowds,
    /// The place in `waits` of a level's last wait for a symbol.
    last_waits: FxHashMap<Start, u32>,
    pub joins: Joins,
    scratch: Scratch,
}

#[derive(Default)]
struct Scratch {
    /// By symbol, for the level that is being added.
    last_waits: Vec<u32>,
    /// The symbols that have one.
    awaited: Vec<Symbol>,
    /// Used as a set.
    starters: Unions<Starter>,
    targets: Vec<Target>,
}

impl Large {
    pub fn clear(&mut self) {
        self.levels.clear();
        self.waits.truncate(0);
        self.starters.truncate(0);
        self.crowds.truncate(0);
        self.last_waits.clear();
        self.joins.clear();
    }

    /// Keeps the first levels of the sentence.
    pub fn truncate(&mut self, levels: u32) {
        let kept = self.levels.partition_point(|&level| level < levels);
        for (row, level) in (kept..).zip(self.levels.drain(kept..)) {
            for &Wait { symbol, .. } in &self.waits[row] {
                self.last_waits.remove(&Start { level, symbol });
            }
        }
        self.waits.truncate(kept);
        self.starters.truncate(kept);
        self.crowds.truncate(levels);
        self.joins.truncate(levels);
    }

    #[inline(never)]
    pub fn push(&mut self, strands: &mut Strands, level: u32, nodes: &[Node], column: &Column) {
        let Scratch { last_waits, awaited, starters, .. } = &mut self.scratch;
        last_waits.resize(column.begins.len().max(last_waits.len()), NONE);
        let room = if strands.is_factored { CROWD } else { usize::MAX };
        let mut is_crowded = strands.has_features();
        for &Node { strand, origins, .. } in nodes {
            let before = self.waits.values().len();
            for (step, symbol) in strands.calls(strand, column) {
                let at = self.waits.values().len() as u32;
                let previous = std::mem::replace(&mut last_waits[symbol.index()], at);
                self.waits.push(Wait { symbol, step, origins, previous });
                if previous == NONE {
                    awaited.push(symbol);
                }
            }
            if !is_crowded && self.waits.values().len() > before {
                starters.add(strands.starter(strand), 1);
                is_crowded = starters.len() > room;
            }
        }
        for &symbol in &*awaited {
            let last = std::mem::replace(&mut last_waits[symbol.index()], NONE);
            self.last_waits.insert(Start { level, symbol }, last);
        }
        starters.drain(|starter, _| self.starters.push(starter));
        if is_crowded {
            self.starters.truncate_open_row(0);
            self.crowds.add(&strands.items, level, column, awaited);
        }
        awaited.clear();
        self.levels.push(level);
        self.waits.close_row();
        self.starters.close_row();
    }

    /// The nodes that wait at a level, if it is large.
    pub fn nodes(&self, strands: &Strands, level: u32) -> impl Iterator<Item = Target> {
        let waits = self.levels.binary_search(&level).map_or(&[][..], |row| &self.waits[row]);
        let source = |wait: &Wait| strands.move_facts(wait.step).source;
        waits.iter().map(move |wait| Target { strand: source(wait), origins: wait.origins })
    }

    /// Visits the nodes that a level's starters make of a symbol.
    #[inline]
    pub fn started(
        &self,
        strands: &mut Strands,
        Start { level, symbol }: Start,
        mut visit: impl FnMut(Target),
    ) -> Result<(), Error> {
        let Ok(row) = self.levels.binary_search(&level) else { return Ok(()) };
        for &starter in &self.starters[row] {
            if let Some(strand) = strands.started(starter, symbol)? {
                visit(Target { strand, origins: Origins::only(level) });
            }
        }
        Ok(())
    }

    /// The first join for a start, which is built if it is new. So many levels are `finished` by now.
    #[inline(always)]
    pub fn join(
        &mut self,
        strands: &mut Strands,
        start: Start,
        finished: u32,
        cursor: &mut Cursor,
    ) -> Result<Join, Error> {
        match self.joins.find(start, cursor) {
            Ok(known) => Ok(known),
            Err(slot) => self.build_join(strands, start, finished, slot),
        }
    }

    #[inline(never)]
    fn build_join(
        &mut self,
        strands: &mut Strands,
        start @ Start { level, symbol }: Start,
        finished: u32,
        slot: Slot,
    ) -> Result<Join, Error> {
        let mut targets = std::mem::take(&mut self.scratch.targets);
        targets.clear();
        let last = self.last_waits.get(&Start { level, symbol: strands.name(symbol) });
        let mut at = last.copied().unwrap_or(NONE);
        while let Some(&Wait { step, origins, previous, .. }) = self.waits.values().get(at as usize)
        {
            if let Some(strand) = strands.target(step, symbol)? {
                targets.push(Target { strand, origins });
            }
            at = previous;
        }
        if !self.crowds.contains(level) {
            self.started(strands, start, |target| targets.push(target))?;
        }
        let join = self.joins.add(strands, slot, level, &targets, finished);
        self.scratch.targets = targets;
        Ok(join)
    }

    /// It is asked at every word, and many sentences have no large level.
    #[inline]
    pub fn bytes(&self) -> usize {
        if self.levels.is_empty() {
            return 0;
        }
        let index = bytes_of(&self.levels) + self.last_waits.len() * 32 + self.crowds.bytes();
        index + self.waits.bytes() + self.starters.bytes() + self.joins.bytes()
    }
}
