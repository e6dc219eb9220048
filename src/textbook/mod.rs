//! The parsers and tables of the textbooks, for checking a grammar or one's own working.
//!
//! They use the book's items: empty rules are reduced like any other, and `S' -> S` is added.
//! Wherever a lookahead is an `Option<Symbol>`, `None` is the end of the input, printed `$`.

mod alike;
mod class;
mod compress;
mod conflict;
mod cyk;
mod item_sets;
mod lr_parser;
mod lr_run;
mod normal_form;
mod pda;
mod reductions;
mod table;

pub use class::Classification;
pub use compress::{CompressedTable, Shape, TableSize};
pub use conflict::Conflict;
pub use cyk::{Cyk, CykChart};
pub use item_sets::DottedRule;
pub(crate) use item_sets::{goal_name, lookahead_name};
pub use lr_parser::{ConflictError, LrParser};
pub use lr_run::{LrRun, StackEntry, Step};
pub use pda::{Move, Pda};
pub use table::{Action, ParseTable};
