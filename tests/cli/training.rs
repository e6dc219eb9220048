//! `train`.

use parsewood::Grammar;

use crate::harness::{Folder, Run, pipe, run};

const SENTENCES: &str = "they can fish\n\nthey fish\nI saw the man with the telescope\n";

fn train(input: &str, options: &[&str]) -> Run {
    pipe(input, &[&["train", "corpora/weighted.pcfg"], options].concat())
}

fn weights(run: &Run) -> Vec<f64> {
    run.stdout.parse::<Grammar>().unwrap().rules().map(|rule| rule.weight()).collect()
}

#[test]
fn every_source_gives_the_same_and_training_can_be_taken_up_again() {
    let folder = Folder::new();
    let file = folder.file("sentences", SENTENCES);
    let wanted = train("", &[&file, "--iterations", "3", "--threads", "1"]).exits(0);
    assert_eq!(wanted.stderr.lines().count(), 3);
    let given = SENTENCES.lines().filter(|line| !line.is_empty()).flat_map(|line| ["-s", line]);
    for options in [vec![], vec!["/dev/stdin"], vec!["--keep-charts"], given.collect()] {
        assert_eq!(train(SENTENCES, &[&options[..], &["--iterations", "3"]].concat()), wanted);
    }
    let first = folder.file("first.pcfg", train(SENTENCES, &["--iterations", "1"]).stdout);
    assert_eq!(run(&["train", &first, &file, "--iterations", "2"]).stdout, wanted.stdout);
}

#[test]
fn brackets_come_bare_or_in_trees() {
    let folder = Folder::new();
    let grammar = folder.file("g.cfg", "S -> L 'c' | 'a' R\nL -> 'a' 'b'\nR -> 'b' 'c'");
    let inputs = [
        ("(a b) c", &["--brackets"][..]),
        ("(x/a y/b) z/c", &["--brackets", "--tagged"]),
        ("( (X (Y (P a) (Q b)) (R c)) )", &["--trees"]),
        ("(X (Y (a x) (b y)) (-NONE- *) (c z))", &["--trees", "--tagged"]),
    ];
    for (input, options) in inputs {
        let run = pipe(input, &[&["train", &grammar], options].concat()).exits(0).says("converged");
        assert_eq!(weights(&run), [1.0, 0.0, 1.0, 1.0]);
    }
    pipe("(a b) c", &["train", &grammar]).exits(1).says("--brackets");
    pipe("(X\n  (a a))", &["train", &grammar, "--trees"]).exits(2).says("one tree a line");
}

#[test]
fn sentences_that_are_left_out_are_named_once_and_counted_each_time() {
    let run = train("they fish\nthey fis\n(they can) fish\n", &["--brackets", "--iterations", "2"]);
    let run = run.exits(0).says("line 2: no parse: unknown word").says("line 3: no parse fits");
    assert_eq!(run.stderr.matches("line ").count(), 2);
    assert_eq!(run.stderr.matches("of 1 sentence, and 2 without a parse").count(), 2);

    let faulty = train("they fish\n(they fish\n", &["--brackets", "--quiet"]).exits(1);
    assert!(faulty.stderr.starts_with("line 2: error: the parenthesis at column 1"));
    assert_eq!((faulty.stderr.lines().count(), weights(&faulty)[0]), (1, 1.0));
    train("", &[]).exits(1).says("no sentence to learn from");
    let many = train(&"fish\n".repeat(100), &[]).says("100 without a parse");
    assert_eq!(many.stderr.matches("no parse:").count(), 20);
}

#[test]
fn records_have_both_likelihoods_and_the_grammar_that_was_kept() {
    let folder = Folder::new();
    let held_out = folder.file("held-out", "she saw a man\n");
    let options = ["--held-out", &held_out, "--smoothing", "1", "--patience", "1"];
    let records = train(SENTENCES, &[&options[..], &["--format", "jsonl"]].concat()).records();
    let (last, iterations) = records.split_last().unwrap();
    assert!(iterations[0]["likelihood"].is_null());
    assert_eq!(iterations[1]["likelihood"]["words"], 12);
    assert_eq!(iterations[1]["held_out"]["sentences"], 1);
    assert_eq!(last["stop"], "held-out");
    assert_eq!(last["kept_iteration"], iterations.len() - 2);
    assert_eq!(last["grammar"], train(SENTENCES, &options).exits(0).stdout);
    train(SENTENCES, &options[..2]).says("--smoothing").says("kept the weights of the start");
}

#[test]
fn wrong_options_and_weights_have_remedies() {
    train(SENTENCES, &["--noise", "2"]).exits(2).says("from 0 to 1");
    train(SENTENCES, &["--seed", "2"]).exits(2).says("--noise");
    train(SENTENCES, &["--held-out", "-"]).exits(2).says("standard input");
    train(SENTENCES, &["--held-out", "missing"]).exits(2).says("cannot read missing");
    train("", &["missing", "--iterations", "1"]).exits(2).says("cannot read missing");
    let folder = Folder::new();
    let heavy = folder.file("heavy.pcfg", "S -> S [1] | 'a' [1]");
    assert_eq!(pipe("a", &["train", &heavy]).says("S -> S").says("--flat").stdout, "");
    assert_eq!(weights(&pipe("a", &["train", &heavy, "--flat"]).exits(0)), [0.5, 0.5]);
    pipe("snow melts", &["train", "corpora/cyclic.cfg"]).exits(0).says("as with --flat");
}

#[test]
fn an_encoding_holds_in_every_pass() {
    let folder = Folder::new();
    let grammar = folder.file("g.cfg", "S -> 'да' | 'нет'");
    let options = ["train", &grammar, "--encoding", "koi8-r", "--iterations", "2", "--ignore-case"];
    let run = pipe(b"\xc4\xc1\n\xe4\xe1\n\xc4\xc1\n\xce\xc5\xd4\n", &options).exits(0);
    assert_eq!(weights(&run), [0.75, 0.25]);
}
