//! Without pruning, a model answers as the same grammar does when it is written out as plain rules.

use std::collections::BTreeMap;

use parsewood::forest::Bracket;
use parsewood::latent::Model;
use parsewood::{Analysis, Analyzer, Grammar, GrammarBuilder, Lattice, Sentence};
use proptest::prelude::*;

use super::{random_treebank, train};

/// The weights have single precision.
const TOLERANCE: f64 = 1e-4;

/// Its symbols are marked as an induced grammar's are, so an analyzer sums them by label.
fn written_out(model: &Model) -> Grammar {
    let (mut builder, start) =
        (GrammarBuilder::new(), model.grammar().name(model.grammar().start()));
    let name = |label: &str, number: usize| {
        if label == start { label.into() } else { format!("{label}^{number}") }
    };
    for it in model.subcategories(usize::MAX) {
        let lhs = builder.nonterminal(&name(&it.label, it.number));
        for (word, weight) in it.words {
            let word = builder.terminal(&word);
            builder.weighted_rule(lhs, &[word], weight);
        }
        for (children, weight) in it.children {
            let rhs = Vec::from_iter(
                children.iter().map(|(label, number)| builder.nonterminal(&name(label, *number))),
            );
            builder.weighted_rule(lhs, &rhs, weight);
        }
    }
    let start = builder.nonterminal(start);
    builder.start(start);
    builder.build().unwrap()
}

/// For each label over each span, its expected count, its posterior and its log inside weight. Each arc of a
/// lattice is a label too.
fn figures(analysis: &Analysis) -> BTreeMap<(String, usize, usize), [f64; 3]> {
    let marginals = analysis.marginals().unwrap();
    let likely = marginals.constituents.iter().filter(|it| it.log_expected > -20.0);
    let constituents = likely.map(|it| {
        let key = (analysis.label(it.symbol).unwrap().into(), it.span.start, it.span.end);
        (key, [it.log_expected.exp(), it.log_posterior.unwrap().exp(), it.log_inside])
    });
    let arcs =
        marginals.arcs.iter().enumerate().map(|(at, arc)| (("arc".into(), at, at), [arc.exp(); 3]));
    constituents.chain(arcs).collect()
}

/// Under a filter a node has several inside weights, and their mean is not the same mean.
fn assert_same(refined: &Analysis, plain: &Analysis, compared: usize) {
    assert_eq!(refined.is_empty(), plain.is_empty());
    if refined.is_empty() {
        return;
    }
    let (ours, theirs) = (refined.inside().unwrap(), plain.inside().unwrap());
    assert!((ours - theirs).abs() < TOLERANCE, "{ours} is not {theirs}");
    let (ours, theirs) = (figures(refined), figures(plain));
    for key in ours.keys().chain(theirs.keys()) {
        let (Some(ours), Some(theirs)) = (ours.get(key), theirs.get(key)) else {
            assert!(ours.get(key).or(theirs.get(key)).unwrap()[0] < 1e-8, "only one has {key:?}");
            continue;
        };
        let mut both = ours.iter().zip(theirs).take(compared);
        assert!(
            both.all(|(a, b)| (a - b).abs() < TOLERANCE),
            "{key:?}: {ours:?} is not {theirs:?}"
        );
    }
}

fn random_lattice(random: &mut fastrand::Rng, words: &[&str]) -> Sentence {
    let (mut builder, last) = (Lattice::builder(), random.usize(1..5));
    for from in (0..last).chain(Vec::from_iter((0..4).map(|_| random.usize(..last)))) {
        let to = if builder.build().map_or(0, |it| it.arcs().len()) < last {
            from + 1
        } else {
            random.usize(from + 1..=last)
        };
        let word = if random.usize(..5) == 0 { "" } else { random.choice(words).unwrap() };
        builder.arc(from, to, word, -5000.0 * (to - from) as f64 - random.f64());
    }
    builder.build().unwrap().into()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, ..ProptestConfig::default() })]

    #[test]
    fn totals_and_posteriors_are_those_of_plain_rules(seed: u64) {
        let random = &mut fastrand::Rng::with_seed(seed);
        let model = train(&random_treebank(random), random.usize(..3), 1).with_pruning(0.0).unwrap();
        let analyzers = [Analyzer::from(&model), Analyzer::new(&written_out(&model))];
        let words = Vec::from_iter(model.grammar().terminals().map(|word| model.grammar().name(word)));
        for _ in 0..6 {
            let sentence = match random.bool() {
                true => (0..random.usize(1..6)).map(|_| random.choice(&words).unwrap()).collect(),
                false => random_lattice(random, &words),
            };
            let whole = analyzers.each_ref().map(|it| it.analyze(&sentence).unwrap());
            assert_same(&whole[0], &whole[1], 3);

            let (last, salt) = (sentence.positions() - 1, random.usize(..7));
            let mut bracket = || {
                let start = random.usize(..last);
                let span = start..random.usize(start + 1..=last);
                let label = random.choice(["A", "B", "C", "X", ""]);
                let label = label.filter(|it| model.grammar().nonterminal(it).is_some());
                label.map_or(Bracket::new(span.clone()), |label| Bracket::labelled(label, span))
            };
            let (required, forbidden) = ([bracket()], [bracket()]);
            let [refined, plain] = whole.each_ref().map(|it| it.filter(&required, &forbidden).unwrap());
            assert_same(&refined, &plain, 2);

            let score = |label: &str, span: std::ops::Range<usize>| {
                let mixed = label.as_bytes()[0] as usize + span.start + 3 * span.end + salt;
                (mixed % 7) as f64 - 3.3
            };
            let [refined, plain] = whole.each_ref().map(|it| it.rescored(score).unwrap());
            assert_same(&refined, &plain, 3);
        }
    }

    /// A model's weights for a rule without a word are probabilities, and with the words' they nearly sum to one.
    #[test]
    fn each_subcategory_of_a_phrase_sums_to_one(seed: u64) {
        let model = train(&random_treebank(&mut fastrand::Rng::with_seed(seed)), 2, 1);
        for it in model.subcategories(usize::MAX).filter(|it| it.words.is_empty()) {
            let sum: f64 = it.children.iter().map(|(_, weight)| weight).sum();
            prop_assert!((sum - 1.0).abs() < TOLERANCE, "{it:?}");
        }
    }
}
