//! What a fold computes with: the trait, and our own semirings.

mod best;
mod entropy;
mod estimate;
mod exact;
mod float;
mod inside;
mod interface;
mod measure;
mod weight;
mod written;

pub(crate) use best::Best;
pub(crate) use entropy::{Alternatives, Entropy};
pub(crate) use estimate::Estimate;
pub(crate) use exact::Exact;
pub(crate) use float::Float;
pub(crate) use inside::Inside;
pub use interface::Semiring;
pub(crate) use interface::{BuiltIn, Seal, Weighing};
pub use measure::Measure;
pub(crate) use weight::Weight;
pub(crate) use written::AsWritten;

/// The values in one vector operation.
pub(crate) const LANES: usize = 4;

/// Stands in each loop over chunks of so many, and is no instruction. Without it the compiler would vectorise
/// across chunks, by shuffling their lanes, and leave short rows to scalar code. Before a store it also keeps
/// a maximum from becoming a masked store, which is slow on AMD's processors.
#[inline(always)]
pub(crate) fn keep_chunks_apart() {
    std::hint::black_box(());
}
