//! A tree, and the ways to walk it.

use std::ops::Range;
use std::sync::Arc;

use super::Expansion;
use super::path::Path;
use crate::features::Value;
use crate::grammar::RuleId;

/// A labelled tree with words as its leaves. It owns its text, and prints as one bracketed line.
///
/// Two trees are equal if they have the same shape, labels and words.
#[derive(Clone)]
pub struct Tree {
    /// In preorder, and never empty.
    pub(super) nodes: Vec<TreeNode>,
    /// The nodes' labels, end to end.
    pub(super) text: String,
    /// Under a feature grammar, each with the place of its node, in order.
    pub(super) categories: Vec<(u32, Value)>,
    /// The same for the nodes whose rules have operators, where that matters.
    pub(super) expansions: Vec<(u32, Expansion)>,
    pub(super) path: Option<Arc<Path>>,
}

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(super) struct TreeNode {
    pub label_end: usize,
    /// The node after its last descendant.
    pub next: u32,
    /// The number of words before it.
    pub start: u32,
    /// A rule's number, `NO_RULE` or `WORD`.
    pub kind: u32,
}

pub(super) const WORD: u32 = u32::MAX;
pub(super) const NO_RULE: u32 = u32::MAX - 1;

impl Tree {
    /// The top node.
    pub fn root(&self) -> Subtree<'_> {
        Subtree { tree: self, index: 0 }
    }

    /// The node at this place among the root's [`nodes`](Subtree::nodes), in constant time.
    pub fn node(&self, index: usize) -> Option<Subtree<'_>> {
        (index < self.nodes.len()).then_some(Subtree { tree: self, index })
    }

    /// The words at the leaves, in order.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.root().words()
    }

    /// The number of levels, leaves included.
    pub fn depth(&self) -> usize {
        let levels = self.root().walk().scan(0, |open, visit| {
            Some(match visit {
                Visit::Open(_) => {
                    *open += 1;
                    *open
                }
                Visit::Word(_) => *open + 1,
                Visit::Close(_) => {
                    *open -= 1;
                    *open
                }
            })
        });
        levels.max().unwrap_or(0)
    }

    fn outline(&self) -> impl Iterator<Item = (usize, u32, bool)> {
        self.nodes.iter().map(|node| (node.label_end, node.next, node.kind == WORD))
    }
}

impl PartialEq for Tree {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text && self.outline().eq(other.outline())
    }
}

impl Eq for Tree {}

impl std::hash::Hash for Tree {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.text.hash(state);
        self.outline().for_each(|node| node.hash(state));
    }
}

/// A node of a [`Tree`], with all that is under it.
#[derive(Clone, Copy)]
pub struct Subtree<'t> {
    pub(super) tree: &'t Tree,
    pub(super) index: usize,
}

/// One step of [`Subtree::walk`].
#[derive(Clone, Copy, Debug)]
pub enum Visit<'t> {
    /// An inner node, before its children. An empty constituent has none.
    Open(Subtree<'t>),
    /// A leaf.
    Word(Subtree<'t>),
    /// An inner node, after its children.
    Close(Subtree<'t>),
}

impl<'t> Subtree<'t> {
    /// The category of an inner node, or the word of a leaf.
    #[inline]
    pub fn label(self) -> &'t str {
        let start = self.index.checked_sub(1).map_or(0, |before| self.tree.nodes[before].label_end);
        &self.tree.text[start..self.node().label_end]
    }

    /// Its name and features, if it is an inner node of a tree under a feature grammar.
    #[inline]
    pub fn category(self) -> Option<&'t Value> {
        let all = &self.tree.categories;
        Some(&all[all.binary_search_by_key(&self.index, |(at, _)| *at as usize).ok()?].1)
    }

    /// Whether it is a leaf.
    #[inline]
    pub fn is_word(self) -> bool {
        self.node().kind == WORD
    }

    /// The rule that made this node, if the tree came from a parser and the node is not a tag. It is
    /// a rule of the parser's grammar.
    pub fn rule(self) -> Option<RuleId> {
        (self.node().kind < NO_RULE).then(|| RuleId::new(self.node().kind as usize))
    }

    /// The positions of its words in the whole tree.
    pub fn span(self) -> Range<usize> {
        let last = &self.tree.nodes[self.end() - 1];
        self.node().start as usize..last.start as usize + usize::from(last.kind == WORD)
    }

    /// Its children, from left to right.
    pub fn children(self) -> impl Iterator<Item = Subtree<'t>> + Clone {
        let within = move |index| (index < self.end()).then_some(Self { index, ..self });
        std::iter::successors(within(self.index + 1), move |child| within(child.end()))
    }

    /// Itself and all the nodes under it, parents before children.
    pub fn nodes(self) -> impl DoubleEndedIterator<Item = Subtree<'t>> + ExactSizeIterator + Clone {
        (self.index..self.end()).map(move |index| Self { index, ..self })
    }

    /// The words at its leaves, in order.
    pub fn words(self) -> impl Iterator<Item = &'t str> {
        self.nodes().filter(|node| node.is_word()).map(Self::label)
    }

    /// Visits its nodes in the order in which brackets would open and close.
    pub fn walk(self) -> impl Iterator<Item = Visit<'t>> {
        let mut open: Vec<Self> = Vec::with_capacity(32);
        let mut index = self.index;
        std::iter::from_fn(move || {
            if let Some(parent) = open.pop_if(|parent| parent.end() == index) {
                return Some(Visit::Close(parent));
            }
            let node = (index < self.end()).then_some(Self { index, ..self })?;
            index += 1;
            if node.is_word() {
                return Some(Visit::Word(node));
            }
            open.push(node);
            Some(Visit::Open(node))
        })
    }

    #[inline]
    fn node(self) -> &'t TreeNode {
        &self.tree.nodes[self.index]
    }

    #[inline]
    fn end(self) -> usize {
        self.node().next as usize
    }
}
