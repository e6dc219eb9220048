//! The categories that the rules have made so far, each as a symbol.
//!
//! A name alone keeps its own symbol, so a tag is one too. Others are numbered after the terminals.

use super::glance::{Glance, Slots};
use crate::features::{Cell, Heap, TooLarge};
use crate::grammar::Symbol;
use crate::support::{FxIndexSet, bytes_of};

/// A terminal or a category, ready for many dotted rules to try.
#[derive(Clone, Copy)]
pub(crate) struct Child {
    pub symbol: Symbol,
    /// The terminal, or the category's name.
    pub backbone: Symbol,
    pub glance: Glance,
    pub(super) growth: Growth,
}

/// Where the words of a dotted rule or a category were when it was first made. Categories that grow
/// from one over the same words are a *family*, whose size is limited, since it may have no end.
#[derive(Clone, Copy)]
pub(super) enum Growth {
    NoWords,
    /// All in one category of this family.
    Within(u32),
    Spread,
}

impl Growth {
    pub fn and(self, next: Self) -> Self {
        match (self, next) {
            (Self::NoWords, only) | (only, Self::NoWords) => only,
            _ => Self::Spread,
        }
    }

    fn family(self) -> Option<usize> {
        match self {
            Self::NoWords => Some(0),
            Self::Within(family) => Some(family as usize),
            Self::Spread => None,
        }
    }
}

pub(super) struct Made {
    /// The number of the first one's symbol.
    first: usize,
    stored: FxIndexSet<Box<[Cell]>>,
    children: Vec<Child>,
    /// The cells of each family. The first is that of the empty categories.
    families: Vec<usize>,
    pub slots: Slots,
    scratch: Vec<Cell>,
    bytes: usize,
}

impl Made {
    pub fn new(first: usize) -> Self {
        let (stored, children, slots, scratch) = Default::default();
        Self { first, stored, children, families: vec![0], slots, scratch, bytes: 0 }
    }

    #[inline]
    pub fn child(&self, symbol: Symbol) -> Child {
        let bare = Child { symbol, backbone: symbol, glance: Glance::BARE, growth: Growth::Spread };
        self.children.get(symbol.index().wrapping_sub(self.first)).copied().unwrap_or(bare)
    }

    /// It is empty for a terminal, and for a name alone.
    #[inline]
    pub fn stored(&self, symbol: Symbol) -> &[Cell] {
        self.stored.get_index(symbol.index().wrapping_sub(self.first)).map_or(&[], |stored| stored)
    }

    /// The symbol of a category in a heap, unless it is new and takes its family past `most` cells.
    pub fn add(
        &mut self,
        heap: &mut Heap,
        category: Cell,
        backbone: Symbol,
        growth: Growth,
        most: usize,
    ) -> Result<Symbol, TooLarge> {
        self.scratch.clear();
        heap.store(&[category], &mut self.scratch, most)?;
        if let Some(known) = self.stored.get_index_of(&self.scratch[..]) {
            return Ok(self.children[known].symbol);
        }
        let family = growth.family().unwrap_or(self.families.len());
        self.families.resize(self.families.len().max(family + 1), 0);
        if self.families[family] + self.scratch.len() > most {
            return Err(TooLarge);
        }
        self.families[family] += self.scratch.len();
        self.bytes += size_of_val(&self.scratch[..]) + 128;
        let (symbol, glance) = (
            Symbol::new(self.first + self.children.len()),
            self.slots.glance(heap, backbone, category),
        );
        self.children.push(Child {
            symbol,
            backbone,
            glance,
            growth: Growth::Within(family as u32),
        });
        self.stored.insert(self.scratch.as_slice().into());
        Ok(symbol)
    }

    /// Counts some cells against a family, as if they were among its categories.
    pub fn charge(&mut self, growth: Growth, cells: usize) {
        growth.family().into_iter().for_each(|family| self.families[family] += cells);
    }

    pub fn bytes(&self) -> usize {
        self.bytes + bytes_of(&self.children)
    }
}
