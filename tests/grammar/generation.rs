//! Listing and sampling sentences.

use std::collections::BTreeSet;

use parsewood::grammar::Sentences;
use parsewood::{Cancel, Error, Grammar, Limit, Limits};
use proptest::prelude::*;

use crate::grammar;

fn first(count: usize, sentences: Sentences) -> Vec<String> {
    sentences.take(count).map(|sentence| sentence.unwrap().to_string()).collect()
}

/// `A0` is `A<levels>` written 2 to the power `levels` times.
fn doubling(levels: usize, last: &str) -> String {
    let rules = (0..levels).map(|n| format!("A{n} -> A{0} A{0}\n", n + 1));
    format!("{}A{levels} -> {last}\n", rules.collect::<String>())
}

/// The sentences of at most `most` one-letter words, by applying every rule until nothing is new.
fn language(grammar: &Grammar, most: usize) -> BTreeSet<String> {
    let mut phrases = vec![BTreeSet::new(); grammar.nonterminals().len()];
    phrases.extend(grammar.terminals().map(|word| [grammar.name(word).to_string()].into()));
    loop {
        let before = phrases.clone();
        for rule in grammar.rules() {
            let made = rule.rhs().iter().fold(BTreeSet::from([String::new()]), |made, next| {
                let joined = made.iter().flat_map(|left| {
                    before[next.index()].iter().map(move |right| format!("{left}{right}"))
                });
                joined.filter(|phrase| phrase.len() <= most).collect()
            });
            phrases[rule.lhs().index()].extend(made);
        }
        if phrases == before {
            return phrases.swap_remove(grammar.start().index());
        }
    }
}

fn random_grammar() -> impl Strategy<Value = String> {
    let symbol = prop::sample::select(&["S", "A", "B", "'a'", "'b'"][..]);
    let rule = (prop::sample::select(&["S", "A", "B"][..]), prop::collection::vec(symbol, 0..5));
    let line = rule.prop_map(|(lhs, rhs)| format!("{lhs} -> {}\n", rhs.join(" ")));
    prop::collection::vec(line, 1..9).prop_map(|lines| lines.concat())
}

proptest! {
    #![proptest_config(crate::seeded(500))]

    #[test]
    fn the_list_is_the_language_and_samples_belong_to_it(text in random_grammar()) {
        let grammar = grammar(&text);
        let expected = language(&grammar, 5);
        let joined = |lines: Vec<String>| lines.iter().map(|s| s.replace(' ', "")).collect();
        let listed: Vec<String> = joined(first(usize::MAX, grammar.sentences().max_words(5)));
        prop_assert!(listed.is_sorted_by_key(String::len));
        prop_assert_eq!(listed.len(), expected.len());
        prop_assert_eq!(&BTreeSet::from_iter(listed), &expected);
        let samples: Vec<String> = joined(first(3, grammar.samples(1).max_words(5)));
        prop_assert_eq!(samples.len(), if expected.is_empty() { 0 } else { 3 });
        prop_assert!(samples.iter().all(|sample| expected.contains(sample)));
        // Without a bound, the search must not run on past the last sentence.
        prop_assert!(grammar.sentences().take(20).all(|sentence| sentence.is_ok()));
    }
}

#[test]
fn a_finite_language_ends_despite_cycles_and_useless_recursion() {
    let text = "S -> S | S E | 'a' 'b' | 'a' | 'c' Never | ε\nE -> E E | ε\nNever -> 'c' Never";
    assert_eq!(first(9, grammar(text).sentences()), ["", "a", "a b"]);
}

#[test]
fn an_empty_language_has_no_sentences() {
    let empty = grammar("S -> 'a' S | Undefined");
    assert_eq!((empty.sentences().count(), empty.samples(0).count()), (0, 0));
}

#[test]
fn ambiguity_does_not_slow_the_list() {
    assert_eq!(grammar("S -> S S | 'b' | ε").sentences().nth(200).unwrap().unwrap().len(), 200);
}

#[test]
fn huge_empty_trees_are_never_built() {
    let silent = grammar(&format!("S -> A0 'a'\n{}", doubling(200, "ε")));
    assert_eq!(first(9, silent.sentences()), ["a"]);
    assert_eq!(first(2, silent.samples(0)), ["a", "a"]);
    let optional = grammar(&doubling(200, "'a' | ε"));
    assert_eq!(first(3, optional.sentences()), ["", "a", "a a"]);
    assert_eq!(first(3, optional.samples(0)).len(), 3);
}

