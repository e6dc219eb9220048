//! Next words and generation.

use std::collections::BTreeSet;

use parsewood::{Parser, Sentence};

use super::{SHEEP, parser_of};
use crate::grammar;

const COUNTING: &str = "S -> A[N=?n] B[N=?n] C[N=?n]
    A[N=z] -> 'a' \n A[N=[S=?n]] -> A[N=?n] 'a'
    B[N=z] -> 'b' \n B[N=[S=?n]] -> B[N=?n] 'b'
    C[N=z] -> 'c' \n C[N=[S=?n]] -> C[N=?n] 'c'";

#[test]
fn next_words_heed_features_before_a_phrase_is_complete() {
    let mut session = parser_of(SHEEP).session();
    assert_eq!(session.next_words().unwrap(), ["ferns", "moss", "sheep", "they"]);
    assert!(!session.feed("them").unwrap() && session.feed("ferns").unwrap());
    assert_eq!(session.next_words().unwrap(), ["grow", "hit"]);
    assert!(!session.feed("grows").unwrap() && session.feed("grow").unwrap());
    assert!(session.expected().unwrap().is_exact() && session.is_complete().unwrap());
    assert_eq!(session.next_words().unwrap(), ["ferns", "moss", "sheep", "them"]);
    assert_eq!(session.finish().unwrap().count().unwrap(), 1);
}

#[test]
fn tags_and_unknown_words_open_a_session_to_all_that_they_allow() {
    let mut tagged = parser_of(SHEEP).session();
    assert!(tagged.feed(Sentence::tagged("ivy/N").unwrap()).unwrap());
    assert_eq!(tagged.next_words().unwrap(), ["grow", "grows", "hit"]);
    let mut open = Parser::builder(&grammar(SHEEP)).unknown_words(["V"]).build().unwrap().session();
    assert!(open.feed("moss covers").unwrap() && open.is_complete().unwrap());
}

#[test]
fn with_endless_categories_next_words_omit_none_and_say_that_they_may_be_too_many() {
    let mut session = parser_of(COUNTING).session();
    for word in ["a", "b", "c"].into_iter().flat_map(|word| [word; 20]) {
        let expected = session.expected().unwrap();
        assert!(expected.contains(word) && !expected.is_exact() && !session.is_complete().unwrap());
        assert!(session.feed(word).unwrap());
    }
    assert!(session.is_complete().unwrap());
    let mut short = parser_of(COUNTING).session();
    assert!(short.feed("a a b").unwrap());
    assert_eq!(short.next_words().unwrap(), ["b"]);
}

#[test]
fn generation_heeds_features_even_beyond_context_free_languages() {
    let counting = grammar(COUNTING);
    let listed: Vec<_> = counting.sentences().take(3).map(|it| it.unwrap().to_string()).collect();
    assert_eq!(listed, ["a b c", "a a b b c c", "a a a b b b c c c"]);
    for grammar in [counting, grammar(SHEEP)] {
        let parser = Parser::new(&grammar);
        let drawn: BTreeSet<_> =
            grammar.samples(1).take(40).map(|it| it.unwrap().to_string()).collect();
        assert!(drawn.len() > 5 && drawn.iter().all(|it| parser.recognize(&**it).unwrap()));
    }
    let none = grammar("S -> A[F=1] \n A[F=2] -> 'a'");
    assert_eq!((none.sentences().count(), none.samples(1).count()), (0, 0));
}

#[test]
fn samples_are_as_likely_as_their_trees_are_heavy() {
    let text = "S -> N[NUM=?n] VP[NUM=?n] [1] \n VP[NUM=?n] -> V[NUM=?n] [1]
        N[NUM=sg] -> 'moss' [0.3] \n N[NUM=pl] -> 'ferns' [0.7] \n V[NUM=sg] -> 'grows' [0.2] \n V[NUM=pl] -> 'grow' [0.8]";
    let singular = grammar(text)
        .samples(7)
        .take(4000)
        .filter(|it| it.as_ref().unwrap().to_string() == "moss grows");
    // 0.06 of 0.62 is 387 in 4,000.
    assert!((330..450).contains(&singular.count()));
}
