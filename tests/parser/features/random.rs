//! Random feature grammars, held to the reference.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use parsewood::input::TextFormat;
use parsewood::{Analyzer, Parser, Stack, Table};

use super::reference::{self, Category, Rule, Term, shown};
use crate::{grammar, parser};

const NAMES: [&str; 4] = ["S", "A", "B", "C"];

fn term(random: &mut Rng, depth: usize) -> Term {
    match random.usize(..10) {
        0..=3 => Term::Atom(["p", "q"][random.usize(..2)]),
        4 | 5 if depth > 0 => Term::Structure(features(random, depth - 1)),
        _ => Term::Variable(random.u8(..3)),
    }
}

fn features(random: &mut Rng, depth: usize) -> BTreeMap<&'static str, Term> {
    let mut all = BTreeMap::new();
    for feature in ["F", "G"] {
        if random.usize(..5) < 2 {
            all.insert(feature, term(random, depth));
        }
    }
    if random.usize(..16) == 0 {
        all.insert("*slash*", Term::Structure(features(random, 0)));
    }
    all
}

/// With `meanings`, each left side builds `M` from its children's, and sometimes from a tested feature.
fn rules(random: &mut Rng, meanings: bool) -> Vec<Rule> {
    let mut rules = Vec::new();
    for lhs in (0..NAMES.len()).flat_map(|lhs| [lhs; 3]) {
        let mut rhs: Vec<_> = (0..[0, 1, 1, 1, 2, 2, 2, 3][random.usize(..8)])
            .map(|_| ["S", "A", "B", "C", "A", "C", "a", "a", "b"][random.usize(..9)])
            .collect();
        if !rhs.contains(&"a") && !rhs.contains(&"b") {
            rhs.iter_mut().filter(|name| NAMES[..=lhs].contains(name)).for_each(|name| *name = "a");
        }
        let mut rule: Rule = [NAMES[lhs]]
            .into_iter()
            .chain(rhs)
            .map(|it| Category(it, features(random, 1)))
            .collect();
        if meanings {
            let mut parts = BTreeMap::from([("W", term(random, 0))]);
            for (at, child) in
                rule[1..].iter_mut().enumerate().filter(|(_, child)| !child.is_word())
            {
                let own = Term::Variable(10 + at as u8);
                parts.insert(["X", "Y", "Z"][at], own.clone());
                let pattern =
                    Term::Structure([(["W", "X"][random.usize(..2)], own.clone())].into());
                child.1.insert("M", if random.usize(..4) == 0 { pattern } else { own });
            }
            rule[0].1.insert("M", Term::Structure(parts));
        }
        rules.push(rule);
    }
    rules
}

fn text(rules: &[Rule]) -> String {
    let line = |rule: &Rule| {
        let rhs = Vec::from_iter(rule[1..].iter().map(Category::to_string));
        format!("{} -> {}\n", rule[0], rhs.join(" "))
    };
    format!("%start S\n{}", String::from_iter(rules.iter().map(line)))
}

fn inputs() -> impl Iterator<Item = Vec<&'static str>> {
    let string =
        |length: usize, bits: usize| (0..length).map(|at| ["a", "b"][bits >> at & 1]).collect();
    (0..=3).flat_map(move |length| (0..1 << length).map(move |bits| string(length, bits)))
}

fn cases(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("PROPTEST_CASES").map_or(usual, |cases| cases.parse().unwrap())
}

