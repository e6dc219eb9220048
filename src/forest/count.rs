//! How many trees a forest has.

use std::fmt;

use num_bigint::BigUint;

use super::Forest;
use super::semirings::{Estimate, Exact};
use crate::error::{Error, Limit};
use crate::limits::Meter;

/// A number of trees. It prints in decimal, or as `infinite`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Count {
    /// Exactly this many.
    Finite(BigUint),
    /// A cycle lies on a complete parse.
    Infinite,
}

impl Count {
    /// The number, if it is finite and fits.
    pub fn to_u64(&self) -> Option<u64> {
        match self {
            Self::Finite(count) => count.try_into().ok(),
            Self::Infinite => None,
        }
    }

    pub(crate) fn is_ambiguous(&self) -> bool {
        self.to_u64().is_none_or(|count| count > 1)
    }
}

impl From<u64> for Count {
    fn from(count: u64) -> Self {
        Self::Finite(count.into())
    }
}

impl PartialEq<u64> for Count {
    fn eq(&self, other: &u64) -> bool {
        self.to_u64() == Some(*other)
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            // A big integer is slow to print, even if it is small.
            Self::Finite(count) => match self.to_u64() {
                Some(small) => small.fmt(f),
                None => count.fmt(f),
            },
            Self::Infinite => f.pad("infinite"),
        }
    }
}

impl Forest {
    /// The exact number of distinct trees, without listing them.
    pub fn count(&self) -> Result<Count, Error> {
        let meter = &mut self.meter()?;
        match self.estimate(meter)? {
            f64::INFINITY => Ok(Count::Infinite),
            count if count < Estimate::EXACT => Ok((count as u64).into()),
            _ => {
                let digits = meter.limits.max_count_digits;
                let exact = |input| self.total(&Exact::new(digits), input, meter);
                let count = self.input().map(exact).transpose()?.and_then(|all| all.to_biguint());
                Ok(Count::Finite(count.ok_or(Limit::CountDigits(digits))?))
            }
        }
    }

    /// Whether a cycle lies on a complete parse. [`cycle`](Self::cycle) names one.
    pub fn is_infinite(&self) -> Result<bool, Error> {
        Ok(self.estimate(&mut self.meter()?)?.is_infinite())
    }

    fn estimate(&self, meter: &mut Meter) -> Result<f64, Error> {
        match (self.known_shape(), self.input()) {
            (Some(shape), _) => Ok(shape.total()),
            (_, Some(input)) if input.has_one_tree() => Ok(1.0),
            (_, Some(input)) => self.total(&Estimate, input, meter),
            (_, None) => Ok(0.0),
        }
    }
}
