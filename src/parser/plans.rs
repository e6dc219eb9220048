//! Which plan the forest of a sentence is folded by. Nearly always there is only one.

use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;

use super::lexicon::{Lattice, Lexicon};
use super::twins::{Exceptions, Twins};
use crate::forest::Shared;
use crate::limits::Limits;
use crate::support::lock;

/// The most plans that are kept beside the usual one.
const KEPT: usize = 8;

pub(super) struct Plans {
    pub usual: Arc<Shared>,
    twins: OnceLock<Twins>,
    /// For sentences whose tags make other rules redundant.
    others: Mutex<FxHashMap<Exceptions, Arc<Shared>>>,
}

impl Plans {
    pub fn new(lexicon: &Lexicon, limits: Limits) -> Self {
        let twins = OnceLock::new();
        let redundant = match lexicon.ignores_case() {
            true => twins.get_or_init(|| Twins::new(lexicon)).redundant(None),
            false => Vec::new(),
        };
        let usual = Arc::new(Shared::new(&lexicon.grammar, &redundant, limits));
        Self { usual, twins, others: Mutex::default() }
    }

    /// The plan for a sentence, whose readings it may add to.
    #[inline]
    pub fn choose(&self, lexicon: &Lexicon, lattice: &mut Lattice) -> Arc<Shared> {
        let other = (!lattice.words.tags.is_empty()).then(|| self.for_tags(lexicon, lattice));
        other.flatten().unwrap_or_else(|| self.usual.clone())
    }

    fn for_tags(&self, lexicon: &Lexicon, lattice: &mut Lattice) -> Option<Arc<Shared>> {
        let twins = self.twins.get_or_init(|| Twins::new(lexicon));
        let exceptions = twins.exceptions(lattice)?;
        twins.replace_echoes(&exceptions, lattice);
        let mut others = lock(&self.others);
        if others.len() == KEPT && !others.contains_key(&exceptions) {
            others.clear();
        }
        let plan = others.entry(exceptions).or_insert_with_key(|exceptions| {
            let redundant = twins.redundant(Some(exceptions));
            Arc::new(Shared::new(&lexicon.grammar, &redundant, self.usual.limits))
        });
        Some(plan.clone())
    }
}
