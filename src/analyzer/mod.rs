//! The way in for programs that want answers, whatever kind of grammar they are given.
//!
//! A [`Parser`](crate::Parser) and its [`Forest`](crate::Forest) speak of the grammar's own symbols.
//! An [`Analyzer`] and its [`Analysis`] put the steps round them that the command and Python take:
//! they class unknown words and restore labels for a grammar from a treebank, fall back on a partial
//! parse, and work on all cores. With a grammar that needs none of that, the answers are the parser's.
//!
//! ```
//! use parsewood::Analyzer;
//!
//! let analyzer = Analyzer::new(&"S -> NP 'swim' \n NP -> 'the' 'fish'".parse()?);
//! let trees = analyzer.analyze_many(["the fish swim", "the fish fly"], |it| it.best_or_partial());
//! assert_eq!(trees[0].clone()?.to_string(), "(S (NP the fish) swim)");
//! assert_eq!(trees[1].clone()?.to_string(), "(PARTIAL (NP the fish) fly)");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod analysis;
mod expected;
mod model;
mod refined;
mod slots;
mod written;

pub use analysis::{Analysis, Reason};
pub use expected::{Mismatch, Standing};
pub use model::Analyzer;
