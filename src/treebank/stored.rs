//! A treebank as plain values, for the Python package's pickles. It is no part of the public interface.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::model::{Entry, Gap};
use super::{Treebank, TreebankError};
use crate::tree::Tree;

/// A tree, its file, its line, and whether its tags are whole.
type StoredTree = (Tree, Option<PathBuf>, Option<usize>, bool);
/// A fault's file, line, column and cause; the line of its tree; and the trees before that.
type StoredGap = (Option<PathBuf>, Option<usize>, Option<usize>, String, usize, Option<usize>);
/// The gaps, the number of blank lines, and the files that were passed over.
pub type StoredRest = (Vec<StoredGap>, usize, Vec<PathBuf>);

/// All but its notes.
pub fn store_treebank(treebank: &Treebank) -> (Vec<StoredTree>, StoredRest) {
    let tree = |Entry { tree, path, line, whole_tags }: Entry| {
        (tree, path.as_deref().map(Path::to_path_buf), line, whole_tags)
    };
    let gap = |Gap { fault, line, before }: Gap| {
        (fault.path, fault.line, fault.column, fault.cause, line, before)
    };
    let Treebank { entries, gaps, blank_lines, skipped, .. } = treebank.clone();
    let gaps = gaps.into_iter().map(gap).collect();
    (entries.into_iter().map(tree).collect(), (gaps, blank_lines, skipped))
}

/// It gives `None` for places that cannot be.
pub fn restore_treebank(trees: Vec<StoredTree>, rest: StoredRest) -> Option<Treebank> {
    let ((gaps, blank_lines, skipped), count) = (rest, trees.len());
    let entry = |(tree, path, line, whole_tags): StoredTree| {
        (line != Some(0)).then(|| Entry { tree, path: path.map(Arc::from), line, whole_tags })
    };
    let gap = |(path, line, column, cause, start, before): StoredGap| {
        let fault =
            TreebankError { path, line, column, is_skippable: true, ..TreebankError::new(cause) };
        (start > 0 && before <= Some(count)).then_some(Gap { fault, line: start, before })
    };
    let entries = trees.into_iter().map(entry).collect::<Option<_>>()?;
    let gaps = gaps.into_iter().map(gap).collect::<Option<_>>()?;
    Some(Treebank { entries, blank_lines, skipped, gaps, notes: Vec::new() })
}
