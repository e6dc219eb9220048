//! Scoring one sentence by the rules of EVALB's `COLLINS.prm`, but without leaving any out.

use std::borrow::Cow;

use super::brackets::{brackets, compare};
use super::parameters::Pairs;
use crate::input::excerpt;
use crate::tree::{Subtree, Tree, bracket_safe};
use crate::treebank::nodes::{
    category, count_before, is_function_and_form, is_tag, is_wrapper, words_before,
};
use crate::treebank::{Score, tagged_words};

/// Words with these tags are left out of spans.
const PUNCTUATION: [&str; 5] = [",", ":", "``", "''", "."];

#[derive(Clone, Copy)]
pub(super) struct UsualRules {
    pub labelled: bool,
    /// Whether the gold tree's file follows [`WholeTags`](crate::treebank::Convention::WholeTags).
    pub whole_tags: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Leaves {
    Words,
    /// As a grammar over tags gives them. A node over one leaf is then a phrase.
    Tags,
}

impl UsualRules {
    /// A sentence's length, and the number of its words that count.
    pub fn measure(gold: &Tree) -> (usize, usize) {
        tagged_words(gold)
            .fold((0, 0), |(all, some), (_, tag)| (all + 1, some + usize::from(counts(tag))))
    }

    /// The score of a sentence, or how the words of its trees differ.
    pub fn score(self, gold: &Tree, test: Option<&Tree>) -> Result<Score, String> {
        let words: Vec<_> = tagged_words(gold).collect();
        let positions = count_before(words.iter().map(|(_, tag)| counts(tag)));
        let brackets = |tree, leaves| {
            let before = words_before(tree);
            let root = std::iter::once(tree.root());
            brackets(root, |at| positions[before[at]], |node| self.label(node, leaves))
        };
        let expected = brackets(gold, Leaves::Words);
        let Some(test) = test.filter(|test| tagged_words(test).next().is_some()) else {
            let gold_brackets = expected.len();
            return Ok(Score { sentences: 1, unparsed: 1, gold_brackets, ..Score::default() });
        };
        let found: Vec<_> = tagged_words(test).collect();
        let leaves = leaves_of(&found, &words)?;
        let right = words.iter().zip(&found).filter(|((_, gold), (_, test))| {
            counts(gold)
                && (gold == test || leaves == Leaves::Tags || self.tag(gold) == self.tag(test))
        });
        Ok(Score {
            words: positions[positions.len() - 1],
            correct_tags: right.count(),
            ..compare(&expected, &brackets(test, leaves), &Pairs::default())
        })
    }

    fn label(self, node: Subtree<'_>, leaves: Leaves) -> Option<&str> {
        let is_whole = self.whole_tags && is_function_and_form(node.label());
        let label = if is_whole { node.label() } else { category(node.label()) };
        match label {
            _ if is_wrapper(label) || leaves == Leaves::Words && is_tag(node) => None,
            _ if !self.labelled => Some(""),
            "PRT" => Some("ADVP"),
            _ => Some(label),
        }
    }

    fn tag(self, tag: &str) -> Cow<'_, str> {
        bracket_safe(if self.whole_tags { tag } else { category(tag) })
    }
}

/// Whether a word with this tag counts in spans.
fn counts(tag: &str) -> bool {
    !PUNCTUATION.contains(&tag)
}

fn leaves_of(test: &[(&str, &str)], gold: &[(&str, &str)]) -> Result<Leaves, String> {
    let [found, words] = [test, gold]
        .map(|words| words.iter().map(|(word, _)| bracket_safe(word)).collect::<Vec<_>>());
    let Some(difference) = difference(&words, &found, |word, found| word == found) else {
        return Ok(Leaves::Words);
    };
    let tags: Vec<_> = gold.iter().map(|(_, tag)| bracket_safe(tag)).collect();
    let are_tags = found.iter().map(|leaf| category(leaf)).eq(tags.iter().map(|tag| category(tag)));
    are_tags.then_some(Leaves::Tags).ok_or(difference)
}

/// The first difference between the words of two trees, if there is one.
pub(super) fn difference(
    gold: &[impl AsRef<str>],
    test: &[impl AsRef<str>],
    are_equal: impl Fn(&str, &str) -> bool,
) -> Option<String> {
    let pairs = gold.iter().zip(test);
    let same = pairs.take_while(|(gold, test)| are_equal(gold.as_ref(), test.as_ref())).count();
    (same < gold.len().max(test.len())).then(|| {
        let [gold, test] = [gold.get(same).map(AsRef::as_ref), test.get(same).map(AsRef::as_ref)]
            .map(|word| word.map_or("missing".into(), |word| format!("`{}`", excerpt(word))));
        format!("word {} is {test}, but in the gold tree it is {gold}", same + 1)
    })
}
