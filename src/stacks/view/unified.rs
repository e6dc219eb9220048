//! What a view needs besides under a feature grammar. There a move is over a name,
//! and where it leads depends on the category.

use rustc_hash::FxHashMap;

use super::strands::{Move, Strand};
use crate::automaton::Items;
use crate::grammar::{Glance, Symbol};

/// A strand that may not have been looked for yet, and may not exist.
pub(super) type Known = Option<Option<Strand>>;

#[derive(Default)]
pub(super) struct Unified {
    /// By symbol. Those that no goal makes are as a name alone.
    categories: Vec<Category>,
    /// By move, what all its items ask of a category.
    pub asked: Vec<Glance>,
    targets: FxHashMap<(Move, Symbol), Option<Strand>>,
    /// For each category, what it starts: one for each prefix that its name starts.
    started: Vec<Known>,
}

#[derive(Clone, Copy)]
struct Category {
    name: Symbol,
    glance: Glance,
    /// Where its part of `started` begins.
    first_started: Option<u32>,
}

impl Unified {
    pub fn learn(&mut self, category: Symbol, name: Symbol, glance: Glance) {
        let known = self.category(category);
        (known.name, known.glance) = (name, glance);
    }

    #[inline]
    pub fn name(&self, symbol: Symbol) -> Symbol {
        self.categories.get(symbol.index()).map_or(symbol, |category| category.name)
    }

    /// Most moves fail at a glance, and so are not worth remembering.
    #[inline]
    pub fn target(&self, step: Move, symbol: Symbol) -> Known {
        match self.categories.get(symbol.index()) {
            Some(category) if category.glance.clashes(&self.asked[step.index()]) => Some(None),
            _ => self.targets.get(&(step, symbol)).copied(),
        }
    }

    pub fn set_target(&mut self, step: Move, symbol: Symbol, target: Option<Strand>) {
        self.targets.insert((step, symbol), target);
    }

    /// What a symbol makes of one of the items that its name starts, by [number](Items::start_numbers).
    #[inline]
    pub fn started(&mut self, items: &Items, symbol: Symbol, number: usize) -> &mut Known {
        let (end, numbers) = (self.started.len(), items.start_numbers(self.name(symbol)));
        let first = *self.category(symbol).first_started.get_or_insert(end as u32) as usize;
        self.started.resize(end.max(first + numbers.len()), None);
        &mut self.started[first + number - numbers.start]
    }

    #[inline]
    fn category(&mut self, symbol: Symbol) -> &mut Category {
        let bare =
            |at| Category { name: Symbol::new(at), glance: Glance::BARE, first_started: None };
        self.categories.extend((self.categories.len()..=symbol.index()).map(bare));
        &mut self.categories[symbol.index()]
    }
}
