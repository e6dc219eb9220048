//! Seeded random grammars, rich in empty rules, hidden left recursion and cycles, against the reference.

use std::collections::{BTreeMap, BTreeSet};

use parsewood::forest::Node;
use parsewood::textbook::Cyk;
use parsewood::{Count, Error, Forest, Parser, Sentence, Stack, Table};
use proptest::prelude::*;

use crate::random_grammars::{config, grammars, inputs};
use crate::reference::{Reference, Span, next_words};
use crate::{all_parsers, assert_close, grammar, parser, tree_texts};

fn times(count: Count, factor: usize) -> Count {
    match count {
        Count::Finite(count) => Count::Finite(count * factor),
        Count::Infinite => Count::Infinite,
    }
}

fn assert_same_nodes(forest: &Forest, reference: &Reference<'_>) {
    let span = |node: &Node| -> Span { (node.symbol(), node.span().start, node.span().end) };
    let nodes = forest.nodes().unwrap().into_iter().map(|node| {
        let ways = node
            .alternatives()
            .filter_map(|way| Some((way.rule?, way.children.iter().map(span).collect())));
        let ways: Vec<_> = ways.collect();
        let distinct = BTreeSet::from_iter(ways.iter().cloned());
        assert_eq!(ways.len(), distinct.len());
        (span(&node), distinct)
    });
    assert_eq!(BTreeMap::from_iter(nodes), reference.alternatives);
}

/// All the trees of a forest that has few, or else those that are small.
fn listable(reference: &Reference<'_>) -> Option<Vec<(String, usize, f64)>> {
    match reference.count() {
        Count::Infinite => Some(reference.trees(6)),
        count => {
            count.to_u64().filter(|&count| count <= 300).map(|_| reference.trees(usize::MAX / 4))
        }
    }
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn every_stack_and_table_gives_the_reference_forest(text in grammars()) {
        let grammar = grammar(&text);
        let (parsers, cyk): (Vec<_>, _) = (all_parsers(&grammar).collect(), Cyk::new(&grammar).unwrap());
        for words in inputs(&grammar) {
            let reference = Reference::new(&grammar, &words);
            let (count, trees) = (reference.count(), tree_texts(&parsers[0].parse(&words[..]).unwrap(), 5));
            prop_assert_eq!(cyk.chart(&words[..]).unwrap().accepted(), reference.accepts());
            for parser in &parsers {
                let forest = match parser.parse(&words[..]) {
                    Err(Error::Limit(_)) if parser.stack() == Stack::List => continue,
                    outcome => outcome.unwrap(),
                };
                prop_assert_eq!(&forest.count().unwrap(), &count, "{:?} on {:?}", parser, words);
                prop_assert_eq!(parser.recognize(&words[..]).unwrap(), reference.accepts());
                assert_same_nodes(&forest, &reference);
                prop_assert_eq!(&tree_texts(&forest, 5), &trees);
            }
        }
    }

    #[test]
    fn next_words_and_failures_are_exact(text in grammars()) {
        let grammar = grammar(&text);
        let parsers: Vec<_> = all_parsers(&grammar).collect();
        for words in inputs(&grammar).into_iter().filter(|words| words.len() <= 3) {
            let viable = (0..words.len()).take_while(|&at| next_words(&grammar, &words[..at]).contains(&words[at])).count();
            let (next, whole) = (next_words(&grammar, &words[..viable]), Reference::new(&grammar, &words[..viable]));
            for parser in &parsers {
                let mut session = parser.session();
                for (at, &word) in words.iter().enumerate().take(viable + 1) {
                    if at % 2 == 1 {
                        session.is_complete().unwrap();
                    }
                    prop_assert_eq!(session.feed(word).unwrap(), at < viable);
                }
                prop_assert_eq!(&session.next_words().unwrap(), &next, "{:?} after {:?}", parser, words);
                prop_assert_eq!(session.is_complete().unwrap(), whole.accepts());
                prop_assert_eq!(session.finish().unwrap().count().unwrap(), whole.count());
                match parser.diagnose(&words[..]).unwrap() {
                    None => prop_assert!(viable == words.len() && whole.accepts()),
                    Some(failure) => {
                        prop_assert_eq!((failure.position, failure.could_end), (viable, whole.accepts()));
                        prop_assert_eq!(&failure.expected.iter().collect::<Vec<_>>(), &next);
                        prop_assert_eq!((failure.expected.len(), failure.expected.is_empty()), (next.len(), next.is_empty()));
                        prop_assert!(words.iter().all(|word| failure.expected.contains(word) == next.contains(word)));
                    }
                }
            }
        }
    }
}

