//! Names the cause when a text is not in the notation, from the ways in which people write grammars.

use std::ops::Range;

use super::cursor::{CURLY_QUOTES, Cursor, is_name_character, is_space};
use super::source::{Fault, first_line};
use crate::error::Remedy;
use crate::grammar::{Diagnostic, DiagnosticKind};
use crate::input::{Expectation, excerpt};

/// Longer ones stand before those that they begin with.
const OTHER_ARROWS: [&str; 17] = [
    "::=", ":=", ":-", ":", "--->", "-->", "==>", "=>", "=", "- >", "–>", "—>", "<-", "⟶", "⇒",
    "←", ">",
];

const OPTIONAL: &str = "write an optional part as `B?` or `(B C)?`";

/// Explains a line that does not begin with a name and an arrow. The cursor is at its start.
pub(super) fn not_a_rule(mut cursor: Cursor<'_>, is_first: bool) -> Fault {
    let (start, line) = (cursor.at, first_line(cursor.rest()).trim_end_matches(is_space));
    let whole = start..start + line.len();
    let arrow = line.find("->").or_else(|| line.find('→'));
    let mut named = cursor.clone();
    if arrow.is_none()
        && !named.plain_name().is_empty()
        && named.peek() == b'['
        && line.contains('=')
    {
        return features(whole);
    }
    if let Some(span) = other_arrow(line) {
        let message = format!("`{}` is not the arrow", &line[span.clone()]);
        let may_be_title = is_first && &line[span.clone()] == ":";
        let help =
            if may_be_title { "write `->`, or begin a title with `#`" } else { "write `->`" };
        return Fault::syntax(start + span.start..start + span.end, message, help);
    }
    if let Some(arrow) = arrow {
        let has_name = cursor.left_side().is_ok_and(|name| name.is_some());
        cursor.skip_blanks();
        let span = start..start + line[..arrow].trim_end_matches(is_space).len().max(1);
        let (message, help) = match cursor.peek() {
            _ if arrow == 0 => {
                let help = "to add an alternative to the rule above, begin the line with `|`";
                return Fault::syntax(whole, "the rule has no left side", help);
            }
            b'[' if has_name => match cursor.weight() {
                Ok(_) => ("a weight stands before the arrow", "put it after its alternative"),
                Err(_) => return features(span),
            },
            b'[' => return features(span),
            b'\'' | b'"' => (
                "the left side is a terminal",
                "drop the quotes, or put a name that has quotes in angle brackets, as in `<''>`",
            ),
            _ if cursor.rest().starts_with(CURLY_QUOTES) => return stray(&cursor),
            _ if is_other_comment(line) => ("this is not a rule", "a comment begins with `#`"),
            _ => (
                "the left side is not a single name",
                "a context-free rule has one nonterminal before its arrow, and no number or label",
            ),
        };
        return Fault::syntax(span, message, help);
    }
    let help = match () {
        _ if line == ";" => "rules need no punctuation",
        // As a comment it would leave the start to the first rule.
        _ if line
            .split(|c: char| !c.is_alphabetic())
            .any(|it| it.eq_ignore_ascii_case("start")) =>
        {
            "name the start symbol with `%start Name`, or it is the first rule's left side"
        }
        _ if line.trim_start_matches('<').starts_with("Grammar with ") => {
            "NLTK's whole header is `Grammar with 4 productions (start state = S)`"
        }
        _ if is_other_comment(line) => "a comment begins with `#`",
        _ if is_first => "if it is a title, begin it with `#`",
        _ => {
            "begin a title or comment with `#`; to continue the rule above, begin this line with \
             `|` or end that one with `\\`"
        }
    };
    Fault::syntax(whole, "this line is not a rule, as it has no `->`", help)
}

/// Explains what follows a left side with features, which is no arrow.
pub(super) fn no_arrow(cursor: &Cursor<'_>) -> Fault {
    let rest = first_line(cursor.rest());
    let span = cursor.at..cursor.at + rest.find(is_space).unwrap_or(rest.len());
    let help =
        "a rule has one category before its `->`; to continue a rule, end its line with `\\`";
    Fault::syntax(span, "expected `->` after the category", help)
}

