//! A rule's weight, or its count, for each choice of subcategories.

use super::vectors::{add_scaled, dot, width};
use crate::grammar::Symbol;

/// A rule without a word.
#[derive(Clone, Copy)]
pub(crate) struct Phrasal {
    pub parent: Symbol,
    pub left: Symbol,
    pub right: Option<Symbol>,
    /// Whether it has the same children under all the subcategories of its parent. Most rules are too rare to
    /// tell otherwise, and this makes their tensors many times smaller.
    pub is_tied: bool,
}

impl Phrasal {
    /// Its tensor's sizes, given those of all nonterminals.
    pub fn sizes(self, sizes: &[usize]) -> [usize; 3] {
        let rows = Some(self.parent).filter(|_| !self.is_tied);
        [rows, self.right, Some(self.left)].map(|symbol| symbol.map_or(1, |it| sizes[it.index()]))
    }

    /// The length of its tensor's values.
    pub fn length(self, sizes: &[usize]) -> usize {
        let [rows, rights, lefts] = self.sizes(sizes);
        (rows * rights).saturating_mul(width(lefts))
    }
}

/// A *row* for each subcategory of the parent, or one for all. A row has a number for each *pair*: a subcategory
/// of the right child, and one of the left. A rule with one child has a right child of one subcategory.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tensor {
    /// The rows, and the subcategories of the right child and of the left.
    pub sizes: [usize; 3],
    /// In that order, with a vector for the left child.
    pub values: Vec<f32>,
    /// Only if the rule is tied, a vector for the parent. As weights, it and the row are multiplied. As counts,
    /// each has all of them.
    pub tied: Vec<f32>,
}

impl Tensor {
    /// `sizes` are those of all nonterminals.
    pub fn zeros(rule: Phrasal, sizes: &[usize]) -> Self {
        let tied = vec![0.0; if rule.is_tied { width(sizes[rule.parent.index()]) } else { 0 }];
        Self { sizes: rule.sizes(sizes), values: vec![0.0; rule.length(sizes)], tied }
    }

    #[inline(always)]
    pub fn is_tied(&self) -> bool {
        !self.tied.is_empty()
    }

    /// The length of a row.
    #[inline(always)]
    pub fn pairs(&self) -> usize {
        self.sizes[1] * width(self.sizes[2])
    }

    /// The numbers for the left child, with their row and the subcategory of the right child.
    pub fn vectors(&self) -> impl Iterator<Item = ([usize; 2], &[f32])> {
        let [_, rights, lefts] = self.sizes;
        let vectors = self.values.chunks_exact(width(lefts)).enumerate();
        vectors.map(move |(at, vector)| ([at / rights, at % rights], &vector[..lefts]))
    }

    pub fn vector_mut(&mut self, [row, right]: [usize; 2]) -> &mut [f32] {
        let [_, rights, lefts] = self.sizes;
        &mut self.values[(row * rights + right) * width(lefts)..][..lefts]
    }

    /// Adds to a parent's inside weights what comes from those of the pairs.
    #[inline(always)]
    pub fn up(&self, pairs: &[f32], inside: &mut [f32]) {
        if self.is_tied() {
            return add_scaled(inside, &self.tied, dot(&self.values, pairs));
        }
        for (row, inside) in self.values.chunks_exact(pairs.len()).zip(inside) {
            *inside += dot(row, pairs);
        }
    }

    /// Adds to the pairs' outside weights what comes from those of the parent.
    #[inline(always)]
    pub fn down(&self, outside: &[f32], pairs: &mut [f32]) {
        if self.is_tied() {
            return add_scaled(pairs, &self.values, dot(&self.tied, outside));
        }
        for (row, &outside) in self.values.chunks_exact(pairs.len()).zip(outside) {
            add_scaled(pairs, row, outside);
        }
    }
}
