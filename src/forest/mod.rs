//! The shared packed parse forest, and the questions that it answers.
//!
//! A *constituent* is a symbol over a span of words. The stacks report nothing else: with the grammar,
//! constituents determine the forest, so it is the same for every stack and table. A *node* is a
//! constituent of a complete parse, and an *alternative* is one way to make it.

mod count;
mod cycle;
mod filter;
mod flow;
mod fold;
mod graph;
mod inside;
mod model;
mod parts;
mod semirings;
mod shared;
mod trees;
mod walk;
mod words;

pub use count::Count;
pub use filter::Bracket;
pub use flow::{Ambiguity, Blame, BlamedRule, Choice, Marginal, Marginals, Measure, Place, Split};
pub(crate) use flow::{Packed, Vertex};
pub use fold::Semiring;
pub use model::Forest;
pub use num_bigint::BigUint;
pub(crate) use shared::Shared;
pub use trees::{KBest, Samples, Scored, Trees};
pub use walk::{Alternative, Node};
pub(crate) use words::{Reading, Words};
