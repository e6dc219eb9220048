//! How sentences are read, left out and kept.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use parsewood::training::{Corpus, Example, Skip, Stop, Trainer};
use parsewood::{Cancel, Error, Limits, Parser, Sentence};

use crate::{assert_close, corpus, iterations, options, parser, train, weights};

#[test]
fn brackets_are_read_round_words_and_tags() {
    let read = |text| Example::bracketed(text, false);
    assert_eq!(read("((a b)( c )) d"), Ok(Example::new("a b c d", [0..2, 2..3, 0..3])));
    assert_eq!(read(r"1\/2 (\( é\))"), Ok(Example::new(r"1\/2 ( é)", std::iter::once(1..3))));
    assert_eq!(read(""), Ok(Example::default()));
    let tagged = Example::bracketed(r"(a/D b/N:0.5) \(/-LRB-", true).unwrap();
    assert_eq!(tagged.sentence, Sentence::tagged("a/D b/N:0.5 (/-LRB-").unwrap());
    for (text, column) in [("é (b (c)", 3), ("a b) c", 4), ("a ( ) b", 3)] {
        let message = read(text).unwrap_err().to_string();
        assert!(message.contains(&format!("column {column}")), "{message}");
    }
}

#[test]
fn a_tree_gives_its_phrases_without_traces() {
    let tree = "(S (NP (-NONE- *)) (VP (V see) (NP (D the) (N dog))))".parse().unwrap();
    let tagged = Sentence::tagged("see/V the/D dog/N").unwrap();
    assert_eq!(Example::of_tree(&tree, true), Example::new(tagged, [0..3, 1..3]));
    assert_eq!(Example::of_tree(&tree, false).sentence, "see the dog".into());
}

#[test]
fn sentences_that_are_left_out_are_counted_and_named() {
    let grammar = "S -> S 'a' [0.5] | 'a' [0.5] | 'z' [0]".parse().unwrap();
    let mut limits = Limits::default();
    limits.max_memory = 1 << 20;
    let parser = Parser::builder(&grammar).limits(limits).build().unwrap();
    let (long, mut skips) = ("a ".repeat(200_000), Vec::new());
    let lines = ["a a", "b", "a (a a)", "z", &long];
    let sentences = corpus(&lines).on_skip(|place, skip| skips.push((place, skip.clone())));
    let (trained, steps) = train(&parser, sentences, &iterations(1));
    let found = steps[0].likelihood;
    assert_eq!([found.sentences, found.unparsed, found.weightless, found.refused], [1, 2, 1, 1]);
    assert_close(&weights(&trained), &[0.5, 0.5, 0.0]);
    let named = [(1, Skip::NoParse("b".into())), (2, Skip::Crossing), (3, Skip::Weightless)];
    assert_eq!(skips[..3], named);
    assert!(matches!(skips[3], (4, Skip::Refused(Error::Limit(_)))));
}

#[test]
fn nothing_is_learnt_from_nothing() {
    let parser = parser("S -> 'a' | 'b'");
    let mut trainer = Trainer::new(&parser, corpus(&["c"]), &iterations(5)).unwrap();
    assert_eq!(trainer.by_ref().count(), 1);
    assert_eq!(
        (trainer.stop(), trainer.parser().grammar()),
        (Some(Stop::NoSentences), parser.grammar())
    );
}

#[test]
fn each_iteration_reads_once_unless_charts_are_kept() {
    for (count, keeps, wanted) in [(0, false, 0), (1, false, 1), (4, false, 4), (4, true, 1)] {
        let reads = AtomicUsize::new(0);
        let sentences = Corpus::new(|| {
            reads.fetch_add(1, Relaxed);
            ["a a a"]
        });
        train(&parser("S -> S S | 'a'"), sentences.keep_charts(keeps), &iterations(count));
        assert_eq!(reads.into_inner(), wanted);
    }
}

#[test]
fn a_corpus_that_runs_dry_is_an_error() {
    let mut once = vec!["a", "a a"];
    let sentences = Corpus::new(move || std::mem::take(&mut once));
    let trainer = Trainer::new(&parser("S -> S S | 'a'"), sentences, &iterations(2)).unwrap();
    assert!(trainer.finish().unwrap_err().to_string().contains("2 sentences"));
}

#[test]
fn threads_do_not_change_a_bit() {
    let parser = parser("S -> S S | S A | A S | 'a' \n A -> S S | A A | 'a'");
    let run = |threads| {
        let sentences = Corpus::new(|| (0..300).map(|number| "a ".repeat(1 + number * 7 % 12)));
        train(&parser, sentences, &options(|it| (it.iterations, it.threads) = (Some(2), threads)))
    };
    assert_eq!(run(1), run(5));
}

#[test]
fn cancelling_leaves_the_weights_so_far() {
    let cancel = Cancel::new();
    let parser = parser("S -> 'a' S | 'b'").with_cancel(&cancel);
    let mut trainer = Trainer::new(&parser, corpus(&["a b", "b", "b"]), &iterations(9)).unwrap();
    assert!(trainer.next().unwrap().is_ok());
    cancel.cancel();
    assert_eq!(Vec::from_iter(trainer.by_ref()), [Err(Error::Cancelled)]);
    assert_close(&weights(trainer.parser().grammar()), &[0.25, 0.75]);
}
