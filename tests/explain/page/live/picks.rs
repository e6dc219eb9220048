//! What clicks do to the trees that are left.

use serde_json::json;

use super::tab::Tab;
use super::{BS, ENGLISH, OLD_MEN, WEIGHTED};
use crate::common;

const LOWEST: &str = "$$('.reading').at(-1)";
const UNDO: &str = "$('.undo')";

#[test]
fn undo_returns_to_all_the_trees_of_a_large_grammar() {
    let Some(folder) = common::nltk_data("grammars/large_grammars") else { return };
    let suite = std::fs::read(folder.join("atis_sentences.txt")).unwrap();
    let (suite, grammar) = (String::from_utf8_lossy(&suite), folder.join("atis.cfg"));
    let sentence = suite.lines().find_map(|line| line.strip_prefix("2085 : ")).unwrap();
    let Some(mut tab) = Tab::showing(&[grammar.to_str().unwrap(), "-s", sentence]) else { return };
    let first = tab.ask("state()");
    assert_eq!(first[0], "2,085 trees");
    assert_ne!(tab.click(LOWEST)[0], first[0]);
    assert_eq!(tab.click("$$('.undo').at(-1)"), first);
}

#[test]
fn undo_takes_back_one_click_of_any_kind() {
    let Some(mut tab) = Tab::showing(&OLD_MEN) else { return };
    let clicks = [
        "reading('saw old men and women in the park', 'VP -> V NP')",
        "reading('old men and women in the park', 'NP -> NP PP')",
        "reading('old men and women', 'NP -> Bare')",
        "reading('old men and women in the park', 'NP -> NP Conj NP')",
        "$('#reset')",
        LOWEST,
    ];
    let mut states = vec![tab.ask("state()")];
    states.extend(clicks.map(|click| tab.click(click)));
    // To pick the same again is no step.
    assert_eq!(Some(tab.click("$$('[aria-pressed=true]').at(-1)")), states.pop());
    while let Some(before) = states.pop() {
        assert_eq!(tab.click(UNDO), before);
    }

    let (first, picked) = (tab.ask("state()"), tab.click(LOWEST));
    assert_eq!(tab.click("$('.unpick')"), first);
    assert_eq!(tab.click(UNDO), picked);
}

#[test]
fn picks_that_still_fit_survive_a_change_above() {
    let Some(mut tab) = Tab::showing(&OLD_MEN) else { return };
    let (verb, noun) = ("saw old men and women in the park", "old men and women in the park");
    tab.click("reading('old men and women', 'NP -> Bare')");
    // The picked phrase is no child of this reading, and only one reading of its object has it.
    let above = format!("reading('{verb}', 'VP -> V NP')");
    let promised = tab.ask(&format!("$('.amount', {above}).textContent"));
    let state = tab.click(&above);
    assert_eq!((&state[0], &state[2]), (&json!("1 tree"), &json!([verb, "old men and women"])));
    assert_eq!(state[0], promised);
    assert!(state[1].as_str().unwrap().contains("(NP (NP (Bare (Adj old) (Joined"));

    let across = format!("reading('{noun}', 'NP -> NP Conj NP')");
    assert_eq!(tab.ask(&format!("$('.drops', {across}).textContent")), "drops 1 pick");
    assert_eq!(tab.click(&across)[2], json!([verb, noun]));

    // Round a cycle, a pick outlives a change to another step, and not a change to the way out.
    let grammar = "S -> A [0.5] | B [0.1] | 'x' [0.001]\nA -> C\nB -> C\nC -> S [0.1] | 'x' [0.9]";
    tab.show(&[&tab.file("cycle.pcfg", grammar), "-s", "x"]);
    assert_eq!(tab.click(LOWEST)[2], json!(["x"]));
    let state = tab.click("reading('x', 'S -> B')");
    assert_eq!((&state[1], &state[2]), (&json!("(S (B (C (S (A (C x))))))"), &json!(["x", "x"])));
    let state = tab.click(r#"reading('x', 'S -> "x"')"#);
    assert_eq!((&state[1], &state[2]), (&json!("(S x)"), &json!(["x"])));
}

#[test]
fn readings_come_in_the_order_of_their_share() {
    const AMOUNTS: &str = "$$('.amount', $('article')).map((amount) => amount.textContent)";
    let sentence = "I saw the man on the hill in the park with the telescope";
    let Some(mut tab) = Tab::showing(&[ENGLISH, "-s", sentence]) else { return };
    assert_eq!(tab.ask(AMOUNTS), json!(["5 trees", "5 trees", "2 trees", "2 trees"]));

    // The best tree is not in the heaviest reading.
    let grammar = "S -> A [0.4] | B [0.6]\nA -> 'x'\nB -> A [0.5] | 'x' [0.5]";
    tab.show(&[&tab.file("heavy.pcfg", grammar), "-s", "x"]);
    assert_eq!(tab.ask(AMOUNTS), json!(["2 trees · 60.0%", "1 tree · 40.0%"]));

    // A group hides the 78 readings, whose sizes are products of Catalan numbers.
    tab.show(&[&tab.file("three.cfg", "T -> S S S\nS -> S S | 'b'"), "-s", BS]);
    tab.click("$('.more')");
    let sizes = [vec!["58,786 trees"; 3], vec!["16,796 trees"; 6], vec!["9,724 trees"; 3]].concat();
    assert_eq!(tab.ask(AMOUNTS), json!(sizes));

    tab.show(&[WEIGHTED, "-s", "they can fish"]);
    assert_eq!(tab.ask(AMOUNTS), json!(["1 tree · 80.0%", "1 tree · 20.0%"]));
}

#[test]
fn a_double_click_for_more_readings_picks_nothing() {
    let Some(mut tab) = Tab::new() else { return };
    tab.show(&[&tab.file("pairs.cfg", "S -> S S | 'b'"), "-s", BS]);
    let first = tab.ask("state()");
    tab.point("$('.more')", 2);
    assert_eq!(tab.ask("state()"), first);
    assert_eq!(tab.ask("$$('.reading', $('article')).length"), 12);
}

#[test]
fn a_pick_at_the_bottom_of_a_deep_tree_is_kept() {
    let Some(mut tab) = Tab::new() else { return };
    let chain = "S -> 'a' C | 'b' | B\nB -> 'b'\nC -> D\nD -> E\nE -> F\nF -> G\nG -> S";
    let grammar = tab.file("deep.cfg", &format!("T -> S | U\nU -> S\n{chain}"));
    tab.show(&[&grammar, "-s", &("a ".repeat(2000) + "b")]);
    tab.ask("reading('b', 'S -> B').click(), $('.reading:not(.shown)').click()");
    assert_eq!(tab.ask("[state()[0], picked().length]"), json!(["1 tree", 2]));
}
