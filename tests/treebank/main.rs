//! From treebank files to a grammar, and from parses to a score.

#[path = "../common/mod.rs"]
mod common;
mod evalb;
mod faults;
mod induction;
mod input;
mod latent;
mod layouts;
mod normalization;
mod other_treebanks;
mod parsing;
mod reading;
mod scoring;

use parsewood::treebank::{Reading, Treebank};
use parsewood::{Limits, Tree};

fn treebank(text: &str) -> Treebank {
    text.parse().unwrap()
}

fn skipping() -> Reading {
    let mut reading = Reading::default();
    reading.skip_faulty = true;
    reading
}

/// What can be read of a text.
fn despite_faults(text: &str) -> Treebank {
    Treebank::read_with(text.as_bytes(), &skipping(), &Limits::default()).unwrap()
}

fn tree(text: &str) -> Tree {
    text.parse().unwrap()
}

fn lines(treebank: &Treebank) -> Vec<String> {
    treebank.trees().map(Tree::to_string).collect()
}

/// Some files of NLTK's sample of the Penn Treebank.
fn wsj_files(numbers: std::ops::RangeInclusive<usize>) -> Option<Treebank> {
    let folder = common::nltk_data("corpora/treebank/combined")?;
    let files = numbers.map(|number| folder.join(format!("wsj_{number:04}.mrg")));
    Some(Treebank::load(files, &Limits::default()).unwrap())
}
