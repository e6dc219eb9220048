//! All the trees, in a fixed order.

use std::iter::FusedIterator;

use super::edge_cache::EdgeCache;
use super::k_best::Ranked;
use super::numbered::small_numbered;
use crate::error::Error;
use crate::forest::Forest;
use crate::forest::fold::Input;
use crate::forest::semirings::Best;
use crate::limits::Meter;
use crate::support::opaque_debug;
use crate::tree::Tree;

impl Forest {
    /// Every tree once, in an order that depends on the grammar and the sentence alone. Lazy: taking
    /// one tree builds one tree.
    ///
    /// An infinite forest gives its smallest trees first, and so reaches each sooner or later.
    pub fn trees(&self) -> Trees {
        Trees { by_size: Ranked::new(self, Best::Smallest), cache: EdgeCache::new(), next: Some(0) }
    }

    pub(super) fn nth_smallest(
        &self,
        rank: usize,
        meter: &mut Meter,
    ) -> Result<Option<Tree>, Error> {
        Ok(Ranked::new(self, Best::Smallest).tree(rank, |_, _| (), meter)?.map(|(tree, _)| tree))
    }
}

/// The trees of a forest, from [`Forest::trees`]. It ends after an error.
pub struct Trees {
    by_size: Ranked,
    cache: EdgeCache<f64>,
    next: Option<usize>,
}

opaque_debug!(Trees);

impl Trees {
    fn tree(&mut self, number: usize) -> Result<Option<Tree>, Error> {
        let meter = &mut self.by_size.forest.meter()?;
        if let Some(input) = self.by_size.forest.input().filter(Input::has_one_tree) {
            let only = if number == 0 { input.only_tree(&mut meter.clone())? } else { None };
            if only.is_some() || number > 0 {
                return Ok(only);
            }
        }
        let Some(shape) = self.by_size.forest.shape(meter)? else { return Ok(None) };
        if shape.total().is_infinite() {
            return Ok(self.by_size.tree(number, |_, _| (), meter)?.map(|(tree, _)| tree));
        }
        self.cache.remembers = number > 0;
        small_numbered(&shape, &mut self.cache, number as u64, meter)
    }
}

impl Iterator for Trees {
    type Item = Result<Tree, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let number = self.next.take()?;
        Some(self.tree(number).transpose()?.inspect(|_| self.next = Some(number + 1)))
    }
}

impl FusedIterator for Trees {}
