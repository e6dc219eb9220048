//! Marginals, explanations and decoding in a treebank's labels, against the trees that show them.

use std::collections::{BTreeMap, BTreeSet};

use parsewood::forest::Bracket;
use parsewood::{Analysis, Analyzer, Tree};
use proptest::prelude::*;

use crate::random_grammars::{config, grammars, inputs};
use crate::{assert_close, inner_nodes, parser};

type Labelled = (String, usize, usize);

/// The random grammar as it is, or as if it were induced: `A` and `B` share a label, and `C` is hidden.
fn analyses(text: &str, is_annotated: bool) -> Vec<(Analyzer, Analysis)> {
    let names = [("S", "TOP^induced"), ("A", "X^a"), ("B", "X^b"), ("C", "X^^c")];
    let rename = |text: String, &(old, new): &(&str, &str)| text.replace(old, new);
    let text = names.iter().filter(|_| is_annotated).fold(text.into(), rename);
    let analyzer = Analyzer::from(parser(&text));
    let all = inputs(analyzer.parser().grammar()).into_iter();
    let all = all.map(|words| (analyzer.clone(), analyzer.analyze(&words[..]).unwrap()));
    all.filter(|(_, analysis)| !analysis.is_empty()).collect()
}

fn brackets(tree: &Tree) -> Vec<Labelled> {
    let with_words = inner_nodes(tree).filter(|node| !node.span().is_empty());
    with_words.map(|node| (node.label().into(), node.span().start, node.span().end)).collect()
}

/// The posterior of each bracket, by requiring it.
fn posteriors(analysis: &Analysis, all: BTreeSet<Labelled>) -> BTreeMap<Labelled, f64> {
    let total = analysis.forest().inside().unwrap();
    let share = |(label, start, end): Labelled| {
        let kept = analysis.filter(&[Bracket::labelled(&label, start..end)], &[]).unwrap();
        ((label, start, end), (kept.forest().inside().unwrap() - total).exp())
    };
    all.into_iter().map(share).collect()
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn a_label_has_the_weight_of_the_trees_that_show_it(text in grammars()) {
        for (analyzer, analysis) in analyses(&text, true) {
            let (labelled, own) = (analysis.marginals().unwrap(), analysis.forest().marginals().unwrap());
            let mut expected = BTreeMap::<Labelled, f64>::new();
            for node in own.constituents.iter().filter(|node| !node.is_word) {
                if let Some(label) = analyzer.label(node.symbol) {
                    *expected.entry((label.into(), node.span.start, node.span.end)).or_default() += node.log_expected.exp();
                    prop_assert!(labelled.get(node.symbol, node.span.clone()).is_some());
                }
            }
            prop_assert_eq!(labelled.constituents.len(), expected.len());
            let posteriors = posteriors(&analysis, expected.keys().filter(|key| key.1 < key.2).cloned().collect());
            for node in &labelled.constituents {
                let key = (analyzer.label(node.symbol).unwrap().into(), node.span.start, node.span.end);
                assert_close(node.log_expected, expected[&key].ln());
                assert_close(node.log_inside + node.log_outside - labelled.log_total, node.log_expected);
                node.log_posterior.into_iter().for_each(|found| assert_close(found, posteriors[&key].ln()));
            }
        }
    }

    #[test]
    fn hidden_nodes_pass_their_bits_to_the_place_above(text in grammars()) {
        for (analyzer, analysis) in analyses(&text, true) {
            let (labelled, own) = (analysis.ambiguity(usize::MAX).unwrap(), analysis.forest().ambiguity(0).unwrap());
            assert_close(labelled.bits, own.bits);
            for place in &labelled.places {
                assert_close(place.choices.iter().map(|choice| choice.share).sum(), 1.0);
                for choice in place.choices.iter().filter(|choice| choice.split_count == choice.splits.len() as u64) {
                    assert_close(choice.splits.iter().map(|split| split.share).sum(), choice.share);
                    prop_assert_eq!(&choice.splits.iter().map(|split| split.trees.as_ref()).sum::<Option<_>>(), &choice.trees);
                }
                for split in place.choices.iter().flat_map(|choice| &choice.splits) {
                    let bounds = split.spans.iter().try_fold(place.span.start, |at, span| (span.start == at).then_some(span.end));
                    prop_assert_eq!(bounds, Some(place.span.end));
                    let hidden = split.symbols.iter().zip(&split.spans).filter(|(x, _)| analyzer.label(**x).is_none());
                    prop_assert!(labelled.cycle.is_some() || hidden.into_iter().all(|(_, span)| span.is_empty()));
                }
            }
        }
    }

    #[test]
    fn decoding_ranks_trees_by_their_expected_brackets(text in grammars(), is_annotated: bool, cost in 0.05..0.6) {
        for (_, analysis) in analyses(&text, is_annotated) {
            let decoded: Vec<_> = analysis.k_best_by_brackets(cost).unwrap().take(8).map(Result::unwrap).collect();
            let others: Vec<_> = analysis.k_best().take(60).map(Result::unwrap).collect();
            let posteriors = posteriors(&analysis, decoded.iter().chain(&others).flat_map(|it| brackets(&it.tree)).collect());
            // A label that pays is credited once for its span.
            let gain = |tree: &Tree| {
                let mut seen = BTreeSet::new();
                let credit = |key: Labelled| if posteriors[&key] > cost && !seen.insert(key.clone()) { 0.0 } else { posteriors[&key] };
                brackets(tree).into_iter().map(credit).map(|credit| credit - cost).sum::<f64>()
            };
            prop_assert!(decoded.is_sorted_by(|a, b| gain(&a.tree) + 1e-6 >= gain(&b.tree)));
            prop_assert_eq!(decoded.len(), others.len().min(8));
            let is_decoded = |other: &&parsewood::forest::Scored| {
                decoded.iter().any(|it| it.tree == other.tree && (it.log_weight - other.log_weight).abs() < 1e-9)
            };
            let last = gain(&decoded[decoded.len() - 1].tree);
            prop_assert!(others.iter().filter(|other| !is_decoded(other)).all(|other| gain(&other.tree) <= last + 1e-6));
        }
    }
}

