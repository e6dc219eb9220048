//! What the driver reads: words as symbols, between levels.

use crate::forest::Words;
use crate::grammar::{Grammar, Symbol};
use crate::support::{Jagged, bytes_of};

/// A sentence, with the symbols that each word can be. An unknown word has none. The words of a
/// lattice are its arcs.
#[derive(Clone, Default)]
pub(crate) struct Tokens {
    pub words: Words,
    pub symbols: Jagged<Symbol>,
}

impl Tokens {
    /// Whether it is one list of words, of which one has no symbol.
    pub fn has_unknown_word(&self) -> bool {
        self.words.layout.is_none() && self.symbols.has_empty_row()
    }

    /// The last level.
    pub fn end(&self) -> usize {
        self.words.layout.as_ref().map_or(self.symbols.len(), |layout| layout.end() as usize)
    }

    /// The words that start at a level.
    pub fn leaving(&self, level: u32) -> impl Iterator<Item = u32> {
        let layout = self.words.layout.as_deref();
        let arcs = layout.into_iter().flat_map(move |it| &it.leaving[level as usize]).copied();
        arcs.chain(layout.is_none().then_some(level))
    }

    /// The words that end at a level, each after its start.
    pub fn arriving(&self, level: u32) -> impl Iterator<Item = (u32, u32)> {
        let layout = self.words.layout.as_deref();
        let arcs = layout.into_iter().flat_map(move |it| &it.words[level as usize]);
        arcs.map(|it| (it.start, it.arc)).chain(layout.is_none().then_some((level - 1, level - 1)))
    }

    /// The leaves of its forest, whose symbols are those of this grammar.
    #[inline]
    pub fn into_words(mut self, grammar: &Grammar) -> Words {
        self.words.place(grammar, &self.symbols);
        self.words
    }

    /// Whether any word was given a tag.
    pub fn is_tagged(&self) -> bool {
        self.words.sentence.is_tagged()
    }

    /// Whether a word is read as a nonterminal that derives no words itself.
    pub fn needs_unproductive_rules(&self, grammar: &Grammar) -> bool {
        self.words.tags.iter().any(|(_, tag)| !grammar.is_productive(tag.symbol))
    }

    pub fn bytes(&self) -> usize {
        self.words.bytes() + bytes_of(&self.words.tags) + self.symbols.bytes()
    }

    /// Keeps the first words.
    pub(super) fn truncate(&mut self, words: usize) {
        self.words.sentence.truncate(words);
        self.words.tags.truncate(self.words.tags.partition_point(|&(at, _)| (at as usize) < words));
        self.symbols.truncate(words);
    }
}
