//! Writing a grammar so that it reads back the same.

use std::fmt::{self, Write};

use super::reader::{OPERATORS, is_name_character, looks_like_operator};
use super::{Expression, Grammar, Rule, Symbol};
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
        let shows_features = start.contains('[') && !start.starts_with('<');
        if self.has_features() && !is_plain && !shows_features {
            writeln!(f, "%features")?;
        }
        if self.has_preferences() {
            writeln!(f, "%preferences")?;
        }
        if self.has_operators() && self.nonterminals().any(|x| is_odd(self.name(x))) {
            writeln!(f, "%operators")?;
        }
        self.rules().try_for_each(|rule| writeln!(f, "{rule}"))
    }
}

/// The rule as a line of a grammar file, with its weight if the grammar has weights.
///
/// The alternate form, `{:#}`, is for messages: it has no weight, and `ε` for an empty right side.
impl fmt::Display for Rule<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rule = self.for_show();
        let symbol = |f: &mut fmt::Formatter<'_>, (symbol, stored): (Symbol, &[_])| match stored {
            [] => rule.grammar.display(symbol).fmt(f),
            _ => write_category(
                f,
                rule.grammar.name(symbol),
                &rule.grammar.category_text(symbol, stored),
            ),
        };
        let mut symbols = rule.written();
        symbols.next().into_iter().try_for_each(|lhs| symbol(f, lhs))?;
        f.write_str(" ->")?;
        match rule.expression() {
            None => symbols.try_for_each(|next| f.write_str(" ").and_then(|()| symbol(f, next)))?,
            Some(expression) => {
                f.write_str(" ")?;
                write(f, expression, &mut |f| symbols.next().map_or(Ok(()), |it| symbol(f, it)))?;
            }
        }
        match rule.weight() {
            _ if f.alternate() && rule.rhs().is_empty() && rule.expression().is_none() => {
                f.write_str(" ε")
            }
            _ if f.alternate() || !rule.grammar.is_weighted() => Ok(()),
            weight => f.write_str(" ").and_then(|()| write_weight(f, weight)),
        }
    }
}

