//! The paper's **parse**: a fold of `step` over the words, which can pause between them.
//!
//! In a lattice a word may start at any earlier level. There `step` comes in two halves: the driver
//! [leaves](Driver::leave) a level and keeps its stacks, and [arrives](Driver::arrive) at the next by
//! shifting each word that ends there onto the stacks at its start.

use super::chart::{Chart, Constituent};
use super::collection::{Entry, Rewind, Stacks};
use super::run::Run;
use crate::automaton::{Automaton, Lookahead, State};
use crate::error::Error;
use crate::grammar::Symbol;
use crate::limits::Meter;

/// A collection, with the stacks that have read the words so far. After an error it has none.
pub(crate) struct Driver<S: Stacks, A> {
    pub stacks: S,
    pub set: S::Set,
    pub run: Run<A>,
    /// Whether this level's reductions have been made.
    reduced: bool,
    /// The stacks of each level that it has [left](Self::leave).
    kept: Vec<S::Set>,
}

impl<S: Stacks, A: Automaton> Driver<S, A> {
    pub fn new(mut stacks: S, automaton: A, chart: Option<Chart>, meter: Meter) -> Self {
        let set = stacks.bottom(Entry { state: automaton.start(), position: 0 });
        let (view, position, bare, peak_bytes) = (None, 0, false, 0);
        let run = Run { automaton, view, meter, chart, position, bare, peak_bytes };
        Self { stacks, set, run, reduced: false, kept: Vec::new() }
    }

    /// Begins again on the same stacks, which must allow that.
    pub fn restart(&mut self, chart: Option<Chart>, meter: Meter) {
        self.set = self.stacks.bottom(Entry { state: self.run.automaton.start(), position: 0 });
        (self.run.chart, self.run.meter) = (chart, meter);
        (self.run.position, self.run.peak_bytes, self.reduced) = (0, 0, false);
        self.kept.clear();
    }

    /// Reads a word, and says whether any stack survives.
    pub fn feed(&mut self, word: &[Symbol]) -> Result<bool, Error> {
        let set = std::mem::replace(&mut self.set, self.stacks.empty());
        self.set = match std::mem::take(&mut self.reduced) {
            true => self.stacks.read(&mut self.run, word, set)?,
            false => self.stacks.step(&mut self.run, word, set)?,
        };
        Ok(!self.stacks.is_empty(&self.set))
    }

    /// The same for many words.
    pub fn feed_all<'w>(
        &mut self,
        mut words: impl Iterator<Item = &'w [Symbol]>,
    ) -> Result<bool, Error> {
        if self.reduced
            && let Some(first) = words.next()
            && !self.feed(first)?
        {
            return Ok(false);
        }
        let set = std::mem::replace(&mut self.set, self.stacks.empty());
        self.set = self.stacks.step_all(&mut self.run, words, set)?;
        Ok(!self.stacks.is_empty(&self.set))
    }

    /// Finishes this level, from which words with these symbols go on.
    pub fn leave(&mut self, ahead: &[Symbol]) -> Result<(), Error> {
        let mut set = std::mem::replace(&mut self.set, self.stacks.empty());
        if !std::mem::take(&mut self.reduced) {
            set = self.stacks.reduce_all(&mut self.run, Lookahead::Word(ahead), set)?;
        }
        self.stacks.finish_level(&set, ahead);
        self.kept.push(self.stacks.keep(&set));
        self.run.advance(&[]);
        Ok(())
    }

    /// Begins the next level with the words that end there, and says whether any stack reads one.
    pub fn arrive(&mut self, words: &[Constituent]) -> Result<bool, Error> {
        if let Some(chart) = &mut self.run.chart {
            words.iter().for_each(|word| chart.add(word.symbol, word.start));
        }
        let words = words.iter().map(|word| (word.symbol, &self.kept[word.start as usize]));
        self.set = self.stacks.shift_all(&mut self.run, words)?;
        Ok(!self.stacks.is_empty(&self.set))
    }

    /// Makes this level's reductions ahead of its word, and gives the top states.
    ///
    /// What comes next must be something that `lookahead` covers.
    pub fn tops(&mut self, lookahead: Lookahead<'_>) -> Result<Vec<State>, Error> {
        if !std::mem::replace(&mut self.reduced, true) {
            let set = std::mem::replace(&mut self.set, self.stacks.empty());
            self.set = self.stacks.reduce_all(&mut self.run, lookahead, set)?;
        }
        let parts = self.stacks.split(&self.set);
        Ok(parts.iter().map(|part| self.stacks.top(part).state).collect())
    }

    /// Ends the input, and says whether it is accepted.
    pub fn finish(&mut self) -> Result<bool, Error> {
        let tops = self.tops(Lookahead::End)?;
        if let Some(chart) = &mut self.run.chart {
            chart.close_level();
        }
        Ok(tops.into_iter().any(|state| self.run.automaton.is_final(state)))
    }
}

impl<S: Rewind, A: Automaton> Driver<S, A> {
    /// Goes back to where it had left the level before this one, and was about to arrive.
    pub fn rewind(&mut self, level: u32) {
        self.kept.truncate(level as usize);
        self.stacks.truncate(level);
        self.run.chart.iter_mut().for_each(|chart| chart.truncate(level));
        (self.run.position, self.reduced) = (level, false);
    }
}
