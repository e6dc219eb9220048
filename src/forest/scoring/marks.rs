//! What the chain of nodes over one span has to remember.
//!
//! A *mark* is a set of symbols, which counts once however many nodes of the chain meet it. It is
//! required, or else it earns a bonus. A node *owes* the marks that no node above it has met, so its
//! value depends on that set. The values for one set are a *layer*.

use std::ops::Range;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use crate::error::Error;
use crate::forest::plan::Plan;
use crate::limits::Meter;
use crate::stacks::Chart;
use crate::support::Jagged;

/// A set of the marks of one span.
pub(crate) type Owed = u16;

#[derive(Clone)]
pub(crate) struct Marked {
    indices: Range<usize>,
    /// For each constituent of the span, the marks that it meets.
    met: Vec<Owed>,
    pub required: Owed,
    /// The score that each mark earns.
    bonuses: Vec<f64>,
    /// The sets that some node can owe, in ascending order.
    pub layers: Vec<Owed>,
    pub(super) first_slot: usize,
}

impl Marked {
    pub const MOST: usize = Owed::BITS as usize;

    pub(super) fn new(indices: Range<usize>) -> Self {
        let (met, (bonuses, layers)) = (vec![0; indices.len()], Default::default());
        Self { indices, met, required: 0, bonuses, layers, first_slot: 0 }
    }

    /// Adds a mark that some constituents meet, by index. It is required if it has no bonus.
    pub(super) fn add(&mut self, bonus: Option<f64>, meets: impl Fn(usize) -> bool) {
        let mark = 1 << self.len();
        for (index, met) in self.indices.clone().zip(&mut self.met) {
            *met |= if meets(index) { mark } else { 0 };
        }
        self.required |= if bonus.is_none() { mark } else { 0 };
        self.bonuses.push(bonus.unwrap_or(0.0));
    }

    /// Follows the chains down from each node. A long chain has far fewer layers than sets of marks.
    pub(super) fn find_layers(
        &mut self,
        plan: &Plan,
        chart: &Chart,
        end: u32,
        meter: &mut Meter,
    ) -> Result<(), Error> {
        if self.len() <= 2 {
            self.layers = (0..=self.all()).collect();
            return Ok(());
        }
        let steps = self.indices.clone().flat_map(|index| {
            let (child, first) = (chart.all()[index], self.indices.start);
            let parents = plan.unary[child.symbol.index()].iter();
            parents.filter_map(move |it| {
                Some((chart.find(it.lhs, child.start, end)? - first, index - first))
            })
        });
        let children = Jagged::group(self.met.len(), steps);
        let mut pending: Vec<_> = (0..self.met.len()).map(|place| (place, self.all())).collect();
        let (mut seen, mut layers) =
            (FxHashSet::default(), FixedBitSet::with_capacity(1 << self.len()));
        layers.insert(self.all().into());
        while let Some((place, handed)) = pending.pop() {
            let left = handed & !self.met[place];
            layers.extend([handed & !(self.met[place] & self.required), left].map(usize::from));
            if seen.insert((place, left)) {
                pending.extend(children[place].iter().map(|&child| (child, left)));
            }
            meter.tick(16)?;
            meter.fits(16 * (seen.capacity() + pending.capacity()))?;
        }
        self.layers = layers.ones().map(|owed| owed as Owed).collect();
        Ok(())
    }

    /// The number of marks.
    pub fn len(&self) -> usize {
        self.bonuses.len()
    }

    /// What the top of the chain owes.
    pub fn all(&self) -> Owed {
        Owed::MAX >> (Self::MOST - self.len())
    }

    pub fn met_by(&self, index: usize) -> Owed {
        self.met[index - self.indices.start]
    }

    pub fn bonus(&self, marks: Owed) -> f64 {
        (0..self.len()).filter(|mark| marks >> mark & 1 == 1).map(|mark| self.bonuses[mark]).sum()
    }

    /// Where a fold keeps the layers, one after another.
    pub fn slots(&self) -> Range<usize> {
        self.first_slot..self.first_slot + self.indices.len() * self.layers.len()
    }

    /// It is `None` if no node can owe that set.
    pub fn slot(&self, index: usize, owed: Owed) -> Option<usize> {
        let layer = self.layers.binary_search(&owed).ok()?;
        Some(self.first_slot + layer * self.indices.len() + index - self.indices.start)
    }
}