#[test]
fn decoding_heeds_a_filter_and_refuses_a_senseless_cost() {
    let text = "S -> A [0.4] | X B [0.35] | X C [0.25]\nX -> 'a'\nB -> 'b'\nC -> 'b'\nA -> 'a' 'b'";
    let forest = parser(text).parse("a b").unwrap();
    let best = |forest: &parsewood::Forest, cost| {
        let best = forest.k_best_by_brackets(cost).unwrap().next().unwrap().unwrap();
        (best.tree.to_string(), (best.log_weight.exp() * 100.0).round())
    };
    assert_eq!(best(&forest, 0.2), ("(S (X a) (B b))".into(), 35.0));
    assert_eq!(best(&forest, 0.9), ("(S (A a b))".into(), 40.0));
    let kept = forest.filter(&[Bracket::labelled("C", 1..2)], &[]).unwrap();
    assert_eq!(best(&kept, 0.9), ("(S (X a) (C b))".into(), 25.0));
    assert!([-0.1, 1.1, f64::NAN].iter().all(|&cost| forest.k_best_by_brackets(cost).is_err()));
}

#[test]
fn a_tag_and_a_phrase_with_one_label_are_one_bracket() {
    let analyzer = Analyzer::from(parser("TOP^induced -> 'X' | X^a | 'V'\nX^a -> 'N'"));
    let analysis =
        analyzer.analyze(parsewood::Sentence::tagged("a/X:0.3|N:0.3|V:0.4").unwrap()).unwrap();
    let tag = analyzer.parser().grammar().terminal("X").unwrap();
    assert_close(analysis.marginals().unwrap().get(tag, 0..1).unwrap().log_expected, 0.6f64.ln());
    let best = analysis.k_best_by_brackets(0.4).unwrap().next().unwrap().unwrap();
    assert_eq!(best.tree.to_string(), "(TOP (X a))");
}
