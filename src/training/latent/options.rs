//! What model to train.

use crate::error::{Error, check_range};
use crate::limits::Limits;

/// More cycles would fit no memory, and a file could not count their subcategories.
const MOST_CYCLES: usize = 15;
const MOST_GRAMMARS: usize = 1000;

/// The options of a [`ModelTrainer`](super::ModelTrainer).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SplitMerge {
    /// How often subcategories are split and merged, up to 15. The default of 4 suits a few thousand trees.
    pub cycles: usize,
    /// How many grammars are trained, from different noise, to parse as their product.
    pub product: usize,
    /// The same seed gives the same model.
    pub seed: u64,
    /// Keeps `NP-SBJ` apart from `NP`, as in a [`Normalization`](crate::treebank::Normalization).
    pub keep_function_tags: bool,
    /// The threads to work on, or zero for one on each core. The result is the same.
    pub threads: usize,
    /// The weights are held to the limit on memory, and held-out sentences to all but that on time.
    pub limits: Limits,
}

impl Default for SplitMerge {
    fn default() -> Self {
        Self {
            cycles: 4,
            product: 1,
            seed: 0,
            keep_function_tags: false,
            threads: 0,
            limits: Limits::default(),
        }
    }
}

impl SplitMerge {
    pub(crate) fn check(&self) -> Result<(), Error> {
        let (cycles, product) = (self.cycles, self.product);
        check_range(cycles <= MOST_CYCLES, "number of cycles", cycles as f64, "at most 15")?;
        let (is_valid, name) =
            ((1..=MOST_GRAMMARS).contains(&product), "number of grammars in a product");
        check_range(is_valid, name, product as f64, "from 1 to 1000")
    }
}
