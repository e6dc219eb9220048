//! The total weight of a forest.

use super::Forest;
use super::parts::View;
use super::semirings::Inside;
use crate::error::Error;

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
        let cycle = View { input, values: &values }.name_cycle(|weight| weight.ln(), meter)?;
        Err(Error::Diverges { cycle })
    }
}
