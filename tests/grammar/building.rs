//! Grammars made in code, and written out.

use parsewood::GrammarBuilder;
use parsewood::grammar::DiagnosticKind as Kind;
use proptest::prelude::*;

use crate::grammar;

#[test]
fn the_builder_makes_what_the_reader_makes() {
    let mut builder = GrammarBuilder::new();
    let (top, phrase) = (builder.nonterminal("S"), builder.nonterminal("é"));
    let word = builder.terminal("e\u{301}");
    builder.weighted_rule(phrase, &[word], 0.25).weighted_rule(phrase, &[word], 0.5);
    builder.rule(top, &[phrase, phrase]).start(top);
    assert_eq!(builder.build().unwrap(), grammar("%start S\né -> 'é' [0.5]\nS -> é é"));
}

#[test]
fn the_builder_reports_every_bad_call() {
    let mut builder = GrammarBuilder::new();
    assert_eq!(builder.clone().build().unwrap_err().diagnostics()[0].kind, Kind::NoRules);
    let (top, word) = (builder.nonterminal("S"), builder.terminal("a"));
    let foreign = GrammarBuilder::new().nonterminal("S");
    builder.rule(word, &[]).start(word).rule(top, &[foreign]).rule(top, &[word]);
    for weight in [-1.0, f64::NAN, f64::INFINITY] {
        builder.weighted_rule(top, &[], weight);
    }
    let kinds: Vec<_> = builder.build().unwrap_err().diagnostics().iter().map(|e| e.kind).collect();
    assert_eq!(kinds, [[Kind::InvalidSymbol; 3], [Kind::InvalidWeight; 3]].concat());
}

const PIECES: &[&str] = &[
    "N", "a", "'", "\"", "\\", "<", ">", "-", "->", "→", "|", "[", "]", "#", "%", "$", "*", "(",
    ":", "=", "ε", "’", " ", "\t", "\n", "\r", "\0", "\u{85}", "\u{a0}", "\u{301}", "\u{338}",
    "\u{2028}", "\u{feff}",
];

fn name() -> impl Strategy<Value = String> {
    let pieces = prop::collection::vec(prop::sample::select(PIECES), 0..4);
    prop_oneof![9 => pieces.prop_map(|pieces| pieces.concat()), 1 => ".{0,3}"]
}

fn weight() -> impl Strategy<Value = Option<f64>> {
    use prop::num::f64::{NORMAL, POSITIVE, SUBNORMAL, ZERO};
    prop::option::of(prop_oneof![0.0..1.0, POSITIVE | NORMAL | SUBNORMAL | ZERO])
}

proptest! {
    #![proptest_config(crate::seeded(10_000))]

    #[test]
    fn any_grammar_reads_back_equal(
        names in prop::array::uniform4(name()),
        rules in prop::collection::vec((0..4usize, prop::collection::vec(0..8usize, 0..4), weight()), 1..5),
        start in 0..4usize,
    ) {
        let mut builder = GrammarBuilder::new();
        let mut symbols: Vec<_> = names.iter().map(|name| builder.nonterminal(name)).collect();
        symbols.extend(names.iter().map(|name| builder.terminal(name)));
        for (lhs, rhs, weight) in rules {
            let rhs: Vec<_> = rhs.iter().map(|&index| symbols[index]).collect();
            match weight {
                Some(weight) => builder.weighted_rule(symbols[lhs], &rhs, weight),
                None => builder.rule(symbols[lhs], &rhs),
            };
        }
        builder.start(symbols[start]);
        let built = builder.build().unwrap();
        prop_assert_eq!(&grammar(&built.to_string()), &built, "{}", built);
    }
}

#[test]
fn grammars_that_differ_are_unequal() {
    let texts = ["S -> a", "S -> 'a'", "S -> a [1]", "S -> a [2]", "S -> a a", "%start a\nS -> a"];
    for (one, other) in texts.iter().flat_map(|one| texts.iter().map(move |other| (one, other))) {
        assert_eq!(grammar(one) == grammar(other), one == other, "{one} and {other}");
    }
}
