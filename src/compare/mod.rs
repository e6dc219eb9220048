//! Runs several parsers on the same sentences, checks that they agree, and measures them.
//!
//! ```
//! use parsewood::compare::Comparison;
//!
//! let parser = parsewood::Parser::new(&"S -> S S | 'b'".parse()?);
//! let report = Comparison::new(&parser).run(["b b", "b b b b", "b b b b b b b b"])?;
//! assert!(report.disagreements().is_empty());
//! print!("{}", parsewood::render::comparison_text(&report));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod comparison;
mod contender;
mod growth;
mod report;

pub use comparison::Comparison;
pub use contender::Contender;
pub use report::{Measurement, Metric, Outcome, Report, Results};
