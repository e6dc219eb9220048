//! Counting in floating point, which vectorises and is usually exact.

use super::{BuiltIn, Semiring};
use crate::grammar::Rule;

/// The number of trees: exact below [`Self::EXACT`], and infinite only if it really is.
///
/// A value below that bound is made of smaller ones alone, so rounding elsewhere cannot reach it.
#[derive(Clone)]
pub(crate) struct Estimate;

impl BuiltIn for Estimate {}

impl Estimate {
    pub const EXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
    /// Finite counts stop here, so that their products cannot overflow to infinity.
    const CAP: f64 = 1e100;

    #[inline(always)]
    fn capped(count: f64) -> f64 {
        if count > Self::CAP && count < f64::INFINITY { Self::CAP } else { count }
    }
}

impl Semiring for Estimate {
    type Value = f64;

    #[inline(always)]
    fn zero(&self) -> f64 {
        0.0
    }

    #[inline(always)]
    fn one(&self) -> f64 {
        1.0
    }

    #[inline(always)]
    fn add(&self, a: &f64, b: &f64) -> f64 {
        Self::capped(a + b)
    }

    #[inline(always)]
    fn mul(&self, a: &f64, b: &f64) -> f64 {
        let mut product = 0.0;
        self.add_product(&mut product, a, b);
        product
    }

    #[inline(always)]
    fn add_product(&self, sum: &mut f64, a: &f64, b: &f64) {
        // Zero times infinity is NaN, which fails the comparison.
        let product = a * b;
        *sum = Self::capped(*sum + if product > 0.0 { product } else { 0.0 });
    }

    fn star(&self, a: &f64) -> f64 {
        if *a == 0.0 { 1.0 } else { f64::INFINITY }
    }

    fn rule(&self, _: Rule<'_>) -> f64 {
        1.0
    }
}
