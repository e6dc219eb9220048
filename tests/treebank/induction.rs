//! The grammars that treebanks give.

use std::collections::BTreeMap;

use parsewood::treebank::{Annotation, Induction, Treebank};
use parsewood::{Grammar, Sentence};
use proptest::prelude::*;

use crate::{common, tree, treebank, wsj_files};

const TWO_TREES: &str = "(S (NP (D a) (A big) (N dog)) (V ran)) (S (NP (N dog)) (V ran))";

pub fn induce(treebank: &Treebank, choose: impl FnOnce(&mut Induction)) -> Grammar {
    let mut induction = Induction::default();
    choose(&mut induction);
    let grammar = treebank.induce(&induction).unwrap();
    let read_back: Grammar = grammar.to_string().parse().unwrap();
    assert_eq!(read_back, grammar);
    read_back
}

fn weights(grammar: &Grammar) -> BTreeMap<String, f64> {
    grammar.rules().map(|rule| (format!("{rule:#}"), rule.weight())).collect()
}

fn assert_is(grammar: &Grammar, expected: &str) {
    assert_eq!(grammar.to_string(), expected.parse::<Grammar>().unwrap().to_string());
}

#[test]
fn weights_are_relative_frequencies() {
    let expected = "TOP -> S [1]\n A -> 'big' [1]\n D -> 'a' [1]\n N -> 'dog' [1]
        NP -> D A N [.5] | N [.5]\n S -> NP V [1]\n V -> 'ran' [1]";
    assert_is(&induce(&treebank(TWO_TREES), |_| ()), expected);
}

#[test]
fn parents_and_siblings_are_written_into_names() {
    let grammar = induce(&treebank(TWO_TREES), |with| {
        (with.tags, with.parent, with.markov) = (true, true, Some(1));
    });
    let expected = "TOP^induced -> S^TOP [1]
        NP^S -> 'D' NP^S^^D [.5] | 'N' [.5]\n NP^S^^A -> 'N' [1]\n NP^S^^D -> 'A' NP^S^^A [1]
        S^TOP -> NP^S S^TOP^^NP [1]\n S^TOP^^NP -> 'V' [1]";
    assert_is(&grammar, expected);
}

#[test]
fn a_kept_trace_is_an_empty_rule() {
    let treebank = treebank("(S (NP (-NONE- *)) (V go))");
    let grammar =
        induce(&treebank, |with| (with.tags, with.normalization.keep_empty) = (true, true));
    assert_is(&grammar, "TOP -> S [1]\n -NONE- -> [1]\n NP -> -NONE- [1]\n S -> NP 'V' [1]");
}

#[test]
fn an_unknown_word_joins_the_narrowest_class_that_is_large_enough() {
    let verbs: String =
        (0..20).map(|n| format!("(S (N we) (V {}ing))", "z".repeat(n + 1))).collect();
    let treebank = treebank(&(verbs + "(S (N Ann) (-LRB- -LRB-) (-LRB- -LRB-))"));
    let annotation = Annotation::of(&induce(&treebank, |with| with.rare = 1));
    let mut expected = Sentence::from("we");
    expected.push_as("going", "<unk-lower-ing>");
    expected.push_as("dig", "<unk-lower-g>");
    expected.push_as("go", "<unk-lower>");
    expected.push_as("Bob", "<unk>");
    expected.push_as("(", "-LRB-");
    assert_eq!(annotation.classify("we going dig go Bob (".into()), expected);
    let tagged = Sentence::tagged("going/V").unwrap();
    assert_eq!(annotation.classify(tagged.clone()), tagged);
}

#[test]
fn a_grammar_that_was_not_induced_is_left_alone() {
    let grammar =
        "TOP -> A^B A^^B\n A^B -> VP|<x>\n A^^B -> '<unk>'".replace("VP|<x>", "<VP|\\<x\\>>");
    let annotation = Annotation::of(&grammar.parse().unwrap());
    let parsed = tree("(TOP (A^B (VP|<x> a)) (A^^B b))");
    assert_eq!(annotation.restore(parsed.clone()), parsed);
    assert_eq!(annotation.classify("new".into()), "new".into());
}

#[test]
fn a_treebank_without_words_has_no_grammar() {
    let error = treebank("() (S (-NONE- *))").induce(&Induction::default()).unwrap_err();
    assert_eq!(error.to_string(), "the treebank has no tree with a word in it");
}

#[test]
fn the_sample_gives_the_reference_grammar() {
    let (Some(training), Some(file)) = (wsj_files(1..=179), common::wsj("wsj.pcfg")) else {
        return;
    };
    let induced = weights(&induce(&training, |with| with.tags = true));
    let reference = weights(&Grammar::load(file).unwrap());
    assert_eq!(induced.len(), 3620);
    assert!(induced.keys().eq(reference.keys()));
    assert!(induced.iter().all(|(rule, weight)| (weight - reference[rule]).abs() < 1e-12));
}

#[test]
fn a_richly_annotated_grammar_reads_back_and_is_a_distribution() {
    let Some(training) = wsj_files(1..=40) else { return };
    let grammar = induce(&training, |with| {
        (with.parent, with.markov, with.rare) = (true, Some(2), 1);
        (with.normalization.keep_empty, with.normalization.keep_function_tags) = (true, true);
    });
    for symbol in grammar.nonterminals() {
        let total: f64 = grammar.rules_of(symbol).map(|rule| rule.weight()).sum();
        assert!((total - 1.0).abs() < 1e-9, "{}", grammar.name(symbol));
    }
}

/// Small trees whose labels and words mean something to a grammar file or to an annotation.
fn awkward_trees() -> impl Strategy<Value = String> {
    let text = "A|B|TOP|-NONE-|ε|<unk>|[A^~<>'\"#|\\\\=1-]{1,3}";
    let tag = (text, text).prop_map(|(tag, word)| format!("({tag} {word})"));
    let tree = tag.prop_recursive(3, 8, 3, move |child| {
        let children = prop::collection::vec(child, 0..4);
        (text, children).prop_map(|(label, children)| format!("({label} {})", children.join(" ")))
    });
    prop::collection::vec(tree, 0..3).prop_map(|trees| trees.concat() + "(A (B b))")
}

proptest! {
    #[test]
    fn any_grammar_reads_back(
        text in awkward_trees(),
        (tags, parent, keep_empty, keep_function_tags) in any::<(bool, bool, bool, bool)>(),
        markov in prop::option::of(0..3usize),
        rare in 0..3usize,
    ) {
        induce(&treebank(&text), |with| {
            (with.tags, with.parent, with.markov, with.rare) = (tags, parent, markov, rare);
            with.normalization.keep_empty = keep_empty;
            with.normalization.keep_function_tags = keep_function_tags;
        });
    }
}
