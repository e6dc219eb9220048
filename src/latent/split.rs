//! One division of a coarse grammar's symbols into subcategories.

use super::tensor::Tensor;
use crate::support::Jagged;

/// A grammar over subcategories.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Split {
    /// For each nonterminal, the number of its subcategories.
    pub sizes: Vec<usize>,
    /// For each nonterminal, a vector of the share that each has among its nodes.
    pub shares: Jagged<f32>,
    /// For each rule that has no word, the probabilities of its children, given its parent.
    pub tensors: Vec<Tensor>,
    /// For each [entry](super::Entries), a vector of how much likelier its word is under each subcategory
    /// than under the tag as a whole.
    pub affinities: Jagged<f32>,
}
