//! The driver, with its type of stacks chosen at run time.

use std::sync::Arc;

use super::cache::{OnGraph, Workshop};
use super::tokens::Tokens;
use crate::automaton::{Lookahead, LrAutomaton, State};
use crate::error::Error;
use crate::limits::Meter;
use crate::stacks::{
    Chart, Constituent, Driver, LangStacks, ListStacks, Rewind, Run, Stack, Stacks, TomitaStacks,
    TreeStacks,
};

pub(crate) trait Engine {
    /// Reads the words from its position up to the level `end`, and says whether any stack gets there.
    fn read(&mut self, tokens: &Tokens, end: usize) -> Result<bool, Error>;

    /// The same, keeping the stacks of each level.
    fn read_keeping(&mut self, tokens: &Tokens, end: usize) -> Result<bool, Error>;

    /// The top states once every reduction is made, whatever comes next.
    fn tops(&mut self) -> Result<Vec<State>, Error>;

    fn finish(&mut self) -> Result<bool, Error>;

    fn run(&mut self) -> &mut Run<Arc<LrAutomaton>>;
}

/// An engine that can take words back, if it has kept their levels.
pub(super) trait Rewinding: Engine {
    /// Goes back to a level after the first.
    fn rewind(&mut self, tokens: &Tokens, level: u32) -> Result<(), Error>;
}

impl<S: Stacks> Engine for Driver<S, Arc<LrAutomaton>> {
    fn read(&mut self, tokens: &Tokens, end: usize) -> Result<bool, Error> {
        if tokens.words.layout.is_some() || self.run.automaton.captures_words {
            return self.read_keeping(tokens, end);
        }
        let positions = self.run.position as usize..end;
        Ok(positions.is_empty() || self.feed_all(positions.map(|at| &tokens.symbols[at]))?)
    }

    fn read_keeping(&mut self, tokens: &Tokens, end: usize) -> Result<bool, Error> {
        let (mut ahead, mut arriving, mut survives) = (Vec::new(), Vec::new(), true);
        for level in self.run.position..end as u32 {
            ahead.clear();
            ahead.extend(tokens.leaving(level).flat_map(|word| &tokens.symbols[word as usize]));
            ahead.sort_unstable();
            ahead.dedup();
            self.run.meter.tick(16 * ahead.len())?;
            self.leave(&ahead)?;
            survives = self.arrive_by(tokens, &mut arriving)?;
            // A lattice may leap over a level.
            if !survives && tokens.words.layout.is_none() {
                break;
            }
        }
        Ok(survives)
    }

    fn tops(&mut self) -> Result<Vec<State>, Error> {
        Driver::tops(self, Lookahead::Any)
    }

    fn finish(&mut self) -> Result<bool, Error> {
        Driver::finish(self)
    }

    fn run(&mut self) -> &mut Run<Arc<LrAutomaton>> {
        &mut self.run
    }
}

impl<S: Rewind> Rewinding for Driver<S, Arc<LrAutomaton>> {
    fn rewind(&mut self, tokens: &Tokens, level: u32) -> Result<(), Error> {
        Driver::rewind(self, level);
        self.arrive_by(tokens, &mut Vec::new()).map(drop)
    }
}

impl<S: Stacks> Driver<S, Arc<LrAutomaton>> {
    /// Shifts the words that end at its position. One that may go into a feature was a lookahead as its
    /// terminals, and is read as categories.
    fn arrive_by(&mut self, tokens: &Tokens, words: &mut Vec<Constituent>) -> Result<bool, Error> {
        let automaton = &self.run.automaton;
        let mut states = automaton.captures_words.then(|| automaton.write());
        words.clear();
        for (start, word) in tokens.arriving(self.run.position) {
            for mut symbol in tokens.symbols[word as usize].iter().copied() {
                if let Some(unifying) = states.as_mut().and_then(|it| it.unifying.as_mut()) {
                    symbol = unifying.instances.word(symbol, tokens.words.text(word))?;
                }
                words.push(Constituent { start, symbol });
            }
        }
        drop(states);
        words.sort_unstable_by_key(|word| (word.start, word.symbol));
        words.dedup();
        self.arrive(words)
    }
}

/// A driver on one of the built-in collections.
pub(super) enum Running {
    /// Apart from the others, since it goes back to its workshop.
    Gss(Box<OnGraph>),
    Other(Box<dyn Rewinding + Send + Sync>),
}

impl Running {
    pub fn start(stack: Stack, workshop: &Workshop, chart: Option<Chart>, meter: Meter) -> Self {
        Self::Other(match stack {
            Stack::Gss => return Self::Gss(workshop.take_graph(chart, meter)),
            Stack::Tomita => Box::new(workshop.driver(TomitaStacks::default(), chart, meter)),
            Stack::Lang => Box::new(workshop.driver(LangStacks::default(), chart, meter)),
            Stack::Tree => Box::new(workshop.driver(TreeStacks::default(), chart, meter)),
            Stack::List => Box::new(workshop.driver(ListStacks::default(), chart, meter)),
        })
    }

    pub fn engine(&mut self) -> &mut dyn Rewinding {
        match self {
            Self::Gss(driver) => &mut **driver,
            Self::Other(engine) => &mut **engine,
        }
    }

    /// Keeps the view or the graph for another sentence, unless the graph would take much of that one's
    /// memory limit.
    pub fn recycle(self, workshop: &Workshop) {
        match self {
            Self::Other(mut engine) => workshop.return_view(engine.run().view.take()),
            Self::Gss(driver) => {
                if driver.stacks.bytes(&driver.set) < driver.run.meter.limits.max_memory / 32 {
                    workshop.return_graph(driver);
                }
            }
        }
    }
}
