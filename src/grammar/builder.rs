//! Making a grammar in code.

use std::borrow::Cow;
use std::collections::hash_map::Entry;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, OnceLock};

use fixedbitset::FixedBitSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::analysis::Analysis;
use super::categories::{CategoryId, Draft};
use super::model::{Duplicate, Grammar, GrammarData, Names, RuleHead, RuleId, Symbol, Variant};
use super::weights::Weights;
use super::{Diagnostic, DiagnosticKind, GrammarError};
use crate::input::{excerpt, nfc};
use crate::support::Jagged;

/// A symbol of the [`GrammarBuilder`] that gave it out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SymbolHandle {
    builder: u32,
    code: Code,
    pub(super) category: CategoryId,
}

impl SymbolHandle {
    pub(super) fn with_category(self, category: CategoryId) -> Self {
        Self { category, ..self }
    }

    /// Its number among the builder's symbols of the same kind.
    pub(super) fn index(self) -> usize {
        self.code.index()
    }
}

/// A symbol before the number of nonterminals is known: twice its index, plus one for a terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Code(u32);

impl Code {
    fn index(self) -> usize {
        self.0 as usize / 2
    }

    fn is_terminal(self) -> bool {
        self.0 % 2 == 1
    }
}

/// Makes a [`Grammar`] rule by rule.
///
/// ```
/// let mut builder = parsewood::GrammarBuilder::new();
/// let (list, item) = (builder.nonterminal("List"), builder.terminal("item"));
/// builder.rule(list, &[list, item]).rule(list, &[]);
/// assert_eq!(builder.build()?.rules().len(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct GrammarBuilder {
    /// Tells its handles from those of other builders.
    id: u32,
    /// The nonterminals, and the terminals.
    names: [Names; 2],
    heads: Vec<Head>,
    bodies: Jagged<Code>,
    /// The one that was set, or else the first left side.
    start: Option<SymbolHandle>,
    /// In a feature grammar.
    draft: Option<Box<Draft>>,
    errors: Vec<Diagnostic>,
}

#[derive(Clone, Copy, Debug)]
struct Head {
    lhs: Code,
    variant: Variant,
    line: u32,
    /// NaN if none was given.
    weight: f64,
}

impl Default for GrammarBuilder {
    fn default() -> Self {
        Self::new()
    }
}

impl GrammarBuilder {
    /// A builder with no rules.
    pub fn new() -> Self {
        static NEXT_ID: AtomicU32 = AtomicU32::new(0);
        Self {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            names: Default::default(),
            heads: Vec::new(),
            bodies: Jagged::default(),
            start: None,
            draft: None,
            errors: Vec::new(),
        }
    }

    /// The nonterminal with this name, which is added if it is new.
    pub fn nonterminal(&mut self, name: &str) -> SymbolHandle {
        self.symbol(false, name)
    }

    /// The terminal with this name, which is added if it is new.
    pub fn terminal(&mut self, name: &str) -> SymbolHandle {
        self.symbol(true, name)
    }

    /// Adds a rule of weight 1.
    pub fn rule(&mut self, lhs: SymbolHandle, rhs: &[SymbolHandle]) -> &mut Self {
        self.check_and_add(lhs, rhs, None)
    }

    /// Adds a rule with a weight, which must be finite and not negative. It need not be a
    /// probability.
    pub fn weighted_rule(
        &mut self,
        lhs: SymbolHandle,
        rhs: &[SymbolHandle],
        weight: f64,
    ) -> &mut Self {
        self.check_and_add(lhs, rhs, Some(weight))
    }

    /// Sets the start symbol. It is otherwise the left side of the first rule.
    pub fn start(&mut self, symbol: SymbolHandle) -> &mut Self {
        match self.check(symbol, &[], "the start symbol") {
            Ok(_) => self.start = Some(symbol),
            Err(message) => {
                self.errors.push(Diagnostic::new(DiagnosticKind::InvalidSymbol, message));
            }
        }
        self
    }

    /// Finishes the grammar, or reports every call that made no sense.
    ///
    /// A rule that was added twice counts once, with its larger weight.
    pub fn build(self) -> Result<Grammar, GrammarError> {
        if !self.errors.is_empty() {
            return Err(GrammarError::new(self.errors));
        }
        let Some(start) = self.start.filter(|_| !self.heads.is_empty()) else {
            let error = Diagnostic::new(DiagnosticKind::NoRules, "the grammar has no rules");
            return Err(error.help("a rule looks like `S -> NP 'sleeps'`").into());
        };
        let [nonterminals, terminals] = self.names;
        let count = nonterminals.len();
        let symbol =
            |code: Code| Symbol::new(code.index() + count * usize::from(code.is_terminal()));
        let mut heads: Vec<RuleHead> = Vec::with_capacity(self.heads.len());
        let mut bodies = Jagged::default();
        let mut values: Vec<f64> = Vec::with_capacity(self.heads.len());
        let mut missing = FixedBitSet::with_capacity(self.heads.len());
        let mut duplicates = Vec::new();
        let mut seen = FxHashMap::with_capacity_and_hasher(self.heads.len(), FxBuildHasher);
        for (&Head { lhs, variant, line, weight: given }, rhs) in
            self.heads.iter().zip(self.bodies.rows())
        {
            // `abs` makes one zero of the two.
            let weight = if given.is_nan() { 1.0 } else { given.abs() };
            let rule = match seen.entry((lhs, variant, rhs)) {
                Entry::Occupied(earlier) => {
                    let rule: RuleId = *earlier.get();
                    let position = heads.len() + duplicates.len();
                    duplicates.push(Duplicate { rule, position, line });
                    values[rule.index()] = values[rule.index()].max(weight);
                    rule
                }
                Entry::Vacant(place) => {
                    heads.push(RuleHead { lhs: symbol(lhs), variant, line });
                    values.push(weight);
                    bodies.push_row(rhs.iter().copied().map(symbol));
                    *place.insert(RuleId::new(heads.len() - 1))
                }
            };
            if given.is_nan() {
                missing.insert(rule.index());
            }
        }
        drop(seen);
        let are_given = self.heads.iter().any(|head| !head.weight.is_nan());
        let weights = Arc::new(Weights { values, missing, are_given, warnings: OnceLock::new() });
        // The analysis can reuse their memory.
        drop((self.heads, self.bodies));
        let rules = heads.iter().enumerate().map(|(id, head)| (head.lhs.index(), RuleId::new(id)));
        let names = nonterminals.iter().map(|name| &**name);
        let categories = self.draft.map(|draft| Arc::new(draft.finish(names, start.category)));
        let data = GrammarData {
            by_lhs: Jagged::group(count, rules),
            analysis: Analysis::new(count, &heads, &bodies),
            sorted_terminals: OnceLock::new(),
            nonterminals,
            terminals,
            heads,
            bodies,
            duplicates,
        };
        Ok(Grammar {
            data: Arc::new(data),
            weights,
            start: symbol(start.code),
            categories,
            origin: None,
        })
    }

