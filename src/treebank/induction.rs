//! Reading a weighted grammar off a treebank.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::nodes::{NONE, word_under, words_before};
use super::word_classes::RareWords;
use super::{Normalization, Treebank, TreebankError};
use crate::grammar::{Grammar, GrammarBuilder, Mark, TOP};
use crate::input::nfc;
use crate::tree::{Subtree, Tree};

/// Which grammar [`Treebank::induce`] makes. The default is the plain grammar over words.
///
/// A grammar with `parent`, `markov` or `rare` is used through an [`Annotation`](super::Annotation).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Induction {
    /// How the trees are cleaned first.
    pub normalization: Normalization,
    /// Makes the tags the terminals, and leaves the words out.
    pub tags: bool,
    /// Splits each phrase label by the label of its parent.
    pub parent: bool,
    /// Makes a phrase's children one at a time, each remembering only this many before it, so that
    /// the grammar has sequences of children that the treebank lacks.
    pub markov: Option<usize>,
    /// Replaces the words that occur at most this often with classes, which unknown words can then
    /// join. It has no effect with `tags`.
    pub rare: usize,
}

impl Treebank {
    /// The grammar of its normalised trees, with each rule's relative frequency as its weight.
    ///
    /// The start symbol's rules come first. The rest are in order of left side, heaviest first.
    pub fn induce(&self, induction: &Induction) -> Result<Grammar, TreebankError> {
        let treebank = self.normalized(induction.normalization);
        let mark = treebank.mark()?;
        let rare = if induction.tags { 0 } else { induction.rare };
        let is_annotated = induction.parent || induction.markov.is_some() || rare > 0;
        let mut counter = RuleCounter {
            induction,
            mark,
            start: if is_annotated { mark.start_symbol() } else { TOP.into() },
            rare_words: RareWords::new(&treebank, rare),
            counts: IndexMap::default(),
        };
        treebank.trees().for_each(|tree| counter.count_tree(tree));
        counter.into_grammar()
    }

    /// The mark for the symbols of a grammar of these trees, which are normalised, if one can be made.
    pub(crate) fn mark(&self) -> Result<Mark, TreebankError> {
        if self.entries.is_empty() {
            return Err(TreebankError::new("the treebank has no tree with a word in it"));
        }
        let nodes = self.trees().flat_map(|tree| tree.root().nodes());
        let labels = nodes.filter(|node| !node.is_word()).map(|node| node.label());
        Mark::unused_in(labels).ok_or_else(|| {
            TreebankError::new("the treebank's labels use every character that could mark a symbol")
        })
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Name {
    Nonterminal(String),
    Terminal(String),
}

type Counts<K, V> = IndexMap<K, V, FxBuildHasher>;

struct RuleCounter<'a> {
    induction: &'a Induction,
    mark: Mark,
    start: String,
    rare_words: RareWords<'a>,
    /// For each left side, how often each right side occurs.
    counts: Counts<String, Counts<Vec<Name>, f64>>,
}

impl RuleCounter<'_> {
    fn count_tree(&mut self, tree: &Tree) {
        let positions = words_before(tree);
        let mut pending = vec![(tree.root(), self.start.clone())];
        while let Some((node, lhs)) = pending.pop() {
            if let Some(word) = word_under(node) {
                self.count_tag(&lhs, word, positions[node.span().start]);
                continue;
            }
            let rhs: Vec<Name> = node.children().map(|child| self.name(child, node)).collect();
            for (child, name) in node.children().zip(&rhs) {
                if let Name::Nonterminal(name) = name {
                    pending.push((child, name.clone()));
                }
            }
            match self.induction.markov {
                Some(memory) if rhs.len() > 1 => self.count_steps(node, &lhs, rhs, memory),
                _ => self.count(&lhs, rhs, 1.0),
            }
        }
    }

    fn name(&self, node: Subtree<'_>, parent: Subtree<'_>) -> Name {
        let label = node.label();
        match word_under(node) {
            _ if node.is_word() => Name::Terminal(label.into()),
            Some(_) if self.induction.tags && label != NONE => Name::Terminal(label.into()),
            // Tags are never split, so that tagged text can name them.
            None if self.induction.parent => {
                Name::Nonterminal(self.mark.under(label, parent.label()))
            }
            _ => Name::Nonterminal(label.into()),
        }
    }

    fn count_tag(&mut self, tag: &str, word: &str, position: usize) {
        if tag == NONE {
            return self.count(tag, Vec::new(), 1.0);
        }
        let terminals = self.rare_words.terminals(word, position);
        let share = 1.0 / terminals.len() as f64;
        for terminal in terminals {
            self.count(tag, vec![Name::Terminal(terminal)], share);
        }
    }

    /// Counts `A -> X Y Z` as `A -> X A^^X`, `A^^X -> Y A^^Y` and `A^^Y -> Z`, if `memory` is one.
    fn count_steps(&mut self, node: Subtree<'_>, phrase: &str, children: Vec<Name>, memory: usize) {
        let labels: Vec<&str> = node.children().map(Subtree::label).collect();
        let mut lhs = phrase.to_owned();
        for (done, child) in (1usize..).zip(children) {
            let rest = self.mark.rest_of(phrase, &labels[done.saturating_sub(memory)..done]);
            let mut rhs = vec![child];
            rhs.extend((done < labels.len()).then(|| Name::Nonterminal(rest.clone())));
            self.count(&lhs, rhs, 1.0);
            lhs = rest;
        }
    }

    fn count(&mut self, lhs: &str, mut rhs: Vec<Name>, times: f64) {
        // A grammar compares names in NFC, and would keep only one of two counts.
        for Name::Nonterminal(name) | Name::Terminal(name) in &mut rhs {
            *name = nfc(name).into_owned();
        }
        *self.counts.entry(nfc(lhs).into_owned()).or_default().entry(rhs).or_default() += times;
    }

    fn into_grammar(mut self) -> Result<Grammar, TreebankError> {
        let mut builder = GrammarBuilder::new();
        self.counts.sort_by_cached_key(|lhs, _| (*lhs != self.start, lhs.clone()));
        for (lhs, mut counts) in self.counts {
            let (lhs, total) = (builder.nonterminal(&lhs), counts.values().sum::<f64>());
            counts.sort_by(|rhs, count, other_rhs, other_count| {
                other_count.total_cmp(count).then_with(|| rhs.cmp(other_rhs))
            });
            for (rhs, count) in counts {
                let symbols = rhs.iter().map(|name| match name {
                    Name::Nonterminal(name) => builder.nonterminal(name),
                    Name::Terminal(name) => builder.terminal(name),
                });
                let symbols: Vec<_> = symbols.collect();
                builder.weighted_rule(lhs, &symbols, count / total);
            }
        }
        builder.build().map_err(TreebankError::new)
    }
}
