//! Marginals against the listed trees, and against plain iteration where those are infinitely many.

use std::collections::BTreeMap;

use parsewood::forest::Bracket;
use parsewood::grammar::RuleId;
use parsewood::{Error, Grammar};
use proptest::prelude::*;

use crate::random_grammars::{config, grammars};
use crate::reference::{Reference, Span};
use crate::{assert_close, forests, inner_nodes, listed, parse, weight};

/// Inside and outside weights by their definitions, applied until nothing changes.
pub struct Iterated<'r> {
    grammar: &'r Grammar,
    pub inside: BTreeMap<Span, f64>,
    pub outside: BTreeMap<Span, f64>,
}

impl<'r> Iterated<'r> {
    pub fn new(grammar: &'r Grammar, reference: &Reference<'_>, words: usize) -> Self {
        Self::scaled(grammar, reference, words, |_| 1.0)
    }

    /// With a factor for each node of a nonterminal.
    pub fn scaled(
        grammar: &'r Grammar,
        reference: &Reference<'_>,
        words: usize,
        factor: impl Fn(Span) -> f64,
    ) -> Self {
        let zeros: BTreeMap<_, _> =
            reference.alternatives.keys().map(|&node| (node, 0.0)).collect();
        let mut found = Self { grammar, inside: zeros.clone(), outside: zeros.clone() };
        loop {
            let (mut inside, mut outside) = (zeros.clone(), zeros.clone());
            outside.insert((grammar.start(), 0, words), 1.0);
            for (node, ways) in &reference.alternatives {
                let weights = ways.iter().map(|(rule, children)| found.way(*rule, children));
                inside.insert(
                    *node,
                    weights.reduce(|a, b| a + b).map_or(1.0, |sum| sum * factor(*node)),
                );
                for (rule, children) in ways {
                    for (at, child) in children.iter().enumerate() {
                        let others = [&children[..at], &children[at + 1..]].concat();
                        *outside.get_mut(child).unwrap() +=
                            found.outside[node] * factor(*node) * found.way(*rule, &others);
                    }
                }
            }
            if (&inside, &outside) == (&found.inside, &found.outside) {
                return found;
            }
            (found.inside, found.outside) = (inside, outside);
        }
    }

    pub fn way(&self, rule: RuleId, children: &[Span]) -> f64 {
        self.grammar.rule(rule).weight()
            * children.iter().map(|child| self.inside[child]).product::<f64>()
    }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn marginals_are_the_fixed_point(text in grammars()) {
        for (words, forest) in forests(&text) {
            let (grammar, marginals) = (forest.grammar(), forest.marginals().unwrap());
            let reference = Reference::new(grammar, &words);
            let expected = Iterated::new(grammar, &reference, words.len());
            let total = expected.inside[&(grammar.start(), 0, words.len())];
            assert_close(marginals.log_total, total.ln());
            prop_assert_eq!(marginals.constituents.len(), reference.alternatives.len());
            let mut uses: BTreeMap<RuleId, f64> = BTreeMap::new();
            for (node @ &(symbol, start, end), ways) in &reference.alternatives {
                let (found, inside, outside) =
                    (marginals.get(symbol, start..end).unwrap(), expected.inside[node], expected.outside[node]);
                assert_close(found.log_inside, inside.ln());
                assert_close(found.log_outside, outside.ln());
                assert_close(found.log_expected, (inside * outside / total).ln());
                prop_assert_eq!(found.log_posterior.is_some(), start < end);
                for (rule, children) in ways {
                    *uses.entry(*rule).or_default() += outside * expected.way(*rule, children) / total;
                }
            }
            prop_assert!(marginals.rules.iter().map(|(rule, _)| rule).eq(uses.keys()));
            marginals.rules.iter().for_each(|(rule, found)| assert_close(*found, uses[rule].ln()));
        }
    }

    #[test]
    fn a_posterior_is_the_share_of_the_trees_with_the_constituent(text in grammars()) {
        for (_, forest) in forests(&text) {
            let (grammar, Some(trees)) = (forest.grammar(), listed(&forest)) else { continue };
            let total: f64 = trees.iter().map(|tree| weight(grammar, tree)).sum();
            for node in forest.marginals().unwrap().constituents.iter().filter(|node| !grammar.is_terminal(node.symbol)) {
                let times = |tree| {
                    inner_nodes(tree).filter(|n| n.label() == grammar.name(node.symbol) && n.span() == node.span).count()
                };
                let expected: f64 = trees.iter().map(|tree| times(tree) as f64 * weight(grammar, tree) / total).sum();
                assert_close(node.log_expected, expected.ln());
                node.log_posterior.into_iter().for_each(|posterior| assert_close(posterior, expected.ln()));
            }
        }
    }
}