/// `symbol` writes the next one.
fn write(
    f: &mut fmt::Formatter<'_>,
    expression: &Expression<usize>,
    symbol: &mut impl FnMut(&mut fmt::Formatter<'_>) -> fmt::Result,
) -> fmt::Result {
    let mut all = |parts: &[_], [opening, between, closing]: [&str; 3]| {
        f.write_str(opening)?;
        for (at, part) in parts.iter().enumerate() {
            f.write_str(if at > 0 { between } else { "" })?;
            write(f, part, symbol)?;
        }
        f.write_str(closing)
    };
    match expression {
        Expression::Symbol(_) => symbol(f),
        Expression::Sequence(parts) => all(parts, ["", " ", ""]),
        Expression::Choice(parts) => all(parts, ["(", " | ", ")"]),
        Expression::Weight(weight) => write_weight(f, *weight),
        Expression::Tag(text) => f.write_str("@").and_then(|()| write_quoted(f, text)),
        Expression::Repeat { of, min, max } => {
            let is_one = matches!(**of, Expression::Symbol(_) | Expression::Choice(_));
            all(std::slice::from_ref(of), if is_one { [""; 3] } else { ["(", "", ")"] })?;
            match (min, max) {
                (0, Some(1)) => f.write_str("?"),
                (0, None) => f.write_str("*"),
                (1, None) => f.write_str("+"),
                (_, None) => write!(f, "{{{min},}}"),
                (_, Some(max)) if max == min => write!(f, "{{{min}}}"),
                (_, Some(max)) => write!(f, "{{{min},{max}}}"),
            }
        }
    }
}

/// A bare name and its slash are read as one piece. Brackets keep that from passing for one with an operator, as
/// `VP/?` would.
fn write_category(f: &mut fmt::Formatter<'_>, name: &str, text: &str) -> fmt::Result {
    let piece = text.split(|c| !is_name_character(c)).next().unwrap_or_default();
    match text.strip_prefix(name) {
        Some(slash) if slash.starts_with('/') && looks_like_operator(piece) => {
            escape(f, "<", name, '>').and_then(|()| f.write_str(slash))
        }
        _ => f.write_str(text),
    }
}

/// NLTK reads no exponents, so they are kept for weights that need them.
fn write_weight(f: &mut fmt::Formatter<'_>, weight: f64) -> fmt::Result {
    if (1e-30..1.0).contains(&weight) { write!(f, "[{weight}]") } else { write!(f, "[{weight:?}]") }
}

fn write_quoted(f: &mut fmt::Formatter<'_>, text: &str) -> fmt::Result {
    match ['"', '\''].into_iter().find(|&quote| !text.contains(quote)) {
        Some(quote) if !text.contains(char::is_control) => write!(f, "{quote}{text}{quote}"),
        _ => escape(f, "$'", text, '\''),
    }
}

impl Rule<'_> {
    /// Itself, unless it is an instance that stands for a rule with operators, or for a piece of one.
    fn for_show(self) -> Self {
        let written = self.grammar.origin.as_ref().and_then(|_| self.within());
        written.filter(|written| written.is_replaced()).unwrap_or(self)
    }

    /// Whether it is written with operators, or is an instance of a rule that is.
    pub(crate) fn has_operators(self) -> bool {
        self.for_show().is_replaced()
    }

    /// The rule for a message. A long one loses some of its features first, and then its end.
    pub(crate) fn shown(self) -> String {
        const WIDTH: usize = 140;
        let written = self.sources().and_then(|_| self.within()).unwrap_or(self);
        let whole = format!("{written:#}");
        if written.has_operators() {
            return whole
                .char_indices()
                .nth(WIDTH)
                .map_or(whole.clone(), |(end, _)| format!("{}…", &whole[..end]));
        }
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

    /// The same for the written rule behind it, in backquotes, with its line.
    pub(crate) fn cited(self) -> String {
        let line = self.line().map(|line| format!(" (line {line})")).unwrap_or_default();
        format!("`{}`{line}", self.grammar.rule(self.spokesman()).shown())
    }
}

impl Grammar {
    /// The symbol as a grammar file has it: `NP`, `"word"`, or `<#>` for an unusual name.
    pub fn display(&self, symbol: Symbol) -> impl fmt::Display + use<'_> {
        Written { grammar: self, symbol }
    }

    fn has_operators(&self) -> bool {
        !(self.data.lowered.expressions.is_empty() && self.data.patterns.is_empty())
    }
}

struct Written<'g> {
    grammar: &'g Grammar,
    symbol: Symbol,
}

impl fmt::Display for Written<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.grammar.name(self.symbol);
        if self.grammar.is_piece(self.symbol) || self.grammar.as_pattern(self.symbol).is_some() {
            return f.write_str(name);
        } else if self.grammar.is_helper(self.symbol) {
            let starts = self.grammar.productions_of(self.symbol).map(|rule| rule.rhs()[0]);
            return f.write_str(
                &Vec::from_iter(starts.map(|x| self.grammar.display(x).to_string())).join(" | "),
            );
        } else if !self.grammar.is_terminal(self.symbol) {
            let has_rules = self.grammar.rules_of(self.symbol).len() > 0;
            let is_taken =
                || name.contains('/') || name.starts_with(['?', '(']) || name.ends_with('\'');
            let is_category = self.grammar.origin.is_some() && !name.contains(char::is_control);
            let could_be_operators = match self.grammar.has_operators() {
                true => is_odd(name),
                false => !has_rules && looks_like_operator(name),
            };
            return if is_category
                || is_bare(name, has_rules)
                    && !could_be_operators
                    && !(self.grammar.has_features() && is_taken())
            {
                f.write_str(name)
            } else {
                escape(f, "<", name, '>')
            };
        }
        write_quoted(f, name)
    }
}

/// Whether a name, or that name with an operator after it, could be read in two ways.
fn is_odd(name: &str) -> bool {
    name.contains(OPERATORS) || looks_like_operator(name)
}

/// Whether a nonterminal's name reads back without brackets.
fn is_bare(name: &str, has_rules: bool) -> bool {
    let may_have_primes = has_rules && name.starts_with(char::is_alphanumeric);
    let stem = if may_have_primes { name.trim_end_matches('\'') } else { name };
    !(stem.is_empty()
        || stem.contains(|c: char| !is_name_character(c) || c.is_control() || c == '\\')
        || stem.starts_with(['<', '#', '%', '\u{feff}'])
        || stem.contains("->")
        || name == "ε")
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
