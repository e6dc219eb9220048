//! Errors as data, and in other words.

use parsewood::forest::Bracket;
use parsewood::treebank::Treebank;
use parsewood::{Error, Grammar, Limit, Mistake, Parser, Remedy, Sentence, TokenFault};

use crate::{grammar, limits, parse};

fn named(remedy: Remedy) -> String {
    format!("<{remedy:?}>")
}

/// What the released call gives for a mistake.
fn as_text(mistake: &Mistake) -> Error {
    Error::Invalid(mistake.to_string())
}

#[test]
fn checks_give_as_data_what_released_calls_give_as_text() {
    let token = Mistake::TaggedToken {
        position: 1,
        token: "b/N:0,5".into(),
        fault: TokenFault::DecimalComma,
    };
    assert_eq!(Sentence::tagged("a/N b/N:0,5"), Err(as_text(&token)));
    assert_eq!(Sentence::read_tagged("a/N b/N:0,5"), Err(token));

    let mut sentence = Sentence::from("a");
    assert_eq!(sentence.check(), Ok(()));
    sentence.push_tagged("b", [("S", -1.0)]);
    let weight =
        Mistake::TagWeight { position: 1, word: "b".into(), tag: "S".into(), weight: -1.0 };
    assert_eq!(Parser::new(&grammar("S -> 'a'")).recognize(&sentence), Err(as_text(&weight)));
    assert_eq!(sentence.check(), Err(weight));

    let forest = parse("S -> 'a'", "a");
    for (bracket, mistake) in [
        (Bracket::labelled("X", 0..1), Mistake::BracketLabel { span: 0..1, label: "X".into() }),
        (Bracket::new(1..1), Mistake::EmptyBracket { span: 1..1 }),
        (Bracket::new(0..2), Mistake::BracketOutside { span: 0..2, words: 1 }),
    ] {
        let filtered = forest.filter(std::slice::from_ref(&bracket), &[]);
        assert_eq!(filtered.unwrap_err(), as_text(&mistake));
        assert_eq!(bracket.check(&forest), Err(mistake));
    }
}

#[test]
fn a_new_cause_keeps_its_data() {
    let mistake = Mistake::UnknownLabel { label: "X".into() };
    let error = Error::from(mistake.clone());
    assert_eq!(error.mistake(), Some(&mistake));
    assert_eq!(error.to_string(), "the grammar has no label `X`");
}

#[test]
fn every_kind_of_error_takes_other_words() {
    let error = Error::Limit(Limit::States(2));
    assert!(error.to_string().contains("raise `Limits::max_states`"));
    assert_eq!(error.worded(named), "over the limit of 2 automaton states; <Raise(States(2))>");

    let refusal = "(S a)".parse::<Grammar>().unwrap_err();
    assert!(refusal.to_string().contains("`Treebank::induce`"));
    assert!(refusal.reworded(named).to_string().ends_with("looks like trees; <Induce>"));

    let shallow = limits(|limits| limits.max_tree_depth = 1);
    let fault = Treebank::read(&b"(S (A (B a)))"[..], &shallow).unwrap_err();
    assert_eq!(fault.remedy, Some(Remedy::Raise(Limit::TreeDepth(1))));
    assert!(fault.worded(named).ends_with("1 levels in a tree; <Raise(TreeDepth(1))>"));

    let failure = Parser::new(&grammar("S -> 'a' 'b'")).diagnose("A b/S").unwrap().unwrap();
    let text = failure.reworded(named).to_string();
    assert!(text.contains("<IgnoreCase>") && text.contains("<ReadTagged>"), "{text}");
}
