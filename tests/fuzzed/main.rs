//! The fuzzers' checks, on the inputs that once failed them and on a few that keep them in order.

#[path = "../../fuzz/src/lib.rs"]
mod checks;

use std::fs;

use checks::{
    differential, features, formats, formulas, grammar, lattices, lines, model, raw, treebank,
};

#[test]
fn the_supplied_files_pass_every_check_of_a_reader() {
    for file in
        ["english.cfg", "weighted.pcfg", "features.fcfg", "french.suite", "treebank/train.mrg"]
    {
        let bytes = fs::read(format!("{}/corpora/{file}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        grammar::check(&bytes);
        features::check(&bytes);
        lines::check(&bytes);
        treebank::check(&bytes);
    }
}

#[test]
fn the_seeds_pass_their_checks() {
    let checks: [fn(&[u8]); 12] = [
        grammar::check,
        features::check,
        formats::jsgf,
        formats::abnf,
        formats::xml,
        formats::tabular,
        lattices::slf,
        lattices::kaldi,
        lattices::openfst,
        lattices::plf,
        raw::check,
        model::check,
    ];
    let targets = [
        "grammar", "features", "jsgf", "abnf", "xml", "tabular", "slf", "kaldi", "openfst", "plf",
        "raw", "model",
    ];
    for (target, check) in targets.into_iter().zip(checks) {
        let seeds = fs::read_dir(format!("{}/fuzz/seeds/{target}", env!("CARGO_MANIFEST_DIR")));
        seeds.unwrap().for_each(|seed| check(&fs::read(seed.unwrap().path()).unwrap()));
    }
}

#[test]
fn all_parsers_agree_on_grammars_from_random_bytes() {
    let mut random = fastrand::Rng::with_seed(1985);
    for _ in 0..200 {
        differential::check(&[(); 128].map(|()| random.u8(..)));
    }
}

#[test]
fn a_damaged_tree_in_a_suite_is_read_or_refused() {
    let mut random = fastrand::Rng::with_seed(1985);
    for _ in 0..300 {
        let mut tree = Vec::from_iter("(S[W=b] (S[W='(é'] -LRB-é) (S a) b) : (é a b".chars());
        tree.truncate(if random.bool() { tree.len() } else { tree.len() - 9 });
        for _ in 0..random.usize(..4) {
            let at = random.usize(..tree.len());
            let new = random.choice(Vec::from_iter("()[]'\\/:=?<1é ".chars()));
            tree.splice(at..at + random.usize(..2), new.filter(|_| random.bool()));
        }
        lines::check(format!("has : {}", String::from_iter(tree)).as_bytes());
    }
}

#[test]
fn formulas_read_back_before_and_after_reduction() {
    for formula in [
        r"(\P Q.all x.(P(x) -> Q(x)))(\y.exists x.see(x,y))",
        r"(\P.P(P))(\P.P(P))",
        "(-a = b)(@c)",
    ] {
        formulas::check(formula.as_bytes());
    }
}

#[test]
fn a_slash_that_ends_like_an_operator_reads_back() {
    for text in ["S -> NP(VP/?\x17x", "S -> <NP(VP>/?", "S -> <VP>/? B", "<VP>/? -> <VP>/NP/?"] {
        let whole = format!("%features\n{text}");
        assert!(whole.parse::<parsewood::Grammar>().is_ok(), "{text}");
        features::check(text.as_bytes());
    }
}

/// A file's length chooses the options of induction, so padding tries many of them.
fn check_treebank(text: &str) {
    for padding in 0..32 {
        treebank::check(format!("{text}{}", " ".repeat(padding)).as_bytes());
    }
}

#[test]
fn a_word_spelled_like_the_tag_of_traces_is_a_word() {
    check_treebank("(S (X : -NONE-) (VB go))");
}

#[test]
fn a_phrase_that_cleaning_turns_into_a_trace_does_no_harm() {
    check_treebank("(S (-NONE- * ( )) (VB go))");
}

#[test]
fn a_line_of_unusual_white_space_is_blank_in_every_format_of_lattices() {
    lattices::plf(b" \x0b\n((('c");
}
