//! A pattern's automata, and all else that needs the crates for regular expressions.

mod examples;
mod reach;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use regex_automata::meta::Regex;
use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Hir, Look};

use crate::grammar::{Diagnostic, DiagnosticKind};
use crate::input::excerpt;

/// The most bytes of one pattern's automaton.
const LARGEST: usize = 16 << 20;

/// It matches whole words. Clones share their data.
#[derive(Clone, Debug)]
pub(crate) struct Pattern(Arc<Compiled>);

#[derive(Debug)]
struct Compiled {
    /// The expression between slashes, as a grammar file has it.
    name: Box<str>,
    syntax: Hir,
    exact: Regex,
    in_any_case: OnceLock<Option<Regex>>,
    /// For [`Pattern::reach`], with its case and in any.
    longest: [OnceLock<Option<Regex>>; 2],
}

impl Pattern {
    /// An error comes with its place in the name.
    pub(in crate::grammar) fn new(name: &str) -> Result<Self, (Range<usize>, Box<Diagnostic>)> {
        let refuse = |span: Range<usize>, cause: &dyn std::fmt::Display, help: &str| {
            let message = format!("the pattern `{}` is refused: {cause}", excerpt(name));
            (span, Box::new(Diagnostic::new(DiagnosticKind::Syntax, message).help(help)))
        };
        let help = "it is in the syntax of Rust's `regex`; if it is a word, put it in quotes";
        let inside = |span: &regex_syntax::ast::Span| span.start.offset + 1..span.end.offset + 1;
        let syntax = parse(name, false).map_err(|error| match &*error {
            regex_syntax::Error::Parse(it) => refuse(inside(it.span()), it.kind(), help),
            regex_syntax::Error::Translate(it) => refuse(inside(it.span()), it.kind(), help),
            other => refuse(0..name.len(), other, help),
        })?;
        if syntax.properties().maximum_len() == Some(0) {
            return Err(refuse(0..name.len(), &"it fits no word", "for an empty rule write `ε`"));
        }
        let too_large = || refuse(0..name.len(), &"it is too large", "use `+` for a large bound");
        let exact = compile(syntax.clone(), LARGEST).ok_or_else(too_large)?;
        let (in_any_case, longest) = Default::default();
        Ok(Self(Arc::new(Compiled { name: name.into(), syntax, exact, in_any_case, longest })))
    }

    pub fn name(&self) -> &str {
        &self.0.name
    }

    pub(in crate::grammar) fn bytes(&self) -> usize {
        self.0.exact.memory_usage()
    }

    /// Whether it matches a word, which must be in NFC.
    pub fn fits(&self, word: &str, ignore_case: bool) -> bool {
        let in_any_case = || compile(parse(self.name(), true).ok()?, usize::MAX);
        let other = ignore_case.then(|| self.0.in_any_case.get_or_init(in_any_case).as_ref());
        other.flatten().unwrap_or(&self.0.exact).is_match(word)
    }
}

fn parse(name: &str, ignore_case: bool) -> Result<Hir, Box<regex_syntax::Error>> {
    let mut parser = ParserBuilder::new();
    parser.case_insensitive(ignore_case).dot_matches_new_line(true);
    Ok(parser.build().parse(&name[1..name.len() - 1])?)
}

fn compile(syntax: Hir, most: usize) -> Option<Regex> {
    let whole = Hir::concat(vec![Hir::look(Look::Start), syntax, Hir::look(Look::End)]);
    Regex::builder()
        .configure(Regex::config().nfa_size_limit(Some(most)))
        .build_from_hir(&whole)
        .ok()
}
