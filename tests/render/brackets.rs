//! The one-line and indented forms, and reading them.

use parsewood::tree::TreeBuilder;
use parsewood::{Tree, render};
use proptest::prelude::*;

use crate::{awkward_tree, output_of, shape, staircase, tree};

#[test]
fn awkward_text_is_spelt_as_documented() {
    let mut builder = TreeBuilder::new();
    builder.open("f(x)").word("New York").word("").open("").word("a\\").close().open("Adv").close();
    builder.close();
    let line = builder.build().unwrap().to_string();
    assert_eq!(line, "(f-LRB-x-RRB- New_York -EMPTY- (-EMPTY- a\\ ) (Adv ))");
}

#[test]
fn nltk_reads_the_same_shape() {
    let script = "import json, sys, nltk\n\
        tree = nltk.Tree.fromstring(sys.stdin.buffer.read().decode())\n\
        nodes = [tree[at] for at in tree.treepositions()]\n\
        print(json.dumps([None if isinstance(node, str) else len(node) for node in nodes]))";
    let tree = awkward_tree();
    for text in [tree.to_string(), render::tree_indented(&tree)] {
        let Some(output) = output_of("python3", &["-c", script], &text) else { return };
        assert_eq!(serde_json::from_str::<Vec<Option<usize>>>(&output).unwrap(), shape(&tree));
    }
}

#[test]
fn reading_follows_nltk() {
    assert_eq!(tree("( S a)").to_string(), "(S a)");
    assert_eq!(tree("((S a))").to_string(), "( (S a))");
    assert_eq!(tree(" (S(A)b\u{a0}c)\r\n").to_string(), "(S (A ) b c)");
    assert_eq!(shape(&tree("()")), [Some(0)]);
}

#[test]
fn faults_name_their_line_and_cause() {
    for (text, message) in [
        ("", "line 1, column 1: expected `(`, which begins a tree, but the text ends"),
        ("\nS a", "line 2, column 1: expected `(`, which begins a tree, but found `S a`"),
        (
            "\n(S\n(A a\n",
            "line 2, column 1: the tree that begins here is never closed; it lacks 2 `)`",
        ),
        (
            "(S a)\n)",
            "line 2, column 1: this `)` closes nothing; the tree before it has one too many",
        ),
        ("(S a) (S b)", "line 1, column 7: expected the end of the text, but found `(S b)`"),
    ] {
        assert_eq!(text.parse::<Tree>().unwrap_err().to_string(), message);
    }
}

#[test]
fn only_long_nodes_are_broken_into_lines() {
    assert_eq!(
        render::tree_indented(&tree("(S (NP they) (VP fish))")),
        "(S (NP they) (VP fish))\n"
    );
    let long = "(S (NP (Det the) (Adj large) (N can)) (VP (Aux can) (VP (V hold) \
                (NP (Det the) (Adj remarkably) (Adj cold) (N water)) (Adv ))) .)";
    let expected = "\
(S
  (NP (Det the) (Adj large) (N can))
  (VP
    (Aux can)
    (VP
      (V hold)
      (NP (Det the) (Adj remarkably) (Adj cold) (N water))
      (Adv )))
  .)
";
    assert_eq!(render::tree_indented(&tree(long)), expected);
}

#[test]
fn a_deep_tree_prints_and_reads_in_linear_space() {
    let deep = staircase(200_000);
    assert!(tree(&deep.to_string()) == deep);
    let indented = render::tree_indented(&deep);
    assert!(indented.len() < 120 * deep.root().nodes().len());
    assert!(tree(&indented) == deep);
}

proptest! {
    #[test]
    fn any_tree_reads_back_to_its_shape(
        steps in prop::collection::vec((0..3, "[a()\\\\ \n\x1d\x1b\u{2028}語]{0,3}"), 0..60),
    ) {
        let mut builder = TreeBuilder::new();
        let mut depth = 1;
        builder.open("S");
        for (step, text) in &steps {
            match step {
                0 => (_, depth) = (builder.open(text), depth + 1),
                1 if depth > 1 => (_, depth) = (builder.close(), depth - 1),
                _ => _ = builder.word(text),
            }
        }
        (0..depth).for_each(|_| _ = builder.close());
        let built = builder.build().unwrap();
        let read = tree(&built.to_string());
        prop_assert_eq!(shape(&read), shape(&built));
        prop_assert_eq!(read.to_string(), built.to_string());
        prop_assert_eq!(shape(&tree(&render::tree_indented(&built))), shape(&built));
    }
}
