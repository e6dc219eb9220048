//! One thread's view of a grammar's automaton: flat, filled as it is used, and read without a lock.
//!
//! Every collection reads the automaton through one. The graph has its own, and asks in terms of strands.
//! The others ask their [`Run`](super::Run), in terms of states.

mod actions;
mod columns;
mod memo;
mod strands;
mod unified;

use std::sync::Arc;

use smallvec::SmallVec;

pub(super) use self::actions::Action;
use self::actions::Actions;
pub(super) use self::columns::Ahead;
use self::columns::Columns;
pub(super) use self::strands::{Goal, Move, Starter, Strand, Strands};
use crate::automaton::{Lookahead, LrAutomaton, Reduction, State};
use crate::error::Error;
use crate::grammar::Symbol;

pub(crate) struct View {
    pub(super) strands: Strands,
    pub(super) columns: Columns,
    actions: Actions,
}

impl View {
    pub fn new(automaton: &Arc<LrAutomaton>) -> Self {
        let (strands, columns) = (Strands::new(automaton), Columns::new(automaton));
        Self { strands, columns, actions: Actions::new() }
    }

    /// Makes a lookahead the current one.
    #[inline(always)]
    pub(super) fn select(&mut self, lookahead: Lookahead<'_>) -> Result<(), Error> {
        self.columns.select(&self.strands.automaton, lookahead)
    }

    /// As [`Automaton::transitions`](crate::automaton::Automaton::transitions).
    #[inline]
    pub(super) fn transitions(
        &mut self,
        state: State,
        symbol: Symbol,
    ) -> Result<SmallVec<[State; 2]>, Error> {
        let mut targets = SmallVec::new();
        for strand in self.strands.of(state) {
            let hop = self.strands.hop(strand, symbol)?;
            for target in [hop.advanced(), hop.started()].into_iter().flatten() {
                let target = self.strands.facts(target).state;
                if !targets.contains(&target) {
                    targets.push(target);
                }
            }
        }
        Ok(targets)
    }

    /// As [`Automaton::reductions`](crate::automaton::Automaton::reductions).
    #[inline]
    pub(super) fn reductions(
        &mut self,
        state: State,
        lookahead: Lookahead<'_>,
    ) -> Result<SmallVec<[Reduction; 4]>, Error> {
        self.select(lookahead)?;
        let (column, mut reductions) = (&self.columns.current().column, SmallVec::new());
        for strand in self.strands.of(state) {
            let length = self.strands.facts(strand).length as usize;
            for &goal in self.strands.goals(strand) {
                if let Some(symbol) = self.strands.admitted(goal, column) {
                    reductions.push(Reduction { length, symbol });
                }
            }
        }
        Ok(reductions)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automaton::{Automaton, Items, Table};
    use crate::grammar::{Grammar, Usable};
    use crate::limits::Meter;

    #[test]
    fn a_view_answers_as_its_automaton_does() {
        let text = "S -> E S 'b' E | S S | A 'a' | 'a' 'a' A \n E -> 'e' | \n A -> 'a' A | 'b' | S";
        let grammar: Grammar = text.parse().unwrap();
        let symbols = Vec::from_iter(grammar.nonterminals().chain(grammar.terminals()));
        for &table in Table::ALL {
            let items = Arc::new(Items::stepping(&grammar, &Usable::for_words(&grammar)));
            let automaton = Arc::new(Meter::unlimited(|it| LrAutomaton::new(items, table, it)));
            let (mut view, mut states, mut done) =
                (View::new(&automaton), vec![automaton.start()], 0);
            while let Some(&state) = states.get(done) {
                for &symbol in &symbols {
                    let expected = Vec::from_iter(automaton.transitions(state, symbol).unwrap());
                    assert_eq!(view.transitions(state, symbol).unwrap()[..], expected, "{table}");
                    states.extend(Vec::from_iter(
                        expected.into_iter().filter(|it| !states.contains(it)),
                    ));
                }
                let words = symbols.chunks(1).chain(symbols.windows(2)).map(Lookahead::Word);
                for lookahead in words.chain([Lookahead::End, Lookahead::Any]) {
                    let expected = Vec::from_iter(automaton.reductions(state, lookahead).unwrap());
                    assert_eq!(view.reductions(state, lookahead).unwrap()[..], expected, "{table}");
                }
                done += 1;
            }
            assert!(done > 10);
        }
    }
}
