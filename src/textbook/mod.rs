//! The parsers and tables of the textbooks, for checking a grammar or one's own working.
//!
//! They use the book's items: empty rules are reduced like any other, and `S' -> S` is added.
//! Wherever a lookahead is an `Option<Symbol>`, `None` is the end of the input, printed `$`.

mod class;
mod compress;
mod conflict;
mod cyk;
mod item_sets;
mod lr_parser;
mod normal_form;
mod reductions;
mod table;

pub use class::Classification;
pub use compress::{Compression, Shape};
pub use conflict::Conflict;
pub use cyk::{Cyk, CykChart};
pub use item_sets::DottedRule;
pub use lr_parser::{ConflictError, LrParser, LrRun, StackEntry, Step};
pub use table::{Action, ParseTable};