#[test]
fn weights_far_below_the_range_of_a_float_keep_their_logarithms() {
    let forest =
        parse("S -> A | B\nA -> A 'a' [1e-20] | [1]\nB -> B 'a' [1e-40] | [1]", &"a ".repeat(50));
    let lighter = forest.grammar().nonterminal("B").unwrap();
    let marginals = forest.marginals().unwrap();
    assert_close(
        marginals.get(lighter, 0..50).unwrap().log_posterior.unwrap(),
        -1000.0 * 10f64.ln(),
    );
}

#[test]
fn a_total_that_cannot_be_shared_is_refused() {
    let diverging = parse("S -> S | 'a'", "a").marginals();
    assert_eq!(diverging, Err(Error::Diverges { cycle: "S -> S".into() }));
    assert!(matches!(parse("S -> 'a' [0]", "a").marginals(), Err(Error::Invalid(_))));
    assert!(parse("S -> 'a'", "b").marginals().unwrap().constituents.is_empty());
}

#[test]
fn a_diverging_cycle_under_a_rule_of_no_weight_does_no_harm() {
    let forest = parse("S -> 'a' [1] | A [0]\nA -> A [2] | 'a' [1]", "a");
    let marginals = forest.marginals().unwrap();
    let uses: Vec<_> = marginals.rules.iter().map(|(_, uses)| uses.exp()).collect();
    assert_eq!(uses, [1.0, 0.0, 0.0, 0.0]);
    assert!(forest.samples(0).take(20).all(|tree| tree.unwrap().to_string() == "(S a)"));
    assert_eq!(forest.ambiguity(5).unwrap().bits, 0.0);
}

#[test]
fn a_sentence_of_several_pages_has_the_posteriors_that_catalan_numbers_give() {
    const WORDS: usize = 140;
    let ln_catalan = |n: usize| (2..=n).map(|k| ((n + k) as f64 / k as f64).ln()).sum::<f64>();
    let share = |whole: usize, part: usize| {
        ln_catalan(part - 1) + ln_catalan(whole - part) - ln_catalan(whole - 1)
    };
    let forest = parse("S -> S S | 'b'", &"b ".repeat(WORDS));
    let marginals = forest.marginals().unwrap();
    assert_eq!(marginals.constituents.len(), WORDS * (WORDS + 3) / 2);
    for node in &marginals.constituents {
        assert_close(node.log_expected, share(WORDS, node.span.len()));
    }

    let kept = forest.filter(&[Bracket::new(50..130)], &[]).unwrap().marginals().unwrap();
    for node in &kept.constituents {
        let expected = match (node.span.start, node.span.end) {
            (start, end) if 50 <= start && end <= 130 => share(80, end - start),
            (start, end) if start <= 50 && 130 <= end => share(WORDS - 79, end - start - 79),
            (start, end) if 130 <= start || end <= 50 => share(WORDS - 79, end - start),
            _ => panic!("{:?} crosses the bracket", node.span),
        };
        assert_close(node.log_expected, expected);
    }
}

#[test]
fn the_one_tree_of_a_sentence_of_several_pages_has_all_the_weight() {
    let text = "S -> '(' S S ')' [0.5] | 'a' S [0.25] | 'b' [0.25]";
    let random = &mut fastrand::Rng::with_seed(3);
    for _ in 0..10 {
        let (mut words, mut pending) = (Vec::new(), vec!["S"]);
        while let Some(symbol) = pending.pop() {
            match (symbol, random.usize(..3)) {
                ("S", _) if words.len() > 150 => words.push("b"),
                ("S", 0) if words.len() > 20 && pending.contains(&"S") => words.push("b"),
                ("S", 1) => pending.extend(["S", "a"]),
                ("S", _) => pending.extend([")", "S", "S", "("]),
                (word, _) => words.push(word),
            }
        }
        let marginals = parse(text, &words.join(" ")).marginals().unwrap();
        let phrases = words.iter().filter(|&&word| word != ")").count();
        assert_eq!(marginals.constituents.len(), words.len() + phrases);
        assert!(marginals.constituents.iter().all(|it| it.log_expected.abs() < 1e-9));
    }
}
