//! One worker's copy of the columns that it has used.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::strands::FINAL;
use crate::automaton::{Column, Lookahead, LrAutomaton};
use crate::error::Error;
use crate::grammar::Symbol;
use crate::support::bloom;

/// A column, with the filter of all that a strand could read before it.
pub(super) struct Ahead {
    pub column: Arc<Column>,
    pub filter: u64,
}

pub(super) struct Columns {
    words: FxHashMap<Box<[Symbol]>, Ahead>,
    end: Ahead,
    any: Ahead,
}

impl Columns {
    pub fn new(automaton: &LrAutomaton) -> Self {
        let states = automaton.read();
        Self {
            words: FxHashMap::default(),
            end: Ahead { column: states.end.clone(), filter: FINAL },
            any: Ahead { column: states.any.clone(), filter: u64::MAX },
        }
    }

    #[inline]
    pub fn get(&mut self, automaton: &LrAutomaton, ahead: Lookahead<'_>) -> Result<&Ahead, Error> {
        match ahead {
            Lookahead::End => Ok(&self.end),
            Lookahead::Any => Ok(&self.any),
            Lookahead::Word(word) => {
                if !self.words.contains_key(word) {
                    self.add(automaton, word)?;
                }
                Ok(self.covering(word))
            }
        }
    }

    /// The word's own column if it is at hand, or else one that allows more.
    #[inline]
    pub fn covering(&self, word: &[Symbol]) -> &Ahead {
        self.words.get(word).unwrap_or(&self.any)
    }

    #[cold]
    fn add(&mut self, automaton: &LrAutomaton, word: &[Symbol]) -> Result<(), Error> {
        let column = automaton.write().column(Lookahead::Word(word))?;
        let filter =
            bloom::of_all(column.begins.ones().chain(word.iter().map(|symbol| symbol.index())));
        self.words.insert(word.into(), Ahead { column, filter });
        Ok(())
    }
}
