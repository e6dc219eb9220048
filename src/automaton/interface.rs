//! An LR automaton as Ljunglöf defines it: many-valued transitions, and reductions.

use std::sync::Arc;

use crate::error::Error;
use crate::grammar::Symbol;
use crate::support::index_type;

index_type! {
    /// A state of one [`Automaton`].
    pub struct State
}

/// What comes next in the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lookahead<'a> {
    /// A word that can be any of these symbols. Usually there is one.
    Word(&'a [Symbol]),
    /// The end of the input.
    End,
    /// Any word, or the end.
    Any,
}

/// An instruction to pop some states, and then to shift a symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Reduction {
    /// The number of states to pop, which must be at least one.
    pub length: usize,
    /// The symbol to shift.
    pub symbol: Symbol,
}

/// All that the driver knows about a language.
///
/// Questions may fail, so that an automaton can be built on demand within limits.
pub trait Automaton {
    /// The state at the bottom of every stack.
    fn start(&self) -> State;

    /// Whether a stack with this top accepts, once the input has ended.
    fn is_final(&self, state: State) -> bool;

    /// The paper's *S*: the states to which `state` goes over `symbol`.
    fn transitions(
        &self,
        state: State,
        symbol: Symbol,
    ) -> Result<impl Iterator<Item = State>, Error>;

    /// The paper's *R*: the reductions that `state` allows before `lookahead`.
    fn reductions(
        &self,
        state: State,
        lookahead: Lookahead<'_>,
    ) -> Result<impl Iterator<Item = Reduction>, Error>;
}

macro_rules! forward_automaton {
    ($pointer:ty) => {
        impl<A: Automaton> Automaton for $pointer {
            fn start(&self) -> State {
                A::start(self)
            }

            fn is_final(&self, state: State) -> bool {
                A::is_final(self, state)
            }

            fn transitions(
                &self,
                state: State,
                symbol: Symbol,
            ) -> Result<impl Iterator<Item = State>, Error> {
                A::transitions(self, state, symbol)
            }

            fn reductions(
                &self,
                state: State,
                lookahead: Lookahead<'_>,
            ) -> Result<impl Iterator<Item = Reduction>, Error> {
                A::reductions(self, state, lookahead)
            }
        }
    };
}
forward_automaton!(&A);
forward_automaton!(Arc<A>);
