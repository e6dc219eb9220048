//! The grammar itself: symbols and rules, fixed once built.

use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, OnceLock};

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::analysis::Analysis;
use super::categories::{Categories, Origin};
use super::lowering::{Helper, Lowered};
use super::pattern::Pattern;
use super::weights::Weights;
use crate::error::{Error, Invalid};
use crate::input::nfc;
use crate::support::{Jagged, index_type};

index_type! {
    /// A terminal or nonterminal of one [`Grammar`]. Its nonterminals are numbered first.
    pub struct Symbol
}

index_type! {
    /// A rule of one [`Grammar`]. Rules are numbered in the order in which they were written.
    pub struct RuleId
}

index_type! {
    /// What tells apart rules with the same symbols. In a feature grammar it stands for their categories.
    pub(crate) struct Variant
}

impl Variant {
    pub const PLAIN: Self = Self::new(0);
}

pub(super) type Names = IndexSet<Box<str>, FxBuildHasher>;

/// A context-free grammar, or one [with features](Self::has_features). It never changes, and clones share their data.
///
/// Methods that take a [`Symbol`] or a [`RuleId`] index with it, so it must be this grammar's own.
#[derive(Clone)]
pub struct Grammar {
    pub(super) data: Arc<GrammarData>,
    pub(super) weights: Arc<Weights>,
    pub(super) start: Symbol,
    /// In a feature grammar.
    pub(super) categories: Option<Arc<Categories>>,
    /// In the grammar of a forest under a feature grammar.
    pub(super) origin: Option<Arc<Origin>>,
}

/// Symbols are numbered in the order of its first four fields.
pub(super) struct GrammarData {
    pub nonterminals: Names,
    pub helpers: Vec<Helper>,
    pub terminals: Names,
    pub patterns: Vec<Pattern>,
    /// With the helpers.
    pub nonterminal_count: usize,
    /// The written rules, and then the productions that were made from them.
    pub heads: Vec<RuleHead>,
    /// The right side of each rule.
    pub bodies: Jagged<Symbol>,
    /// The productions of each nonterminal.
    pub by_lhs: Jagged<RuleId>,
    pub lowered: Lowered,
    /// The terminals that another has replaced in the productions of rules with operators.
    pub alike: FxHashMap<Symbol, Symbol>,
    /// Whether its weights are preferences, and need not sum to one.
    pub has_preferences: bool,
    pub analysis: Analysis,
    pub duplicates: Vec<Duplicate>,
    pub sorted_terminals: OnceLock<Vec<Symbol>>,
}

pub(super) struct RuleHead {
    pub lhs: Symbol,
    pub variant: Variant,
    /// Zero for a rule that was made in code.
    pub line: u32,
}

/// A rule's second or later appearance.
pub(super) struct Duplicate {
    pub rule: RuleId,
    /// Its place among all the rules as they were written.
    pub position: usize,
    pub line: u32,
}

impl Grammar {
    /// The symbol at the root of every tree. Where there are [several](Self::starts), it is one that stands
    /// above them, with a name such as `A | B`, and that no tree shows.
    pub fn start(&self) -> Symbol {
        self.start
    }

    /// The same rules under another start symbol. In a feature grammar it may have features, as in
    /// `NP[NUM=pl]`.
    pub fn with_start(&self, name: &str) -> Result<Self, Error> {
        let is_top = |&x: &Symbol| !self.is_piece(x) && self.name(x) == name;
        match self.nonterminal(name).or_else(|| self.all_nonterminals().find(is_top)) {
            _ if self.has_features() => self.with_start_category(name),
            Some(start) => Ok(Self { start, ..self.clone() }),
            None => Err(Invalid::UnknownStart { name }.into()),
        }
    }

    /// The nonterminal with this name.
    pub fn nonterminal(&self, name: &str) -> Option<Symbol> {
        find(&self.data.nonterminals, name).map(Symbol::new)
    }

    /// The terminal that is this word. It is never a pattern.
    #[inline]
    pub fn terminal(&self, name: &str) -> Option<Symbol> {
        find(&self.data.terminals, name).map(|index| Symbol::new(self.nonterminal_count() + index))
    }

    /// All nonterminals, in order of first mention.
    pub fn nonterminals(&self) -> impl ExactSizeIterator<Item = Symbol> + Clone + use<> {
        (0..self.data.nonterminals.len()).map(Symbol::new)
    }

    /// All terminals, in order of first mention, but with the [patterns](Self::pattern) last.
    pub fn terminals(&self) -> impl ExactSizeIterator<Item = Symbol> + Clone + use<> {
        (self.nonterminal_count()..self.symbol_count()).map(Symbol::new)
    }

    /// Whether the symbol is a terminal.
    #[inline]
    pub fn is_terminal(&self, symbol: Symbol) -> bool {
        symbol.index() >= self.nonterminal_count()
    }

    /// The symbol's name, without quotes.
    #[inline]
    pub fn name(&self, symbol: Symbol) -> &str {
        let GrammarData { nonterminals, helpers, terminals, patterns, .. } = &*self.data;
        match symbol.index().checked_sub(self.nonterminal_count()) {
            Some(at) if at < terminals.len() => &terminals[at],
            Some(at) => patterns[at - terminals.len()].name(),
            None if symbol.index() < nonterminals.len() => &nonterminals[symbol.index()],
            None => &helpers[symbol.index() - nonterminals.len()].name,
        }
    }

