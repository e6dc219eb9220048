//! Long input, tight limits and a treebank grammar.

use parsewood::forest::Bracket;
use parsewood::render::{forest_dot, forest_html, forest_json, forest_text};
use parsewood::{Cancel, Error, Forest, Limit, Limits, Parser};

use crate::{assert_close, common, parse, parser};

/// The outcome of everything that needs the explicit graph.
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

#[test]
fn a_graph_that_does_not_fit_is_refused() {
    let mut limits = Limits::default();
    (limits.max_memory, limits.timeout) = (4 << 20, None);
    let parser =
        Parser::builder(&"S -> S S | 'b'".parse().unwrap()).limits(limits).build().unwrap();
    let forest = parser.parse("b ".repeat(130)).unwrap();
    assert!(forest.root().is_ok());
    assert!(outcomes(&forest).iter().all(|outcome| *outcome == Err(Limit::Memory(4 << 20).into())));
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
