//! FIRST and FOLLOW, one word at a time.
//!
//! As tables they would have nonterminals times terminals entries, too many for a large lexicon.
//! They are kept as graphs the size of the grammar, and a column is found by search when needed.

use std::sync::OnceLock;

use fixedbitset::FixedBitSet;

use super::{Grammar, Symbol, Usable};
use crate::support::Jagged;

/// One column of FIRST and of FOLLOW: the nonterminals that a word can begin, and come after.
#[derive(Clone, Debug)]
pub(crate) struct Neighbours {
    pub begins: FixedBitSet,
    pub follows: FixedBitSet,
}

/// The relations behind FIRST and FOLLOW, over the usable rules.
pub(crate) struct FirstFollow {
    grammar: Grammar,
    /// For each symbol, the nonterminals that have it as a left corner.
    parents: Jagged<u32>,
    /// The reverse of `parents`, which only canonical LR(1), LALR and printed tables need.
    children: OnceLock<Jagged<u32>>,
    /// For each symbol, the places just before it. A *place* is a nonterminal or, numbered after
    /// them, one use of a nullable symbol: that keeps long nullable rules from making a square.
    before: Jagged<u32>,
    /// For each place, the places that end wherever it ends.
    ends_with: Jagged<u32>,
}

impl FirstFollow {
    pub fn new(grammar: &Grammar, usable: &Usable) -> Self {
        let parents = usable.of(grammar).flat_map(|rule| {
            rule.left_corners()
                .iter()
                .map(move |corner| (corner.index(), rule.lhs().index() as u32))
        });
        let reachable = grammar.reachable(|rule| usable.contains(rule));
        let (mut before, mut ends_with) = (Vec::new(), Vec::new());
        let mut places = grammar.nonterminal_count();
        for rule in usable.of(grammar).filter(|rule| reachable[rule.lhs().index()]) {
            let mut previous = None;
            for &symbol in rule.rhs() {
                before.extend(previous.map(|place| (symbol.index(), place)));
                previous = if grammar.is_nullable(symbol) {
                    ends_with.push((places, symbol.index() as u32));
                    ends_with.extend(previous.map(|place| (places, place)));
                    places += 1;
                    Some(places as u32 - 1)
                } else {
                    (!grammar.is_terminal(symbol)).then_some(symbol.index() as u32)
                };
            }
            ends_with.extend(previous.map(|place| (rule.lhs().index(), place)));
        }
        Self {
            grammar: grammar.clone(),
            parents: Jagged::graph(grammar.symbol_count(), parents),
            children: OnceLock::new(),
            before: Jagged::graph(grammar.symbol_count(), before),
            ends_with: Jagged::graph(places, ends_with),
        }
    }

    /// The column for a word that can be any of these symbols.
    pub fn column(&self, word: &[Symbol]) -> Neighbours {
        let word = word.iter().map(|symbol| symbol.index());
        let above = word.clone().flat_map(|symbol| &self.parents[symbol]).copied();
        let begins = self.parents.reach(self.grammar.nonterminal_count(), above);
        let before = word.chain(begins.ones()).flat_map(|symbol| &self.before[symbol]).copied();
        Neighbours { follows: self.ending_with(before), begins }
    }

    /// What alone decides the column of a terminal that only ever begins rules, as the words of a lexicon do.
    pub fn kin(&self, word: Symbol) -> Option<&[u32]> {
        let is_lexical = self.grammar.is_terminal(word) && self.before[word.index()].is_empty();
        is_lexical.then(|| &self.parents[word.index()])
    }

    /// The column for the end of the input.
    pub fn end_column(&self) -> Neighbours {
        let follows = self.ending_with([self.grammar.start().index() as u32]);
        Neighbours { begins: FixedBitSet::new(), follows }
    }

    /// The terminals that can begin the symbol, in order: one row of FIRST.
    pub fn first(&self, symbol: Symbol) -> Vec<Symbol> {
        let symbols = self.grammar.symbol_count();
        let children = self.children.get_or_init(|| {
            let rows = self.parents.rows().enumerate();
            let edges = rows.flat_map(|(child, row)| {
                row.iter().map(move |&parent| (parent as usize, child as u32))
            });
            Jagged::group(symbols, edges)
        });
        let below = children.reach(symbols, [symbol.index() as u32]);
        below.ones().map(Symbol::new).filter(|&symbol| self.grammar.is_terminal(symbol)).collect()
    }

    fn ending_with(&self, places: impl IntoIterator<Item = u32>) -> FixedBitSet {
        let mut reached = self.ends_with.reach(self.ends_with.len(), places);
        let nonterminals = self.grammar.nonterminal_count();
        reached.remove_range(nonterminals..);
        FixedBitSet::with_capacity_and_blocks(nonterminals, reached.as_slice().iter().copied())
    }
}
