//! The overridden methods are short cuts: the required ones alone must find the same constituents.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::*;
use crate::automaton::{Items, LrAutomaton, Table};
use crate::grammar::{Grammar, UnaryOrder, Usable};
use crate::limits::{Cancel, Limits, Meter};
use crate::stacks::{Chart, Constituent, Driver};

const SUMS: &str =
    "E -> E '+' T | T \n T -> T '*' F | F \n F -> '(' E ')' | Sign 'n' \n Sign -> '-' |";

/// The graph with none of its own provided methods.
struct Plain(Gss);

impl Stacks for Plain {
    type Set = Tops;

    fn empty(&mut self) -> Tops {
        self.0.empty()
    }

    fn bottom(&mut self, entry: Entry) -> Tops {
        self.0.bottom(entry)
    }

    fn is_empty(&self, set: &Tops) -> bool {
        self.0.is_empty(set)
    }

    fn push(&mut self, entry: Entry, set: &Tops) -> Tops {
        self.0.push(entry, set)
    }

    fn pop(&mut self, n: usize, set: &Tops) -> Tops {
        self.0.pop(n, set)
    }

    fn top(&self, set: &Tops) -> Entry {
        self.0.top(set)
    }

    fn split(&mut self, set: &Tops) -> Vec<Tops> {
        self.0.split(set)
    }

    fn union(&mut self, into: &mut Tops, other: Tops) -> Tops {
        self.0.union(into, other)
    }

    fn finish_level(&mut self, set: &Tops, word: &[Symbol]) {
        self.0.finish_level(set, word);
    }
}

pub(super) fn driver<S: Stacks>(
    stacks: impl Fn(Gss) -> S,
    grammar: &Grammar,
    table: Table,
) -> Driver<S, Arc<LrAutomaton>> {
    let mut meter = Meter::new(&Limits::default(), &Cancel::new());
    let items = Arc::new(Items::stepping(grammar, &Usable::for_words(grammar)));
    let automaton = Arc::new(LrAutomaton::new(items, table, &mut meter).unwrap());
    let chart = Chart::new(Arc::new(UnaryOrder::new(grammar)));
    Driver::new(stacks(Gss::new(View::new(&automaton))), automaton, Some(chart), meter)
}

/// Whether it accepts some words, which it is given as a parser gives them.
pub(super) fn accepts<S: Stacks>(
    driver: &mut Driver<S, Arc<LrAutomaton>>,
    words: &[Symbol],
) -> bool {
    driver.feed_all(words.chunks(1)).unwrap() && driver.finish().unwrap()
}

fn chart<S: Stacks>(
    stacks: impl Fn(Gss) -> S,
    grammar: &Grammar,
    table: Table,
    sentence: &str,
) -> Chart {
    let mut driver = driver(stacks, grammar, table);
    let words = Vec::from_iter(sentence.split_whitespace().map(|it| grammar.terminal(it).unwrap()));
    assert!(accepts(&mut driver, &words));
    driver.run.chart.unwrap()
}

fn constituents(chart: &Chart) -> BTreeSet<(Symbol, u32, u32)> {
    let ending_at =
        |end| chart.all()[chart.ending_at(end)].iter().map(move |c| (c.symbol, c.start, end));
    (0..chart.len() as u32).flat_map(ending_at).collect()
}

#[test]
fn the_short_cuts_change_nothing() {
    let cases = [
        ("S -> S S S | S S | 'b'", "b ".repeat(12)),
        ("S -> E S 'b' E | S | 'a' \n E -> 'e' |", "e a b b e b".to_string()),
        ("S -> 'a' S 'a' | 'b' S 'b' |", "a b b a ".repeat(35)),
        // One stack, across pages, and with ambiguous stretches between.
        (SUMS, "( n + - n ) * n + ".repeat(20) + "n"),
        (
            &format!("{SUMS} \n F -> '[' B ']' \n B -> B B | 'b'"),
            "n * [ b b b ] + ".repeat(12) + "n",
        ),
        // Before `y` the cycle of `A` and `B` has no way out, unless the table knows that it cannot come.
        ("S -> A 'x' | 'c' A 'y' | 'a' 'y' \n A -> B | 'a' \n B -> A", "a y".to_string()),
    ];
    for (text, sentence) in cases {
        let grammar: Grammar = text.parse().unwrap();
        for &table in Table::ALL {
            let plain = constituents(&chart(Plain, &grammar, table, &sentence));
            let tuned = constituents(&chart(|gss| gss, &grammar, table, &sentence));
            assert_eq!(tuned, plain, "{table}: {text}");
        }
    }
}

