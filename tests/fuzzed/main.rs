//! The fuzzers' checks, on the inputs that once failed them and on a few that keep them in order.

#[path = "../../fuzz/src/lib.rs"]
mod checks;

use std::fs;

use checks::{differential, grammar, lines, treebank};

#[test]
fn the_supplied_files_pass_every_check_of_a_reader() {
    for file in ["english.cfg", "weighted.pcfg", "french.suite", "treebank/train.mrg"] {
        let bytes = fs::read(format!("{}/corpora/{file}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        grammar::check(&bytes);
        lines::check(&bytes);
        treebank::check(&bytes);
    }
}

#[test]
fn all_parsers_agree_on_grammars_from_random_bytes() {
    let mut random = fastrand::Rng::with_seed(1985);
    for _ in 0..200 {
        differential::check(&[(); 128].map(|()| random.u8(..)));
    }
}
