//! One grammar, on its way through the stages of a cycle.

use super::basis::Basis;
use super::counts::{Counts, Heirs, sizes_of};
use super::crew::Crew;
use super::estimation::estimate;
use super::expectation::expect;
use super::merging::merges;
use super::options::SplitMerge;
use crate::error::{Error, Limit};
use crate::latent::{Split, width};

/// The share by which a split changes each count, at most.
const NOISE: f32 = 0.1;

/// What an iteration does before it counts again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Splits each subcategory in two, with a little noise to set them apart.
    Split,
    /// Takes the weights that fit the counts best. The likelihood never falls.
    Train,
    /// Undoes the splits that gained least.
    Merge,
    /// Takes smoothed weights, which fit these trees less well, and others better.
    Smooth,
}

impl Stage {
    /// `split`, `train`, `merge` or `smooth`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Split => "split",
            Self::Train => "train",
            Self::Merge => "merge",
            Self::Smooth => "smooth",
        }
    }

    /// The iterations of one cycle.
    pub(super) fn cycle() -> Vec<Self> {
        let runs = [
            (Self::Split, 1),
            (Self::Train, 20),
            (Self::Smooth, 25),
            (Self::Merge, 1),
            (Self::Smooth, 10),
        ];
        runs.into_iter().flat_map(|(stage, times)| std::iter::repeat_n(stage, times)).collect()
    }
}

pub(super) struct Learner {
    pub split: Split,
    /// Those under `split`.
    counts: Counts,
    /// What the latest split made of the subcategories before it.
    halves: Heirs,
    random: fastrand::Rng,
    options: SplitMerge,
}

impl Learner {
    /// It begins with the coarse grammar.
    pub fn new(
        basis: &Basis,
        options: SplitMerge,
        random: fastrand::Rng,
        crew: &Crew,
    ) -> Result<Self, Error> {
        let counts = Counts::unsplit(basis);
        check_room(basis, &counts.sizes, &options)?;
        let split = estimate(basis, Counts::unsplit(basis), true, crew)?;
        Ok(Self { split, counts, halves: Heirs::new(), random, options })
    }

    /// Makes one iteration, and gives the log likelihood after it.
    pub fn iterate(&mut self, stage: Stage, basis: &Basis, crew: &Crew) -> Result<f64, Error> {
        let mut counts = std::mem::take(&mut self.counts);
        if stage == Stage::Split {
            self.halves = counts.halves(basis);
            check_room(basis, &sizes_of(&self.halves), &self.options)?;
            counts = counts.inherited(basis, &self.halves);
            counts.shake(|| 1.0 + NOISE * (2.0 * self.random.f32() - 1.0));
        } else if stage == Stage::Merge {
            counts = counts.inherited(basis, &merges(basis, &self.split, &self.halves, crew)?);
        }
        self.split = estimate(basis, counts, matches!(stage, Stage::Merge | Stage::Smooth), crew)?;
        let (counts, log_likelihood) = expect(basis, &self.split, crew)?;
        self.counts = counts;
        Ok(log_likelihood)
    }
}

/// Each grammar has weights and counts of these sizes, and the one in training has both once more.
fn check_room(basis: &Basis, sizes: &[usize], options: &SplitMerge) -> Result<(), Limit> {
    let words = basis.entries.tags().map(|tag| width(sizes[tag.index()]));
    let lengths = basis.rules.iter().map(|rule| rule.length(sizes)).chain(words);
    let (most, copies) = (options.limits.max_memory, 2 * (options.product + 1));
    let fits = lengths.fold(0, usize::saturating_add) <= most / copies / size_of::<f32>();
    if fits { Ok(()) } else { Err(Limit::Memory(most)) }
}
