//! Which symbols are nullable, productive and reachable.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use super::model::{Grammar, Rule, RuleHead, Symbol};
use crate::support::Jagged;

/// Sets of nonterminals and rules that do not depend on the start symbol.
pub(super) struct Analysis {
    nullable: FixedBitSet,
    productive: FixedBitSet,
    productive_rules: FixedBitSet,
}

impl Analysis {
    pub fn new(
        nonterminals: usize,
        heads: &[RuleHead],
        bodies: &Jagged<Symbol>,
        replaced: &FixedBitSet,
    ) -> Self {
        let waits =
            Waits::new(nonterminals, bodies, replaced, |symbol| symbol.index() < nonterminals);
        let (nullable, _) = waits.least_set(heads, bodies.rows().map(<[_]>::len).collect());
        let (productive, productive_rules) = waits.least_set(heads, waits.counts.clone());
        Self { nullable, productive, productive_rules }
    }
}

/// A rule waits for some of its symbols. When the last has a property, so has its left side.
struct Waits<'r> {
    /// The rules that are no productions, and wait for ever.
    replaced: &'r FixedBitSet,
    /// For each nonterminal, the rules that wait for it.
    users: Jagged<u32>,
    /// For each rule, how many nonterminals it waits for.
    counts: Vec<usize>,
}

impl<'r> Waits<'r> {
    fn new(
        nonterminals: usize,
        bodies: &Jagged<Symbol>,
        replaced: &'r FixedBitSet,
        waits: impl Fn(Symbol) -> bool,
    ) -> Self {
        let is_awaited = |symbol: &&Symbol| waits(**symbol);
        let users = bodies.rows().enumerate().flat_map(|(rule, body)| {
            body.iter().filter(is_awaited).map(move |symbol| (symbol.index(), rule as u32))
        });
        let counts = bodies.rows().map(|body| body.iter().filter(is_awaited).count()).collect();
        Self { replaced, users: Jagged::group(nonterminals, users), counts }
    }

    /// The nonterminals and the rules that have the property.
    fn least_set(&self, heads: &[RuleHead], mut waiting: Vec<usize>) -> (FixedBitSet, FixedBitSet) {
        let mut found = FixedBitSet::with_capacity(self.users.len());
        let mut rules = FixedBitSet::with_capacity(heads.len());
        self.replaced.ones().for_each(|rule| waiting[rule] = usize::MAX);
        let mut ready: Vec<usize> = (0..heads.len()).filter(|&r| waiting[r] == 0).collect();
        while let Some(rule) = ready.pop() {
            rules.insert(rule);
            let lhs = heads[rule].lhs.index();
            if found.put(lhs) {
                continue;
            }
            for &user in &self.users[lhs] {
                waiting[user as usize] -= 1;
                if waiting[user as usize] == 0 {
                    ready.push(user as usize);
                }
            }
        }
        (found, rules)
    }
}

/// The rules that can stand in a tree of some kind of input. Automata ignore the others, and that is
/// why the words that may come next are exact.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Usable(FixedBitSet);

impl Usable {
    /// For plain words: the productive rules.
    pub fn for_words(grammar: &Grammar) -> Self {
        Self(grammar.data.analysis.productive_rules.clone())
    }

    /// For words of which some are read as these categories, which need not derive any themselves.
    pub fn for_categories(grammar: &Grammar, categories: &[Symbol]) -> Self {
        if categories.iter().all(|&category| grammar.is_productive(category)) {
            return Self::for_words(grammar);
        }
        let is_awaited = |symbol| !grammar.is_terminal(symbol) && !categories.contains(&symbol);
        let (bodies, replaced) = (&grammar.data.bodies, &grammar.data.lowered.replaced);
        let waits = Waits::new(grammar.nonterminal_count(), bodies, replaced, is_awaited);
        Self(waits.least_set(&grammar.data.heads, waits.counts.clone()).1)
    }

    /// For tagged words: every rule, since a tag can name any symbol.
    pub fn for_tags(grammar: &Grammar) -> Self {
        let mut all = FixedBitSet::with_capacity(grammar.all_rules().len());
        all.insert_range(..);
        all.difference_with(&grammar.data.lowered.replaced);
        Self(all)
    }

