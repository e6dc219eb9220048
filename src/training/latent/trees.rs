//! A treebank's trees, in the symbols and rules of the coarse grammar.
//!
//! A phrase with more than two children is cut from the right: `NP -> NP^^ NN`, where the *rest* `NP^^` is all
//! the children before. It remembers nothing of them, since its subcategories learn what matters.
//!
//! The grammar must have no cycle, but treebanks have both `S -> NP` and `NP -> S`. Below the rarest step of
//! each cycle, labels are numbered by their depth: `NP -> S^1`.

use std::borrow::Cow;
use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::forest::{Explicit, ExplicitEdge, Spanned, Spoken};
use crate::grammar::{Mark, RuleId, Symbol};
use crate::input::nfc;
use crate::support::{FxIndexMap, FxIndexSet};
use crate::tree::{Subtree, Tree};
use crate::treebank::{Treebank, only, word_under};

pub(super) struct Trees {
    /// A leaf's word is its place in `words`.
    pub trees: Vec<Explicit>,
    /// Of the nonterminals. The start symbol is first.
    pub names: FxIndexSet<String>,
    /// The rules without a word, each with its count: a parent, a left child, and perhaps a right one.
    pub rules: FxIndexMap<(Symbol, Symbol, Option<Symbol>), usize>,
    /// The words under each of their tags.
    pub words: FxIndexMap<(Symbol, Box<str>), Uses>,
    mark: Mark,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Uses {
    pub all: usize,
    /// Those at the start of a sentence.
    pub first: usize,
}

/// What a node is made of.
enum Content<'t> {
    Word(Subtree<'t>),
    /// Some first children of a phrase, which lies so far below a step that would have closed a cycle.
    Children {
        label: &'t str,
        children: Vec<Subtree<'t>>,
        depth: usize,
    },
}

impl Trees {
    /// The trees must be normalised, and have no empty node.
    pub fn new(treebank: &Treebank, mark: Mark) -> Self {
        let (trees, rules, words) = Default::default();
        let mut all =
            Self { trees, names: [mark.start_symbol()].into_iter().collect(), rules, words, mark };
        let steps = Steps::new(treebank);
        treebank.trees().for_each(|tree| all.add(tree, &steps));
        all
    }

    fn add(&mut self, tree: &Tree, steps: &Steps<'_>) {
        let mut nodes = VecDeque::from([(Symbol::new(0), content(tree.root(), 0))]);
        let mut explicit = Explicit::default();
        while let Some((symbol, next)) = nodes.pop_front() {
            explicit.nodes.push(Spanned { symbol, start: 0, end: 0, score: 0.0 });
            let (label, mut children, depth) = match next {
                Content::Children { label, children, depth } => (label, children, depth),
                Content::Word(word) => {
                    self.add_word(symbol, word, &mut explicit);
                    continue;
                }
            };
            let last = children.pop().expect("no node is empty");
            let (left, right) = match children[..] {
                [] => (self.child(last, steps.depth_below(label, depth, last)), None),
                [first] => (self.child(first, 0), Some(self.child(last, 0))),
                _ => {
                    let rest = self.symbol(self.mark.rest_of(label, &[]));
                    (
                        (rest, Content::Children { label, children, depth: 0 }),
                        Some(self.child(last, 0)),
                    )
                }
            };
            let rule = self.rules.entry((symbol, left.0, right.as_ref().map(|right| right.0)));
            let (id, next) =
                (RuleId::new(rule.index()), (explicit.nodes.len() + nodes.len()) as u32);
            *rule.or_default() += 1;
            explicit.edges.push_row([ExplicitEdge::Rule {
                rule: id,
                left: next,
                right: right.as_ref().map(|_| next + 1),
            }]);
            nodes.extend([left].into_iter().chain(right));
        }
        self.trees.push(explicit);
    }

    fn add_word(&mut self, tag: Symbol, word: Subtree<'_>, explicit: &mut Explicit) {
        let entry = self.words.entry((tag, nfc(word.label()).into()));
        let spoken =
            Spoken { word: entry.index() as u32, rule: None, log_weight: 0.0, log_arcs: 0.0 };
        let uses = entry.or_default();
        uses.all += 1;
        uses.first += usize::from(word.span().start == 0);
        explicit.edges.push_row([ExplicitEdge::Word(explicit.leaves.len() as u32)]);
        explicit.leaves.push(spoken);
    }

    fn child<'t>(&mut self, node: Subtree<'t>, depth: usize) -> (Symbol, Content<'t>) {
        let name = match depth {
            // A word without a tag gets one that no tree shows.
            _ if node.is_word() => self.mark.rest_of("word", &["alone"]),
            0 => node.label().into(),
            _ if word_under(node).is_some() => self.mark.only_tag(node.label()),
            _ => self.mark.under(node.label(), &depth.to_string()),
        };
        (self.symbol(name), content(node, depth))
    }

    fn symbol(&mut self, name: String) -> Symbol {
        Symbol::new(self.names.insert_full(nfc(&name).into_owned()).0)
    }
}

fn content(node: Subtree<'_>, depth: usize) -> Content<'_> {
    match only(node.children()) {
        _ if node.is_word() => Content::Word(node),
        Some(word) if word.is_word() => Content::Word(word),
        _ => Content::Children { label: node.label(), children: node.children().collect(), depth },
    }
}

/// For each label that a phrase with one child has, those of such children that close no cycle.
struct Steps<'t>(FxHashMap<Cow<'t, str>, Vec<Cow<'t, str>>>);

impl<'t> Steps<'t> {
    fn new(treebank: &'t Treebank) -> Self {
        let mut counts = FxIndexMap::<_, usize>::default();
        for node in treebank.trees().flat_map(|tree| tree.root().nodes()) {
            if let Some(child) = only(node.children()).filter(|_| word_under(node).is_none()) {
                *counts.entry((nfc(node.label()), nfc(child.label()))).or_default() += 1;
            }
        }
        counts.sort_by(|_, one, _, other| other.cmp(one));
        let mut steps = Self(FxHashMap::default());
        for (parent, child) in counts.into_keys() {
            let is_safe = !steps.lead(&child, &parent);
            steps.0.entry(parent).or_default().extend(is_safe.then_some(child));
        }
        steps
    }

    fn lead(&self, from: &str, to: &str) -> bool {
        let (mut pending, mut seen) = (vec![from], FxHashSet::default());
        while let Some(label) = pending.pop().filter(|_| !seen.contains(to)) {
            if seen.insert(label) {
                pending.extend(self.0.get(label).into_iter().flatten().map(|child| &**child));
            }
        }
        seen.contains(to)
    }

    /// The depth of an only child.
    fn depth_below(&self, parent: &str, depth: usize, child: Subtree<'_>) -> usize {
        let child = nfc(child.label());
        let is_safe = depth == 0 && self.0[&*nfc(parent)].contains(&child);
        if is_safe || !self.0.contains_key(&*child) { 0 } else { depth + 1 }
    }
}
