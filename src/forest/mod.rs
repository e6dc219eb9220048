//! The shared packed parse forest, and the questions that it answers.
//!
//! A *constituent* is a symbol over a span of words. The stacks report nothing else: with the grammar,
//! constituents determine the forest, so it is the same for every stack and table. A *node* is a
//! constituent of a complete parse, and an *alternative* is one way to make it.
//!
//! In the source, each group imports only from those above it:
//!
//! | Files | Job |
//! |---|---|
//! | `semirings`, `plan`, `words`, `labels`, `scoring`, `part` | What a fold reads, and computes with |
//! | `fold` | The values of all parts, up from the words and down from the root |
//! | `view` | A part's edges, found from those values |
//! | `forward` | Prefix weights, which need no forest |
//! | `shared`, `model` | The forest |
//! | `count`, `cycle`, `inside`, `walk`, `filter`, `rescore`, `trees`, `flow`, `decode` | Questions to it |
//! | `explicit` | Its likely part written out, and made a forest again under a model's weights |

mod count;
mod cycle;
mod decode;
mod explicit;
mod filter;
mod flow;
mod fold;
mod forward;
mod inside;
mod labels;
mod model;
mod part;
mod plan;
mod rescore;
mod scoring;
mod semirings;
mod shared;
mod trees;
mod view;
mod walk;
mod words;

pub use count::Count;
pub(crate) use explicit::{Anchored, Explicit, ExplicitEdge, Narrowed, Spanned, Spoken};
pub use flow::{Ambiguity, Blame, BlamedRule, Choice, Marginal, Marginals, Place, Split};
pub(crate) use flow::{BestEdges, Pack, Packed, Vertex};
pub(crate) use forward::{Forward, Odds};
pub(crate) use labels::Labels;
pub use model::Forest;
pub use num_bigint::BigUint;
pub use scoring::Bracket;
pub use semirings::{Measure, Semiring};
pub(crate) use shared::Shared;
pub(crate) use trees::Quoter;
pub use trees::{KBest, Samples, Scored, Trees};
pub use walk::{Alternative, Node};
pub(crate) use words::{Reading, Words};
