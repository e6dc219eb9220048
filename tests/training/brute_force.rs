//! One iteration equals what the reference parser gives, and iterations never lose likelihood.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use fastrand::Rng;
use parsewood::grammar::Symbol;
use parsewood::training::{Corpus, Example};
use parsewood::{Grammar, Sentence};
use proptest::prelude::*;

use crate::reference::{Reference, Span};
use crate::{assert_close, iterations, options, parser, random_grammars, train, weights};

/// Short sentences, of which some have brackets, and some have tags from this list.
fn examples(grammar: &Grammar, tags: &[&str], random: &mut Rng) -> Vec<Example> {
    let example = |words: Vec<&str>| {
        let mut sentence = Sentence::new();
        for word in &words {
            let count = random.usize(..5).saturating_sub(2);
            let chosen = random.choose_multiple(tags, count);
            sentence.push_tagged(word, chosen.iter().map(|tag| (tag, 0.1 + random.f64())));
        }
        let brackets = (0..random.usize(..3)).filter(|_| words.len() > 2).map(|_| {
            let start = random.usize(..words.len() - 1);
            start..random.usize(start + 2..=words.len())
        });
        Example::new(sentence, brackets)
    };
    random_grammars::inputs(grammar).into_iter().map(example).collect()
}

/// The same rules over no terminals, and then a rule for each reading of each position.
fn with_readings(grammar: &Grammar, sentence: &Sentence) -> Grammar {
    let mut text = String::new();
    for rule in grammar.rules() {
        let rhs: Vec<_> = rule.rhs().iter().map(|&symbol| grammar.name(symbol)).collect();
        let lhs = grammar.name(rule.lhs());
        writeln!(text, "{lhs} -> {} [{}]", rhs.join(" "), rule.weight()).unwrap();
    }
    for (at, word) in sentence.words().enumerate() {
        let plain = sentence.tags(at).next().is_none().then_some((word, 1.0));
        for (name, weight) in sentence.tags(at).chain(plain) {
            writeln!(text, "{name} -> '{at}' [{weight}]").unwrap();
        }
    }
    text.parse().unwrap()
}

/// The total weight of an example's trees, and the expected counts of its rules and of its nonterminals
/// as tags, by plain iteration.
fn count(
    grammar: &Grammar,
    Example { sentence, brackets, .. }: &Example,
) -> (f64, Vec<f64>, Vec<f64>) {
    const ROUNDS: usize = 80;
    let wide = with_readings(grammar, sentence);
    let words: Vec<_> = (0..sentence.len()).map(|at| at.to_string()).collect();
    let reference = Reference::new(&wide, &Vec::from_iter(words.iter().map(String::as_str)));
    let crosses = |&(_, start, end): &Span| {
        brackets.iter().any(|it| {
            start < it.start && it.start < end && end < it.end
                || it.start < start && start < it.end && it.end < end
        })
    };
    let nodes = reference.alternatives.iter().filter(|(node, _)| !crosses(node));
    let ways = nodes.flat_map(|(node, ways)| ways.iter().map(move |way| (node, way)));
    let at = |values: &BTreeMap<Span, f64>, node: &Span| values.get(node).copied().unwrap_or(0.0);
    let weight = |rule, children: &[Span], inside: &BTreeMap<Span, f64>| {
        let below = |child: &Span| if wide.is_terminal(child.0) { 1.0 } else { at(inside, child) };
        wide.rule(rule).weight() * children.iter().map(below).product::<f64>()
    };
    let mut inside = BTreeMap::new();
    for _ in 0..ROUNDS {
        let mut next = BTreeMap::new();
        for (node, (rule, children)) in ways.clone() {
            *next.entry(*node).or_default() += weight(*rule, children, &inside);
        }
        inside = next;
    }
    // Each node's expected count is shared among its alternatives, and handed on to their children.
    let root = (wide.start(), 0, sentence.len());
    let (mut visits, mut uses) = (BTreeMap::new(), Vec::new());
    for _ in 0..ROUNDS {
        let mut next = BTreeMap::from([(root, 1.0)]);
        uses = vec![0.0; wide.rules().len()];
        for (node, (rule, children)) in ways.clone().filter(|way| at(&inside, way.0) > 0.0) {
            let share = at(&visits, node) * weight(*rule, children, &inside) / at(&inside, node);
            uses[rule.index()] += share;
            children.iter().for_each(|child| *next.entry(*child).or_default() += share);
        }
        visits = next;
    }
    let mut as_tags = vec![0.0; grammar.nonterminals().len()];
    for rule in wide.rules().skip(grammar.rules().len()) {
        if let Some(tag) = grammar.nonterminal(wide.name(rule.lhs())) {
            as_tags[tag.index()] += uses[rule.id().index()];
        }
    }
    uses.truncate(grammar.rules().len());
    (at(&inside, &root), uses, as_tags)
}

