//! The HTML page, in headless Chromium.

#[cfg(all(unix, feature = "cli"))]
mod live;

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

use parsewood::render::forest_html;
use parsewood::{Forest, GrammarBuilder, Parser};
use serde_json::{Value, json};

use crate::{ENGLISH, listed, parse};

const BROWSERS: [&str; 3] = ["chromium", "chromium-browser", "google-chrome"];
const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
                     --disable-background-networking --disable-component-update";

/// A browser with its profile in a folder. Without one the calling test is skipped, except in CI.
fn browser(folder: &Path) -> Option<Command> {
    // One that is installed may still not start, as under `ulimit -v`.
    let starts = |browser: &&str| {
        Command::new(browser).arg("--version").output().is_ok_and(|run| run.status.success())
    };
    let Some(browser) = BROWSERS.into_iter().find(starts) else {
        assert!(std::env::var_os("PARSEWOOD_REQUIRE_DATA").is_none(), "Chromium does not start");
        eprintln!("skipped: testing the page needs a Chromium that starts");
        return None;
    };
    let mut command = Command::new(browser);
    command.args(FLAGS.split_whitespace());
    // Chromium's sandbox refuses to run as root.
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&folder.metadata().unwrap()) == 0 {
        command.arg("--no-sandbox");
    }
    command.arg(format!("--user-data-dir={}", folder.join("profile").display()));
    Some(command)
}

/// What `reader.js` reports after at most so many picks.
fn read(forest: &Forest, most_picks: usize) -> Option<Value> {
    let folder = tempfile::tempdir().unwrap();
    let (page, reader) = (forest_html(forest).unwrap(), include_str!("reader.js"));
    let path = folder.path().join("page.html");
    std::fs::write(
        &path,
        format!("{page}<script>const MOST_PICKS = {most_picks};\n{reader}</script>"),
    )
    .unwrap();
    let mut command = browser(folder.path())?;
    let output = command.arg("--dump-dom").arg(&path).output().unwrap();
    let (document, log) =
        (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    let (_, report) = document.split_once("REPORT=").unwrap_or_else(|| panic!("no report: {log}"));
    let report: Value = serde_json::from_str(report.split_once("=END").unwrap().0).unwrap();
    for pick in report["picks"].as_array().unwrap() {
        let promised = pick["promised"].as_str().unwrap().split(" · ").next().unwrap();
        assert!(pick["remaining"].as_str().unwrap().starts_with(promised), "{pick}");
    }
    assert_eq!(report["foreign"], 0);
    Some(report)
}

fn column<'r>(rows: &'r Value, key: &str) -> Vec<&'r str> {
    rows.as_array().unwrap().iter().map(|row| row[key].as_str().unwrap()).collect()
}

#[track_caller]
fn assert_picks_reach_each_tree_once(forest: &Forest, report: &Value) {
    let trees: BTreeSet<_> = listed(forest).unwrap().iter().map(ToString::to_string).collect();
    let mut reached = column(&report["ends"], "tree");
    reached.sort_unstable();
    assert_eq!(reached, Vec::from_iter(&trees));
    assert!(column(&report["ends"], "remaining").iter().all(|&left| left == "1 tree"));
    assert_eq!(report["first"]["remaining"], format!("{} trees", trees.len()));
    assert_ne!(report["lowest"], report["first"]);
    assert_eq!(report["undone"], report["first"]);
}

#[test]
fn picks_reach_each_tree_once() {
    let english = parse(ENGLISH, "I saw old men and women in the park");
    let groups_and_empties =
        parse("S -> A A A E\nA -> 'a' | 'a' 'a' | ε\nE -> ε | F\nF -> ε", "a a a");
    for forest in [english, groups_and_empties] {
        let Some(report) = read(&forest, 1000) else { return };
        assert_picks_reach_each_tree_once(&forest, &report);
    }
}

#[test]
fn counts_are_exact_past_the_range_of_a_float() {
    let forest = parse("S -> S A | A\nA -> 'b' | B | C\nB -> 'b'\nC -> 'b'", &"b ".repeat(41));
    let Some(report) = read(&forest, 1) else { return };
    assert_eq!(report["first"]["remaining"], "36,472,996,377,170,786,403 trees");
    assert_eq!(report["picks"][0]["remaining"], "12,157,665,459,056,928,801 trees");
}

#[test]
fn an_infinite_forest_names_its_cycle_and_shows_shares() {
    let Some(report) = read(&parse("S -> S [0.25] | 'a' [0.5]", "a"), 4) else { return };
    assert!(
        report["notes"].as_str().unwrap().starts_with("The cycle S -> S gives infinitely many")
    );
    assert_eq!(column(&report["picks"], "promised"), ["75.0%", "25.0%", "18.8%", "6.3%"]);
    assert_eq!(column(&report["ends"], "tree"), ["(S a)", "(S (S a))"]);
}

#[test]
fn a_huge_infinite_forest_loses_only_its_lightest_alternatives() {
    let forest = parse("S -> S [0.1] | S S [1e-9] | 'b' S [0.5] | 'b' [0.4]", &"b ".repeat(100));
    assert!(forest_html(&forest).unwrap().len() < 3 << 20);
    let Some(report) = read(&forest, 0) else { return };
    assert!(report["notes"].as_str().unwrap().contains("may be left out"));
    assert_eq!(report["first"]["tree"], forest.best().unwrap().unwrap().tree.to_string());
}

#[test]
fn labels_and_words_stay_text() {
    let labels = ["</script><img/src=x/onerror=alert(1)>", "<!--<script>", "\"'&amp;{data}\\"];
    let words = ["</title><iframe>", "${x}`日本𝔘"];
    let mut builder = GrammarBuilder::new();
    let ([top, left, right], [first, second]) =
        (labels.map(|label| builder.nonterminal(label)), words.map(|word| builder.terminal(word)));
    builder
        .rule(top, &[left, second])
        .rule(top, &[first, right])
        .rule(left, &[first])
        .rule(right, &[second]);
    let forest = Parser::new(&builder.build().unwrap()).parse(words).unwrap();
    let Some(report) = read(&forest, 10) else { return };
    assert_picks_reach_each_tree_once(&forest, &report);
    assert_eq!(report["sentence"], words.join(" "));
    let drawn = report["drawn"].as_array().unwrap();
    assert!([labels[0], words[0], words[1]].iter().all(|text| drawn.contains(&json!(text))));
}

#[test]
fn a_sentence_without_a_parse_says_so() {
    let Some(report) = read(&parse("S -> 'a'", "b"), 1) else { return };
    assert_eq!(report["first"]["remaining"], "No parse");
}
