//! Grammars and input: reading, writing, linting and generating.

#[path = "../common/mod.rs"]
mod common;
mod generation;
mod public_grammars;

use parsewood::Grammar;
use proptest::test_runner::{Config, RngSeed};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

fn grammar(text: &str) -> Grammar {
    text.parse().unwrap_or_else(|error| panic!("{text:?}: {error}"))
}

#[test]
fn the_errors_and_warnings_of_the_shared_cases_hold() {
    for line in include_str!("../cases/grammars.jsonl").lines() {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        let text = case["grammar"].as_str().unwrap();
        if let Some(expected) = case["error"].as_str() {
            let error = text.parse::<Grammar>().expect_err(text).to_string();
            assert!(error.contains(expected), "{error}");
            continue;
        }
        let warnings: String = grammar(text).warnings().iter().map(|w| format!("{w}\n")).collect();
        match case["warning"].as_str() {
            Some(expected) => assert!(warnings.contains(expected), "{text}{warnings}"),
            None => assert!(warnings.is_empty() || text.contains("| ''"), "{text}{warnings}"),
        }
    }
}
