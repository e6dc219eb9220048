//! From a tree that follows other conventions to one in the Penn Treebank's layout.

use super::layout::{Convention, Layout};
use super::leaves::{
    Likeness, fields, is_metadata, likeness_to_trace, marks, resembles, split_lemma, split_number,
    without_features,
};
use crate::input::excerpt;
use crate::tree::{Subtree, Tree, TreeBuilder, Visit};
use crate::treebank::nodes::{NONE, only};

/// How the trees of one file are converted.
pub(super) struct Conversion {
    pub layout: Layout,
    /// Whether it is usual for more than a lemma to follow a word.
    pub wide_leaves: bool,
}

impl Conversion {
    /// The converted tree, or none if it held only metadata, or the reason why there is none.
    pub fn apply(&self, tree: Tree) -> Result<Option<Tree>, String> {
        if [Layout::default(), Layout::default().with(Convention::WholeTags)].contains(&self.layout)
        {
            return Ok(Some(tree));
        }
        if self.layout.has(Convention::NumberedWords) {
            check_order(&tree)?;
        }
        let mut builder = TreeBuilder::new();
        let mut open: Vec<Subtree<'_>> = Vec::new();
        // The open nodes of a subtree that has been dealt with as a whole.
        let mut hidden = 0;
        let mut had_metadata = false;
        for visit in tree.root().walk() {
            match visit {
                Visit::Open(_) if hidden > 0 => hidden += 1,
                Visit::Close(_) if hidden > 0 => hidden -= 1,
                Visit::Word(_) if hidden > 0 => {}
                Visit::Open(node) => {
                    if self.layout.has(Convention::Metadata) && is_metadata(node, open.len() < 2) {
                        (had_metadata, hidden) = (true, 1);
                    } else if self.add_leaf(node, open.last().copied(), &mut builder)? {
                        hidden = 1;
                    } else {
                        builder.open(self.label(node));
                        open.push(node);
                    }
                }
                Visit::Word(word) => {
                    let label = open.last().map_or("", |&parent| self.label(parent));
                    self.add_word(word.label(), label, false, &mut builder);
                }
                Visit::Close(_) => _ = (builder.close(), open.pop()),
            }
        }
        Ok(builder.build().filter(|tree| !had_metadata || tree.words().next().is_some()))
    }

    fn label<'t>(&self, node: Subtree<'t>) -> &'t str {
        let label = node.label();
        if self.layout.has(Convention::Features) { without_features(label) } else { label }
    }

    /// Adds a node that stands for one word in an unusual way, if it is one.
    fn add_leaf(
        &self,
        node: Subtree<'_>,
        parent: Option<Subtree<'_>>,
        builder: &mut TreeBuilder,
    ) -> Result<bool, String> {
        let (label, has) = (self.label(node), |convention| self.layout.has(convention));
        if let Some((word, lemma, count)) = fields(node).filter(|_| has(Convention::Lemmas)) {
            if count > 2 && !self.wide_leaves && !resembles(word, lemma) {
                let leaf = excerpt(&node.to_string());
                return Err(format!("`{leaf}` in this tree is not a tag, a word and a lemma"));
            }
            self.add_word(word, label, true, builder.open(label));
            builder.close();
        } else if node.nodes().len() > 1 || label.is_empty() {
            return Ok(false);
        } else if has(Convention::BracketedWords)
            && let Some(tag) = parent.filter(|parent| only(parent.children()).is_some())
        {
            self.add_word(label, self.label(tag), false, builder);
        } else if marks(label) == 1 && has(Convention::BareMarks)
            || marks(label) > 1 && has(Convention::BareRuns)
        {
            builder.open(label).word(label).close();
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    fn add_word(&self, leaf: &str, label: &str, has_lemma: bool, builder: &mut TreeBuilder) {
        let has = |convention| self.layout.has(convention);
        let numbered = split_number(leaf).filter(|_| has(Convention::NumberedWords));
        let leaf = numbered.map_or(leaf, |(_, word)| word);
        // Where words have lemmas, or sentences IDs, a word would not stand so bare.
        let is_bare = !has_lemma
            && [Convention::Metadata, Convention::Lemmas, Convention::HyphenLemmas]
                .into_iter()
                .any(has);
        let least = if is_bare { Likeness::Faint } else { Likeness::Clear };
        if has(Convention::Traces) && label != NONE && likeness_to_trace(leaf, label) >= least {
            builder.open(NONE).word(leaf).close();
        } else if has(Convention::HyphenLemmas) && label != NONE {
            builder.word(split_lemma(leaf).map_or(leaf, |(word, _)| word));
        } else {
            builder.word(leaf);
        }
    }
}

fn check_order(tree: &Tree) -> Result<(), String> {
    let numbered = || tree.words().filter_map(split_number);
    match numbered().zip(numbered().skip(1)).find(|(before, after)| before.0 >= after.0) {
        None => Ok(()),
        Some(((_, before), (_, after))) => Err(format!(
            "this tree is discontinuous, or out of order: it has `{}` before `{}`, and a \
             context-free grammar can have no such tree",
            excerpt(before),
            excerpt(after)
        )),
    }
}
