//! Where the nodes of a tree stand in a picture, in time linear in their number.
//!
//! Each subtree has a strip of the page to itself, so nothing overlaps. A parent stands midway
//! between its outer children, one row above them, and the words share the bottom row, where they
//! read as the sentence.

use crate::error::{Error, Limit};
use crate::limits::Limits;
use crate::support::escape::Visible;
use crate::tree::{Subtree, Tree, Visit};

/// What pictures show under an empty constituent.
pub(super) const EPSILON: &str = "ε";

pub(super) struct Layout<'t> {
    /// Parents before children, and from left to right within each depth.
    pub places: Vec<Place<'t>>,
    pub width: usize,
    /// The depth of the deepest leaf, which is the row of all leaves.
    pub bottom: usize,
    /// For each row and one more, the lines of features in the rows above it.
    pub lines_above: Vec<usize>,
}

pub(super) struct Place<'t> {
    /// None for the leaf that stands under an empty constituent.
    pub node: Option<Subtree<'t>>,
    pub label: String,
    /// They stand under the label, one a line.
    pub features: Vec<String>,
    /// Of the widest among them all.
    pub label_width: usize,
    pub parent: Option<usize>,
    pub depth: usize,
    pub centre: usize,
}

impl Place<'_> {
    pub fn is_leaf(&self) -> bool {
        self.node.is_none_or(Subtree::is_word)
    }
}

/// The room that a subtree takes. Positions count from its own left edge.
#[derive(Clone, Copy, Default)]
struct Strip {
    width: usize,
    /// The centres of its outer children, counted from the left edge of the first.
    outer: Option<(usize, usize)>,
    /// How far its children move right, to make room for a label that is wider than they are.
    inset: usize,
    /// Its left edge, counted from that of its first sibling.
    offset: usize,
}

impl<'t> Layout<'t> {
    /// Lays a tree out, given the width of a label and the least gap, in any one unit.
    pub fn new(
        tree: &'t Tree,
        measure: impl Fn(&str) -> usize,
        gap: usize,
        limits: &Limits,
    ) -> Result<Self, Error> {
        if tree.depth() > limits.max_tree_depth {
            return Err(Limit::TreeDepth(limits.max_tree_depth).into());
        }
        let node_bytes = size_of::<Place>() + size_of::<Strip>() + 32;
        if tree.root().nodes().len().saturating_mul(node_bytes) > limits.max_memory {
            return Err(Limit::Memory(limits.max_memory).into());
        }
        let (mut places, children_first) = places(tree, measure);
        let mut strips = vec![Strip::default(); places.len()];
        for index in children_first {
            let (place, strip) = (&mut places[index], &mut strips[index]);
            let middle = strip.outer.map_or(0, |(first, last)| first.midpoint(last));
            let half = place.label_width / 2;
            strip.inset = half.saturating_sub(middle);
            place.centre = middle + strip.inset;
            strip.width = (strip.inset + strip.width).max(place.centre - half + place.label_width);
            let width = strip.width;
            if let Some(parent) = place.parent {
                let parent = &mut strips[parent];
                let offset = parent.outer.map_or(0, |_| parent.width + gap);
                let centre = offset + place.centre;
                parent.outer = Some((parent.outer.map_or(centre, |(first, _)| first), centre));
                parent.width = offset + width;
                strips[index].offset = offset;
            }
        }
        for (index, place) in places.iter_mut().enumerate() {
            let origin = place.parent.map_or(0, |at| strips[at].offset + strips[at].inset);
            strips[index].offset += origin;
            place.centre += strips[index].offset;
        }
        let bottom = places.iter().map(|place| place.depth).max().unwrap_or(0);
        let mut lines_above = vec![0; bottom + 2];
        for Place { depth, features, .. } in &places {
            lines_above[depth + 1] = features.len().max(lines_above[depth + 1]);
        }
        (0..=bottom).for_each(|row| lines_above[row + 1] += lines_above[row]);
        Ok(Self { places, width: strips[0].width, bottom, lines_above })
    }
}

/// A node's label, and then any features that it shows, each as a line.
pub(super) fn label_lines(node: Subtree<'_>) -> Vec<String> {
    match node.category() {
        Some(category) if node.label() != node.name() => category.lines(),
        _ => vec![node.label().into()],
    }
}

/// The places, not yet positioned, and their numbers in the order in which their subtrees end.
fn places(tree: &Tree, measure: impl Fn(&str) -> usize) -> (Vec<Place<'_>>, Vec<usize>) {
    let (mut places, mut children_first, mut open) = (Vec::new(), Vec::new(), Vec::new());
    let mut add = |node: Option<_>, open: &[usize]| {
        let lines = node.map_or_else(|| vec![EPSILON.into()], label_lines);
        let mut lines = lines.iter().map(|line| Visible(line).to_string());
        let (label, features): (_, Vec<_>) = (lines.next().unwrap_or_default(), lines.collect());
        let label_width =
            features.iter().fold(measure(&label).max(1), |most, it| most.max(measure(it)));
        let parent = open.last().copied();
        places.push(Place {
            node,
            label,
            features,
            label_width,
            parent,
            depth: open.len(),
            centre: 0,
        });
        places.len() - 1
    };
    for visit in tree.root().walk() {
        match visit {
            Visit::Open(node) => open.push(add(Some(node), &open)),
            Visit::Word(node) => children_first.push(add(Some(node), &open)),
            Visit::Close(node) => {
                if node.children().next().is_none() {
                    children_first.push(add(None, &open));
                }
                children_first.extend(open.pop());
            }
        }
    }
    (places, children_first)
}
