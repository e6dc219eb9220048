//! Building every state of an automaton, nearest first.

use rustc_hash::FxHashMap;

use super::interface::State;
use super::predictions::Prediction;
use super::states::States;
use crate::error::Error;
use crate::grammar::{Prefix, Symbol};
use crate::limits::Meter;
use crate::support::Jagged;

/// A breadth-first walk over an automaton that is not factored. It numbers states as books do.
///
/// Most transitions start predicted items only, and are the same for all states with that
/// prediction. They are built and stored once.
pub(crate) struct Survey {
    pub states: States,
    /// For each nonterminal, the symbols that its rules can push first, and where each leads.
    openings: Jagged<(Symbol, Prefix)>,
    /// The transition that found each state but the first.
    arrivals: Vec<(State, Symbol)>,
    /// The prediction of each state that has been visited.
    visited: Vec<Prediction>,
    first_symbols: FxHashMap<Prediction, FirstSymbols>,
    bytes: usize,
}

/// The symbols that predicted items read, in order.
struct FirstSymbols {
    all: Box<[Symbol]>,
    /// Those that every kernel so far has read too, so that nothing has started them alone.
    unstarted: Vec<Symbol>,
}

impl Survey {
    /// Begins at `states`, which holds only its start state.
    pub fn new(states: States) -> Self {
        let items = &states.items;
        let openings = (0..items.grammar.symbol_count()).map(Symbol::new).flat_map(|symbol| {
            let starts = items.starts(symbol).iter();
            starts.map(move |&(lhs, prefix)| (lhs.index(), (symbol, prefix)))
        });
        Self {
            openings: Jagged::group(items.grammar.nonterminal_count(), openings),
            arrivals: Vec::new(),
            visited: Vec::new(),
            first_symbols: FxHashMap::default(),
            bytes: 0,
            states,
        }
    }

    /// Builds all the targets of the next state, and returns that state.
    pub fn visit_next(&mut self, meter: &mut Meter) -> Result<Option<State>, Error> {
        let state = State::new(self.visited.len());
        if state.index() == self.states.len() {
            return Ok(None);
        }
        let prediction = self.states.prediction(state);
        let read = self.kernel_symbols(state);
        let mut first = match self.first_symbols.remove(&prediction) {
            Some(known) => known,
            None => self.find_first_symbols(prediction),
        };
        for symbol in sorted(read.iter().chain(&first.unstarted).copied()) {
            let target = match read.binary_search(&symbol) {
                Ok(_) => self.states.advanced(state, symbol)?,
                Err(_) => self.states.started(prediction, symbol)?,
            };
            if target.is_some_and(|target| target.index() > self.arrivals.len()) {
                self.arrivals.push((state, symbol));
            }
            meter.tick(50 + self.states.kernel(state).len())?;
        }
        first.unstarted.retain(|symbol| read.binary_search(symbol).is_ok());
        first.unstarted.shrink_to_fit();
        self.first_symbols.insert(prediction, first);
        self.visited.push(prediction);
        meter.fits(self.bytes())?;
        Ok(Some(state))
    }

    /// Visits all the states that are left.
    pub fn finish(&mut self, meter: &mut Meter) -> Result<(), Error> {
        while self.visit_next(meter)?.is_some() {}
        Ok(())
    }

    pub fn openings(&self, nonterminal: Symbol) -> &[(Symbol, Prefix)] {
        &self.openings[nonterminal.index()]
    }

    /// What a visited state predicts.
    pub fn prediction(&self, state: State) -> Prediction {
        self.visited[state.index()]
    }

    /// Where a visited state goes over a symbol.
    pub fn target(&self, state: State, symbol: Symbol) -> Option<State> {
        self.states.built_target(state, symbol)
    }

    /// The symbols that a state's kernel reads, in order.
    pub fn kernel_symbols(&self, state: State) -> Vec<Symbol> {
        let kernel = self.states.kernel(state).iter();
        let children = kernel.flat_map(|item| self.states.items.trie.children(item.prefix));
        sorted(children.map(|&(symbol, _)| symbol))
    }

    /// The symbols over which a visited state has a transition, in order.
    pub fn symbols(&self, state: State) -> Vec<Symbol> {
        let first = &self.first_symbols[&self.prediction(state)].all;
        sorted(first.iter().copied().chain(self.kernel_symbols(state)))
    }

    /// The transition by which a state was found: the last on a shortest path to it.
    pub fn arrival(&self, state: State) -> Option<(State, Symbol)> {
        Some(self.arrivals[state.index().checked_sub(1)?])
    }

    /// A shortest viable prefix that leads to the state.
    pub fn shortest_prefix(&self, state: State) -> Vec<Symbol> {
        let path = std::iter::successors(self.arrival(state), |&(from, _)| self.arrival(from));
        let mut prefix: Vec<Symbol> = path.map(|(_, symbol)| symbol).collect();
        prefix.reverse();
        prefix
    }

    pub fn bytes(&self) -> usize {
        self.states.bytes() + self.bytes + self.arrivals.len() * 12
    }

    fn find_first_symbols(&mut self, prediction: Prediction) -> FirstSymbols {
        let predicted = self.states.predictions.set(prediction).ones();
        let all = sorted(predicted.flat_map(|lhs| &self.openings[lhs]).map(|&(symbol, _)| symbol));
        self.bytes += size_of_val(&*all) + 80;
        FirstSymbols { all: all.as_slice().into(), unstarted: all }
    }
}

fn sorted(symbols: impl Iterator<Item = Symbol>) -> Vec<Symbol> {
    let mut symbols: Vec<Symbol> = symbols.collect();
    // The stable sort, because it merges runs that are already in order.
    symbols.sort();
    symbols.dedup();
    symbols
}
