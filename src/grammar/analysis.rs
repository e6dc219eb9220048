//! Which symbols are nullable, productive and reachable.

use fixedbitset::FixedBitSet;

use super::model::{Grammar, Rule, RuleHead, Symbol};
use crate::support::Jagged;

/// Sets of nonterminals and rules that do not depend on the start symbol.
pub(super) struct Analysis {
    nullable: FixedBitSet,
    productive: FixedBitSet,
    productive_rules: FixedBitSet,
}

impl Analysis {
    pub fn new(nonterminals: usize, heads: &[RuleHead], bodies: &Jagged<Symbol>) -> Self {
        let is_nonterminal = |symbol: &&Symbol| symbol.index() < nonterminals;
        let uses = bodies.rows().enumerate().flat_map(|(rule, body)| {
            body.iter().filter(is_nonterminal).map(move |symbol| (symbol.index(), rule as u32))
        });
        let uses = Jagged::group(nonterminals, uses);
        // A rule waits for some of its symbols. When the last has the property, so has its left side.
        let least_set = |mut waiting: Vec<usize>| {
            let mut found = FixedBitSet::with_capacity(nonterminals);
            let mut rules = FixedBitSet::with_capacity(heads.len());
            let mut ready: Vec<usize> = (0..heads.len()).filter(|&r| waiting[r] == 0).collect();
            while let Some(rule) = ready.pop() {
                rules.insert(rule);
                let lhs = heads[rule].lhs.index();
                if found.put(lhs) {
                    continue;
                }
                for &user in &uses[lhs] {
                    waiting[user as usize] -= 1;
                    if waiting[user as usize] == 0 {
                        ready.push(user as usize);
                    }
                }
            }
            (found, rules)
        };
        let inner = bodies.rows().map(|body| body.iter().filter(is_nonterminal).count());
        let (nullable, _) = least_set(bodies.rows().map(<[_]>::len).collect());
        let (productive, productive_rules) = least_set(inner.collect());
        Self { nullable, productive, productive_rules }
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

    /// The rules that can stand in some tree. Parsers ignore the others.
    pub(crate) fn productive_rules(&self) -> impl Iterator<Item = Rule<'_>> + Clone {
        self.rules().filter(|rule| rule.is_productive())
    }

    /// The symbols that the start symbol leads to, through the rules that `usable` accepts.
    pub(crate) fn reachable(&self, usable: impl Fn(Rule<'_>) -> bool) -> FixedBitSet {
        let mut reached = FixedBitSet::with_capacity(self.symbol_count());
        reached.insert(self.start().index());
        let mut pending = vec![self.start()];
        while let Some(symbol) = pending.pop() {
            for rule in self.rules_of(symbol).filter(|&rule| usable(rule)) {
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

    /// The symbols that can hold its first word: up to and including the first that is not nullable.
    pub(crate) fn left_corners(self) -> &'g [Symbol] {
        let rhs = self.rhs();
        let solid = rhs.iter().position(|&symbol| !self.grammar.is_nullable(symbol));
        &rhs[..solid.map_or(rhs.len(), |position| position + 1)]
    }

    /// The positions of the symbols that can hold its last word.
    pub(crate) fn right_corners(self) -> std::ops::Range<usize> {
        let rhs = self.rhs();
        rhs.iter().rposition(|&symbol| !self.grammar.is_nullable(symbol)).unwrap_or(0)..rhs.len()
    }

    /// The symbols that can hold all its words, the others being empty. Cycles are made of these.
    pub(crate) fn sole_children(self) -> &'g [Symbol] {
        self.left_corners().get(self.right_corners().start..).unwrap_or_default()
    }
}
