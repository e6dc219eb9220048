//! Comparisons, their formats, and the verdict on the conjecture.

use std::time::Duration;

use parsewood::automaton::{Automaton, Lookahead};
use parsewood::compare::{Comparison, Contender, Metric, Outcome, Report};
use parsewood::render::{comparison_csv, comparison_json, comparison_svg, comparison_text};
use parsewood::stacks::{Entry, ListSet, ListStacks, Run, Stacks, TreeStacks};
use parsewood::{Error, Grammar, Limit, Limits, Parser, Stack, Table};

fn parser(grammar: &str, max_memory: usize) -> Parser {
    let mut limits = Limits::default();
    limits.max_memory = max_memory;
    let grammar: Grammar = grammar.parse().unwrap();
    Parser::builder(&grammar).table(Table::Slr).limits(limits).build().unwrap()
}

fn rows(lengths: &[usize]) -> Vec<String> {
    lengths.iter().map(|&length| "b ".repeat(length)).collect()
}

#[test]
fn every_stack_and_cyk_agree() {
    let parser = parser("S -> S S | 'b'", 1 << 30);
    let report = Comparison::new(&parser).run(["b b b b", "", "b z", "b"]).unwrap();
    let names: Vec<_> = report.contenders.iter().map(|results| &*results.name).collect();
    assert_eq!(names, ["gss", "tomita", "lang", "tree", "list", "cyk"]);
    assert_eq!(report.disagreements(), [0; 0]);
    for results in &report.contenders {
        let answers: Vec<_> = results.outcomes.iter().map(|(_, it)| it.answer().unwrap()).collect();
        assert_eq!(
            Vec::from_iter(answers.iter().map(|it| it.accepted)),
            [true, false, false, true]
        );
        assert_eq!(answers[0].trees.as_deref(), (results.name != "cyk").then_some("5"));
        assert!(answers[0].peak_bytes > Some(0), "{}", results.name);
    }
}

#[test]
fn a_stack_out_of_budget_is_a_row() {
    let parser = parser("S -> 'b' | A S | B S \n A -> 'b' \n B -> 'b'", 1 << 20);
    let contenders = [Stack::Tomita, Stack::List].map(Contender::stack);
    let sentences = rows(&[33, 2, 30, 31, 32]);
    let report = Comparison::new(&parser).contenders(contenders).run(sentences).unwrap();
    let list = &report.contenders[1].outcomes;
    assert_eq!(list[0], (33, Outcome::Skipped));
    assert_eq!(list[2], (30, Outcome::Refused(Limit::Memory(1 << 20))));

    let text = comparison_text(&report);
    assert!(text.contains("5/5") && text.contains("1/5") && text.contains("All answers agree"));
    assert!(text.contains("list: 3 sentences over the limit of 1 MiB"), "{text}");

    let csv = comparison_csv(&report);
    let records: Vec<_> =
        csv::Reader::from_reader(csv.as_bytes()).records().map(Result::unwrap).collect();
    assert_eq!(Vec::from_iter(records[1].iter().take(5)), ["tomita", "2", "2", "accepted", "2"]);
    assert_eq!(Vec::from_iter(&records[7]), ["list", "3", "30", "max_memory", "", "", "", ""]);

    let json: serde_json::Value = serde_json::from_str(&comparison_json(&report)).unwrap();
    assert_eq!(json["agree"], true);
    assert!(json["contenders"][1]["runs"][2]["error"].as_str().unwrap().contains("max-memory"));
    assert!(json["contenders"][1]["exponents"]["time"].is_null());
    roxmltree::Document::parse(&comparison_svg(&report)).unwrap();
}

/// A list that never reduces.
#[derive(Default)]
struct Idle(ListStacks);

#[rustfmt::skip]
impl Stacks for Idle {
    type Set = ListSet;
    fn empty(&mut self) -> ListSet { self.0.empty() }
    fn bottom(&mut self, entry: Entry) -> ListSet { self.0.bottom(entry) }
    fn is_empty(&self, set: &ListSet) -> bool { self.0.is_empty(set) }
    fn push(&mut self, entry: Entry, set: &ListSet) -> ListSet { self.0.push(entry, set) }
    fn pop(&mut self, n: usize, set: &ListSet) -> ListSet { self.0.pop(n, set) }
    fn top(&self, set: &ListSet) -> Entry { self.0.top(set) }
    fn split(&mut self, set: &ListSet) -> Vec<ListSet> { self.0.split(set) }
    fn union(&mut self, into: &mut ListSet, other: ListSet) -> ListSet { self.0.union(into, other) }
    fn reduce<A: Automaton>(&mut self, _: &mut Run<A>, _: Lookahead<'_>, _: &ListSet) -> Result<ListSet, Error> {
        Ok(self.empty())
    }
}

