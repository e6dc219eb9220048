//! The generalized trace, and its pictures.

use parsewood::render::{stacks_dot, stacks_json, stacks_svg, stacks_text};
use parsewood::stacks::{Trace, TraceAction};
use parsewood::{Error, Grammar, Limit, Limits, Parser, Sentence, Table};

fn trace(grammar: &str, sentence: impl Into<Sentence>) -> Trace {
    let grammar: Grammar = grammar.parse().unwrap();
    Parser::builder(&grammar).table(Table::Slr).build().unwrap().trace_stacks(sentence).unwrap()
}

#[test]
fn stacks_split_merge_and_are_packed() {
    let text = stacks_text(&trace("S -> S S | 'b'", "b b b"));
    let words: Vec<Vec<&str>> =
        text.lines().map(|line| line.split_whitespace().collect()).collect();
    let has = |line: &str| words.contains(&line.split_whitespace().collect());
    // After two words, S S is either reduced or kept under the third.
    assert!(has("3@2 reduce S -> S S 0@0 2@2 split"), "{text}");
    assert!(has("3@2 shift \"b\" 3@2 1@3 split"), "{text}");
    assert!(has("2@2 shift \"b\" 2@2 1@3 merge"), "{text}");
    assert!(has("2 stacks") && has("0 S 2 S 3 \"b\" 1") && has("0 S 2 \"b\" 1"), "{text}");
    assert!(has("3@3 reduce S -> S S 0@0 2@3 split"), "{text}");
    assert!(has("2@3 accept") && has("Accepted"), "{text}");
    assert!(stacks_text(&trace("S -> A | 'b' \n A -> 'b'", "b")).contains("packed"));
}

#[test]
fn it_agrees_with_the_parser_under_every_table() {
    let grammar: Grammar =
        "S -> A S B | S S | S | 'a' \n A -> | 'b' \n B -> 'b' |".parse().unwrap();
    for &table in Table::ALL {
        let parser = Parser::builder(&grammar).table(table).build().unwrap();
        for sentence in ["", "a", "b", "b a", "a b b a", "b b a a b", "a z a"] {
            let trace = parser.trace_stacks(sentence).unwrap();
            assert_eq!(trace.accepted, parser.recognize(sentence).unwrap(), "{table} {sentence}");
            for node in &trace.nodes[1..] {
                assert!(node.symbol.is_some() && !node.below.is_empty());
                assert!(node.below.iter().all(|&at| trace.nodes[at].position < node.position));
            }
            assert!(trace.nodes.is_sorted_by_key(|node| node.position));
            assert!(
                stacks_text(&trace)
                    .ends_with(["Rejected\n", "Accepted\n"][trace.accepted as usize])
            );
            roxmltree::Document::parse(&stacks_svg(&trace)).unwrap();
        }
    }
}

#[test]
fn it_stops_where_the_last_stack_dies() {
    let trace = trace("S -> 'a' 'b' 'c'", "a c b");
    assert!(!trace.accepted);
    assert!(matches!(trace.steps[..], [step] if matches!(step.action, TraceAction::Shift(_))));
    let text = stacks_text(&trace);
    assert!(text.contains("Word 2: c") && text.contains("dies") && !text.contains("Word 3"));
}

#[test]
fn words_stay_text_in_every_format() {
    let word = "<b>&\"\\";
    let trace = trace("S -> S S | '<b>&\"\\'", [word, word]);
    assert!(trace.accepted);
    let json: serde_json::Value = serde_json::from_str(&stacks_json(&trace)).unwrap();
    assert_eq!(json["tokens"][1], word);
    assert_eq!(json["nodes"].as_array().unwrap().len(), trace.nodes.len());
    let svg = stacks_svg(&trace);
    let svg = roxmltree::Document::parse(&svg).unwrap();
    assert_eq!(
        svg.descendants().filter(|node| node.is_text() && node.text() == Some(word)).count(),
        2
    );
    assert!(stacks_dot(&trace).contains(r#"\"\\""#));
}

#[test]
fn a_long_trace_is_held_to_the_memory_limit() {
    let mut limits = Limits::default();
    limits.max_memory = 1 << 20;
    let grammar: Grammar = "S -> S S | 'b'".parse().unwrap();
    let parser = Parser::builder(&grammar).limits(limits).build().unwrap();
    let refusal = parser.trace_stacks("b ".repeat(200)).unwrap_err();
    assert_eq!(refusal, Error::Limit(Limit::Memory(1 << 20)));
}

#[test]
fn states_are_named_by_their_kernel_items() {
    let states = trace("S -> A 'b' 'c' \n A -> 'a'", "a b c").states;
    let expected = [
        "S' -> • S",
        "A -> \"a\" •",
        "S -> A • \"b\" …",
        "S -> A \"b\" • \"c\"",
        "S -> A \"b\" \"c\" •",
        "S' -> S •",
    ];
    assert_eq!(states, expected.map(|item| [item]));
}
