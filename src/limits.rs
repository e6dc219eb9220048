//! Limits on size, memory and time, and cancellation.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::error::{Error, Limit};

/// How much work one input may cause. Past a limit, that input is refused and nothing else is lost.
///
/// ```
/// let mut limits = parsewood::Limits::default();
/// limits.max_memory = 64 << 20;
/// limits.timeout = None;
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Automaton states that one sentence, or one whole table, may need.
    pub max_states: usize,
    /// Bytes of working memory for one sentence, or one whole table.
    pub max_memory: usize,
    /// Time for one call: a parse, a question to a forest, or one step of an iterator.
    pub timeout: Option<Duration>,
    /// Nodes in a tree taken from a forest.
    pub max_tree_nodes: usize,
    /// Levels in a tree that is read from a treebank, or laid out as a picture.
    pub max_tree_depth: usize,
    /// Decimal digits in a count of trees.
    pub max_count_digits: usize,
    /// Bytes in a grammar's text.
    pub max_grammar_size: usize,
    /// Symbols on the right side of a rule.
    pub max_rule_length: usize,
    /// Bytes in a line of input.
    pub max_line_length: usize,
    /// Bytes in a category of a feature grammar, with all those that grow from it over the same words.
    pub max_category_size: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            max_states: 1_000_000,
            max_memory: 1 << 30,
            timeout: Some(Duration::from_secs(30)),
            max_tree_nodes: 20_000_000,
            max_tree_depth: 10_000,
            max_count_digits: 100_000,
            max_grammar_size: 256 << 20,
            max_rule_length: 10_000,
            max_line_length: 64 << 20,
            max_category_size: 4 << 20,
        }
    }
}

impl Limits {
    /// The same size in cells, of which a node can count only so many.
    pub(crate) fn category_cells(&self) -> usize {
        (self.max_category_size / 4).min(1 << 25)
    }
}

/// Stops work from another thread. Clones share one switch.
///
/// ```
/// let cancel = parsewood::Cancel::new();
/// let remote = cancel.clone();
/// std::thread::spawn(move || remote.cancel()).join().unwrap();
/// assert!(cancel.check().is_err());
/// ```
#[derive(Clone, Default)]
pub struct Cancel(Arc<Switch>);

#[derive(Default)]
struct Switch {
    thrown: AtomicBool,
    deadline: Option<Deadline>,
    condition: Option<Box<dyn Fn() -> bool + Send + Sync>>,
    outer: Option<Cancel>,
}

impl Cancel {
    /// A switch that only [`cancel`](Self::cancel) throws.
    pub fn new() -> Self {
        Self::default()
    }

    /// A switch that also acts as one time limit, counted from now, for all the calls that use it.
    pub fn after(timeout: Duration) -> Self {
        Self(Arc::new(Switch { deadline: Deadline::after(timeout), ..Switch::default() }))
    }

    /// A switch that is also thrown once `condition` holds. The working thread asks it often.
    pub fn when(condition: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self(Arc::new(Switch { condition: Some(Box::new(condition)), ..Switch::default() }))
    }

    /// The same switch, which also ends work after a `share` of the time limit `timeout`.
    pub(crate) fn within(&self, share: Duration, timeout: Duration) -> Self {
        let deadline = Deadline::after(share).map(|deadline| Deadline { timeout, ..deadline });
        Self(Arc::new(Switch { deadline, outer: Some(self.clone()), ..Switch::default() }))
    }

    /// Lends `work` a switch that is thrown with this one, but never asks this one's condition. Throwing
    /// it lasts only until `work` returns, so that forests which were made under it can still be used.
    pub(crate) fn scoped(&self, work: impl FnOnce(&Self)) {
        let outer = self.clone();
        let inner = Self::when(move || outer.0.thrown.load(Ordering::Relaxed));
        work(&inner);
        inner.0.thrown.store(false, Ordering::Relaxed);
    }

    /// Makes all work under this switch end soon with [`Error::Cancelled`].
    pub fn cancel(&self) {
        self.0.thrown.store(true, Ordering::Relaxed);
    }

    /// The error with which work under this switch would now end, if any.
    pub fn check(&self) -> Result<(), Error> {
        if self.0.condition.as_ref().is_some_and(|condition| condition()) {
            self.cancel();
        }
        if self.0.thrown.load(Ordering::Relaxed) {
            return Err(Error::Cancelled);
        }
        self.0.outer.as_ref().map_or(Ok(()), Self::check)?;
        self.0.deadline.map_or(Ok(()), Deadline::check)
    }
}

impl fmt::Debug for Cancel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Cancel").field(&self.0.thrown).finish()
    }
}

#[derive(Clone, Copy, Debug)]
struct Deadline {
    at: Instant,
    timeout: Duration,
}

impl Deadline {
    fn after(timeout: Duration) -> Option<Self> {
        Some(Self { at: Instant::now().checked_add(timeout)?, timeout })
    }

    fn check(self) -> Result<(), Error> {
        if Instant::now() >= self.at { Err(Limit::Time(self.timeout).into()) } else { Ok(()) }
    }
}

/// Holds one call to its limits. Loops report their work, and it looks at the clock now and then.
#[derive(Clone, Debug)]
pub(crate) struct Meter {
    pub limits: Limits,
    cancel: Option<Cancel>,
    deadline: Option<Deadline>,
    /// Work left until the next look. The first report always looks.
    credit: usize,
    /// Bytes that earlier stages of the same sentence still hold.
    held: usize,
}

impl Meter {
    /// Steps of a few nanoseconds each between looks at the clock.
    const INTERVAL: usize = 1 << 15;

    pub fn new(limits: &Limits, cancel: &Cancel) -> Self {
        let deadline = limits.timeout.and_then(Deadline::after);
        Self { limits: *limits, cancel: Some(cancel.clone()), deadline, credit: 0, held: 0 }
    }

    /// The result of some work that no limit holds.
    pub fn unlimited<T>(work: impl FnOnce(&mut Self) -> Result<T, Error>) -> T {
        let limits = Limits { timeout: None, max_memory: usize::MAX, ..Limits::default() };
        work(&mut Self::new(&limits, &Cancel::new())).expect("only the meter can stop the work")
    }

    /// Drops its hold on the switch, once its call is over.
    pub fn let_go(&mut self) {
        self.cancel = None;
    }

    /// Reports about `work` simple steps.
    #[inline]
    pub fn tick(&mut self, work: usize) -> Result<(), Error> {
        if work < self.credit {
            self.credit -= work;
            return Ok(());
        }
        self.look()
    }

    #[cold]
    fn look(&mut self) -> Result<(), Error> {
        self.credit = Self::INTERVAL;
        self.cancel.as_ref().map_or(Ok(()), Cancel::check)?;
        self.deadline.map_or(Ok(()), Deadline::check)
    }

    /// Checks that `bytes` fit in the memory limit, beside what is held.
    #[inline]
    pub fn fits(&self, bytes: usize) -> Result<(), Error> {
        if bytes.saturating_add(self.held) > self.limits.max_memory {
            return Err(Limit::Memory(self.limits.max_memory).into());
        }
        Ok(())
    }

    /// Counts `bytes` against the memory limit for the rest of the call.
    #[inline]
    pub fn hold(&mut self, bytes: usize) -> Result<(), Error> {
        self.fits(bytes)?;
        self.held += bytes;
        Ok(())
    }
}
