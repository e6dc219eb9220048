//! A parser that is too simple to be wrong, and shares nothing with the real one but the grammar.
#![allow(dead_code, reason = "each test program uses its own part")]

use std::collections::{BTreeMap, BTreeSet};

use parsewood::forest::BigUint;
use parsewood::grammar::{RuleId, Symbol};
use parsewood::{Count, Grammar};

/// A symbol, from one position to another.
pub type Span = (Symbol, usize, usize);

pub struct Reference<'g> {
    grammar: &'g Grammar,
    /// The ways to make each node of a complete parse. A word has none.
    pub alternatives: BTreeMap<Span, BTreeSet<(RuleId, Vec<Span>)>>,
    root: Span,
}

impl<'g> Reference<'g> {
    pub fn new(grammar: &'g Grammar, words: &[&str]) -> Self {
        let spans = derivable(grammar, word_spans(grammar, words), words.len());
        let root = (grammar.start(), 0, words.len());
        let mut alternatives = BTreeMap::new();
        let mut pending = Vec::from_iter(spans.get(&root).copied());
        while let Some(span @ (symbol, start, end)) = pending.pop() {
            alternatives.entry(span).or_insert_with(|| {
                let mut ways = BTreeSet::new();
                for rule in grammar.rules_of(symbol) {
                    for children in divisions(&spans, rule.rhs(), start, end) {
                        pending.extend(&children);
                        ways.insert((rule.id(), children));
                    }
                }
                ways
            });
        }
        Self { grammar, alternatives, root }
    }

    pub fn accepts(&self) -> bool {
        !self.alternatives.is_empty()
    }

    /// Counts nodes whose children are counted, until none is left or the rest wait for each other.
    pub fn count(&self) -> Count {
        let mut counts: BTreeMap<Span, BigUint> = BTreeMap::new();
        for _ in 0..self.alternatives.len() {
            for (&span, ways) in &self.alternatives {
                let products = ways.iter().map(|(_, children)| -> Option<BigUint> {
                    children.iter().map(|child| counts.get(child)).product()
                });
                let sum = if ways.is_empty() { Some(1u8.into()) } else { products.sum() };
                counts.extend(sum.map(|sum| (span, sum)));
            }
        }
        let cyclic = if self.accepts() { Count::Infinite } else { 0.into() };
        counts.remove(&self.root).map_or(cyclic, Count::Finite)
    }

    /// The trees with at most this many rules: their text, their rules and their weight.
    pub fn trees(&self, max_rules: usize) -> Vec<(String, usize, f64)> {
        if self.accepts() { self.trees_of(self.root, max_rules) } else { Vec::new() }
    }

    /// The root's weight by plain iteration from zero, with `add` as the sum of alternatives.
    pub fn weight(&self, rounds: usize, add: impl Fn(f64, f64) -> f64) -> f64 {
        let mut weights: BTreeMap<Span, f64> =
            self.alternatives.keys().map(|&span| (span, 0.0)).collect();
        for _ in 0..rounds {
            for (&span, ways) in &self.alternatives {
                let products = ways.iter().map(|(rule, children)| {
                    let below: f64 = children.iter().map(|child| weights[child]).product();
                    self.grammar.rule(*rule).weight() * below
                });
                weights.insert(span, products.reduce(&add).unwrap_or(1.0));
            }
        }
        weights.get(&self.root).copied().unwrap_or(0.0)
    }

    fn trees_of(&self, span: Span, max_rules: usize) -> Vec<(String, usize, f64)> {
        let name = self.grammar.name(span.0);
        if self.grammar.is_terminal(span.0) {
            return vec![(name.to_string(), 0, 1.0)];
        }
        let mut trees = Vec::new();
        for (rule, children) in self.alternatives[&span].iter().filter(|_| max_rules > 0) {
            let mut begun = vec![(Vec::new(), 1, self.grammar.rule(*rule).weight())];
            for &child in children {
                let spent = begun.iter().map(|&(_, rules, _)| rules).min().unwrap_or(max_rules);
                let subtrees = self.trees_of(child, max_rules - spent);
                let pairs =
                    begun.iter().flat_map(|left| subtrees.iter().map(move |right| (left, right)));
                begun = pairs
                    .filter(|(left, right)| left.1 + right.1 <= max_rules)
                    .map(|(left, right)| {
                        (
                            [&left.0[..], std::slice::from_ref(&right.0)].concat(),
                            left.1 + right.1,
                            left.2 * right.2,
                        )
                    })
                    .collect();
            }
            let text = |children: Vec<String>| format!("({name} {})", children.join(" "));
            trees.extend(
                begun.into_iter().map(|(children, rules, weight)| (text(children), rules, weight)),
            );
        }
        trees
    }
}

/// The terminals that follow these words in some sentence, sorted.
pub fn next_words<'g>(grammar: &'g Grammar, words: &[&str]) -> Vec<&'g str> {
    let end = words.len() + 1;
    let continues = |next: &&str| {
        let mut spans = word_spans(grammar, &[words, &[next]].concat());
        // Any words may follow, without moving on.
        spans.extend(grammar.terminals().map(|terminal| (terminal, end, end)));
        derivable(grammar, spans, end).contains(&(grammar.start(), 0, end))
    };
    let names: BTreeSet<&str> =
        grammar.terminals().map(|terminal| grammar.name(terminal)).collect();
    names.into_iter().filter(continues).collect()
}

fn word_spans(grammar: &Grammar, words: &[&str]) -> BTreeSet<Span> {
    let span = |(at, word): (usize, &&str)| Some((grammar.terminal(word)?, at, at + 1));
    words.iter().enumerate().filter_map(span).collect()
}

/// Applies every rule everywhere, until nothing is new.
fn derivable(grammar: &Grammar, mut spans: BTreeSet<Span>, last: usize) -> BTreeSet<Span> {
    loop {
        let before = spans.len();
        for (rule, start) in grammar.rules().flat_map(|rule| (0..=last).map(move |at| (rule, at))) {
            let ends = rule.rhs().iter().fold(BTreeSet::from([start]), |ends, &symbol| {
                let from = |at| spans.range((symbol, at, 0)..=(symbol, at, last));
                ends.into_iter().flat_map(from).map(|&(_, _, end)| end).collect()
            });
            spans.extend(ends.into_iter().map(|end| (rule.lhs(), start, end)));
        }
        if spans.len() == before {
            return spans;
        }
    }
}

/// All the ways to divide some words among some symbols.
fn divisions(
    spans: &BTreeSet<Span>,
    symbols: &[Symbol],
    start: usize,
    end: usize,
) -> Vec<Vec<Span>> {
    let Some((&first, rest)) = symbols.split_first() else {
        return if start == end { vec![Vec::new()] } else { Vec::new() };
    };
    let firsts = spans.range((first, start, start)..=(first, start, end));
    let with_rest = |&span: &Span| {
        divisions(spans, rest, span.2, end).into_iter().map(move |rest| [vec![span], rest].concat())
    };
    firsts.flat_map(with_rest).collect()
}
