//! A list of trees that remembers where each was written.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{TreebankError, tagged_words};
use crate::tree::Tree;

/// Trees in the order in which they were read, and as they were written.
///
/// Make one with [`load`](Self::load), by parsing a string, or by collecting [`Tree`]s.
#[derive(Clone, Debug, Default)]
pub struct Treebank {
    pub(super) entries: Vec<Entry>,
    /// In a parser's output, these can stand for sentences without a parse.
    pub(super) blank_lines: usize,
    pub(super) skipped: Vec<PathBuf>,
}

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub tree: Tree,
    pub path: Option<Arc<Path>>,
    pub line: Option<usize>,
}

impl Entry {
    pub fn error(&self, cause: String) -> TreebankError {
        let path = self.path.as_deref().map(Path::to_path_buf);
        TreebankError { path, line: self.line, column: None, cause }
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

    /// Keeps the sentences of at most this many words. Punctuation counts, and traces do not.
    #[must_use]
    pub fn up_to(mut self, max_words: usize) -> Self {
        self.entries.retain(|entry| entry.has_words_up_to(max_words));
        self
    }

    /// The files that [`load`](Self::load) found in folders and passed over.
    pub fn skipped_files(&self) -> &[PathBuf] {
        &self.skipped
    }
}

impl FromIterator<Tree> for Treebank {
    fn from_iter<I: IntoIterator<Item = Tree>>(trees: I) -> Self {
        let entries = trees.into_iter().map(|tree| Entry { tree, path: None, line: None });
        Self { entries: entries.collect(), ..Self::default() }
    }
}
