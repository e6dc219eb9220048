//! The parser and its forests, through the library.

mod analyzer;
mod batches;
mod binarised;
mod cases;
#[path = "../common/mod.rs"]
mod common;
mod errors;
mod expected;
mod extremes;
mod features;
mod input;
mod lattices;
mod limits;
mod operators;
mod prefixes;
mod public_grammars;
mod random;
#[path = "../common/random_grammars.rs"]
mod random_grammars;
#[path = "../common/reference.rs"]
mod reference;
mod reweighting;
mod rewinding;
mod slots;
mod tags;
mod weights;

use parsewood::{Forest, Grammar, Limits, Parser, Stack, Table};

fn grammar(text: &str) -> Grammar {
    text.parse().unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn parse(text: &str, sentence: &str) -> Forest {
    Parser::new(&grammar(text)).parse(sentence).unwrap()
}

fn limits(change: impl FnOnce(&mut Limits)) -> Limits {
    let mut limits = Limits::default();
    // How long things take depends on the machine.
    limits.timeout = None;
    change(&mut limits);
    limits
}

fn parser(grammar: &Grammar, stack: Stack, table: Table) -> Parser {
    let limits = limits(|limits| {
        if stack == Stack::List {
            limits.max_memory = 2 << 20;
        }
    });
    Parser::builder(grammar).stack(stack).table(table).limits(limits).build().unwrap()
}

/// A parser for every stack under every table.
fn all_parsers(grammar: &Grammar) -> impl Iterator<Item = Parser> {
    let pairs =
        Stack::ALL.iter().flat_map(|&stack| Table::ALL.iter().map(move |&table| (stack, table)));
    pairs.map(|(stack, table)| parser(grammar, stack, table))
}

fn tree_texts(forest: &Forest, most: usize) -> Vec<String> {
    forest.trees().take(most).map(|tree| tree.unwrap().to_string()).collect()
}

#[track_caller]
fn assert_close(actual: f64, expected: f64, tolerance: f64) {
    assert!(
        actual == expected || (actual - expected).abs() <= tolerance,
        "{actual} is not {expected}"
    );
}
