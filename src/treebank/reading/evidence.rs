//! What a file's trees show of the conventions that their nodes follow.

use super::layout::Convention;
use super::leaves::{
    Likeness, fields, is_metadata, likeness_to_trace, marks, resembles, split_lemma, split_number,
    without_features,
};
use crate::tree::{Subtree, Tree};
use crate::treebank::nodes::{NONE, is_function_and_form, only, word_under};

/// The evidence on one convention.
#[derive(Clone, Copy, Default)]
struct Tally {
    /// The places that it would change, and the line of the first.
    cases: usize,
    line: Option<usize>,
    /// The cases that are hard to explain without it.
    signs: usize,
    /// The places that would be otherwise if it held.
    against: usize,
}

/// The evidence of one file, or of several.
#[derive(Clone, Default)]
pub(super) struct Evidence {
    tallies: [Tally; Convention::COUNT],
    /// The labels over more than two words and nothing else.
    wide: usize,
    /// The line of the tree that is being looked at.
    line: usize,
}

impl Evidence {
    /// The first line that a convention would change, unless the file speaks against it.
    pub fn fits(&self, convention: Convention) -> Option<usize> {
        let Tally { cases, line, against, .. } = self.tallies[convention as usize];
        // Likeness is needed as well to show lemmas, so a bare majority will do for them.
        let odds =
            if matches!(convention, Convention::Lemmas | Convention::HyphenLemmas) { 1 } else { 4 };
        line.filter(|_| cases > odds * against)
    }

    /// Whether there is positive evidence of a convention.
    pub fn shows(&self, convention: Convention) -> bool {
        let Tally { cases, signs, .. } = self.tallies[convention as usize];
        let is_enough = match convention {
            Convention::Lemmas | Convention::HyphenLemmas => signs >= 2 && 3 * signs >= cases,
            // The historical corpora, which have IDs, never tag a trace.
            Convention::Traces => signs > 0 || self.shows(Convention::Metadata),
            _ => signs > 0,
        };
        is_enough && self.fits(convention).is_some()
    }

    /// Whether a convention fits so well that a reader should hear of it, even without signs.
    pub fn suggests(&self, convention: Convention) -> bool {
        let Tally { cases, against, .. } = self.tallies[convention as usize];
        match convention {
            Convention::Lemmas | Convention::HyphenLemmas => cases >= 10 * (against + 1),
            _ => convention == Convention::BareRuns && cases > 0,
        }
    }

    /// Whether most words have more after them than a lemma.
    pub fn has_wide_leaves(&self) -> bool {
        2 * self.wide > self.tallies[Convention::Lemmas as usize].cases
    }

    pub fn merge(&mut self, other: &Self) {
        for (sum, tally) in self.tallies.iter_mut().zip(other.tallies) {
            sum.cases += tally.cases;
            sum.signs += tally.signs;
            sum.against += tally.against;
            sum.line = sum.line.or(tally.line);
        }
        self.wide += other.wide;
    }

    pub fn add(&mut self, tree: &Tree, line: usize) {
        self.line = line;
        let root = tree.root();
        let has_id = self.add_metadata(root);
        if tree.words().all(|word| split_number(word).is_some()) {
            let words = root.span().len();
            (0..words).for_each(|_| self.case(Convention::NumberedWords, words > 1));
        } else {
            self.against(Convention::NumberedWords);
        }
        let mut bracketed = 0;
        let mut nodes = root.nodes();
        while let Some(node) = nodes.next() {
            let mut skipped = node.nodes().len() - 1;
            if node.is_word() {
                self.add_word(node.label(), "NP", false);
            } else if has_id && is_metadata(node, true) {
                self.case(Convention::Metadata, false);
            } else if let Some(word) = word_under(node) {
                self.add_label(node.label(), true);
                self.add_word(word, node.label(), true);
            } else if let Some((word, lemma, count)) = fields(node) {
                self.add_label(node.label(), true);
                self.add_trace(word, node.label());
                self.case(Convention::Lemmas, resembles(word, lemma));
                self.against(Convention::BracketedWords);
                self.against(Convention::HyphenLemmas);
                self.wide += usize::from(count > 2);
            } else if skipped == 0 {
                self.add_marks(node.label());
            } else if let Some(word) = only(node.children())
                && skipped == 1
                && !word.label().is_empty()
            {
                bracketed += 1;
                self.add_label(node.label(), true);
                self.case(Convention::BracketedWords, bracketed > 1);
                if self.fits(Convention::BracketedWords).is_none() {
                    self.add_marks(word.label());
                }
            } else {
                self.add_label(node.label(), false);
                skipped = 0;
            }
            nodes.by_ref().take(skipped).for_each(drop);
        }
    }

