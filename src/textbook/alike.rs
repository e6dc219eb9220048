//! Terminals that behave alike, and the states that differ only by them.
//!
//! The columns of `+` and `-` are never equal as they stand, since each shifts to a state of its
//! own. They become equal once those states are taken as one.

use std::hash::Hash;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::automaton::{State, Survey, bit};
use crate::grammar::{Prefix, Symbol, TrieBuilder};
use crate::support::Jagged;

pub(super) struct Alike {
    /// By [`bit`].
    pub lookaheads: Partition,
    pub states: Partition,
}

impl Alike {
    pub fn new(survey: &Survey) -> Self {
        let grammar = &survey.states.items.grammar;
        // The context of a terminal is the rest of its rule: the left side with what precedes the
        // terminal, and what follows it. Tries give each of the two a number.
        let (mut heads, mut tails) =
            (TrieBuilder::new(grammar.nonterminal_count()), TrieBuilder::new(1));
        let mut contexts = Vec::new();
        for rule in grammar.productive_rules() {
            let mut after = vec![Prefix::new(0)];
            for &symbol in rule.rhs().iter().skip(1).rev() {
                after.push(tails.extend(after[after.len() - 1], symbol));
            }
            let mut head = Prefix::new(rule.lhs().index());
            for (&symbol, &tail) in rule.rhs().iter().zip(after.iter().rev()) {
                if grammar.is_terminal(symbol) {
                    contexts.push((bit(grammar, Some(symbol)), (head, tail)));
                }
                head = heads.extend(head, symbol);
            }
        }
        let mut contexts = Jagged::group(grammar.terminals().len() + 1, contexts);
        contexts.sort_rows_by_key(|&context| context);
        let is_end = |at| at == bit(grammar, None);
        let lookaheads =
            Partition::by(contexts.rows().enumerate().map(|(at, row)| (is_end(at), row)));

        // A state's leader is where its prefix leads once each terminal is replaced by its leader.
        let terminals: Vec<Symbol> = grammar.terminals().collect();
        let leader = |symbol| match grammar.is_terminal(symbol) {
            true => terminals[lookaheads.leader(bit(grammar, Some(symbol))) - 1],
            false => symbol,
        };
        let mut leaders: Vec<State> = Vec::new();
        for state in (0..survey.states.len()).map(State::new) {
            let step =
                |(from, symbol): (State, _)| survey.target(leaders[from.index()], leader(symbol));
            leaders.push(survey.arrival(state).and_then(step).unwrap_or(state));
        }
        Self { states: Partition::by(leaders.into_iter()), lookaheads }
    }
}

/// The numbers from zero, in classes. The least member of a class is its *leader*.
pub(super) struct Partition {
    classes: Vec<usize>,
    leaders: Vec<usize>,
}

impl Partition {
    fn by(keys: impl Iterator<Item: Hash + Eq>) -> Self {
        let mut leaders = IndexMap::<_, usize, FxBuildHasher>::default();
        let classes = keys.enumerate().map(|(member, key)| {
            let entry = leaders.entry(key);
            let class = entry.index();
            entry.or_insert(member);
            class
        });
        Self { classes: classes.collect(), leaders: leaders.into_values().collect() }
    }

    /// The number of members.
    pub fn len(&self) -> usize {
        self.classes.len()
    }

    pub fn class(&self, member: usize) -> usize {
        self.classes[member]
    }

    pub fn leader(&self, member: usize) -> usize {
        self.leaders[self.class(member)]
    }

    pub fn leaders(&self) -> impl ExactSizeIterator<Item = usize> {
        self.leaders.iter().copied()
    }
}
