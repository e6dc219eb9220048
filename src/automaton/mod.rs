//! LR automata: the interface that the driver sees, and the one that is built from a grammar.
//!
//! An *item* is a place in a nonterminal's rules. A *state* is known by its *kernel*, the items that
//! have begun, and *predicts* the nonterminals that can begin next.

mod column;
mod explicit;
mod interface;
mod items;
mod lalr;
mod lookaheads;
mod predictions;
mod shared;
mod states;
mod survey;
mod table;
mod unifying;

pub(crate) use column::{Column, Guard};
pub use explicit::ExplicitAutomaton;
pub(crate) use explicit::pops_nothing;
pub use interface::{Automaton, Lookahead, Reduction, State};
pub(crate) use items::{Item, Items};
pub(crate) use lalr::add_lalr_guards;
pub(crate) use lookaheads::{Lookaheads, SetId, bit};
pub(crate) use predictions::Prediction;
pub(crate) use predictions::Predictions;
pub(crate) use shared::LrAutomaton;
pub(crate) use states::States;
pub(crate) use survey::Survey;
pub use table::Table;
pub(crate) use unifying::Unifying;
