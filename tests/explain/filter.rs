//! A filtered forest against filtering the listed trees.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use parsewood::forest::Bracket;
use parsewood::{Count, Error, Forest, Sentence, Tree};
use proptest::prelude::*;

use crate::random_grammars::{config, grammars};
use crate::{assert_close, forests, inner_nodes, listed, parse, parser, weight};

#[derive(Debug)]
struct Demand {
    label: Option<String>,
    span: Range<usize>,
    is_required: bool,
    is_crossing: bool,
}

impl Demand {
    /// Most are nodes of the forest, since other brackets leave all of it or nothing.
    fn drawn(forest: &Forest, random: &mut fastrand::Rng) -> Self {
        let nodes = forest.nodes().unwrap().into_iter().filter(|node| !node.span().is_empty());
        let node = random.choice(nodes.collect::<Vec<_>>()).unwrap();
        let any_end = random.usize(node.span().start + 1..=forest.sentence().len());
        let span = if random.u8(..5) == 0 { node.span().start..any_end } else { node.span() };
        let label = (random.u8(..3) > 0).then(|| node.label().to_string());
        let is_crossing = random.u8(..5) == 0;
        let span = if is_crossing { span.start..any_end } else { span };
        Self { label, span, is_required: !is_crossing && random.u8(..3) > 0, is_crossing }
    }

    fn bracket(&self) -> Bracket {
        let span = self.span.clone();
        let labelled = |label: &String| Bracket::labelled(label, span.clone());
        let bracket = self.label.as_ref().map_or(Bracket::new(span.clone()), labelled);
        if self.is_crossing { bracket.crossing() } else { bracket }
    }

    fn is_met_by(&self, tree: &Tree) -> bool {
        let leads =
            |a: &Range<_>, b: &Range<_>| a.start < b.start && b.start < a.end && a.end < b.end;
        let mut here = inner_nodes(tree).filter(|node| match self.is_crossing {
            true => leads(&node.span(), &self.span) || leads(&self.span, &node.span()),
            false => node.span() == self.span,
        });
        here.any(|node| self.label.as_ref().is_none_or(|label| label == node.label()))
            == self.is_required
    }
}

fn filter(forest: &Forest, demands: &[Demand]) -> Forest {
    let brackets = |wanted| -> Vec<_> {
        demands.iter().filter(|demand| demand.is_required == wanted).map(Demand::bracket).collect()
    };
    forest.filter(&brackets(true), &brackets(false)).unwrap()
}

fn texts<'t>(trees: impl IntoIterator<Item = &'t Tree>) -> BTreeSet<String> {
    trees.into_iter().map(Tree::to_string).collect()
}

fn assert_holds_exactly(forest: &Forest, expected: &[&Tree]) {
    assert_eq!(forest.count().unwrap(), expected.len() as u64);
    assert_eq!(forest.is_empty(), expected.is_empty());
    assert_eq!(texts(&listed(forest).unwrap()), texts(expected.iter().copied()));
    let mut weights: Vec<_> = expected.iter().map(|tree| weight(forest.grammar(), tree)).collect();
    weights.sort_by(|a, b| b.total_cmp(a));
    assert_close(forest.inside().unwrap(), weights.iter().sum::<f64>().abs().ln());
    let ranked: Vec<_> = forest.k_best().map(Result::unwrap).collect();
    assert_eq!(texts(ranked.iter().map(|scored| &scored.tree)), texts(expected.iter().copied()));
    ranked
        .iter()
        .zip(weights)
        .for_each(|(scored, weight)| assert_close(scored.log_weight, weight.ln()));

    let (marginals, mut uses) = (forest.marginals().unwrap(), BTreeMap::<_, f64>::new());
    for tree in expected {
        let share = (weight(forest.grammar(), tree).ln() - marginals.log_total).exp();
        inner_nodes(tree).for_each(|node| *uses.entry(node.rule().unwrap()).or_default() += share);
    }
    assert!(marginals.rules.iter().map(|(rule, _)| rule).eq(uses.keys()));
    marginals.rules.iter().for_each(|(rule, found)| assert_close(*found, uses[rule].ln()));
    assert_close(forest.ambiguity(0).unwrap().bits, (expected.len().max(1) as f64).log2());

    let in_trees = expected.iter().flat_map(|tree| tree.root().nodes());
    let in_trees: BTreeSet<_> = in_trees.map(|n| format!("{}{:?}", n.label(), n.span())).collect();
    let nodes = forest.nodes().unwrap();
    assert_eq!(in_trees, nodes.iter().map(|n| format!("{}{:?}", n.label(), n.span())).collect());
}