fn is_other_comment(line: &str) -> bool {
    ["//", "/*", ";", "--"].iter().any(|opening| line.starts_with(opening))
}

/// Where the line has another notation's arrow after its first name.
fn other_arrow(line: &str) -> Option<Range<usize>> {
    let name_end = match line.strip_prefix('<') {
        Some(rest) => rest.find('>')? + 2,
        None => line.find(|c: char| !(c.is_alphanumeric() || "_'$".contains(c)))?,
    };
    let after_name = |end: usize| {
        let start = line.len() - line[end..].trim_start_matches(is_space).len();
        let arrow = OTHER_ARROWS.iter().find(|arrow| line[start..].starts_with(**arrow))?;
        (end > 0).then_some(start..start + arrow.len())
    };
    after_name(name_end).or_else(|| after_name(line.find(is_space)?))
}

/// One error in place of many, if the text is something other than a context-free grammar.
pub(super) fn not_a_grammar(text: &str, rules: usize) -> Option<Diagnostic> {
    let no_rules = |message| Diagnostic::new(DiagnosticKind::NoRules, message);
    if text.bytes().filter(|&byte| byte == 0).count() > rules {
        return Some(
            no_rules("this is a binary file, not a grammar").help("save it as plain text"),
        );
    }
    if rules > 0 {
        return None;
    }
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let lines: Vec<&str> = lines.filter(|line| !line.starts_with(['#', '%'])).take(100).collect();
    let is_like_rule = |line: &str| {
        let is_case =
            line.split_once(':').is_some_and(|(left, _)| Expectation::read(left).is_some());
        !is_case && (line.contains("->") || line.contains('→') || other_arrow(line).is_some())
    };
    let like_rules = lines.iter().filter(|line| is_like_rule(line)).count();
    let has_bars = lines.iter().any(|line| line.starts_with('|'));
    if lines.is_empty() || 3 * like_rules >= lines.len() || has_bars {
        return None;
    }
    Some(if lines[0].starts_with('(') {
        no_rules("the file has no rules, and looks like trees").advise(Remedy::Induce)
    } else {
        no_rules("the file has no rules, and looks like sentences")
            .help("are the grammar and the input swapped? The grammar comes first")
    })
}

/// The first such fault has the text read again, as a feature grammar. There it is an error.
pub(super) fn features(span: Range<usize>) -> Fault {
    let message = "these features belong to no category";
    let help = "put them directly after a nonterminal's name, as in `NP[NUM=sg]`";
    Fault::new(span, Diagnostic::new(DiagnosticKind::FeatureGrammar, message).help(help))
}

/// Explains a number that was read as this `weight` and cannot be one. A zero was too small for `f64`.
pub(super) fn weight_out_of_range(span: Range<usize>, shown: &str, weight: f64) -> Fault {
    let (what, help) = match weight {
        0.0 => ("is too small", "the smallest is about 1e-323"),
        ..0.0 => ("is negative", "give the weight itself, not its logarithm"),
        _ => ("is not finite", "the largest is about 1e308"),
    };
    let message = format!("the weight {shown} {what}");
    Fault::new(span, Diagnostic::new(DiagnosticKind::InvalidWeight, message).help(help))
}

