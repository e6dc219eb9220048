//! Filters, marginals, samples, ambiguity, partial parses and written forests, against brute force.

mod ambiguity;
#[path = "../common/mod.rs"]
mod common;
mod extremes;
mod filter;
mod formats;
mod labels;
mod marginals;
mod page;
mod partial;
#[path = "../common/random_grammars.rs"]
mod random_grammars;
#[path = "../common/reference.rs"]
mod reference;
mod samples;
mod scores;

use parsewood::tree::Subtree;
use parsewood::{Forest, Grammar, Limits, Parser, Tree};

const ENGLISH: &str = include_str!("../../corpora/english.cfg");

/// With no time limit, since how long things take depends on the machine.
fn parser(text: &str) -> Parser {
    let grammar: Grammar = text.parse().unwrap_or_else(|error| panic!("{error}\n{text}"));
    let mut limits = Limits::default();
    limits.timeout = None;
    Parser::builder(&grammar).limits(limits).build().unwrap()
}

fn parse(text: &str, sentence: &str) -> Forest {
    parser(text).parse(sentence).unwrap()
}

/// The forests of a random grammar's inputs that parse.
fn forests(text: &str) -> Vec<(Vec<&'static str>, Forest)> {
    let parser = parser(text);
    let inputs = random_grammars::inputs(parser.grammar()).into_iter();
    let forests = inputs.map(|words| (words.clone(), parser.parse(&words[..]).unwrap()));
    forests.filter(|(_, forest)| !forest.is_empty()).collect()
}

/// All the trees, if they are few.
fn listed(forest: &Forest) -> Option<Vec<Tree>> {
    let count = forest.count().unwrap().to_u64();
    count.filter(|&count| count <= 300).map(|_| forest.trees().map(Result::unwrap).collect())
}

fn inner_nodes(tree: &Tree) -> impl Iterator<Item = Subtree<'_>> {
    tree.root().nodes().filter(|node| !node.is_word())
}

fn weight(grammar: &Grammar, tree: &Tree) -> f64 {
    inner_nodes(tree).filter_map(Subtree::rule).map(|rule| grammar.rule(rule).weight()).product()
}

#[track_caller]
fn assert_close(actual: f64, expected: f64) {
    let is_close =
        actual == expected || (actual - expected).abs() <= 1e-7 * (1.0 + expected.abs().min(1e9));
    assert!(is_close, "{actual} is not {expected}");
}
