//! Terminals that are regular expressions.

#[cfg_attr(not(feature = "patterns"), path = "absent.rs")]
mod compiled;
mod overlaps;

pub(crate) use compiled::Pattern;

use super::{Grammar, Symbol};
use crate::input::nfc;

impl Pattern {
    /// The name of the pattern with this expression. A slash in it, or a control character, is escaped.
    pub(super) fn name_of(expression: &str) -> String {
        let (mut name, mut is_escaped) = (String::from("/"), false);
        let expression = nfc(expression);
        for (at, character) in expression.char_indices() {
            // A slash beside a space is no pattern's.
            let is_outer = at == 0 || at + 1 == expression.len();
            if character.is_control() || is_outer && character.is_whitespace() {
                name +=
                    &format!("{}x{{{:x}}}", if is_escaped { "" } else { "\\" }, character as u32);
            } else {
                name.extend((character == '/' && !is_escaped).then_some('\\'));
                name.push(character);
            }
            is_escaped = character == '\\' && !is_escaped;
        }
        name + "/"
    }
}

impl Grammar {
    /// The regular expression of a terminal that is one. Its [name](Self::name) is that between slashes.
    pub fn pattern(&self, symbol: Symbol) -> Option<&str> {
        let name = self.as_pattern(symbol)?.name();
        Some(&name[1..name.len() - 1])
    }

    #[inline]
    pub(crate) fn as_pattern(&self, symbol: Symbol) -> Option<&Pattern> {
        self.data.patterns.get(symbol.index().wrapping_sub(self.first_pattern()))
    }

    /// The terminals that are patterns. They are the last symbols.
    #[inline]
    pub(crate) fn patterns(&self) -> impl ExactSizeIterator<Item = (Symbol, &Pattern)> + Clone {
        (self.first_pattern()..self.symbol_count()).map(Symbol::new).zip(&self.data.patterns)
    }

    /// The other terminals.
    pub(crate) fn words(&self) -> impl DoubleEndedIterator<Item = Symbol> + Clone + use<> {
        (self.nonterminal_count()..self.first_pattern()).map(Symbol::new)
    }

    #[inline]
    fn first_pattern(&self) -> usize {
        self.nonterminal_count() + self.data.terminals.len()
    }
}