    #[inline]
    pub fn contains(&self, rule: Rule<'_>) -> bool {
        self.0.contains(rule.id().index())
    }

    /// The rules, in order.
    pub fn of<'g>(&self, grammar: &'g Grammar) -> impl Iterator<Item = Rule<'g>> + Clone {
        grammar.all_rules().filter(|&rule| self.contains(rule))
    }
}

impl Grammar {
    /// Whether the symbol derives the empty sentence.
    #[inline]
    pub fn is_nullable(&self, symbol: Symbol) -> bool {
        self.data.analysis.nullable.contains(symbol.index())
    }

    /// Whether the symbol derives any sentence. Every terminal does.
    #[inline]
    pub fn is_productive(&self, symbol: Symbol) -> bool {
        self.is_terminal(symbol) || self.data.analysis.productive.contains(symbol.index())
    }

    /// The rules that can stand in some tree of plain words.
    pub(crate) fn productive_rules(&self) -> impl Iterator<Item = Rule<'_>> + Clone {
        self.all_rules().filter(|rule| rule.is_productive())
    }

    /// Whether tags could give a use to any rule that plain words cannot.
    pub(crate) fn has_unproductive_rules(&self) -> bool {
        self.data.analysis.productive_rules.count_zeroes(..)
            > self.data.lowered.replaced.count_ones(..)
    }

    /// Whether a node's children with words may leave open what its empty ones are: if a symbol has two
    /// empty trees, or if a rule has a symbol twice, and either could be the empty one.
    pub(crate) fn has_ambiguous_empties(&self) -> bool {
        if self.data.analysis.nullable.is_clear() {
            return false;
        }
        let mut has_empty_rule = FixedBitSet::with_capacity(self.nonterminal_count());
        self.productions().any(|rule| {
            let is_empty = rule.rhs().iter().all(|&symbol| self.is_nullable(symbol));
            let mut runs = rule.rhs().split(|&symbol| !self.is_nullable(symbol));
            let repeats =
                |run: &[Symbol]| run.len() > 1 && FxHashSet::from_iter(run).len() < run.len();
            is_empty && has_empty_rule.put(rule.lhs().index()) || runs.any(repeats)
        })
    }

    /// The positions of the symbols that can hold the last word of a right side.
    pub(crate) fn right_corners(&self, rhs: &[Symbol]) -> std::ops::Range<usize> {
        rhs.iter().rposition(|&symbol| !self.is_nullable(symbol)).unwrap_or(0)..rhs.len()
    }

    /// The symbols that the start symbol leads to, through the rules that `usable` accepts.
    pub(crate) fn reachable(&self, usable: impl Fn(Rule<'_>) -> bool) -> FixedBitSet {
        let mut reached = FixedBitSet::with_capacity(self.symbol_count());
        reached.insert(self.start().index());
        let mut pending = vec![self.start()];
        while let Some(symbol) = pending.pop() {
            for rule in self.productions_of(symbol).filter(|&rule| usable(rule)) {
                pending.extend(rule.rhs().iter().filter(|child| !reached.put(child.index())));
            }
        }
        reached
    }
}

impl<'g> Rule<'g> {
    #[inline]
    pub(crate) fn is_productive(self) -> bool {
        self.grammar.data.analysis.productive_rules.contains(self.id().index())
    }

    /// Whether it is like `N -> 'N'`.
    pub(crate) fn is_echo(self) -> bool {
        let grammar = self.grammar;
        matches!(*self.rhs(), [x] if x != self.lhs() && grammar.name(x) == grammar.name(self.lhs()))
    }

    /// The symbols that can hold its first word: up to and including the first that is not nullable.
    pub(crate) fn left_corners(self) -> &'g [Symbol] {
        let rhs = self.rhs();
        let solid = rhs.iter().position(|&symbol| !self.grammar.is_nullable(symbol));
        &rhs[..solid.map_or(rhs.len(), |position| position + 1)]
    }

    /// The symbols that can hold all its words, the others being empty. Cycles are made of these.
    pub(crate) fn sole_children(self) -> &'g [Symbol] {
        self.left_corners().get(self.grammar.right_corners(self.rhs()).start..).unwrap_or_default()
    }
}