#[test]
fn a_wrong_collection_is_found_out() {
    let parser = parser("S -> S S | 'b'", 1 << 30);
    let contenders = [Contender::cyk(), Contender::custom("<idle>", Idle::default)];
    let report = Comparison::new(&parser).contenders(contenders).run(["z", "b b"]).unwrap();
    assert_eq!(report.disagreements(), [1]);
    assert!(comparison_text(&report).contains("DISAGREE on 1 sentence.\n  b b\n    cyk: accepted"));
    roxmltree::Document::parse(&comparison_svg(&report)).unwrap();
}

#[test]
fn a_count_of_operations_can_cut_a_contender_short() {
    let comparison = Comparison::new(&parser("S -> S S | 'b'", 1 << 30));
    let comparison = comparison.contenders([Contender::cyk()]).stop_after_operations(100);
    let report = comparison.run(rows(&[2, 20, 21])).unwrap();
    let outcomes = &report.contenders[0].outcomes;
    assert!(outcomes[1].1.answer().is_some() && outcomes[2].1 == Outcome::Skipped);
}

#[test]
fn no_sentences_make_an_empty_report() {
    let report = Comparison::new(&parser("S -> 'b'", 1 << 30)).run(rows(&[])).unwrap();
    assert!(comparison_text(&report).contains("0/0"));
    assert!(!comparison_svg(&report).contains("NaN"));
}

#[test]
fn the_runs_on_a_sentence_share_its_time_limit() {
    let mut limits = Limits::default();
    limits.timeout = Some(Duration::from_millis(400));
    let parser = Parser::builder(&"S -> 'b'".parse().unwrap()).limits(limits).build().unwrap();
    // Each needs more than its share, and less than the whole.
    let slow = || {
        std::thread::sleep(Duration::from_millis(250));
        ListStacks::default()
    };
    let contenders = ["one", "two", "three"].map(|name| Contender::custom(name, slow));
    let report = Comparison::new(&parser).contenders(contenders).run(["b"]).unwrap();
    for results in report.contenders {
        let limit = Limit::Time(Duration::from_millis(400));
        assert!(matches!(results.outcomes[0].1, Outcome::Refused(met) if met == limit));
    }
}

/// Tomita's graph, the tree and the memoised tree, on bare states.
fn on_bare_states(grammar: &str, sentences: Vec<String>) -> Report {
    let memoised = Contender::custom("memoised", TreeStacks::memoised);
    let contenders = [Contender::stack(Stack::Tomita), Contender::stack(Stack::Tree), memoised];
    let parser = parser(grammar, 1 << 30);
    Comparison::new(&parser).contenders(contenders).bare(true).run(sentences).unwrap()
}

#[test]
fn the_tree_can_beat_the_graph() {
    let report = on_bare_states("S -> S S | 'b'", rows(&[64, 128]));
    let growth =
        report.contenders.iter().map(|it| it.exponent(Metric::Operations).unwrap().round());
    assert_eq!(Vec::from_iter(growth), [3.0, 2.0, 1.0]);
}

#[test]
fn the_tree_is_exponential_even_when_memoised() {
    let grammar = "S -> X S | Y S | 'e' \n X -> 'b' \n Y -> 'b' | C \n C -> 'c' | C 'b'";
    let sentences = (6..=8).map(|m| format!("{0} c {0} e", "b ".repeat(m))).collect();
    let report = on_bare_states(grammar, sentences);
    let steps =
        |at: usize| Vec::from_iter(report.contenders[at].points(Metric::Operations).map(|p| p.1));
    assert!(steps(0).windows(2).all(|pair| pair[1] < 1.2 * pair[0]));
    for tree in [1, 2] {
        assert!(steps(tree).windows(2).all(|pair| pair[1] > 1.8 * pair[0]), "{:?}", steps(tree));
    }
}
