//! An automaton that is written out by hand, with no grammar behind it.

use std::str::FromStr;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::interface::{Automaton, Lookahead, Reduction, State};
use crate::error::{Error, Invalid};
use crate::grammar::Symbol;
use crate::input::nfc;

type Names = IndexSet<Box<str>, FxBuildHasher>;

/// An [`Automaton`] that lists its transitions and reductions. States and symbols have names.
///
/// Build one in code, or read it from text with one instruction a line:
///
/// ```
/// use parsewood::automaton::ExplicitAutomaton;
///
/// let automaton: ExplicitAutomaton = "
///     start q0
///     final done
///     shift q0 b word       # in q0, over b, push word; more targets may follow
///     reduce word 1 S $     # in word, pop 1 and shift S, but only at the end of the input
///     shift q0 S done
/// "
/// .parse()?;
/// # Ok::<(), parsewood::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ExplicitAutomaton {
    start: State,
    states: Names,
    symbols: Names,
    finals: FxHashSet<State>,
    transitions: FxHashMap<(State, Symbol), Vec<State>>,
    /// Each with the symbols that must come next, or none if anything may.
    reductions: FxHashMap<State, Vec<(Reduction, Vec<Symbol>)>>,
}

impl ExplicitAutomaton {
    /// The lookahead `$`.
    const END: Symbol = Symbol::new(0);

    /// An automaton that has only its start state.
    pub fn new(start: &str) -> Self {
        let mut states = Names::default();
        Self {
            start: State::new(number(&mut states, start)),
            states,
            symbols: Names::from_iter(["$".into()]),
            finals: FxHashSet::default(),
            transitions: FxHashMap::default(),
            reductions: FxHashMap::default(),
        }
    }

    /// Makes a state final.
    pub fn add_final(&mut self, state: &str) -> &mut Self {
        let state = self.add_state(state);
        self.finals.insert(state);
        self
    }

    /// Lets `from` go to `to` over `symbol`, beside wherever it already goes.
    pub fn add_transition(&mut self, from: &str, symbol: &str, to: &str) -> &mut Self {
        let (key, to) = ((self.add_state(from), self.add_symbol(symbol)), self.add_state(to));
        self.transitions.entry(key).or_default().push(to);
        self
    }

    /// Lets `state` pop `length` states and shift `symbol`, before any of the `lookaheads`.
    ///
    /// `$` stands for the end of the input too, and no lookaheads at all for anything. A length of
    /// zero is refused.
    pub fn add_reduction(
        &mut self,
        state: &str,
        length: usize,
        symbol: &str,
        lookaheads: &[&str],
    ) -> Result<&mut Self, Error> {
        if length == 0 {
            return Err(pops_nothing(&format!("`{state}`")));
        }
        let (state, symbol) = (self.add_state(state), self.add_symbol(symbol));
        let lookaheads = lookaheads.iter().map(|name| self.add_symbol(name)).collect();
        self.reductions.entry(state).or_default().push((Reduction { length, symbol }, lookaheads));
        Ok(self)
    }

    /// The symbol with this name. A name that the automaton lacks gets one that nothing reads.
    pub fn symbol(&self, name: &str) -> Symbol {
        Symbol::new(self.symbols.get_index_of(&*nfc(name)).unwrap_or(u32::MAX as usize))
    }

    fn add_state(&mut self, name: &str) -> State {
        State::new(number(&mut self.states, name))
    }

    fn add_symbol(&mut self, name: &str) -> Symbol {
        Symbol::new(number(&mut self.symbols, name))
    }

    fn add_instruction(&mut self, fields: &[&str]) -> Result<(), Error> {
        match *fields {
            [] => {}
            ["start", state] if self.add_state(state) == self.start => {}
            ["start", _] => return Err(Invalid::SecondStartState.into()),
            ["final", ref states @ ..] if !states.is_empty() => {
                states.iter().for_each(|state| _ = self.add_final(state));
            }
            ["shift", from, symbol, ref targets @ ..] if !targets.is_empty() => {
                targets.iter().for_each(|to| _ = self.add_transition(from, symbol, to));
            }
            ["reduce", state, length, symbol, ref lookaheads @ ..] => match length.parse() {
                Ok(length) => _ = self.add_reduction(state, length, symbol, lookaheads)?,
                Err(_) => return Err(Invalid::BadLength { text: length }.into()),
            },
            _ => return Err(Invalid::BadInstruction.into()),
        }
        Ok(())
    }
}

fn number(names: &mut Names, name: &str) -> usize {
    names.insert_full(nfc(name).into()).0
}

/// The refusal of a reduction of length zero.
pub(crate) fn pops_nothing(state: &str) -> Error {
    Invalid::PopsNothing { state }.into()
}

impl FromStr for ExplicitAutomaton {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let lines = text.lines().map(|line| -> Vec<&str> {
            line.split_whitespace().take_while(|field| !field.starts_with('#')).collect()
        });
        let start = lines.clone().find_map(|fields| match *fields {
            ["start", state] => Some(state),
            _ => None,
        });
        let mut automaton = Self::new(start.unwrap_or_default());
        for (line, fields) in (1..).zip(lines) {
            automaton.add_instruction(&fields).map_err(|cause| Invalid::OnLine { line, cause })?;
        }
        start.map(|_| automaton).ok_or_else(|| Invalid::NoStartState.into())
    }
}

impl Automaton for ExplicitAutomaton {
    fn start(&self) -> State {
        self.start
    }

    fn is_final(&self, state: State) -> bool {
        self.finals.contains(&state)
    }

    fn transitions(
        &self,
        state: State,
        symbol: Symbol,
    ) -> Result<impl Iterator<Item = State>, Error> {
        Ok(self.transitions.get(&(state, symbol)).into_iter().flatten().copied())
    }

    fn reductions(
        &self,
        state: State,
        lookahead: Lookahead<'_>,
    ) -> Result<impl Iterator<Item = Reduction>, Error> {
        let comes_next = move |symbol: &Symbol| match lookahead {
            Lookahead::Word(word) => word.contains(symbol),
            Lookahead::End => *symbol == Self::END,
            Lookahead::Any => true,
        };
        let all = self.reductions.get(&state).into_iter().flatten();
        let allowed = all.filter(move |(_, next)| next.is_empty() || next.iter().any(comes_next));
        Ok(allowed.map(|&(reduction, _)| reduction))
    }
}
