//! The way back from an induced grammar's [marked](Mark) symbols to the treebank's own labels.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::nodes::{Fate, rewrite};
use super::word_classes::{cases, classes};
use crate::forest::{Bracket, Labels};
use crate::grammar::{Grammar, Mark, Symbol};
use crate::input::{Role, Sentence};
use crate::tree::{Tree, bracket_safe};

/// Hides what [`Induction`](super::Induction) added to a grammar. Pass each sentence through
/// [`classify`](Self::classify), and each of its trees through [`restore`](Self::restore).
///
/// With any other grammar both return their argument as it is. An [`Analyzer`](crate::Analyzer) takes
/// both steps by itself.
#[derive(Clone, Debug)]
pub struct Annotation {
    grammar: Grammar,
    mark: Option<Mark>,
    /// Made when it is first needed.
    shown: Arc<OnceLock<Shown>>,
}

/// What trees show of an annotated grammar.
#[derive(Debug)]
struct Shown {
    labels: Labels,
    /// The names of the symbols that are not hidden.
    names: Arc<Vec<String>>,
}

impl Annotation {
    /// The annotation that a grammar declares, if any.
    pub fn of(grammar: &Grammar) -> Self {
        Self { grammar: grammar.clone(), mark: Mark::of(grammar), shown: Arc::default() }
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
        self.classify_after(0, sentence, |word, position, to| self.push_class(word, position, to))
    }

    /// The same for words that follow some others. `push_unknown` adds an unknown word, given its position.
    pub(crate) fn classify_after(
        &self,
        before: usize,
        sentence: Sentence,
        push_unknown: impl Fn(&str, usize, &mut Sentence),
    ) -> Sentence {
        match sentence.lattice() {
            _ if self.is_empty() || sentence.unsplit().is_some() => sentence,
            None => self.classify_words(&sentence, |position| before + position, push_unknown),
            Some(lattice) => {
                let firsts = lattice.firsts();
                let place = |arc: usize| before + usize::from(!firsts[arc]);
                lattice.with_words(self.classify_words(lattice.words(), place, push_unknown)).into()
            }
        }
    }

    /// `place` gives a word's position in its sentence.
    fn classify_words(
        &self,
        sentence: &Sentence,
        place: impl Fn(usize) -> usize,
        push_unknown: impl Fn(&str, usize, &mut Sentence),
    ) -> Sentence {
        let is_known = |name: &str| self.grammar.terminal(name).is_some();
        let mut classified = Sentence::new();
        for (position, word) in sentence.words().enumerate() {
            if !sentence.candidates(position).is_empty() || is_known(word) {
                classified.push_from(sentence, position);
            } else if is_known(&bracket_safe(word)) {
                classified.push_as(word, &bracket_safe(word));
            } else {
                push_unknown(word, place(position), &mut classified);
            }
        }
        classified
    }

    /// Adds an unknown word to a sentence, with its class if it has one.
    pub(crate) fn push_class(&self, word: &str, position: usize, sentence: &mut Sentence) {
        let class =
            |word: &str| classes(word, position).find(|name| self.grammar.terminal(name).is_some());
        let Some(own) = class(word) else { return sentence.push(word) };
        let others = cases(word).into_iter().filter_map(|word| class(&word));
        let other_cases = others.filter(|other| *other != own).map(Box::from).collect();
        sentence.push_in_role(word, &own, Role::Class { other_cases });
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
        let Some((mark, Shown { names, .. })) = self.mark.zip(self.shown()) else {
            return bracket.clone();
        };
        let fitting = |label: &String| {
            let fitting: Vec<_> =
                names.iter().filter(|name| mark.label(name) == label).cloned().collect();
            // A label that fits nothing is passed on, for the filter to refuse.
            if fitting.is_empty() { vec![label.clone()] } else { fitting }
        };
        let labels =
            bracket.labels.as_ref().map(|all| Arc::new(all.iter().flat_map(fitting).collect()));
        Bracket { labels: labels.or_else(|| Some(names.clone())), ..bracket.clone() }
    }

    /// The label that [`restore`](Self::restore) gives a symbol's nodes, or `None` if it puts their
    /// children in their place.
    pub fn label(&self, symbol: Symbol) -> Option<&str> {
        self.labels().first(symbol).map(|_| self.labels().name(&self.grammar, symbol))
    }

    pub(crate) fn labels(&self) -> &Labels {
        self.shown().map_or(Labels::OWN, |shown| &shown.labels)
    }

    fn shown(&self) -> Option<&Shown> {
        let (mark, grammar) = (self.mark?, &self.grammar);
        Some(self.shown.get_or_init(|| {
            let names = grammar.nonterminals().chain(grammar.terminals()).map(|x| grammar.name(x));
            Shown {
                labels: Labels::new(grammar, |name| mark.label(name), |name| mark.is_rest(name)),
                names: Arc::new(
                    names.filter(|name| !mark.is_rest(name)).map(String::from).collect(),
                ),
            }
        }))
    }

    /// The tree with the treebank's own labels and flat phrases. Its nodes no longer name rules.
    pub fn restore(&self, tree: Tree) -> Tree {
        let (Some(mark), root) = (self.mark, tree.root()) else { return tree };
        rewrite(mark.label(root.label()), root.children(), |node| match node.label() {
            name if mark.is_rest(name) => Fate::Splice,
            name => Fate::Keep(mark.label(name)),
        })
        .over_words_of(&tree)
    }
}
