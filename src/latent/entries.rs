//! What a word tells of its tag's subcategory.

use indexmap::Equivalent;

use crate::grammar::Symbol;
use crate::support::FxIndexSet;
use crate::treebank::classes;

/// The pairs of a tag and a word that the treebank has, and those of a tag and a class of rare words.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Entries(pub FxIndexSet<(Symbol, Box<str>)>);

#[derive(Hash)]
struct Sought<'s>(Symbol, &'s str);

impl Equivalent<(Symbol, Box<str>)> for Sought<'_> {
    fn equivalent(&self, (tag, name): &(Symbol, Box<str>)) -> bool {
        self.0 == *tag && *self.1 == **name
    }
}

impl Entries {
    pub fn get(&self, tag: Symbol, name: &str) -> Option<u32> {
        self.0.get_index_of(&Sought(tag, name)).map(|entry| entry as u32)
    }

    /// The word's own entry, or else that of the word in small letters, or of its narrowest class.
    pub fn nearest(&self, tag: Symbol, word: &str, position: usize) -> Option<u32> {
        let get = |name: String| self.get(tag, &name);
        self.get(tag, word)
            .or_else(|| get(word.to_lowercase()))
            .or_else(|| classes(word, position).find_map(get))
    }

    pub fn tags(&self) -> impl ExactSizeIterator<Item = Symbol> {
        self.0.iter().map(|&(tag, _)| tag)
    }
}