/// Each of its words has some tags, and each symbol a few pairs, so that levels are large and often crowded,
/// but predict only some symbols.
fn binarised(random: &mut fastrand::Rng) -> Grammar {
    let mut text = String::from("N0 -> N0 N0 | 'a' | 'b' | 'c'\n");
    for lhs in 0..60 {
        text += &format!("N{lhs} -> '{}'", ["a", "b", "c"][lhs % 3]);
        for _ in 0..random.usize(1..3) + 3 * usize::from(lhs == 0) {
            text += &format!(" | N{} N{}", random.usize(1..60), random.usize(1..60));
        }
        text += "\n";
    }
    text.parse().unwrap()
}

#[test]
fn crowded_levels_change_nothing_nor_does_going_back() {
    let (random, mut crowded) = (&mut fastrand::Rng::with_seed(2), 0);
    for _ in 0..12 {
        let grammar = binarised(random);
        let mut draw =
            |count| Vec::from_iter((0..count).map(|_| ["a", "b", "c"][random.usize(..3)]));
        let sentence = draw(9);
        let expected = chart(Plain, &grammar, Table::Factored, &sentence.join(" "));

        let mut driver = driver(|gss| gss, &grammar, Table::Factored);
        let word = |text, start| Constituent { start, symbol: grammar.terminal(text).unwrap() };
        for (start, &text) in (0..).zip(&sentence) {
            // After each word come three others, which are taken back.
            for (start, text) in (start..).zip([text].into_iter().chain(draw(3))) {
                driver.leave(&[word(text, start).symbol]).unwrap();
                assert!(driver.arrive(&[word(text, start)]).unwrap());
            }
            driver.rewind(start + 1);
            let Gss { levels: Levels { large, .. }, view, .. } = &driver.stacks;
            assert!(!large.crowds.contains(start + 1));
            assert_eq!(large.nodes(&view.strands, start + 1).count(), 0);
            assert!(driver.stacks.nodes.iter().all(|node| node.level <= start));
            assert!(driver.arrive(&[word(text, start)]).unwrap());
            crowded += usize::from(driver.stacks.levels.large.crowds.contains(start));
        }
        assert!(driver.finish().unwrap());
        assert_eq!(constituents(&driver.run.chart.unwrap()), constituents(&expected), "{grammar}");
    }
    assert!(crowded > 20, "{crowded}");
}

#[test]
fn words_can_follow_a_look_at_the_top_states() {
    let grammar: Grammar = SUMS.parse().unwrap();
    let words = ["n", "+", "n"].map(|it| grammar.terminal(it).unwrap());
    for (rest, is_accepted) in [(&words[1..], true), (&words[..], false)] {
        let mut driver = driver(|gss| gss, &grammar, Table::Factored);
        assert!(driver.feed(&words[..1]).unwrap());
        driver.tops(Lookahead::Any).unwrap();
        assert_eq!(accepts(&mut driver, rest), is_accepted);
    }
}