/// Whether a nonterminal derives itself alone.
fn is_on_cycle(grammar: &Grammar, symbol: Symbol) -> bool {
    let (mut reached, mut pending) = (BTreeSet::new(), vec![symbol]);
    while let Some(lhs) = pending.pop() {
        for rhs in grammar.rules_of(lhs).map(|rule| rule.rhs()) {
            let is_alone =
                |&at: &usize| (0..rhs.len()).all(|it| it == at || grammar.is_nullable(rhs[it]));
            let children = (0..rhs.len()).filter(is_alone).map(|at| rhs[at]);
            pending.extend(children.filter(|&child| reached.insert(child)));
        }
    }
    reached.contains(&symbol)
}

#[test]
fn a_tag_on_a_cycle_does_not_give_the_cycle_all_the_weight() {
    let parser = parser("S -> A 'b' [1]\nA -> N [0.5] | 'x' [0.5]\nN -> A [0.5] | 'n' [0.5]");
    let examples = [Example::from(Sentence::tagged("snow/N b/b").unwrap())];
    for smoothing in [0.0, 0.1] {
        let training = options(|it| (it.iterations, it.smoothing) = (Some(30), smoothing));
        let (trained, steps) = train(&parser, Corpus::new(|| &examples), &training);
        assert!(
            steps
                .iter()
                .all(|step| step.likelihood.sentences == 1 && step.likelihood.log_likelihood < 1.0)
        );
        assert!(weights(&trained)[3] < 0.6, "{trained}");
    }
}

proptest! {
    #![proptest_config(random_grammars::config(150))]

    #[test]
    fn one_iteration_equals_brute_force(text in random_grammars::grammars(), seed: u64) {
        let parser = parser(&text);
        let grammar = parser.grammar();
        let examples = examples(grammar, &["a", "b", "S", "A", "C"], &mut Rng::with_seed(seed));
        let (mut counts, mut log_likelihood, mut sentences) = (vec![0.0; grammar.rules().len()], 0.0, 0);
        let mut as_tags = vec![0.0; grammar.nonterminals().len()];
        for (total, uses, tags) in examples.iter().map(|it| count(grammar, it)).filter(|it| it.0 > 0.0) {
            counts.iter_mut().zip(uses).for_each(|(sum, uses)| *sum += uses);
            as_tags.iter_mut().zip(tags).for_each(|(sum, uses)| *sum += uses);
            (log_likelihood, sentences) = (log_likelihood + total.ln(), sentences + 1);
        }
        let wanted = grammar.rules().map(|rule| {
            let total: f64 = grammar.rules_of(rule.lhs()).map(|it| counts[it.id().index()]).sum();
            if total > 0.0 { counts[rule.id().index()] / total } else { rule.weight() }
        });

        assert_close(&parser.expected_counts(&examples, 1).unwrap().rules, &counts);
        let (trained, steps) = train(&parser, Corpus::new(|| &examples), &iterations(1));
        // On a cycle a left side's uses as a tag have a share too, which scales all its rules alike.
        let (found, wanted) = (weights(&trained), Vec::from_iter(wanted));
        for lhs in grammar.nonterminals() {
            let own = |all: &[f64]| Vec::from_iter(grammar.rules_of(lhs).map(|it| all[it.id().index()]));
            let uses: f64 = own(&counts).iter().sum();
            let is_scaled = uses > 0.0 && is_on_cycle(grammar, lhs);
            let scale = if is_scaled { uses / (uses + as_tags[lhs.index()]) } else { 1.0 };
            assert_close(&own(&found), &Vec::from_iter(own(&wanted).iter().map(|it| it * scale)));
        }
        let found = steps[0].likelihood;
        assert_close(&[found.log_likelihood], &[log_likelihood]);
        assert_eq!((found.sentences, found.unparsed), (sentences, examples.len() - sentences));
        assert_eq!(trained.to_string().parse::<Grammar>().unwrap(), trained);
    }

    #[test]
    fn the_likelihood_never_falls(text in random_grammars::grammars(), seed: u64) {
        let parser = parser(&text);
        let examples = examples(parser.grammar(), &["a", "b"], &mut Rng::with_seed(seed));
        let training = options(|it| (it.iterations, it.noise, it.seed) = (Some(8), 0.9, seed));
        let (trained, steps) = train(&parser, Corpus::new(|| &examples), &training);
        for pair in steps.windows(2) {
            let (before, after) = (pair[0].likelihood, pair[1].likelihood);
            assert_eq!(before.sentences, after.sentences);
            assert!(after.log_likelihood >= before.log_likelihood - 1e-6, "{before:?} {after:?}");
        }
        let kept = train(&parser, Corpus::new(|| &examples).keep_charts(true), &training);
        assert_eq!(kept, (trained, steps));
    }
}
