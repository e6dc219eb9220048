//! Faults that users have reported in other parsers, and the grammars that ship with this one.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::BufReader;
use std::path::Path;

use parsewood::input::{Expectation, Suite, TextFormat};
use parsewood::{Error, Grammar, Limits, Parser, Stack};
use serde_json::Value;

use crate::{all_parsers, assert_close, grammar, tree_texts};

fn cases(field: &'static str) -> impl Iterator<Item = (Value, Grammar)> {
    let all = include_str!("../cases/grammars.jsonl")
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap());
    all.filter(move |case| case.get(field).is_some()).map(|case| {
        let grammar = grammar(case["grammar"].as_str().unwrap());
        (case, grammar)
    })
}

#[test]
fn counts_hold_for_every_stack_and_table() {
    for (case, grammar) in cases("count") {
        for parser in all_parsers(&grammar) {
            let forest = match parser.parse(case["input"].as_str().unwrap()) {
                Err(Error::Limit(_)) if parser.stack() == Stack::List => continue,
                outcome => {
                    outcome.unwrap_or_else(|error| panic!("{}: {parser:?}: {error}", case["name"]))
                }
            };
            assert_eq!(
                forest.count().unwrap().to_string(),
                case["count"],
                "{}: {parser:?}",
                case["name"]
            );
        }
    }
}

#[test]
fn listed_trees_are_distinct_and_as_many_as_counted() {
    for (case, grammar) in cases("count") {
        let forest = Parser::new(&grammar).parse(case["input"].as_str().unwrap()).unwrap();
        let expected = case["count"].as_str().unwrap().parse().unwrap_or(usize::MAX).min(200);
        assert_eq!(
            BTreeSet::from_iter(tree_texts(&forest, 200)).len(),
            expected,
            "{}",
            case["name"]
        );
    }
}

#[test]
fn scores_hold() {
    for field in ["best_logprob", "inside_logprob"] {
        for (case, grammar) in cases(field) {
            let forest = Parser::new(&grammar).parse(case["input"].as_str().unwrap()).unwrap();
            let score = match field {
                "best_logprob" => forest.best().unwrap().unwrap().log_weight,
                _ => forest.inside().unwrap(),
            };
            println!("{} {field}", case["name"]);
            assert_close(score, case[field].as_f64().unwrap(), 1e-6);
        }
    }
}

#[test]
fn the_corpora_pass_their_suites() {
    let files = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/corpora")).unwrap();
    let suites = files
        .map(|file| file.unwrap().path())
        .filter(|path| path.extension() == Some("suite".as_ref()));
    let mut checked = 0;
    for suite in suites {
        let path = ["cfg", "pcfg", "fcfg"]
            .map(|kind| suite.with_extension(kind))
            .into_iter()
            .find(|path| path.exists());
        checked += check_suite(&Parser::new(&Grammar::load(path.unwrap()).unwrap()), &suite);
    }
    assert!(checked > 30);
}

/// Returns the number of cases.
pub fn check_suite(parser: &Parser, suite: &Path) -> usize {
    let cases = Suite::new(BufReader::new(File::open(suite).unwrap()), &Limits::default());
    let analyzer = parsewood::Analyzer::from(parser.clone());
    let checked = cases.map(Result::unwrap).inspect(|case| {
        let expectation = case.expectation.as_ref().unwrap();
        let holds = if expectation.is_of_tree() {
            let (tree, sentence) = analyzer.read_tree(&case.text, TextFormat::Words).unwrap();
            let analysis = analyzer.analyze(sentence).unwrap();
            match expectation {
                Expectation::Best => analysis.check_best(&tree).unwrap().is_none(),
                _ => analysis.has(&tree).unwrap(),
            }
        } else {
            let forest = parser.parse(&case.text).unwrap();
            match expectation {
                Expectation::Accepted(accepted) => *accepted != forest.is_empty(),
                _ => forest.count().unwrap().to_string() == expectation.to_string(),
            }
        };
        assert!(holds, "{parser:?}: {expectation} : {}", case.text);
    });
    checked.count()
}
