//! Counts that generalise. A tensor has thousands of numbers, and most rules occur a few times.
//!
//! Each estimate backs off to simpler ones, and the more so the rarer its rule or word, much as in Cohen,
//! Stratos, Collins, Foster and Ungar, *Experiments with spectral learning of latent-variable PCFGs* (2013).

use super::basis::Basis;
use super::counts::Counts;
use crate::grammar::Symbol;
use crate::latent::{Phrasal, Tensor, add_scaled, sum, width};
use crate::support::Jagged;

/// These are all imagined occurrences, which the simpler estimate shares out. A rule that was seen `n` times
/// gets `√n` times the first two: by its symbols in pairs, and by each apart.
const IN_PAIRS: f32 = 2.0;
const APART: f32 = 0.3;
/// Any rule gets this many more by each symbol apart, and each of its symbols as many by its shares in all rules.
const AT_LEAST: f32 = 1.0;
/// A word gets these by its narrowest class, and a class by the next wider.
const FOR_WORD: f32 = 5.0;
const FOR_CLASS: f32 = 10.0;

/// The part of every word's estimate that knows only the tag.
const FOR_ALL: f32 = 0.03;
/// A class counts each of its words once, but one that is commoner than this for a tenth.
const COMMON: usize = 20;

/// Smooths a rule's counts, and keeps their sum. `shares` are those of all nonterminals.
pub(super) fn smooth_rule(tensor: &mut Tensor, rule: Phrasal, shares: &Jagged<f32>) {
    let of = |symbol: Option<Symbol>| symbol.map_or(&[1.0][..], |symbol| &shares[symbol.index()]);
    smooth_rows(
        tensor,
        [Some(rule.parent).filter(|_| !rule.is_tied), rule.right, Some(rule.left)].map(of),
    );
    let seen = sum(&tensor.tied);
    back_off(&mut tensor.tied, of(Some(rule.parent)), AT_LEAST);
    tensor.tied.iter_mut().for_each(|share| *share *= seen);
}

/// `shares` are those of its rows and its two children, in the tensor's order.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512vl+avx2+fma", "x86_64+avx2+fma"))]
fn smooth_rows(tensor: &mut Tensor, shares: [&[f32]; 3]) {
    // Each has the sums over the symbol that its name lacks.
    let [parents, rights, lefts] = tensor.sizes;
    let (mut parent_right, width) = (vec![0.0; parents * rights], width(lefts));
    let [mut parent_left, mut right_left] = [parents, rights].map(|size| vec![0.0; size * width]);
    let mut singles = [parents, rights, width].map(|size| vec![0.0; size]);
    for (at, counts) in tensor.values.chunks_exact(width).enumerate() {
        let (parent, right) = (at / rights, at % rights);
        parent_right[at] = sum(counts);
        singles[0][parent] += parent_right[at];
        singles[1][right] += parent_right[at];
        add_scaled(&mut singles[2], counts, 1.0);
        add_scaled(&mut parent_left[parent * width..], counts, 1.0);
        add_scaled(&mut right_left[right * width..], counts, 1.0);
    }
    let seen = sum(&singles[2]);
    for (counts, shares) in singles.iter_mut().zip(shares) {
        for (count, share) in counts.iter_mut().zip(shares) {
            *count = (*count + AT_LEAST * share) / (seen + AT_LEAST);
        }
    }
    let (in_pairs, apart) = (IN_PAIRS * seen.sqrt(), AT_LEAST + APART * seen.sqrt());
    let [own, in_pairs, apart] =
        [seen, in_pairs / 3.0, apart * seen].map(|it| it / (seen + in_pairs + apart));
    let [of_parent, of_right, of_left] = &singles;
    for (at, counts) in tensor.values.chunks_exact_mut(width).enumerate() {
        let (parent, right) = (at / rights, at % rights);
        counts.iter_mut().for_each(|count| *count *= own);
        add_scaled(
            counts,
            of_left,
            in_pairs * parent_right[at] + apart * of_parent[parent] * of_right[right],
        );
        add_scaled(counts, &parent_left[parent * width..], in_pairs * of_right[right]);
        add_scaled(counts, &right_left[right * width..], in_pairs * of_parent[parent]);
    }
}

/// For each entry, the probability of each subcategory of its tag. `shares` are those of all nonterminals.
pub(super) fn smooth_words(basis: &Basis, counts: &Counts, shares: &Jagged<f32>) -> Jagged<f32> {
    let mut all = counts.vectors_for(basis.entries.tags());
    for ((counts, &uses), classes) in counts.words.rows().zip(&basis.uses).zip(basis.classes.rows())
    {
        let by = if uses > COMMON { 0.1 } else { 1.0 } / uses as f32;
        classes.iter().for_each(|&class| add_scaled(all.row_mut(class as usize), counts, by));
    }
    let (mut is_done, mut wider) = (vec![false; all.len()], Vec::new());
    for ((word, counts), tag) in counts.words.rows().enumerate().zip(basis.entries.tags()) {
        add_scaled(all.row_mut(word), counts, 1.0);
        shares[tag.index()].clone_into(&mut wider);
        let classes = basis.classes[word].iter().rev().map(|&class| (class as usize, FOR_CLASS));
        for (entry, imagined) in classes.chain([(word, FOR_WORD)]) {
            if !std::mem::replace(&mut is_done[entry], true) {
                back_off(all.row_mut(entry), &wider, imagined);
            }
            wider.copy_from_slice(&all[entry]);
        }
    }
    for (entry, tag) in basis.entries.tags().enumerate() {
        back_off(all.row_mut(entry), &shares[tag.index()], FOR_ALL);
    }
    all
}

/// Turns counts into probabilities, after adding so many by those that are `wider`.
pub(super) fn back_off(counts: &mut [f32], wider: &[f32], imagined: f32) {
    add_scaled(counts, wider, imagined);
    let by = 1.0 / sum(counts).max(f32::MIN_POSITIVE);
    counts.iter_mut().for_each(|count| *count *= by);
}
