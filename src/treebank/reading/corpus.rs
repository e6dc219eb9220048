//! Several texts read as one treebank, so that a small file can lean on the evidence of the others.

use std::path::Path;
use std::sync::Arc;

use super::conversion::Conversion;
use super::evidence::Evidence;
use super::layout::{Convention, Finding, Layout, Note, Reading};
use super::scan::{Item, Scan};
use crate::input::Decoded;
use crate::limits::Limits;
use crate::tree::Tree;
use crate::treebank::model::{Entry, Gap};
use crate::treebank::{Treebank, TreebankError};

impl Treebank {
    /// Reads trees from another reader as if they were a file with one on each line. Unlike
    /// collecting them, this follows any [`Convention`] of leaves and labels that they show.
    pub fn from_trees(
        trees: impl IntoIterator<Item = Tree>,
        reading: &Reading,
    ) -> Result<Self, TreebankError> {
        let (limits, mut evidence) = (Limits::default(), Evidence::default());
        let item = |(tree, line)| {
            evidence.add(&tree, line);
            Item { line, column: 1, tree: Ok(tree), is_bracketed: true }
        };
        let items = trees.into_iter().zip(1..).map(item).collect();
        let mut corpus = Corpus::new(reading, &limits);
        corpus.files.push(Scanned { path: None, items, evidence });
        corpus.finish()
    }
}

/// A treebank in the making.
pub(super) struct Corpus<'a> {
    pub reading: &'a Reading,
    pub limits: &'a Limits,
    pub treebank: Treebank,
    files: Vec<Scanned>,
}

struct Scanned {
    path: Option<Arc<Path>>,
    items: Vec<Item>,
    evidence: Evidence,
}

impl<'a> Corpus<'a> {
    pub fn new(reading: &'a Reading, limits: &'a Limits) -> Self {
        Self { reading, limits, treebank: Treebank::default(), files: Vec::new() }
    }

    /// Adds a text, and says how many trees and faults it has.
    pub fn add(&mut self, text: &Decoded<'_>, path: Option<&Path>) -> Result<usize, TreebankError> {
        let Decoded { text, doubt } = text;
        let scan =
            Scan::of(text, self.reading, self.limits).map_err(|error| error.in_file(path))?;
        let mut evidence = Evidence::default();
        for Item { tree, line, .. } in &scan.items {
            match tree {
                Ok(tree) => evidence.add(tree, *line),
                Err(error) if self.reading.skip_faulty && error.is_skippable => {}
                Err(error) => return Err(error.clone().in_file(path)),
            }
        }
        doubt.inspect(|&doubt| self.note(Finding::Encoding(doubt), path, doubt.line));
        for (convention, line) in scan.conventions(text) {
            self.note(Finding::Assumed(convention), path, line);
        }
        self.treebank.blank_lines += text.lines().filter(|line| line.trim_end().is_empty()).count();
        let count = scan.items.len();
        self.files.push(Scanned { path: path.map(Arc::from), items: scan.items, evidence });
        Ok(count)
    }

    pub fn finish(mut self) -> Result<Treebank, TreebankError> {
        let files = std::mem::take(&mut self.files);
        let mut whole = Evidence::default();
        files.iter().for_each(|file| whole.merge(&file.evidence));
        let is_shown =
            |&it: &Convention| whole.shows(it) || files.iter().any(|file| file.evidence.shows(it));
        let shown = Layout::of(is_shown);
        for file in files {
            let layout = self.choose_layout(&file, shown, &whole);
            self.convert(file, layout)?;
        }
        match self.treebank.gaps.first() {
            Some(gap) if self.treebank.entries.is_empty() => {
                let cause = format!("{}; no tree at all can be read", gap.fault.cause);
                Err(TreebankError { cause, is_skippable: false, ..gap.fault.clone() })
            }
            _ => Ok(self.treebank),
        }
    }

    /// A file follows the conventions that the corpus shows, except those that it speaks against.
    fn choose_layout(&mut self, file: &Scanned, shown: Layout, whole: &Evidence) -> Layout {
        Layout::of(|&convention| {
            if let Some(line) = file.evidence.fits(convention) {
                if shown.has(convention) {
                    self.note(Finding::Assumed(convention), file.path.as_deref(), line);
                } else if whole.suggests(convention) {
                    self.note(Finding::Possible(convention), file.path.as_deref(), line);
                }
            }
            let is_assumed = shown.has(convention) && file.evidence.fits(convention).is_some();
            self.reading.decision(convention).unwrap_or(is_assumed)
        })
    }

    fn convert(&mut self, file: Scanned, layout: Layout) -> Result<(), TreebankError> {
        let conversion = Conversion { layout, wide_leaves: file.evidence.has_wide_leaves() };
        let whole_tags = layout.has(Convention::WholeTags);
        for Item { line, column, tree, is_bracketed } in file.items {
            let converted = tree.map_err(|error| *error).and_then(|tree| {
                conversion.apply(tree).map_err(|cause| TreebankError {
                    line: Some(line),
                    column: Some(column),
                    is_skippable: true,
                    ..TreebankError::new(cause)
                })
            });
            let Treebank { entries, gaps, .. } = &mut self.treebank;
            match converted.map_err(|error| error.in_file(file.path.as_deref())) {
                Ok(None) => {}
                Ok(Some(tree)) => {
                    entries.push(Entry {
                        tree,
                        path: file.path.clone(),
                        line: Some(line),
                        whole_tags,
                    });
                }
                Err(fault) if self.reading.skip_faulty => {
                    gaps.push(Gap { fault, line, before: is_bracketed.then_some(entries.len()) });
                }
                Err(fault) => return Err(fault),
            }
        }
        Ok(())
    }

    /// Each kind of finding is noted once, and nothing that the reader has decided.
    fn note(&mut self, finding: Finding, path: Option<&Path>, line: usize) {
        let notes = &mut self.treebank.notes;
        let is_news = match finding {
            Finding::Encoding(_) => {
                !notes.iter().any(|it| matches!(it.finding, Finding::Encoding(_)))
            }
            Finding::Assumed(convention) | Finding::Possible(convention) => {
                self.reading.decision(convention).is_none()
                    && !notes.iter().any(|note| note.finding == finding)
            }
        };
        if is_news {
            notes.push(Note { path: path.map(Path::to_path_buf), line, finding });
        }
    }
}
