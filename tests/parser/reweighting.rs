//! New weights give what a grammar that was written with them gives.

use parsewood::forest::Bracket;
use parsewood::treebank::{Annotation, Induction, Treebank};
use parsewood::{Forest, Grammar, Parser, Sentence};
use proptest::prelude::*;

use crate::{assert_close, grammar, random_grammars};

#[track_caller]
fn assert_same(ours: &Forest, theirs: &Forest) {
    assert_eq!(ours.count(), theirs.count());
    assert_close(ours.inside().unwrap(), theirs.inside().unwrap(), 1e-9);
    let best = |forest: &Forest| forest.best().unwrap().map_or(0.0, |best| best.log_weight);
    assert_close(best(ours), best(theirs), 1e-9);
}

fn written_out(grammar: &Grammar) -> Grammar {
    crate::grammar(&grammar.to_string())
}

proptest! {
    #![proptest_config(random_grammars::config(100))]

    #[test]
    fn parsers_and_forests_take_new_weights(text in random_grammars::grammars(), seed: u64) {
        let (old, mut random) = (Parser::new(&grammar(&text)), fastrand::Rng::with_seed(seed));
        let new = old.with_weights(old.grammar().rules().map(|_| 0.2 * random.f64())).unwrap();
        let fresh = Parser::new(&written_out(new.grammar()));
        assert_eq!(fresh.grammar(), new.grammar());
        for words in random_grammars::inputs(old.grammar()) {
            let (forest, wanted) = (old.parse(&words[..]).unwrap(), fresh.parse(&words[..]).unwrap());
            assert_same(&new.parse(&words[..]).unwrap(), &wanted);
            assert_same(&new.reweigh(&forest).unwrap(), &wanted);
            if words.len() > 2 {
                let forbidden = [Bracket::new(2..3), Bracket::new(words.len() - 2..words.len()).crossing()];
                let cut = |forest: &Forest| forest.filter(&[Bracket::new(0..1)], &forbidden).unwrap();
                assert_same(&new.reweigh(&cut(&forest)).unwrap(), &cut(&wanted));
            }
        }
    }
}

#[test]
fn the_automaton_is_shared_and_the_old_weights_stay() {
    let old = Parser::new(&grammar("S -> S S [0.5] | 'a' [0.5]"));
    let new = old.with_weights([0.1, 0.9]).unwrap();
    let forest = new.parse("a a").unwrap();
    assert!(old.state_count() > 0 && old.state_count() == new.state_count());
    assert_close(forest.inside().unwrap(), 0.081f64.ln(), 1e-12);
    assert_close(old.reweigh(&forest).unwrap().inside().unwrap(), 0.125f64.ln(), 1e-12);
    assert_eq!(new.parse_partial("a b").unwrap().tree().to_string(), "(PARTIAL (S a) b)");
}

#[test]
fn the_twin_that_is_now_heavier_stays() {
    let twins = [
        ("S -> 'the' 'cat' [0.6] | 'The' 'cat' [0.1]", Sentence::from("THE cat")),
        ("S -> N 'V' [0.6] | 'N' 'V' [0.1]", Sentence::tagged("cats/N purr/V").unwrap()),
    ];
    for (text, sentence) in twins {
        let old = Parser::builder(&grammar(text)).ignore_case(true).build().unwrap();
        let forest = old.parse(sentence).unwrap().filter(&[Bracket::new(0..2)], &[]).unwrap();
        let forest = old.with_weights([0.2, 0.7]).unwrap().reweigh(&forest).unwrap();
        assert_eq!(forest.count().unwrap(), 1);
        assert_close(forest.inside().unwrap(), 0.7f64.ln(), 1e-12);
    }
}

#[test]
fn a_word_class_takes_the_new_weight_of_its_rule() {
    let trees = (0..25).map(|n| format!("(S (N {}x) (V {}X))", "a".repeat(n), "A".repeat(n + 1)));
    let treebank: Treebank = trees.collect::<Vec<_>>().join("\n").parse().unwrap();
    let mut induction = Induction::default();
    induction.rare = 1;
    let induced = treebank.induce(&induction).unwrap();
    let parser = |grammar| Parser::builder(grammar).ignore_case(true).build().unwrap();
    let (old, sentence) = (parser(&induced), Annotation::of(&induced).classify("new words".into()));
    let new = old.with_weights(induced.rules().map(|rule| rule.weight() / 2.0)).unwrap();
    let forest = old.parse(&sentence).unwrap();
    let (before, after) =
        (forest.inside().unwrap(), new.reweigh(&forest).unwrap().inside().unwrap());
    assert_close(after - before, 4.0 * 0.5f64.ln(), 1e-12);
}

#[test]
fn warnings_are_of_the_new_weights() {
    let old = grammar("S -> A [0.5] \n A -> 'a' [1] | 'b'");
    assert_eq!(old.warnings().len(), 2);
    assert_eq!(old.with_weights([1.0, 0.5, 0.5]).unwrap().warnings(), []);
    let heavy = old.with_weights([1.0, 1.0, 1.0]).unwrap();
    let found: Vec<_> = heavy.warnings().iter().map(|it| (it.kind.name(), it.line)).collect();
    assert_eq!(found, [("weight-sum", Some(2))]);
}

#[test]
fn wrong_weights_and_foreign_forests_are_refused() {
    let rules = grammar("S -> S S | 'a'");
    let refusal = |weights: &[f64]| rules.with_weights(weights.to_vec()).unwrap_err().to_string();
    assert!(refusal(&[0.5]).contains("2 rules"));
    assert!(rules.with_weights(std::iter::repeat(0.5)).is_err());
    for weight in [-0.5, f64::NAN, f64::INFINITY] {
        assert!(refusal(&[weight, 0.5]).contains("S -> S S"));
    }
    let forest = Parser::new(&rules).parse("a").unwrap();
    assert!(Parser::new(&rules).reweigh(&forest).is_err());
}
