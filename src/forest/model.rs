//! The forest itself: a sentence and its constituents.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::filter::Filtered;
use super::fold::{self, Constants, Input, Semiring, Values};
use super::graph::ROOT;
use super::parts::View;
use super::semirings::Estimate;
use super::shared::{BuiltIn, Shared};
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
    filtered: Option<Arc<Filtered>>,
    cancel: Cancel,
}

struct Data {
    shared: Arc<Shared>,
    words: Words,
    /// `None` without a parse.
    chart: Option<Arc<Chart>>,
    /// The rough count of every part, which tells walks what exists.
    shape: OnceLock<Values<f64>>,
}

impl Forest {
    pub(crate) fn new(
        shared: Arc<Shared>,
        words: Words,
        chart: Option<Chart>,
        cancel: Cancel,
    ) -> Self {
        let data =
            Arc::new(Data { shared, words, chart: chart.map(Arc::new), shape: OnceLock::new() });
        Self { data, filtered: None, cancel }
    }

    /// The same chart and filter under other weights.
    pub(crate) fn under(&self, shared: Arc<Shared>, words: Words) -> Result<Self, Error> {
        let data = Data { shared, words, chart: self.data.chart.clone(), shape: OnceLock::new() };
        let whole = Self { data: Arc::new(data), filtered: None, cancel: self.cancel.clone() };
        // The filter's graph is of the old plan, which may have kept the other of two twins.
        let Some((_, brackets)) = self.unfiltered() else { return Ok(whole) };
        let [required, forbidden] = brackets.map(|all| Vec::from_iter(all.into_iter().cloned()));
        whole.filter(&required, &forbidden)
    }

    /// `None` without a parse, whatever a filter leaves.
    pub(crate) fn chart(&self) -> Option<&Chart> {
        self.data.chart.as_deref()
    }

    /// The grammar that its symbols and rules belong to.
    pub fn grammar(&self) -> &Grammar {
        &self.data.shared.plan.grammar
    }

    /// The sentence that was parsed.
    pub fn sentence(&self) -> &Sentence {
        &self.data.words.sentence
    }

    /// Whether it has no trees.
    pub fn is_empty(&self) -> bool {
        self.data.chart.is_none() || self.filtered().is_some_and(|f| *f.shape.listed(ROOT) == 0.0)
    }

    /// The same forest, whose work `cancel` stops.
    pub fn with_cancel(&self, cancel: &Cancel) -> Self {
        Self { cancel: cancel.clone(), ..self.clone() }
    }

    /// The sum over all trees of the product of their rules and words, without listing them.
    pub fn fold<S: Semiring>(&self, semiring: &S) -> Result<S::Value, Error> {
        let Some(input) = self.input() else { return Ok(semiring.zero()) };
        let meter = &mut self.meter()?;
        fold::total(semiring, input, &Constants::new(semiring, input.plan, meter)?, meter)
    }

    pub(super) fn filtered(&self) -> Option<&Filtered> {
        self.filtered.as_deref()
    }

    pub(super) fn with_filtered(&self, filtered: Option<Filtered>) -> Self {
        Self { filtered: filtered.map(Arc::new), ..self.clone() }
    }

    /// The number of constituents that the stacks found, of which some may lie on no parse.
    pub(crate) fn constituent_count(&self) -> usize {
        self.data.chart.as_ref().map_or(0, |chart| chart.all().len())
    }

    /// A meter for one question.
    pub(crate) fn meter(&self) -> Result<Meter, Error> {
        let mut meter = Meter::new(&self.data.shared.limits, &self.cancel);
        meter.hold(self.sentence().bytes())?;
        meter.hold(self.chart().map_or(0, Chart::bytes))?;
        meter.hold(self.filtered().map_or(0, |filtered| filtered.graph.bytes()))?;
        Ok(meter)
    }

    pub(super) fn input(&self) -> Option<Input<'_>> {
        let Data { shared, words, chart, .. } = &*self.data;
        let filtered = self.filtered().map(|filtered| &filtered.graph);
        let chart = chart.as_deref().filter(|_| !self.is_empty())?;
        Some(Input { plan: &shared.plan, scratch: &shared.scratch, chart, words, filtered })
    }

    /// [`Self::fold`], with the constants kept for the next sentence.
    pub(super) fn total<S: BuiltIn>(
        &self,
        semiring: &S,
        meter: &mut Meter,
    ) -> Result<S::Value, Error> {
        let Some(input) = self.input() else { return Ok(semiring.zero()) };
        fold::total(semiring, input, &*self.data.shared.constants(semiring, meter)?, meter)
    }

    /// The value of every part. The meter holds their memory.
    pub(super) fn values<S: BuiltIn>(
        &self,
        semiring: &S,
        input: Input<'_>,
        meter: &mut Meter,
    ) -> Result<Values<S::Value>, Error> {
        let constants = self.data.shared.constants(semiring, meter)?;
        let values = Values::new(semiring, input, constants, &mut meter.clone())?;
        meter.hold(values.bytes).map(|()| values)
    }

    /// The forest under [`Estimate`], which is kept, or `None` without a parse.
    pub(super) fn shape(&self, meter: &mut Meter) -> Result<Option<View<'_, f64>>, Error> {
        if let Some(shape) = self.known_shape() {
            meter.hold(shape.values.bytes)?;
        } else if let Some(input) = self.input() {
            let shape = self.values(&Estimate, input, meter)?;
            self.data.shape.get_or_init(|| shape);
        }
        Ok(self.known_shape())
    }

    pub(super) fn known_shape(&self) -> Option<View<'_, f64>> {
        let values = self.filtered().map(|filtered| &filtered.shape).or(self.data.shape.get())?;
        Some(View { values, input: self.input()? })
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
