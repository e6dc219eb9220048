//! Prefix tries over the right sides of rules.

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Symbol;
use crate::support::{Jagged, index_type};

index_type! {
    /// A node of a [`Trie`]: a sequence of symbols that begins some rule. It is numbered after its parent.
    pub(crate) struct Prefix
}

/// A forest of tries. Its roots are the prefixes numbered from zero.
pub(crate) struct Trie {
    /// The prefix that is one symbol shorter, and that symbol.
    parents: Vec<Option<(Prefix, Symbol)>>,
    /// Sorted by symbol.
    children: Jagged<(Symbol, Prefix)>,
}

impl Trie {
    pub fn len(&self) -> usize {
        self.parents.len()
    }

    pub fn prefixes(&self) -> impl DoubleEndedIterator<Item = Prefix> + use<> {
        (0..self.len()).map(Prefix::new)
    }

    #[inline]
    pub fn parent(&self, prefix: Prefix) -> Option<(Prefix, Symbol)> {
        self.parents[prefix.index()]
    }

    #[inline]
    pub fn children(&self, prefix: Prefix) -> &[(Symbol, Prefix)] {
        &self.children[prefix.index()]
    }

    #[inline]
    pub fn child(&self, prefix: Prefix, symbol: Symbol) -> Option<Prefix> {
        let children = self.children(prefix);
        children.binary_search_by_key(&symbol, |child| child.0).ok().map(|at| children[at].1)
    }
}

/// A [`Trie`] that is still growing.
pub(crate) struct TrieBuilder {
    parents: Vec<Option<(Prefix, Symbol)>>,
    known: FxHashMap<(Prefix, Symbol), Prefix>,
}

impl TrieBuilder {
    pub fn new(roots: usize) -> Self {
        Self::with_room(roots, 0)
    }

    /// With room for so many prefixes besides the roots.
    pub fn with_room(roots: usize, room: usize) -> Self {
        let mut parents = Vec::with_capacity(roots + room);
        parents.resize(roots, None);
        Self { parents, known: FxHashMap::with_capacity_and_hasher(room, FxBuildHasher) }
    }

    /// The prefix one symbol longer, which is added if it is new.
    #[inline]
    pub fn extend(&mut self, prefix: Prefix, symbol: Symbol) -> Prefix {
        *self.known.entry((prefix, symbol)).or_insert_with(|| {
            self.parents.push(Some((prefix, symbol)));
            Prefix::new(self.parents.len() - 1)
        })
    }

    pub fn build(self) -> Trie {
        let edges = self.parents.iter().enumerate().filter_map(|(child, edge)| {
            edge.map(|(parent, symbol)| (parent.index(), (symbol, Prefix::new(child))))
        });
        let mut children = Jagged::group(self.parents.len(), edges);
        children.sort_rows_by_key(|&(symbol, _)| symbol);
        Trie { parents: self.parents, children }
    }
}
