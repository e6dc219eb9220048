//! What one forest adds to its grammar's weights: span scores, and brackets that it must have or lack.
//!
//! A *span score* is added to a tree's log weight for each node with some symbol over some words. Minus
//! infinity takes those trees away, and that is all there is to a forbidden bracket.
//!
//! A required bracket takes away all that crosses it, prefixes of rules included. Every tree that is
//! left has a *chain* of nodes over exactly its words, one above the other, and a [mark](Marked) sees to
//! it that one of those matches.

mod bracket;
mod crossings;
mod marks;

use rustc_hash::FxHashMap;

pub use bracket::Bracket;
pub(crate) use crossings::Crossings;
pub(crate) use marks::{Marked, Owed};

use super::plan::Plan;
use crate::error::Error;
use crate::grammar::Symbol;
use crate::limits::Meter;
use crate::stacks::{Chart, Span};
use crate::support::{FxIndexSet, bytes_of};

pub(crate) const FORBIDDEN: f64 = f64::NEG_INFINITY;

#[derive(Clone, Default)]
pub(crate) struct Scoring {
    /// The brackets as they were given.
    pub required: FxIndexSet<Bracket>,
    pub forbidden: Vec<Bracket>,
    /// The score of each constituent of the chart.
    pub scores: Vec<f64>,
    /// For each position, the scores of the empty nodes there, if any position has some.
    pub empty_scores: Vec<FxHashMap<Symbol, f64>>,
    /// The spans of the required brackets, if there are any.
    pub fences: Option<Crossings>,
    marked: FxHashMap<(u32, u32), Marked>,
    /// The number of values that a fold keeps for nodes: the chart's constituents, then the layers.
    pub slots: usize,
}

impl Scoring {
    pub fn new(chart: &Chart) -> Self {
        Self { scores: vec![0.0; chart.all().len()], slots: chart.all().len(), ..Self::default() }
    }

    #[inline]
    pub fn marked(&self, start: u32, end: u32) -> Option<&Marked> {
        self.marked.get(&(start, end))
    }

    /// Adds a mark to a span, as [`Marked::add`] does.
    pub fn mark(&mut self, span: &Span, bonus: Option<f64>, meets: impl Fn(usize) -> bool) {
        let marked = self.marked.entry((span.start, span.end));
        marked.or_insert_with(|| Marked::new(span.indices.clone())).add(bonus, meets);
    }

    /// Gives the layers their slots. It must follow the last [`mark`](Self::mark).
    pub fn number_slots(
        &mut self,
        plan: &Plan,
        chart: &Chart,
        meter: &mut Meter,
    ) -> Result<(), Error> {
        self.slots = self.scores.len();
        for (&(_, end), marked) in &mut self.marked {
            marked.find_layers(plan, chart, end, meter)?;
            marked.first_slot = self.slots;
            self.slots = marked.slots().end;
        }
        Ok(())
    }

    pub fn bytes(&self) -> usize {
        let entries: usize = self.empty_scores.iter().map(|scores| 4 + scores.capacity()).sum();
        let brackets = 64 * self.required.len() + bytes_of(&self.forbidden);
        bytes_of(&self.scores) + 16 * entries + 160 * self.marked.len() + brackets
    }
}
