//! Work on many items at once, with the answers in the order of the items.

mod model;
pub(crate) mod scheduler;

pub use model::Batch;
