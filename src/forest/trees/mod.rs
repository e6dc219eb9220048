//! Taking trees out of a forest. Each way to do so is a way to choose one edge of a part.

mod build;
mod cover;
mod edge_cache;
mod first_choice;
mod k_best;
mod matching;
mod numbered;
mod only;
mod quoter;
mod ranking;
mod samples;
mod search;
mod sequence;

pub(super) use k_best::Ranked;
pub use k_best::{KBest, Scored};
pub(crate) use quoter::Quoter;
pub use samples::Samples;
pub use sequence::Trees;