    /// A nonterminal that is new, with primes after its name if that is taken.
    pub(crate) fn new_nonterminal(&mut self, name: &str) -> SymbolHandle {
        let (count, mut name) = (self.names[0].len(), Cow::from(name));
        loop {
            match self.nonterminal(&name) {
                new if new.index() == count => return new,
                _ => name += "'",
            }
        }
    }

    /// The categories so far. Asking for them makes the grammar a feature grammar.
    pub(super) fn draft(&mut self) -> &mut Draft {
        self.draft.get_or_insert_default()
    }

    pub(super) fn refuse(&mut self, error: Diagnostic) {
        self.errors.push(error);
    }

    #[inline]
    pub(super) fn symbol(&mut self, is_terminal: bool, name: &str) -> SymbolHandle {
        let names = &mut self.names[usize::from(is_terminal)];
        let index =
            names.get_index_of(name).unwrap_or_else(|| names.insert_full(nfc(name).into()).0);
        let code = Code(2 * index as u32 + u32::from(is_terminal));
        SymbolHandle { builder: self.id, code, category: CategoryId::BARE }
    }

    /// Adds a rule that is known to be sound. Line zero is none.
    #[inline]
    pub(super) fn add(
        &mut self,
        lhs: SymbolHandle,
        rhs: &[SymbolHandle],
        weight: Option<f64>,
        line: u32,
    ) {
        let categories = std::iter::once(&lhs).chain(rhs).map(|symbol| symbol.category);
        let variant = self.draft.as_mut().map_or(Variant::PLAIN, |draft| draft.variant(categories));
        self.add_variant(lhs, rhs, variant, weight, line);
    }

    #[inline]
    pub(super) fn add_variant(
        &mut self,
        lhs: SymbolHandle,
        rhs: &[SymbolHandle],
        variant: Variant,
        weight: Option<f64>,
        line: u32,
    ) {
        self.start.get_or_insert(lhs);
        self.heads.push(Head { lhs: lhs.code, variant, line, weight: weight.unwrap_or(f64::NAN) });
        self.bodies.push_row(rhs.iter().map(|symbol| symbol.code));
    }

    /// The nonterminals that have no rules so far, with their indices.
    pub(super) fn undefined(&self) -> impl Iterator<Item = (usize, &str)> {
        let defined: FixedBitSet = self.heads.iter().map(|head| head.lhs.index()).collect();
        let names = self.names[0].iter().map(|name| &**name).enumerate();
        names.filter(move |&(index, _)| !defined.contains(index))
    }

    fn check_and_add(
        &mut self,
        lhs: SymbolHandle,
        rhs: &[SymbolHandle],
        weight: Option<f64>,
    ) -> &mut Self {
        match (self.check(lhs, rhs, "the left side of a rule"), weight) {
            (Err(message), _) => {
                self.errors.push(Diagnostic::new(DiagnosticKind::InvalidSymbol, message));
            }
            (Ok(name), Some(weight)) if !(weight.is_finite() && weight >= 0.0) => {
                let message = format!("a rule of `{}` has the weight {weight}", excerpt(name));
                let error = Diagnostic::new(DiagnosticKind::InvalidWeight, message);
                self.errors.push(error.help("a weight must be finite and not negative"));
            }
            _ => self.add(lhs, rhs, weight, 0),
        }
        self
    }

    /// The name of `nonterminal`, if it is one and all the symbols are this builder's own.
    pub(super) fn check(
        &self,
        nonterminal: SymbolHandle,
        others: &[SymbolHandle],
        role: &str,
    ) -> Result<&str, String> {
        let name = |symbol: &SymbolHandle| {
            let names = &self.names[usize::from(symbol.code.is_terminal())];
            names.get_index(symbol.index()).filter(|_| symbol.builder == self.id)
        };
        match name(&nonterminal).filter(|_| others.iter().all(|other| name(other).is_some())) {
            None => Err("a symbol comes from another builder".into()),
            Some(name) if nonterminal.code.is_terminal() => {
                Err(format!("the terminal `{}` cannot be {role}", excerpt(name)))
            }
            Some(name) => Ok(name),
        }
    }
}
