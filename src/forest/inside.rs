//! The total weight of a forest.

use super::Forest;
use super::fold::Input;
use super::semirings::{BuiltIn, Float, Inside, Measure, Weighing, Weight};
use super::view::View;
use crate::error::{Error, Invalid};
use crate::limits::Meter;

impl Forest {
    /// The natural logarithm of the total weight of all trees: for a probabilistic grammar, the
    /// sentence's log probability. It is minus infinity without a parse.
    ///
    /// It fails with [`Error::Diverges`] if a cycle makes the total infinite.
    pub fn inside(&self) -> Result<f64, Error> {
        let meter = &mut self.meter()?;
        let Some(input) = self.input() else { return Ok(f64::NEG_INFINITY) };
        if Float::may_do_for(input.chart) {
            let total = self.total(&Float, input, meter)?;
            if !Float::is_lost(&total) {
                return Ok(Float::weight(total).ln());
            }
        }
        let total = self.total(&input.inside(Measure::Weight), input, meter)?;
        if !total.is_infinite() {
            return Ok(total.ln());
        }
        let values = self.values(input.inside(Measure::Weight), input, meter)?;
        Err(View { input, values: &values }.divergence(|weight| weight.ln(), meter))
    }
}

impl Input<'_> {
    pub fn inside(&self, measure: Measure) -> Inside {
        Inside { measure, order: self.plan.order.clone() }
    }
}

impl View<'_, Inside> {
    /// The root's weight, unless that is infinite or zero.
    pub fn total_to_share(&self, meter: &mut Meter) -> Result<Weight, Error> {
        match self.total() {
            total if total.can_be_shared() => Ok(total),
            total if total.is_infinite() => Err(self.divergence(|weight| weight.ln(), meter)),
            _ => Err(Invalid::Weightless.into()),
        }
    }
}
