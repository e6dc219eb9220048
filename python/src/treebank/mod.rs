//! Treebanks: reading, induction and scoring.

mod model;
mod reports;
mod scoring;
mod trees;

pub use model::Treebank;
pub use scoring::{evaluate, score, treebank};
