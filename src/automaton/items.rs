//! The items of a grammar: the nodes of one trie for each nonterminal's rules.

use std::ops::Range;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use super::lookaheads::SetId;
use crate::grammar::{FirstFollow, Grammar, Prefix, RuleId, Symbol, Trie, TrieBuilder, Usable};
use crate::support::{Jagged, reach};

/// An item in a state. It stands for all the rules of one nonterminal that begin alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Item {
    /// How many of the prefix's symbols are on the stack. The others were empty.
    pub length: u32,
    pub prefix: Prefix,
    /// What may follow the left side. Empty, except in canonical LR(1).
    pub lookahead: SetId,
}

/// What every automaton of one grammar shares.
pub(crate) struct Items {
    pub grammar: Grammar,
    pub first_follow: FirstFollow,
    /// Root `n` is nonterminal `n`'s. One more root, [`Self::goal`], holds the rule `S' -> S`.
    pub trie: Trie,
    /// Whether empty rules are reduced as in the textbooks. Otherwise items step over nullable
    /// symbols, so that nothing empty is ever pushed and the set of stacks stays finite.
    pub reduces_empty: bool,
    /// The root above each prefix.
    roots: Vec<Prefix>,
    completed: Vec<Option<RuleId>>,
    /// For each prefix, the children that it steps to without pushing.
    steps: Jagged<Prefix>,
    /// For each nonterminal, the nonterminals that its rules can push first, and where each leads.
    corners: Jagged<(Symbol, Prefix)>,
    /// For each symbol, the prefixes that are reached by pushing it first, each after its left side.
    /// The *short* ones come first: those that may be complete at once.
    starts: Jagged<(Symbol, Prefix)>,
    short_starts: Vec<u32>,
}

impl Items {
    /// Items that step over nullable symbols, for general parsing.
    pub fn stepping(grammar: &Grammar, usable: &Usable) -> Self {
        Self::new(grammar, usable, false)
    }

    /// The items of the textbooks.
    pub fn textbook(grammar: &Grammar) -> Self {
        Self::new(grammar, &Usable::for_words(grammar), true)
    }

    fn new(grammar: &Grammar, usable: &Usable, reduces_empty: bool) -> Self {
        let nonterminals = grammar.nonterminal_count();
        let mut builder =
            TrieBuilder::with_room(nonterminals + 1, 3 * grammar.all_rules().len() / 2);
        builder.extend(Prefix::new(nonterminals), grammar.start());
        let mut ends = Vec::with_capacity(grammar.all_rules().len());
        for rule in usable.of(grammar) {
            let root = Prefix::new(rule.lhs().index());
            ends.push((rule.rhs().iter().fold(root, |at, &x| builder.extend(at, x)), rule.id()));
        }
        let trie = builder.build();
        let mut completed = vec![None; trie.len()];
        for (end, rule) in ends {
            completed[end.index()] = Some(rule);
        }

        let mut roots: Vec<Prefix> = trie.prefixes().collect();
        let mut nothing_pushed: Vec<bool> = (0..trie.len()).map(|at| at < nonterminals).collect();
        let (mut steps, mut corners, mut starts) = (Vec::new(), Vec::new(), Vec::new());
        for prefix in trie.prefixes() {
            let Some((parent, symbol)) = trie.parent(prefix) else { continue };
            roots[prefix.index()] = roots[parent.index()];
            if !reduces_empty && grammar.is_nullable(symbol) {
                steps.push((parent.index(), prefix));
                nothing_pushed[prefix.index()] = nothing_pushed[parent.index()];
            }
            if nothing_pushed[parent.index()] {
                starts.push((symbol.index(), (Symbol::new(roots[prefix.index()].index()), prefix)));
                if !grammar.is_terminal(symbol) {
                    corners.push((roots[prefix.index()].index(), (symbol, prefix)));
                }
            }
        }
        let steps = Jagged::group(trie.len(), steps);
        let mut short_starts = vec![0; grammar.symbol_count()];
        let is_short = |&(_, (_, prefix)): &(_, (_, Prefix))| {
            completed[prefix.index()].is_some() || !steps[prefix.index()].is_empty()
        };
        let short = starts.iter().copied().filter(is_short).inspect(|it| short_starts[it.0] += 1);
        let long = starts.iter().copied().filter(|it| !is_short(it));
        let starts = Jagged::group(grammar.symbol_count(), short.chain(long));
        Self {
            grammar: grammar.clone(),
            first_follow: FirstFollow::new(grammar, usable),
            steps,
            corners: Jagged::group(nonterminals, corners),
            starts,
            short_starts,
            trie,
            reduces_empty,
            roots,
            completed,
        }
    }

