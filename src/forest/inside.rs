//! The total weight of a forest.

use super::Forest;
use super::parts::View;
use super::semirings::{Inside, Weight};
use crate::error::{Error, Invalid};
use crate::limits::Meter;

impl Forest {
    /// The natural logarithm of the total weight of all trees: for a probabilistic grammar, the
    /// sentence's log probability. It is minus infinity without a parse.
    ///
    /// It fails with [`Error::Diverges`] if a cycle makes the total infinite.
    pub fn inside(&self) -> Result<f64, Error> {
        let meter = &mut self.meter()?;
        let total = self.total(&Inside::<true>, &mut meter.clone())?;
        let Some(input) = self.input().filter(|_| total.is_infinite()) else {
            return Ok(total.ln());
        };
        let values = self.values(&Inside::<true>, input, meter)?;
        View { input, values: &values }.total(meter).map(Weight::ln)
    }

    /// Fails if there are trees and their total weight is infinite or zero.
    pub(super) fn check_total_to_share(&self, meter: &mut Meter) -> Result<(), Error> {
        let Some(input) = self.input() else { return Ok(()) };
        let values = self.values(&Inside::<true>, input, meter)?;
        View { input, values: &values }.total_to_share(meter).map(drop)
    }
}

impl View<'_, Weight> {
    /// The root's weight, unless it diverges.
    pub fn total(&self, meter: &mut Meter) -> Result<Weight, Error> {
        match *self.value(self.root()) {
            total if total.is_infinite() => {
                Err(Error::Diverges { cycle: self.name_cycle(|weight| weight.ln(), meter)? })
            }
            total => Ok(total),
        }
    }

    /// The same where it is to be shared out, so that zero will not do either.
    pub fn total_to_share(&self, meter: &mut Meter) -> Result<Weight, Error> {
        let total = Some(self.total(meter)?).filter(|&total| total != self.values.constants.zero);
        total.ok_or_else(|| Invalid::Weightless.into())
    }
}
