//! The total weight of all trees.

use crate::forest::Semiring;
use crate::grammar::{Rule, Symbol};

/// `digits · BASE^scale`: a weight with the range of a logarithm, which adds without taking one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Weight {
    /// Zero, infinite, or between `1 / BASE` and `BASE`.
    digits: f64,
    /// A whole number.
    scale: f64,
}

/// 2²⁵⁶: a product of three such numbers is still in the range of `f64`.
const BASE: f64 = 1.157920892373162e77;

impl Weight {
    const ZERO: Self = Self { digits: 0.0, scale: 0.0 };
    const INFINITE: Self = Self { digits: f64::INFINITY, scale: 0.0 };

    #[inline]
    pub fn new(weight: f64) -> Self {
        Self::normalised(weight, 0.0)
    }

    pub fn ln(self) -> f64 {
        self.digits.ln() + self.scale * BASE.ln()
    }

    pub fn is_infinite(self) -> bool {
        self == Self::INFINITE
    }

    /// `self / other` as an ordinary number. `other` must be finite and not zero.
    #[inline]
    pub fn over(self, other: Self) -> f64 {
        let Self { digits, scale } =
            Self::normalised(self.digits / other.digits, self.scale - other.scale);
        if scale == 0.0 { digits } else { digits * BASE.powf(scale) }
    }

    #[inline]
    fn normalised(mut digits: f64, mut scale: f64) -> Self {
        while !(1.0 / BASE..=BASE).contains(&digits) {
            (digits, scale) = match digits {
                f64::INFINITY => return Self::INFINITE,
                _ if digits > BASE => (digits / BASE, scale + 1.0),
                _ if digits > 0.0 => (digits * BASE, scale - 1.0),
                // Zero, or zero times infinity.
                _ => return Self::ZERO,
            };
        }
        Self { digits, scale }
    }
}

/// Sums and products of weights. Infinity means that the sum diverges.
///
/// Without `WEIGHTED`, every tree weighs one.
#[derive(Clone, Copy)]
pub(crate) struct Inside<const WEIGHTED: bool = true>;

/// A cycle whose weights total one may, after rounding, lack this much.
const ROUNDING: f64 = 1e-13;

/// Where a system is critical, as `A -> A A [0.5] | ε [0.5]` is, rounding by 1e-16 moves its solution
/// by 1e-8 or leaves it with none, so iteration has to stop before that.
const SETTLED: f64 = 1e-7;

impl<const WEIGHTED: bool> Semiring for Inside<WEIGHTED> {
    type Value = Weight;

    #[inline]
    fn zero(&self) -> Weight {
        Weight::ZERO
    }

    #[inline]
    fn one(&self) -> Weight {
        Weight::new(1.0)
    }

    #[inline]
    fn add(&self, a: &Weight, b: &Weight) -> Weight {
        if a.scale == b.scale {
            return Weight::normalised(a.digits + b.digits, a.scale);
        }
        let (high, low) = if a.scale > b.scale { (a, b) } else { (b, a) };
        match high.scale - low.scale {
            _ if high.digits == 0.0 || low.is_infinite() => *low,
            1.0 => Weight::normalised(high.digits + low.digits / BASE, high.scale),
            2.0 => Weight::normalised(high.digits + low.digits / (BASE * BASE), high.scale),
            _ => *high,
        }
    }

    #[inline]
    fn mul(&self, a: &Weight, b: &Weight) -> Weight {
        Weight::normalised(a.digits * b.digits, a.scale + b.scale)
    }

    #[inline(always)]
    fn add_product(&self, sum: &mut Weight, a: &Weight, b: &Weight) {
        let (digits, scale) = (sum.digits + a.digits * b.digits, a.scale + b.scale);
        // Nearly always there is nothing to rescale.
        if (scale == sum.scale || sum.digits == 0.0) && (1.0 / BASE..=BASE).contains(&digits) {
            *sum = Weight { digits, scale };
        } else if a.digits != 0.0 {
            *sum = self.add(sum, &self.mul(a, b));
        }
    }

    fn star(&self, a: &Weight) -> Weight {
        let rest = 1.0 - a.over(self.one());
        if rest > ROUNDING { Weight::new(1.0 / rest) } else { Weight::INFINITE }
    }

    #[inline]
    fn rule(&self, rule: Rule<'_>) -> Weight {
        Weight::new(if WEIGHTED { rule.weight() } else { 1.0 })
    }

    #[inline]
    fn word(&self, _: usize, _: Symbol, weight: f64) -> Weight {
        Weight::new(if WEIGHTED { weight } else { 1.0 })
    }

    fn is_settled(&self, old: &Weight, new: &Weight) -> bool {
        old == new || !new.is_infinite() && old.over(*new) > 1.0 - SETTLED
    }
}
