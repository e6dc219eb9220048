//! The built-in semirings. All are `'static` and stateless but for limits, so that their constants
//! can be kept with the parser.

mod best;
mod estimate;
mod exact;
mod inside;

pub(crate) use best::{Best, Heaviest};
pub(crate) use estimate::Estimate;
pub(crate) use exact::{Exact, Natural};
pub(crate) use inside::{Inside, Weight};
