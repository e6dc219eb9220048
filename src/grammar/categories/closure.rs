//! All that some rules can make, whatever the sentence. There may be no end to it, so it goes in order
//! of the fewest words that each step needs (Knuth 1977), and can pause.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::instances::{Dotted, Instances, Next};
use crate::error::Error;
use crate::grammar::{RuleId, Symbol};
use crate::limits::Meter;
use crate::support::bytes_of;

/// One dotted rule reads a terminal or a category, and becomes another.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub from: Dotted,
    pub child: Symbol,
    pub to: Dotted,
}

/// A dotted rule, with its fewest words and the place of the next category that it is to try.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Reader {
    dotted: Dotted,
    words: usize,
    place: usize,
}

#[derive(Default)]
pub(crate) struct Closure {
    pub(super) steps: Vec<Step>,
    pub(super) reached: FxHashSet<Dotted>,
    /// The complete empty rules.
    pub(super) empty_rules: Vec<Dotted>,
    /// By name, the categories with their fewest words, in that order.
    found: FxHashMap<Symbol, Vec<(Symbol, usize)>>,
    known: FxHashSet<Symbol>,
    /// By the fewest words that they will have after their next child.
    ready: BinaryHeap<Reverse<(usize, Reader)>>,
    /// By name, those that have tried all its categories so far.
    waiting: FxHashMap<Symbol, Vec<Reader>>,
    /// The names that a word may be tagged with. They are found once all that is empty is.
    tags: Vec<Symbol>,
}

impl Closure {
    pub fn new(
        instances: &mut Instances,
        rules: impl Iterator<Item = RuleId>,
        tags: Vec<Symbol>,
        meter: &mut Meter,
    ) -> Result<Self, Error> {
        let mut closure = Self { tags, ..Self::default() };
        for rule in rules {
            meter.tick(256)?;
            let dotted = instances.begin(rule)?;
            let is_complete = matches!(instances.next(dotted), Next::Makes(_));
            closure.empty_rules.extend(is_complete.then_some(dotted));
            closure.reach(instances, dotted, 0);
        }
        Ok(closure)
    }

    /// The fewest words that anything not yet found needs, or `None` if all is found.
    pub fn horizon(&self) -> Option<usize> {
        let ready = self.ready.peek().map(|&Reverse((words, _))| words);
        ready.into_iter().chain((!self.tags.is_empty()).then_some(1)).min()
    }

    /// Goes on while `wants` accepts the [`horizon`](Self::horizon), and the work that is done.
    pub fn run(
        &mut self,
        instances: &mut Instances,
        meter: &mut Meter,
        wants: impl Fn(usize, usize) -> bool,
    ) -> Result<(), Error> {
        while let Some(words) = self.horizon().filter(|&words| wants(words, instances.work)) {
            meter.tick(256)?;
            meter.fits(instances.bytes() + 4 * bytes_of(&self.steps))?;
            if words > 0 && !self.tags.is_empty() {
                std::mem::take(&mut self.tags)
                    .into_iter()
                    .for_each(|tag| self.find(instances, tag, 1));
                continue;
            }
            let Some(&Reverse((_, reader))) = self.ready.peek() else { break };
            let Next::Reads(name) = instances.next(reader.dotted) else { break };
            let found = self.found.get(&name).map(|found| found[reader.place]);
            let (child, own) = found.unwrap_or((name, 1));
            // It stays ready after an error, so that nothing is missed.
            let read = instances.read(reader.dotted, &instances.child(child, own == 0))?;
            self.ready.pop();
            if found.is_some() {
                self.offer(instances, name, Reader { place: reader.place + 1, ..reader });
            }
            if let Some(to) = read {
                self.steps.push(Step { from: reader.dotted, child, to });
                self.reach(instances, to, words);
            }
        }
        Ok(())
    }

    /// The categories with a name that have been found.
    pub fn categories(&self, name: Symbol) -> impl Iterator<Item = Symbol> {
        self.found.get(&name).into_iter().flatten().map(|&(category, _)| category)
    }

    fn reach(&mut self, instances: &mut Instances, dotted: Dotted, words: usize) {
        let reader = Reader { dotted, words, place: 0 };
        match instances.next(dotted) {
            _ if !self.reached.insert(dotted) => {}
            Next::Reads(word) if instances.grammar.is_terminal(word) => {
                self.ready.push(Reverse((words.saturating_add(1), reader)));
            }
            Next::Reads(name) => self.offer(instances, name, reader),
            Next::Makes(category) => self.find(instances, category, words),
            Next::Accepts => {}
        }
    }

    fn find(&mut self, instances: &mut Instances, category: Symbol, words: usize) {
        if self.known.insert(category) {
            let name = instances.backbone(category);
            self.found.entry(name).or_default().push((category, words));
            for reader in self.waiting.remove(&name).unwrap_or_default() {
                self.offer(instances, name, reader);
            }
        }
    }

    /// Makes a reader ready for the next category that may fit, or has it wait for one.
    fn offer(&mut self, instances: &mut Instances, name: Symbol, mut reader: Reader) {
        let found = self.found.get(&name).map_or(&[][..], |found| found);
        while let Some(&(category, words)) = found.get(reader.place) {
            instances.work += 8;
            if instances.may_read(reader.dotted, &instances.child(category, false)) {
                return self.ready.push(Reverse((reader.words.saturating_add(words), reader)));
            }
            reader.place += 1;
        }
        self.waiting.entry(name).or_default().push(reader);
    }
}