#[test]
fn a_sentence_too_long_for_a_line_is_refused_and_ends_the_list() {
    let refusal = || Err(Limit::LineLength(Limits::default().max_line_length).into());
    for levels in [40, 200] {
        let huge = grammar(&format!("S -> 'a' | A0\n{}", doubling(levels, "'a'")));
        assert_eq!(huge.sentences().collect::<Vec<_>>(), [Ok("a".into()), refusal()]);
        assert_eq!(huge.with_start("A0").unwrap().samples(0).collect::<Vec<_>>(), [refusal()]);
    }
    let long = grammar(&doubling(16, "'a'"));
    assert_eq!(long.sentences().map(|s| s.unwrap().len()).collect::<Vec<_>>(), [1 << 16]);
    assert_eq!(long.samples(0).next().unwrap().unwrap().len(), 1 << 16);
}

#[test]
fn the_memory_limit_and_cancelling_stop_the_list() {
    let (endless, mut limits) = (grammar("S -> S S | 'a' | 'b'"), Limits::default());
    limits.max_memory = 1 << 16;
    let last = endless.sentences().limits(limits).last();
    assert_eq!(last, Some(Err(Limit::Memory(1 << 16).into())));
    let cancel = Cancel::new();
    cancel.cancel();
    for sentences in [endless.sentences(), endless.samples(0)] {
        assert_eq!(sentences.with_cancel(&cancel).collect::<Vec<_>>(), [Err(Error::Cancelled)]);
    }
}

#[test]
fn samples_follow_the_weights_and_the_seed() {
    let weighted = grammar("S -> 'a' S [1] | 'b' [3] | 'c' [0]");
    let samples = first(8000, weighted.samples(1));
    for (sentence, share) in [("b", 0.75), ("a b", 0.1875), ("a a b", 0.047)] {
        let found = samples.iter().filter(|sample| *sample == sentence).count() as f64 / 8000.0;
        assert!((found - share).abs() < 0.015, "{sentence}: {found}");
    }
    assert!(samples.iter().all(|sample| sample.ends_with('b')));
    assert_eq!(first(50, weighted.samples(1)), samples[..50]);
    assert_ne!(first(50, weighted.samples(2)), samples[..50]);
}

#[test]
fn an_unproductive_rule_leaves_its_weight_to_no_sibling() {
    for (text, sentence, share) in [
        ("S -> A [0.5] | 'y' [0.5]\nA -> 'x' [0.1] | Todo [0.9]", "x", 1.0 / 11.0),
        ("S -> A [0.5] | 'y' [0.5]\nA -> 'x' [0.1] | B [0.9]\nB -> 'z' [0]", "x", 1.0 / 11.0),
        ("S -> 'a' S [1] | 'b' [3] | Undefined [9]", "b", 12.0 / 13.0),
        ("S -> S S [0.9] | 'a' [0.05] | Todo [0.05]", "a", 0.09 / (1.0 - 0.82f64.sqrt())),
        // Drawing again after each loss would never end.
        ("S -> A A | B B\nA -> 'x' [1e-200] | Todo [1]\nB -> 'y' [2e-200] | Todo [1]", "x x", 0.2),
    ] {
        let samples = first(8000, grammar(text).samples(1));
        let found = samples.iter().filter(|sample| *sample == sentence).count() as f64 / 8000.0;
        assert!((found - share).abs() < 0.015, "{text}: {found}");
    }
}

#[test]
fn samples_end_however_the_weights_favour_recursion() {
    for text in [
        "S -> S S [1] | 'a' [1e-300]",
        "S -> S [1e308] | S S [1e308] | 'a' [1]",
        "S -> S [1] | 'a' [1e-300]",
        "S -> E 'a'\nE -> E E E [1] | 'a' [1e-9] | [1e-9]",
    ] {
        let lengths: Vec<_> = grammar(text).samples(0).take(2).map(|s| s.unwrap().len()).collect();
        assert!(matches!(lengths[..], [1..=101, 1..=101]), "{text}: {lengths:?}");
    }
}
