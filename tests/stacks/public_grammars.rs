//! The shared structures on a real grammar.

use std::fs::File;

use parsewood::input::Suite;
use parsewood::stacks::TreeStacks;
use parsewood::{Grammar, Limits, Parser, Stack};

use crate::common::nltk_data;

#[test]
fn the_shared_structures_give_the_published_atis_counts() {
    let Some(folder) = nltk_data("grammars/large_grammars") else { return };
    let grammar = Grammar::load(folder.join("atis.cfg")).unwrap();
    let suite =
        Suite::new(File::open(folder.join("atis_sentences.txt")).unwrap(), &Limits::default());
    let cases: Vec<_> = suite.map(Result::unwrap).collect();
    assert_eq!(cases.len(), 98);
    let parsers = [Stack::Tomita, Stack::Lang, Stack::Tree]
        .map(|stack| Parser::builder(&grammar).stack(stack).build().unwrap());
    for case in cases {
        let memoised = parsers[0].parse_with(TreeStacks::memoised, &case.text);
        for forest in parsers.iter().map(|parser| parser.parse(&case.text)).chain([memoised]) {
            let count = forest.unwrap().count().unwrap().to_string();
            assert_eq!(count, case.expectation.as_ref().unwrap().to_string(), "line {}", case.line);
        }
    }
}
