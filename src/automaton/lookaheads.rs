//! The sets of terminals that canonical LR(1) attaches to items.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::items::Items;
use crate::grammar::{Grammar, Prefix, Symbol};
use crate::support::index_type;

index_type! {
    /// A set in [`Lookaheads`]. Equal sets have the same number.
    pub(crate) struct SetId
}

impl SetId {
    pub const EMPTY: Self = Self::new(0);
    /// The end of the input, alone.
    pub const END: Self = Self::new(1);
}

/// The bit of a terminal in a set. The end of the input, `None`, has bit zero.
#[inline]
pub(crate) fn bit(grammar: &Grammar, terminal: Option<Symbol>) -> usize {
    terminal.map_or(0, |terminal| terminal.index() - grammar.nonterminal_count() + 1)
}

/// What an item can still read.
#[derive(Clone, Copy)]
pub(super) struct Rest {
    pub first: SetId,
    pub nullable: bool,
}

/// Interned sets of terminals, with the operations on them remembered.
pub(crate) struct Lookaheads {
    sets: IndexSet<Arc<FixedBitSet>, FxBuildHasher>,
    unions: FxHashMap<(SetId, SetId), SetId>,
    firsts: FxHashMap<Symbol, SetId>,
    rests: FxHashMap<Prefix, Rest>,
}

impl Lookaheads {
    pub fn new(grammar: &Grammar) -> Self {
        let empty = FixedBitSet::with_capacity(grammar.terminals().len() + 1);
        let mut end = empty.clone();
        end.insert(bit(grammar, None));
        Self {
            sets: [empty, end].into_iter().map(Arc::new).collect(),
            unions: FxHashMap::default(),
            firsts: FxHashMap::default(),
            rests: FxHashMap::default(),
        }
    }

    pub fn get(&self, set: SetId) -> &Arc<FixedBitSet> {
        &self.sets[set.index()]
    }

    pub fn intern(&mut self, set: FixedBitSet) -> SetId {
        let known = self.sets.get_index_of(&set);
        SetId::new(known.unwrap_or_else(|| self.sets.insert_full(Arc::new(set)).0))
    }

    pub fn union(&mut self, one: SetId, other: SetId) -> SetId {
        let (low, high) = (one.min(other), one.max(other));
        if low == high || low == SetId::EMPTY {
            return high;
        }
        if let Some(&known) = self.unions.get(&(low, high)) {
            return known;
        }
        let union = self.intern(&**self.get(low) | &**self.get(high));
        self.unions.insert((low, high), union);
        union
    }

    /// FIRST(βL), for an item that has β left to read and the lookahead L.
    pub fn after(&mut self, items: &Items, prefix: Prefix, lookahead: SetId) -> SetId {
        let rest = self.rest(items, prefix);
        if rest.nullable { self.union(rest.first, lookahead) } else { rest.first }
    }

    pub fn bytes(&self) -> usize {
        let set = size_of_val(self.sets[0].as_slice()) + 80;
        self.sets.len() * set + (self.unions.capacity() + self.rests.capacity()) * 16
    }

    pub(super) fn rest(&mut self, items: &Items, prefix: Prefix) -> Rest {
        if let Some(&known) = self.rests.get(&prefix) {
            return known;
        }
        let grammar = &items.grammar;
        let mut first = FixedBitSet::clone(self.get(SetId::EMPTY));
        let mut nullable = false;
        let mut pending = vec![prefix];
        while let Some(at) = pending.pop() {
            nullable |= items.completed(at).is_some() || items.accepts(at);
            for &(symbol, child) in items.trie.children(at) {
                if grammar.is_terminal(symbol) {
                    first.insert(bit(grammar, Some(symbol)));
                } else {
                    let set = self.first(items, symbol);
                    first.union_with(self.get(set));
                    pending.extend(grammar.is_nullable(symbol).then_some(child));
                }
            }
        }
        let rest = Rest { first: self.intern(first), nullable };
        self.rests.insert(prefix, rest);
        rest
    }

    fn first(&mut self, items: &Items, nonterminal: Symbol) -> SetId {
        if let Some(&known) = self.firsts.get(&nonterminal) {
            return known;
        }
        let mut set = FixedBitSet::clone(self.get(SetId::EMPTY));
        let terminals = items.first_follow.first(nonterminal).into_iter();
        set.extend(terminals.map(|terminal| bit(&items.grammar, Some(terminal))));
        let set = self.intern(set);
        self.firsts.insert(nonterminal, set);
        set
    }
}
