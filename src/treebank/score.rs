//! Labelled precision and recall, by the rules of EVALB's `COLLINS.prm`.

use rustc_hash::FxHashMap;

use super::model::Entry;
use super::nodes::{category, count_before, is_tag, is_wrapper, words_before};
use super::{Treebank, TreebankError, tagged_words};
use crate::input::excerpt;
use crate::tree::{Tree, bracket_safe};

/// Words with these tags are left out of spans.
const PUNCTUATION: [&str; 5] = [",", ":", "``", "''", "."];

/// How well test trees agree with gold trees.
///
/// A *bracket* is a phrase's label and span. The root, tags, traces, punctuation and function tags
/// do not count, and `PRT` equals `ADVP`. The gold tags say what is punctuation in both trees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Score {
    /// The sentences that were scored, with or without a parse.
    pub sentences: usize,
    /// Those without a parse. Their gold brackets count against recall.
    pub unparsed: usize,
    /// Those whose two trees have the same brackets.
    pub exact: usize,
    /// The brackets in the gold trees.
    pub gold_brackets: usize,
    /// The brackets in the test trees.
    pub test_brackets: usize,
    /// The brackets that are in both.
    pub matched_brackets: usize,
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
        let max_words = max_words.unwrap_or(usize::MAX);
        let mut score = Self::default();
        for (number, (gold, test)) in (1..).zip(pairs(gold, test, max_words)?) {
            if gold.has_words_up_to(max_words) {
                score.add(&gold.tree, test.map(|test| &test.tree)).map_err(|error| {
                    test.unwrap_or(gold).error(format!("in sentence {number}, {error}"))
                })?;
            }
        }
        if score.sentences == 0 {
            return Err(TreebankError::new("there is no gold sentence to score"));
        }
        Ok(score)
    }

    /// Scores one more sentence. The leaves of `test` must be the words of `gold`, or its tags.
    pub fn add(&mut self, gold: &Tree, test: Option<&Tree>) -> Result<(), TreebankError> {
        let test = test.filter(|test| tagged_words(test).next().is_some());
        let counts = tagged_words(gold).map(|(_, tag)| !PUNCTUATION.contains(&tag));
        let positions = count_before(counts);
        let expected = brackets(gold, Leaves::Words, &positions);
        let found = match test {
            Some(test) => brackets(test, leaves_of(test, gold)?, &positions),
            None => Brackets::default(),
        };
        let matched = found.iter().filter_map(|(key, count)| Some(expected.get(key)?.min(count)));
        self.matched_brackets += matched.sum::<usize>();
        self.gold_brackets += expected.values().sum::<usize>();
        self.test_brackets += found.values().sum::<usize>();
        self.sentences += 1;
        self.unparsed += usize::from(test.is_none());
        self.exact += usize::from(test.is_some() && found == expected);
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
}

fn percent(part: usize, whole: usize) -> f64 {
    100.0 * part as f64 / whole.max(1) as f64
}

/// Gold trees with their test trees.
fn pairs<'a>(
    gold: &'a Treebank,
    test: &'a Treebank,
    max_words: usize,
) -> Result<Vec<(&'a Entry, Option<&'a Entry>)>, TreebankError> {
    let all: Vec<_> = gold.entries.iter().collect();
    let short: Vec<_> =
        gold.entries.iter().filter(|gold| gold.has_words_up_to(max_words)).collect();
    let in_order: Vec<_> = test.entries.iter().map(Some).collect();
    for tests in [Some(in_order), by_line(test)].into_iter().flatten() {
        if let Some(golds) = [&all, &short].into_iter().find(|golds| golds.len() == tests.len()) {
            return Ok(golds.iter().copied().zip(tests).collect());
        }
    }
    let to_score = (short.len() < all.len()).then(|| format!(" ({} to be scored)", short.len()));
    Err(TreebankError::new(format!(
        "the numbers of trees differ: {} gold{}, {} test; write `()` for a sentence without a \
         parse, and give --max-words if long ones were left out",
        all.len(),
        to_score.unwrap_or_default(),
        test.entries.len(),
    )))
}

/// The tree on each line, if each line is one whole tree or is blank.
fn by_line(treebank: &Treebank) -> Option<Vec<Option<&Entry>>> {
    let mut lines = vec![None; treebank.entries.len() + treebank.blank_lines];
    for entry in &treebank.entries {
        if lines.get_mut(entry.line? - 1)?.replace(entry).is_some() {
            return None;
        }
    }
    Some(lines)
}

#[derive(Clone, Copy, PartialEq)]
enum Leaves {
    Words,
    /// As a grammar over tags gives them. A node over one leaf is then a phrase.
    Tags,
}

fn leaves_of(test: &Tree, gold: &Tree) -> Result<Leaves, TreebankError> {
    let found: Vec<_> = tagged_words(test).map(|(word, _)| bracket_safe(word)).collect();
    let (words, tags): (Vec<_>, Vec<_>) =
        tagged_words(gold).map(|(word, tag)| (bracket_safe(word), bracket_safe(tag))).unzip();
    if found == words {
        return Ok(Leaves::Words);
    }
    if found.iter().map(|leaf| category(leaf)).eq(tags.iter().map(|tag| category(tag))) {
        return Ok(Leaves::Tags);
    }
    let same = found.iter().zip(&words).take_while(|(found, word)| found == word).count();
    let [found, word] = [found, words].map(|words| {
        words.get(same).map_or("missing".into(), |word| format!("`{}`", excerpt(word)))
    });
    let number = same + 1;
    Err(TreebankError::new(format!("word {number} is {found}, but in the gold tree it is {word}")))
}

/// How often a tree has each label over each span.
type Brackets<'t> = FxHashMap<(&'t str, usize, usize), usize>;

/// `positions` has the number of words that count before each word, and before the end.
fn brackets<'t>(tree: &'t Tree, leaves: Leaves, positions: &[usize]) -> Brackets<'t> {
    let words_before = words_before(tree);
    let mut brackets = Brackets::default();
    for node in tree.root().nodes().filter(|node| !node.is_word()) {
        let label = Some(category(node.label())).filter(|&label| label != "PRT").unwrap_or("ADVP");
        let [start, end] =
            [node.span().start, node.span().end].map(|at| positions[words_before[at]]);
        if start < end && !is_wrapper(label) && (leaves == Leaves::Tags || !is_tag(node)) {
            *brackets.entry((label, start, end)).or_default() += 1;
        }
    }
    brackets
}
