//! Mistakes are named, and one bad line costs one line.

use crate::harness::{Folder, b, pipe, run};

const CATALAN: &str = "corpora/catalan.cfg";

#[test]
fn bad_usage_exits_with_two_and_prints_no_results() {
    let mistakes: [(&[&str], &str); 12] = [
        (&[], "Usage"),
        (&["count", "missing.cfg"], "missing.cfg"),
        (&["count", CATALAN, "missing.txt"], "cannot read missing.txt"),
        (&["count", CATALAN, "b b b"], "with -s"),
        (&["count", CATALAN, "corpora"], "cannot read corpora"),
        (&["count", "corpora/catalan.suite", CATALAN], "swapped"),
        (&["count", CATALAN, "--start", "Q"], "`Q`"),
        (&["count", CATALAN, "--unknown", "Q"], "`Q`"),
        (&["count", CATALAN, "--format", "svg"], "jsonl"),
        (&["count", CATALAN, "--threads", "0"], "--threads"),
        (&["count", CATALAN, "--max-memory", "lots"], "500M"),
        (&["count", CATALAN, "-o", "missing/counts"], "cannot write missing/counts"),
    ];
    for (arguments, message) in mistakes {
        assert_eq!(run(arguments).exits(2).says(message).stdout, "");
    }
}

#[test]
fn the_wrong_kind_of_input_is_named() {
    run(&["count", CATALAN, CATALAN]).says("looks like a rule");
    run(&["count", CATALAN, "corpora/catalan.suite"]).says("`parsewood test`");
}

#[test]
fn all_of_a_grammars_errors_come_in_one_run() {
    let folder = Folder::new();
    let long = format!("A -> {}'é", "'ééé' | ".repeat(10_000));
    let grammar = folder.file("grammar", format!("S ::= A\n{long}\n{}", "B -> 'b\n".repeat(30)));
    let run = run(&["count", &grammar]).exits(2).says("line 1, column 3").says("1 | S ::= A");
    let run = run.says("line 2, column 80006").says("line 32, column 6");
    assert!(run.stderr.len() < 10_000);
}

#[test]
fn warnings_are_capped() {
    let folder = Folder::new();
    let undefined: String = (0..50).map(|number| format!(" | Missing{number}")).collect();
    let grammar = folder.file("grammar", format!("S -> 'a'{undefined}"));
    let warned = pipe("a", &["count", &grammar]).exits(0).says("Missing0").says("more");
    assert!(warned.stderr.lines().count() < 30);
    assert_eq!(pipe("a", &["count", &grammar, "-q"]).stderr, "");
}

#[test]
fn a_line_past_a_limit_costs_one_line() {
    let limits = [
        ("--max-line-length", "1K", 1000),
        ("--max-memory", "1M", 2000),
        ("--timeout", "0.5", 20_000),
        ("--max-count-digits", "20", 100),
    ];
    for (flag, value, words) in limits {
        let input = format!("b b b\n{}\nb b b b\n", b(words));
        let arguments = ["count", CATALAN, "--threads", "1", flag, value, "--format", "jsonl"];
        let records = pipe(&input, &arguments).exits(1).says("line 2").says(flag).records();
        assert_eq!([&records[0]["count"], &records[2]["count"]], ["2", "5"]);
        assert!(records[1]["error"].as_str().unwrap().contains(flag));
        assert!(records[1]["tokens"].is_array() && records[1]["line"] == 2);

        let suite = pipe(&input, &arguments[..6]).exits(1).stdout;
        assert_eq!(suite.lines().count(), 3);
        assert_eq!(pipe(suite, &["test", CATALAN]).lines(), ["2 passed, 0 failed"]);
    }
}

#[test]
fn the_other_limits_have_flags() {
    let refused = |code, flag, options: &[&str]| {
        pipe(b(5), &[&["parse", CATALAN, flag, "1"], options].concat()).exits(code).says(flag)
    };
    refused(1, "--max-states", &[]);
    refused(1, "--max-tree-depth", &["--format", "drawn"]);
    refused(2, "--max-grammar-size", &[]);
    refused(2, "--max-rule-length", &[]);
    assert_eq!(refused(1, "--max-tree-nodes", &["--trees-only"]).lines(), ["()"]);
}

#[test]
fn the_timeout_covers_all_of_a_sentences_trees() {
    let arguments = ["parse", "corpora/cyclic.cfg", "--all", "--timeout=0.3", "--format=jsonl"];
    let records = pipe("snow melts\nit melts", &arguments).exits(1).says("--timeout").records();
    assert!(records[0]["error"].is_string() && records[0]["trees"].is_array());
    assert_eq!(records[1]["trees"][0], "(S it melts)");
}

#[test]
fn a_token_without_a_tag_costs_one_line() {
    let run = pipe("b/S b\nx/S", &["count", CATALAN, "--tagged", "--format", "jsonl"]);
    let records = run.exits(1).says("has no tag").records();
    assert!(records[0]["error"].is_string());
    assert_eq!([&records[1]["tokens"][0], &records[1]["count"]], ["x", "1"]);
}

#[test]
fn a_diverging_cycle_costs_one_line() {
    let folder = Folder::new();
    let grammar = folder.file("grammar", "S -> A [1] | 'b' [1]\nA -> A [2] | 'a' [1]");
    let run = pipe("a\nb", &["best", &grammar, "--trees-only"]).exits(1).says("diverge");
    assert_eq!(run.lines(), ["()", "(S b)"]);
}

#[test]
fn binary_data_is_answered_or_refused() {
    let noise: Vec<u8> = (0..50_000u32).map(|n| (n.wrapping_mul(n) >> 7) as u8).collect();
    let records = pipe(&noise, &["count", CATALAN, "--format", "jsonl"]).exits(0).records();
    assert!(!records.is_empty() && records.iter().all(|record| record["line"].is_u64()));
    let folder = Folder::new();
    run(&["count", &folder.file("noise", &noise), "-s", "b"]).exits(2);
}

#[test]
fn binary_input_is_named() {
    let folder = Folder::new();
    let input = folder.file("input.gz", b"\x1f\x8b\x08\x08\xe1\x02 \x03\nb b\n");
    let counted = run(&["count", "corpora/catalan.cfg", &input]).exits(0).says("a binary file?");
    assert_eq!(counted.lines()[1], "1 : b b");
}

#[test]
fn a_total_that_diverges_leaves_every_field_in_its_record() {
    let arguments =
        ["best", "corpora/cyclic.cfg", "-s", "snow melts", "--inside", "--format", "jsonl"];
    let record = &run(&arguments).exits(1).records()[0];
    assert!(
        record.get("inside").is_some_and(|inside| inside.is_null()) && record["error"].is_string()
    );
}

#[test]
fn a_table_is_one_record_and_a_time_of_day_is_no_expectation() {
    assert_eq!(
        run(&["table", "corpora/catalan.cfg", "--format", "jsonl"]).exits(0).records().len(),
        1
    );
    let folder = Folder::new();
    let grammar = folder.file("times.cfg", "S -> '10:30' 'sharp'");
    let compared = run(&["compare", &grammar, "-s", "10:30 sharp"]).exits(0);
    assert!(!compared.stderr.contains("no sentence has a parse"));
}
