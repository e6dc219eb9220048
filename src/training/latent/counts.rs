//! How often the trees use each subcategory of each rule and word. Splitting and merging change these alone, and
//! new weights follow from them.

use std::ops::Range;

use super::basis::Basis;
use crate::forest::ExplicitEdge;
use crate::grammar::Symbol;
use crate::latent::{Phrasal, Tensor, sum, width};
use crate::support::Jagged;

/// A subcategory with fewer nodes is not split.
const FEWEST: f64 = 4.0;

#[derive(Default)]
pub(super) struct Counts {
    /// For each nonterminal, the number of its subcategories.
    pub sizes: Vec<usize>,
    /// For each rule without a word.
    pub tensors: Vec<Tensor>,
    /// A vector for each entry of a word.
    pub words: Jagged<f32>,
}

/// For each nonterminal and each of its subcategories, those that take its place.
pub(super) type Heirs = Vec<Vec<Range<usize>>>;

impl Counts {
    pub fn zeros(basis: &Basis, sizes: Vec<usize>) -> Self {
        let tensors = basis.rules.iter().map(|&rule| Tensor::zeros(rule, &sizes)).collect();
        let wordless = Self { sizes, tensors, words: Jagged::default() };
        Self {
            words: wordless.vectors_for(basis.entries.tags().take(basis.uses.len())),
            ..wordless
        }
    }

    /// A vector of zeros for each of some nonterminals.
    pub fn vectors_for(&self, symbols: impl Iterator<Item = Symbol>) -> Jagged<f32> {
        let mut all = Jagged::default();
        symbols
            .for_each(|it| all.push_row(std::iter::repeat_n(0.0, width(self.sizes[it.index()]))));
        all
    }

    /// Those of the coarse grammar, in which each nonterminal is its only subcategory.
    pub fn unsplit(basis: &Basis) -> Self {
        let mut counts = Self::zeros(basis, vec![1; basis.grammar.nonterminals().len()]);
        for &edge in basis.trees.iter().flat_map(|(tree, _)| tree.edges.values()) {
            if let ExplicitEdge::Rule { rule, .. } = edge {
                let Tensor { values, tied, .. } = &mut counts.tensors[rule.index()];
                [values, tied]
                    .into_iter()
                    .flat_map(|it| it.first_mut())
                    .for_each(|count| *count += 1.0);
            }
        }
        (0..)
            .zip(&basis.uses)
            .for_each(|(entry, &uses)| counts.words.row_mut(entry)[0] = uses as f32);
        counts
    }

    /// For each nonterminal, the count of each subcategory.
    pub fn totals(&self, basis: &Basis) -> Vec<Vec<f64>> {
        let mut totals = Vec::from_iter(self.sizes.iter().map(|&size| vec![0.0; size]));
        let mut add = |symbol: Symbol, counts: &mut dyn Iterator<Item = f32>| {
            totals[symbol.index()]
                .iter_mut()
                .zip(counts)
                .for_each(|(sum, it)| *sum += f64::from(it));
        };
        for (tensor, rule) in self.tensors.iter().zip(&basis.rules) {
            match tensor.is_tied() {
                true => add(rule.parent, &mut tensor.tied.iter().copied()),
                false => add(rule.parent, &mut tensor.values.chunks_exact(tensor.pairs()).map(sum)),
            }
        }
        for (counts, tag) in self.words.rows().zip(basis.entries.tags()) {
            add(tag, &mut counts.iter().copied());
        }
        totals
    }

    /// Two heirs for each subcategory that has enough nodes to tell two kinds apart.
    pub fn halves(&self, basis: &Basis) -> Heirs {
        let heirs = |(symbol, totals): (usize, &Vec<f64>)| {
            let mut end = 0;
            let heirs = totals.iter().map(|&total| {
                let start = end;
                end +=
                    if symbol != basis.grammar.start().index() && total >= FEWEST { 2 } else { 1 };
                start..end
            });
            heirs.collect()
        };
        self.totals(basis).iter().enumerate().map(heirs).collect()
    }

    /// Multiplies each count by what `noise` gives, but keeps the sum of each rule and each word.
    pub fn shake(&mut self, mut noise: impl FnMut() -> f32) {
        let mut shake = |counts: &mut [f32]| {
            let before = sum(counts);
            counts.iter_mut().for_each(|count| *count *= noise());
            let by = before / sum(counts).max(f32::MIN_POSITIVE);
            counts.iter_mut().for_each(|count| *count *= by);
        };
        for tensor in &mut self.tensors {
            shake(&mut tensor.values);
            shake(&mut tensor.tied);
        }
        (0..self.words.len()).for_each(|entry| shake(self.words.row_mut(entry)));
    }

    /// Each count, shared equally among its heirs.
    pub fn inherited(&self, basis: &Basis, heirs: &Heirs) -> Self {
        let mut new = Self::zeros(basis, sizes_of(heirs));
        let hand_down = |counts: &[f32], heirs: &[Range<usize>], by: f32, sums: &mut [f32]| {
            for (count, heirs) in counts.iter().zip(heirs) {
                let share = by * count / heirs.len() as f32;
                sums[heirs.clone()].iter_mut().for_each(|sum| *sum += share);
            }
        };
        for ((tensor, new), &Phrasal { parent, left, right, is_tied }) in
            self.tensors.iter().zip(&mut new.tensors).zip(&basis.rules)
        {
            hand_down(&tensor.tied, &heirs[parent.index()], 1.0, &mut new.tied);
            for ([a, c], counts) in tensor.vectors() {
                let parents = if is_tied { 0..1 } else { heirs[parent.index()][a].clone() };
                let rights = right.map_or(0..1, |right| heirs[right.index()][c].clone());
                let by = 1.0 / (parents.len() * rights.len()) as f32;
                for place in parents.flat_map(|a| rights.clone().map(move |c| [a, c])) {
                    hand_down(counts, &heirs[left.index()], by, new.vector_mut(place));
                }
            }
        }
        for (entry, (counts, tag)) in self.words.rows().zip(basis.entries.tags()).enumerate() {
            hand_down(counts, &heirs[tag.index()], 1.0, new.words.row_mut(entry));
        }
        new
    }
}

pub(super) fn sizes_of(heirs: &Heirs) -> Vec<usize> {
    heirs.iter().map(|heirs| heirs.last().map_or(0, |last| last.end)).collect()
}
