//! The graph beside the list, which is a plain set of stacks. Each operation is done on both.
//!
//! The public [laws](crate::stacks::laws) push any state onto any stack, which a graph without edges cannot
//! hold. So here the work is that of parsing. `pop` gives whole levels, and so more stacks than the list's.
//! All else must be exact.

use std::collections::BTreeSet;

use super::tests::{accepts, driver};
use super::{Gss, Tops};
use crate::automaton::Table;
use crate::grammar::{Grammar, Symbol};
use crate::stacks::view::Strand;
use crate::stacks::{Entry, ListSet, ListStacks, Stacks};

struct Both(Gss, ListStacks);

impl Both {
    /// What a set of the graph is made of: each node with each of its origins.
    fn atoms(&self, set: Tops) -> BTreeSet<(u32, Strand, u32)> {
        let nodes = self.0.nodes[set.range()].iter();
        nodes
            .flat_map(|it| it.origins.levels().map(|origin| (it.level, it.strand, origin)))
            .collect()
    }

    fn tops(&self, set: Tops) -> BTreeSet<Entry> {
        self.0.nodes[set.range()].iter().map(|node| self.0.entry(node)).collect()
    }

    fn listed_tops(&mut self, set: &ListSet) -> BTreeSet<Entry> {
        self.1.split(set).iter().map(|part| self.1.top(part)).collect()
    }
}

impl Stacks for Both {
    type Set = (Tops, ListSet);

    fn empty(&mut self) -> Self::Set {
        let set = self.0.empty();
        assert!(self.atoms(set).is_empty(), "the law of `empty`");
        (set, self.1.empty())
    }

    fn bottom(&mut self, entry: Entry) -> Self::Set {
        let set = self.0.bottom(entry);
        assert_eq!(
            (self.tops(set), self.atoms(set).len()),
            ([entry].into(), 1),
            "the law of `bottom`"
        );
        (set, self.1.bottom(entry))
    }

    fn is_empty(&self, (set, list): &Self::Set) -> bool {
        assert_eq!(self.0.is_empty(set), self.atoms(*set).is_empty(), "the law of `empty`");
        self.0.is_empty(set) && self.1.is_empty(list)
    }

    fn push(&mut self, entry: Entry, (set, list): &Self::Set) -> Self::Set {
        let pushed = self.0.push(entry, set);
        assert!(self.tops(pushed).iter().all(|&top| top == entry), "the law of `push`");
        assert!(self.1.is_empty(list) || !self.0.is_empty(&pushed), "the law of `push`");
        (pushed, self.1.push(entry, list))
    }

    fn pop(&mut self, n: usize, (set, list): &Self::Set) -> Self::Set {
        let (popped, list) = (self.0.pop(n, set), self.1.pop(n, list));
        assert!(self.listed_tops(&list).is_subset(&self.tops(popped)), "the law of `pop`");
        (popped, list)
    }

    fn top(&self, (set, _): &Self::Set) -> Entry {
        self.0.top(set)
    }

    fn split(&mut self, (set, list): &Self::Set) -> Vec<Self::Set> {
        let (parts, mut lists) = (self.0.split(set), self.1.split(list));
        let covered = BTreeSet::from_iter(parts.iter().flat_map(|&part| self.atoms(part)));
        assert_eq!(
            (covered, parts.len()),
            (self.atoms(*set), self.tops(*set).len()),
            "the law of `split`"
        );
        let mut paired = Vec::new();
        for part in parts {
            let (top, mut list) = (self.0.top(&part), self.1.empty());
            assert_eq!(self.tops(part), [top].into(), "the law of `split`");
            let (same, others): (Vec<_>, _) =
                lists.into_iter().partition(|it| self.1.top(it) == top);
            same.into_iter().for_each(|same| _ = self.1.union(&mut list, same));
            paired.push((part, list));
            lists = others;
        }
        assert!(lists.is_empty(), "the graph lacks a top of the list's");
        paired
    }

    fn union(&mut self, into: &mut Self::Set, (set, list): Self::Set) -> Self::Set {
        let (old, added) = (self.atoms(into.0), self.atoms(set));
        let new = self.0.union(&mut into.0, set);
        assert_eq!(self.atoms(into.0), &old | &added, "the law of `union`");
        assert_eq!(self.atoms(new), &added - &old, "the law of what is new");
        // A stack may be new to the list though its top node is not, and must then still have that node.
        let list = self.1.union(&mut into.1, list);
        (if self.1.is_empty(&list) { new } else { set }, list)
    }

    fn finish_level(&mut self, (set, list): &Self::Set, word: &[Symbol]) {
        self.0.finish_level(set, word);
        self.1.finish_level(list, word);
    }
}

/// With empty rules and cycles.
fn random_grammar(random: &mut fastrand::Rng) -> Grammar {
    let mut text = String::from("S -> 'a' | A B \n A -> 'b' \n B -> 'a'\n");
    for _ in 0..random.usize(2..8) {
        text += ["S ->", "A ->", "B ->"][random.usize(..3)];
        for _ in 0..random.usize(..4) {
            text += [" S", " A", " B", " 'a'", " 'b'"][random.usize(..5)];
        }
        text += "\n";
    }
    text.parse().unwrap()
}

#[test]
fn the_graph_keeps_the_laws_that_apply_to_it() {
    let (random, mut verdicts) = (&mut fastrand::Rng::with_seed(1), [0; 2]);
    for _ in 0..150 {
        let grammar = random_grammar(random);
        let word = |_| grammar.terminal(["a", "b"][random.usize(..2)]).unwrap();
        let words = Vec::from_iter((0..3).map(word));
        for (&table, length) in Table::ALL.iter().flat_map(|it| [(it, 2), (it, 3)]) {
            let words = &words[..length];
            let expected = accepts(&mut driver(|_| ListStacks::default(), &grammar, table), words);
            let both = accepts(
                &mut driver(|gss| Both(gss, ListStacks::default()), &grammar, table),
                words,
            );
            let alone = accepts(&mut driver(|gss| gss, &grammar, table), words);
            assert_eq!((both, alone), (expected, expected), "{table}:\n{grammar}");
            verdicts[usize::from(expected)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 100), "{verdicts:?}");
}
