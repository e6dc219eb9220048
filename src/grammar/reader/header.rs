//! The line above a grammar that NLTK prints: `Grammar with 4 productions (start state = S)`.

use std::ops::Range;

use super::cursor::{Cursor, is_space};
use super::source::{Fault, first_line};
use crate::input::excerpt;

pub(super) struct Header<'t> {
    pub start: &'t str,
    pub span: Range<usize>,
    rules: usize,
}

impl<'t> Header<'t> {
    /// The header that fills the line from this byte on, if one does.
    pub fn at(text: &'t str, at: usize) -> Option<Self> {
        let rest = first_line(text[at..].strip_prefix("Grammar with ")?).trim_end_matches(is_space);
        let (rules, start) = rest.strip_suffix(')')?.split_once(" productions (start state = ")?;
        let span = at..at + "Grammar with ".len() + rest.len();
        Some(Self { start, span, rules: rules.parse().ok()? })
    }

    /// The header that fills the comment at the cursor, if one does.
    pub fn in_comment(cursor: Cursor<'t>) -> Option<Self> {
        let rest = cursor.rest().trim_start_matches('#').trim_start_matches(is_space);
        Self::at(cursor.text, cursor.text.len() - rest.len())
    }

    /// A warning, if the text has another number of rules than was printed.
    pub fn check_count(&self, found: usize) -> Option<Fault> {
        let message = format!("the header counts {} rules, but the text has {found}", self.rules);
        let help = match found < self.rules {
            true => "if the text was cut short, copy it again; otherwise correct the number",
            false => "if rules were added on purpose, correct the number",
        };
        (found != self.rules).then(|| Fault::syntax(self.span.clone(), message, help))
    }

    /// A warning, if the header stands in a comment and the grammar starts elsewhere.
    pub fn check_start(&self, actual: &str) -> Option<Fault> {
        let (named, shown) = (excerpt(self.start), excerpt(actual));
        let message = format!("the start symbol is `{shown}`, but this comment has `{named}`");
        let help = "drop the `#`, or add a `%start` line";
        (actual != self.start).then(|| Fault::syntax(self.span.clone(), message, help))
    }

    pub fn repeated(self) -> Fault {
        let help = "keep one grammar in a file, or one header above both";
        Fault::syntax(self.span, "a second grammar begins here", help)
    }
}
