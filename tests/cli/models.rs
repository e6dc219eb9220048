//! `induce --latent`, and the commands that are given a model.

use crate::harness::{Folder, pipe, run};

const MODEL: &str = "corpora/treebank/small.model";
const TRAIN: &str = "corpora/treebank/train.mrg";
const SENTENCE: &str = "She opened the lighthouse .";
const TREE: &str = "(TOP (S (NP (PRP She)) (VP (VBD opened) (NP (DT the) (NN lighthouse))) (. .)))";

#[test]
fn a_model_is_trained_with_progress_and_parses() {
    let options = ["induce", TRAIN, "--latent", "2", "--product", "2", "--seed", "3"];
    let trained =
        run(&[&options[..], &["--held-out", "corpora/treebank/test.mrg"]].concat()).exits(0);
    let trained = trained.says("cycle 2: ").says("held-out F1").says("kept the model of cycle");
    assert_eq!(run(&[&options[..], &["-q", "--threads", "1"]].concat()).exits(0).stderr, "");
    let folder = Folder::new();
    let best =
        run(&["best", &folder.file("model", trained.stdout), "--trees-only", "-s", SENTENCE])
            .exits(0);
    assert_eq!((best.lines(), &*best.stderr), (vec![TREE], ""));
}

#[test]
fn options_that_do_not_fit_are_refused() {
    for flag in ["--tags", "--parent", "--markov=1", "--rare=1", "--keep-empty"] {
        run(&["induce", TRAIN, "--latent", "1", flag]).exits(2).says("cannot be used with");
    }
    run(&["induce", TRAIN, "--product", "2"]).exits(2).says("--latent");
    run(&["induce", TRAIN, "--latent", "1", "--product", "0"]).exits(2).says("from 1 to 1000");
    run(&["best", "corpora/english.cfg", "--prune", "0", "-s", "I slept"])
        .exits(2)
        .says("needs a model");
    run(&["best", MODEL, "--prune", "-1", "-s", SENTENCE]).exits(2).says("from 0 to 1");
}

#[test]
fn pruning_can_be_turned_off() {
    let trees = |options: &[&str]| {
        let arguments = ["best", MODEL, "-k", "100000", "--trees-only", "-s", "Zug opened zug ."];
        run(&[&arguments, options].concat()).exits(0).lines().len()
    };
    let count = run(&["count", MODEL, "--format", "jsonl", "-s", "Zug opened zug ."]).records()[0]
        ["count"]
        .to_string();
    assert_eq!(trees(&["--prune", "0"]).to_string(), count.trim_matches('"'));
    assert!(trees(&["--prune", "0.1"]) < trees(&["--prune", "0"]));
}

#[test]
fn best_and_posteriors_answer_for_the_model_in_the_treebanks_labels() {
    for (option, input) in [
        ("--raw", "She opened the lighthouse."),
        ("--tagged", "She/PRP opened/VBD the/DT lighthouse/NN ./."),
        ("--require=NP:2..4", SENTENCE),
    ] {
        assert_eq!(
            run(&["best", MODEL, option, "--trees-only", "-s", input]).exits(0).lines(),
            [TREE]
        );
    }
    let lattice = "0 1 She\n1 2 opened\n2 3 the\n3 4 lighthouse\n3 4 the 1.0\n4 5 .\n5\n";
    assert_eq!(
        pipe(lattice, &["best", MODEL, "--lattice", "--trees-only"]).exits(0).lines(),
        [TREE]
    );
    let posteriors = run(&["posteriors", MODEL, "--min", "0.5", "-s", SENTENCE]).exits(0);
    let labels = posteriors.stdout.split("rule").next().unwrap();
    assert!(
        posteriors.stderr.is_empty() && labels.contains("VP") && !labels.contains('^'),
        "{posteriors:?}"
    );
    let suite = run(&["best", MODEL, "--format", "suite", "-s", SENTENCE]).exits(0).stdout;
    assert_eq!(
        pipe(suite, &["test", MODEL]).exits(0).says("all but `best :`").lines(),
        ["1 passed, 0 failed"]
    );
}

#[test]
fn every_other_command_says_that_it_answers_for_the_coarse_grammar() {
    let on_sentences = [
        "recognize",
        "count",
        "parse",
        "sample",
        "explain",
        "forest",
        "surprisal",
        "trace",
        "cyk",
        "train",
        "compare",
    ];
    let runs = on_sentences.map(|command| run(&[command, MODEL, "-s", "She opened zug ."]));
    let others = [
        &["next", MODEL, "-s", "She"][..],
        &["generate", MODEL],
        &["check", MODEL],
        &["check", MODEL, "--print"],
        &["table", MODEL],
    ];
    for run in runs.into_iter().chain(others.map(run)) {
        assert_ne!(run.exits(0).says("this answers for its coarse grammar").stdout, "");
    }
}

#[test]
fn a_damaged_model_is_refused_by_name() {
    let (folder, file) =
        (Folder::new(), std::fs::read(format!("{}/{MODEL}", crate::harness::ROOT)).unwrap());
    let cut = folder.file("cut.model", &file[..file.len() / 2]);
    run(&["best", &cut, "-s", SENTENCE]).exits(2).says("cut.model: the model is damaged");
    run(&["subcategories", "corpora/english.cfg"]).exits(2).says("this is not a model");
}

#[test]
fn subcategories_are_listed_by_label() {
    let records = run(&["subcategories", MODEL, "DT", "NP", "--top", "2", "--format", "jsonl"])
        .exits(0)
        .records();
    assert!(records.iter().any(|it| it["label"] == "DT" && it["words"][0]["word"] == "the"));
    assert!(
        records
            .iter()
            .any(|it| it["label"] == "NP" && it["children"].as_array().unwrap().len() == 2)
    );
    // The third is `NP^^`.
    assert!(
        (records.iter().map(|it| it["share"].as_f64().unwrap()).sum::<f64>() - 3.0).abs() < 1e-4
    );
    run(&["subcategories", MODEL, "Np"]).exits(2).says("no label `Np`");
}
