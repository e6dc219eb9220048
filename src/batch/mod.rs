//! Work on many items at once, with the answers in the order of the items.

mod model;
#[allow(dead_code, reason = "only the command streams an answer")]
mod scheduler;

pub use model::Batch;
