//! The errors that are found, or chosen, only when the whole text has been read.

use std::ops::Range;

use super::mistakes;
use super::source::{Fault, locate};
use crate::grammar::{Diagnostic, DiagnosticKind, GrammarError};
use crate::input::excerpt;

/// An error, if a name that has no rules and first stands here is a piece of EBNF.
pub(super) fn ebnf(text: &str, name: &str, span: Range<usize>) -> Option<Fault> {
    let help = mistakes::ebnf_help(name).filter(|_| !text[span.start..].starts_with('<'))?;
    let name = excerpt(name);
    let message = format!("`{name}` has no rules, and EBNF is not read");
    let help = format!("{help}; if it is a word, put it in quotes: '{name}'");
    Some(Fault::syntax(span, message, help))
}

/// The errors to report. Where one cause explains them all, it stands alone.
pub(super) fn report(
    text: &str,
    errors: Vec<Fault>,
    rules: usize,
    was_stopped: bool,
) -> GrammarError {
    if let Some(cause) = mistakes::not_a_grammar(text, rules) {
        return cause.into();
    }
    let mut errors = locate(text, errors);
    if was_stopped {
        let message = format!("the rest was not read, after {} errors", errors.len());
        errors.push(Diagnostic::new(DiagnosticKind::Syntax, message));
    }
    GrammarError::new(errors)
}
