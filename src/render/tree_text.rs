//! A tree for a terminal: indented, or drawn with box characters.

use unicode_width::UnicodeWidthStr;

use super::tree_layout::Layout;
use crate::error::Error;
use crate::limits::Limits;
use crate::support::escape::visible;
use crate::tree::{Subtree, Tree, Visit, push_visit};

/// A subtree stays on one line if it ends before this column, as in NLTK.
const MARGIN: usize = 70;
/// Deeper levels are indented no further, which keeps the text linear in the size of the tree.
const DEEPEST_INDENT: usize = 100;
/// No terminal shows a wider drawing, and its blank space would grow quadratically.
const WIDEST_DRAWING: usize = 2000;

/// A tree in brackets, with a line for each child of a node that does not fit in 70 columns.
///
/// It reads back like the one-line form, except that control characters are made visible.
pub fn tree_indented(tree: &Tree) -> String {
    let mut text = String::new();
    let mut previous = None;
    let mut depth = 0;
    // The nodes open at the first `broken` depths have a line for each child.
    let mut broken = 0;
    for visit in tree.root().walk() {
        let indent = (2 * depth).min(DEEPEST_INDENT);
        if depth > 0 && depth == broken && !matches!(visit, Visit::Close(_)) {
            text.push('\n');
            text.extend(std::iter::repeat_n(' ', indent));
            previous = None;
        }
        push_visit(&mut text, previous, visit);
        previous = Some(visit);
        match visit {
            Visit::Open(node) => {
                if depth == broken && !stays_on_one_line(node, MARGIN.saturating_sub(indent)) {
                    broken += 1;
                }
                depth += 1;
            }
            Visit::Word(_) => {}
            Visit::Close(_) => {
                depth -= 1;
                broken = broken.min(depth);
            }
        }
    }
    text.push('\n');
    text.chars()
        .map(|character| if character == '\n' { '\n' } else { visible(character) })
        .collect()
}

fn stays_on_one_line(node: Subtree<'_>, room: usize) -> bool {
    // A tag keeps its word beside it. Counting nodes first keeps this from measuring big subtrees.
    let size = node.nodes().len();
    size <= 2 || (size < room && node.to_string().width() < room)
}

/// A tree drawn with box characters. One that needs over 2,000 columns is indented instead.
///
/// ```
/// # use parsewood::{Limits, render};
/// let tree = "(S (NP they) (VP (V can) (NP fish)))".parse()?;
/// assert_eq!(render::tree_drawn(&tree, &Limits::default())?, "      S
///   ┌───┴───┐
///  NP      VP
///   │    ┌──┴──┐
///   │    V    NP
///   │    │     │
/// they  can  fish
/// ");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn tree_drawn(tree: &Tree, limits: &Limits) -> Result<String, Error> {
    let Layout { places, width, bottom, lines_above } =
        Layout::new(tree, UnicodeWidthStr::width, 2, limits)?;
    if width > WIDEST_DRAWING {
        return Ok(tree_indented(tree));
    }
    let mut children = vec![Vec::new(); places.len()];
    for place in &places {
        if let Some(parent) = place.parent {
            children[parent].push(place.centre);
        }
    }
    // A row has its labels, any features, and then its branches. Each line fills from left to right.
    let top = |row: usize| 2 * row + lines_above[row];
    let mut lines = vec![Line::default(); top(bottom) + 1];
    for (place, children) in places.iter().zip(&children) {
        let first = top(if place.is_leaf() { bottom } else { place.depth });
        lines[top(place.depth)..first].iter_mut().for_each(|line| line.put(place.centre, "│"));
        for (line, text) in
            lines[first..].iter_mut().zip([&place.label].into_iter().chain(&place.features))
        {
            line.put(place.centre - text.width().max(1) / 2, text);
        }
        if let Some(&leftmost) = children.first() {
            let (end, fork) = (first + 1 + place.features.len(), top(place.depth + 1) - 1);
            lines[end..fork].iter_mut().for_each(|line| line.put(place.centre, "│"));
            lines[fork].put(leftmost, &branches(place.centre, children));
        }
    }
    Ok(lines.iter().flat_map(|line| [line.text.trim_end(), "\n"]).collect())
}

/// The bar that joins a parent to its children, given their columns.
fn branches(parent: usize, children: &[usize]) -> String {
    let [first, .., last] = *children else { return "│".into() };
    let piece = |column| match (column == parent, children.binary_search(&column).is_ok()) {
        _ if column == first => '┌',
        _ if column == last => '┐',
        (true, true) => '┼',
        (true, false) => '┴',
        (false, true) => '┬',
        (false, false) => '─',
    };
    (first..=last).map(piece).collect()
}

#[derive(Clone, Default)]
struct Line {
    text: String,
    width: usize,
}

impl Line {
    fn put(&mut self, column: usize, text: &str) {
        self.text.extend(std::iter::repeat_n(' ', column.saturating_sub(self.width)));
        self.text.push_str(text);
        self.width = column.max(self.width) + text.width();
    }
}
