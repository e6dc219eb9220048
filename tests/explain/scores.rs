//! Span scores, against the listed trees and against plain iteration.

use std::collections::BTreeMap;
use std::ops::Range;

use parsewood::forest::{Bracket, Semiring};
use parsewood::grammar::{Rule, RuleId, Symbol};
use parsewood::{Error, Forest, Mistake, Tree};
use proptest::prelude::*;

use crate::marginals::Iterated;
use crate::random_grammars::{config, grammars};
use crate::reference::Reference;
use crate::{assert_close, forests, inner_nodes, listed, parse, parser};

/// A score for each nonterminal and span, empty ones too. They are too small to make a cycle diverge.
struct Scores(u64);

impl Scores {
    fn of(&self, symbol: Symbol, span: Range<usize>) -> f64 {
        let key = (symbol.index() * 64 + span.start) * 64 + span.end;
        let mut random = fastrand::Rng::with_seed(self.0 ^ (key as u64) << 20);
        match random.u8(..12) {
            0 => f64::NEG_INFINITY,
            1..=3 => 0.0,
            _ => 1.9 * random.f64() - 1.5,
        }
    }

    fn apply(&self, forest: &Forest) -> Forest {
        forest.rescored(|symbol, span| self.of(symbol, span)).unwrap()
    }

    fn log_weight(&self, forest: &Forest, tree: &Tree) -> f64 {
        let symbol = |label| forest.grammar().nonterminal(label).unwrap();
        let scores = inner_nodes(tree).map(|node| self.of(symbol(node.label()), node.span()));
        let rules = inner_nodes(tree).filter_map(|node| node.rule());
        rules.map(|rule| forest.grammar().rule(rule).weight().ln()).chain(scores).sum()
    }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn marginals_under_scores_are_the_fixed_point(text in grammars(), seed: u64) {
        for (words, whole) in forests(&text) {
            let (grammar, scores) = (whole.grammar(), Scores(seed));
            let (forest, reference) = (scores.apply(&whole), Reference::new(grammar, &words));
            let factor = |(symbol, start, end)| scores.of(symbol, start..end).exp();
            let expected = Iterated::scaled(grammar, &reference, words.len(), factor);
            let total = expected.inside[&(grammar.start(), 0, words.len())];
            prop_assert_eq!(forest.is_empty(), total == 0.0);
            assert_close(forest.inside().unwrap(), total.ln());

            let (marginals, mut uses) = (forest.marginals().unwrap(), BTreeMap::<RuleId, f64>::new());
            for (&node @ (symbol, start, end), ways) in &reference.alternatives {
                let (inside, outside) = (expected.inside[&node], expected.outside[&node]);
                let found = marginals.get(symbol, start..end);
                prop_assert_eq!(found.is_some(), inside * outside > 0.0);
                let Some(found) = found else { continue };
                assert_close(found.log_inside, inside.ln());
                assert_close(found.log_outside, outside.ln());
                for (rule, children) in ways.iter().filter(|way| expected.way(way.0, &way.1) > 0.0) {
                    *uses.entry(*rule).or_default() += outside * factor(node) * expected.way(*rule, children) / total;
                }
                if let Some(posterior) = found.log_posterior.filter(|_| !grammar.is_terminal(symbol)) {
                    let with = forest.filter(&[Bracket::labelled(grammar.name(symbol), start..end)], &[]);
                    assert_close(posterior, with.unwrap().inside().unwrap() - total.ln());
                }
            }
            prop_assert!(marginals.rules.iter().map(|(rule, _)| rule).eq(uses.keys()));
            marginals.rules.iter().for_each(|(rule, found)| assert_close(*found, uses[rule].ln()));
        }
    }