#[test]
fn every_stack_gives_the_distinct_trees_of_the_reference() {
    let (mut parsed, mut ambiguous) = (0, 0);
    for seed in cases(300) {
        let (random, meanings) = (&mut Rng::with_seed(seed), seed % 3 == 0);
        let rules = rules(random, meanings);
        let (text, stack) = (text(&rules), Stack::ALL[seed as usize % Stack::ALL.len()]);
        let parser = parser(&grammar(&text), stack, Table::Factored);
        for words in inputs() {
            let Some(expected) = reference::trees(&rules, &words, false) else { continue };
            let forest = parser.parse(words.join(" ")).unwrap();
            let trees: Vec<_> = forest.trees().map(Result::unwrap).collect();
            let context = format!("{words:?} on {stack} under\n{text}");
            assert_eq!(
                BTreeSet::from_iter(trees.iter().map(|it| shown(it.root()))),
                expected,
                "{context}"
            );
            assert_eq!(forest.count().unwrap(), trees.len() as u64, "{context}");
            // Only a value that some left side builds can be late, and make two trees alike.
            let builds =
                |term: &Term| matches!(term, Term::Structure(_)) && term.to_string().contains('?');
            if !rules.iter().any(|rule| rule[0].1.values().any(builds)) {
                assert_eq!(trees.len(), expected.len(), "{context}");
            }
            // Rules that make one tree can still resolve it differently, and it has one of them.
            let resolved = reference::trees(&rules, &words, true).unwrap();
            for tree in &trees {
                assert!(
                    resolved.contains(&shown(parser.resolve(tree).unwrap().root())),
                    "{context}"
                );
            }
            parsed += usize::from(!trees.is_empty());
            ambiguous += usize::from(trees.len() > 1);
        }
    }
    assert!(parsed > 300 && ambiguous > 100, "{parsed} parsed, {ambiguous} ambiguous");
}

#[test]
fn generation_next_words_and_reasons_agree_with_parsing() {
    let (mut exact, mut clashes) = (0, 0);
    for seed in cases(60) {
        let text = text(&rules(&mut Rng::with_seed(seed), seed % 3 == 0));
        let (grammar, accepts) =
            (grammar(&text), |it: &Parser, words: &[&str]| it.recognize(words.join(" ")).unwrap());
        let (parser, backbone) = (Parser::new(&grammar), Parser::new(&grammar.backbone()));
        let accepted =
            inputs().filter(|words| accepts(&parser, words)).map(|words| words.join(" "));
        let listed: Vec<_> =
            grammar.sentences().max_words(3).map(|it| it.unwrap().to_string()).collect();
        assert_eq!(BTreeSet::from_iter(listed.clone()), BTreeSet::from_iter(accepted), "{text}");
        assert!(listed.is_sorted_by_key(String::len), "{text}");

        for words in inputs() {
            let failure = parser.diagnose(words.join(" ")).unwrap();
            let is_clash = failure.is_some() && accepts(&backbone, &words);
            assert_eq!(
                failure.is_some_and(|it| it.clash.is_some()),
                is_clash,
                "{words:?} under\n{text}"
            );
            clashes += usize::from(is_clash);
        }
        for sentence in &listed {
            let mut session = parser.session();
            for word in sentence.split_whitespace() {
                let expected = session.expected().unwrap();
                assert!(
                    expected.contains(word) && session.feed(word).unwrap(),
                    "{sentence} under\n{text}"
                );
                exact += usize::from(expected.is_exact());
            }
            assert!(session.is_complete().unwrap(), "{sentence} under\n{text}");
        }
    }
    assert!(exact > 50 && clashes > 20, "{exact} exact, {clashes} clashes");
}

#[test]
fn a_sentence_has_a_written_tree_just_if_its_features_are_right() {
    let (mut found, mut missing) = (0, 0);
    for seed in cases(150) {
        let random = &mut Rng::with_seed(seed);
        let text = text(&rules(random, seed % 3 == 0));
        let analyzer = Analyzer::new(&grammar(&text));
        for words in inputs() {
            let Ok(analysis) = analyzer.analyze(words.join(" ")) else { continue };
            let trees: Vec<_> = analysis.trees().take(40).map(Result::unwrap).collect();
            let has = |tree: &str| {
                analysis.has(&analyzer.read_tree(tree, TextFormat::Words).unwrap().0).unwrap()
            };
            let texts = Vec::from_iter(trees.iter().map(ToString::to_string));
            for (tree, own) in trees.iter().zip(&texts) {
                assert!(has(own) && has(&tree.plain().to_string()), "{own} under\n{text}");
                found += 1;
                // No rule has this atom.
                let places = Vec::from_iter(own.match_indices("=p").map(|(at, _)| at));
                if let Some(at) = random.choice(places) {
                    let changed = format!("{}=r{}", &own[..at], &own[at + 2..]);
                    assert!(!has(&changed), "{changed} under\n{text}");
                    missing += 1;
                }
            }
        }
    }
    assert!(found > 300 && missing > 100, "{found} found, {missing} missing");
}
