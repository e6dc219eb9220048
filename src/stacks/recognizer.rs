//! Recognition with any automaton and no grammar, as in the paper.

use super::{Driver, LangStacks, ListStacks, Stack, Stacks, TomitaStacks, TreeStacks};
use crate::automaton::Automaton;
use crate::error::{Error, Invalid};
use crate::grammar::Symbol;
use crate::limits::{Cancel, Limits, Meter};

/// Runs an [`Automaton`] of your own over sequences of symbols.
///
/// ```
/// use parsewood::Stack;
/// use parsewood::automaton::ExplicitAutomaton;
/// use parsewood::stacks::Recognizer;
///
/// // Any number of `a`, guessing which is the last.
/// let mut automaton = ExplicitAutomaton::new("more");
/// automaton.add_transition("more", "a", "more").add_transition("more", "a", "last");
/// automaton.add_final("last");
///
/// let a = automaton.symbol("a");
/// let recognizer = Recognizer::new(automaton);
/// assert!(recognizer.recognize(Stack::Tree, [a, a, a])?.accepted);
/// assert!(!recognizer.recognize(Stack::Lang, [])?.accepted);
/// # Ok::<(), parsewood::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Recognizer<A> {
    automaton: A,
    limits: Limits,
    cancel: Cancel,
    bare: bool,
}

/// The answer for one input, and what it cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recognition {
    /// Whether a stack had a final state on top when the input ended.
    pub accepted: bool,
    /// The collection's own count of its [`operations`](Stacks::operations).
    pub operations: Option<u64>,
    /// The most [`bytes`](Stacks::bytes) that the collection reported.
    pub peak_bytes: usize,
}

impl<A: Automaton> Recognizer<A> {
    /// A recogniser under the default limits, with positions in its entries.
    pub fn new(automaton: A) -> Self {
        Self { automaton, limits: Limits::default(), cancel: Cancel::new(), bare: false }
    }

    /// Sets the limits for each input.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Sets a switch that stops the work.
    pub fn with_cancel(self, cancel: &Cancel) -> Self {
        Self { cancel: cancel.clone(), ..self }
    }

    /// Whether stacks hold states alone, as in the paper. The answers are the same either way, but
    /// without positions the tree can take exponential time.
    pub fn bare(self, bare: bool) -> Self {
        Self { bare, ..self }
    }

    /// Recognises on a built-in collection. [`Stack::Gss`] is refused, since it needs a grammar.
    pub fn recognize(
        &self,
        stack: Stack,
        input: impl IntoIterator<Item = Symbol>,
    ) -> Result<Recognition, Error> {
        match stack {
            Stack::Tomita => self.recognize_with(TomitaStacks::default(), input),
            Stack::Lang => self.recognize_with(LangStacks::default(), input),
            Stack::Tree => self.recognize_with(TreeStacks::default(), input),
            Stack::List => self.recognize_with(ListStacks::default(), input),
            Stack::Gss => Err(Invalid::GssWithoutGrammar.into()),
        }
    }

    /// Recognises on any collection, which must be unused.
    pub fn recognize_with<S: Stacks>(
        &self,
        stacks: S,
        input: impl IntoIterator<Item = Symbol>,
    ) -> Result<Recognition, Error> {
        let meter = Meter::new(&self.limits, &self.cancel);
        let mut driver = Driver::new(stacks, &self.automaton, None, meter);
        driver.run.bare = self.bare;
        // One at a time, since the input may have no end.
        for symbol in input {
            if !driver.feed(&[symbol])? {
                break;
            }
        }
        Ok(Recognition {
            accepted: !driver.stacks.is_empty(&driver.set) && driver.finish()?,
            operations: driver.stacks.operations(),
            peak_bytes: driver.run.peak_bytes,
        })
    }
}
