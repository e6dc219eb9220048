//! The trees of a finite forest, by number. Counts say under which edge a number falls.

use num_bigint::BigUint;
use num_traits::{NumAssignRef, NumRef, ToPrimitive};

use super::build::build;
use super::edge_cache::EdgeCache;
use crate::error::{Error, Limit};
use crate::forest::Forest;
use crate::forest::semirings::{Estimate, Exact, Semiring};
use crate::forest::view::View;
use crate::limits::Meter;
use crate::tree::Tree;

impl Forest {
    /// The tree that [`trees`](Self::trees) gives at this place, counted from zero.
    ///
    /// In a finite forest it does not make the trees before it, whatever their number. In an infinite
    /// one it ranks them, without building them.
    pub fn nth_tree(&self, number: impl Into<BigUint>) -> Result<Option<Tree>, Error> {
        let (number, meter) = (number.into(), &mut self.meter()?);
        let Some(shape) = self.shape(meter)? else { return Ok(None) };
        if shape.total().is_infinite() {
            return self.nth_smallest(number.to_usize().unwrap_or(usize::MAX), meter);
        }
        if let Some(number) = number.to_u64().filter(|&number| (number as f64) < Estimate::EXACT) {
            return small_numbered(&shape, &mut EdgeCache::new(), number, meter);
        }
        let digits = meter.limits.max_count_digits;
        let values = self.values(Exact::new(digits), shape.input, meter)?;
        let view = View { input: shape.input, values: &values };
        // No part of a parse has more trees than the whole.
        view.total().to_biguint().ok_or(Limit::CountDigits(digits))?;
        numbered(
            &view,
            &mut EdgeCache::new(),
            number,
            |count| count.to_biguint().unwrap_or_default(),
            meter,
        )
    }
}

/// For a number below [`Estimate::EXACT`], which any inexact count exceeds.
pub(super) fn small_numbered(
    shape: &View<'_, Estimate>,
    cache: &mut EdgeCache<f64>,
    number: u64,
    meter: &mut Meter,
) -> Result<Option<Tree>, Error> {
    numbered(shape, cache, u128::from(number), |&count| u128::from(count as u64), meter)
}

fn numbered<S: Semiring, N: NumRef + NumAssignRef + Ord + Clone>(
    view: &View<'_, S>,
    cache: &mut EdgeCache<S::Value>,
    number: N,
    count: impl Fn(&S::Value) -> N,
    meter: &mut Meter,
) -> Result<Option<Tree>, Error> {
    if number >= count(&view.total()) {
        return Ok(None);
    }
    let tree = build(view.input, meter, (view.input.root(), number), |part, mut number, meter| {
        let edges = cache.edges(view, part);
        meter.tick(16 * edges.len())?;
        for (edge, [left, right]) in edges {
            let right = count(right);
            if number < right {
                return Ok((*edge, [N::zero(), number]));
            }
            let trees = count(left) * &right;
            if number < trees {
                return Ok((*edge, [number.clone() / &right, number % &right]));
            }
            number -= &trees;
        }
        unreachable!("a part's count is the sum of its edges'")
    });
    tree.map(Some)
}
