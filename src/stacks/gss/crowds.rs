//! What the crowded levels predict. It is kept by nonterminal, so that a symbol starts an item at all the
//! levels of a page with one AND.

use super::levels::Target;
use super::origins::Origins;
use crate::automaton::{Column, Items};
use crate::error::Error;
use crate::grammar::Symbol;
use crate::stacks::view::Strands;
use crate::support::{ones, sift};

/// Which of the items that a symbol starts.
#[derive(Clone, Copy)]
pub(super) enum Which {
    All,
    /// Those that may be complete at once.
    Short,
    /// Those that must read on.
    Long,
}

#[derive(Default)]
pub(super) struct Crowds {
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
    pub fn add(&mut self, items: &Items, level: u32, column: &Column, awaited: &mut Vec<Symbol>) {
        let Origins { page, bits } = Origins::only(level);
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

    /// Visits a node for each item that a symbol starts, at those of its `starts` that are crowded.
    #[inline(always)]
    pub fn started(
        &self,
        strands: &mut Strands,
        which: Which,
        symbol: Symbol,
        starts: Origins,
        mut visit: impl FnMut(&Strands, Target),
    ) -> Result<(), Error> {
        let Some(Page { predicting, .. }) = self.among(starts) else { return Ok(()) };
        let name = strands.name(symbol);
        let all = strands.items.start_numbers(name);
        let numbers = match which {
            Which::All => all.clone(),
            Which::Short => all.start..all.start + strands.items.short_starts(name),
            Which::Long => all.start + strands.items.short_starts(name)..all.end,
        };
        let origins = |&(lhs, _): &(Symbol, _)| predicting[lhs.index()] & starts.bits;
        let mut first = numbers.start;
        while first < numbers.end {
            let some = &strands.items.all_starts()[first..numbers.end.min(first + 64)];
            for number in ones(sift(some, |it| origins(it) != 0)).map(|at| first + at) {
                let bits = origins(&strands.items.all_starts()[number]);
                if let Some(strand) = strands.started_alone(symbol, number)? {
                    visit(strands, Target { strand, origins: Origins { bits, ..starts } });
                }
            }
            first += 64;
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
