//! A written forest holds the whole forest, in polynomial space.

use std::collections::BTreeSet;

use parsewood::render::{ambiguity_json, forest_dot, forest_json, forest_text, marginals_json};
use proptest::prelude::*;
use serde_json::Value;

use crate::random_grammars::{config, grammars};
use crate::reference::Reference;
use crate::{ENGLISH, forests, parse};

fn read(json: &str) -> Value {
    serde_json::from_str(json).unwrap()
}

fn items(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn number(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

fn name(node: &Value) -> String {
    format!("{}:{}..{}", node["label"].as_str().unwrap(), node["start"], node["end"])
}

/// The lists of children that an alternative stands for, with its group spelled out.
fn spelled_out(nodes: &Value, alternative: &Value) -> Vec<Vec<String>> {
    let children: Vec<_> =
        items(&alternative["children"]).iter().map(|at| &nodes[number(at)]).collect();
    let names: Vec<_> = children.iter().map(|child| name(child)).collect();
    match children.first().filter(|first| first["kind"] == "group") {
        None => vec![names],
        Some(group) => {
            let firsts =
                items(&group["alternatives"]).iter().flat_map(|way| spelled_out(nodes, way));
            firsts.map(|first| [&first, &names[1..]].concat()).collect()
        }
    }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn json_has_each_alternative_of_the_reference_once(text in grammars()) {
        for (words, forest) in forests(&text) {
            let (grammar, json) = (forest.grammar(), read(&forest_json(&forest).unwrap()));
            let mut found = Vec::new();
            for node in items(&json["nodes"]).iter().filter(|node| node["kind"] == "node") {
                for way in items(&node["alternatives"]) {
                    let rule = json["rules"][number(&way["rule"])]["rule"].as_str().unwrap();
                    let all = spelled_out(&json["nodes"], way).into_iter();
                    found.extend(all.map(|children| (name(node), rule.to_string(), children)));
                }
            }
            let name = |&(symbol, start, end): &_| format!("{}:{start}..{end}", grammar.name(symbol));
            let mut expected = BTreeSet::new();
            for (node, ways) in &Reference::new(grammar, &words).alternatives {
                expected.extend(ways.iter().map(|(rule, children)| {
                    (name(node), format!("{:#}", grammar.rule(*rule)), children.iter().map(name).collect())
                }));
            }
            found.sort();
            prop_assert_eq!(found, Vec::from_iter(expected));
            let packs = items(&json["nodes"]).iter().map(|node| items(&node["alternatives"]).len());
            prop_assert_eq!(forest_text(&forest).unwrap().lines().count(), packs.sum::<usize>());
        }
    }
}

#[test]
fn a_long_rule_stays_packed() {
    let forest = parse(&format!("S -> {}\nA -> A 'a' | 'a'", "A ".repeat(20)), &"a ".repeat(40));
    assert_eq!(forest.count().unwrap(), 68_923_264_410);
    assert!(forest_text(&forest).unwrap().lines().count() < 6000);
}

#[test]
fn weights_that_diverge_are_null() {
    let json = read(&forest_json(&parse("S -> S | 'a'", "a")).unwrap());
    assert_eq!((&json["count"], &json["cycle"][0]), (&"infinite".into(), &"S".into()));
    assert!(json["inside"].is_null() && json["nodes"][0]["posterior"].is_null());
    assert_eq!(json["nodes"][0]["alternatives"].as_array().unwrap().len(), 2);
}

#[test]
fn a_sentence_without_a_parse_has_no_nodes() {
    let forest = parse("S -> 'a'", "b");
    assert!(items(&read(&forest_json(&forest).unwrap())["nodes"]).is_empty());
    assert!(!forest_dot(&forest).unwrap().contains("->"));
}

#[test]
fn reports_read_back() {
    let forest = parse(ENGLISH, "they can fish");
    let place = &read(&ambiguity_json(&forest, &forest.ambiguity(9).unwrap()))["places"][0];
    assert_eq!((name(place), &place["choices"][1]["line"]), ("VP:1..3".into(), &10.into()));
    let likely = read(&marginals_json(&forest, &forest.marginals().unwrap(), 0.9));
    let names: Vec<_> = items(&likely["constituents"]).iter().map(name).collect();
    assert_eq!(names, ["S:0..3", "NP:0..1", "Pronoun:0..1", "VP:1..3"]);
}

#[test]
fn labels_stay_text() {
    let forest = parse(r#"<"];x[> -> $'\\"'"#, r#"\""#);
    let json = read(&forest_json(&forest).unwrap());
    assert_eq!([name(&json["nodes"][0]), name(&json["nodes"][1])], [r#""];x[:0..1"#, r#"\":0..1"#]);
    let dot = forest_dot(&forest).unwrap();
    assert!(
        dot.contains(r#"n0 [label="<\"];x[> 0..1"];"#) && dot.contains(r#"w0 [label="\\\"","#),
        "{dot}"
    );
}
