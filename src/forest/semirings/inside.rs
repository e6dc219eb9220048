//! The total weight of all trees.

use std::ops::Range;
use std::sync::Arc;

use super::{BuiltIn, Measure, Semiring, Weighing, Weight};
use crate::grammar::{Rule, Symbol, UnaryOrder};

/// Sums and products of weights, under a measure. Infinity means that the sum diverges.
#[derive(Clone)]
pub(crate) struct Inside {
    pub measure: Measure,
    /// Tells a damped measure which rules are steps round a cycle.
    pub order: Arc<UnaryOrder>,
}

/// A cycle whose weights total one may, after rounding, lack this much.
pub(super) const ROUNDING: f64 = 1e-13;

/// Where a system is critical, as `A -> A A [0.5] | ε [0.5]` is, rounding by 1e-16 moves its solution
/// by 1e-8 or leaves it with none, so iteration has to stop before that.
pub(super) const SETTLED: f64 = 1e-7;

impl BuiltIn for Inside {
    fn variant(&self) -> u64 {
        match self.measure {
            Measure::Weight => 0,
            Measure::Count => 1,
            Measure::Damped(step) => step.to_bits(),
        }
    }
}

impl Weighing for Inside {
    #[inline]
    fn weight(value: Weight) -> Weight {
        value
    }
}

impl Semiring for Inside {
    type Value = Weight;

    #[inline]
    fn zero(&self) -> Weight {
        Weight::NONE
    }

    #[inline]
    fn one(&self) -> Weight {
        Weight::ONE
    }

    #[inline]
    fn add(&self, a: &Weight, b: &Weight) -> Weight {
        *a + *b
    }

    #[inline]
    fn mul(&self, a: &Weight, b: &Weight) -> Weight {
        *a * *b
    }

    #[inline(always)]
    fn add_product(&self, sum: &mut Weight, a: &Weight, b: &Weight) {
        if a.digits != 0.0 && !sum.try_add_product(*a, *b) && b.digits != 0.0 {
            *sum = *sum + *a * *b;
        }
    }

    fn star(&self, a: &Weight) -> Weight {
        let rest = 1.0 - a.over(Weight::ONE);
        if rest > ROUNDING { Weight::new(1.0 / rest) } else { Weight::INFINITE }
    }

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

    fn arc(&self, _: usize, log_weight: f64) -> Weight {
        match self.measure {
            Measure::Weight if log_weight.is_finite() => Weight::from_ln(log_weight),
            Measure::Weight => Weight::new(0.0),
            _ => Weight::ONE,
        }
    }

    fn span_score(&self, _: Symbol, _: Range<usize>, score: f64) -> Weight {
        if self.measure == Measure::Weight { Weight::from_ln(score) } else { Weight::ONE }
    }

    fn is_settled(&self, old: &Weight, new: &Weight) -> bool {
        old == new || old.over(*new) > 1.0 - SETTLED
    }
}
