//! What the crowded levels predict. It is kept by nonterminal, so that a symbol starts an item at all the
//! levels of a page with one AND.

use std::sync::Arc;

use super::levels::Target;
use super::origins::Origins;
use crate::automaton::{Column, Items};
use crate::error::Error;
use crate::grammar::Symbol;
use crate::stacks::view::Strands;
use crate::support::ones;

#[derive(Default)]
pub(super) struct Crowds {
    /// From the first level on that is added.
    items: Option<Arc<Items>>,
    pages: Vec<Page>,
    /// The words of bits in them.
    words: usize,
}

#[derive(Default)]
struct Page {
    crowded: u64,
    /// For each nonterminal, the crowded levels that predict it. It is empty until there is one.
    predicting: Vec<u64>,
}

impl Crowds {
    /// Keeps the first levels of the sentence.
    pub fn truncate(&mut self, levels: u32) {
        let Origins { page, bits } = Origins::only(levels);
        for later in self.pages.drain(self.pages.len().min(page as usize + 1)..) {
            self.words -= later.predicting.len();
        }
        if let Some(last) = self.pages.get_mut(page as usize).filter(|it| it.crowded >= bits) {
            last.crowded &= bits - 1;
            last.predicting.iter_mut().for_each(|levels| *levels &= bits - 1);
        }
    }

    /// Adds a level, which predicts the `awaited` nonterminals and their left corners, as far as they can
    /// begin with its word. It uses up that list.
    pub fn add(
        &mut self,
        items: &Arc<Items>,
        level: u32,
        column: &Column,
        awaited: &mut Vec<Symbol>,
    ) {
        let Origins { page, bits } = Origins::only(level);
        self.items.get_or_insert_with(|| items.clone());
        self.pages.resize_with(self.pages.len().max(page as usize + 1), Page::default);
        let Page { crowded, predicting } = &mut self.pages[page as usize];
        if predicting.is_empty() {
            *predicting = vec![0; items.grammar.nonterminal_count()];
            self.words += predicting.len();
        }
        *crowded |= bits;
        awaited.iter().for_each(|symbol| predicting[symbol.index()] |= bits);
        while let Some(symbol) = awaited.pop() {
            for &(corner, _) in items.corners(symbol) {
                let levels = &mut predicting[corner.index()];
                if (*levels & bits == 0) & column.begins.contains(corner.index()) {
                    *levels |= bits;
                    awaited.push(corner);
                }
            }
        }
    }

    #[inline]
    pub fn has_page(&self, page: u32) -> bool {
        self.among(Origins { page, bits: u64::MAX }).is_some()
    }

    #[inline]
    pub fn contains(&self, level: u32) -> bool {
        self.among(Origins::only(level)).is_some()
    }

    /// Visits a node for each item that a symbol starts, at those of its `starts` that are crowded. With
    /// `SOLE` it leaves out the items that must read on.
    #[inline(always)]
    pub fn started<const SOLE: bool>(
        &self,
        strands: &mut Strands,
        symbol: Symbol,
        starts: Origins,
        mut visit: impl FnMut(&Strands, Target),
    ) -> Result<(), Error> {
        let Some((Page { predicting, .. }, items)) = self.among(starts).zip(self.items.as_ref())
        else {
            return Ok(());
        };
        let name = strands.name(symbol);
        let (all, sole) = (items.starts(name), items.sole_starts(name));
        let (count, place) =
            (
                if SOLE { sole.len() } else { all.len() },
                |at| if SOLE { sole[at] as usize } else { at },
            );
        let origins = |at| predicting[all[place(at)].0.index()] & starts.bits;
        for first in (0..count).step_by(64) {
            let some = (first..count.min(first + 64)).rev();
            for at in ones(some.fold(0, |bits, at| bits << 1 | u64::from(origins(at) != 0))) {
                if let Some(strand) = strands.started_alone(symbol, place(first + at))? {
                    visit(
                        strands,
                        Target { strand, origins: Origins { bits: origins(first + at), ..starts } },
                    );
                }
            }
        }
        Ok(())
    }

    /// The page of some levels, if any of them is crowded.
    #[inline(always)]
    fn among(&self, Origins { page, bits }: Origins) -> Option<&Page> {
        self.pages.get(page as usize).filter(|page| page.crowded & bits != 0)
    }

    pub fn bytes(&self) -> usize {
        self.pages.len() * size_of::<Page>() + self.words * size_of::<u64>()
    }
}
