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
}

pub(super) struct Place<'t> {
    /// None for the leaf that stands under an empty constituent.
    pub node: Option<Subtree<'t>>,
    pub label: String,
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
        Ok(Self { places, width: strips[0].width, bottom })
    }
}

/// The places, not yet positioned, and their numbers in the order in which their subtrees end.
fn places(tree: &Tree, measure: impl Fn(&str) -> usize) -> (Vec<Place<'_>>, Vec<usize>) {
    let (mut places, mut children_first, mut open) = (Vec::new(), Vec::new(), Vec::new());
    let mut add = |node, label: &str, open: &[usize]| {
        let label = Visible(label).to_string();
        let (label_width, parent) = (measure(&label).max(1), open.last().copied());
        places.push(Place { node, label, label_width, parent, depth: open.len(), centre: 0 });
        places.len() - 1
    };
    for visit in tree.root().walk() {
        match visit {
            Visit::Open(node) => open.push(add(Some(node), node.label(), &open)),
            Visit::Word(node) => children_first.push(add(Some(node), node.label(), &open)),
            Visit::Close(node) => {
                if node.children().next().is_none() {
                    children_first.push(add(None, EPSILON, &open));
                }
                children_first.extend(open.pop());
            }
        }
    }
    (places, children_first)
}
