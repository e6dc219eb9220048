//! Partial parses against parsing every stretch of words as every symbol.

use parsewood::render::failure_text;
use parsewood::{Parser, Sentence};
use proptest::prelude::*;

use crate::random_grammars::{config, grammars};
use crate::reference::Reference;
use crate::{assert_close, parser, weight};

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn the_cover_is_the_shortest_and_then_the_best(
        text in grammars(),
        words in prop::collection::vec(prop::sample::select(&["a", "a", "a", "b", "b", "?"][..]), 0..7),
    ) {
        let parser = parser(&text);
        let grammar = parser.grammar();
        let heaviest = |words: &[&str]| {
            let starts = grammar.nonterminals().map(|a| grammar.with_start(grammar.name(a)).unwrap());
            starts.map(|grammar| Reference::new(&grammar, words).weight(30, f64::max)).fold(0.0, f64::max)
        };
        // For the first words: the pieces, the bare words and the cost of their best cover.
        let mut covers = vec![(0, 0, 0.0)];
        for end in 1..=words.len() {
            let mut best = (covers[end - 1].0 + 1, covers[end - 1].1 + 1, covers[end - 1].2);
            for (start, &(pieces, bare, cost)) in covers.iter().enumerate() {
                let cover = (pieces + 1, bare, cost - heaviest(&words[start..end]).ln());
                best = if cover.2.is_finite() && cover < best { cover } else { best };
            }
            covers.push(best);
        }

        let partial = parser.parse_partial(&words[..]).unwrap();
        let (pieces, bare, cost) = covers[words.len()];
        let trees: Vec<_> = partial.pieces.iter().filter_map(|piece| piece.tree.as_ref()).collect();
        prop_assert_eq!((partial.pieces.len(), pieces - trees.len()), (pieces, bare));
        prop_assert!(partial.tree().words().eq(words.iter().copied()));
        prop_assert!(partial.pieces.iter().flat_map(|piece| piece.span.clone()).eq(0..words.len()));
        match parser.parse(&words[..]).unwrap().best().unwrap().filter(|_| !words.is_empty()) {
            Some(best) => prop_assert_eq!(trees, [&best.tree]),
            None => assert_close(trees.iter().map(|tree| -weight(grammar, tree).ln()).sum(), cost),
        }
    }
}

fn partial(parser: &Parser, sentence: impl Into<Sentence>) -> String {
    parser.parse_partial(sentence).unwrap().tree().to_string()
}

#[test]
fn symbols_that_the_start_never_reaches_are_found() {
    let parser = parser("S -> 'x'\n<0> -> '0' '1'");
    assert_eq!(partial(&parser, "y 0 1 x"), "(PARTIAL y (0 0 1) (S x))");
}

#[test]
fn the_longest_piece_is_not_always_taken() {
    let parser = parser("S -> 'a' 'b' 'c' 'd'\nA -> 'a' 'b' 'c'\nB -> 'd' 'e' 'f'");
    assert_eq!(partial(&parser, "a b c d e f"), "(PARTIAL (A a b c) (B d e f))");
}

#[test]
fn tags_stay_over_their_words() {
    let sentence = Sentence::tagged("the/D dog/N oh/UH dog/N barks/V").unwrap();
    assert_eq!(
        partial(&parser("S -> NP 'V'\nNP -> 'D' N\nN -> 'cat'"), sentence),
        "(PARTIAL (NP (D the) (N dog)) (UH oh) (N dog) (V barks))"
    );
}

#[test]
fn diverging_weights_leave_the_smallest_trees() {
    assert_eq!(partial(&parser("S -> S [2] | 'a' [1]"), "a a"), "(PARTIAL (S a) (S a))");
}

#[test]
fn the_report_points_at_the_word_whatever_its_width() {
    let (parser, sentence) = (parser("S -> '日本' 'fish' 'swim'"), "日本 fsih swim");
    let failure = parser.diagnose(sentence).unwrap().unwrap();
    let partial = parser.parse_partial(sentence).unwrap();
    let text = failure_text(&failure, &partial.sentence, &partial.pieces);
    assert!(text.contains("\n  日本 fsih swim\n       ^^^^\nCould come there: `fish`\n"), "{text}");
    assert!(text.contains("(unknown)  1..2  fsih"), "{text}");
}
