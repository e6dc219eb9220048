//! Parse trees. They are flat arrays inside, so nothing recurses, however deep they are.

mod brackets;
mod builder;
mod model;

pub use builder::TreeBuilder;
pub use model::{Subtree, Tree, Visit};
