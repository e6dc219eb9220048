//! EVALB's rules, on trees small enough to count their brackets.

use parsewood::treebank::Score;

use crate::treebank;

/// Matched, gold and test brackets, then exact and unparsed sentences.
fn counts(gold: &str, test: &str, max_words: Option<usize>) -> [usize; 5] {
    let score = Score::of(&treebank(gold), &treebank(test), max_words).unwrap();
    [score.matched_brackets, score.gold_brackets, score.test_brackets, score.exact, score.unparsed]
}

const GOLD: &str = "( (S (NP-SBJ (PRP we)) (VP (VBD gave) (NP (-NONE- *)) (PRT (RP up))) (. .)) )";

#[test]
fn what_evalb_ignores_makes_no_difference() {
    for test in [
        GOLD,
        "(ROOT (S (NP (PRP we)) (VP (VBD gave) (ADVP (RB up))) (. .)))",
        "(S (NP=1 (NN we)) (VP (NN gave) (PRT (RP up) (. .))))",
        "(TOP (S (NP (PRP we)) (VP (VBD gave) (PRT (RP up)))) (X (NN .)))",
        "(TOP (S (NP PRP) (VP VBD (PRT RP)) .))",
    ] {
        assert_eq!(counts(GOLD, test, None), [4, 4, 4, 1, 0], "{test}");
    }
}

#[test]
fn labels_spans_and_repeats_all_count() {
    for (test, expected) in [
        ("(S (NX (PRP we)) (VP (VBD gave) (PRT (RP up))) (. .))", [3, 4, 4, 0, 0]),
        ("(S (NP (PRP we)) (VP (VBD gave)) (RP up) (. .))", [2, 4, 3, 0, 0]),
        ("(S (NP (NP (PRP we))) (VP (VBD gave) (PRT (RP up))) (. .))", [4, 4, 5, 0, 0]),
    ] {
        assert_eq!(counts(GOLD, test, None), expected, "{test}");
    }
}

#[test]
fn a_sentence_without_a_parse_counts_against_recall() {
    let gold = treebank(&GOLD.repeat(2));
    for missing in ["()", "(())", "(TOP )", ""] {
        for test in [format!("{missing}\n{GOLD}\n"), format!("{GOLD}\n{missing}\n")] {
            let score = Score::of(&gold, &treebank(&test), None).unwrap();
            assert_eq!((score.precision(), score.recall(), score.exact_match()), (100., 50., 50.));
            assert_eq!((score.f1(), score.unparsed), (200.0 / 3.0, 1));
        }
    }
    let nothing = Score::of(&gold, &treebank("() ()"), None).unwrap();
    assert_eq!((nothing.precision(), nothing.f1()), (0.0, 0.0));
}

#[test]
fn long_sentences_may_be_in_the_test_trees_or_not() {
    let short = "(S (VP (VB go)) (. !))";
    for test in [short.to_owned(), format!("() {short}")] {
        assert_eq!(counts(&format!("{GOLD} {short}"), &test, Some(3)), [2, 2, 2, 1, 0]);
    }
}

#[test]
fn trees_that_do_not_pair_up_are_refused() {
    let error = |test| Score::of(&treebank(GOLD), &treebank(test), None).unwrap_err().to_string();
    assert!(error("() ()").starts_with("the numbers of trees differ: 1 gold, 2 test"));
    assert_eq!(
        error("\n(S we took up .)"),
        "line 2: in sentence 1, word 2 is `took`, but in the gold tree it is `gave`"
    );
    assert!(error("(S we gave up)").ends_with("word 4 is missing, but in the gold tree it is `.`"));
}
