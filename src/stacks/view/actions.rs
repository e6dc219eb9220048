//! The entries of an LR table, for the places where it has no conflict.

use super::memo::Memo;
use super::{Strand, View};
use crate::error::Error;
use crate::grammar::Symbol;

/// What a strand does before some lookahead.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::stacks) enum Action {
    Dies,
    /// It reads the word, or a constituent that begins with it, or accepts.
    Reads,
    Reduces(Symbol),
    /// It does more than one of these.
    Several,
}

/// The strand of a hop that lives on, and what it does next. If both do, that is [`Action::Several`], and
/// if neither does it [dies](Action::Dies). The strand then means nothing.
#[derive(Clone, Copy)]
pub(in crate::stacks) struct Turn {
    pub strand: Strand,
    pub is_started: bool,
    pub action: Action,
}

impl Turn {
    const DEAD: Self = Self { strand: Strand::START, is_started: false, action: Action::Dies };
}

pub(super) struct Actions {
    actions: Memo<2, Action>,
    turns: Memo<3, Turn>,
}

impl Actions {
    pub fn new() -> Self {
        Self { actions: Memo::new(Action::Dies), turns: Memo::new(Turn::DEAD) }
    }
}

/// These are about the current lookahead, and are given its [number](super::Columns::number).
impl View {
    #[inline(always)]
    pub(in crate::stacks) fn action(&mut self, strand: Strand, lookahead: u32) -> Action {
        let key = [strand.index() as u32, lookahead];
        match self.actions.actions.get(key) {
            Some(known) => known,
            None => {
                let action = self.find_action(strand);
                self.actions.actions.put(key, action)
            }
        }
    }

    #[inline(always)]
    pub(in crate::stacks) fn turn(
        &mut self,
        from: Strand,
        symbol: Symbol,
        lookahead: u32,
    ) -> Result<Turn, Error> {
        let key = [from.index() as u32, symbol.index() as u32, lookahead];
        match self.actions.turns.get(key) {
            Some(known) => Ok(known),
            None => self.find_turn(from, symbol).map(|turn| self.actions.turns.put(key, turn)),
        }
    }

    #[cold]
    fn find_action(&self, strand: Strand) -> Action {
        let (strands, ahead) = (&self.strands, self.columns.current());
        let goals = strands.goals(strand).iter();
        let mut made = goals.filter_map(|&goal| strands.admitted(goal, &ahead.column));
        match (strands.reads(strand, ahead), made.next(), made.next()) {
            (false, None, _) => Action::Dies,
            (true, None, _) => Action::Reads,
            (false, Some(symbol), None) => Action::Reduces(symbol),
            _ => Action::Several,
        }
    }

    #[cold]
    fn find_turn(&mut self, from: Strand, symbol: Symbol) -> Result<Turn, Error> {
        let hop = self.strands.hop(from, symbol)?;
        let living = |strand: Option<Strand>, is_started| {
            let turn = Turn { strand: strand?, is_started, action: self.find_action(strand?) };
            Some(turn).filter(|turn| turn.action != Action::Dies)
        };
        Ok(match (living(hop.advanced(), false), living(hop.started(), true)) {
            (Some(turn), Some(_)) => Turn { action: Action::Several, ..turn },
            (advanced, started) => advanced.or(started).unwrap_or(Turn::DEAD),
        })
    }
}