proptest! {
    #![proptest_config(config(500))]

    #[test]
    fn a_filter_keeps_exactly_the_trees_that_fit(text in grammars(), seed: u64) {
        let random = &mut fastrand::Rng::with_seed(seed);
        for (_, forest) in forests(&text).into_iter().filter(|(words, _)| !words.is_empty()) {
            let demands: Vec<_> = (0..random.usize(1..=3)).map(|_| Demand::drawn(&forest, random)).collect();
            let fits = |tree: &&Tree| demands.iter().all(|demand| demand.is_met_by(tree));
            let kept = filter(&forest, &demands);
            let in_two_steps = filter(&filter(&forest, &demands[..1]), &demands[1..]);
            prop_assert_eq!(kept.count(), in_two_steps.count());
            assert_close(kept.inside().unwrap(), in_two_steps.inside().unwrap());
            if let Some(all) = listed(&forest) {
                assert_holds_exactly(&kept, &all.iter().filter(fits).collect::<Vec<_>>());
                continue;
            }

            // Of very many trees, those heavier than the hundredth can be compared.
            let heaviest: Vec<_> = forest.k_best().take(100).map(Result::unwrap).collect();
            let bound = heaviest[99].log_weight + 1e-6;
            let above = heaviest.iter().filter(|scored| scored.log_weight > bound);
            let found = kept.k_best().map(Result::unwrap).take_while(|scored| scored.log_weight > bound);
            let found: Vec<_> = found.map(|scored| scored.tree).collect();
            prop_assert_eq!(texts(&found), texts(above.map(|scored| &scored.tree).filter(fits)), "{:?}", demands);
            for tree in kept.trees().take(20).chain(kept.samples(seed).take(5)) {
                prop_assert!(fits(&&tree.unwrap()));
            }
            prop_assert_eq!(kept.cycle().unwrap().is_some(), kept.count().unwrap() == Count::Infinite);
        }
    }

    /// Each tree has a bracket or lacks it. This holds a filtered forest's weights, cycles and all.
    #[test]
    fn requiring_and_forbidding_divide_the_weight(text in grammars(), seed: u64) {
        let random = &mut fastrand::Rng::with_seed(seed);
        for (_, whole) in forests(&text).into_iter().filter(|(words, _)| !words.is_empty()) {
            let once = filter(&whole, &[Demand::drawn(&whole, random)]);
            for forest in [whole, once].iter().filter(|forest| !forest.is_empty()) {
                let marginals = forest.marginals().unwrap();
                let with_words = marginals.constituents.iter().filter(|node| !node.span.is_empty());
                for node in with_words.filter(|node| !forest.grammar().is_terminal(node.symbol)).take(6) {
                    let bracket = [Bracket::labelled(forest.grammar().name(node.symbol), node.span.clone())];
                    let share = |kept: Result<Forest, _>| (kept.unwrap().inside().unwrap() - marginals.log_total).exp();
                    let (with, without) = (share(forest.filter(&bracket, &[])), share(forest.filter(&[], &bracket)));
                    assert_close(with + without, 1.0);
                    assert_close(node.log_posterior.unwrap(), with.ln());

                    let mut uses = BTreeMap::<_, f64>::new();
                    for half in [forest.filter(&bracket, &[]), forest.filter(&[], &bracket)] {
                        let half = half.unwrap().marginals().unwrap();
                        for (rule, log) in half.rules {
                            *uses.entry(rule).or_default() += (log + half.log_total - marginals.log_total).exp();
                        }
                    }
                    marginals.rules.iter().for_each(|(rule, log)| assert_close(*log, uses[rule].ln()));
                }
            }
        }
    }
}

#[test]
fn a_long_rule_does_not_count_as_a_bracket_round_some_of_its_children() {
    let forest = parse("S -> 'a' 'b' 'c' | X 'c'\nX -> 'a' 'b'", "a b c");
    let kept = |span| texts(&listed(&forest.filter(&[Bracket::new(span)], &[]).unwrap()).unwrap());
    assert_eq!(kept(0..2), ["(S (X a b) c)".to_string()].into());
    assert!(kept(1..3).is_empty() && kept(0..1).is_empty());
}

#[test]
fn a_tag_is_a_bracket() {
    let sentence = Sentence::tagged("they/N can/V|M fish/N|V").unwrap();
    let forest = parser("S -> 'N' 'V' 'N' | 'N' 'M' 'V'").parse(sentence).unwrap();
    let modal = [Bracket::labelled("M", 1..2)];
    let only = |forest: Result<Forest, _>| texts(&listed(&forest.unwrap()).unwrap());
    assert_eq!(
        only(forest.filter(&modal, &[])),
        ["(S (N they) (M can) (V fish))".to_string()].into()
    );
    assert_eq!(
        only(forest.filter(&[], &modal)),
        ["(S (N they) (V can) (N fish))".to_string()].into()
    );
}

