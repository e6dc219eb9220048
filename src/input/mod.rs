//! Text on its way in: encodings, lines, sentences and test suites.

mod sentence;

pub(crate) use sentence::Candidate;
pub use sentence::Sentence;
