//! The persistent map under the tree: shared until it is written to, and freed when unused.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::{fmt, mem};

use crate::stacks::Entry;

/// The top of some stacks. `None` is the floor: it ends a stack, and has nothing below it.
pub(super) type Top = Option<Entry>;

/// A set of stacks in [`TreeStacks`](super::TreeStacks): a map from each top entry to the set of
/// stacks below it.
#[derive(Clone, Default)]
pub struct TreeSet(Option<Arc<Map>>);

struct Map {
    branches: BTreeMap<Top, TreeSet>,
    ledger: Ledger,
}

/// The bytes in all the living maps of one collection.
#[derive(Clone, Debug, Default)]
pub(super) struct Ledger(Arc<AtomicUsize>);

impl Ledger {
    /// A map's allocation and its first B-tree leaf, then a branch in a leaf that is half full.
    const MAP: usize = 64 + 12 * size_of::<(Top, TreeSet)>();
    const BRANCH: usize = 2 * size_of::<(Top, TreeSet)>();

    pub fn bytes(&self) -> usize {
        self.0.load(Relaxed)
    }
}

impl TreeSet {
    pub(super) fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub(super) fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |map| map.branches.len())
    }

    /// Sets at the same address are the same set.
    pub(super) fn address(&self) -> usize {
        self.0.as_ref().map_or(0, |map| Arc::as_ptr(map).addr())
    }

    pub(super) fn branches(&self) -> impl Iterator<Item = (Top, &Self)> {
        self.0.iter().flat_map(|map| &map.branches).map(|(&top, below)| (top, below))
    }

    pub(super) fn below(&self, top: Top) -> Option<&Self> {
        self.0.as_ref()?.branches.get(&top)
    }

    /// What is below `top`, to be changed and [`set`](Self::set) again. If nothing else shares this
    /// map it is moved out, so that it too can be changed in place.
    pub(super) fn borrow_below(&mut self, top: Top) -> Self {
        match self.0.as_mut().and_then(Arc::get_mut) {
            Some(map) => map.branches.get_mut(&top).map(mem::take),
            None => self.below(top).cloned(),
        }
        .unwrap_or_default()
    }

    /// Puts `below` under `top`. Returns the number of branches written, copies included.
    pub(super) fn set(&mut self, top: Top, below: Self, ledger: &Ledger) -> u64 {
        if self.below(top).is_some_and(|old| old.address() == below.address()) {
            return 0;
        }
        let shared = self.0.get_or_insert_with(|| Arc::new(Map::new(BTreeMap::new(), ledger)));
        let copied = if Arc::strong_count(shared) > 1 { shared.branches.len() } else { 0 };
        if Arc::make_mut(shared).branches.insert(top, below).is_none() {
            ledger.0.fetch_add(Ledger::BRANCH, Relaxed);
        }
        copied as u64 + 1
    }
}

/// Only the top entries, since the rest can be deep.
impl fmt::Debug for TreeSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.branches().filter_map(|(top, _)| top)).finish()
    }
}

impl Map {
    fn new(branches: BTreeMap<Top, TreeSet>, ledger: &Ledger) -> Self {
        ledger.0.fetch_add(Ledger::MAP + branches.len() * Ledger::BRANCH, Relaxed);
        Self { branches, ledger: ledger.clone() }
    }

    /// Empties the map, and gives the maps below that nothing else holds.
    fn release(&mut self) -> impl Iterator<Item = Self> + use<> {
        self.ledger.0.fetch_sub(self.branches.len() * Ledger::BRANCH, Relaxed);
        mem::take(&mut self.branches).into_values().filter_map(|below| Arc::into_inner(below.0?))
    }
}

impl Clone for Map {
    fn clone(&self) -> Self {
        Self::new(self.branches.clone(), &self.ledger)
    }
}

/// A loop, because maps nest as deeply as stacks grow.
impl Drop for Map {
    fn drop(&mut self) {
        self.ledger.0.fetch_sub(Ledger::MAP, Relaxed);
        let mut unused: Vec<Self> = self.release().collect();
        while let Some(mut map) = unused.pop() {
            unused.extend(map.release());
        }
    }
}
