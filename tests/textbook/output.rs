//! Tables and steps as text, JSON and DOT.

use parsewood::Table;
use parsewood::render::{self, Detail};
use parsewood::textbook::{LrParser, ParseTable};
use serde_json::{Value, json};

use crate::{example, table, written};

fn text(name: &str, kind: Table) -> String {
    let table = ParseTable::new(&example(name), kind).unwrap();
    written(|out| render::write_table_text(out, &table, None, Detail::Full))
}

#[test]
fn the_handout_table_is_reproduced() {
    let expected = r#"
state  "a"  "b"  $    S
    0  s2   s3        1
    1            acc
    2  s2   s3        4
    3       r2   r2
    4       s5
    5       r1   r1
"#;
    let text = text("nested", Table::Slr);
    assert!(text.ends_with(expected), "{text}");
}

/// The lecture numbers its added rule 1, so its rules are one higher.
#[test]
fn the_sheep_tables_are_reproduced() {
    let start = r#"
State 0
    SheepNoise' -> • SheepNoise  [$]
  + SheepNoise -> • SheepNoise "baa"  ["baa" $]
  + SheepNoise -> • "baa"  ["baa" $]
"#;
    let grid = r#"
state  "baa"  $    SheepNoise
    0  s2          1
    1  s3     acc
    2  r2     r2
    3  r1     r1
"#;
    let text = text("sheep", Table::Lr1);
    assert!(text.contains(start) && text.ends_with(grid), "{text}");
}

const AWKWARD: &str = r#"S -> S '"' S | '$' | '\N<&'"#;

#[test]
fn json_keeps_names_and_tells_the_end_from_a_dollar() {
    let table = table(AWKWARD, Table::Slr);
    let compressed = table.compress().unwrap();
    let text =
        written(|out| render::write_table_json(out, &table, Some(&compressed), Detail::Full));
    let record: Value = serde_json::from_str(&text).unwrap();
    assert_eq!(record["states"], 6);
    assert_eq!(record["rows"][0]["shift"], json!({"$": 2, "\\N<&": 3}));
    assert_eq!(record["nonterminals"][0]["follow"], json!(["\"", null]));
    assert_eq!(record["compression"]["shared_columns"], json!([["$", "\\N<&"]]));
    let conflict = json!({
        "state": 5, "kind": "shift/reduce", "lookaheads": ["\""], "reduce": [1], "omitted_items": 0,
        "items": ["S -> S • '\"' S", "S -> S '\"' S •"], "prefix": ["S", "\"", "S"],
    });
    assert_eq!(record["conflicts"], json!([conflict]));
}

#[test]
fn dot_has_an_edge_for_each_transition_and_no_live_escapes() {
    let table = table(AWKWARD, Table::Slr);
    let dot = written(|out| render::write_table_dot(out, &table, Detail::Full));
    assert!(dot.contains(r#"  0 -> 3 [label="\"\\N<&amp;\""];"#), "{dot}");
    let edges = dot.lines().filter(|line| line.split_whitespace().nth(1) == Some("->"));
    assert_eq!(edges.count(), 8);
}

#[test]
fn the_steps_of_a_long_sentence_have_short_lines() {
    let table = ParseTable::new(&example("nested"), Table::Slr).unwrap();
    let parser = LrParser::new(&table).unwrap();
    let sentence = "a ".repeat(1000) + &"b ".repeat(1001);
    let text = written(|out| render::write_steps_text(out, &mut parser.run(&sentence)));
    assert!(text.lines().all(|line| line.len() < 160));
    let steps = written(|out| render::write_steps_json(out, &mut parser.run(&sentence)));
    let steps: Vec<Value> = serde_json::from_str(&steps).unwrap();
    assert_eq!((steps.len(), &steps[3002]["action"]), (3003, &json!("accept")));
}
