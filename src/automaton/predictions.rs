//! Closure: the nonterminals that a kernel predicts. Many kernels share few predictions.

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::items::{Item, Items};
use super::lookaheads::{Lookaheads, SetId};
use crate::grammar::Symbol;
use crate::support::index_type;

index_type! {
    /// A set of predicted nonterminals, with their lookaheads in canonical LR(1).
    pub(crate) struct Prediction
}

/// Seeds each get a set of their own, if those have no more than so many bits together.
const FEW_BITS: usize = 1 << 16;

/// Lookaheads for some nonterminals, sorted.
type Assignment = Box<[(Symbol, SetId)]>;

/// Interned predictions.
///
/// In canonical LR(1), most of a predicted nonterminal's lookahead comes from the other predicted
/// rules, and so depends on the set alone. A prediction stores only what its kernel adds to that.
#[derive(Default)]
pub(crate) struct Predictions {
    sets: IndexSet<FixedBitSet, FxBuildHasher>,
    /// The set that some nonterminals lead to.
    by_seeds: FxHashMap<Box<[Symbol]>, usize>,
    /// For each set, the lookaheads that its own rules give.
    spontaneous: FxHashMap<usize, Assignment>,
    /// A set, and the lookaheads that differ from its spontaneous ones.
    predictions: IndexSet<(usize, Assignment), FxBuildHasher>,
    bytes: usize,
}

impl Predictions {
    /// What a kernel predicts. Given `lookaheads`, it is the closure of canonical LR(1).
    pub fn of(
        &mut self,
        items: &Items,
        kernel: &[Item],
        lookaheads: Option<&mut Lookaheads>,
    ) -> Prediction {
        let calls = kernel.iter().flat_map(|item| items.calls(item.prefix));
        let set = self.set_of(items, calls.map(|(symbol, _)| symbol).collect());
        let inherited = lookaheads.map(|lookaheads| self.inherited(items, kernel, set, lookaheads));
        self.intern(set, inherited.unwrap_or_default())
    }

    /// What some nonterminals predict, without lookaheads.
    pub fn of_seeds(&mut self, items: &Items, seeds: Vec<Symbol>) -> Prediction {
        let set = self.set_of(items, seeds);
        self.intern(set, Assignment::default())
    }

    fn intern(&mut self, set: usize, inherited: Assignment) -> Prediction {
        let size = size_of_val(&*inherited) + 64;
        let (index, is_new) = self.predictions.insert_full((set, inherited));
        self.bytes += if is_new { size } else { 0 };
        Prediction::new(index)
    }

    /// The predicted nonterminals.
    #[inline]
    pub fn set(&self, prediction: Prediction) -> &FixedBitSet {
        &self.sets[self.predictions[prediction.index()].0]
    }

    /// What may follow a predicted nonterminal.
    #[inline]
    pub fn lookahead(&self, prediction: Prediction, nonterminal: Symbol) -> SetId {
        let (set, inherited) = &self.predictions[prediction.index()];
        let spontaneous = || assigned(self.spontaneous.get(set)?, nonterminal);
        assigned(inherited, nonterminal).or_else(spontaneous).unwrap_or(SetId::EMPTY)
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    fn set_of(&mut self, items: &Items, mut seeds: Vec<Symbol>) -> usize {
        seeds.sort_unstable();
        seeds.dedup();
        if let Some(&known) = self.by_seeds.get(&*seeds) {
            return known;
        }
        // A few seeds come in many combinations, and a union costs less than a search.
        let bits = items.grammar.nonterminal_count();
        let set = if seeds.len() > 1 && seeds.len().saturating_mul(bits) <= FEW_BITS {
            let mut set = FixedBitSet::with_capacity(bits);
            for &seed in &seeds {
                if !set.contains(seed.index()) {
                    let own = self.set_of(items, vec![seed]);
                    set.union_with(&self.sets[own]);
                }
            }
            set
        } else {
            items.predicted_by(seeds.iter().copied())
        };
        let size = size_of_val(set.as_slice());
        let (index, is_new) = self.sets.insert_full(set);
        self.bytes += size_of_val(&*seeds) + 64 + if is_new { size } else { 0 };
        self.by_seeds.insert(seeds.into(), index);
        index
    }

    fn inherited(
        &mut self,
        items: &Items,
        kernel: &[Item],
        set: usize,
        lookaheads: &mut Lookaheads,
    ) -> Assignment {
        let spontaneous = self.spontaneous.entry(set).or_insert_with(|| {
            let corners = self.sets[set].ones().flat_map(|lhs| items.corners(Symbol::new(lhs)));
            let offers = corners.map(|&(x, rest)| (x, lookaheads.after(items, rest, SetId::EMPTY)));
            let offers = offers.collect();
            let spontaneous = spread(items, lookaheads, &[], offers);
            self.bytes += size_of_val(&*spontaneous);
            spontaneous
        });
        let mut offers = Vec::new();
        for item in kernel {
            for (symbol, rest) in items.calls(item.prefix) {
                offers.push((symbol, lookaheads.after(items, rest, item.lookahead)));
            }
        }
        spread(items, lookaheads, spontaneous, offers)
    }
}

/// Adds the offered lookaheads to `base`, and passes them down to left corners. Returns what changed.
fn spread(
    items: &Items,
    lookaheads: &mut Lookaheads,
    base: &[(Symbol, SetId)],
    mut offers: Vec<(Symbol, SetId)>,
) -> Assignment {
    let mut changed = FxHashMap::default();
    // In rounds, so that a nonterminal passes on the union of its offers and not each in turn.
    while !offers.is_empty() {
        let mut grown = Vec::new();
        for (symbol, offer) in offers.drain(..) {
            let old = changed.get(&symbol).copied().or_else(|| assigned(base, symbol));
            let new = lookaheads.union(old.unwrap_or(SetId::EMPTY), offer);
            if new != old.unwrap_or(SetId::EMPTY) {
                changed.insert(symbol, new);
                grown.push(symbol);
            }
        }
        grown.sort_unstable();
        grown.dedup();
        for symbol in grown {
            for &(corner, rest) in items.corners(symbol) {
                offers.push((corner, lookaheads.after(items, rest, changed[&symbol])));
            }
        }
    }
    let mut changed: Vec<_> = changed.into_iter().collect();
    changed.sort_unstable();
    changed.into()
}

fn assigned(assignment: &[(Symbol, SetId)], symbol: Symbol) -> Option<SetId> {
    assignment.binary_search_by_key(&symbol, |entry| entry.0).ok().map(|at| assignment[at].1)
}
