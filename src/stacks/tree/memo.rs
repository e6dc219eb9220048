//! Memoised merges: each distinct set is stored once, and each pair of sets is merged once.

use rustc_hash::FxHashMap;

use super::Merged;
use super::map::{Top, TreeSet};

/// It keeps every set alive, so an address is never used again for another.
#[derive(Clone, Debug, Default)]
pub(super) struct Memo {
    /// Every set, by its branches. Without this, equal sets would not find each other's merges.
    sets: FxHashMap<Box<[(Top, usize)]>, TreeSet>,
    /// By the addresses of the two sets.
    pub merges: FxHashMap<[usize; 2], Merged>,
    branches: usize,
}

impl Memo {
    /// The one copy of a set. The sets below its tops must be such copies already.
    pub fn intern(&mut self, set: TreeSet) -> TreeSet {
        let key = set.branches().map(|(top, below)| (top, below.address())).collect();
        let known = self.sets.entry(key).or_insert_with(|| {
            self.branches += set.len();
            set
        });
        known.clone()
    }

    pub fn bytes(&self) -> usize {
        self.sets.capacity() * size_of::<(Box<[u8]>, TreeSet)>()
            + self.branches * size_of::<(Top, usize)>()
            + self.merges.capacity() * size_of::<([usize; 2], Merged)>()
    }
}
