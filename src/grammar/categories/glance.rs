//! Kiefer's quick check. Nine unifications in ten fail on an atom at the top, and a few vector
//! instructions find that out.

use rustc_hash::FxHashMap;

use crate::features::{Cell, Heap, Name};
use crate::grammar::Symbol;

const SLOTS: usize = 32;

/// A byte for each of the first features that a nonterminal's categories have: a hash of its atom, or
/// zero if it has none. The first byte tells whether there is a slash.
#[derive(Clone, Copy)]
pub(crate) struct Glance([u8; SLOTS]);

impl Glance {
    /// That of a name alone.
    pub const BARE: Self = {
        let mut bytes = [0; SLOTS];
        bytes[0] = 1;
        Self(bytes)
    };

    /// What two have in common.
    pub fn meet(self, other: Self) -> Self {
        Self(std::array::from_fn(|at| if self.0[at] == other.0[at] { self.0[at] } else { 0 }))
    }

    /// Whether two categories of one nonterminal surely do not unify.
    #[inline]
    pub fn clashes(&self, other: &Self) -> bool {
        let pairs = self.0.iter().zip(&other.0);
        pairs.fold(false, |found, (&a, &b)| found | ((a != b) & (a != 0) & (b != 0)))
    }
}

/// Which byte each feature has, first come, first served.
#[derive(Default)]
pub(super) struct Slots {
    slots: FxHashMap<(Symbol, Name), u8>,
    last: FxHashMap<Symbol, u8>,
}

impl Slots {
    pub fn glance(&mut self, heap: &Heap, symbol: Symbol, category: Cell) -> Glance {
        let mut glance = Glance::BARE;
        for (feature, value) in heap.features(category).filter(|&(own, _)| own != Name::TYPE) {
            glance.0[0] += u8::from(feature == Name::SLASH);
            // A structure goes by its name, which comes first among its features.
            let name = heap.features(value).next().filter(|&(first, _)| first == Name::TYPE);
            let atom = name.map_or(value, |(_, name)| name);
            if atom.target().is_none() {
                let slot = *self.slots.entry((symbol, feature)).or_insert_with(|| {
                    let last = self.last.entry(symbol).or_default();
                    *last = last.saturating_add(1);
                    *last
                });
                if let Some(byte) = glance.0.get_mut(usize::from(slot)) {
                    *byte = (atom.number() % 255) as u8 + 1;
                }
            }
        }
        glance
    }
}
