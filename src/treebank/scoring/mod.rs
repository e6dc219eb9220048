//! From parses to a score.
//!
//! `pairing` finds each sentence's two trees. The usual rules, or EVALB's, say which of their words
//! and nodes count, and `brackets` compares what is left.

mod brackets;
mod evalb_rules;
mod evaluation;
mod pairing;
mod parameters;
mod score;
mod usual_rules;

pub use evaluation::{Evaluation, Scoring, SentenceScore};
pub use parameters::Parameters;
pub use score::Score;