    /// The item `S' -> . S`.
    pub fn goal(&self) -> Prefix {
        Prefix::new(self.grammar.nonterminal_count())
    }

    /// Whether this is the item `S' -> S .`
    pub fn accepts(&self, prefix: Prefix) -> bool {
        self.trie.parent(prefix).is_some_and(|(parent, _)| parent == self.goal())
    }

    /// The left side of a prefix that is not under [`Self::goal`].
    #[inline]
    pub fn lhs(&self, prefix: Prefix) -> Symbol {
        Symbol::new(self.roots[prefix.index()].index())
    }

    /// The rule whose whole right side is this prefix.
    #[inline]
    pub fn completed(&self, prefix: Prefix) -> Option<RuleId> {
        self.completed[prefix.index()]
    }

    #[inline]
    pub fn corners(&self, nonterminal: Symbol) -> &[(Symbol, Prefix)] {
        &self.corners[nonterminal.index()]
    }

    #[inline]
    pub fn starts(&self, symbol: Symbol) -> &[(Symbol, Prefix)] {
        &self.starts[symbol.index()]
    }

    /// How many of them are short.
    #[inline]
    pub fn short_starts(&self, symbol: Symbol) -> usize {
        self.short_starts[symbol.index()] as usize
    }

    /// The starts of all symbols.
    #[inline]
    pub fn all_starts(&self) -> &[(Symbol, Prefix)] {
        self.starts.values()
    }

    /// A symbol's starts by their numbers among those of all symbols.
    #[inline]
    pub fn start_numbers(&self, symbol: Symbol) -> Range<usize> {
        self.starts.range(symbol.index())
    }

    /// Some nonterminals, with all that they predict.
    pub fn predicted_by(&self, seeds: impl IntoIterator<Item = Symbol>) -> FixedBitSet {
        let corners = |lhs| self.corners[lhs as usize].iter().map(|it| it.0.index() as u32);
        let seeds = seeds.into_iter().map(|seed| seed.index() as u32);
        reach(self.grammar.nonterminal_count(), seeds, corners)
    }

    /// The children of a prefix over nonterminals.
    pub fn calls(&self, prefix: Prefix) -> impl Iterator<Item = (Symbol, Prefix)> {
        let children = self.trie.children(prefix).iter().copied();
        children.take_while(|&(symbol, _)| !self.grammar.is_terminal(symbol))
    }

    /// Makes a kernel of some items: adds those that they step to, and sorts them.
    pub fn close(&self, kernel: &mut Vec<Item>) {
        if kernel.iter().any(|item| !self.steps[item.prefix.index()].is_empty()) {
            let mut seen: FxHashSet<Item> = kernel.iter().copied().collect();
            let mut done = 0;
            while let Some(&item) = kernel.get(done) {
                let steps = self.steps[item.prefix.index()].iter();
                let stepped = steps.map(|&prefix| Item { prefix, ..item });
                kernel.extend(stepped.filter(|&item| seen.insert(item)));
                done += 1;
            }
        }
        // Sorted, so that equal kernels hash alike.
        kernel.sort_unstable();
    }
}
