//! The textbook tables and parsers.

mod agreement;
#[cfg(feature = "cli")]
mod commands;
#[path = "../common/mod.rs"]
mod common;
mod compression;
mod cyk;
mod lr_parser;
mod naive;
mod output;
mod tables;

use parsewood::textbook::ParseTable;
use parsewood::{Grammar, Table};

const KINDS: [Table; 4] = [Table::Lr0, Table::Slr, Table::Lalr, Table::Lr1];

fn grammar(text: &str) -> Grammar {
    text.parse().unwrap_or_else(|error| panic!("{text:?}: {error}"))
}

fn table(text: &str, kind: Table) -> ParseTable {
    ParseTable::new(&grammar(text), kind).unwrap()
}

/// Small grammars. Some are deterministic; others have empty rules, cycles and useless symbols.
fn random_grammars(count: u64) -> impl Iterator<Item = Grammar> {
    (0..count).map(|seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let names = random.usize(1..5);
        let (shortest, words) = (random.usize(..2), random.u8(3..8));
        let mut text = String::new();
        for rule in 0..names + random.usize(..6) {
            text += &format!("N{} ->", rule % names);
            for _ in 0..random.usize(shortest..4) {
                text += &match random.u8(..10) < words {
                    true => format!(" '{}'", random.char('a'..='c')),
                    false => format!(" N{}", random.usize(..names)),
                };
            }
            text += "\n";
        }
        grammar(&text)
    })
}

fn example(name: &str) -> Grammar {
    Grammar::load(format!("{}/corpora/textbook/{name}.cfg", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Every sequence of the random grammars' words, up to a length.
fn sentences(longest: usize) -> Vec<String> {
    let mut all = vec![String::new()];
    for at in 0..(3usize.pow(longest as u32) - 1) / 2 {
        all.extend(["a", "b", "c"].map(|word| format!("{} {word}", all[at])));
    }
    all
}

fn written(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}
