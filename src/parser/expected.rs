//! The words that can come next.

use std::fmt;

use fixedbitset::FixedBitSet;

use super::engine::Engine;
use super::lexicon::Lexicon;
use super::tokens::Tokens;
use crate::error::Error;
use crate::grammar::{Grammar, Symbol};
use crate::input::nfc;

/// The terminals that can come at some place in a sentence.
///
/// It copies no names, since a whole lexicon is often expected.
#[derive(Clone)]
pub struct Expected {
    grammar: Grammar,
    /// A bit for each symbol.
    terminals: FixedBitSet,
    /// Nonterminals that derive no words, but that a tagged or unknown word can be read as.
    categories: Vec<Symbol>,
    is_exact: bool,
}

impl Expected {
    /// What can follow the words up to `end`, which the stacks must survive, and whether the sentence
    /// can end there.
    pub(super) fn after(
        engine: &mut dyn Engine,
        lexicon: &Lexicon,
        tokens: &Tokens,
        is_tagged: bool,
        end: usize,
    ) -> Result<(Self, bool), Error> {
        engine.read(tokens, end)?;
        let tops = engine.tops()?;
        let states = engine.run().automaton.read();
        let can_end = tops.iter().any(|&state| states.is_final(state));
        let (grammar, mut symbols) = (lexicon.grammar.clone(), states.expected(tops));
        let is_open = |symbol: &Symbol| is_tagged || lexicon.open_categories.contains(symbol);
        let nonterminals = symbols
            .ones()
            .map(Symbol::new)
            .take_while(|x| x.index() < grammar.nonterminals().len());
        let mut categories: Vec<_> =
            nonterminals.filter(|&x| !grammar.is_productive(x)).filter(is_open).collect();
        // Without a lexicon every phrase is among them, and those without rules are the tags.
        let has_no_rules = |&symbol: &Symbol| grammar.rules_of(symbol).len() == 0;
        if categories.iter().any(has_no_rules) {
            categories.retain(has_no_rules);
        }
        symbols.remove_range(..grammar.nonterminal_count());
        let is_exact = !grammar.has_features();
        Ok((Self { grammar, terminals: symbols, categories, is_exact }, can_end))
    }

    /// What a guide expects, in the symbols of its feature grammar.
    pub(super) fn guided(mut self, grammar: &Grammar, is_exact: bool) -> Self {
        let added = self.grammar.nonterminal_count() - grammar.nonterminal_count();
        let mut terminals = FixedBitSet::with_capacity(grammar.symbol_count());
        terminals.extend(self.terminals.ones().map(|terminal| terminal - added));
        self.categories.retain(|&name| !(grammar.is_productive(name) || grammar.is_helper(name)));
        Self { grammar: grammar.clone(), terminals, categories: self.categories, is_exact }
    }

    /// Whether each of its words can really come. No word that can is ever left out.
    ///
    /// It is false only under a feature grammar that tests the word of a pattern, or whose categories have
    /// no end or are very many. What can come next is then undecidable in general.
    pub fn is_exact(&self) -> bool {
        self.is_exact
    }

    /// The nonterminals that derive no words, but that a tagged or unknown word could be read as here.
    pub fn categories(&self) -> impl Iterator<Item = &str> {
        self.categories.iter().map(|&category| self.grammar.name(category))
    }

    /// Those of its terminals that are regular expressions, by their names, such as `/[0-9]+/`.
    pub fn patterns(&self) -> impl Iterator<Item = &str> {
        let own = self.grammar.patterns().filter(|(symbol, _)| self.terminals[symbol.index()]);
        own.map(|(_, pattern)| pattern.name())
    }

    /// The others, sorted.
    pub(crate) fn words(&self) -> impl Iterator<Item = &str> {
        let is_own = |x: &&Symbol| self.terminals[x.index()] && self.grammar.pattern(**x).is_none();
        self.grammar.sorted_terminals().iter().filter(is_own).map(|&word| self.grammar.name(word))
    }

    /// Their names, sorted. That of a [pattern](Self::patterns) has its slashes.
    pub fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        self.names_in(&self.grammar)
    }

    /// How many there are.
    pub fn len(&self) -> usize {
        self.terminals.count_ones(..)
    }

    /// Whether no word can come.
    pub fn is_empty(&self) -> bool {
        self.terminals.is_clear()
    }

    /// Whether this word can come, as itself or by fitting a pattern.
    pub fn contains(&self, word: &str) -> bool {
        self.grammar.terminal(word).is_some_and(|terminal| self.terminals[terminal.index()])
            || self
                .grammar
                .patterns()
                .any(|(x, it)| self.terminals[x.index()] && it.fits(&nfc(word), false))
    }

    /// In the order of their names.
    pub(super) fn terminals(&self) -> impl Iterator<Item = Symbol> + Clone {
        self.grammar.sorted_terminals().iter().copied().filter(|word| self.terminals[word.index()])
    }

    /// The sorted names, borrowed from any clone of the grammar.
    pub(super) fn names_in<'g>(
        &self,
        grammar: &'g Grammar,
    ) -> impl Iterator<Item = &'g str> + Clone {
        let own = grammar.sorted_terminals().iter().filter(|word| self.terminals[word.index()]);
        own.map(|&terminal| grammar.name(terminal))
    }
}

impl PartialEq for Expected {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl Eq for Expected {}

impl fmt::Debug for Expected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
