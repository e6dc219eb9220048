//! Precision, recall, crossing brackets and tagging accuracy.

use super::usual_rules::UsualRules;
use crate::tree::Tree;
use crate::treebank::{Evaluation, Scoring, Treebank, TreebankError};

/// How well test trees agree with gold trees.
///
/// A *bracket* is a phrase's label and span. The root, tags, traces, punctuation and function tags
/// do not count, and `PRT` equals `ADVP`. The gold tags say what is punctuation in both trees.
/// [`Scoring`] can choose other rules.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Score {
    /// The sentences that were scored, with or without a parse.
    pub sentences: usize,
    /// Those without a parse. Their gold brackets count against recall, except that under
    /// [`Scoring::parameters`] they are skipped.
    pub unparsed: usize,
    /// Those whose two trees have the same brackets.
    pub exact: usize,
    /// The brackets in the gold trees.
    pub gold_brackets: usize,
    /// The brackets in the test trees.
    pub test_brackets: usize,
    /// The brackets that are in both.
    pub matched_brackets: usize,
    /// The sentences that were not scored, and so are not among `sentences`.
    pub skipped: usize,
    /// Those of them that have a fault, rather than no parse.
    pub faulty: usize,
    /// The test brackets that overlap a gold bracket, with neither inside the other.
    pub crossing_brackets: usize,
    /// The parses without such a bracket.
    pub(super) uncrossed: usize,
    /// The parses with at most two.
    pub(super) crossed_at_most_twice: usize,
    /// The words that count in spans, in the sentences with a parse.
    pub words: usize,
    /// Those that have the gold tag.
    pub correct_tags: usize,
}

impl Score {
    /// Scores each test tree against the gold tree in the same place, leaving out the sentences of
    /// more than `max_words` words. `test` has trees for all the sentences, or for just the rest.
    ///
    /// A tree without words, such as `()`, stands for a sentence without a parse. So does a blank
    /// line, in a file with one line for each sentence.
    pub fn of(
        gold: &Treebank,
        test: &Treebank,
        max_words: Option<usize>,
    ) -> Result<Self, TreebankError> {
        Ok(Evaluation::of(gold, test, &Scoring { max_words, ..Scoring::default() })?.total())
    }

    /// Scores one more sentence. The leaves of `test` must be the words of `gold`, or its tags.
    pub fn add(&mut self, gold: &Tree, test: Option<&Tree>) -> Result<(), TreebankError> {
        let score = UsualRules { labelled: true, whole_tags: false }.score(gold, test);
        *self = self.plus(score.map_err(TreebankError::new)?);
        Ok(())
    }

    /// The percentage of the test brackets that are right.
    pub fn precision(&self) -> f64 {
        percent(self.matched_brackets, self.test_brackets)
    }

    /// The percentage of the gold brackets that were found.
    pub fn recall(&self) -> f64 {
        percent(self.matched_brackets, self.gold_brackets)
    }

    /// The harmonic mean of precision and recall, in percent.
    pub fn f1(&self) -> f64 {
        percent(2 * self.matched_brackets, self.gold_brackets + self.test_brackets)
    }

    /// The percentage of the sentences whose two trees have the same brackets.
    pub fn exact_match(&self) -> f64 {
        percent(self.exact, self.sentences)
    }

    /// The mean number of crossing brackets in a parse.
    pub fn crossing(&self) -> f64 {
        self.crossing_brackets as f64 / self.parses().max(1) as f64
    }

    /// The percentage of the parses that have no crossing bracket.
    pub fn no_crossing(&self) -> f64 {
        percent(self.uncrossed, self.parses())
    }

    /// The percentage of the parses that have at most two.
    pub fn at_most_two_crossing(&self) -> f64 {
        percent(self.crossed_at_most_twice, self.parses())
    }

    /// The percentage of the words that have the gold tag.
    pub fn tagging_accuracy(&self) -> f64 {
        percent(self.correct_tags, self.words)
    }

    /// The sentences that were scored and have a parse.
    fn parses(&self) -> usize {
        (self.sentences + self.skipped).saturating_sub(self.faulty + self.unparsed)
    }

    pub(super) fn plus(self, other: Self) -> Self {
        Self {
            sentences: self.sentences + other.sentences,
            unparsed: self.unparsed + other.unparsed,
            exact: self.exact + other.exact,
            gold_brackets: self.gold_brackets + other.gold_brackets,
            test_brackets: self.test_brackets + other.test_brackets,
            matched_brackets: self.matched_brackets + other.matched_brackets,
            skipped: self.skipped + other.skipped,
            faulty: self.faulty + other.faulty,
            crossing_brackets: self.crossing_brackets + other.crossing_brackets,
            uncrossed: self.uncrossed + other.uncrossed,
            crossed_at_most_twice: self.crossed_at_most_twice + other.crossed_at_most_twice,
            words: self.words + other.words,
            correct_tags: self.correct_tags + other.correct_tags,
        }
    }
}

fn percent(part: usize, whole: usize) -> f64 {
    100.0 * part as f64 / whole.max(1) as f64
}
