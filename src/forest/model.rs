//! The forest itself: a sentence and its constituents.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::fold::{self, Constants, Input, Semiring, Values};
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
    cancel: Cancel,
}

struct Data {
    shared: Arc<Shared>,
    words: Words,
    /// `None` without a parse.
    chart: Option<Chart>,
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
        Self { data: Arc::new(Data { shared, words, chart, shape: OnceLock::new() }), cancel }
    }

    /// The grammar that its symbols and rules belong to.
    pub fn grammar(&self) -> &Grammar {
        &self.data.shared.grammar
    }

    /// The sentence that was parsed.
    pub fn sentence(&self) -> &Sentence {
        &self.data.words.sentence
    }

    /// Whether it has no trees.
    pub fn is_empty(&self) -> bool {
        self.data.chart.is_none()
    }

    /// The same forest, whose work `cancel` stops.
    pub fn with_cancel(&self, cancel: &Cancel) -> Self {
        Self { data: self.data.clone(), cancel: cancel.clone() }
    }

    /// The sum over all trees of the product of their rules and words, without listing them.
    pub fn fold<S: Semiring>(&self, semiring: &S) -> Result<S::Value, Error> {
        let Some(input) = self.input() else { return Ok(semiring.zero()) };
        let meter = &mut self.meter()?;
        fold::total(semiring, input, &Constants::new(semiring, input.plan, meter)?, meter)
    }

    /// The number of constituents that the stacks found, of which some may lie on no parse.
    pub(crate) fn constituent_count(&self) -> usize {
        self.data.chart.as_ref().map_or(0, |chart| chart.all().len())
    }

    /// A meter for one question.
    pub(crate) fn meter(&self) -> Result<Meter, Error> {
        let mut meter = Meter::new(&self.data.shared.limits, &self.cancel);
        meter.hold(self.data.chart.as_ref().map_or(0, Chart::bytes))?;
        Ok(meter)
    }

    pub(super) fn input(&self) -> Option<Input<'_>> {
        let Data { shared, words, chart, .. } = &*self.data;
        chart.as_ref().map(|chart| Input { plan: shared.plan(), chart, words })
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
        if let Some(shape) = self.data.shape.get() {
            meter.hold(shape.bytes)?;
        } else if let Some(input) = self.input() {
            let shape = self.values(&Estimate, input, meter)?;
            self.data.shape.get_or_init(|| shape);
        }
        Ok(self.known_shape())
    }

    pub(super) fn known_shape(&self) -> Option<View<'_, f64>> {
        Some(View { values: self.data.shape.get()?, input: self.input()? })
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
