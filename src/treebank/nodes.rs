//! What the nodes and labels of a Penn Treebank tree mean.

use crate::grammar::TOP;
use crate::tree::{Subtree, Tree, TreeBuilder, Visit};

/// The tag of a trace.
pub(super) const NONE: &str = "-NONE-";

/// The words of a tree, each with its tag, without traces. A word that has no tag is its own.
///
/// ```
/// let tree = "(S (NP (-NONE- *)) (VP (VB go) (RB home)))".parse()?;
/// assert!(parsewood::treebank::tagged_words(&tree).eq([("go", "VB"), ("home", "RB")]));
/// # Ok::<(), parsewood::tree::TreeError>(())
/// ```
pub fn tagged_words(tree: &Tree) -> impl Iterator<Item = (&str, &str)> + Clone {
    let words = leaves(tree).filter(|&(_, tag)| tag != Some(NONE));
    words.map(|(word, tag)| (word, tag.unwrap_or(word)))
}

/// The words and traces of a tree, each with its tag if it has one.
pub(super) fn leaves(tree: &Tree) -> impl Iterator<Item = (&str, Option<&str>)> + Clone {
    let nodes = tree.root().nodes();
    let predecessors = std::iter::once(tree.root()).chain(nodes.clone());
    let pairs = predecessors.zip(nodes).filter(|(_, node)| node.is_word());
    pairs.map(|(before, leaf)| (leaf.label(), is_tag(before).then(|| before.label())))
}

/// The word under a node, if the node is a tag.
pub(crate) fn word_under(node: Subtree<'_>) -> Option<&str> {
    only(node.children()).filter(|child| child.is_word()).map(Subtree::label)
}

pub(super) fn is_tag(node: Subtree<'_>) -> bool {
    word_under(node).is_some()
}

pub(crate) fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}

/// Whether treebanks use this label for the bracket round a whole tree.
pub(super) fn is_wrapper(label: &str) -> bool {
    matches!(label, "" | TOP | "ROOT")
}

/// A label without function tags, indices or a second choice: `NP` for `NP-SBJ=2` and `NP|NX`.
pub(super) fn category(label: &str) -> &str {
    match label.find(['-', '=', '|']) {
        // Such labels as `-LRB-` are whole.
        None | Some(0) => label,
        Some(end) => &label[..end],
    }
}

/// Whether a label is a function and a form, as in Floresta: `H+n`, `PRT-AUX<+prp`, `ACC+np-`.
pub(super) fn is_function_and_form(label: &str) -> bool {
    label.rsplit_once('+').is_some_and(|(_, form)| form.starts_with(char::is_lowercase))
}

/// For each position between the leaves of a tree, the number of words before it, without traces.
pub(crate) fn words_before(tree: &Tree) -> Vec<usize> {
    count_before(leaves(tree).map(|(_, tag)| tag != Some(NONE)))
}

/// For each position between some items, the number of those before it that count.
pub(super) fn count_before(counts: impl Iterator<Item = bool>) -> Vec<usize> {
    let totals = counts.scan(0, |total, counts| {
        *total += usize::from(counts);
        Some(*total)
    });
    std::iter::once(0).chain(totals).collect()
}

/// What becomes of a node in a [`rewrite`].
pub(super) enum Fate<'t> {
    Keep(&'t str),
    /// Its children take its place.
    Splice,
    /// It goes, with all that is under it.
    Remove,
}

/// A tree with a new root, over these children as `fate` changes their inner nodes.
pub(super) fn rewrite<'t>(
    root: &str,
    children: impl Iterator<Item = Subtree<'t>>,
    fate: impl Fn(Subtree<'t>) -> Fate<'t>,
) -> Tree {
    let mut builder = TreeBuilder::new();
    builder.open(root);
    let mut open = Vec::new();
    for visit in children.flat_map(Subtree::walk) {
        let removed = matches!(open.last(), Some(Fate::Remove));
        match visit {
            Visit::Open(node) => {
                let fate = if removed { Fate::Remove } else { fate(node) };
                if let Fate::Keep(label) = fate {
                    builder.open(label);
                }
                open.push(fate);
            }
            Visit::Word(_) if removed => {}
            Visit::Word(word) => _ = builder.word(word.label()),
            Visit::Close(_) => {
                if let Some(Fate::Keep(_)) = open.pop() {
                    builder.close();
                }
            }
        }
    }
    builder.close();
    builder.build().expect("the root is the only top node, and a walk closes all that it opens")
}
