//! The total weight of all trees in ordinary floats, which vectorise, and are nearly always enough.

use std::array::from_fn;
use std::ops::Range;

use super::inside::{ROUNDING, SETTLED};
use super::{BuiltIn, LANES, Semiring, Weighing, Weight, keep_chunks_apart};
use crate::grammar::{Rule, Symbol};
use crate::stacks::Chart;

/// As [`Inside`](super::Inside) under the grammar's weights. What only that can tell is *lost* here: a
/// weight of zero, and one that is too small or too large. All that is made from a lost value is lost
/// too, so a result that is not has all its digits.
#[derive(Clone)]
pub(crate) struct Float;

/// Not a number. All its bits are set, as in the result of a vector comparison, so an OR puts it in place.
const LOST: f64 = f64::from_bits(u64::MAX);

impl Float {
    /// Whether it is worth trying on a chart. With many levels its range is seldom enough.
    pub fn may_do_for(chart: &Chart) -> bool {
        chart.len() <= 128
    }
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
        debug_assert!(inside.len().is_multiple_of(LANES));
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

/// A lost value is found again in slower numbers, so no answer shows whether it had to be lost.
#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_leaves_the_range_is_lost() {
        for (a, b) in
            [(0.0, 0.5), (0.5, 0.0), (0.0, 0.0), (0.5, 0.25), (1e-150, 1e-150), (3.0, 4.0)]
        {
            assert_eq!(Float.mul(&a, &b), a * b);
        }
        for (a, b) in [(1e-160, 1e-160), (1e-300, 1e-300), (1e200, 1e200), (LOST, 0.0)] {
            assert!(Float::is_lost(&Float.mul(&a, &b)), "{a} {b}");
        }
        assert_eq!(Float.star(&0.75), 4.0);
        assert!([1.0, 2.0].iter().all(|a| Float::is_lost(&Float.star(a))));
        assert!(!Float::is_lost(&0.0));
    }

    #[test]
    fn an_iteration_stops_when_it_gains_next_to_nothing() {
        for (old, new) in [(0.0, 0.0), (3.0, 3.0 + 3.0 * SETTLED / 2.0), (0.5, LOST)] {
            assert!(Float.is_settled(&old, &new), "{old} {new}");
        }
        for (old, new) in [(0.0, 0.5), (0.25, 0.26), (3.0, 3.001)] {
            assert!(!Float.is_settled(&old, &new), "{old} {new}");
        }
    }
}
