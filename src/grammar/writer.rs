//! Writing a grammar so that it reads back the same.

use std::fmt::{self, Write};

use super::reader::{ebnf_help, is_name_character};
use super::{Grammar, Rule, Symbol};
use crate::input::excerpt;

/// The grammar as a file: a `%start` line, then one rule a line. It reads back equal, whatever its
/// names and weights.
///
/// ```
/// let grammar: parsewood::Grammar = "S -> S <#> [.25] | 'a' [.75]".parse()?;
/// assert_eq!(grammar.to_string(), "%start S\nS -> S <#> [0.25]\nS -> \"a\" [0.75]\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
impl fmt::Display for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Empty brackets keep it a feature grammar even if no rule has any.
        let start = self.start_text();
        let is_plain = self.has_features() && start == self.display(self.start()).to_string();
        writeln!(f, "%start {start}{}", if is_plain { "[]" } else { "" })?;
        if self.has_features() && !is_plain && !start.contains('[') {
            writeln!(f, "%features")?;
        }
        self.rules().try_for_each(|rule| writeln!(f, "{rule}"))
    }
}

/// The rule as a line of a grammar file, with its weight if the grammar has weights.
///
/// The alternate form, `{:#}`, is for messages: it has no weight, and `ε` for an empty right side.
impl fmt::Display for Rule<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (at, (symbol, stored)) in self.written().enumerate() {
            f.write_str(if at > 0 { " " } else { "" })?;
            match stored {
                [] => self.grammar.display(symbol).fmt(f)?,
                _ => f.write_str(&self.grammar.category_text(symbol, stored))?,
            }
            f.write_str(if at > 0 { "" } else { " ->" })?;
        }
        match self.weight() {
            _ if f.alternate() => f.write_str(if self.rhs().is_empty() { " ε" } else { "" }),
            _ if !self.grammar.is_weighted() => Ok(()),
            // NLTK reads no exponents, so they are kept for weights that need them.
            weight if (1e-30..1.0).contains(&weight) => write!(f, " [{weight}]"),
            weight => write!(f, " [{weight:?}]"),
        }
    }
}

impl Rule<'_> {
    /// The rule for a message. A long one loses some of its features first, and then its end.
    pub(crate) fn shown(self) -> String {
        const WIDTH: usize = 140;
        let whole = format!("{self:#}");
        let has_categories = self.grammar.has_features() || self.grammar.origin.is_some();
        if !has_categories {
            return excerpt(&whole);
        }
        let room =
            if whole.chars().count() > WIDTH { WIDTH / (1 + self.rhs().len()) } else { WIDTH };
        let brief = |text: String| match text.char_indices().nth(room).zip(text.find('[')) {
            Some(((end, _), bracket)) => {
                format!("{}…]", &text[..text[..end].rfind(',').unwrap_or(0).max(bracket) + 1])
            }
            None => text,
        };
        let symbols: Vec<_> = self.texts().map(brief).collect();
        let rhs = if self.rhs().is_empty() { "ε".into() } else { symbols[1..].join(" ") };
        format!("{} -> {}", excerpt(&symbols[0]), excerpt(&rhs))
    }

    /// The same in backquotes, with its line.
    pub(crate) fn cited(self) -> String {
        let line = self.line().map(|line| format!(" (line {line})")).unwrap_or_default();
        format!("`{}`{line}", self.shown())
    }
}

impl Grammar {
    /// The symbol as a grammar file has it: `NP`, `"word"`, or `<#>` for an unusual name.
    pub fn display(&self, symbol: Symbol) -> impl fmt::Display + use<'_> {
        Written { grammar: self, symbol }
    }
}

struct Written<'g> {
    grammar: &'g Grammar,
    symbol: Symbol,
}

impl fmt::Display for Written<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.grammar.name(self.symbol);
        if !self.grammar.is_terminal(self.symbol) {
            let has_rules = self.grammar.rules_of(self.symbol).len() > 0;
            let is_taken =
                || name.contains('/') || name.starts_with(['?', '(']) || name.ends_with('\'');
            let is_category = self.grammar.origin.is_some() && !name.contains(char::is_control);
            return if is_category
                || is_bare(name, has_rules) && !(self.grammar.has_features() && is_taken())
            {
                f.write_str(name)
            } else {
                escape(f, "<", name, '>')
            };
        }
        match ['"', '\''].into_iter().find(|&quote| !name.contains(quote)) {
            Some(quote) if !name.contains(char::is_control) => write!(f, "{quote}{name}{quote}"),
            _ => escape(f, "$'", name, '\''),
        }
    }
}

/// Whether a nonterminal's name reads back without brackets.
fn is_bare(name: &str, has_rules: bool) -> bool {
    let may_have_primes = has_rules && name.starts_with(char::is_alphanumeric);
    let stem = if may_have_primes { name.trim_end_matches('\'') } else { name };
    !(stem.is_empty()
        || stem.contains(|c: char| !is_name_character(c) || c.is_control() || c == '\\')
        || stem.starts_with(['<', '#', '%', '\u{feff}'])
        || stem.contains("->")
        || name == "ε"
        || (!has_rules && ebnf_help(name).is_some()))
}

fn escape(f: &mut fmt::Formatter<'_>, opening: &str, name: &str, closing: char) -> fmt::Result {
    f.write_str(opening)?;
    for character in name.chars() {
        match character {
            _ if character == '\\' || character == closing => write!(f, "\\{character}")?,
            // Under NFC the combining stroke U+0338 would fuse with a `<` before it.
            _ if character.is_control() || character == '\u{338}' => {
                write!(f, "{}", character.escape_unicode())?;
            }
            _ => f.write_char(character)?,
        }
    }
    f.write_char(closing)
}
