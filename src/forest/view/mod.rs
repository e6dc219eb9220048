//! A forest with the values of one fold, as a graph to walk from the root down.

mod edges;
mod listing;

pub(crate) use edges::View;
pub(crate) use listing::{Listing, Way};
