//! Places, choices and blame against the listed trees.

use std::collections::BTreeMap;

use parsewood::forest::{BigUint, Blame, Choice, Measure};
use parsewood::grammar::RuleId;
use parsewood::render::{ambiguity_text, blame_text};
use proptest::prelude::*;

use crate::marginals::Iterated;
use crate::random_grammars::{config, grammars};
use crate::reference::Reference;
use crate::{ENGLISH, assert_close, forests, inner_nodes, listed, parse, parser};

type Bounds = Vec<(usize, usize)>;

proptest! {
    #![proptest_config(config(600))]

    #[test]
    fn counts_and_bits_are_those_of_the_listed_trees(text in grammars()) {
        for (_, forest) in forests(&text) {
            let Some(trees) = listed(&forest) else { continue };
            let mut places: BTreeMap<_, BTreeMap<RuleId, BTreeMap<Bounds, usize>>> = BTreeMap::new();
            for node in trees.iter().flat_map(inner_nodes) {
                let bounds = node.children().map(|child| (child.span().start, child.span().end));
                let place = places.entry((node.label(), node.span().start, node.span().end)).or_default();
                *place.entry(node.rule().unwrap()).or_default().entry(bounds.collect()).or_default() += 1;
            }
            places.retain(|_, rules| rules.values().map(BTreeMap::len).sum::<usize>() > 1);

            let found = forest.ambiguity(usize::MAX).unwrap();
            prop_assert_eq!((found.place_count, found.places.len()), (places.len(), places.len()));
            assert_close(found.bits, (trees.len() as f64).log2());
            prop_assert!(found.places.is_sorted_by(|a, b| a.bits + 1e-6 >= b.bits));
            let mut blame: BTreeMap<RuleId, f64> = BTreeMap::new();
            for place in &found.places {
                let rules = &places[&(forest.grammar().name(place.symbol), place.span.start, place.span.end)];
                let total: usize = rules.values().flat_map(BTreeMap::values).sum();
                prop_assert_eq!((&place.trees, place.choices.len()), (&Some(total.into()), rules.len()));
                assert_close(place.share, total as f64 / trees.len() as f64);
                for choice in &place.choices {
                    let splits = &rules[&choice.rule.unwrap()];
                    prop_assert_eq!(&choice.trees, &Some(splits.values().sum::<usize>().into()));
                    prop_assert_eq!(choice.split_count, splits.len() as u64);
                    let mut largest: Vec<_> = splits.values().copied().collect();
                    largest.sort_by(|a, b| b.cmp(a));
                    prop_assert_eq!(choice.splits.len(), largest.len().min(Choice::SPLITS));
                    for (split, &count) in choice.splits.iter().zip(&largest) {
                        let bounds: Bounds = split.spans.iter().map(|span| (span.start, span.end)).collect();
                        prop_assert_eq!((splits[&bounds], &split.trees), (count, &Some(count.into())));
                        assert_close(split.share, count as f64 / total as f64);
                    }
                    let bits = largest.iter().map(|&n| n as f64 / trees.len() as f64 * (total as f64 / n as f64).log2());
                    *blame.entry(choice.rule.unwrap()).or_default() += bits.sum::<f64>();
                }
            }
            prop_assert_eq!(found.rules.len(), blame.len());
            found.rules.iter().for_each(|(rule, bits)| assert_close(*bits, blame[rule]));
        }
    }
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn an_infinite_forest_has_shares_whether_or_not_its_weights_converge(text in grammars()) {
        let unweighted: Vec<_> = text.lines().map(|rule| rule.split('[').next().unwrap()).collect();
        for (words, forest) in forests(&text).into_iter().filter(|(_, forest)| forest.is_infinite().unwrap()) {
            let reference = Reference::new(forest.grammar(), &words);
            let weights = Iterated::new(forest.grammar(), &reference, words.len());
            let found = forest.ambiguity(usize::MAX).unwrap();
            prop_assert_eq!(found.measure, Measure::Weight);
            prop_assert_eq!(found.place_count, reference.alternatives.values().filter(|ways| ways.len() > 1).count());
            for place in &found.places {
                let node = (place.symbol, place.span.start, place.span.end);
                for choice in &place.choices {
                    let ways = reference.alternatives[&node].iter().filter(|way| Some(way.0) == choice.rule);
                    let weight: f64 = ways.map(|(rule, children)| weights.way(*rule, children)).sum();
                    assert_close(choice.share, weight / weights.inside[&node]);
                }
            }

            let damped = parse(&unweighted.join("\n"), &words.join(" ")).ambiguity(usize::MAX).unwrap();
            prop_assert!(matches!(damped.measure, Measure::Damped(_)));
            prop_assert_eq!(damped.place_count, found.place_count);
            assert_close(damped.rules.iter().map(|(_, bits)| bits).sum(), damped.bits);
            for place in &damped.places {
                assert_close(place.choices.iter().map(|choice| choice.share).sum(), 1.0);
            }
        }
    }
}

#[test]
fn a_long_rule_has_its_splits_counted_and_not_listed() {
    let grammar = format!("S -> {}\nA -> A 'a' | 'a'", "A ".repeat(31));
    let found = parse(&grammar, &"a ".repeat(61)).ambiguity(1).unwrap();
    let (choice, sixty_choose_thirty) = (&found.places[0].choices[0], 118_264_581_564_861_424u64);
    assert_eq!((choice.split_count, choice.splits.len()), (sixty_choose_thirty, Choice::SPLITS));
    assert_eq!(choice.trees, Some(BigUint::from(sixty_choose_thirty)));
    assert!(choice.splits.iter().all(|split| split.trees == Some(1u8.into())));
}

#[test]
fn thousands_of_trees_fit_on_a_screen() {
    let forest = parse(ENGLISH, &format!("I saw the man{}", " with the dog in the park".repeat(5)));
    let text = ambiguity_text(&forest, &forest.ambiguity(4).unwrap(), 5);
    assert!(text.starts_with("58786 trees"), "{text}");
    assert!(
        text.lines().count() < 30 && text.lines().all(|line| line.chars().count() <= 100),
        "{text}"
    );
}

#[test]
fn blame_does_not_depend_on_the_order_of_the_sentences() {
    let parser = parser(ENGLISH);
    let mut sentences = ["they can fish", "I saw old men and women with dogs", "saw I", "I slept"];
    let blame = |sentences: &[&str]| {
        let mut blame = Blame::default();
        sentences.iter().for_each(|&s| blame.add(&parser.parse(s).unwrap().ambiguity(0).unwrap()));
        blame
    };
    let forwards = blame(&sentences);
    sentences.reverse();
    assert_eq!(forwards, blame(&sentences));
    assert_close(forwards.rules().iter().map(|rule| rule.bits).sum(), 10f64.log2());
    assert!(
        blame_text(parser.grammar(), &forwards, 3)
            .starts_with("4 sentences: 2 ambiguous, 1 with no")
    );
}
