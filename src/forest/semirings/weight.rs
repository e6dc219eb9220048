//! Weights with the range of a logarithm, which add without taking one.

use std::ops::{Add, Mul};

/// `digits · BASE^scale`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Weight {
    /// Zero, infinite, or between `1 / BASE` and `BASE`.
    pub(super) digits: f64,
    /// A whole number, or minus infinity.
    scale: f64,
}

/// 2²⁵⁶: a product of three such numbers is still in the range of `f64`.
const BASE: f64 = 1.157920892373162e77;

impl Weight {
    /// The weight of no trees.
    pub const NONE: Self = Self { digits: 0.0, scale: 0.0 };
    pub const ONE: Self = Self { digits: 1.0, scale: 0.0 };
    pub const INFINITE: Self = Self { digits: f64::INFINITY, scale: 0.0 };
    /// The weight of trees that weigh zero. It is not `NONE`, so one fold also tells what exists.
    const WEIGHTLESS: Self = Self { digits: 1.0, scale: f64::NEG_INFINITY };

    #[inline]
    pub fn new(weight: f64) -> Self {
        if weight == 0.0 { Self::WEIGHTLESS } else { Self::normalised(weight, 0.0) }
    }

    /// The weight with this logarithm, which must be finite.
    pub fn from_ln(ln: f64) -> Self {
        let rest = ln % BASE.ln();
        Self::normalised(rest.exp(), ((ln - rest) / BASE.ln()).round())
    }

    #[inline]
    pub fn ln(self) -> f64 {
        self.digits.ln() + self.scale * BASE.ln()
    }

    #[inline]
    pub fn is_infinite(self) -> bool {
        self.digits == f64::INFINITY
    }

    /// Whether it is finite and more than zero.
    #[inline]
    pub fn can_be_shared(self) -> bool {
        self.digits != 0.0 && self.digits.is_finite() && self.scale.is_finite()
    }

    /// `self / whole` as an ordinary number. It is zero if the whole cannot be shared.
    #[inline]
    pub fn over(self, whole: Self) -> f64 {
        if !whole.can_be_shared() {
            return 0.0;
        }
        let Self { digits, scale } =
            Self::normalised(self.digits / whole.digits, self.scale - whole.scale);
        if scale == 0.0 { digits } else { digits * BASE.powf(scale) }
    }

    /// Adds `a · b` if nothing has to be rescaled for it, as is nearly always so.
    #[inline(always)]
    pub(super) fn try_add_product(&mut self, a: Self, b: Self) -> bool {
        let (digits, scale) = (self.digits + a.digits * b.digits, a.scale + b.scale);
        let fits =
            (scale == self.scale || self.digits == 0.0) && (1.0 / BASE..=BASE).contains(&digits);
        if fits {
            *self = Self { digits, scale };
        }
        fits
    }

    #[inline]
    fn normalised(mut digits: f64, mut scale: f64) -> Self {
        // Nothing, however heavy, makes up for a rule that weighs zero.
        if scale == f64::NEG_INFINITY && digits > 0.0 {
            return Self::WEIGHTLESS;
        }
        while !(1.0 / BASE..=BASE).contains(&digits) {
            (digits, scale) = match digits {
                f64::INFINITY => return Self::INFINITE,
                _ if digits > BASE => (digits / BASE, scale + 1.0),
                _ if digits > 0.0 => (digits * BASE, scale - 1.0),
                // Zero, or zero times infinity.
                _ => return Self::NONE,
            };
        }
        Self { digits, scale }
    }
}

impl Add for Weight {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        if self.scale == other.scale {
            return Self::normalised(self.digits + other.digits, self.scale);
        }
        let (high, low) = if self.scale > other.scale { (self, other) } else { (other, self) };
        match high.scale - low.scale {
            _ if high.digits == 0.0 || low.is_infinite() => low,
            1.0 => Self::normalised(high.digits + low.digits / BASE, high.scale),
            2.0 => Self::normalised(high.digits + low.digits / (BASE * BASE), high.scale),
            _ => high,
        }
    }
}

impl Mul for Weight {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::normalised(self.digits * other.digits, self.scale + other.scale)
    }
}