    /// Says whether the tree could have metadata.
    fn add_metadata(&mut self, root: Subtree<'_>) -> bool {
        let is_bare = matches!(root.label(), "" | "ROOT");
        let has_phrase = root.children().any(|child| child.nodes().len() > 2);
        let is_sign = |node: Subtree<'_>| match (node.label(), word_under(node)) {
            ("CODE", Some(code)) => is_bare && code.starts_with(['<', '{']),
            ("ID", Some(id)) if !is_bare => {
                id.contains([',', ';']) && id.contains(char::is_numeric)
            }
            ("ID", _) => has_phrase || root.label().is_empty() && root.span().len() > 1,
            (label, _) => label != "CODE" && is_bare && is_metadata(node, true),
        };
        let is_shown = root.children().any(|child| !child.is_word() && is_sign(child));
        if is_shown {
            self.case(Convention::Metadata, true);
        }
        is_shown || is_bare
    }

    #[inline]
    fn add_word(&mut self, word: &str, label: &str, is_tagged: bool) {
        if self.add_trace(word, label) {
            return;
        }
        self.against(Convention::Lemmas);
        self.against(Convention::BracketedWords);
        match (is_tagged && has_hyphen(word)).then(|| split_lemma(word)).flatten() {
            Some((word, lemma)) => self.case(Convention::HyphenLemmas, resembles(word, lemma)),
            None => self.against(Convention::HyphenLemmas),
        }
    }

    /// Says whether the leaf may be a trace.
    #[inline]
    fn add_trace(&mut self, leaf: &str, label: &str) -> bool {
        if label == NONE {
            self.against(Convention::Traces);
            return true;
        }
        let likeness = likeness_to_trace(leaf, label);
        if likeness > Likeness::None {
            self.case(Convention::Traces, likeness == Likeness::Certain);
        }
        likeness > Likeness::None
    }

    fn add_marks(&mut self, label: &str) {
        match marks(label) {
            0 => {}
            1 => self.case(Convention::BareMarks, true),
            _ => self.case(Convention::BareRuns, false),
        }
    }

    /// Function tags are in capitals, or else phrases have them too.
    #[inline]
    fn add_label(&mut self, label: &str, is_tag: bool) {
        let bare = without_features(label);
        if bare.len() < label.len() {
            self.case(Convention::Features, true);
        }
        if has_hyphen(bare)
            && let Some((stem, suffix)) = bare.split_once('-')
        {
            let is_small = !stem.is_empty() && suffix.starts_with(char::is_lowercase);
            if is_function_and_form(bare) || is_tag && is_small {
                self.case(Convention::WholeTags, is_tag);
            } else if is_small || is_tag && !stem.is_empty() {
                self.against(Convention::WholeTags);
            }
        }
    }

    fn case(&mut self, convention: Convention, is_sign: bool) {
        let tally = &mut self.tallies[convention as usize];
        tally.cases += 1;
        tally.signs += usize::from(is_sign);
        tally.line.get_or_insert(self.line);
    }

    #[inline]
    fn against(&mut self, convention: Convention) {
        self.tallies[convention as usize].against += 1;
    }
}

/// Faster than a search, on texts this short.
#[inline]
fn has_hyphen(text: &str) -> bool {
    text.bytes().any(|byte| byte == b'-')
}
