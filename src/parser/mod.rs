//! The entry point: from a grammar and a sentence to a forest, or to the reason why there is none.

mod builder;
mod cache;
mod engine;
mod expected;
mod failure;
mod lexicon;
mod model;
mod partial;
mod plans;
mod reweighting;
mod session;
mod spelling;
mod trace;
mod twins;

pub use builder::ParserBuilder;
pub use expected::Expected;
pub use failure::{Failure, UnknownWord};
pub(crate) use lexicon::{Lattice, Lexicon};
pub use model::Parser;
pub use partial::{Partial, Piece};
pub use session::Session;
pub use spelling::Hint;
