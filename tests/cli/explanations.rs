//! `explain`, `forest`, `sample` and `posteriors`, and the flags for brackets and partial parses.

use serde_json::json;

use crate::harness::{Folder, pipe, run};

const ENGLISH: &str = "corpora/english.cfg";
const TWO_PHRASES: &str = "I saw the man in the park with the telescope";

#[test]
fn explain_gives_a_record_for_each_kind_of_sentence() {
    let input = "they can fish\nI slept\nI saw the telescop\n";
    let records = pipe(input, &["explain", ENGLISH, "--format", "jsonl"]).exits(0).records();
    assert_eq!(records.iter().map(|record| &record["count"]).collect::<Vec<_>>(), ["2", "1", "0"]);
    assert_eq!(records[0]["places"][0]["choices"][1]["rule"], "VP -> Aux VP");
    assert_eq!(
        records[2]["unknown"],
        json!([{"position": 3, "word": "telescop", "near": ["telescope"]}])
    );
    assert_eq!(records[2]["pieces"][1]["tree"], "(Det the)");
    let summary =
        pipe(input, &["explain", ENGLISH, "--format", "json", "--summary"]).exits(0).records();
    assert_eq!((summary.len(), &summary[0]["rules"][0]["bits"]), (1, &json!(0.5)));
}

#[test]
fn explain_gives_its_reason_even_if_the_pieces_are_past_a_limit() {
    let (folder, sentence) = (Folder::new(), "a ".repeat(3000) + "b");
    let grammar = folder.file("list.cfg", "S -> S 'a' | 'a'");
    let explained =
        pipe(sentence, &["explain", &grammar, "--max-memory", "4M"]).exits(1).says("max-memory");
    assert!(explained.stdout.contains("stuck at word 3001 of 3001"));
}

#[test]
fn brackets_are_given_by_position_or_by_words() {
    let count = |flags: &[&str]| {
        let arguments =
            [&["count", ENGLISH, "-s", TWO_PHRASES, "--format", "json"], flags].concat();
        run(&arguments).exits(0).records()[0]["count"].clone()
    };
    for bracket in ["NP:2..7", "2..7", "NP:the man in the park", "the man in the park"] {
        assert_eq!([count(&["--require", bracket]), count(&["--forbid", bracket])], ["2", "3"]);
    }
    assert_eq!(count(&["--require", "2..7", "--forbid", "VP:1..7"]), "1");
    let with = |command, bracket| run(&[command, ENGLISH, "-s", TWO_PHRASES, "--require", bracket]);
    assert!(with("recognize", "0..2").exits(0).stdout.starts_with("False"));
    with("best", "0..2").exits(1).says("no parse fits the brackets");
    with("count", "PN:2..7").exits(1).says("`PN`, which the grammar lacks");
    with("count", "NP:2-7").exits(1).says("positions are written `NP:2..5`");
    with("count", "NP:7..2").exits(2).says("must end after it starts");
}

#[test]
fn brackets_use_the_labels_of_the_treebank() {
    let folder = Folder::new();
    let treebank = folder.file("one.mrg", "( (S (NP (A a) (B b) (C c) (D d)) (V v)) )");
    let induced = run(&["induce", &treebank, "--parent", "--markov", "1"]).exits(0).stdout;
    let grammar = folder.file("one.pcfg", induced);
    let has = |bracket| {
        run(&["recognize", &grammar, "-s", "a b c d v", "--require", bracket]).exits(0).stdout
    };
    assert!(has("NP:0..4").starts_with("True") && has("0..4").starts_with("True"));
    assert!(has("NP:1..4").starts_with("False") && has("2..4").starts_with("False"));
}

#[test]
fn a_partial_parse_stands_in_only_where_there_is_no_tree() {
    let input = "I slept\nI slept xyz\n";
    let records =
        pipe(input, &["best", ENGLISH, "--partial", "--format", "jsonl"]).exits(0).records();
    assert_eq!((&records[0]["partial"], &records[1]["partial"]), (&json!(false), &json!(true)));
    assert_eq!(records[1]["trees"], json!(["(PARTIAL (S (NP (Pronoun I)) (VP (V slept))) xyz)"]));
    assert_eq!((&records[0]["logprobs"], &records[1]["logprobs"]), (&json!([0.0]), &json!([null])));
    let parsed =
        pipe(input, &["parse", ENGLISH, "--partial", "--trees-only"]).exits(0).says("unknown word");
    assert_eq!(parsed.lines()[1], records[1]["trees"][0]);
}

