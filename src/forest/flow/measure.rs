//! What shares are shares of.

use crate::error::{Error, Invalid};
use crate::forest::Semiring;
use crate::forest::semirings::{Inside, Weight};
use crate::grammar::{Rule, Symbol, UnaryOrder};

/// How much each tree counts in a share.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Measure {
    /// All trees count alike. The forest is finite.
    Count,
    /// A tree counts as much as it weighs.
    Weight,
    /// The forest is infinite and its weights diverge, or are all zero. In their place, a rule that can
    /// be a step round a cycle weighs this much, and every other rule weighs one.
    Damped(f64),
}

impl Measure {
    /// What to try when this measure has no total to share. Every cycle converges if it is light enough.
    pub(super) fn next_best(self, is_infinite: bool) -> Result<Self, Error> {
        match self {
            Self::Weight if !is_infinite => Ok(Self::Count),
            Self::Count if is_infinite => Ok(Self::Weight),
            Self::Weight => Ok(Self::Damped(0.1)),
            Self::Damped(step) if step > 1e-200 => {
                Ok(Self::Damped(1.0 / (1.0 / step).round().powi(2)))
            }
            _ => Err(Invalid::TooManyTrees.into()),
        }
    }
}

/// [`Inside`], under a measure that is chosen at run time.
pub(super) struct Scales<'a> {
    pub measure: Measure,
    pub order: &'a UnaryOrder,
}

const SUMS: Inside = Inside;

impl Semiring for Scales<'_> {
    type Value = Weight;

    #[inline]
    fn zero(&self) -> Weight {
        SUMS.zero()
    }

    #[inline]
    fn one(&self) -> Weight {
        SUMS.one()
    }

    #[inline]
    fn add(&self, a: &Weight, b: &Weight) -> Weight {
        SUMS.add(a, b)
    }

    #[inline]
    fn mul(&self, a: &Weight, b: &Weight) -> Weight {
        SUMS.mul(a, b)
    }

    fn star(&self, a: &Weight) -> Weight {
        SUMS.star(a)
    }

    #[inline]
    fn rule(&self, rule: Rule<'_>) -> Weight {
        let leads_back = |&child: &Symbol| self.order.share_cycle(rule.lhs(), child);
        Weight::new(match self.measure {
            Measure::Weight => rule.weight(),
            Measure::Damped(step) if rule.sole_children().iter().any(leads_back) => step,
            _ => 1.0,
        })
    }

    #[inline]
    fn word(&self, _: usize, _: Symbol, weight: f64) -> Weight {
        Weight::new(if self.measure == Measure::Weight { weight } else { 1.0 })
    }

    fn is_settled(&self, old: &Weight, new: &Weight) -> bool {
        SUMS.is_settled(old, new)
    }
}
