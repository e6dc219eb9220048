//! How many alternatives each node has, and how evenly they share its weight.
//!
//! An alternative of weight `w` has the chance `w / inside`, and naming it takes `ln inside - ln w`.
//! Beside each sum of weights goes the sum of `w ln w`, as in Eisner's expectation semiring. Nodes are
//! [sealed](Seal), so `ln w` is that of a rule and its children's totals. On the way down a node adds
//! `-ln inside`, so what reaches a rule is, with the opposite sign, all that naming its uses takes.

use std::f64::consts::LN_2;
use std::ops::Range;

use super::{BuiltIn, Inside, Seal, Semiring, Weighing, Weight};
use crate::grammar::{Rule, Symbol};

/// The logarithm of a chance of one is a difference of larger ones, and may be off by this much.
const ROUNDING: f64 = 1e-13;

/// Some alternatives, summed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Alternatives {
    pub weight: Weight,
    /// The sum of `w ln w`, on the scale of the weight's digits.
    logs: f64,
    /// Their number, up to two. On the way down, only those of nodes that have several count.
    pub count: u32,
}

impl Alternatives {
    fn new(weight: Weight, mean_log: f64, count: u32) -> Self {
        let logs = if weight.can_be_shared() { weight.digits * mean_log } else { 0.0 };
        Self { weight, logs, count: count.min(2) }
    }

    fn single(weight: Weight) -> Self {
        Self::new(weight, weight.ln(), (weight != Weight::NONE).into())
    }

    #[inline]
    fn mean_log(&self) -> f64 {
        if self.weight.can_be_shared() { self.logs / self.weight.digits } else { 0.0 }
    }

    /// For the product of an outside and an inside value: the bits that it takes to name one of them.
    pub fn bits(&self) -> f64 {
        if self.mean_log() < -ROUNDING { -self.mean_log() / LN_2 } else { 0.0 }
    }
}

#[derive(Clone)]
pub(crate) struct Entropy(pub Inside);

impl Weighing for Entropy {
    #[inline]
    fn weight(value: Alternatives) -> Weight {
        value.weight
    }
}

impl BuiltIn for Entropy {
    const SEAL: Option<Seal<Alternatives>> = Some(Seal {
        inside: |sum| Alternatives::single(sum.weight),
        outside: |outside, sum| {
            let is_place = sum.count > 1 && outside.weight != Weight::NONE;
            let log = if sum.weight.can_be_shared() { sum.weight.ln() } else { 0.0 };
            Alternatives::new(outside.weight, -log, is_place.into())
        },
    });

    fn variant(&self) -> u64 {
        self.0.variant()
    }
}

impl Semiring for Entropy {
    type Value = Alternatives;

    #[inline]
    fn zero(&self) -> Alternatives {
        Alternatives { weight: Weight::NONE, logs: 0.0, count: 0 }
    }

    #[inline]
    fn one(&self) -> Alternatives {
        Alternatives { weight: Weight::ONE, logs: 0.0, count: 1 }
    }

    #[inline(never)]
    fn add(&self, a: &Alternatives, b: &Alternatives) -> Alternatives {
        let weight = a.weight + b.weight;
        let part = |some: &Alternatives| some.weight.over(weight) * some.mean_log();
        Alternatives::new(weight, part(a) + part(b), a.count + b.count)
    }

    fn mul(&self, a: &Alternatives, b: &Alternatives) -> Alternatives {
        Alternatives::new(a.weight * b.weight, a.mean_log() + b.mean_log(), a.count * b.count)
    }

    #[inline(always)]
    fn add_product(&self, sum: &mut Alternatives, a: &Alternatives, b: &Alternatives) {
        if a.weight.digits == 0.0 || b.weight.digits == 0.0 {
            return;
        }
        if sum.weight.try_add_product(a.weight, b.weight) {
            sum.logs += a.logs * b.weight.digits + a.weight.digits * b.logs;
            sum.count = (sum.count + a.count * b.count).min(2);
        } else {
            *sum = self.add(sum, &self.mul(a, b));
        }
    }

    /// Only the weight of a cycle is of use: the rest is found again from the sealed nodes.
    fn star(&self, a: &Alternatives) -> Alternatives {
        Alternatives::single(self.0.star(&a.weight))
    }

    fn rule(&self, rule: Rule<'_>) -> Alternatives {
        Alternatives::single(self.0.rule(rule))
    }

    fn word(&self, position: usize, symbol: Symbol, weight: f64) -> Alternatives {
        Alternatives::single(self.0.word(position, symbol, weight))
    }

    fn arc(&self, number: usize, log_weight: f64) -> Alternatives {
        Alternatives::single(self.0.arc(number, log_weight))
    }

    fn span_score(&self, symbol: Symbol, span: Range<usize>, score: f64) -> Alternatives {
        Alternatives::single(self.0.span_score(symbol, span, score))
    }

    fn is_settled(&self, old: &Alternatives, new: &Alternatives) -> bool {
        self.0.is_settled(&old.weight, &new.weight)
    }
}
