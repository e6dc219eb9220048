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
