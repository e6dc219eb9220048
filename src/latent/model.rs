//! The model itself.

use std::fmt;
use std::sync::Arc;

use super::{Entries, Guesser, Split};
use crate::error::{Error, check_range};
use crate::grammar::{Grammar, Mark, Rule};
use crate::input::{Role, Sentence, nfc};

/// The pruning of a model that has just been trained or loaded.
const PRUNING: f64 = 1e-4;

/// A treebank's grammar, with hidden subcategories of its labels that were learnt from the trees.
///
/// Train one with a [`ModelTrainer`](crate::training::ModelTrainer), and parse with it through an
/// [`Analyzer`](crate::Analyzer). It displays as its file, never changes, and clones share their data.
#[derive(Clone)]
pub struct Model {
    pub(super) data: Arc<Data>,
    pruning: f64,
}

pub(crate) struct Data {
    /// The rules without a word come first. They have one or two nonterminals, and make no cycle.
    pub grammar: Grammar,
    pub mark: Mark,
    pub guesser: Arc<Guesser>,
    pub entries: Arc<Entries>,
    /// One, or the factors of a product.
    pub splits: Vec<Split>,
    pub cycles: usize,
}

impl Model {
    pub(crate) fn new(data: Data) -> Self {
        Self { data: Arc::new(data), pruning: PRUNING }
    }

    /// The coarse grammar, which has no subcategories.
    pub fn grammar(&self) -> &Grammar {
        &self.data.grammar
    }

    /// The cycles of splitting and merging that made it.
    pub fn cycles(&self) -> usize {
        self.data.cycles
    }

    /// The number of grammars whose product it is.
    pub fn product(&self) -> usize {
        self.data.splits.len()
    }

    /// How unlikely an alternative must be for parsing to drop it. It is 0.0001 after training or loading.
    pub fn pruning(&self) -> f64 {
        self.pruning
    }

    /// The same model, which drops the alternatives that are less likely than this, from 0 to 1. Less is
    /// slower and more exact, and zero drops nothing. A file does not keep it.
    pub fn with_pruning(&self, pruning: f64) -> Result<Self, Error> {
        check_range((0.0..=1.0).contains(&pruning), "pruning", pruning, "from 0 to 1")?;
        Ok(Self { pruning: pruning.abs(), ..self.clone() })
    }

    pub(crate) fn mark(&self) -> Mark {
        self.data.mark
    }

    /// The entry of a rule with a word. A rule weighs the same everywhere, so its word counts as not the first.
    pub(super) fn entry_of(&self, rule: Rule<'_>) -> Option<u32> {
        self.data.entries.nearest(rule.lhs(), self.grammar().name(rule.rhs()[0]), 1)
    }

    /// Adds a word that the treebank lacks to a sentence, with the tags that it may have.
    pub(crate) fn push_unknown(&self, word: &str, position: usize, sentence: &mut Sentence) {
        let normal = nfc(word);
        let readings = self.data.guesser.readings(&normal, position);
        let tags = readings.map(|(tag, weight)| (self.grammar().name(tag), weight));
        sentence.push_candidates(word, tags, Role::Guess);
    }
}

/// Models are equal if their files are.
impl PartialEq for Model {
    fn eq(&self, other: &Self) -> bool {
        let (ours, theirs) = (&*self.data, &*other.data);
        (&ours.grammar, &ours.guesser, &ours.entries, &ours.splits, ours.cycles)
            == (&theirs.grammar, &theirs.guesser, &theirs.entries, &theirs.splits, theirs.cycles)
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model")
            .field("cycles", &self.cycles())
            .field("product", &self.product())
            .field("pruning", &self.pruning)
            .finish_non_exhaustive()
    }
}