    /// The rule with this number.
    #[inline]
    pub fn rule(&self, id: RuleId) -> Rule<'_> {
        Rule { grammar: self, id }
    }

    /// All rules, in order. A rule that was written twice appears once.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = Rule<'_>> + Clone {
        let written = self.data.heads.len() - self.data.lowered.sources.len();
        (0..written).map(|index| self.rule(RuleId::new(index)))
    }

    /// The rules with this left side, in order.
    pub fn rules_of(&self, symbol: Symbol) -> impl ExactSizeIterator<Item = Rule<'_>> + Clone {
        let by_lhs = self.data.lowered.by_lhs.as_ref().unwrap_or(&self.data.by_lhs);
        let ids = if self.is_terminal(symbol) { &[] } else { &by_lhs[symbol.index()] };
        ids.iter().map(|&id| self.rule(id))
    }

    /// Whether any rule was given a weight.
    pub fn is_weighted(&self) -> bool {
        self.weights.are_given
    }

    /// Whether it says that its weights are preferences, and not probabilities. That changes no answer,
    /// and ends the warnings about their sums.
    pub fn has_preferences(&self) -> bool {
        self.data.has_preferences
    }

    /// Turns a list with an item for each rule as written into one that [`RuleId`]s index.
    pub(super) fn without_duplicates<T>(&self, mut items: Vec<T>) -> Vec<T> {
        let mut dropped = self.data.duplicates.iter().map(|twin| twin.position).peekable();
        let mut positions = 0..;
        items.retain(|_| dropped.next_if_eq(&positions.next().unwrap_or(0)).is_none());
        items
    }

    /// Whether the two share their rules and weights, and are not merely equal. Their starts may differ.
    pub(crate) fn is_clone_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.data, &other.data) && Arc::ptr_eq(&self.weights, &other.weights)
    }

    /// The terminals in order of name.
    pub(crate) fn sorted_terminals(&self) -> &[Symbol] {
        self.data.sorted_terminals.get_or_init(|| {
            let mut terminals: Vec<_> = self.terminals().collect();
            terminals.sort_unstable_by_key(|&terminal| self.name(terminal));
            terminals
        })
    }

    #[inline]
    pub(crate) fn nonterminal_count(&self) -> usize {
        self.data.nonterminal_count
    }

    #[inline]
    pub(crate) fn symbol_count(&self) -> usize {
        self.nonterminal_count() + self.data.terminals.len() + self.data.patterns.len()
    }
}

/// Grammars are equal if they have the same start symbol and the same rules in the same order, with
/// the same features and weights. Symbols are compared by name, and lines are not compared.
impl PartialEq for Grammar {
    fn eq(&self, other: &Self) -> bool {
        let same = |ours: Symbol, theirs: Symbol| {
            self.is_terminal(ours) == other.is_terminal(theirs)
                && self.name(ours) == other.name(theirs)
                && self.pattern(ours) == other.pattern(theirs)
        };
        let same_rule = |(ours, theirs): (Rule<'_>, Rule<'_>)| {
            same(ours.lhs(), theirs.lhs())
                && ours.weight() == theirs.weight()
                && (!self.has_features() || ours.to_string() == theirs.to_string())
                && ours.expression() == theirs.expression()
                && ours.rhs().len() == theirs.rhs().len()
                && ours.rhs().iter().zip(theirs.rhs()).all(|(&ours, &theirs)| same(ours, theirs))
        };
        same(self.start, other.start)
            && self.has_features() == other.has_features()
            && (!self.has_features() || self.start_text() == other.start_text())
            && self.is_weighted() == other.is_weighted()
            && self.has_preferences() == other.has_preferences()
            && self.rules().len() == other.rules().len()
            && self.rules().zip(other.rules()).all(same_rule)
    }
}

impl Eq for Grammar {}

impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grammar")
            .field("start", &self.name(self.start))
            .field("rules", &self.rules().len())
            .finish_non_exhaustive()
    }
}

/// One rule of a [`Grammar`].
#[derive(Clone, Copy, Debug)]
pub struct Rule<'g> {
    pub(super) grammar: &'g Grammar,
    id: RuleId,
}

impl<'g> Rule<'g> {
    /// Its number in the grammar.
    #[inline]
    pub fn id(self) -> RuleId {
        self.id
    }

    /// The left side.
    #[inline]
    pub fn lhs(self) -> Symbol {
        self.head().lhs
    }

    /// The right side, which is empty in an empty rule. If it has an [`expression`](Self::expression), these
    /// are the symbols in that, from the left.
    #[inline]
    pub fn rhs(self) -> &'g [Symbol] {
        &self.grammar.data.bodies[self.id.index()]
    }

    /// The weight as written, not its logarithm: finite, not negative, and 1 if none was given.
    #[inline]
    pub fn weight(self) -> f64 {
        self.grammar.weights.values[self.id.index()]
    }

    /// The line on which it was first written, from 1, unless it was made in code.
    pub fn line(self) -> Option<usize> {
        Some(self.within()?.head().line as usize).filter(|&line| line > 0)
    }

    #[inline]
    pub(crate) fn variant(self) -> Variant {
        self.head().variant
    }

    pub(super) fn lacks_weight(self) -> bool {
        self.grammar.weights.missing.contains(self.id.index())
    }

    #[inline]
    fn head(self) -> &'g RuleHead {
        &self.grammar.data.heads[self.id.index()]
    }
}

/// Names are stored in NFC, so a name that is found as it stands needs no normalising.
#[inline]
fn find(names: &Names, name: &str) -> Option<usize> {
    names.get_index_of(name).or_else(|| match nfc(name) {
        Cow::Owned(normal) => names.get_index_of(normal.as_str()),
        Cow::Borrowed(_) => None,
    })
}
