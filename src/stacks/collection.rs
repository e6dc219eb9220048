//! Ljunglöf's abstract type Φ, and GLR parsing in terms of it.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::run::Run;
use crate::automaton::{Automaton, Lookahead, Reduction, State};
use crate::error::Error;
use crate::grammar::Symbol;

/// What a stack holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Entry {
    /// A state of the automaton.
    pub state: State,
    /// The number of words that had been read when it was pushed, or that position in a lattice. Always zero in a run on *bare*
    /// states, which recognises but finds no constituents.
    pub position: u32,
}

/// A collection that can go back to an earlier level.
pub(crate) trait Rewind: Stacks {
    /// Forgets all but the first finished levels, of which there is one or more.
    fn truncate(&mut self, levels: u32) {
        let _ = levels;
    }
}

/// A way to store sets of parse stacks. The required methods are the paper's operations on sets;
/// the provided ones are the parser. Any of those can be overridden, with the help of the [`Run`].
///
/// `self` owns whatever the sets share. The driver keeps to a discipline that graphs rely on: it
/// pushes only onto stacks of finished levels, and pops at least one entry.
pub trait Stacks {
    /// A set of stacks: the paper's Φ.
    type Set: Clone;

    /// No stacks at all.
    fn empty(&mut self) -> Self::Set;

    /// The one stack that holds only `entry`.
    fn bottom(&mut self, entry: Entry) -> Self::Set;

    /// Whether the set has no stacks.
    fn is_empty(&self, set: &Self::Set) -> bool;

    /// Pushes `entry` onto each stack.
    fn push(&mut self, entry: Entry, set: &Self::Set) -> Self::Set;

    /// Pops `n` entries off each stack. Stacks that would have none left are dropped.
    fn pop(&mut self, n: usize, set: &Self::Set) -> Self::Set;

    /// The top entry of a set that [`split`](Self::split) gave.
    fn top(&self, set: &Self::Set) -> Entry;

    /// Divides a set into parts that each have one top entry.
    fn split(&mut self, set: &Self::Set) -> Vec<Self::Set>;

    /// Adds `other` to `into`. Returns what was new, which ends cycles and keeps work from being
    /// repeated.
    fn union(&mut self, into: &mut Self::Set, other: Self::Set) -> Self::Set;

    /// Says that `set` holds all the stacks of a level, and that `word` comes next.
    fn finish_level(&mut self, set: &Self::Set, word: &[Symbol]) {
        let _ = (set, word);
    }

    /// The stacks of the level that has just been finished, as a set that can be pushed onto at any later
    /// level. An arc of a lattice needs that, as a reduction does, so by default they are popped back to.
    fn keep(&mut self, set: &Self::Set) -> Self::Set {
        let covered = self.push(Entry { state: State::new(0), position: u32::MAX }, set);
        self.pop(1, &covered)
    }

    /// The bytes that `self` and `set` hold, for the memory limit. It is asked often.
    fn bytes(&self, set: &Self::Set) -> usize {
        let _ = set;
        0
    }

    /// The elementary steps taken so far, if they are counted: one for each stack cell, node, edge
    /// or branch that was read or written.
    fn operations(&self) -> Option<u64> {
        None
    }

    /// Ends the run if it is past its limits. `set` is the one that has just grown.
    fn check_limits<A: Automaton>(
        &mut self,
        run: &mut Run<A>,
        set: &Self::Set,
    ) -> Result<(), Error> {
        run.check_limits(self.bytes(set))
    }

    /// **s**(x, φ) = ⋃ { push(q, φ′) | φ′ ∈ split(φ), q ∈ S(x, top(φ′)) }
    fn shift<A: Automaton>(
        &mut self,
        run: &mut Run<A>,
        symbol: Symbol,
        set: &Self::Set,
    ) -> Result<Self::Set, Error> {
        let mut shifted = self.empty();
        for part in self.split(set) {
            for entry in run.transitions(self.top(&part), symbol)? {
                let pushed = self.push(entry, &part);
                self.union(&mut shifted, pushed);
                self.check_limits(run, &shifted)?;
            }
        }
        Ok(shifted)
    }

