//! Sentences that can be gone through again and again.

use std::fmt;

use super::pass::{Item, Parsed, Pass};
use super::{Counts, Example, Skip};
use crate::error::{Error, Mistake};
use crate::parser::Parser;

type Items<'c> = Box<dyn Iterator<Item = (usize, Item)> + Send + 'c>;
type Listener<'c> = Box<dyn FnMut(usize, &Skip) + Send + 'c>;

/// The sentences of a [`Trainer`](super::Trainer). They are read anew for each pass, so memory does not
/// grow with their number.
pub struct Corpus<'c> {
    read: Box<dyn FnMut() -> Items<'c> + Send + 'c>,
    on_skip: Listener<'c>,
    keeps_charts: bool,
    /// Each sentence with its place, if charts are kept.
    kept: Vec<(usize, Parsed)>,
    /// The number of sentences, once they have been read.
    size: Option<usize>,
}

impl fmt::Debug for Corpus<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Corpus").field("size", &self.size).finish_non_exhaustive()
    }
}

impl<'c> Corpus<'c> {
    /// The sentences or [`Example`]s that each call of `read` gives. Their places count from zero.
    pub fn new<I>(mut read: impl FnMut() -> I + Send + 'c) -> Self
    where
        I: IntoIterator<Item: Into<Example>, IntoIter: Send + 'c>,
    {
        Self::with_places(move || read().into_iter().map(|example| Ok(example.into())).enumerate())
    }

    /// The same, where each has a place of its own, such as its line, and may be unreadable. An error
    /// costs only its sentence, but [`Error::Cancelled`] ends the pass.
    pub fn with_places<I>(mut read: impl FnMut() -> I + Send + 'c) -> Self
    where
        I: IntoIterator<Item = (usize, Result<Example, Error>), IntoIter: Send + 'c>,
    {
        let item = |(place, example)| (place, Item::Read(example));
        Self {
            read: Box::new(move || Box::new(read().into_iter().map(item))),
            on_skip: Box::new(|_, _| {}),
            keeps_charts: false,
            kept: Vec::new(),
            size: None,
        }
    }

    /// Whether to read and parse the sentences only once, and keep their charts in memory.
    #[must_use]
    pub fn keep_charts(self, keeps_charts: bool) -> Self {
        Self { keeps_charts, ..self }
    }

    /// Tells `listener` the place of each sentence that a pass leaves out, in order, and the reason.
    #[must_use]
    pub fn on_skip(self, listener: impl FnMut(usize, &Skip) + Send + 'c) -> Self {
        Self { on_skip: Box::new(listener), ..self }
    }

    pub(super) fn pass(
        &mut self,
        parser: &Parser,
        threads: usize,
        counts_rules: bool,
    ) -> Result<Counts, Error> {
        let (keeps_charts, is_first) = (self.keeps_charts, self.size.is_none());
        let items: Items<'_> = match keeps_charts && !is_first {
            true => Box::new(self.kept.iter().map(|(place, it)| (*place, Item::Kept(it.clone())))),
            false => (self.read)(),
        };
        let mut kept = Vec::new();
        let pass = Pass { parser, threads, counts_rules, keeps_charts };
        let counts = pass.run(items, |place, parsed, skip| {
            kept.extend(parsed.filter(|_| is_first).map(|parsed| (place, parsed)));
            if is_first {
                check_total(skip)?;
            }
            skip.inspect(|skip| (self.on_skip)(place, skip));
            Ok(())
        })?;
        self.kept.append(&mut kept);
        let now = counts.likelihood.sentences + counts.likelihood.skipped();
        match *self.size.get_or_insert(now) {
            before if before == now => Ok(counts),
            before => Err(Mistake::CorpusChanged { before, now }.into()),
        }
    }
}

/// Weights that diverge as they are given are the grammar's fault, and not a sentence's.
fn check_total(skip: Option<&Skip>) -> Result<(), Error> {
    match skip {
        Some(Skip::Refused(error @ Error::Diverges { .. })) => Err(error.clone()),
        _ => Ok(()),
    }
}

impl Parser {
    /// How often the trees of some sentences or [`Example`]s use each rule, on average, when trees are as
    /// likely as they are heavy. It works on so many `threads`, or with zero on all cores, and gives the
    /// same result on any number.
    ///
    /// Sentences without a parse, of weight zero or past a limit are left out, and counted. It fails if
    /// the weights diverge.
    ///
    /// ```
    /// let parser = parsewood::Parser::new(&"S -> 'a' S | 'b'".parse()?);
    /// let mut counts = parser.expected_counts(["a b", "b a"], 0)?;
    /// counts += &parser.expected_counts(["b", "b"], 0)?;
    /// assert_eq!((&counts.rules[..], counts.likelihood.unparsed), (&[1.0, 3.0][..], 1));
    /// assert_eq!(counts.estimate(parser.grammar(), 0.0)?, [0.25, 0.75]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn expected_counts(
        &self,
        examples: impl IntoIterator<Item: Into<Example>, IntoIter: Send>,
        threads: usize,
    ) -> Result<Counts, Error> {
        let items = examples.into_iter().map(|example| Item::Read(Ok(example.into())));
        let pass = Pass { parser: self, threads, counts_rules: true, keeps_charts: false };
        pass.run(items.enumerate(), |_, _, skip| check_total(skip))
    }
}
