//! A list of trees that remembers where each was written.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::nodes::count_before;
use super::{Note, TreebankError, tagged_words};
use crate::tree::Tree;

/// Trees in the order in which they were read, and as they were written, but for any
/// [`Convention`](super::Convention) that is not the Penn Treebank's.
///
/// Make one with [`load`](Self::load), by parsing a string, or by collecting [`Tree`]s.
#[derive(Clone, Debug, Default)]
pub struct Treebank {
    pub(super) entries: Vec<Entry>,
    /// In a parser's output, these can stand for sentences without a parse.
    pub(super) blank_lines: usize,
    pub(super) skipped: Vec<PathBuf>,
    pub(super) gaps: Vec<Gap>,
    pub(super) notes: Vec<Note>,
}

/// The place of a tree that could not be read. Scoring needs it to keep two files aligned.
#[derive(Clone, Debug)]
pub(super) struct Gap {
    pub fault: TreebankError,
    /// The line on which it begins.
    pub line: usize,
    /// The number of entries before it. A stray line of text has no place among them.
    pub before: Option<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub tree: Tree,
    pub path: Option<Arc<Path>>,
    pub line: Option<usize>,
    /// Whether its file follows [`WholeTags`](super::Convention::WholeTags).
    pub whole_tags: bool,
}

impl Entry {
    pub fn error(&self, cause: String) -> TreebankError {
        TreebankError { line: self.line, ..TreebankError::new(cause) }.in_file(self.path.as_deref())
    }

    /// Whether its tree is that of a sentence, and of one that is not too long.
    pub fn has_words_up_to(&self, max_words: usize) -> bool {
        (1..=max_words).contains(&tagged_words(&self.tree).count())
    }
}

impl Treebank {
    /// Its trees, in order.
    pub fn trees(&self) -> impl ExactSizeIterator<Item = &Tree> + Clone {
        self.entries.iter().map(|entry| &entry.tree)
    }

    /// The tree at this place, from zero.
    pub fn tree(&self, place: usize) -> Option<&Tree> {
        self.entries.get(place).map(|entry| &entry.tree)
    }

    /// The trees at those of these places that it has, as for a split into training and test.
    ///
    /// Unlike collected trees they keep their files, lines and layout. The faults are left behind.
    #[must_use]
    pub fn select(&self, places: impl IntoIterator<Item = usize>) -> Self {
        let entries = places.into_iter().filter_map(|place| self.entries.get(place).cloned());
        let (skipped, notes) = (self.skipped.clone(), self.notes.clone());
        Self { entries: entries.collect(), skipped, notes, ..Self::default() }
    }

    /// Keeps the sentences of at most this many words. Punctuation counts, and traces do not.
    #[must_use]
    pub fn up_to(mut self, max_words: usize) -> Self {
        self.gaps = self.gaps_among_sentences(max_words);
        self.entries.retain(|entry| entry.has_words_up_to(max_words));
        self
    }

    /// The gaps, as they lie once only the sentences of at most this many words are left.
    pub(super) fn gaps_among_sentences(&self, max_words: usize) -> Vec<Gap> {
        if self.gaps.is_empty() {
            return Vec::new();
        }
        let kept = count_before(self.entries.iter().map(|entry| entry.has_words_up_to(max_words)));
        let moved = |gap: &Gap| Gap { before: gap.before.map(|at| kept[at]), ..gap.clone() };
        self.gaps.iter().map(moved).collect()
    }

    /// What reading assumed or doubted, with each kind of finding once.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// The faults that [`skip_faulty`](super::Reading::skip_faulty) went on past, in order.
    pub fn faults(&self) -> impl ExactSizeIterator<Item = &TreebankError> {
        self.gaps.iter().map(|gap| &gap.fault)
    }

    /// The files that [`load`](Self::load) found in folders and passed over.
    pub fn skipped_files(&self) -> &[PathBuf] {
        &self.skipped
    }
}

impl FromIterator<Tree> for Treebank {
    fn from_iter<I: IntoIterator<Item = Tree>>(trees: I) -> Self {
        let entries =
            trees.into_iter().map(|tree| Entry { tree, path: None, line: None, whole_tags: false });
        Self { entries: entries.collect(), ..Self::default() }
    }
}
