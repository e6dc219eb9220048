//! All that a constituent leads to from a large level, worked out once for all that share its start.

use rustc_hash::FxHashMap;

use super::levels::{Start, Target};
use super::origins::Origins;
use super::unions::{Keyed, Unions};
use crate::stacks::view::{Goal, Strand, Strands};
use crate::support::bytes_of;

/// The levels whose joins for one symbol lie side by side. A symbol that starts at one level mostly starts at
/// its neighbours too, so this saves most look-ups.
const ROW: usize = 8;

/// The rows of a symbol that are found without hashing. They cover most sentences.
const NEAR: usize = 8;

const NONE: u32 = u32::MAX;

/// The nodes that a [`Start`] makes, ORed by strand and by goal, for one page of origins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Join {
    /// `NONE` until it is built.
    pub page: u32,
    /// Where its own begin and end, in the lists of all.
    nodes: [u32; 2],
    goals: [u32; 2],
    /// The place in `others` of the start's next join.
    next: u32,
}

const UNBUILT: Join = Join { page: NONE, nodes: [0; 2], goals: [0; 2], next: NONE };

/// The place of a start's first join.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    row: u32,
    place: u32,
}

/// The row that was last found for one symbol: its first level, and its number.
#[derive(Default)]
pub(super) struct Cursor(Option<(u32, u32)>);

/// The building of a start's joins, so that it can be undone.
struct Built {
    slot: Slot,
    /// The number of levels that were finished then.
    finished: u32,
    /// The lengths of `others`, `nodes` and `goals` before it.
    lengths: [u32; 3],
}

#[derive(Default)]
pub(super) struct Joins {
    /// Each with its first start.
    rows: Vec<(Start, [Join; ROW])>,
    /// Their numbers: by symbol for the first levels, and by start for the others.
    near: Vec<[u32; NEAR]>,
    far: FxHashMap<Start, u32>,
    others: Vec<Join>,
    /// The targets that can read on, with their origins.
    nodes: Vec<Keyed<Strand>>,
    /// The goals that the targets complete, with their origins.
    goals: Vec<Keyed<Goal>>,
    history: Vec<Built>,
    scratch: (Unions<Strand>, Unions<Goal>),
}

impl Joins {
    pub fn clear(&mut self) {
        while let Some((first, _)) = self.rows.pop() {
            *self.number(first) = NONE;
        }
        self.far.clear();
        self.others.clear();
        self.nodes.clear();
        self.goals.clear();
        self.history.clear();
    }

    /// Keeps those that were built while no more than so many levels were finished.
    pub fn truncate(&mut self, levels: u32) {
        while let Some(Built { slot, lengths, .. }) = self.history.pop_if(|it| it.finished > levels)
        {
            self.rows[slot.row as usize].1[slot.place as usize] = UNBUILT;
            self.others.truncate(lengths[0] as usize);
            self.nodes.truncate(lengths[1] as usize);
            self.goals.truncate(lengths[2] as usize);
        }
        while let Some((first, _)) = self.rows.pop_if(|(_, row)| *row == [UNBUILT; ROW]) {
            *self.number(first) = NONE;
        }
    }

    /// A start's first join, or else the place for it.
    #[inline(always)]
    pub fn find(&mut self, start: Start, Cursor(cursor): &mut Cursor) -> Result<Join, Slot> {
        let (place, level) = (start.level % ROW as u32, start.level - start.level % ROW as u32);
        let row = match *cursor {
            Some((first, row)) if first == level => row,
            _ => cursor.insert((level, self.row(Start { level, ..start }))).1,
        };
        let join = self.rows[row as usize].1[place as usize];
        if join.page == NONE { Err(Slot { row, place }) } else { Ok(join) }
    }

    #[inline(always)]
    fn row(&mut self, first: Start) -> u32 {
        let (new, number) = (self.rows.len() as u32, self.number(first));
        if *number != NONE {
            return *number;
        }
        *number = new;
        self.rows.push((first, [UNBUILT; ROW]));
        new
    }

    #[inline(always)]
    fn number(&mut self, first @ Start { level, symbol }: Start) -> &mut u32 {
        if level as usize >= NEAR * ROW {
            return self.far.entry(first).or_insert(NONE);
        } else if symbol.index() >= self.near.len() {
            self.near.resize(symbol.index() + 1, [NONE; NEAR]);
        }
        &mut self.near[symbol.index()][level as usize / ROW]
    }

    /// Builds the joins of a start at a level from its targets, whose pages come in runs.
    #[inline]
    pub fn add(
        &mut self,
        strands: &Strands,
        slot: Slot,
        level: u32,
        targets: &[Target],
        finished: u32,
    ) -> Join {
        let lengths = [self.others.len(), self.nodes.len(), self.goals.len()].map(|it| it as u32);
        self.history.push(Built { slot, finished, lengths });
        let ((nodes, goals), mut last) = (&mut self.scratch, None);
        for run in targets.chunk_by(|one, other| one.origins.page == other.origins.page) {
            for &Target { strand, origins } in run {
                if strands.filters(strand).reads != 0 {
                    nodes.add(strand, origins.bits);
                }
                for &goal in strands.goals(strand) {
                    goals.add(goal, origins.bits);
                }
            }
            let next = last.map_or(NONE, |last| {
                self.others.push(last);
                self.others.len() as u32 - 1
            });
            let (nodes, goals) =
                (nodes.drain_onto(&mut self.nodes), goals.drain_onto(&mut self.goals));
            last = Some(Join { page: run[0].origins.page, nodes, goals, next });
        }
        let first = last.unwrap_or(Join { page: Origins::only(level).page, ..UNBUILT });
        self.rows[slot.row as usize].1[slot.place as usize] = first;
        first
    }

    /// The next join of the same start.
    #[inline(always)]
    pub fn after(&self, join: Join) -> Option<Join> {
        self.others.get(join.next as usize).copied()
    }

    #[inline(always)]
    pub fn nodes(&self, join: Join) -> &[Keyed<Strand>] {
        &self.nodes[join.nodes[0] as usize..join.nodes[1] as usize]
    }

    #[inline(always)]
    pub fn goals(&self, join: Join) -> &[Keyed<Goal>] {
        &self.goals[join.goals[0] as usize..join.goals[1] as usize]
    }

    pub fn bytes(&self) -> usize {
        let lists = bytes_of(&self.others) + bytes_of(&self.nodes) + bytes_of(&self.goals);
        let index = bytes_of(&self.rows) + bytes_of(&self.near) + self.far.len() * 24;
        lists + index + bytes_of(&self.history)
    }
}