/// Explains square brackets that do not hold a weight.
pub(super) fn bad_weight(text: &str, span: Range<usize>, inside: &str) -> Fault {
    let number = inside.trim_start_matches(['-', '+', '−']);
    let touches_name = text[..span.start].ends_with(|c| is_name_character(c) || c == '\'')
        && (inside.starts_with(['+', '-'])
            || inside.contains('=')
            || !text[..span.start].ends_with('\''));
    // `V[+inf]` has a feature, and no infinite weight.
    let is_numeric = number.starts_with(|c: char| c.is_ascii_digit() || c == '.' || c == ',')
        || inside.parse::<f64>().is_ok() && !(touches_name && number != inside);
    let is_assignment = inside.contains('=') && !inside.starts_with("p=");
    if !is_numeric && (touches_name || is_assignment) {
        return features(span);
    }
    let (shown, pointed) = (excerpt(inside), inside.replace(',', "."));
    let (message, help) = match inside.parse::<f64>() {
        _ if !text[span.clone()].ends_with(']') => {
            return Fault::syntax(span, "unclosed `[`", "end the weight with `]`");
        }
        _ if !is_numeric && !inside.is_empty() && !inside.contains('=') => {
            return Fault::syntax(span, "EBNF's `[…]` is not part of the notation", OPTIONAL);
        }
        Ok(weight) => return weight_out_of_range(span, &shown, weight),
        Err(_) if pointed.parse::<f64>().is_ok() => (
            format!("the weight {shown} has a decimal comma"),
            format!("write `[{}]`, with a point", excerpt(&pointed)),
        ),
        Err(_) => (
            format!("`[{shown}]` is not a weight"),
            "write one number, such as `[0.25]` or `[2.5e-5]`".into(),
        ),
    };
    Fault::new(span, Diagnostic::new(DiagnosticKind::InvalidWeight, message).help(help))
}

/// Explains a quote that nothing closes.
pub(super) fn unclosed_quote(text: &str, start: usize) -> Fault {
    let before = text[..start].rsplit('\n').next().unwrap_or_default();
    let rest = first_line(&text[start..]);
    let last_word = before.rsplit(is_space).next().unwrap_or_default();
    let help = match () {
        _ if before.contains("\\'") || before.contains("\\\"") => {
            "a backslash does not escape a quote; use the other kind of quotes, as in \"can't\""
        }
        _ if last_word.starts_with('\'') => {
            "put a word with an apostrophe in double quotes, as in \"can't\""
        }
        _ if rest.contains(CURLY_QUOTES) => "a curly quote does not close it; use a straight one",
        _ if before.ends_with(is_name_character) && !before.ends_with("->") => {
            "a quote after a name is a prime only if the primed name has rules"
        }
        _ => "end the terminal with the same quote",
    };
    Fault::syntax(start..start + rest.len(), "unclosed quote", help)
}

pub(super) fn unclosed_string(span: Range<usize>) -> Fault {
    let help = r"end the terminal with the same quote; below NLTK's header a backslash is `\\`";
    Fault::syntax(span, "unclosed quote", help)
}

/// Explains a character that can begin no symbol.
pub(super) fn stray(cursor: &Cursor<'_>) -> Fault {
    let character = cursor.rest().chars().next().unwrap_or('\n');
    let span = cursor.at..cursor.at + character.len_utf8();
    match character {
        '\\' => Fault::syntax(
            span,
            "the file ends with `\\`, so the rule is unfinished",
            "finish the rule, or drop the `\\`",
        ),
        '→' => second_arrow(span),
        _ if CURLY_QUOTES.contains(&character) => {
            Fault::syntax(span, format!("curly quote {character}"), "use straight quotes: ' or \"")
        }
        _ => Fault::syntax(
            span,
            format!("unexpected `{}`", excerpt(&character.to_string())),
            "put a terminal in quotes, and an unusual name in angle brackets",
        ),
    }
}

pub(super) fn second_arrow(span: Range<usize>) -> Fault {
    Fault::syntax(span, "the rule has a second arrow", "begin each rule on a line of its own")
}

/// Explains braces that hold no bounds.
pub(super) fn bad_bounds(span: Range<usize>, text: &str) -> Fault {
    let help = match text.trim_matches(['{', '}', ' ']) {
        "" => "write bounds as in `A{1,3}`; if it is a word, put it in quotes",
        inside if inside.contains('.') && inside.parse::<f64>().is_ok() => {
            "a weight goes in square brackets"
        }
        _ => "write bounds as in `A{2}` or `A{1,3}`, and any number of times as `A*`",
    };
    Fault::syntax(span, format!("`{}` is not a number of times", excerpt(text)), help)
}
