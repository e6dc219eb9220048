//! What one lookahead allows: a column of the table, without the table.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::interface::Lookahead;
use super::items::Items;
use super::lookaheads::bit;
use crate::grammar::{Neighbours, Symbol};

/// The lookaheads before which a reduction is made.
#[derive(Clone, Debug)]
pub(crate) enum Guard {
    Always,
    /// Those in FOLLOW of the left side.
    Follow,
    /// Those in this interned set, by [`bit`].
    Among(Arc<FixedBitSet>),
}

impl Guard {
    /// Within one automaton, guards with the same number are the same.
    pub fn id(&self) -> usize {
        match self {
            Self::Always => 0,
            Self::Follow => 1,
            Self::Among(set) => Arc::as_ptr(set).addr(),
        }
    }
}

/// A lookahead, resolved against the grammar.
pub(crate) struct Column {
    /// The nonterminals that can begin with the word, or that it is tagged as.
    pub begins: FixedBitSet,
    follows: FixedBitSet,
    /// Its bits in a set of terminals. `None` if it is more than terminals: FOLLOW then decides.
    bits: Option<Vec<usize>>,
}

impl Column {
    pub fn new(items: &Items, lookahead: Lookahead<'_>) -> Self {
        let grammar = &items.grammar;
        match lookahead {
            Lookahead::Word(word) => {
                let Neighbours { mut begins, follows } = items.first_follow.column(word);
                let tags = word.iter().filter(|&&symbol| !grammar.is_terminal(symbol));
                begins.extend(tags.map(|tag| tag.index()));
                let bit = |&symbol| grammar.is_terminal(symbol).then(|| bit(grammar, Some(symbol)));
                Self { begins, follows, bits: word.iter().map(bit).collect() }
            }
            Lookahead::End => {
                let Neighbours { begins, follows } = items.first_follow.end_column();
                Self { begins, follows, bits: Some(vec![bit(grammar, None)]) }
            }
            Lookahead::Any => {
                let mut all = FixedBitSet::with_capacity(grammar.nonterminal_count());
                all.insert_range(..);
                Self { begins: all.clone(), follows: all, bits: None }
            }
        }
    }

    /// The column of another terminal with the same [kin](crate::grammar::FirstFollow::kin).
    pub fn for_kin(&self, items: &Items, word: Symbol) -> Self {
        let bits = Some(vec![bit(&items.grammar, Some(word))]);
        Self { begins: self.begins.clone(), follows: self.follows.clone(), bits }
    }

    /// A column of the same grammar that allows nothing.
    pub fn emptied(&self) -> Self {
        let [begins, follows] =
            [&self.begins, &self.follows].map(|set| FixedBitSet::with_capacity(set.len()));
        Self { begins, follows, bits: Some(Vec::new()) }
    }

    /// Allows all that another word's column does.
    pub fn add(&mut self, other: &Self) {
        self.begins.union_with(&other.begins);
        self.follows.union_with(&other.follows);
        match (&mut self.bits, &other.bits) {
            (Some(bits), Some(more)) => bits.extend(more),
            (bits, _) => *bits = None,
        }
    }

    /// Whether a reduction to `lhs` under this guard is made.
    #[inline]
    pub fn admits(&self, lhs: Symbol, guard: &Guard) -> bool {
        match (guard, &self.bits) {
            (Guard::Always, _) => true,
            (Guard::Among(set), Some(bits)) => bits.iter().any(|&bit| set.contains(bit)),
            _ => self.follows.contains(lhs.index()),
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.begins.as_slice()) + size_of_val(self.follows.as_slice()) + 160
    }
}