proptest! {
    #![proptest_config(config(600))]

    #[test]
    fn each_tree_is_listed_once(text in grammars()) {
        let grammar = grammar(&text);
        let parser = Parser::new(&grammar);
        for words in inputs(&grammar) {
            let (forest, reference) = (parser.parse(&words[..]).unwrap(), Reference::new(&grammar, &words));
            let Some(expected) = listable(&reference) else { continue };
            let is_infinite = reference.count() == Count::Infinite;
            let trees = tree_texts(&forest, expected.len() + usize::from(!is_infinite));
            prop_assert_eq!(trees.len(), expected.len());
            prop_assert_eq!(BTreeSet::from_iter(&trees), expected.iter().map(|tree| &tree.0).collect());
            if let Some(last) = trees.last() {
                prop_assert_eq!(&forest.nth_tree(trees.len() - 1).unwrap().unwrap().to_string(), last);
            }
            prop_assert_eq!(forest.nth_tree(trees.len()).unwrap().is_some(), is_infinite);
            prop_assert_eq!(forest.cycle().unwrap().is_some_and(|cycle| !cycle.is_empty()), is_infinite);
        }
    }

    /// With few empty rules, the graph can vouch for a single tree, and then nothing is folded.
    #[test]
    fn what_is_vouched_for_is_exact(text in grammars(), spared in 0..3usize, tag in prop::sample::select(&["a", "b", "A", "S"][..])) {
        let empty = text.matches("->  [").count();
        let grammar = grammar(&text.replacen("->  [", "-> 'b' [", empty.saturating_sub(spared)));
        prop_assert!(grammar.rules().filter(|rule| rule.rhs().is_empty()).count() <= spared);
        let unvouched = parser(&grammar, Stack::Tomita, Table::Slr);
        for &table in Table::ALL {
            let parser = parser(&grammar, Stack::Gss, table);
            for words in inputs(&grammar) {
                prop_assert_eq!(parser.parse(&words[..]).unwrap().count().unwrap(), Reference::new(&grammar, &words).count());
                for tags in [&[(tag, 1.0)][..], &[(tag, 1.0), ("a", 1.0)]] {
                    let mut tagged = Sentence::from(&words[..]);
                    tagged.push_tagged("x", tags.iter().copied());
                    let [found, expected] = [&parser, &unvouched].map(|it| it.parse(&tagged).unwrap());
                    prop_assert_eq!((found.count(), tree_texts(&found, 2)), (expected.count(), tree_texts(&expected, 2)));
                }
            }
        }
    }

    #[test]
    fn k_best_is_the_sorted_list_and_inside_is_the_sum(text in grammars()) {
        let grammar = grammar(&text);
        let parser = Parser::new(&grammar);
        for words in inputs(&grammar) {
            let (forest, reference) = (parser.parse(&words[..]).unwrap(), Reference::new(&grammar, &words));
            assert_close(forest.inside().unwrap(), reference.weight(80, |a, b| a + b).ln(), 1e-7);
            let best = forest.best().unwrap().map_or(f64::NEG_INFINITY, |best| best.log_weight);
            assert_close(best, reference.weight(40, f64::max).ln(), 1e-9);

            let Some(mut expected) = listable(&reference) else { continue };
            if reference.count() == Count::Infinite {
                // No rule weighs over 0.2, so the trees that were too large to list are lighter than these.
                expected.retain(|tree| tree.2 > 0.2f64.powi(7) * 1.001);
            } else {
                assert_close(forest.inside().unwrap(), expected.iter().map(|tree| tree.2).sum::<f64>().ln(), 1e-9);
                prop_assert!(forest.k_best().nth(expected.len()).is_none());
            }
            expected.sort_by(|a, b| b.2.total_cmp(&a.2));
            let mut unseen: BTreeMap<_, _> = expected.iter().map(|(text, _, weight)| (text, weight.ln())).collect();
            for (scored, (_, _, weight)) in forest.k_best().map(Result::unwrap).zip(&expected) {
                assert_close(scored.log_weight, weight.ln(), 1e-9);
                assert_close(scored.log_weight, unseen.remove(&scored.tree.to_string()).unwrap(), 1e-9);
            }
            prop_assert!(unseen.is_empty());
        }
    }

    /// Where every tree weighs one, every cycle ties with leaving it.
    #[test]
    fn k_best_ends_and_never_repeats_when_all_trees_tie(text in grammars()) {
        let unweighted: Vec<_> = text.lines().map(|rule| rule.split('[').next().unwrap()).collect();
        let grammar = grammar(&unweighted.join("\n"));
        let parser = Parser::new(&grammar);
        for words in inputs(&grammar) {
            let forest = parser.parse(&words[..]).unwrap();
            let trees: BTreeSet<_> = forest.k_best().take(30).map(|scored| scored.unwrap().tree.to_string()).collect();
            prop_assert_eq!(trees.len() as u64, forest.count().unwrap().to_u64().unwrap_or(30).min(30));
        }
    }
}

proptest! {
    #![proptest_config(config(60))]

    /// Sets of positions are kept in pages of 64, so a sentence is moved across the edge of one.
    #[test]
    fn a_forest_is_the_same_at_any_position(text in grammars(), before in 57..66usize) {
        let (inner, outer) = (grammar(&text), grammar(&format!("T -> 'x' T | 'x' S 'y' | T 'z'\n{text}")));
        for table in [Table::Factored, Table::Lr1] {
            let parser = parser(&outer, Stack::Gss, table);
            for words in inputs(&inner) {
                let reference = Reference::new(&inner, &words);
                let forest = parser.parse(&[&vec!["x"; before][..], &words, &["y", "z"]].concat()[..]).unwrap();
                prop_assert_eq!(forest.count().unwrap(), times(reference.count(), before));
                let best = forest.best().unwrap().map_or(f64::NEG_INFINITY, |best| best.log_weight);
                assert_close(best, reference.weight(40, f64::max).ln(), 1e-9);
            }
        }
    }

    /// A level with many different predictions starts its items one by one.
    #[test]
    fn a_forest_is_the_same_in_a_crowd(text in grammars()) {
        let contexts: String = (0..12).map(|k| format!("T -> P{k} Q{k}\nP{k} -> 'x'\nQ{k} -> S 'y'\n")).collect();
        let (inner, parser) = (grammar(&text), Parser::new(&grammar(&(contexts + &text))));
        for words in inputs(&inner) {
            let forest = parser.parse(&[&["x"], &words[..], &["y"]].concat()[..]).unwrap();
            prop_assert_eq!(forest.count().unwrap(), times(Reference::new(&inner, &words).count(), 12));
        }
    }
}
