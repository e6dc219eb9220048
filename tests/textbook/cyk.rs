//! CYK and Chomsky normal form.

use parsewood::textbook::Cyk;
use parsewood::{Error, Limit, Limits, Sentence, render};

use crate::{common, example, grammar};

#[test]
fn the_lecture_chart_has_s_a_and_c_on_top() {
    let cyk = Cyk::new(&example("cyk")).unwrap();
    let expected = "\
length  b        a        a      b      a
     1  {B}      {A,C}    {A,C}  {B}    {A,C}
     2  {S,A}    {B}      {S,C}  {S,A}
     3  {}       {B}      {B}
     4  {}       {S,A,C}
     5  {S,A,C}
";
    for chart in [cyk.chart("b a a b a").unwrap(), cyk.chart_in_parallel("b a a b a").unwrap()] {
        assert!(chart.accepted());
        assert_eq!(render::cyk_text(&chart, true), expected);
    }
}

#[test]
fn many_nullable_symbols_make_few_rules() {
    let cyk = Cyk::new(&grammar(&format!("S -> {}\nA -> 'a' |", "A ".repeat(60)))).unwrap();
    assert!(cyk.normal_form().unwrap().rules().len() < 60 * 60);
    let accepts = |words| cyk.chart("a ".repeat(words)).unwrap().accepted();
    assert_eq!([0, 1, 60, 61].map(accepts), [true, true, true, false]);
}

#[test]
fn new_nonterminals_avoid_the_names_in_use() {
    let cyk = Cyk::new(&grammar("S -> 'a' X1\nX1 -> 'b'")).unwrap();
    let expected = grammar("S -> X2 X1\nX1 -> 'b'\nX2 -> 'a'");
    assert_eq!(cyk.normal_form().unwrap(), expected);
}

#[test]
fn a_tag_may_name_a_nonterminal() {
    let cyk = Cyk::new(&grammar("S -> NP 'V'\nNP -> N\nN -> 'fish'")).unwrap();
    let mut sentence = Sentence::new();
    sentence.push_tagged("cats", [("N", 1.0)]);
    sentence.push_tagged("purr", [("N", 0.5), ("V", 0.5)]);
    assert!(cyk.chart(sentence).unwrap().accepted());
}

#[test]
fn a_chart_that_would_not_fit_is_refused_before_it_is_filled() {
    let refusal = Cyk::new(&grammar("S -> S S | 'b'")).unwrap().chart("b ".repeat(20_000));
    assert_eq!(refusal.unwrap_err(), Error::Limit(Limit::Memory(Limits::default().max_memory)));
}

#[test]
fn cyk_accepts_the_atis_sentences_that_have_trees() {
    let Some(folder) = common::nltk_data("grammars/large_grammars") else { return };
    let cyk = Cyk::new(&parsewood::Grammar::load(folder.join("atis.cfg")).unwrap()).unwrap();
    let suite = std::fs::read(folder.join("atis_sentences.txt")).unwrap();
    let suite = String::from_utf8_lossy(&suite);
    let lines = suite.lines().filter_map(|line| line.split_once(" : "));
    let cases = lines.filter_map(|(count, words)| Some((count.parse::<u32>().ok()?, words)));
    let check = |&(count, words): &(u32, &str)| cyk.chart(words).unwrap().accepted() == (count > 0);
    assert_eq!(cases.filter(check).count(), 98);
}
