//! Edges, remembered from one tree to the next.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::forest::part::{Edge, Part};
use crate::forest::semirings::Semiring;
use crate::forest::view::View;

/// The most edges to remember.
const CAPACITY: usize = 1 << 18;

pub(super) struct EdgeCache<V> {
    places: FxHashMap<Part, Range<u32>>,
    edges: Vec<(Edge, [V; 2])>,
    /// Off at first: a single tree meets hardly any part twice.
    pub remembers: bool,
}

impl<V: Clone> EdgeCache<V> {
    pub fn new() -> Self {
        Self { places: FxHashMap::default(), edges: Vec::new(), remembers: false }
    }

    /// The edges of a part, with their children's values.
    #[inline]
    pub fn edges<S>(&mut self, view: &View<'_, S>, part: Part) -> &[(Edge, [V; 2])]
    where
        S: Semiring<Value = V>,
    {
        if let Some(known) = self.places.get(&part) {
            return &self.edges[known.start as usize..known.end as usize];
        }
        if !self.remembers || self.edges.len() > CAPACITY {
            self.places.clear();
            self.edges.clear();
        }
        let first = self.edges.len();
        view.edges(part, |edge, values| self.edges.push((edge, values.map(V::clone))));
        if self.remembers {
            self.places.insert(part, first as u32..self.edges.len() as u32);
        }
        &self.edges[first..]
    }
}
