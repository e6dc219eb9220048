//! A parser for feature grammars that is too simple to be wrong. It lists the trees of the backbone, and
//! unifies each. It shares nothing with the real one, not even the reader.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Write};

use parsewood::features::{Kind, Value};
use parsewood::tree::Subtree;

#[derive(Clone, Debug)]
pub enum Term {
    Atom(&'static str),
    Variable(u8),
    Structure(BTreeMap<&'static str, Term>),
}

/// A word has the name `a` or `b`, and no features.
#[derive(Clone, Debug)]
pub struct Category(pub &'static str, pub BTreeMap<&'static str, Term>);

/// The left side, and then the right side. No rule may lead to itself without a word.
pub type Rule = Vec<Category>;

impl Category {
    pub fn is_word(&self) -> bool {
        matches!(self.0, "a" | "b")
    }
}

impl fmt::Display for Category {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.is_word() {
            true => write!(f, "'{}'", self.0),
            false => write!(f, "{}{}", self.0, Term::Structure(self.1.clone())),
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Atom(atom) => f.write_str(atom),
            Self::Variable(number) => write!(f, "?v{number}"),
            Self::Structure(features) => {
                let features = features.iter().map(|(feature, value)| format!("{feature}={value}"));
                write!(f, "[{}]", Vec::from_iter(features).join(", "))
            }
        }
    }
}

#[derive(Clone)]
enum Derivation<'g> {
    Word(&'static str),
    Node(&'g Rule, Vec<Derivation<'g>>),
}

/// Every distinct tree, as [`shown`] writes it. `None` if the backbone has too many to list.
pub fn trees(rules: &[Rule], words: &[&str], is_resolved: bool) -> Option<BTreeSet<String>> {
    let all = derivations(rules, &Category("S", BTreeMap::new()), words, &mut 20_000)?;
    let tree = |derivation: &Derivation<'_>| {
        let (mut nodes, mut labels) = (Nodes::default(), Vec::new());
        let (root, start) = (
            nodes.unify_tree(derivation, &mut labels)?,
            nodes.add(Node::Structure(BTreeMap::new())),
        );
        nodes.unify(start, root).then_some(())?;
        let label = |(node, early): (Option<usize>, String)| match node {
            Some(node) if is_resolved => nodes.text(node, &mut Vec::new()),
            _ => early,
        };
        Some(Vec::from_iter(labels.into_iter().map(label)).join(" "))
    };
    Some(all.iter().filter_map(tree).collect())
}

fn derivations<'g>(
    rules: &'g [Rule],
    symbol: &Category,
    words: &[&str],
    effort: &mut usize,
) -> Option<Vec<Derivation<'g>>> {
    if symbol.is_word() {
        return Some(Vec::from_iter((words == [symbol.0]).then_some(Derivation::Word(symbol.0))));
    }
    let mut all = Vec::new();
    for rule in rules.iter().filter(|rule| rule[0].0 == symbol.0) {
        let sequences = sequences(rules, &rule[1..], words, effort)?;
        all.extend(sequences.into_iter().map(|children| Derivation::Node(rule, children)));
    }
    Some(all)
}

fn sequences<'g>(
    rules: &'g [Rule],
    symbols: &[Category],
    words: &[&str],
    effort: &mut usize,
) -> Option<Vec<Vec<Derivation<'g>>>> {
    let Some((first, rest)) = symbols.split_first() else {
        return Some(Vec::from_iter(words.is_empty().then(Vec::new)));
    };
    let mut all = Vec::new();
    // Leaving room for the words to come is what ends left recursion.
    let needed = rest.iter().filter(|symbol| symbol.is_word()).count();
    for split in 0..(words.len() + 1).saturating_sub(needed) {
        for head in derivations(rules, first, &words[..split], effort)? {
            for tail in sequences(rules, rest, &words[split..], effort)? {
                *effort = effort.checked_sub(1)?;
                all.push([head.clone()].into_iter().chain(tail).collect());
            }
        }
    }
    Some(all)
}

