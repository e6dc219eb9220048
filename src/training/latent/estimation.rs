//! From expected counts to weights.

use super::basis::Basis;
use super::counts::Counts;
use super::crew::Crew;
use super::smoothing::{back_off, smooth_rule, smooth_words};
use crate::error::Error;
use crate::latent::{Split, Tensor, add_scaled, padded, sum};
use crate::support::Jagged;

/// Smaller weights count as zero, so that products of them stay in the range in which floats are fast.
const TINY: f32 = 1e-20;

/// Without smoothing, the words that a tag has at most this often are all alike to its subcategories.
const RARE: usize = 10;

/// The weights under which the counts are likeliest, or smoothed ones.
pub(super) fn estimate(
    basis: &Basis,
    mut counts: Counts,
    is_smooth: bool,
    crew: &Crew,
) -> Result<Split, Error> {
    let mut words = match is_smooth {
        true => smooth(basis, &mut counts, crew)?,
        false => pooled_words(basis, &counts),
    };
    let totals = counts.totals(basis);
    let shares = shares_of(&totals);
    let rules = counts.tensors.iter_mut().zip(&basis.rules);
    crew.map(rules, |(tensor, rule)| divide(tensor, &totals[rule.parent.index()]))?;
    for (entry, tag) in basis.entries.tags().enumerate() {
        for (chance, share) in words.row_mut(entry).iter_mut().zip(&shares[tag.index()]) {
            *chance = if *chance < TINY { 0.0 } else { *chance / share };
        }
    }
    Ok(Split { sizes: counts.sizes, shares, tensors: counts.tensors, affinities: words })
}

/// Smooths the counts, and gives for each entry the probability of each subcategory of its tag.
fn smooth(basis: &Basis, counts: &mut Counts, crew: &Crew) -> Result<Jagged<f32>, Error> {
    let shares = shares_of(&counts.totals(basis));
    let rules = counts.tensors.iter_mut().zip(&basis.rules);
    crew.map(rules, |(tensor, rule)| smooth_rule(tensor, *rule, &shares))?;
    let words = smooth_words(basis, counts, &shares);
    for (entry, &uses) in basis.uses.iter().enumerate() {
        counts.words.row_mut(entry).fill(0.0);
        add_scaled(counts.words.row_mut(entry), &words[entry], uses as f32);
    }
    Ok(words)
}

/// The same probabilities without smoothing. A rare word has those of all its tag's rare words, which is still
/// a likeliest estimate: of a grammar that first chooses a rare word, and then which.
fn pooled_words(basis: &Basis, counts: &Counts) -> Jagged<f32> {
    let mut all = counts.vectors_for(basis.entries.tags());
    let pool = |word: usize| match basis.classes[word].last() {
        Some(&widest) if basis.uses[word] <= RARE => widest as usize,
        _ => word,
    };
    for (word, counts) in counts.words.rows().enumerate() {
        add_scaled(all.row_mut(pool(word)), counts, 1.0);
    }
    (0..all.len()).for_each(|entry| back_off(all.row_mut(entry), &[], 0.0));
    for word in 0..basis.uses.len() {
        let (from, to) = (all.range(pool(word)), all.range(word).start);
        all.values_mut().copy_within(from, to);
    }
    all
}

/// Turns a rule's counts into its weights, given the counts of its parent's subcategories.
fn divide(tensor: &mut Tensor, totals: &[f64]) {
    let divide = |counts: &mut [f32], total: f64| {
        let by = 1.0 / (total as f32).max(TINY);
        for count in counts {
            *count = if *count * by < TINY { 0.0 } else { (*count * by).min(1.0) };
        }
    };
    let pairs = tensor.pairs();
    let (rows, length) =
        if tensor.is_tied() { (&mut tensor.tied, 1) } else { (&mut tensor.values, pairs) };
    rows.chunks_exact_mut(length).zip(totals).for_each(|(row, &total)| divide(row, total));
    if tensor.is_tied() {
        let all = sum(&tensor.values);
        divide(&mut tensor.values, all.into());
    }
}

fn shares_of(totals: &[Vec<f64>]) -> Jagged<f32> {
    let mut shares = Jagged::default();
    for totals in totals {
        let all: f64 = totals.iter().sum();
        let own = totals.iter().map(|total| ((total / all) as f32).max(TINY));
        shares.push_row(padded(own));
    }
    shares
}
