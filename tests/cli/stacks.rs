//! `compare` and `automaton`.

use crate::harness::{Folder, b, pipe, run};

#[test]
fn compare_reads_a_suite_as_its_sentences() {
    let compare = |input| pipe(input, &["compare", "corpora/catalan.cfg", "--format", "json"]);
    for input in ["b b b\n\nb z\n", "# A title\n2 : b b b\nFalse : b z\n"] {
        let report = &compare(input).exits(0).records()[0];
        assert_eq!(report["sentences"], serde_json::json!(["b b b", "b z"]));
        assert_eq!(report["contenders"].as_array().unwrap().len(), 6);
        assert_eq!(report["contenders"][0]["runs"][0]["trees"], "2");
    }
    compare("z\n").exits(0).says("no sentence has a parse");
}

#[test]
fn a_stack_out_of_budget_does_not_fail_the_comparison() {
    let options = ["--stack", "list,memoised-tree,cyk", "--max-memory", "4M", "--format", "csv"];
    let run = pipe(b(24), &[&["compare", "corpora/catalan.cfg"], &options[..]].concat()).exits(0);
    assert_eq!(run.lines()[1], "list,1,24,max_memory,,,,");
    assert!(run.lines()[2].starts_with("memoised-tree,1,24,accepted,343059613650,"));
    assert!(run.lines()[3].starts_with("cyk,1,24,accepted,,"));
}

#[test]
fn an_automaton_answers_each_line_or_names_its_fault() {
    let folder = Folder::new();
    let doubling = folder.file("doubling", "start 0\nfinal 1\nshift 0 b 0 1\nshift 1 b 0 1");
    let options = ["--stack", "list", "--max-memory", "1M", "--format", "jsonl"];
    let input = format!("{}\nb\nz\n", b(40));
    let records =
        pipe(input, &[&["automaton", &doubling], &options[..]].concat()).exits(1).records();
    assert!(records[0]["error"].as_str().unwrap().contains("--max-memory"));
    assert_eq!([&records[1]["accepted"], &records[2]["accepted"]], [true, false]);

    let empty = folder.file("empty", "start 0\nreduce 0 0 X");
    run(&["automaton", &empty])
        .exits(2)
        .says("line 2: state `0` has a reduction that pops nothing");
    run(&["automaton", &doubling, "--stack", "gss"]).exits(2);
}

#[test]
fn compare_reads_words_as_the_other_commands_do() {
    let options = ["--ignore-case", "--unknown", "S", "--format", "csv"];
    let run = pipe("B x b", &[&["compare", "corpora/catalan.cfg"], &options[..]].concat()).exits(0);
    assert_eq!(run.stdout.matches(",1,3,accepted,2,").count(), 5, "{run:?}");
    assert!(run.lines()[6].starts_with("cyk,1,3,accepted,"));
}

#[test]
fn compare_goes_on_past_a_line_that_is_too_long() {
    let arguments = ["compare", "corpora/catalan.cfg", "--max-line-length", "8", "--format=json"];
    let run = pipe("b b b b b b\nb b\n", &arguments).exits(1).says("line 1: error: ");
    assert_eq!(run.records()[0]["sentences"], serde_json::json!(["b b"]));
    let run = pipe("b\nx/b\n", &[&arguments[..], &["--tagged"]].concat()).exits(1).says("no tag");
    assert_eq!(run.records()[0]["sentences"], serde_json::json!(["x"]));
}

#[test]
fn the_time_axis_has_units() {
    let run = pipe("b\nb b b b\n", &["compare", "corpora/catalan.cfg", "--format", "svg"]).exits(0);
    let ticks = run.stdout.lines().filter(|line| line.contains(r#"<text x="-6.0""#));
    let units =
        ticks.map(|line| line.trim_end_matches("</text>").rsplit(['>', ' ']).next().unwrap());
    let times = units.take_while(|unit| !unit.ends_with('B'));
    assert!(times.map(|unit| assert!(["ns", "µs", "ms", "s"].contains(&unit))).count() >= 2);
}
