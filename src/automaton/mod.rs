//! LR automata: the interface that the driver sees, and the one that is built from a grammar.
//!
//! An *item* is a place in a nonterminal's rules. A *state* is known by its *kernel*, the items that
//! have begun, and *predicts* the nonterminals that can begin next.

mod column;
mod explicit;
mod interface;
mod items;
mod lookaheads;
mod predictions;
mod shared;
mod states;
mod table;

pub(crate) use column::{Column, Guard};
pub use explicit::ExplicitAutomaton;
pub(crate) use explicit::pops_nothing;
pub use interface::{Automaton, Lookahead, Reduction, State};
pub(crate) use items::Items;
pub(crate) use predictions::Prediction;
pub(crate) use shared::LrAutomaton;
pub(crate) use states::States;
pub use table::Table;
