//! The forest itself: a sentence, its constituents, and how they are scored.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::fold::{self, Constants, Folding, Input, Positions, Values};
use super::labels::Labels;
use super::scoring::Scoring;
use super::semirings::{AsWritten, BuiltIn, Estimate, Semiring};
use super::shared::Shared;
use super::view::View;
use super::words::Words;
use crate::error::Error;
use crate::grammar::Grammar;
use crate::input::Sentence;
use crate::limits::{Cancel, Meter};
use crate::stacks::Chart;

/// All the trees of one sentence, packed. It is empty if the sentence has no parse.
///
/// A forest borrows nothing, and clones share their data. Each question to it is held to its parser's
/// [`Limits`](crate::Limits).
#[derive(Clone)]
pub struct Forest {
    data: Arc<Data>,
    scored: Option<Arc<Scored>>,
    cancel: Cancel,
}

/// The rough count of every part, which tells walks what exists.
type Shape = OnceLock<Box<Values<Estimate>>>;

struct Data {
    shared: Arc<Shared>,
    words: Words,
    /// `None` without a parse.
    chart: Option<Arc<Chart>>,
    shape: Shape,
}

struct Scored {
    scoring: Arc<Scoring>,
    shape: Shape,
    /// Whether the scoring leaves no tree. It is known in every forest that a user gets.
    is_empty: OnceLock<bool>,
}

impl Forest {
    pub(crate) fn new(
        shared: Arc<Shared>,
        words: Words,
        chart: Option<Chart>,
        cancel: Cancel,
    ) -> Self {
        let data = Data { shared, words, chart: chart.map(Arc::new), shape: Shape::new() };
        Self { data: Arc::new(data), scored: None, cancel }
    }

    /// The same chart, brackets and span scores under other weights.
    pub(crate) fn under(&self, shared: Arc<Shared>, words: Words) -> Self {
        let data = Data { shared, words, chart: self.data.chart.clone(), shape: Shape::new() };
        let scored = self.scored.as_deref().map(|Scored { scoring, is_empty, .. }| Scored {
            scoring: scoring.clone(),
            shape: Shape::new(),
            is_empty: is_empty.clone(),
        });
        Self { data: Arc::new(data), scored: scored.map(Arc::new), cancel: self.cancel.clone() }
    }

    pub(crate) fn words(&self) -> &Words {
        &self.data.words
    }

    /// `None` without a parse, whatever a filter leaves.
    pub(crate) fn chart(&self) -> Option<&Chart> {
        self.data.chart.as_deref()
    }

    /// The grammar that its symbols and rules belong to.
    ///
    /// Under a feature grammar that is not the parser's, but a context-free one of this sentence's own. Its
    /// nonterminals are categories, such as `NP[NUM=sg]`, and its rules are instances of their
    /// [sources](crate::grammar::Rule::source). Where several categories are roots, a start symbol such as
    /// `S[…]` stands above them, which no tree shows.
    pub fn grammar(&self) -> &Grammar {
        &self.data.shared.plan.grammar
    }

    /// The sentence that was parsed.
    pub fn sentence(&self) -> &Sentence {
        &self.data.words.sentence
    }

    /// Whether it has no trees.
    pub fn is_empty(&self) -> bool {
        self.data.chart.is_none() || self.scored.iter().any(|s| s.is_empty.get() == Some(&true))
    }

    /// The same forest, whose work `cancel` stops.
    pub fn with_cancel(&self, cancel: &Cancel) -> Self {
        Self { cancel: cancel.clone(), ..self.clone() }
    }

    /// The sum over all trees of the product of their rules and words, without listing them.
    pub fn fold<S: Semiring>(&self, semiring: &S) -> Result<S::Value, Error> {
        let Some(input) = self.input() else { return Ok(semiring.zero()) };
        let (meter, semiring) = (&mut self.meter()?, &AsWritten(semiring));
        let usual = Arc::new(Constants::new(semiring, None, input.plan, |_| None, meter)?);
        let constants = &Positions::new(semiring, usual, input, meter)?;
        fold::total(Folding { semiring, input, constants }, meter)
    }

    pub(super) fn scoring(&self) -> Option<&Scoring> {
        self.scored.as_ref().map(|scored| &*scored.scoring)
    }

