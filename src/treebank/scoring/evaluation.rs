//! Scoring one treebank against another, sentence by sentence.

use super::pairing::{Slot, pairs};
use super::usual_rules::UsualRules;
use crate::tree::Tree;
use crate::treebank::model::Entry;
use crate::treebank::{Parameters, Score, Treebank, TreebankError, tagged_words};

/// How an [`Evaluation`] is made. The default is what [`Score`] describes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Scoring {
    /// Leaves out longer sentences altogether. Punctuation counts, and traces do not.
    pub max_words: Option<usize>,
    /// Compares the spans of brackets, and not their labels.
    pub unlabelled: bool,
    /// Follows EVALB throughout. So a sentence without a parse is skipped, and a root counts unless
    /// the parameters delete its label.
    pub parameters: Option<Parameters>,
    /// Skips a sentence whose two trees have different words, instead of refusing it.
    pub skip_faulty: bool,
}

/// The scores of a treebank's sentences.
///
/// ```
/// use parsewood::treebank::{Evaluation, Scoring};
///
/// let gold = "(ROOT (S (NP (N we)) (VP (V ran))))".parse()?;
/// let test = "(ROOT (S (N we) (VP (N ran))))".parse()?;
/// let mut scoring = Scoring::default();
/// scoring.parameters = Some("DELETE_LABEL TOP".parse()?);
/// let score = Evaluation::of(&gold, &test, &scoring)?.total();
/// assert_eq!((score.recall(), score.tagging_accuracy()), (75.0, 50.0));
/// # Ok::<(), parsewood::treebank::TreebankError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Evaluation {
    /// Each sentence that is not too long, scored or skipped, in order.
    pub sentences: Vec<SentenceScore>,
}

/// One sentence of an [`Evaluation`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SentenceScore {
    /// Its place among the test file's sentences, from 1.
    pub number: usize,
    /// The gold tree's words, without traces, or without what `DELETE_LABEL_FOR_LENGTH` names.
    pub length: usize,
    /// The gold tree's words that count in spans, even if the sentence was not scored.
    pub words: usize,
    /// Its share of the total.
    pub score: Score,
    /// Why it was skipped, if its words differ or one of its trees could not be read.
    pub fault: Option<TreebankError>,
}

impl SentenceScore {
    /// `scored`, `unparsed` or `faulty`.
    pub fn status(&self) -> &'static str {
        match self.fault {
            Some(_) => "faulty",
            None if self.score.unparsed > 0 => "unparsed",
            None => "scored",
        }
    }
}

impl Evaluation {
    /// Scores each test tree against the gold tree in the same place. `test` has trees for all the
    /// sentences, or for those that are not too long.
    ///
    /// A tree that [reading skipped](Treebank::faults) keeps its place, and its sentence is skipped.
    pub fn of(gold: &Treebank, test: &Treebank, scoring: &Scoring) -> Result<Self, TreebankError> {
        let (mut sentences, mut faults) = (Vec::new(), 0);
        for (number, (gold, test)) in (1..).zip(pairs(gold, test, scoring)?) {
            if !scoring.includes(gold) {
                continue;
            }
            let (score, fault) = match scoring.score(number, gold, test) {
                Ok(score) => (score, None),
                Err(fault) => {
                    scoring.tolerate(&fault, [gold, test], faults)?;
                    faults += 1;
                    (Score { skipped: 1, faulty: 1, ..Score::default() }, Some(fault))
                }
            };
            let (length, words) = scoring.measure(gold.entries());
            // Quotation marks can come to count only beside the test tree.
            let words = words.max(score.words);
            sentences.push(SentenceScore { number, length, words, score, fault });
        }
        if sentences.is_empty() {
            return Err(TreebankError::new("there is no gold sentence to score"));
        }
        Ok(Self { sentences })
    }

    /// The score of all the sentences.
    pub fn total(&self) -> Score {
        self.up_to(usize::MAX)
    }

    /// The score of the sentences of at most this length, as for [`Parameters::cutoff`].
    pub fn up_to(&self, length: usize) -> Score {
        let short = self.sentences.iter().filter(|sentence| sentence.length <= length);
        short.fold(Score::default(), |total, sentence| total.plus(sentence.score))
    }
}

impl Scoring {
    /// Whether the roots of just one side have no label, and so count as wrong brackets. Under
    /// `parameters`, Penn's trees against a parser's lose one in every sentence, with no other sign.
    pub fn miscounts_roots(&self, gold: &Treebank, test: &Treebank) -> bool {
        let [gold, test] = [gold, test].map(|treebank| {
            let mut roots = treebank.trees().map(|tree| tree.root());
            roots.find(|root| !root.span().is_empty()).map(|root| root.label().is_empty())
        });
        self.parameters.is_some() && gold.zip(test).is_some_and(|(gold, test)| gold != test)
    }

    /// EVALB also has a row for a gold tree without words.
    fn includes(&self, gold: Slot<'_>) -> bool {
        let Slot::Trees(entries) = gold else { return true };
        let words = entries.iter().map(|entry| tagged_words(&entry.tree).count()).sum::<usize>();
        words <= self.max_words.unwrap_or(usize::MAX) && (words > 0 || self.parameters.is_some())
    }

    fn measure(&self, gold: &[Entry]) -> (usize, usize) {
        match (&self.parameters, gold) {
            (Some(parameters), _) => parameters.measure(&trees(gold)),
            (None, [gold]) => UsualRules::measure(&gold.tree),
            (None, _) => (0, 0),
        }
    }

    fn score(&self, number: usize, gold: Slot<'_>, test: Slot<'_>) -> Result<Score, TreebankError> {
        let (gold, test) = match (gold, test) {
            (Slot::Faulty(gap), _) | (_, Slot::Faulty(gap)) => return Err(gap.fault.clone()),
            (Slot::Trees(gold), Slot::Trees(test)) => (gold, test),
        };
        let labelled = !self.unlabelled;
        let score = match (&self.parameters, gold, test) {
            (Some(parameters), ..) => parameters.score(&trees(gold), &trees(test), labelled),
            (None, [gold], [] | [_]) => UsualRules { labelled, whole_tags: gold.whole_tags }
                .score(&gold.tree, test.first().map(|test| &test.tree)),
            (None, ..) => Err(format!("the line has {} trees", test.len())),
        };
        score.map_err(|cause| {
            let cause = format!("in sentence {number}, {cause}");
            let error = match test.first().or(gold.first()) {
                Some(entry) => entry.error(cause),
                None => TreebankError::new(cause),
            };
            TreebankError { is_skippable: true, ..error }
        })
    }

    /// Whether to go on past a fault, after so many others.
    fn tolerate(
        &self,
        fault: &TreebankError,
        slots: [Slot<'_>; 2],
        earlier: usize,
    ) -> Result<(), TreebankError> {
        if !self.skip_faulty && !slots.iter().any(|slot| matches!(slot, Slot::Faulty(_))) {
            return Err(fault.clone());
        }
        match &self.parameters {
            // EVALB compares before it counts, so it bears one error more than its file says.
            Some(Parameters { max_errors, .. }) if earlier > *max_errors => Err(TreebankError {
                cause: format!(
                    "{}; that makes {} faulty sentences, so raise `MAX_ERROR {max_errors}` in the \
                     parameter file to go on",
                    fault.cause,
                    earlier + 1
                ),
                is_skippable: false,
                ..fault.clone()
            }),
            _ => Ok(()),
        }
    }
}

fn trees(entries: &[Entry]) -> Vec<&Tree> {
    entries.iter().map(|entry| &entry.tree).collect()
}
