//! The score of the best tree.

use crate::forest::Semiring;
use crate::grammar::{Rule, Symbol};

/// Scores add up, and the highest wins. Plus infinity means that a cycle improves without end.
///
/// Without `BY_WEIGHT` a tree's score is minus its number of rules, so that each score has finitely
/// many trees.
#[derive(Clone, Copy)]
pub(crate) struct Best<const BY_WEIGHT: bool>;

/// A tree's score is the logarithm of its weight.
pub(crate) type Heaviest = Best<true>;

/// The score of a weight of zero. A tree with one comes last, but it is still a tree.
const WEIGHTLESS: f64 = -1e100;

/// A cycle whose weights multiply to one may, after rounding, gain this much.
const ROUNDING: f64 = 1e-12;

impl<const BY_WEIGHT: bool> Best<BY_WEIGHT> {
    /// The logarithm of the weight that a score stands for.
    pub fn log_weight(score: f64) -> f64 {
        if score < WEIGHTLESS / 2.0 { f64::NEG_INFINITY } else { score }
    }

    #[inline]
    fn score(weight: f64) -> f64 {
        if BY_WEIGHT { weight.ln().max(WEIGHTLESS) } else { -1.0 }
    }
}

impl<const BY_WEIGHT: bool> Semiring for Best<BY_WEIGHT> {
    type Value = f64;

    #[inline(always)]
    fn zero(&self) -> f64 {
        f64::NEG_INFINITY
    }

    #[inline(always)]
    fn one(&self) -> f64 {
        0.0
    }

    #[inline(always)]
    fn add(&self, a: &f64, b: &f64) -> f64 {
        if b > a { *b } else { *a }
    }

    #[inline(always)]
    fn mul(&self, a: &f64, b: &f64) -> f64 {
        self.add(&self.zero(), &(a + b))
    }

    #[inline(always)]
    fn add_product(&self, sum: &mut f64, a: &f64, b: &f64) {
        // Infinities of opposite signs make NaN, which never wins.
        *sum = self.add(sum, &(a + b));
    }

    fn star(&self, a: &f64) -> f64 {
        if *a > ROUNDING { f64::INFINITY } else { 0.0 }
    }

    #[inline]
    fn rule(&self, rule: Rule<'_>) -> f64 {
        Self::score(rule.weight())
    }

    #[inline]
    fn word(&self, _: usize, _: Symbol, weight: f64) -> f64 {
        if weight == 1.0 { 0.0 } else { Self::score(weight) }
    }

    fn is_settled(&self, old: &f64, new: &f64) -> bool {
        *new <= old + ROUNDING
    }
}