    #[test]
    fn trees_are_ranked_by_their_scores(text in grammars(), seed: u64) {
        for (_, whole) in forests(&text) {
            let (scores, forest) = (Scores(seed), Scores(seed).apply(&whole));
            let ranked: Vec<_> = forest.k_best().take(61).map(Result::unwrap).collect();
            prop_assert!(ranked.is_sorted_by(|a, b| a.log_weight + 1e-9 >= b.log_weight));
            ranked.iter().for_each(|it| assert_close(it.log_weight, scores.log_weight(&whole, &it.tree)));
            // No tree of the whole forest is missing from above the last.
            let last = ranked.get(60).map_or(f64::NEG_INFINITY, |last| last.log_weight + 1e-9);
            for tree in whole.trees().take(40).map(Result::unwrap) {
                let is_above = scores.log_weight(&whole, &tree) > last;
                prop_assert!(!is_above || ranked.iter().any(|scored| scored.tree == tree));
            }
            if let Some(all) = listed(&forest) {
                prop_assert_eq!(all.len().min(61), ranked.len());
            }
            for tree in forest.samples(seed).take(5) {
                prop_assert!(scores.log_weight(&whole, &tree.unwrap()).is_finite());
            }
            let ambiguity = forest.ambiguity(2).unwrap();
            assert_close(ambiguity.rules.iter().map(|(_, bits)| bits).sum(), ambiguity.bits);
        }
    }
}

#[test]
fn samples_follow_the_scores() {
    let forest = parse("S -> A | B\nA -> 'a'\nB -> 'a'", "a");
    let a = forest.grammar().nonterminal("A").unwrap();
    let scored = forest.rescored(|symbol, _| if symbol == a { 9f64.ln() } else { 0.0 }).unwrap();
    let is_a = |tree: &Result<Tree, _>| tree.as_ref().unwrap().to_string() == "(S (A a))";
    assert!((1750..1850).contains(&scored.samples(1).take(2000).filter(is_a).count()));
    assert!((900..1100).contains(&scored.uniform_samples(1).take(2000).filter(is_a).count()));
}

#[test]
fn scores_add_up_and_outlast_filters_and_new_weights() {
    let parser = parser("S -> S S [0.5] | 'b' [0.5]");
    let wide = |_, span: Range<usize>| if span.len() == 2 { 1000.0 } else { 0.0 };
    let forest = parser.parse("b b b").unwrap().rescored(wide).unwrap();
    let kept = forest.filter(&[Bracket::new(0..2)], &[]).unwrap().rescored(wide).unwrap();
    assert_close(kept.inside().unwrap(), 2000.0 + 5.0 * 0.5f64.ln());
    let reweighed = parser.with_weights([1.0, 1.0]).unwrap().reweigh(&kept).unwrap();
    assert_close(reweighed.inside().unwrap(), 2000.0);
}

#[test]
fn a_positive_score_can_make_a_cycle_diverge() {
    let forest = parse("S -> S [0.5] | 'a' [0.5]", "a");
    assert_close(forest.rescored(|_, _| 1.5f64.ln()).unwrap().inside().unwrap(), 3f64.ln());
    let diverging = forest.rescored(|_, _| 1.0).unwrap();
    assert_eq!(diverging.inside(), Err(Error::Diverges { cycle: "S -> S".into() }));
    assert!(matches!(diverging.best(), Err(Error::Diverges { .. })));
}

#[test]
fn a_score_that_is_no_number_is_refused_with_its_place() {
    let forest = parse("S -> 'a' 'a'", "a a");
    for score in [f64::NAN, f64::INFINITY, 1e51] {
        let error = forest.rescored(|_, _| score).unwrap_err();
        let Some(Mistake::BadScore { label, span, .. }) = error.mistake() else {
            panic!("{error}")
        };
        assert_eq!((label.as_str(), span), ("S", &(0..2)));
    }
    assert!(forest.rescored(|_, _| f32::MIN.into()).unwrap().is_empty());
    assert_close(forest.rescored(|_, _| -1e20).unwrap().inside().unwrap() / -1e20, 1.0);
}

#[test]
fn a_semiring_of_ones_own_is_given_the_scores() {
    struct Highest;
    impl Semiring for Highest {
        type Value = i64;
        fn zero(&self) -> i64 {
            i64::MIN
        }
        fn one(&self) -> i64 {
            0
        }
        fn add(&self, a: &i64, b: &i64) -> i64 {
            *a.max(b)
        }
        fn mul(&self, a: &i64, b: &i64) -> i64 {
            if *a.min(b) == i64::MIN { i64::MIN } else { a + b }
        }
        fn star(&self, _: &i64) -> i64 {
            0
        }
        fn rule(&self, _: Rule<'_>) -> i64 {
            0
        }
        fn span_score(&self, _: Symbol, _: Range<usize>, score: f64) -> i64 {
            score as i64
        }
    }
    let forest = parse("S -> S S | 'b'", "b b b").rescored(|_, span| span.start as f64).unwrap();
    assert_eq!(forest.fold(&Highest).unwrap(), 4);
}
