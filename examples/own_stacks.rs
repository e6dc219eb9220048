//! Adds a collection of stacks from outside the crate, checks it and benchmarks it.
//!
//! ```sh
//! cargo run --release --example own_stacks
//! ```

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;

use parsewood::compare::{Comparison, Contender};
use parsewood::stacks::{Entry, Stacks, laws};
use parsewood::{Grammar, Parser, Stack, render};

/// Stacks filed under their top entry, so that the automaton is asked once for each top.
#[derive(Default)]
struct Filed;

/// Each top, with what is below it in each of its stacks.
type Files = BTreeMap<Entry, BTreeSet<Vec<Entry>>>;

impl Stacks for Filed {
    type Set = Files;

    fn empty(&mut self) -> Files {
        Files::new()
    }

    fn bottom(&mut self, entry: Entry) -> Files {
        Files::from([(entry, BTreeSet::from([Vec::new()]))])
    }

    fn is_empty(&self, set: &Files) -> bool {
        set.is_empty()
    }

    fn push(&mut self, entry: Entry, set: &Files) -> Files {
        file(stacks(set).map(|stack| [stack, vec![entry]].concat()))
    }

    fn pop(&mut self, n: usize, set: &Files) -> Files {
        file(stacks(set).map(|stack| stack[..stack.len().saturating_sub(n)].to_vec()))
    }

    fn top(&self, set: &Files) -> Entry {
        *set.keys().next().expect("a part is never empty")
    }

    fn split(&mut self, set: &Files) -> Vec<Files> {
        set.iter().map(|(&top, below)| Files::from([(top, below.clone())])).collect()
    }

    fn union(&mut self, into: &mut Files, mut other: Files) -> Files {
        other.retain(|&top, theirs| {
            let ours = into.entry(top).or_default();
            theirs.retain(|below| ours.insert(below.clone()));
            !theirs.is_empty()
        });
        other
    }
}

fn stacks(set: &Files) -> impl Iterator<Item = Vec<Entry>> {
    set.iter().flat_map(|(&top, all)| all.iter().map(move |below| [below, &[top][..]].concat()))
}

fn file(stacks: impl Iterator<Item = Vec<Entry>>) -> Files {
    let mut files = Files::new();
    for mut stack in stacks {
        if let Some(top) = stack.pop() {
            files.entry(top).or_default().insert(stack);
        }
    }
    files
}

fn main() -> Result<(), Box<dyn Error>> {
    for seed in 0..100 {
        laws::check(Filed::default, seed)?;
    }
    println!("The laws hold.");

    let grammar: Grammar = "S -> S S | 'b'".parse()?;
    let parser = Parser::new(&grammar);
    let forest = parser.parse_with(Filed::default, "b b b b b")?;
    println!("Five words have {} trees.\n", forest.count()?);

    let contenders = [
        Contender::custom("filed", Filed::default),
        Contender::stack(Stack::List),
        Contender::stack(Stack::Tomita),
    ];
    let sentences = (1..=12).map(|length| "b ".repeat(length));
    let report = Comparison::new(&parser).contenders(contenders).run(sentences)?;
    print!("{}", render::comparison_text(&report));
    Ok(())
}
