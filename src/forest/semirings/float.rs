//! The total weight of all trees in ordinary floats, which vectorise, and are nearly always enough.

use std::array::from_fn;
use std::ops::Range;

use super::inside::{ROUNDING, SETTLED};
use super::{BuiltIn, LANES, Semiring, Weighing, Weight, keep_chunks_apart};
use crate::grammar::{Rule, Symbol};

/// As [`Inside`](super::Inside) under the grammar's weights. What only that can tell is *lost* here: a
/// weight of zero, and one that is too small or too large. All that is made from a lost value is lost
/// too, so a result that is not has all its digits.
#[derive(Clone)]
pub(crate) struct Float;

const LOST: f64 = f64::NAN;

impl Float {
    /// With more levels than this the range is seldom enough, so trying would only waste time.
    pub const LEVELS: usize = 128;
}

#[inline]
fn checked(weight: f64) -> f64 {
    if weight.is_normal() { weight } else { LOST }
}

/// Without a branch. It is lost if it underflows, which a product with zero does not.
#[inline(always)]
fn product(a: f64, b: f64) -> f64 {
    let min = |a: f64, b: f64| if a < b { a } else { b };
    if a * b < min(a, min(b, f64::MIN_POSITIVE)) { LOST } else { a * b }
}

impl BuiltIn for Float {
    #[inline]
    fn is_lost(value: &f64) -> bool {
        !value.is_finite()
    }

    /// Rows have one lane, or whole chunks. The sums have one order, so that no choice of vector unit changes a bit.
    #[inline(always)]
    fn share_out(&self, above: &[f64], inside: &[f64], outside: &mut [f64], &by: &f64) -> f64 {
        let handed = |above, inside| product(if inside == 0.0 { 0.0 } else { above }, by);
        if let (&[above], &[inside], [outside]) = (above, inside, &mut *outside) {
            *outside += handed(above, inside);
            return product(above, inside);
        }
        let (above, inside) = (above.as_chunks::<LANES>().0, inside.as_chunks::<LANES>().0);
        let mut around = [0.0; LANES];
        for ((&above, &inside), outside) in above.iter().zip(inside).zip(outside.as_chunks_mut().0)
        {
            let old: [f64; LANES] = *outside;
            *outside = from_fn(|lane| old[lane] + handed(above[lane], inside[lane]));
            around = from_fn(|lane| around[lane] + product(above[lane], inside[lane]));
            keep_chunks_apart();
        }
        std::hint::black_box(around).iter().sum()
    }
}

impl Weighing for Float {
    #[inline]
    fn weight(value: f64) -> Weight {
        if value == 0.0 { Weight::NONE } else { Weight::new(value) }
    }
}

impl Semiring for Float {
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
        a + b
    }

    #[inline(always)]
    fn mul(&self, a: &f64, b: &f64) -> f64 {
        product(*a, *b)
    }

    #[inline(always)]
    fn add_product(&self, sum: &mut f64, a: &f64, b: &f64) {
        *sum += product(*a, *b);
    }

    fn star(&self, a: &f64) -> f64 {
        if 1.0 - a > ROUNDING { 1.0 / (1.0 - a) } else { LOST }
    }

    fn rule(&self, rule: Rule<'_>) -> f64 {
        checked(rule.weight())
    }

    #[inline]
    fn word(&self, _: usize, _: Symbol, weight: f64) -> f64 {
        checked(weight)
    }

    fn arc(&self, _: usize, log_weight: f64) -> f64 {
        checked(log_weight.exp())
    }

    fn span_score(&self, _: Symbol, _: Range<usize>, score: f64) -> f64 {
        checked(score.exp())
    }

    fn is_settled(&self, old: &f64, new: &f64) -> bool {
        old == new || Self::is_lost(new) || old / new > 1.0 - SETTLED
    }
}