    /// The same chart under another scoring, which `may_be_empty`. If so, it counts as having trees until
    /// [`check_empty`](Self::check_empty) says otherwise, or until some fold finds one for nothing.
    pub(super) fn with_scoring(&self, scoring: Option<Scoring>, may_be_empty: bool) -> Self {
        let is_empty = if may_be_empty { OnceLock::new() } else { false.into() };
        let scored =
            scoring.map(|s| Scored { scoring: Arc::new(s), shape: Shape::new(), is_empty });
        Self { scored: scored.map(Arc::new), ..self.clone() }
    }

    /// Makes sure of [`is_empty`](Self::is_empty).
    pub(crate) fn check_empty(&self) -> Result<bool, Error> {
        if let Some((scored, input)) = self.scored.as_ref().zip(self.input())
            && scored.is_empty.get().is_none()
        {
            _ = scored.is_empty.set(self.total(&Estimate, input, &mut self.meter()?)? == 0.0);
        }
        Ok(self.is_empty())
    }

    pub(crate) fn cancel(&self) -> &Cancel {
        &self.cancel
    }

    /// What a semiring makes of the grammar alone.
    pub(super) fn constants<S: BuiltIn>(
        &self,
        semiring: &S,
        meter: &mut Meter,
    ) -> Result<Arc<Constants<S::Value>>, Error> {
        self.data.shared.constants(semiring, meter)
    }

    /// A meter for one question.
    pub(crate) fn meter(&self) -> Result<Meter, Error> {
        let mut meter = Meter::new(&self.data.shared.limits, &self.cancel);
        meter.hold(self.data.words.bytes())?;
        meter.hold(self.chart().map_or(0, Chart::bytes))?;
        meter.hold(self.scoring().map_or(0, Scoring::bytes))?;
        Ok(meter)
    }

    /// What its folds read, if it has trees.
    pub(super) fn input(&self) -> Option<Input<'_>> {
        let (Data { shared, words, .. }, scoring) = (&*self.data, self.scoring());
        let (chart, labels) = (self.chart().filter(|_| !self.is_empty())?, Labels::OWN);
        Some(Input { plan: &shared.plan, scratch: &shared.scratch, chart, words, scoring, labels })
    }

    /// [`Self::fold`], with the constants kept for the next sentence.
    pub(super) fn total<S: BuiltIn>(
        &self,
        semiring: &S,
        input: Input<'_>,
        meter: &mut Meter,
    ) -> Result<S::Value, Error> {
        let meter = &mut meter.clone();
        let usual = self.constants(semiring, meter)?;
        let constants = &Positions::new(semiring, usual, input, meter)?;
        fold::total(Folding { semiring, input, constants }, meter)
    }

    /// The value of every part. The meter holds their memory.
    pub(super) fn values<S: BuiltIn>(
        &self,
        semiring: S,
        input: Input<'_>,
        meter: &mut Meter,
    ) -> Result<Values<S>, Error> {
        let usual = self.constants(&semiring, meter)?;
        let constants = Positions::new(&semiring, usual, input, meter)?;
        let values = Values::new(semiring, input, constants, &mut meter.clone())?;
        let has_trees = |_: &_| {
            let total = View { input, values: &values }.total();
            total != values.semiring.zero() && !S::is_lost(&total)
        };
        self.scored.iter().filter(has_trees).for_each(|scored| _ = scored.is_empty.set(false));
        meter.hold(values.bytes).map(|()| values)
    }

    /// The forest under [`Estimate`], which is kept, or `None` without a parse.
    pub(super) fn shape(&self, meter: &mut Meter) -> Result<Option<View<'_, Estimate>>, Error> {
        if let Some(shape) = self.known_shape() {
            meter.hold(shape.values.bytes)?;
        } else if let Some(input) = self.input() {
            _ = self.shape_cell().set(Box::new(self.values(Estimate, input, meter)?));
        }
        Ok(self.known_shape())
    }

    pub(super) fn known_shape(&self) -> Option<View<'_, Estimate>> {
        Some(View { values: self.shape_cell().get()?, input: self.input()? })
    }

    fn shape_cell(&self) -> &Shape {
        self.scored.as_ref().map_or(&self.data.shape, |scored| &scored.shape)
    }

    /// The number of constituents that the stacks found, of which some may lie on no parse.
    pub(crate) fn constituent_count(&self) -> usize {
        self.chart().map_or(0, |chart| chart.all().len())
    }
}

impl fmt::Debug for Forest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Forest")
            .field("words", &self.sentence().len())
            .field("constituents", &self.constituent_count())
            .finish_non_exhaustive()
    }
}