    /// **r**(x, φ) = ⋃ { s(y, pop(n, φ′)) | φ′ ∈ split(φ), (n, y) ∈ R(x, top(φ′)) }
    ///
    /// Since **s** distributes over union, all that is popped for one symbol is shifted at once.
    fn reduce<A: Automaton>(
        &mut self,
        run: &mut Run<A>,
        lookahead: Lookahead<'_>,
        set: &Self::Set,
    ) -> Result<Self::Set, Error> {
        let mut popped: IndexMap<Symbol, Self::Set, FxBuildHasher> = IndexMap::default();
        for part in self.split(set) {
            for Reduction { length, symbol } in run.reductions(self.top(&part), lookahead)? {
                let below = self.pop(length, &part);
                let gathered = popped.entry(symbol).or_insert_with(|| self.empty());
                self.union(gathered, below);
                self.check_limits(run, gathered)?;
            }
        }
        let mut reduced = self.empty();
        for (symbol, below) in popped {
            if run.wants_constituents() {
                self.split(&below).iter().for_each(|part| run.found(symbol, self.top(part)));
            }
            let shifted = self.shift(run, symbol, &below)?;
            self.union(&mut reduced, shifted);
        }
        Ok(reduced)
    }

    /// **r**\*(x, φ): the set, with all that any number of reductions make of it.
    fn reduce_all<A: Automaton>(
        &mut self,
        run: &mut Run<A>,
        lookahead: Lookahead<'_>,
        set: Self::Set,
    ) -> Result<Self::Set, Error> {
        let (mut all, mut new) = (set.clone(), set);
        while !self.is_empty(&new) {
            let reduced = self.reduce(run, lookahead, &new)?;
            new = self.union(&mut all, reduced);
            self.check_limits(run, &all)?;
        }
        Ok(all)
    }

    /// ⋃ **s**(x, φ), over several symbols that each have a set of their own.
    fn shift_all<'s, A: Automaton>(
        &mut self,
        run: &mut Run<A>,
        words: impl Iterator<Item = (Symbol, &'s Self::Set)>,
    ) -> Result<Self::Set, Error>
    where
        Self::Set: 's,
    {
        let mut next = self.empty();
        for (symbol, set) in words {
            let shifted = self.shift(run, symbol, set)?;
            self.union(&mut next, shifted);
        }
        self.check_limits(run, &next).map(|()| next)
    }

    /// Moves to the next level, by shifting each symbol that the word can be.
    #[inline(always)]
    fn read<A: Automaton>(
        &mut self,
        run: &mut Run<A>,
        word: &[Symbol],
        set: Self::Set,
    ) -> Result<Self::Set, Error> {
        self.finish_level(&set, word);
        run.advance(word);
        match word {
            &[symbol] => self.shift(run, symbol, &set),
            _ => self.shift_all(run, word.iter().map(|&symbol| (symbol, &set))),
        }
    }

    /// **sr**\*(x) = s(x) ∘ r(x)\*: a word's arrival triggers the reductions, and then its shift.
    fn step<A: Automaton>(
        &mut self,
        run: &mut Run<A>,
        word: &[Symbol],
        set: Self::Set,
    ) -> Result<Self::Set, Error> {
        let reduced = self.reduce_all(run, Lookahead::Word(word), set)?;
        self.read(run, word, reduced)
    }

    /// A [`step`](Self::step) for each word, for as long as any stack survives.
    fn step_all<'w, A: Automaton>(
        &mut self,
        run: &mut Run<A>,
        words: impl Iterator<Item = &'w [Symbol]>,
        mut set: Self::Set,
    ) -> Result<Self::Set, Error> {
        for word in words {
            set = self.step(run, word, set)?;
            if self.is_empty(&set) {
                break;
            }
        }
        Ok(set)
    }
}
