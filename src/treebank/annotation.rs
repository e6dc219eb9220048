//! How an induced grammar marks its symbols, and the way back to the treebank's own labels.
//!
//! With `^` as the mark, `NP^S` is an `NP` under an `S`, and `NP^S^^DT^JJ` is the rest of one after
//! a `DT` and a `JJ`. The start symbol, `TOP^induced`, declares the mark. So the grammar's file
//! needs nothing beside it, and a grammar that merely has such names is never touched.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::Treebank;
use super::nodes::{Fate, TOP, rewrite};
use super::word_classes::{cases, classes};
use crate::forest::Bracket;
use crate::grammar::Grammar;
use crate::input::{Role, Sentence};
use crate::tree::{Tree, bracket_safe};

const INDUCED: &str = "induced";

/// A character that none of a treebank's labels has, and that parts a label from what is added.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mark(char);

impl Mark {
    pub fn unused_in(treebank: &Treebank) -> Option<Self> {
        let nodes = treebank.trees().flat_map(|tree| tree.root().nodes());
        let labels = nodes.filter(|node| !node.is_word()).map(|node| node.label());
        let used: FxHashSet<char> = labels.flat_map(str::chars).collect();
        Self::all().find(|mark| !used.contains(&mark.0))
    }

    /// The last are Unicode's characters for private use.
    fn all() -> impl Iterator<Item = Self> {
        ['^', '~', '@'].into_iter().chain('\u{e000}'..='\u{e0ff}').map(Self)
    }

    pub fn start_symbol(self) -> String {
        self.under(TOP, INDUCED)
    }

    pub fn under(self, label: &str, parent: &str) -> String {
        format!("{label}{}{parent}", self.0)
    }

    /// The symbol for the rest of a phrase, after these children.
    pub fn rest_of(self, phrase: &str, children: &[&str]) -> String {
        format!("{phrase}{0}{0}{1}", self.0, children.join(&self.0.to_string()))
    }

    fn is_rest(self, name: &str) -> bool {
        name.chars().zip(name.chars().skip(1)).any(|pair| pair == (self.0, self.0))
    }

    fn label(self, name: &str) -> &str {
        name.split_once(self.0).map_or(name, |(label, _)| label)
    }
}

/// Hides what [`Induction`](super::Induction) added to a grammar. Pass each sentence through
/// [`classify`](Self::classify), and each of its trees through [`restore`](Self::restore).
///
/// With any other grammar both return their argument as it is. An [`Analyzer`](crate::Analyzer) takes
/// both steps by itself.
#[derive(Clone, Debug)]
pub struct Annotation {
    grammar: Grammar,
    mark: Option<Mark>,
}

impl Annotation {
    /// The annotation that a grammar declares, if any.
    pub fn of(grammar: &Grammar) -> Self {
        let mark = Mark::all().find(|mark| grammar.nonterminal(&mark.start_symbol()).is_some());
        Self { grammar: grammar.clone(), mark }
    }

    /// Whether there is nothing to hide.
    pub fn is_empty(&self) -> bool {
        self.mark.is_none()
    }

    /// Has each unknown word without tags parsed as the narrowest of its classes that the grammar
    /// knows, and a bracket as `-LRB-` or `-RRB-`. Trees still show the word itself.
    ///
    /// A parser's own options come before the classes: it may know the word in another case, or have
    /// categories for unknown words.
    pub fn classify(&self, sentence: Sentence) -> Sentence {
        if self.is_empty() {
            return sentence;
        }
        let is_known = |name: &str| self.grammar.terminal(name).is_some();
        let mut classified = Sentence::new();
        for (position, word) in sentence.words().enumerate() {
            let class = |word: &str| classes(word, position).find(|name| is_known(name));
            if !sentence.candidates(position).is_empty() || is_known(word) {
                classified.push_from(&sentence, position);
            } else if is_known(&bracket_safe(word)) {
                classified.push_as(word, &bracket_safe(word));
            } else if let Some(own) = class(word) {
                let others = cases(word).into_iter().filter_map(|word| class(&word));
                let other_cases = others.filter(|other| *other != own).map(Box::from).collect();
                classified.push_in_role(word, &own, Role::Class { other_cases });
            } else {
                classified.push(word);
            }
        }
        classified
    }

    /// The bracket that matches the nodes which [`restore`](Self::restore) gives this label, or any.
    pub fn bracket(&self, label: Option<&str>, span: Range<usize>) -> Bracket {
        self.annotated(&match label {
            Some(label) => Bracket::labelled(label, span),
            None => Bracket::new(span),
        })
    }

    /// The same for any bracket in the treebank's labels.
    pub(crate) fn annotated(&self, bracket: &Bracket) -> Bracket {
        let Some(mark) = self.mark else { return bracket.clone() };
        let symbols = self.grammar.nonterminals().chain(self.grammar.terminals());
        let names = symbols.map(|symbol| self.grammar.name(symbol));
        let shown: Vec<_> = names.filter(|name| !mark.is_rest(name)).collect();
        let mut labels = Vec::new();
        for label in bracket.labels.iter().flatten() {
            let before = labels.len();
            labels.extend(shown.iter().copied().filter(|name| mark.label(name) == label));
            // A label that fits nothing is passed on, for the filter to refuse.
            labels.extend((labels.len() == before).then_some(label.as_str()));
        }
        let labels = if bracket.labels.is_some() { labels } else { shown };
        Bracket { labels: Some(labels.into_iter().map(String::from).collect()), ..bracket.clone() }
    }

    /// The tree with the treebank's own labels and flat phrases. Its nodes no longer name rules.
    pub fn restore(&self, tree: Tree) -> Tree {
        let (Some(mark), root) = (self.mark, tree.root()) else { return tree };
        rewrite(mark.label(root.label()), root.children(), |node| match node.label() {
            name if mark.is_rest(name) => Fate::Splice,
            name => Fate::Keep(mark.label(name)),
        })
    }
}
