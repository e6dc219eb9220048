//! A set in order of insertion, which allocates nothing while it is small.

use std::hash::Hash;
use std::ops::Deref;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

/// The driver makes a set for every push and every part, and most hold one item.
#[derive(Clone, Debug)]
pub(super) struct SmallSet<T> {
    items: SmallVec<[T; 2]>,
    /// The first items again. It catches up only when a large set is searched.
    index: FxHashSet<T>,
}

impl<T: Copy + Eq + Hash> SmallSet<T> {
    /// Up to this size, a scan is quicker than a hash.
    const SCANNED: usize = 8;

    /// The set of items that are known to differ.
    pub fn of(distinct: impl IntoIterator<Item = T>) -> Self {
        Self { items: distinct.into_iter().collect(), index: FxHashSet::default() }
    }

    /// Says whether the item was new.
    pub fn insert(&mut self, item: T) -> bool {
        let is_new = if self.len() <= Self::SCANNED {
            !self.contains(&item)
        } else {
            self.index.extend(&self.items[self.index.len()..]);
            self.index.insert(item)
        };
        self.items.extend(is_new.then_some(item));
        is_new
    }

    /// Adds the items of `other`, and returns those that were new.
    pub fn absorb(&mut self, other: &Self) -> Self {
        Self::of(other.iter().copied().filter(|&item| self.insert(item)))
    }

    /// Divides the set into parts that each have one key.
    pub fn group_by<K: Eq + Hash>(&self, key: impl Fn(&T) -> K) -> impl Iterator<Item = Self> {
        let mut groups: IndexMap<K, Self, FxBuildHasher> = IndexMap::default();
        self.iter().for_each(|item| groups.entry(key(item)).or_default().items.push(*item));
        groups.into_values()
    }

    pub fn bytes(&self) -> usize {
        (self.items.capacity() + self.index.capacity()) * size_of::<T>()
    }
}

impl<T> Default for SmallSet<T> {
    fn default() -> Self {
        Self { items: SmallVec::new(), index: FxHashSet::default() }
    }
}

impl<T> Deref for SmallSet<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T: Copy + Eq + Hash> FromIterator<T> for SmallSet<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut set = Self::default();
        items.into_iter().for_each(|item| _ = set.insert(item));
        set
    }
}
