//! Seeded random grammars, rich in empty rules, hidden left recursion and cycles, with inputs for them.

use std::collections::BTreeSet;
use std::fmt::Write;

use parsewood::Grammar;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

const SYMBOLS: [&str; 7] = ["S", "A", "B", "C", "'a'", "'b'", "'a'"];

/// Each nonterminal's weights total less than one, so that inside weights converge.
pub fn grammars() -> impl Strategy<Value = String> {
    let length = prop_oneof![2 => Just(0), 4 => Just(1), 4 => Just(2), 2 => Just(3), 1 => Just(4)];
    let rhs = length
        .prop_flat_map(|length| prop::collection::vec(prop::sample::select(&SYMBOLS[..]), length));
    let rules = prop::collection::vec(prop::collection::vec((rhs, 1..=8), 1..=3), 1..=4);
    rules.prop_map(|nonterminals| {
        let mut text = String::new();
        for (lhs, rules) in SYMBOLS.iter().zip(nonterminals) {
            for (rhs, weight) in rules {
                writeln!(text, "{lhs} -> {} [{}]", rhs.join(" "), f64::from(weight) / 40.0)
                    .unwrap();
            }
        }
        text
    })
}

/// All the strings of up to three words, and some longer sentences of the grammar.
pub fn inputs(grammar: &Grammar) -> BTreeSet<Vec<&'static str>> {
    let string =
        |length: usize, bits: usize| (0..length).map(|at| ["a", "b"][bits >> at & 1]).collect();
    let mut inputs: BTreeSet<Vec<_>> =
        (0..=3).flat_map(|length| (0..1 << length).map(move |bits| string(length, bits))).collect();
    for sentence in grammar
        .sentences()
        .max_words(6)
        .map(Result::unwrap)
        .filter(|s| s.len() > 3)
        .step_by(3)
        .take(4)
    {
        inputs.insert(sentence.words().map(|word| if word == "a" { "a" } else { "b" }).collect());
    }
    inputs
}

pub fn config(cases: u32) -> Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |cases| cases.parse().unwrap());
    Config { cases, rng_seed: RngSeed::Fixed(2003), failure_persistence: None, ..Config::default() }
}
