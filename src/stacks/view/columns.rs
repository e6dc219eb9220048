//! The columns that a thread has used.

use std::sync::Arc;

use smallvec::SmallVec;

use super::strands::FINAL;
use crate::automaton::{Column, Lookahead, LrAutomaton};
use crate::error::Error;
use crate::grammar::Symbol;
use crate::support::bloom;

/// What the next word allows.
pub(in crate::stacks) struct Ahead {
    pub column: Arc<Column>,
    /// The Bloom filter of the symbols that can begin with it. A strand that reads none is dead.
    pub symbols: u64,
    /// The symbols that it can be, if it is a word.
    pub(super) word: Option<SmallVec<[Symbol; 4]>>,
}

// Places in `aheads`.
const ANY: usize = 0;
const END: usize = 1;
/// The latest word that can be several symbols.
const SEVERAL: usize = 2;

pub(in crate::stacks) struct Columns {
    aheads: Vec<Ahead>,
    /// The place in `aheads` of each word that is one symbol, or zero.
    places: Vec<u32>,
    current: usize,
}

impl Columns {
    pub fn new(automaton: &LrAutomaton) -> Self {
        let states = automaton.read();
        let any = || Ahead { column: states.any.clone(), symbols: u64::MAX, word: None };
        let end = Ahead { column: states.end.clone(), symbols: FINAL, word: None };
        let places = vec![0; states.items.grammar.symbol_count()];
        Self { aheads: vec![any(), end, any()], places, current: ANY }
    }

    /// The column that was last selected, or at first one that allows everything.
    #[inline]
    pub fn current(&self) -> &Ahead {
        &self.aheads[self.current]
    }

    /// A number that stands for the current lookahead alone, unless that can be several symbols.
    #[inline]
    pub fn number(&self) -> Option<u32> {
        (self.current != SEVERAL).then_some(self.current as u32)
    }

    #[inline(always)]
    pub fn select(
        &mut self,
        automaton: &LrAutomaton,
        lookahead: Lookahead<'_>,
    ) -> Result<(), Error> {
        self.current = match lookahead {
            Lookahead::End => END,
            Lookahead::Any => ANY,
            Lookahead::Word(&[symbol]) => self.place(automaton, symbol)?,
            Lookahead::Word(word) => self.unite(automaton, word)?,
        };
        Ok(())
    }

    #[inline]
    fn place(&mut self, automaton: &LrAutomaton, symbol: Symbol) -> Result<usize, Error> {
        match self.places[symbol.index()] {
            0 => self.fetch(automaton, symbol),
            known => Ok(known as usize),
        }
    }

    #[cold]
    fn fetch(&mut self, automaton: &LrAutomaton, symbol: Symbol) -> Result<usize, Error> {
        let column = automaton.column(Lookahead::Word(&[symbol]))?;
        let symbols = bloom::of_all(column.begins.ones().chain([symbol.index()]));
        self.places[symbol.index()] = self.aheads.len() as u32;
        self.aheads.push(Ahead { symbols, column, word: Some([symbol][..].into()) });
        Ok(self.aheads.len() - 1)
    }

    /// Sets of symbols seldom recur, so only the last one's column is kept. It is made of theirs.
    #[inline(never)]
    fn unite(&mut self, automaton: &LrAutomaton, word: &[Symbol]) -> Result<usize, Error> {
        if self.aheads[SEVERAL].word.as_deref() == Some(word) {
            return Ok(SEVERAL);
        }
        let (mut column, mut symbols) = (self.aheads[ANY].column.emptied(), 0);
        for &symbol in word {
            let place = self.place(automaton, symbol)?;
            column.add(&self.aheads[place].column);
            symbols |= self.aheads[place].symbols;
        }
        self.aheads[SEVERAL] = Ahead { column: Arc::new(column), symbols, word: Some(word.into()) };
        Ok(SEVERAL)
    }
}
