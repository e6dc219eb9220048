//! Long input, tight limits and a treebank grammar.

use parsewood::forest::{BigUint, Bracket};
use parsewood::render::{forest_dot, forest_html, forest_json, forest_text};
use parsewood::{Cancel, Error, Forest, Limit, Limits, Parser};

use crate::{assert_close, common, parse, parser};

/// The outcome of everything that goes down from the root, of which the first four write it all out.
fn outcomes(forest: &Forest) -> Vec<Result<(), Error>> {
    let written =
        [forest_text, forest_dot, forest_json, forest_html].map(|write| write(forest).map(drop));
    let asked = [
        forest.marginals().map(drop),
        forest.ambiguity(2).map(drop),
        forest.filter(&[Bracket::new(1..forest.sentence().len())], &[]).map(drop),
    ];
    written.into_iter().chain(asked).collect()
}

#[test]
fn nothing_recurses_on_a_deep_forest() {
    let forest = parse("S -> 'a' S | 'b' | B\nB -> 'b'", &("a ".repeat(20_000) + "b"));
    let work = move || {
        assert!(outcomes(&forest).iter().all(Result::is_ok));
        assert_eq!(forest.ambiguity(1).unwrap().places[0].span, 20_000..20_001);
        assert!(forest.samples(0).next().unwrap().unwrap().depth() > 20_000);
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

fn within(bytes: usize, text: &str) -> Parser {
    let mut limits = Limits::default();
    (limits.max_memory, limits.timeout) = (bytes, None);
    Parser::builder(&text.parse().unwrap()).limits(limits).build().unwrap()
}

#[test]
fn only_what_writes_out_the_edges_needs_room_for_them() {
    let forest = within(8 << 20, "S -> S S | 'b'").parse("b ".repeat(130)).unwrap();
    let refusal = Err(Limit::Memory(8 << 20).into());
    assert!(outcomes(&forest)[..4].iter().all(|outcome| *outcome == refusal));
    assert!(outcomes(&forest)[4..].iter().all(Result::is_ok));

    let forest = within(512 << 10, "S -> S S | 'b'").parse("b ".repeat(130)).unwrap();
    assert_eq!(forest.marginals(), Err(Limit::Memory(512 << 10).into()));
    assert_eq!(forest.ambiguity(0), Err(Limit::Memory(512 << 10).into()));
}

const LIST: &str = "S -> S W | W\nW -> A | B\nA -> 'a'\nB -> 'a'";

#[test]
fn a_long_list_is_explained_and_filtered_in_little_memory() {
    let forest = within(64 << 20, LIST).parse("a ".repeat(20_000)).unwrap();
    let found = forest.ambiguity(4).unwrap();
    assert_eq!(found.place_count, 20_000);
    assert_close(found.bits, 20_000.0);
    assert_eq!(found.places[0].choices[0].trees, Some(BigUint::from(1u8) << 19_999));
    let required: Vec<_> = (2..20_000).map(|at| Bracket::labelled("A", at..at + 1)).collect();
    assert_eq!(forest.filter(&required, &[]).unwrap().count().unwrap(), 4);
}

#[test]
fn long_counts_are_the_same_for_few_places_as_for_many() {
    let text = "S -> S W | W\nW -> A | B | A W 'b'\nA -> 'a' | 'a' 'a'\nB -> 'a' | 'b'";
    let forest = parse(text, &"a a a b ".repeat(400));
    let (few, many) = (forest.ambiguity(6).unwrap(), forest.ambiguity(40).unwrap());
    assert!(few.count > parsewood::Count::Finite(BigUint::from(1u8) << 1024));
    assert_eq!(few.places, many.places[..6]);
}

#[test]
fn cancelled_work_stops() {
    let (parser, cancel) = (parser("S -> S S | 'b'"), Cancel::new());
    let forest = parser.parse("b b b").unwrap().with_cancel(&cancel);
    forest.root().unwrap();
    cancel.cancel();
    assert!(outcomes(&forest).iter().all(|outcome| *outcome == Err(Error::Cancelled)));
    assert_eq!(forest.samples(0).next(), Some(Err(Error::Cancelled)));
    assert_eq!(parser.with_cancel(&cancel).parse_partial("b c"), Err(Error::Cancelled));
}

#[test]
fn a_treebank_forest_shares_out_its_weight() {
    let (Some(grammar), Some(sentences)) = (common::wsj("wsj.pcfg"), common::wsj("sentences.txt"))
    else {
        return;
    };
    let [grammar, sentences] =
        [grammar, sentences].map(|path| std::fs::read_to_string(path).unwrap());
    let parser = parser(&grammar);
    for sentence in sentences.lines().take(4) {
        let forest = parser.parse(sentence).unwrap();
        // Every tree has each word once, by one rule.
        let marginals = forest.marginals().unwrap();
        let grammar = forest.grammar();
        let words =
            |rule| grammar.rule(rule).rhs().iter().filter(|&&x| grammar.is_terminal(x)).count();
        let read = marginals.rules.iter().map(|&(rule, uses)| words(rule) as f64 * uses.exp());
        assert_close(read.sum(), forest.sentence().len() as f64);

        // The brackets of the third best tree leave it, and nothing better than the best.
        let third = forest.k_best().nth(2).unwrap().unwrap();
        let nodes = crate::inner_nodes(&third.tree);
        let brackets: Vec<_> =
            nodes.map(|node| Bracket::labelled(node.label(), node.span())).collect();
        let kept = forest.filter(&brackets, &[]).unwrap();
        assert!(kept.k_best().take(3).any(|scored| scored.unwrap().tree == third.tree));
        assert!(kept.inside().unwrap() < marginals.log_total);
    }
}

#[test]
fn a_far_lighter_reading_has_its_true_share() {
    for light in [1e-60, 1e-100, 1e-160, 1e-300] {
        let text = format!("S -> S [{light:e}] | 'a' [1]");
        let found = parse(&text, "a").ambiguity(1).unwrap();
        assert_close(found.places[0].choices[1].share / light, 1.0);
    }
}