#[test]
fn samples_depend_on_the_seed_and_the_line_and_not_on_the_threads() {
    let input = format!("{TWO_PHRASES}\n").repeat(2);
    let draw = |seed, threads| {
        let flags = ["-n", "20", "--format", "jsonl", "--seed", seed, "--threads", threads];
        pipe(&input, &[&["sample", ENGLISH], &flags[..]].concat()).exits(0).records()
    };
    let records = draw("1", "1");
    assert!(records == draw("1", "2") && records != draw("2", "1"));
    assert_ne!(records[0]["trees"], records[1]["trees"]);
}

#[test]
fn a_page_holds_one_sentence() {
    let page = |input| pipe(input, &["forest", ENGLISH, "--format", "html"]);
    assert!(page("I slept\n").exits(0).stdout.starts_with("<!DOCTYPE html>"));
    assert_eq!(page("I slept\nI slept\n").exits(2).says("one sentence").stdout, "");
}

#[test]
fn a_forest_and_the_posteriors_agree() {
    let record = |command| {
        let arguments =
            [command, "corpora/weighted.pcfg", "-s", "they can fish", "--format", "json"];
        run(&arguments).exits(0).records().remove(0)
    };
    for nodes in [&record("forest")["nodes"], &record("posteriors")["constituents"]] {
        let modal = nodes.as_array().unwrap().iter().find(|node| node["label"] == "Aux").unwrap();
        assert!((modal["posterior"].as_f64().unwrap() - 0.8).abs() < 1e-9);
    }
}

#[test]
fn no_cross_keeps_some_words_together() {
    let count = |bracket| {
        let arguments =
            ["count", ENGLISH, "-s", TWO_PHRASES, "--format", "json", "--no-cross", bracket];
        run(&arguments).exits(0).records()[0]["count"].clone()
    };
    // No tree has the last as a constituent, but each word of it is in one that crosses it.
    assert_eq!(
        ["the man in the park", "NP:2..7", "0..10", "man in"].map(count),
        ["2", "2", "5", "0"]
    );
    run(&["best", ENGLISH, "-s", TWO_PHRASES, "--no-cross", "man in"])
        .exits(1)
        .says("fits the brackets");
    run(&["best", ENGLISH, "-s", TWO_PHRASES, "--no-cross", "man in", "-k", "0"]).exits(1);
    run(&["best", ENGLISH, "-s", TWO_PHRASES, "--no-cross", "0..2", "--partial"]).exits(2);
    let page =
        run(&["forest", ENGLISH, "-s", TWO_PHRASES, "--no-cross", "2..7", "--format", "html"]);
    assert!(page.exits(0).stdout.contains("A filter forbids crossing 2..7"));
}

#[test]
fn an_induced_grammar_is_decoded_and_explained_in_the_treebanks_labels() {
    let folder = Folder::new();
    let trees = "(S (NP (N we)) (VP (V saw) (NP (N men)) (PP (P with) (NP (N dogs)))))
        (S (NP (N we)) (VP (V saw) (NP (NP (N men)) (PP (P with) (NP (N dogs))))))";
    let induced = pipe(trees, &["induce", "-", "--parent", "--markov", "1"]).exits(0).stdout;
    let grammar = folder.file("induced.pcfg", induced);
    let ask = |arguments: &[&str]| {
        run(&[arguments, &[&grammar, "-s", "we saw men with dogs"]].concat()).exits(0)
    };
    for command in ["posteriors", "explain"] {
        assert!(ask(&[command]).stdout.contains('^'));
        for format in ["text", "jsonl"] {
            assert!(!ask(&[command, "--labels", "plain", "--format", format]).stdout.contains('^'));
        }
    }
    let place =
        &ask(&["explain", "--labels", "plain", "--format", "json"]).records()[0]["places"][0];
    assert_eq!(
        (&place["label"], &place["choices"][0]["rule"]),
        (&json!("VP"), &json!("VP -> V VP…"))
    );
    let labels = place["choices"][0]["splits"].as_array().unwrap().iter().map(|it| &it["labels"]);
    assert!(labels.eq(&[json!(["V", "NP", "PP"]), json!(["V", "NP"])]), "{place}");

    let decoded =
        |cost| ask(&["best", "--trees-only", "--decode", "brackets", "--bracket-cost", cost]);
    assert!(decoded("0.1").stdout.contains("(NP (NP (N men))"));
    assert!(decoded("0.9").stdout.contains("(V saw) (NP (N men))"));
    run(&["best", &grammar, "-s", "we", "--bracket-cost", "0.5"])
        .exits(2)
        .says("--decode brackets");
}
