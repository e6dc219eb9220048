//! From byte offsets in a grammar's text to lines and columns.

use std::ops::Range;
use std::sync::Arc;

use crate::grammar::{Diagnostic, DiagnosticKind, Snippet};

/// A diagnostic, with the bytes of the whole text that it is about.
pub(super) struct Fault {
    pub span: Range<usize>,
    /// Boxed to keep the reader's results small.
    pub diagnostic: Box<Diagnostic>,
}

impl Fault {
    pub fn new(span: Range<usize>, diagnostic: Diagnostic) -> Self {
        Self { span, diagnostic: Box::new(diagnostic) }
    }

    pub fn syntax(span: Range<usize>, message: impl Into<String>, help: impl Into<String>) -> Self {
        Self::new(span, Diagnostic::new(DiagnosticKind::Syntax, message).help(help))
    }
}

/// Gives each fault its line and snippet, in the order of the text.
///
/// It is one pass, and the faults of a line share its text, so a long line with many stays linear.
pub(super) fn locate(text: &str, mut faults: Vec<Fault>) -> Vec<Diagnostic> {
    faults.sort_by_key(|fault| fault.span.start);
    let (mut at, mut line, mut column, mut line_start) = (0, 1, 1, 0);
    let mut line_text: Option<Arc<str>> = None;
    let mut located = Vec::with_capacity(faults.len());
    for Fault { span, diagnostic } in faults {
        let passed = &text.as_bytes()[at..span.start];
        if let Some(last_end) = memchr::memrchr(b'\n', passed) {
            line += memchr::memchr_iter(b'\n', passed).count();
            line_start = at + last_end + 1;
            (at, column, line_text) = (line_start, 1, None);
        }
        column += text[at..span.start].chars().count();
        at = span.start;
        let text = line_text.get_or_insert_with(|| first_line(&text[line_start..]).into()).clone();
        let span = span.start - line_start..text.len().min(span.end - line_start);
        let snippet = Some(Snippet { text, span, column });
        located.push(Diagnostic { line: Some(line), snippet, ..*diagnostic });
    }
    located
}

pub(super) fn first_line(text: &str) -> &str {
    &text[..memchr::memchr(b'\n', text.as_bytes()).unwrap_or(text.len())]
}
