//! Rules as NLTK prints them: names of any characters between spaces, and terminals as Python's
//! strings.
//!
//! `NP|<JJ-NN>`, `''` and `#` all mean something else in the plain notation. So a text is read this
//! way only if it is not in that notation, and has NLTK's header or a left side such as those.

use std::borrow::Cow;

use super::cursor::{Cursor, is_space};
use super::defined::Defined;
use super::header::Header;
use super::mistakes;
use super::source::{Fault, first_line};

const QUOTES: [char; 2] = ['\'', '"'];

/// The Penn Treebank's tags that need rules, or a grammar without words, to be told from a comment
/// and an empty terminal.
const ODD_TAGS: [&str; 2] = ["#", "''"];

/// What a pass over the whole text finds. Without a header, people may have written it, so only the
/// names are NLTK's.
pub(super) struct Printed<'t> {
    pub header: Option<Header<'t>>,
    /// Those that could be taken for something else.
    names: Defined<'t>,
    /// The first backslash that NLTK may have doubled, if there is no header to tell.
    doubled: Option<usize>,
}

impl<'t> Printed<'t> {
    pub fn find(text: &'t str) -> Option<Self> {
        let (mut cursor, mut header, mut names) = (Cursor::new(text), None, Vec::new());
        let (mut has_words, mut doubled) = (false, None);
        while !cursor.is_done() {
            cursor.skip_blanks();
            header = header.or_else(|| Header::at(text, cursor.at));
            let name = left_side(cursor.rest());
            if name.is_some() || !cursor.at_line_end() {
                let line = first_line(cursor.rest());
                let is_word = |piece: &str| piece.starts_with(QUOTES) && piece != "''";
                has_words |= line.split(is_space).any(is_word);
                doubled = doubled.or_else(|| Some(cursor.at + line.find(r"\\")?));
                names.extend(name.filter(|name| is_odd(name)));
            }
            cursor.next_line();
        }
        if header.is_none() && names.iter().all(|name| name.starts_with('#')) {
            return None;
        }
        names.extend(ODD_TAGS.into_iter().filter(|_| !has_words));
        let doubled = doubled.filter(|_| header.is_none());
        Some(Self { header, names: names.into_iter().map(Cow::from).collect(), doubled })
    }

    /// Takes the name that begins a rule, unless it is for the plain notation to read.
    pub fn left_side(&self, cursor: &mut Cursor<'t>) -> Option<&'t str> {
        let name = left_side(cursor.rest()).filter(|name| self.header.is_some() || is_odd(name))?;
        cursor.at += name.len();
        Some(name)
    }

    /// Takes a name on a right side, unless it is for the plain notation to read.
    pub fn name(&self, cursor: &mut Cursor<'t>) -> Option<&'t str> {
        let (before, rest) = cursor.text.split_at(cursor.at);
        // NLTK prints one space before a symbol, and none of them after a weight.
        let is_in_rule = before.strip_suffix(' ').is_some_and(|it| !it.ends_with([' ', '\t', ']']));
        if rest.starts_with('#') && !is_in_rule {
            return None;
        }
        let is_whole =
            |_: &str, after: &str| !after.starts_with(|c| !(is_blank(c) || c == '|' || c == '['));
        let name = match self.header {
            Some(_) if !rest.starts_with(['\'', '"', '|']) && !rest.starts_with("$'") => {
                Some(bare(rest)).filter(|name| !["", "->", "→", "ε", "\\"].contains(name))
            }
            _ => self.names.longest(rest, 0, is_whole),
        }?;
        cursor.at += name.len();
        Some(name)
    }

    pub fn warning(&self, rules: usize) -> Option<Fault> {
        let message = r"the names are NLTK's, but without its header `\\` is two backslashes";
        let help = "if NLTK printed these rules, print the whole grammar, with its first line";
        let doubled = self.doubled.map(|at| Fault::syntax(at..at + 2, message, help));
        doubled.or_else(|| self.header.as_ref()?.check_count(rules))
    }
}

/// What stands before a rule's arrow, if it can be one name. An unlabelled root's is empty.
fn left_side(line: &str) -> Option<&str> {
    let is_arrow = |text: &str| {
        let after = text.strip_prefix("->").or_else(|| text.strip_prefix('→'));
        after.is_some_and(|after| !after.starts_with(|c| !is_blank(c)))
    };
    let name = if is_arrow(line) { "" } else { bare(line) };
    let is_terminal =
        name.len() > 2 && QUOTES.iter().any(|&q| name.starts_with(q) && name.ends_with(q));
    let is_comment = name
        .strip_prefix('#')
        .is_some_and(|it| it.starts_with(|c: char| c == '#' || c.is_alphanumeric()));
    let is_other = is_terminal || is_comment || name == "|";
    (!is_other && is_arrow(line[name.len()..].trim_start_matches(is_space))).then_some(name)
}

/// Whether the plain notation has another use for a name's characters.
fn is_odd(name: &str) -> bool {
    ["'", "\""].contains(&name)
        || name.starts_with('#')
        || name.starts_with("''")
        || (name.contains('|') && !name.starts_with('<'))
}

/// The text up to a blank, or up to a `[` outside `<…>`, which opens a weight or features.
fn bare(text: &str) -> &str {
    let mut is_inside = false;
    let end = text.find(|character| {
        is_inside = character == '<' || (is_inside && character != '>');
        is_blank(character) || character == '\0' || (character == '[' && !is_inside)
    });
    &text[..end.unwrap_or(text.len())]
}

fn is_blank(character: char) -> bool {
    character == '\n' || is_space(character)
}

/// Takes a terminal as Python's `repr` writes it. Any other backslash is itself, as in Python.
pub(super) fn string(cursor: &mut Cursor<'_>) -> Result<String, Fault> {
    let (start, quote) = (cursor.at, char::from(cursor.peek()));
    let mut word = String::new();
    cursor.at += 1;
    while let Some(character) = cursor.next_character() {
        match character {
            '\\' => word.push(escape(cursor)?),
            _ if character == quote => return Ok(word),
            _ => word.push(character),
        }
    }
    Err(mistakes::unclosed_string(start..cursor.at))
}

/// Takes what follows a backslash.
fn escape(cursor: &mut Cursor<'_>) -> Result<char, Fault> {
    let (start, letter) = (cursor.at - 1, cursor.peek());
    let (digits, meant) = match letter {
        b'\\' | b'\'' | b'"' => (0, Some(char::from(letter))),
        b'n' => (0, Some('\n')),
        b'r' => (0, Some('\r')),
        b't' => (0, Some('\t')),
        b'x' => (2, None),
        b'u' => (4, None),
        b'U' => (8, None),
        _ => return Ok('\\'),
    };
    cursor.at += 1;
    let number = || char::from_u32(u32::from_str_radix(cursor.rest().get(..digits)?, 16).ok()?);
    let help = r"write `\\` for a backslash, and `\u00e9` for a character by its number";
    let fault = || Fault::syntax(start..cursor.at, "this escape is not a character", help);
    let meant = meant.or_else(number).ok_or_else(fault)?;
    cursor.at += digits;
    Ok(meant)
}
