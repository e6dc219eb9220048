//! A refusal names its limit, and costs only its own sentence.

use std::time::Duration;

use parsewood::{Cancel, Error, Limit, Limits, Parser, Stack, Table};

use crate::{grammar, limits};

const CATALAN: &str = "S -> S S | 'b'";

fn limited(text: &str, stack: Stack, change: impl FnOnce(&mut Limits)) -> Parser {
    Parser::builder(&grammar(text)).stack(stack).limits(limits(change)).build().unwrap()
}

#[test]
fn memory_stops_every_stack_and_leaves_the_parser_good() {
    for &stack in Stack::ALL {
        let parser = limited(CATALAN, stack, |limits| limits.max_memory = 1 << 16);
        assert_eq!(
            parser.parse("b ".repeat(500)).err(),
            Some(Limit::Memory(1 << 16).into()),
            "{stack}"
        );
        assert_eq!(parser.parse("b b b b").unwrap().count().unwrap(), 5);
    }
}

#[test]
fn memory_stops_a_fold() {
    let forest = limited(CATALAN, Stack::Gss, |limits| limits.max_memory = 1 << 19)
        .parse("b ".repeat(200))
        .unwrap();
    assert_eq!(forest.count(), Err(Limit::Memory(1 << 19).into()));
}

/// In each case one structure takes most of the memory, and so must be counted, and not by far too much.
#[test]
fn each_large_structure_counts_against_the_memory_limit() {
    let tags =
        Vec::from_iter((0..12).map(|at| format!("S -> T{at} S T{at} | T{at} S \n T{at} -> S")));
    let many_waits = format!("{CATALAN} \n {}", tags.join("\n"));
    let long_rule = format!("{CATALAN} | {}", "S ".repeat(30));
    type Work = fn(&Parser, &str) -> Result<(), Error>;
    let recognize = |parser: &Parser, words: &str| parser.recognize(words).map(drop);
    let parse = |parser: &Parser, words: &str| parser.parse(words).map(drop);
    let best = |parser: &Parser, words: &str| parser.parse(words)?.best().map(drop);
    let cases: [(_, &str, _, Work, usize); 4] = [
        ("small levels", CATALAN, 380, recognize, 24 << 10),
        ("joins", &many_waits, 60, recognize, 96 << 10),
        ("chart", CATALAN, 300, parse, 384 << 10),
        ("rows", &long_rule, 100, best, 1536 << 10),
    ];
    for (structure, text, length, work, too_little) in cases {
        let within = |bytes| {
            work(&limited(text, Stack::Gss, |it| it.max_memory = bytes), &"b ".repeat(length))
        };
        assert_eq!(within(too_little), Err(Limit::Memory(too_little).into()), "{structure}");
        assert_eq!(within(4 * too_little), Ok(()), "{structure}");
    }
}

#[test]
fn time_stops_every_stack() {
    for &stack in Stack::ALL {
        let parser = limited(CATALAN, stack, |limits| limits.timeout = Some(Duration::ZERO));
        assert_eq!(parser.recognize("b b"), Err(Limit::Time(Duration::ZERO).into()));
    }
}

#[test]
fn another_thread_cancels_a_parse() {
    let (parser, cancel) = (limited(CATALAN, Stack::Gss, |_| {}), Cancel::new());
    let outcome = std::thread::scope(|scope| {
        let work = scope.spawn(|| parser.with_cancel(&cancel).recognize("b ".repeat(50_000)));
        while parser.state_count() < 3 {
            std::thread::yield_now();
        }
        cancel.cancel();
        work.join().unwrap()
    });
    assert_eq!(outcome, Err(Error::Cancelled));
    let forest = parser.parse("b b b b").unwrap();
    assert_eq!(forest.with_cancel(&cancel).count(), Err(Error::Cancelled));
    assert_eq!(forest.count().unwrap(), 5);
}

#[test]
fn only_a_sentence_that_needs_too_many_states_by_itself_fails() {
    let words: Vec<_> = (0..100).map(|number| format!("w{number}")).collect();
    let text = format!("S -> W | S W \n W -> '{}'", words.join("' | '"));
    for &stack in Stack::ALL {
        let parser = limited(&text, stack, |limits| limits.max_states = 12);
        let mut session = parser.session();
        assert!(session.feed("w1 w2").unwrap());
        std::thread::scope(|scope| {
            for _ in 0..2 {
                scope.spawn(|| {
                    words.chunks(4).for_each(|few| assert_eq!(parser.recognize(few), Ok(true)))
                });
            }
        });
        assert_eq!(parser.recognize(&words[..]), Err(Limit::States(12).into()));
        assert_eq!(session.feed(&words[..]), Err(Limit::States(12).into()));
        assert_eq!(session.finish().unwrap().sentence().to_string(), "w1 w2");
        assert!(parser.state_count() <= 12);
    }
    let whole = Parser::builder(&grammar(&text))
        .table(Table::Lalr)
        .limits(limits(|limits| limits.max_states = 12));
    assert_eq!(whole.build().unwrap().recognize("w1"), Err(Limit::States(12).into()));
}

#[test]
fn a_sentence_may_need_exactly_the_states_allowed() {
    let (text, sentence) = ("S -> 'a' S 'b' | 'c' 'd' 'e'", "a c d e b");
    let free = limited(text, Stack::Gss, |_| {});
    assert_eq!(free.recognize(sentence), Ok(true));
    let needed = free.state_count();
    for most in 0..=needed {
        let parser = limited(text, Stack::Gss, |limits| limits.max_states = most);
        let expected = if most == needed { Ok(true) } else { Err(Limit::States(most).into()) };
        assert_eq!(parser.recognize(sentence), expected);
    }
}

#[test]
fn the_automaton_counts_against_the_memory_limit() {
    let words: Vec<_> = (0..2000).map(|number| format!("w{number}")).collect();
    let text = format!("S -> W | S W \n W -> '{}'", words.join("' | '"));
    let parser = limited(&text, Stack::Gss, |limits| limits.max_memory = 1 << 17);
    // Each word is a sentence with tiny stacks and a state of its own, so old states must go.
    words.iter().for_each(|word| assert_eq!(parser.recognize(word), Ok(true)));
    assert!(parser.state_count() < words.len());
}

#[test]
fn a_tree_may_have_exactly_the_most_nodes() {
    // The last step adds two nodes at once: a tag and its word.
    let sentence = parsewood::Sentence::tagged("fish/N").unwrap();
    for (most, expected) in [(3, Ok(3)), (2, Err(Limit::TreeNodes(2).into()))] {
        let limits = limits(|limits| limits.max_tree_nodes = most);
        let parser = Parser::builder(&grammar("S -> 'N'")).limits(limits).build().unwrap();
        let tree = parser.parse(&sentence).unwrap().trees().next().unwrap();
        assert_eq!(tree.map(|tree| tree.root().nodes().len()), expected);
    }
}
