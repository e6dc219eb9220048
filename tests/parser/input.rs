//! Tags, unknown words and the reasons for failure.

use parsewood::stacks::TomitaStacks;
use parsewood::{Error, Parser, Sentence};

use crate::{all_parsers, assert_close, grammar, tree_texts};

const WORDS: &str = "S -> NP VP \n NP -> D N | N \n VP -> V | V NP \n D -> 'the' \n N -> 'fish' | 'Straße' \n V -> 'swim'";

fn tagged(words: &[(&str, &[(&str, f64)])]) -> Sentence {
    let mut sentence = Sentence::new();
    words.iter().for_each(|(word, tags)| sentence.push_tagged(word, tags.iter().copied()));
    sentence
}

#[test]
fn tags_name_terminals_or_nonterminals() {
    let sentence = tagged(&[
        ("cats", &[("N", 0.5), ("V", 0.1), ("N", 0.2)]),
        ("purr", &[("V", 0.5), ("VP", 0.25), ("X", 1.0)]),
    ]);
    for text in [WORDS, "S -> NP VP \n NP -> 'N' \n VP -> 'V' | 'V' NP"] {
        for parser in all_parsers(&grammar(text)) {
            let forest = parser.parse(&sentence).unwrap();
            let ranked: Vec<_> =
                forest.k_best().map(|scored| scored.unwrap().tree.to_string()).collect();
            assert_eq!(
                ranked,
                ["(S (NP (N cats)) (VP (V purr)))", "(S (NP (N cats)) (VP purr))"],
                "{parser:?}"
            );
            assert_close(forest.inside().unwrap(), 0.375f64.ln(), 1e-12);
        }
    }
}

#[test]
fn a_tag_that_is_also_a_word_means_what_the_rules_mean() {
    let sentence = tagged(&[("go", &[]), ("!", &[(".", 1.0)])]);
    for text in ["S -> 'go' . \n . -> '.'", "S -> 'go' '.' \n . -> 'x'"] {
        assert_eq!(
            tree_texts(&Parser::new(&grammar(text)).parse(&sentence).unwrap(), 2),
            ["(S go (. !))"]
        );
    }
}

#[test]
fn a_senseless_tag_weight_is_refused() {
    for weight in [-1.0, f64::NAN, f64::INFINITY] {
        let outcome = Parser::new(&grammar(WORDS)).parse(tagged(&[("cats", &[("N", weight)])]));
        assert!(
            matches!(outcome, Err(Error::Invalid(message)) if message.contains("`N` of `cats`"))
        );
    }
}

#[test]
fn only_unknown_words_take_the_open_categories() {
    let builder = Parser::builder(&grammar(WORDS));
    let parser = builder.clone().unknown_words(["N", "V"]).build().unwrap();
    assert_eq!(
        tree_texts(&parser.parse("the cats purr").unwrap(), 2),
        ["(S (NP (D the) (N cats)) (VP (V purr)))"]
    );
    assert!(!parser.recognize("swim fish").unwrap());
    assert!(builder.unknown_words(["Noun"]).build().unwrap_err().to_string().contains("`Noun`"));
}

#[test]
fn ignoring_case_keeps_the_words_as_written() {
    let parser = Parser::builder(&grammar(WORDS)).ignore_case(true).build().unwrap();
    assert_eq!(
        tree_texts(&parser.parse("The STRASSE swim").unwrap(), 2),
        ["(S (NP (D The) (N STRASSE)) (VP (V swim)))"]
    );
}

#[test]
fn failures_name_their_cause() {
    let parser = Parser::new(&grammar(WORDS));
    let reason = |sentence: Sentence| parser.diagnose(sentence).unwrap().unwrap().to_string();
    for (sentence, expected) in [
        ("the swim", "unexpected `swim` at word 2; expected `Straße` or `fish`"),
        (
            "fish swim swim",
            "unexpected `swim` at word 3; expected `Straße`, `fish`, `the` or the end",
        ),
        ("the fish", "the sentence ends too soon; expected `swim`"),
        (
            "fihs xyzzy",
            "unknown word `fihs` at word 1 (did you mean `fish`?); unknown word `xyzzy` at word 2",
        ),
        (
            "The fish",
            "unknown word `The` at word 1 (the grammar has `the`, which differs only in case; try --ignore-case)",
        ),
        (
            "fish swim.",
            "unknown word `swim.` at word 2 (the grammar has `swim`; separate the punctuation with a space)",
        ),
        ("fish/N", "unknown word `fish/N` at word 1 (it looks tagged; try --tagged)"),
    ] {
        assert_eq!(reason(sentence.into()), expected);
    }
    assert_eq!(
        reason(tagged(&[("fish", &[("NN", 1.0)])])),
        "unknown word `fish` at word 1 (the grammar has no tag `NN`)"
    );
}

#[test]
fn a_forest_outlives_its_parser_and_changes_thread() {
    let forest = {
        let parser = Parser::new(&grammar(WORDS));
        std::thread::scope(|scope| {
            scope.spawn(|| parser.parse_with(TomitaStacks::default, "fish swim")).join()
        })
    };
    let trees = forest.unwrap().unwrap().trees();
    assert_eq!(std::thread::spawn(move || trees.count()).join().unwrap(), 1);
}
