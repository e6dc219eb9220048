//! What shares are shares of.

use crate::error::{Error, Invalid};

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
    pub(crate) fn next_best(self, is_infinite: bool) -> Result<Self, Error> {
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
