//! What the chain of nodes over one span has to remember.
//!
//! A *mark* is a set of symbols, which counts once however many nodes of the chain meet it. It is
//! required, or else it earns a bonus. A node *owes* the marks that no node above it has met, so its
//! value depends on that set. The values for one set are a *layer*.

use std::ops::Range;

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
    pub(super) first_slot: usize,
}

impl Marked {
    pub const MOST: usize = Owed::BITS as usize;

    pub(super) fn new(indices: Range<usize>) -> Self {
        Self { met: vec![0; indices.len()], indices, required: 0, bonuses: vec![], first_slot: 0 }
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
        self.first_slot..self.first_slot + (self.indices.len() << self.len())
    }

    pub fn slot(&self, index: usize, owed: Owed) -> usize {
        self.first_slot + usize::from(owed) * self.indices.len() + index - self.indices.start
    }
}
