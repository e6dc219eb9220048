//! From a treebank to a score.

use crate::harness::{Folder, pipe, run};

const TRAIN: &str = "corpora/treebank/train.mrg";
const TEST: &str = "corpora/treebank/test.mrg";

#[test]
fn a_tree_is_shown_in_four_ways() {
    let tree = "( (S (NP-SBJ (-NONE- *)) (VP (VB go) (ADVP-DIR (RB home)))) )";
    let show =
        |options: &[&str]| pipe(tree, &[&["treebank", "-"], options].concat()).exits(0).stdout;
    assert_eq!(show(&[]), "(TOP (S (VP (VB go) (ADVP (RB home)))))\n");
    assert_eq!(show(&["--show", "words"]), "go home\n");
    assert_eq!(show(&["--show", "tags"]), "VB RB\n");
    assert_eq!(show(&["--show", "tagged"]), "go/VB home/RB\n");
    assert_eq!(show(&["--max-words", "1"]), "");
    assert!(show(&["--keep-function-tags", "--keep-empty"]).contains("(NP-SBJ (-NONE- *))"));
}

#[test]
fn induced_grammars_give_trees_in_the_treebanks_labels() {
    let setups: [(&[&str], &str, &[&str]); 4] = [
        (&["--tags"], "tags", &[]),
        (&["--tags", "--parent", "--markov", "1"], "tagged", &["--tagged"]),
        (&["--rare", "1"], "words", &[]),
        (&["--parent", "--markov", "2", "--rare", "1"], "words", &[]),
    ];
    for (induction, show, parsing) in setups {
        let folder = Folder::new();
        let grammar = folder.file("grammar", "");
        run(&[&["induce", TRAIN, "-o", &grammar], induction].concat()).exits(0);
        let sentences = run(&["treebank", TEST, "--show", show]).exits(0).stdout;
        let trees =
            pipe(&sentences, &[&["best", &grammar, "--trees-only"], parsing].concat()).stdout;
        assert!(!trees.contains('^') && !trees.contains("UNK"), "{trees}");
        let score =
            pipe(trees, &["eval", TEST, "-", "--format", "json"]).exits(0).records().remove(0);
        assert_eq!(score["sentences"], sentences.lines().count());
        assert!(score["f1"].as_f64().unwrap() > 50.0, "{induction:?}: {score}");
    }
}

#[test]
fn a_missing_parse_counts_against_recall() {
    let folder = Folder::new();
    let tree = "(TOP (S (NP (N we)) (VP (V ran))))\n";
    let gold = folder.file("gold", tree.repeat(2));
    let run = pipe(format!("{tree}()\n"), &["eval", &gold, "-", "--format", "json"]).exits(0);
    let score = &run.records()[0];
    assert_eq!([&score["precision"], &score["recall"]], [100.0, 50.0]);
}

#[test]
fn a_broken_treebank_is_refused_with_its_place() {
    pipe("(S (N a))\n(S (N b)))", &["induce", "-"]).exits(2).says("line 2");
    let deep = format!("{}a{}", "(S ".repeat(100_000), ")".repeat(100_000));
    pipe(deep, &["induce", "-"]).exits(2).says("--max-tree-depth");
}

#[test]
fn an_assumption_is_said_once_and_a_flag_overrides_it() {
    let folder = Folder::new();
    for name in ["a", "b"] {
        folder.file(name, "(S (n pinos pino) (v crecen crecer))");
    }
    let path = folder.0.path().to_str().unwrap();
    let words = |layout: &[&str]| run(&[&["treebank", path, "--show", "words"], layout].concat());
    let assumed = words(&[]).exits(0).says("give --layout no-lemmas");
    assert_eq!((assumed.lines()[0], assumed.stderr.lines().count()), ("pinos crecen", 1));
    for (layout, line) in [
        ("no-lemmas", "pinos pino crecen crecer"),
        ("plain", "pinos pino crecen crecer"),
        ("plain,lemmas", "pinos crecen"),
    ] {
        let told = words(&["--layout", layout]).exits(0);
        assert_eq!((told.lines()[0], told.stderr.as_str()), (line, ""));
    }
    words(&["--layout", "lemma"]).exits(2).says("hyphen-lemmas");
}

#[test]
fn a_fault_is_skipped_on_request_with_one_warning() {
    let folder = Folder::new();
    let broken = folder.file("broken", "(S (N a))\n(S (N b)\n(S (N c))\n");
    let whole = folder.file("whole", "(S (N a))\n(S (N b))\n(S (N c))\n");
    for arguments in [&["treebank", &broken][..], &["induce", &broken], &["eval", &whole, &broken]]
    {
        run(arguments).exits(2).says("line 2, column 1").says("--skip-faulty");
        let skipped = run(&[arguments, &["--skip-faulty"]].concat()).exits(0).says("line 2");
        assert_eq!(skipped.stderr.lines().count(), 1);
    }
}

#[test]
fn a_parameter_file_gives_evalbs_table_and_both_summaries() {
    let folder = Folder::new();
    let gold = folder.file("gold", "(S (A (N a) (N b)) (V c))\n(S (N a))\n(S (N a))\n");
    let test = folder.file("test", "(S (N a) (A (V b) (V c)))\n\n(S (N a))\n");
    let parameters = folder.file("prm", "CUTOFF_LEN 2\n");
    let arguments = ["eval", &gold, &test, "--params", &parameters, "--per-sentence"];
    let text = run(&arguments).exits(0);
    let row = text.lines()[1].split_whitespace().collect::<Vec<_>>().join(" ");
    assert_eq!(row, "1 3 scored 50.00 50.00 1 2 2 1 3 2 66.67");
    assert!(text.stdout.contains("\nup to 2 words\nsentences         1\n"), "{}", text.stdout);

    let records = run(&[&arguments[..], &["--format", "jsonl"]].concat()).exits(0).records();
    assert_eq!(records[1]["status"], "unparsed");
    let total = &records[3];
    assert_eq!([&total["skipped"], &total["cutoff"]["length"]], [1, 2]);
    assert_eq!([&total["crossing"], &total["tagging_accuracy"]], [0.5, 75.0]);

    let unlabelled_root = "( (S (N a) (N b) (V c)))\n()\n()";
    pipe(unlabelled_root, &["eval", &gold, "-", "--params", &parameters]).says("no label");
    folder.file("prm", "\nLABELLED 1");
    run(&arguments).exits(2).says("prm, line 2: `LABELLED`");
}

#[test]
fn a_treebank_in_another_encoding_is_read_once_that_is_named() {
    let tree = b"(S (N \xcf\xce\xc9) (V \xcc\xcf\xd7\xd1\xd4) (N \xd2\xd9\xc2\xd5))";
    pipe(tree, &["treebank", "-"]).exits(0).says("--encoding");
    let named = pipe(tree, &["treebank", "-", "--show", "words", "--encoding", "koi8-r"]).exits(0);
    assert_eq!((named.stdout.as_str(), named.stderr.as_str()), ("они ловят рыбу\n", ""));
}
