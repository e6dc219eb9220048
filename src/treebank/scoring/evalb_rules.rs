//! Scoring one sentence as EVALB does under a parameter file.

use super::brackets::{Bracket, brackets, compare};
use super::usual_rules::difference;
use crate::input::excerpt;
use crate::tree::{Subtree, Tree, bracket_safe};
use crate::treebank::nodes::{count_before, is_tag, leaves};
use crate::treebank::{Parameters, Score};

/// The words that taggers take for punctuation in one tree and not in another.
const QUOTES: [&str; 3] = ["'", "\"", "/"];

#[derive(Clone, Copy)]
struct Leaf<'t> {
    word: &'t str,
    tag: Option<&'t str>,
    counts: bool,
}

impl Parameters {
    /// A sentence's length for the cut-off, and the number of its words that count.
    pub(super) fn measure(&self, trees: &[&Tree]) -> (usize, usize) {
        let leaves = self.leaves(trees);
        let is_long =
            |leaf: &&Leaf<'_>| leaf.tag.is_none_or(|it| !self.deleted_for_length.contains(it));
        (leaves.iter().filter(is_long).count(), counted(&leaves).count())
    }

    /// The score of a sentence, or why it has none. A line of several trees is one sentence.
    pub(super) fn score(
        &self,
        gold: &[&Tree],
        test: &[&Tree],
        labelled: bool,
    ) -> Result<Score, String> {
        let (mut expected, mut found) = (self.leaves(gold), self.leaves(test));
        if counted(&found).next().is_none() {
            return Ok(Score { unparsed: 1, skipped: 1, ..Score::default() });
        }
        if let Some(leaf) = expected.iter().chain(&found).find(|leaf| leaf.tag.is_none()) {
            return Err(format!("`{}` has no tag, which EVALB needs", excerpt(leaf.word)));
        }
        if counted(&expected).count() != counted(&found).count() {
            self.restore_quotes(&mut expected, &mut found);
        }
        let words = |leaves| counted(leaves).map(|leaf| leaf.word).collect::<Vec<_>>();
        let are_equal = |one: &str, other: &str| {
            self.equal_words.are_equal(one, other) || bracket_safe(one) == bracket_safe(other)
        };
        if let Some(difference) = difference(&words(&expected), &words(&found), are_equal) {
            return Err(format!("once words with deleted tags are left out, {difference}"));
        }
        let tags = counted(&expected)
            .zip(counted(&found))
            .filter_map(|(gold, test)| gold.tag.zip(test.tag));
        let labelled = labelled && self.labelled;
        let [gold, test] = [(gold, &expected), (test, &found)]
            .map(|(trees, leaves)| self.brackets(trees, leaves, labelled));
        Ok(Score {
            words: counted(&expected).count(),
            correct_tags: tags
                .filter(|(gold, test)| self.equal_labels.are_equal(gold, test))
                .count(),
            ..compare(&gold, &test, &self.equal_labels)
        })
    }

    /// Each tree's own tags say which of its words count.
    fn leaves<'t>(&self, trees: &[&'t Tree]) -> Vec<Leaf<'t>> {
        let leaves = trees.iter().flat_map(|tree| leaves(tree));
        let counts = |tag: Option<&str>| tag.is_none_or(|tag| !self.deleted.contains(tag));
        leaves.map(|(word, tag)| Leaf { word, tag, counts: counts(tag) }).collect()
    }

    /// Makes a quotation mark count in both trees, where `QUOTE_LABEL` allows and it counts in one.
    fn restore_quotes(&self, gold: &mut [Leaf<'_>], test: &mut [Leaf<'_>]) {
        let is_quote = |leaf: &Leaf<'_>| {
            QUOTES.contains(&leaf.word) && leaf.tag.is_some_and(|tag| self.quotes.contains(tag))
        };
        let (mut at_gold, mut at_test) = (0, 0);
        while let (Some(gold), Some(test)) = (gold.get_mut(at_gold), test.get_mut(at_test)) {
            if is_quote(gold) && is_quote(test) && gold.counts != test.counts {
                (gold.counts, test.counts) = (true, true);
            }
            // A word that counts waits for one in the other tree, and a quote for all but those.
            let rank = |leaf: &Leaf<'_>| if leaf.counts { 2 } else { usize::from(is_quote(leaf)) };
            at_gold += usize::from(rank(gold) <= rank(test));
            at_test += usize::from(rank(test) <= rank(gold));
        }
    }

    fn brackets<'t>(
        &self,
        trees: &[&'t Tree],
        leaves: &[Leaf<'_>],
        labelled: bool,
    ) -> Vec<Bracket<'t>> {
        let positions = count_before(leaves.iter().map(|leaf| leaf.counts));
        let label = |node: Subtree<'t>| {
            let label = node.label().split(['-', '=']).next()?;
            let is_deleted = self.equal_labels.equal_to(label).any(|it| self.deleted.contains(it));
            (!is_deleted && !is_tag(node)).then_some(if labelled { label } else { "" })
        };
        brackets(trees.iter().map(|tree| tree.root()), |at| positions[at], label)
    }
}

fn counted<'a, 't>(leaves: &'a [Leaf<'t>]) -> impl Iterator<Item = &'a Leaf<'t>> {
    leaves.iter().filter(|leaf| leaf.counts)
}