#[test]
fn forbidding_a_cycle_leaves_a_finite_forest() {
    let forest = parse("S -> A | 'a'\nA -> S | 'a'", "a");
    assert!(matches!(forest.inside(), Err(Error::Diverges { .. })));
    let required = forest.filter(&[Bracket::labelled("A", 0..1)], &[]).unwrap();
    assert!(matches!(required.inside(), Err(Error::Diverges { .. })));
    assert_eq!(required.best().unwrap().unwrap().tree.to_string(), "(S (A a))");
    let kept = forest.filter(&[], &[Bracket::labelled("A", 0..1)]).unwrap();
    assert_eq!((kept.count().unwrap(), kept.inside().unwrap()), (1.into(), 0.0));
}

#[test]
fn a_senseless_bracket_is_refused_with_its_fault() {
    let forest = parse("S -> S S | 'b'", "b b b");
    let fault = |bracket| forest.filter(&[], &[bracket]).unwrap_err().to_string();
    assert_eq!(fault(Bracket::new(1..1)), "the bracket over 1..1 has no words");
    assert_eq!(
        fault(Bracket::new(1..4)),
        "the bracket over 1..4 goes past the sentence, which is 0..3"
    );
    assert!(forest.filter(&[Bracket::new(0..2).crossing()], &[]).is_err());
    let misspelt = fault(Bracket::labelled("NP", 0..1));
    assert_eq!(misspelt, "the bracket over 0..1 names `NP`, which the grammar lacks");
}

#[test]
fn a_split_node_keeps_its_inside_weight_when_all_around_it_weighs_nothing() {
    // Under `Y` the node `P` owes nothing, and right under `S` it still owes the bracket.
    let text = "S -> Y [0] | P [0] | Q [1] \n Y -> P [1] \n P -> Q [0.5] \n Q -> 'a' 'b' [0.5]";
    let kept = parse(text, "a b").filter(&[Bracket::any_of(["Y", "Q"], 0..2)], &[]).unwrap();
    let marginals = kept.marginals().unwrap();
    let split = marginals.get(kept.grammar().nonterminal("P").unwrap(), 0..2).unwrap();
    assert_eq!(split.log_outside, f64::NEG_INFINITY);
    assert_close(split.log_inside, 0.25f64.ln());
}

#[test]
fn a_long_chain_of_required_brackets_takes_little_memory() {
    let rules = (0..16).map(|at| format!("A{at} -> A{} | 'a'\n", at + 1));
    let grammar = format!("S -> S A0 | A0\n{}A16 -> 'a'", String::from_iter(rules));
    let mut limits = parsewood::Limits::default();
    (limits.max_memory, limits.timeout) = (16 << 20, None);
    let parser =
        parsewood::Parser::builder(&grammar.parse().unwrap()).limits(limits).build().unwrap();
    let chain = |at| (0..16).map(move |depth| Bracket::labelled(&format!("A{depth}"), at..at + 1));
    let required: Vec<_> = (0..20).flat_map(chain).collect();
    let kept = parser.parse("a ".repeat(20)).unwrap().filter(&required, &[]).unwrap();
    assert_eq!(kept.count().unwrap(), 1 << 20);
    assert_close(kept.ambiguity(1).unwrap().bits, 20.0);
    assert!(kept.filter(&[Bracket::labelled("A16", 0..1)], &[]).is_err());
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn the_brackets_of_a_tree_keep_the_trees_that_have_them_all(text in grammars(), seed: u64) {
        for (_, forest) in forests(&text) {
            let Some(tree) = forest.nth_tree(seed % 6).unwrap() else { continue };
            let nodes = inner_nodes(&tree).filter(|node| !node.span().is_empty());
            let demands: Vec<_> = nodes
                .flat_map(|node| [None, Some(node.label().into())].map(|label| (label, node.span())))
                .map(|(label, span)| Demand { label, span, is_required: true, is_crossing: false })
                .collect();
            let fits = |tree: &&Tree| demands.iter().all(|demand| demand.is_met_by(tree));
            let kept = filter(&forest, &demands);
            if let Some(all) = listed(&forest) {
                assert_holds_exactly(&kept, &all.iter().filter(fits).collect::<Vec<_>>());
            }
            prop_assert!(kept.trees().take(10).all(|tree| fits(&&tree.unwrap())));
            let marginals = kept.marginals().unwrap();
            for node in inner_nodes(&tree).filter(|node| !node.span().is_empty()) {
                let found = marginals.get(forest.grammar().nonterminal(node.label()).unwrap(), node.span());
                assert_close(found.unwrap().log_posterior.unwrap(), 0.0);
            }
        }
    }
}