#[derive(Clone)]
enum Node {
    Unbound,
    Same(usize),
    Atom(&'static str),
    Structure(BTreeMap<&'static str, usize>),
}

#[derive(Default)]
struct Nodes(Vec<Node>);

impl Nodes {
    /// Adds the labels, children first, each with its node and its text before the parent has bound it.
    fn unify_tree(
        &mut self,
        tree: &Derivation<'_>,
        labels: &mut Vec<(Option<usize>, String)>,
    ) -> Option<usize> {
        let (rule, children) = match tree {
            Derivation::Node(rule, children) => (rule, children),
            Derivation::Word(word) => {
                labels.push((None, word.to_string()));
                return Some(self.add(Node::Unbound));
            }
        };
        let mut variables = BTreeMap::new();
        let mut load =
            |category: &Category| self.load(&Term::Structure(category.1.clone()), &mut variables);
        let own: Vec<_> = rule.iter().map(&mut load).collect();
        labels.push((None, format!("({}", rule[0].0)));
        for (child, &wanted) in children.iter().zip(&own[1..]) {
            let found = self.unify_tree(child, labels)?;
            self.unify(wanted, found).then_some(())?;
        }
        labels.push((Some(own[0]), self.text(own[0], &mut Vec::new())));
        Some(own[0])
    }

    fn add(&mut self, node: Node) -> usize {
        self.0.push(node);
        self.0.len() - 1
    }

    fn load(&mut self, term: &Term, variables: &mut BTreeMap<u8, usize>) -> usize {
        match term {
            Term::Atom(atom) => self.add(Node::Atom(atom)),
            Term::Variable(number) => {
                *variables.entry(*number).or_insert_with(|| self.add(Node::Unbound))
            }
            Term::Structure(features) => {
                let features = features
                    .iter()
                    .map(|(&name, value)| (name, self.load(value, variables)))
                    .collect();
                self.add(Node::Structure(features))
            }
        }
    }

    fn find(&self, node: usize) -> usize {
        if let Node::Same(other) = self.0[node] { self.find(other) } else { node }
    }

    fn unify(&mut self, one: usize, other: usize) -> bool {
        let (one, other) = (self.find(one), self.find(other));
        match (self.0[one].clone(), self.0[other].clone()) {
            _ if one == other => {}
            (Node::Unbound, _) => self.0[one] = Node::Same(other),
            (_, Node::Unbound) => self.0[other] = Node::Same(one),
            (Node::Atom(ours), Node::Atom(theirs)) => return ours == theirs,
            (Node::Structure(ours), Node::Structure(theirs))
                if ours.contains_key("*slash*") == theirs.contains_key("*slash*") =>
            {
                self.0[one] = Node::Same(other);
                self.0[other] =
                    Node::Structure(ours.clone().into_iter().chain(theirs.clone()).collect());
                return ours.iter().all(|(name, &value)| {
                    theirs.get(name).is_none_or(|&it| self.unify(value, it))
                });
            }
            _ => return false,
        }
        true
    }

    fn text(&self, node: usize, seen: &mut Vec<usize>) -> String {
        let node = self.find(node);
        match (&self.0[node], seen.iter().position(|&other| other == node)) {
            (Node::Atom(atom), _) => atom.to_string(),
            (_, Some(number)) => format!("#{number}"),
            (Node::Structure(features), None) => {
                seen.push(node);
                let features = features
                    .iter()
                    .map(|(name, &value)| format!("{name}={}", self.text(value, seen)));
                format!("[{}]", Vec::from_iter(features).join(","))
            }
            (_, None) => {
                seen.push(node);
                "?".into()
            }
        }
    }
}

/// A tree of the real parser's, in the same form: the names of variables do not show.
pub fn shown(node: Subtree<'_>) -> String {
    let Some(category) = node.category() else { return node.label().into() };
    let mut text = format!("({}", node.name());
    node.children().for_each(|child| write!(text, " {}", shown(child)).unwrap());
    format!("{text} {}", value_text(category, &mut Vec::new()))
}

fn value_text(value: &Value, seen: &mut Vec<String>) -> String {
    let key = match value.kind() {
        Kind::Text(atom) => return atom.into(),
        Kind::Variable(name) => name.into(),
        _ => value.identity().unwrap().to_string(),
    };
    if let Some(number) = seen.iter().position(|other| *other == key) {
        return format!("#{number}");
    }
    seen.push(key);
    let features =
        value.slash().map(|slash| ("*slash*", slash)).into_iter().chain(value.features());
    let features = Vec::from_iter(
        features.map(|(name, value)| format!("{name}={}", value_text(&value, seen))),
    );
    if value.kind() == Kind::Structure { format!("[{}]", features.join(",")) } else { "?".into() }
}
