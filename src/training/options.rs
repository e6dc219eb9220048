//! Where training starts, and when it stops.

use super::shares::shares;
use crate::error::{Error, check_range};
use crate::grammar::{Grammar, UnaryOrder};
use crate::parser::Parser;

/// The tolerance when nothing else would end the training.
const USUAL_TOLERANCE: f64 = 1e-5;

/// The options of a [`Trainer`](super::Trainer). By default it starts from the grammar's own weights,
/// and goes on until it converges.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Training {
    /// The most iterations.
    pub iterations: Option<usize>,
    /// Stops once the log likelihood changes by less than this for each word. If neither this nor
    /// `iterations` is given, it is 0.00001.
    pub tolerance: Option<f64>,
    /// Stops after this many iterations in a row that do not improve on the held-out sentences.
    pub patience: usize,
    /// Is added to the count of each rule, if its left side was used at all.
    pub smoothing: f64,
    /// Starts with equal shares for the rules of each left side. So does a grammar that has a cycle and
    /// no weights, since its total would be infinite.
    pub flat: bool,
    /// Starts with each weight changed at random by up to this share of itself, from 0 to 1, and then
    /// scaled so that each left side sums to one. Rules that are alike stay alike without it.
    pub noise: f64,
    /// The same seed gives the same noise.
    pub seed: u64,
    /// The threads to work on, or zero for one on each core. The result is the same.
    pub threads: usize,
}

impl Default for Training {
    fn default() -> Self {
        Self {
            iterations: None,
            tolerance: None,
            patience: 3,
            smoothing: 0.0,
            flat: false,
            noise: 0.0,
            seed: 0,
            threads: 0,
        }
    }
}

impl Training {
    pub(crate) fn check(&self) -> Result<(), Error> {
        let tolerance = self.tolerance.unwrap_or(USUAL_TOLERANCE);
        check_range(tolerance > 0.0, "tolerance", tolerance, "above 0")?;
        check_range(self.patience > 0, "patience", 0.0, "at least 1")?;
        check_range((0.0..=1.0).contains(&self.noise), "noise", self.noise, "from 0 to 1")?;
        check_smoothing(self.smoothing)
    }

    pub(super) fn tolerance(&self) -> Option<f64> {
        self.tolerance.or(self.iterations.is_none().then_some(USUAL_TOLERANCE))
    }

    /// The parser for the first pass.
    pub(super) fn start(&self, parser: &Parser) -> Result<Parser, Error> {
        let grammar = parser.grammar();
        let is_flat = self.flat || !grammar.is_weighted() && has_cycle(grammar);
        if !is_flat && self.noise == 0.0 {
            return Ok(parser.clone());
        }
        let mut random = fastrand::Rng::with_seed(self.seed);
        // The factor is halved, so that no weight overflows.
        let amounts = grammar.rules().map(|rule| {
            (if is_flat { 1.0 } else { rule.weight() }) * (0.5 + self.noise * (0.5 - random.f64()))
        });
        parser.with_weights(shares(grammar, &Vec::from_iter(amounts)))
    }
}

fn has_cycle(grammar: &Grammar) -> bool {
    UnaryOrder::new(grammar).cycles().len() > 0
}

pub(super) fn check_smoothing(smoothing: f64) -> Result<(), Error> {
    let is_valid = (0.0..f64::INFINITY).contains(&smoothing);
    check_range(is_valid, "smoothing", smoothing, "finite and not negative")
}
