//! The constituents of the level that is being made, for one page of starts.

use std::collections::VecDeque;

use super::unions::Keyed;
use crate::grammar::Symbol;

#[derive(Default)]
pub(super) struct Found {
    /// By symbol.
    starts: Vec<Starts>,
    /// The symbols that have any.
    symbols: Vec<Symbol>,
    /// Those that have new ones, oldest first, so that more can gather before they are shifted.
    agenda: VecDeque<Symbol>,
}

#[derive(Clone, Copy, Default)]
struct Starts {
    all: u64,
    /// Those that have not been shifted yet.
    new: u64,
}

impl Found {
    /// Adds starts to a symbol, and returns those that were new.
    #[inline(always)]
    pub fn add(&mut self, symbol: Symbol, bits: u64) -> u64 {
        if symbol.index() >= self.starts.len() {
            self.starts.resize(2 * symbol.index() + 16, Starts::default());
        }
        let starts = &mut self.starts[symbol.index()];
        let new = bits & !starts.all;
        if new != 0 {
            if starts.all == 0 {
                self.symbols.push(symbol);
            }
            if starts.new == 0 {
                self.agenda.push_back(symbol);
            }
            *starts = Starts { all: starts.all | new, new: starts.new | new };
        }
        new
    }

    /// Takes a symbol with its new starts.
    #[inline(always)]
    pub fn next(&mut self) -> Option<Keyed<Symbol>> {
        let key = self.agenda.pop_front()?;
        Some(Keyed { key, bits: std::mem::take(&mut self.starts[key.index()].new) })
    }

    /// Each symbol with all its starts.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = (Symbol, u64)> {
        self.symbols.iter().map(|&symbol| (symbol, self.starts[symbol.index()].all))
    }

    /// Takes each symbol with all its starts, once none is new.
    #[inline(always)]
    pub fn drain(&mut self) -> impl Iterator<Item = (Symbol, u64)> {
        self.symbols.drain(..).map(|it| (it, std::mem::take(&mut self.starts[it.index()].all)))
    }
}
