//! Making a tree from left to right.

use super::Expansion;
use super::model::{NO_RULE, Subtree, Tree, TreeNode, Visit, WORD};
use crate::features::Value;
use crate::grammar::RuleId;
use crate::support::opaque_debug;

/// Makes a [`Tree`] in the order in which its brackets open and close.
///
/// ```
/// let mut builder = parsewood::tree::TreeBuilder::new();
/// builder.open("NP").word("fish").close();
/// assert_eq!(builder.build().unwrap().to_string(), "(NP fish)");
/// ```
#[derive(Clone, Default)]
pub struct TreeBuilder {
    nodes: Vec<TreeNode>,
    text: String,
    categories: Vec<(u32, Value)>,
    pub(super) expansions: Vec<(u32, Expansion)>,
    open: Vec<u32>,
    words: u32,
}

opaque_debug!(TreeBuilder);

impl TreeBuilder {
    /// A builder with no nodes.
    pub fn new() -> Self {
        Self::default()
    }

    /// Begins an inner node.
    #[inline]
    pub fn open(&mut self, label: &str) -> &mut Self {
        self.open_with(label, None)
    }

    /// Adds a leaf.
    #[inline]
    pub fn word(&mut self, word: &str) -> &mut Self {
        self.add(word, WORD);
        self.words += 1;
        self
    }

    /// Ends the inner node that began last, if one is open.
    #[inline]
    pub fn close(&mut self) -> &mut Self {
        if let Some(node) = self.open.pop() {
            self.nodes[node as usize].next = self.nodes.len() as u32;
        }
        self
    }

    /// Adds a copy of a subtree.
    pub fn subtree(&mut self, subtree: Subtree<'_>) -> &mut Self {
        for visit in subtree.walk() {
            match visit {
                Visit::Open(node) => self.open_as(node.label(), node, node.category()),
                Visit::Word(node) => self.word(node.label()),
                Visit::Close(_) => self.close(),
            };
        }
        self
    }

    /// The tree, if there is exactly one top node and every node is closed.
    pub fn build(self) -> Option<Tree> {
        let whole = self.open.is_empty() && self.nodes.first()?.next as usize == self.nodes.len();
        whole.then_some(Tree {
            nodes: self.nodes,
            text: self.text,
            categories: self.categories,
            expansions: self.expansions,
            path: None,
        })
    }

    /// A builder with room for a usual tree over so many words.
    pub(crate) fn for_words(words: usize) -> Self {
        let (nodes, text) = (Vec::with_capacity(2 * words), String::with_capacity(8 * words));
        Self { nodes, text, open: Vec::with_capacity(32), ..Self::default() }
    }

    /// Begins an inner node, with the [rule](Subtree::rule) that made it.
    #[inline]
    #[doc(hidden)]
    pub fn open_with(&mut self, label: &str, rule: Option<RuleId>) -> &mut Self {
        self.open.push(self.nodes.len() as u32);
        self.add(label, rule.map_or(NO_RULE, |rule| rule.index() as u32));
        self
    }

    /// Begins a copy of a node, with another label and category.
    pub(crate) fn open_as(
        &mut self,
        label: &str,
        node: Subtree<'_>,
        category: Option<&Value>,
    ) -> &mut Self {
        self.categories
            .extend(category.map(|category| (self.nodes.len() as u32, category.clone())));
        self.open_with(label, node.rule()).expansion(node.expansion())
    }

    /// Adds a word, under its tag if it has one.
    #[inline(always)]
    pub(crate) fn leaf(&mut self, tag: Option<&str>, word: &str) {
        match tag {
            Some(tag) => self.open(tag).word(word).close(),
            None => self.word(word),
        };
    }

    /// The number of nodes so far.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub(crate) fn bytes(&self) -> usize {
        self.nodes.len() * size_of::<TreeNode>() + self.text.len()
    }

    #[inline]
    fn add(&mut self, label: &str, kind: u32) {
        self.text.push_str(label);
        let next = self.nodes.len() as u32 + 1;
        self.nodes.push(TreeNode { label_end: self.text.len(), next, start: self.words, kind });
    }
}
