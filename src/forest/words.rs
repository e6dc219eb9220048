//! The leaves of a forest: the words, and what each was read as.

use crate::grammar::{Grammar, Rule, RuleId, Symbol};
use crate::input::Sentence;

/// One way to read a word.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reading {
    pub symbol: Symbol,
    pub weight: f64,
    /// Whether trees show the symbol above the word.
    pub is_tag: bool,
    /// The rule over one word that it stands in for, if any.
    pub rule: Option<RuleId>,
}

impl Reading {
    pub fn plain(terminal: Symbol) -> Self {
        Self { symbol: terminal, weight: 1.0, is_tag: false, rule: None }
    }

    pub fn tag(symbol: Symbol, weight: f64) -> Self {
        Self { symbol, weight, is_tag: true, rule: None }
    }

    /// The tag that makes the same tree as a rule over one word.
    pub fn by_rule(rule: Rule<'_>) -> Self {
        Self { rule: Some(rule.id()), ..Self::tag(rule.lhs(), rule.weight()) }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Words {
    pub sentence: Sentence,
    /// The readings as tags, sorted by position and symbol. Any other terminal in the chart is plain.
    pub tags: Vec<(u32, Reading)>,
}

impl Words {
    /// Whether the word at a position has this symbol as a tag.
    pub fn is_tagged(&self, grammar: &Grammar, symbol: Symbol, at: u32) -> bool {
        self.reading(grammar, symbol, at, at + 1).is_some_and(|reading| reading.is_tag)
    }

    /// The reading that a constituent of the chart stands for, if any.
    #[inline]
    pub fn reading(
        &self,
        grammar: &Grammar,
        symbol: Symbol,
        start: u32,
        end: u32,
    ) -> Option<Reading> {
        if end != start + 1 {
            return None;
        }
        match self.tags.binary_search_by_key(&(start, symbol), |(at, tag)| (*at, tag.symbol)) {
            Ok(found) => Some(self.tags[found].1),
            Err(_) => grammar.is_terminal(symbol).then(|| Reading::plain(symbol)),
        }
    }
}
