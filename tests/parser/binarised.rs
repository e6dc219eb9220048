//! Long sentences under many binary rules, whose levels are large and crowded, against plain CKY.

use fastrand::Rng;
use parsewood::{Grammar, Parser};

use crate::{assert_close, grammar};

const SYMBOLS: usize = 24;
const WORDS: [&str; 3] = ["a", "b", "c"];

/// Each symbol has one word, and this many pairs of symbols.
fn random_grammar(pairs: usize, random: &mut Rng) -> Grammar {
    let mut text = String::from("N0 -> N0 N1 [0.1]\n");
    for lhs in 0..SYMBOLS {
        text += &format!("N{lhs} -> '{}' [0.9]\n", WORDS[lhs % WORDS.len()]);
        for _ in 0..pairs {
            let (left, right) = (random.usize(..SYMBOLS), random.usize(..SYMBOLS));
            text += &format!("N{lhs} -> N{left} N{right} [0.{}]\n", random.u32(1..10));
        }
    }
    grammar(&text)
}

/// The total weight of each beginning of the words.
fn totals(grammar: &Grammar, words: &[&str]) -> Vec<f64> {
    let mut chart = vec![vec![[0.0; SYMBOLS]; words.len() + 1]; words.len()];
    for (end, start) in (1..=words.len()).flat_map(|end| (0..end).rev().map(move |it| (end, it))) {
        for rule in grammar.rules() {
            let children = match *rule.rhs() {
                [left, right] => (start + 1..end)
                    .map(|at| chart[start][at][left.index()] * chart[at][end][right.index()])
                    .sum(),
                _ => f64::from(end == start + 1 && grammar.name(rule.rhs()[0]) == words[start]),
            };
            chart[start][end][rule.lhs().index()] += rule.weight() * children;
        }
    }
    chart[0].iter().map(|cell| cell[grammar.start().index()]).collect()
}

#[test]
fn totals_are_right_across_pages_and_after_going_back() {
    let (random, mut parsed) = (&mut Rng::with_seed(7), 0);
    for pairs in [2, 2, 3, 4] {
        let grammar = random_grammar(pairs, random);
        let (parser, words) = (Parser::new(&grammar), [(); 135].map(|()| WORDS[random.usize(..3)]));
        let (expected, mut session) = (totals(&grammar, &words), parser.session());
        for length in [5, 9, 30, 63, 64, 65, 100, 128, 135] {
            let forest = parser.parse(&words[..length]).unwrap();
            assert_close(forest.inside().unwrap(), expected[length].ln(), 1e-9);
            parsed += usize::from(!forest.is_empty());

            // Other words first, which must leave nothing behind.
            let (mark, position) = (session.mark(), session.sentence().len());
            session.feed(&[(); 12].map(|()| WORDS[random.usize(..3)])[..]).unwrap();
            session.rewind(mark).unwrap();
            if session.feed(&words[position..length]).unwrap() {
                assert_eq!(session.is_complete().unwrap(), expected[length] > 0.0);
            }
        }
        let (reached, forest) = (session.sentence().len(), session.finish().unwrap());
        assert_close(forest.inside().unwrap(), expected[reached].ln(), 1e-9);
    }
    assert!(parsed > 20, "{parsed}");
}

#[test]
fn every_word_has_one_tag_and_every_gap_one_phrase() {
    let random = &mut Rng::with_seed(8);
    let grammar = random_grammar(4, random);
    // The longer is past the length up to which plain floats are tried.
    for length in [20, 70, 130] {
        let words = Vec::from_iter((0..length).map(|_| WORDS[random.usize(..3)]));
        let marginals = Parser::new(&grammar).parse(&words[..]).unwrap().marginals().unwrap();
        let uses = |children| {
            let rules =
                marginals.rules.iter().filter(|it| grammar.rule(it.0).rhs().len() == children);
            rules.map(|it| it.1.exp()).sum()
        };
        assert_close(uses(1), length as f64, 1e-8);
        assert_close(uses(2), length as f64 - 1.0, 1e-8);
    }
}