#[test]
fn a_sentence_is_vouched_for_only_if_nothing_was_packed() {
    let two_splits_at_large_levels = "S -> A A 'c' | A B | A C | A D | A E \n A -> 'a' | 'a' 'a'
        B -> 'a' 'b' \n C -> 'a' 'b' \n D -> 'a' 'b' \n E -> 'a' 'b'";
    for (text, sentence, is_unambiguous) in [
        ("E -> E '+' 'n' | 'n'", "n + n + n", true),
        ("S -> 'a' S 'a' | 'a'", "a a a a a", true),
        ("S -> S S | 'b'", "b b", true),
        ("S -> S S | 'b'", "b b b", false),
        ("S -> A A 'c' \n A -> 'a' | 'a' 'a'", "a a a c", false),
        ("S -> S | 'b'", "b", false),
        (two_splits_at_large_levels, "a a a c", false),
        ("S -> A A \n A -> 'a' |", "a", false),
        (SUMS, "n + - n * ( n )", true),
        ("S -> A B 'c' A \n A -> 'a' | \n B -> 'b' |", "a c", true),
        ("S -> A B 'c' \n A -> 'a' | \n B -> 'a' |", "a c", false),
        ("S -> A B A 'c' \n A -> 'a' | \n B -> 'b' |", "a c", false),
        ("S -> 'a' | 'a' B \n B -> 'b' |", "a", false),
        ("S -> 'a' A \n A -> B | \n B ->", "a", false),
    ] {
        let vouches = |&table: &Table| {
            chart(|gss| gss, &text.parse().unwrap(), table, sentence).is_unambiguous
        };
        // Other tables may reach one node from both a kernel and its prediction, and then fold.
        assert_eq!(vouches(&Table::Factored), is_unambiguous, "{text}");
        assert!(is_unambiguous || !Table::ALL.iter().any(vouches), "{text}");
    }
}

/// A set's nodes, as the module's example writes them.
fn written(gss: &Gss, set: Tops) -> String {
    let states = gss.view.strands.automaton.read();
    let Items { grammar, trie, .. } = &*states.items;
    let node = |node: &Node| {
        let [item] = states.kernel(gss.entry(node).state) else { panic!("not one item") };
        let (mut prefix, mut read) = (item.prefix, String::new());
        while let Some((shorter, symbol)) = trie.parent(prefix) {
            (prefix, read) = (shorter, format!("{} {read}", grammar.name(symbol)));
        }
        let lhs = if prefix == states.items.goal() { "S'" } else { "S" };
        format!("`{lhs} -> {read}.` {:?}", BTreeSet::from_iter(node.origins.levels()))
    };
    Vec::from_iter(gss.nodes[set.range()].iter().map(node)).join(", ")
}

#[test]
fn the_example_is_what_happens() {
    let grammar: Grammar = "S -> S S | 'b'".parse().unwrap();
    let b = [grammar.terminal("b").unwrap()];
    let found = chart(|gss| gss, &grammar, Table::Factored, "b b b");
    assert!(!found.is_unambiguous);

    let mut driver = driver(|gss| gss, &grammar, Table::Factored);
    for level in 0..=3 {
        let (shifted, before) =
            (written(&driver.stacks, driver.set), driver.stacks.reducer.operations);
        driver.tops(if level < 3 { Lookahead::Word(&b) } else { Lookahead::End }).unwrap();
        let (kept, cost) =
            (written(&driver.stacks, driver.set), driver.stacks.reducer.operations - before);
        let phrases = found.all()[found.ending_at(level)].iter().filter(|it| it.symbol != b[0]);
        let phrases =
            Vec::from_iter(phrases.map(|it| format!("S {}..{level}", it.start))).join(", ");
        let row =
            format!("| {level} | {shifted} | {phrases} | {kept} | {cost} |").replace("  ", " ");
        assert!(include_str!("mod.rs").contains(&row), "{row}");
        if level < 3 {
            assert!(driver.feed(&b).unwrap());
        }
    }
}

#[test]
fn the_costs_are_as_documented() {
    let grammar: Grammar = "S -> S S | 'b'".parse().unwrap();
    let mut driver = driver(|gss| gss, &grammar, Table::Factored);
    assert!(accepts(&mut driver, &[grammar.terminal("b").unwrap(); 60]));
    // At level 1 there is one stack, which makes no dead node.
    assert_eq!(
        driver.stacks.operations(),
        Some((0..=60).map(|level| 1 + 3 * level).sum::<u64>() - 1)
    );
}
