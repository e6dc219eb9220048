//! Finding the trees of one text, and its faults.
//!
//! Whether a bracket is a word, and whether a line ends a tree, cannot be told on the spot. So a
//! text that has faults, or brackets in odd places, is read in a few ways, and the best one wins.

use super::between::{has_marked_id, other_format, skip_other_text};
use super::layout::{Convention, Layout, Reading};
use super::syntax::{Boundary, Sighting, Syntax, label_at};
use crate::error::Limit;
use crate::limits::Limits;
use crate::tree::{Tree, TreeReader};
use crate::treebank::TreebankError;
use crate::treebank::nodes::is_wrapper;

/// Conventions that hold wherever they fit, since the text makes no sense without them.
const SELF_EVIDENT: [Convention; 3] =
    [Convention::Markup, Convention::IdColumn, Convention::HardSpaces];
/// Conventions that hold if the text has fewer faults with them.
const ON_TRIAL: [Convention; 2] = [Convention::Escapes, Convention::RawBrackets];

/// The bytes that a fault is counted as, since several readings of a text are held at once.
const ROOM_FOR_FAULT: usize = 2048;

/// A tree, or the fault that stands in its place.
pub(super) struct Item {
    pub line: usize,
    pub column: usize,
    pub tree: Result<Tree, Box<TreebankError>>,
    /// Whether it is meant as a tree, as a stray line of text is not.
    pub is_bracketed: bool,
}

/// One reading of a text.
pub(super) struct Scan {
    pub items: Vec<Item>,
    faults: usize,
    layout: Layout,
    sightings: [Sighting; Convention::COUNT],
}

impl Scan {
    /// The best reading of a text. It fails only if the text is in another format altogether.
    pub fn of(text: &str, reading: &Reading, limits: &Limits) -> Result<Self, TreebankError> {
        let mut scanner = Scanner::new(text, reading, limits);
        let mut best = scanner.scan(scanner.layout);
        if best.trees() == 0 && text.lines().any(has_marked_id) {
            scanner.marked_ids = true;
            best = scanner.scan(scanner.layout);
        }
        for convention in ON_TRIAL.into_iter().filter(|&it| reading.decision(it).is_none()) {
            let Sighting { remaining, opens } = best.sightings[convention as usize];
            if remaining.is_some() && (opens || best.faults > 0) {
                let other = scanner.scan(best.layout.with(convention));
                if other.faults < best.faults || opens && other.faults == best.faults {
                    best = other;
                }
            }
        }
        if best.faults >= best.trees()
            && let mut lines = (1..).zip(text.lines())
            && let Some((line, format)) = lines.find_map(|(at, it)| Some((at, other_format(it)?)))
        {
            let cause = format!("this is {format}; convert it to plain bracketed trees");
            return Err(TreebankError { line: Some(line), ..TreebankError::new(cause) });
        }
        Ok(best)
    }

    /// The conventions that made a difference, each with the first line where it did.
    pub fn conventions(&self, text: &str) -> impl Iterator<Item = (Convention, usize)> {
        Convention::ALL.iter().filter(|&&it| self.layout.has(it)).filter_map(|&convention| {
            let offset = text.len() - self.sightings[convention as usize].remaining?;
            Some((convention, 1 + text[..offset].matches('\n').count()))
        })
    }

    fn trees(&self) -> usize {
        self.items.len() - self.faults
    }
}

/// Whether a tree is the first thing in a text, after any comments.
pub(super) fn begins_with_tree(text: &str, reading: &Reading, limits: &Limits) -> bool {
    Scanner::new(text, reading, limits).root.is_some()
}

struct Scanner<'a> {
    text: &'a str,
    limits: &'a Limits,
    /// The conventions that need no trial.
    layout: Layout,
    marked_ids: bool,
    margins: Option<bool>,
    /// The indentation of lines that begin trees, and the label of a tree that begins the text.
    margin: usize,
    root: Option<&'a str>,
}

impl<'a> Scanner<'a> {
    fn new(text: &'a str, reading: &Reading, limits: &'a Limits) -> Self {
        let layout = Layout::of(|&it| reading.decision(it).unwrap_or(SELF_EVIDENT.contains(&it)));
        let marked_ids = reading.decision(Convention::IdColumn) == Some(true);
        let mut syntax = Syntax::new(layout, marked_ids, Boundary::Never);
        let mut reader = TreeReader::new(text);
        while reader.peek().is_some() && skip_other_text(&mut reader, &mut syntax) {}
        let margin = reader.indentation().filter(|&first| first > 0 && !text.contains("\n("));
        let (margins, root) = (reading.decision(Convention::Margins), label_at(reader.rest()));
        Self { text, limits, layout, marked_ids, margins, margin: margin.unwrap_or(0), root }
    }

    /// Nearly all treebanks indent what is inside a tree. That keeps a fault to its own tree, and
    /// shows up a missing bracket that a later one too many would otherwise hide.
    fn scan(&self, layout: Layout) -> Scan {
        let strict = self.scan_by(layout, Boundary::Margin(self.margin));
        if strict.faults == 0 || self.margins == Some(true) {
            return strict;
        }
        let root = self.root.unwrap_or_default();
        let rooted = self.scan_by(layout, Boundary::Root(self.margin, root));
        // A tree whose inside is not indented falls into at least two faulty pieces.
        let is_flat = 2 * rooted.faults < strict.faults || self.margins == Some(false);
        if is_flat || !is_wrapper(root) && strict.trees() <= strict.faults {
            let free = self.scan_by(layout, Boundary::Never);
            if free.faults == 0 {
                return free;
            }
        }
        if is_flat && rooted.faults <= rooted.trees() { rooted } else { strict }
    }

    fn scan_by(&self, layout: Layout, boundary: Boundary<'a>) -> Scan {
        let mut syntax = Syntax::new(layout, self.marked_ids, boundary);
        let mut reader = TreeReader::new(self.text);
        let (mut items, mut faults) = (Vec::<Item>::new(), 0);
        // The items from here on have no boundary between them, so they may be pieces of one tree.
        let mut first_piece = 0;
        while let Some(next) = reader.peek() {
            let is_new = reader.is_interrupted(&syntax);
            let is_other = skip_other_text(&mut reader, &mut syntax);
            first_piece = if is_new || is_other { items.len() } else { first_piece };
            if is_other {
                continue;
            }
            let (line, column) = reader.place();
            let error = match reader.tree(self.limits, &mut syntax) {
                Ok(tree) => {
                    items.push(Item { line, column, tree: Ok(tree), is_bracketed: true });
                    continue;
                }
                Err(error) => error,
            };
            let mut error = TreebankError { is_skippable: true, ..error.into() };
            if reader.place().0 == line {
                reader.skip_line();
            }
            while reader.peek().is_some() && !reader.is_interrupted(&syntax) {
                reader.skip_line();
            }
            let pieces = items.split_off(first_piece);
            if pieces.len() > 1 {
                error.cause += &format!(", so the {} trees before it are in doubt", pieces.len());
            }
            let (line, is_bracketed) =
                pieces.first().map_or((line, next == '('), |it| (it.line, true));
            items.push(Item { line, column, tree: Err(error.into()), is_bracketed });
            (faults, first_piece) = (faults + 1, items.len());
            if faults > self.limits.max_memory / ROOM_FOR_FAULT {
                let error = TreebankError::past(Limit::Memory(self.limits.max_memory));
                items.push(Item { line, column, tree: Err(error.into()), is_bracketed });
                faults += 1;
                break;
            }
        }
        Scan { items, faults, layout, sightings: syntax.sightings }
    }
}
