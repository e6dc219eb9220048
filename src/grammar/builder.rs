//! Making a grammar in code.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::analysis::Analysis;
use super::model::{Grammar, GrammarData, Names, RuleHead, RuleId, Symbol};
use crate::error::Error;
use crate::input::nfc;
use crate::support::Jagged;

/// A symbol of the [`GrammarBuilder`] that gave it out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SymbolHandle {
    terminal: bool,
    index: u32,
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
#[derive(Clone, Debug, Default)]
pub struct GrammarBuilder {
    nonterminals: Names,
    terminals: Names,
    heads: Vec<(SymbolHandle, Option<f64>, u32)>,
    bodies: Jagged<SymbolHandle>,
    start: Option<SymbolHandle>,
}

impl GrammarBuilder {
    /// A builder with no rules.
    pub fn new() -> Self {
        Self::default()
    }

    /// The nonterminal with this name, which is added if it is new.
    pub fn nonterminal(&mut self, name: &str) -> SymbolHandle {
        SymbolHandle { terminal: false, index: intern(&mut self.nonterminals, name) }
    }

    /// The terminal with this name, which is added if it is new.
    pub fn terminal(&mut self, name: &str) -> SymbolHandle {
        SymbolHandle { terminal: true, index: intern(&mut self.terminals, name) }
    }

    /// Adds a rule of weight 1.
    pub fn rule(&mut self, lhs: SymbolHandle, rhs: &[SymbolHandle]) -> &mut Self {
        self.add(lhs, rhs, None, 0)
    }

    /// Adds a rule with a weight, which need not be a probability.
    pub fn weighted_rule(
        &mut self,
        lhs: SymbolHandle,
        rhs: &[SymbolHandle],
        weight: f64,
    ) -> &mut Self {
        self.add(lhs, rhs, Some(weight), 0)
    }

    /// Sets the start symbol. It is otherwise the left side of the first rule.
    pub fn start(&mut self, symbol: SymbolHandle) -> &mut Self {
        self.start = Some(symbol);
        self
    }

    pub(super) fn add(
        &mut self,
        lhs: SymbolHandle,
        rhs: &[SymbolHandle],
        weight: Option<f64>,
        line: u32,
    ) -> &mut Self {
        self.heads.push((lhs, weight, line));
        self.bodies.push_row(rhs.iter().copied());
        self
    }

    /// Finishes the grammar. A rule that was added twice counts once, with its larger weight.
    pub fn build(self) -> Result<Grammar, Error> {
        let first = self.heads.first().map(|head| head.0);
        let first = first.ok_or_else(|| Error::Invalid("the grammar has no rules".into()))?;
        let count = self.nonterminals.len();
        let symbol = |handle: SymbolHandle| {
            Symbol::new(handle.index as usize + if handle.terminal { count } else { 0 })
        };
        let mut heads: Vec<RuleHead> = Vec::new();
        let mut bodies = Jagged::default();
        let mut seen = FxHashMap::default();
        for (&(lhs, weight, line), rhs) in self.heads.iter().zip(self.bodies.rows()) {
            let weight = weight.unwrap_or(1.0);
            match seen.entry((lhs, rhs)) {
                Entry::Occupied(earlier) => {
                    let earlier: &mut RuleHead = &mut heads[*earlier.get()];
                    earlier.weight = earlier.weight.max(weight);
                }
                Entry::Vacant(place) => {
                    place.insert(heads.len());
                    heads.push(RuleHead { lhs: symbol(lhs), line, weight });
                    bodies.push_row(rhs.iter().copied().map(symbol));
                }
            }
        }
        let rules = heads.iter().enumerate().map(|(id, head)| (head.lhs.index(), RuleId::new(id)));
        let data = GrammarData {
            by_lhs: Jagged::group(count, rules),
            analysis: Analysis::new(count, &heads, &bodies),
            weighted: self.heads.iter().any(|head| head.1.is_some()),
            nonterminals: self.nonterminals,
            terminals: self.terminals,
            heads,
            bodies,
        };
        Ok(Grammar { data: Arc::new(data), start: symbol(self.start.unwrap_or(first)) })
    }
}

fn intern(names: &mut Names, name: &str) -> u32 {
    names.get_index_of(name).unwrap_or_else(|| names.insert_full(nfc(name).into()).0) as u32
}
