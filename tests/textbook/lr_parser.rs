//! The deterministic parser, on the examples of the lectures and on grammars that could stall it.

use parsewood::textbook::{LrParser, ParseTable};
use parsewood::{Error, Limit, Limits, Sentence, Table};

use crate::{example, grammar, table};

fn actions(name: &str, kind: Table, sentence: &str) -> String {
    let table = ParseTable::new(&example(name), kind).unwrap();
    let run = LrParser::new(&table).unwrap().run(sentence);
    Vec::from_iter(run.map(|step| step.action.unwrap().to_string())).join(" ")
}

#[test]
fn the_noun_phrases_take_thirteen_steps() {
    let sentence = "art adj n aux v art n";
    let expected = "s3 s8 s13 r2 s6 s7 s3 s9 r3 r6 r5 r1 acc";
    assert_eq!(actions("noun-phrases", Table::Lr0, sentence), expected);

    let table = ParseTable::new(&example("noun-phrases"), Table::Slr).unwrap();
    let steps = LrParser::new(&table).unwrap().run(sentence).filter(|s| !s.children.is_empty());
    let nodes: Vec<_> = steps.map(|step| (step.pushed.unwrap().node, step.children)).collect();
    let expected = [
        (4, vec![1, 2, 3]),
        (9, vec![7, 8]),
        (10, vec![6, 9]),
        (11, vec![5, 10]),
        (12, vec![4, 11]),
    ];
    assert_eq!(nodes, expected);
}

#[test]
fn the_handout_trace_is_reproduced() {
    assert_eq!(actions("nested", Table::Slr, "a a b b b"), "s2 s2 s3 r2 s5 r1 s5 r1 acc");
}

const DANGLING_ELSE: &str = "S -> 'if' E 'then' S 'else' S | 'if' E 'then' S | 's'\nE -> 'e'";

#[test]
fn conflicts_are_refused_by_name() {
    let expected = r#"the lalr table has conflicts
shift/reduce conflict in state 7 on "else"
  after   "if" E "then" S
  shift   S -> "if" E "then" S • "else" S
  reduce  S -> "if" E "then" S •"#;
    let refusal = LrParser::new(&table(DANGLING_ELSE, Table::Lalr)).unwrap_err();
    assert_eq!(refusal.to_string(), expected);
}

#[test]
fn preferring_shift_gives_else_to_the_nearest_if() {
    let table = table(DANGLING_ELSE, Table::Slr);
    let tree = LrParser::preferring_shift(&table).parse("if e then if e then s else s").unwrap();
    assert_eq!(tree.unwrap().to_string(), "(S if (E e) then (S if (E e) then (S s) else (S s)))");
}

#[test]
fn settled_conflicts_never_make_it_loop() {
    let cycle = "%start S\nA -> A | 'a'\nS -> A";
    let hidden_left_recursion = "%start S\nE ->\nS -> E S 'a' |";
    for text in [cycle, hidden_left_recursion] {
        let error = LrParser::preferring_shift(&table(text, Table::Slr)).parse("a").unwrap_err();
        assert!(error.to_string().contains("for ever"), "{error}");
    }
}

#[test]
fn an_astronomical_empty_tree_is_refused() {
    let doubling: String = (0..80).map(|n| format!("A{n} -> A{0} A{0}\n", n + 1)).collect();
    let mut limits = Limits::default();
    limits.max_tree_nodes = 10_000;
    let table = ParseTable::with_limits(&grammar(&(doubling + "A80 ->")), Table::Slr, &limits);
    let refusal = LrParser::new(&table.unwrap()).unwrap().parse("");
    assert_eq!(refusal.unwrap_err(), Error::Limit(Limit::TreeNodes(10_000)));
}

#[test]
fn a_deep_tree_needs_no_deep_call_stack() {
    let table = ParseTable::new(&example("nested"), Table::Slr).unwrap();
    let sentence = "a ".repeat(100_000) + &"b ".repeat(100_001);
    let tree = LrParser::new(&table).unwrap().parse(sentence).unwrap().unwrap();
    assert_eq!(tree.depth(), 100_002);
}

#[test]
fn tagged_words_hang_under_their_tags() {
    let table = ParseTable::new(&example("noun-phrases"), Table::Slr).unwrap();
    let mut sentence = Sentence::new();
    for (word, tag) in [("old", "adj"), ("cans", "n"), ("hold", "v"), ("the", "art"), ("tea", "n")]
    {
        sentence.push_tagged(word, [(tag, 1.0)]);
    }
    let tree = LrParser::new(&table).unwrap().parse(sentence).unwrap().unwrap();
    let expected = "(S (NP (adj old) (n cans)) (VP (v hold) (NP (art the) (n tea))))";
    assert_eq!(tree.to_string(), expected);
}
