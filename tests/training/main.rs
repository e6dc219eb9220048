//! Training, through the library.

mod brute_force;
#[path = "../common/mod.rs"]
mod common;
mod corpora;
mod options;
#[path = "../common/random_grammars.rs"]
mod random_grammars;
#[path = "../common/reference.rs"]
mod reference;
mod treebanks;

use parsewood::training::{Corpus, Example, Iteration, Trainer, Training};
use parsewood::{Grammar, Parser};

fn parser(text: &str) -> Parser {
    Parser::new(&text.parse().unwrap_or_else(|error| panic!("{error}\n{text}")))
}

fn options(change: impl FnOnce(&mut Training)) -> Training {
    let mut training = Training::default();
    change(&mut training);
    training
}

fn iterations(count: usize) -> Training {
    options(|training| training.iterations = Some(count))
}

fn corpus<'c>(lines: &'c [&str]) -> Corpus<'c> {
    Corpus::new(move || lines.iter().map(|line| Example::bracketed(line, false).unwrap()))
}

fn train(parser: &Parser, corpus: Corpus<'_>, training: &Training) -> (Grammar, Vec<Iteration>) {
    let mut trainer = Trainer::new(parser, corpus, training).unwrap();
    let iterations = trainer.by_ref().map(Result::unwrap).collect();
    (trainer.parser().grammar().clone(), iterations)
}

fn weights(grammar: &Grammar) -> Vec<f64> {
    grammar.rules().map(|rule| rule.weight()).collect()
}

#[track_caller]
fn assert_close(actual: &[f64], expected: &[f64]) {
    let is_close = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-7 * b.abs().max(1.0);
    let are_close = actual.len() == expected.len() && actual.iter().zip(expected).all(is_close);
    assert!(are_close, "{actual:?} is not {expected:?}");
}
