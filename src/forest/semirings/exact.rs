//! Counting at any size.

use num_bigint::BigUint;
use smallvec::{SmallVec, smallvec};

use super::{BuiltIn, Semiring};
use crate::grammar::Rule;

/// A number that can take a product in place. With [`BigUint`], allocating would be most of the work.
#[derive(Debug, PartialEq)]
pub(crate) enum Natural {
    /// Least significant first, and with no zero at the end.
    Limbs(SmallVec<[u64; 2]>),
    /// Infinite, or over the limit.
    TooLarge,
}

/// `SmallVec`'s own copies one limb at a time.
impl Clone for Natural {
    #[inline]
    fn clone(&self) -> Self {
        let Self::Limbs(limbs) = self else { return Self::TooLarge };
        Self::Limbs(SmallVec::from_slice(limbs))
    }
}

impl Natural {
    pub fn to_biguint(&self) -> Option<BigUint> {
        let Self::Limbs(limbs) = self else { return None };
        Some(BigUint::new(
            limbs.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]).collect(),
        ))
    }

    #[inline]
    fn is_zero(&self) -> bool {
        matches!(self, Self::Limbs(limbs) if limbs.is_empty())
    }
}

/// The number of trees, up to a little more than a number of digits.
#[derive(Clone)]
pub(crate) struct Exact {
    max_limbs: usize,
}

impl BuiltIn for Exact {}

impl Exact {
    pub fn new(max_digits: usize) -> Self {
        // A limb holds more than 19 digits.
        Self { max_limbs: max_digits / 19 + 1 }
    }
}

impl Semiring for Exact {
    type Value = Natural;

    #[inline]
    fn zero(&self) -> Natural {
        Natural::Limbs(SmallVec::new())
    }

    fn one(&self) -> Natural {
        Natural::Limbs(smallvec![1])
    }

    fn add(&self, a: &Natural, b: &Natural) -> Natural {
        let mut sum = a.clone();
        self.add_product(&mut sum, b, &self.one());
        sum
    }

    fn mul(&self, a: &Natural, b: &Natural) -> Natural {
        let mut product = self.zero();
        self.add_product(&mut product, a, b);
        product
    }

    #[inline]
    fn add_product(&self, sum: &mut Natural, a: &Natural, b: &Natural) {
        if a.is_zero() || b.is_zero() {
            return;
        }
        match (&mut *sum, a, b) {
            // A copy is several times faster, and most products in a long list are with one.
            (Natural::Limbs(limbs), Natural::Limbs(a), Natural::Limbs(b))
                if limbs.is_empty() && b[..] == [1] && a.len() <= self.max_limbs =>
            {
                limbs.extend_from_slice(a);
            }
            (Natural::Limbs(limbs), Natural::Limbs(a), Natural::Limbs(b))
                if a.len() + b.len() - 1 <= self.max_limbs =>
            {
                multiply_into(limbs, a, b);
            }
            _ => *sum = Natural::TooLarge,
        }
    }

    fn star(&self, a: &Natural) -> Natural {
        if a.is_zero() { self.one() } else { Natural::TooLarge }
    }

    fn rule(&self, _: Rule<'_>) -> Natural {
        self.one()
    }

    #[inline]
    fn heap_size(&self, value: &Natural) -> usize {
        match value {
            Natural::Limbs(limbs) if limbs.len() > 2 => size_of_val(&limbs[..]),
            _ => 0,
        }
    }
}

/// `sum += a * b`, as at school.
#[inline]
fn multiply_into(sum: &mut SmallVec<[u64; 2]>, a: &[u64], b: &[u64]) {
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    if sum.len() < a.len() + b.len() - 1 {
        sum.resize(a.len() + b.len() - 1, 0);
    }
    for (shift, &factor) in short.iter().enumerate() {
        let (low, high) = sum[shift..].split_at_mut(long.len());
        let mut carry = 0;
        for (limb, &other) in low.iter_mut().zip(long) {
            let wide =
                u128::from(factor) * u128::from(other) + u128::from(*limb) + u128::from(carry);
            (*limb, carry) = (wide as u64, (wide >> 64) as u64);
        }
        for limb in high {
            let overflowed;
            (*limb, overflowed) = limb.overflowing_add(carry);
            carry = u64::from(overflowed);
        }
        if carry != 0 {
            sum.push(carry);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn natural() -> impl Strategy<Value = Natural> {
        let limb = prop_oneof![Just(0), Just(1), Just(u64::MAX), any::<u64>()];
        prop::collection::vec(limb, 0..5).prop_map(|mut limbs| {
            while limbs.pop_if(|last| *last == 0).is_some() {}
            Natural::Limbs(limbs.into())
        })
    }

    proptest! {
        #[test]
        fn products_agree_with_biguint(mut sum in natural(), a in natural(), b in natural()) {
            let big = |number: &Natural| number.to_biguint().unwrap();
            let expected = big(&sum) + big(&a) * big(&b);
            Exact::new(1000).add_product(&mut sum, &a, &b);
            prop_assert!(matches!(&sum, Natural::Limbs(limbs) if limbs.last() != Some(&0)));
            prop_assert_eq!(big(&sum), expected);
        }
    }
}
