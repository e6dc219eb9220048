//! Gold trees and their sentences.

use parsewood::treebank::{Normalization, tagged_words};

use crate::{common, lines, tree, treebank, wsj_files};

#[test]
fn trees_are_cleaned_once_and_for_all() {
    for (raw, clean) in [
        ("( (S-TPC=2 (ADVP|PRT (RB up)) (-LRB- -LRB-)) )", "(S (ADVP (RB up)) (-LRB- -LRB-))"),
        ("(ROOT (NP (NP-SBJ (NP (NN x))) (SBAR (-NONE- 0) (S (-NONE- *T*)))))", "(NP (NN x))"),
        ("(TOP ( (S (Adv ) (NN well-off))))", "(S (NN well-off))"),
        ("( (S (NN x)) (. .) )", "(S (NN x)) (. .)"),
        ("(X (X x))", "(X (X x))"),
        ("(NN x)", "(NN x)"),
    ] {
        let once = Normalization::default().apply(&tree(raw));
        assert_eq!(once.to_string(), format!("(TOP {clean})"));
        assert_eq!(Normalization::default().apply(&once), once);
    }
}

#[test]
fn function_tags_and_empty_nodes_can_stay() {
    let raw = tree("(S (NP-SBJ-1 (-NONE- *-2)) (VP=3 (VB go)))");
    let mut keep = Normalization::default();
    keep.keep_empty = true;
    assert_eq!(keep.apply(&raw).to_string(), "(TOP (S (NP (-NONE- *-2)) (VP (VB go))))");
    keep.keep_function_tags = true;
    assert_eq!(keep.apply(&raw).to_string(), "(TOP (S (NP-SBJ (-NONE- *-2)) (VP (VB go))))");
}

#[test]
fn length_counts_punctuation_but_not_traces() {
    let raw = treebank("(A (-NONE- *) (T a) (. .)) () (B (-NONE- *)) (C (T a) (T b) (. .))");
    assert_eq!(raw.normalized(Normalization::default()).trees().len(), 2);
    assert_eq!(lines(&raw.up_to(2)), ["(A (-NONE- *) (T a) (. .))"]);
}

#[test]
fn a_word_without_a_tag_is_its_own() {
    let tree = tree("(S a (T b) c)");
    assert!(tagged_words(&tree).eq([("a", "a"), ("b", "T"), ("c", "c")]));
}

#[test]
fn the_test_files_give_the_reference_sentences() {
    let (Some(gold), Some(file)) = (wsj_files(180..=199), common::wsj("sentences.txt")) else {
        return;
    };
    let gold = gold.normalized(Normalization::default()).up_to(40);
    let tags = |tree| tagged_words(tree).map(|(_, tag)| tag).collect::<Vec<_>>().join(" ");
    assert!(gold.trees().map(tags).eq(std::fs::read_to_string(file).unwrap().lines()));
}
