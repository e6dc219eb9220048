//! From tokens to rules.

mod directives;
mod features;

use std::borrow::Cow;
use std::cell::OnceCell;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::cursor::Cursor;
use super::defined::Defined;
use super::header::Header;
use super::printed::{self, Printed};
use super::source::{Fault, locate};
use super::{mistakes, refusal};
use crate::error::Limit;
use crate::grammar::categories::CategoryId;
use crate::grammar::lint::Subject;
use crate::grammar::{DiagnosticKind, Grammar, GrammarBuilder, GrammarError, SymbolHandle};
use crate::limits::Limits;

/// Past this many errors the text is hardly a grammar, and the rest is not read.
const MAX_ERRORS: usize = 1000;

/// Reads a text whose lines all end with `\n`.
pub(super) fn read(text: &str, limits: &Limits) -> Result<Grammar, GrammarError> {
    let reader = Reader::read(text, limits, false);
    if reader.wants_features { Reader::read(text, limits, true) } else { reader }.finish()
}

#[derive(Default)]
struct Reader<'t> {
    cursor: Cursor<'t>,
    max_rule_length: usize,
    has_features: bool,
    /// Whether the text has shown itself to be a feature grammar, and must be read again as one.
    wants_features: bool,
    builder: GrammarBuilder,
    /// The left side of the last rule, which a line that begins with `|` continues.
    lhs: Option<(Cow<'t, str>, SymbolHandle)>,
    /// In a feature grammar, some left sides by their text up to the end of the arrow.
    left_sides: FxHashMap<&'t str, (Cow<'t, str>, CategoryId)>,
    rhs: Vec<SymbolHandle>,
    start: Option<(Cow<'t, str>, CategoryId, Range<usize>)>,
    /// The arrow or bar that ended the last rule's line, if one did.
    bare_ending: Option<usize>,
    defined: OnceCell<Defined<'t>>,
    printed: Option<Printed<'t>>,
    /// NLTK's header, if it stands in a comment above the rules.
    commented: Option<Header<'t>>,
    /// Where each nonterminal, and each terminal, first stands.
    mentions: [Vec<Range<usize>>; 2],
    /// Where each rule stands, in the builder's order.
    rule_spans: Vec<Range<usize>>,
    errors: Vec<Fault>,
    warnings: Vec<Fault>,
}

impl<'t> Reader<'t> {
    fn read(text: &'t str, limits: &Limits, has_features: bool) -> Self {
        let (cursor, max_rule_length) = (Cursor::new(text), limits.max_rule_length);
        let new = |printed| Self {
            cursor: cursor.clone(),
            max_rule_length,
            has_features,
            printed,
            ..Self::default()
        };
        let mut reader = new(None);
        reader.lines(1);
        if !(reader.errors.is_empty() || reader.wants_features)
            && let Some(printed) = Printed::find(text)
        {
            reader = new(Some(printed));
        }
        reader.lines(MAX_ERRORS);
        reader
    }

    /// Reads on to the end, or until there are so many errors.
    fn lines(&mut self, max_errors: usize) {
        while !self.cursor.is_done() && self.errors.len() < max_errors && !self.wants_features {
            if let Err(fault) = self.line() {
                self.add_error(fault);
                self.cursor.skip_rest_of_rule();
            }
            self.cursor.next_line();
        }
    }

    fn add_error(&mut self, fault: Fault) {
        match fault.diagnostic.kind {
            DiagnosticKind::FeatureGrammar if !self.has_features => self.wants_features = true,
            _ => self.errors.push(fault),
        }
    }

    /// Takes a name as NLTK prints it. Those of categories need no such care.
    #[inline]
    fn take_printed(
        &mut self,
        take: impl FnOnce(&Printed<'t>, &mut Cursor<'t>) -> Option<&'t str>,
    ) -> Option<&'t str> {
        take(self.printed.as_ref().filter(|_| !self.has_features)?, &mut self.cursor)
    }

    fn header(&self) -> Option<&Header<'t>> {
        self.printed.as_ref()?.header.as_ref()
    }

    /// Reads a line, and those that continue it, up to its end or its comment.
    fn line(&mut self) -> Result<(), Fault> {
        self.cursor.skip_blanks();
        let beginning = self.cursor.clone();
        if let Some(name) = self.take_printed(Printed::left_side) {
            self.cursor.arrow();
            self.left_side(name.into(), beginning.at);
            return self.alternatives();
        }
        match self.cursor.peek() {
            b'#' if self.lhs.is_none() => {
                self.commented = self.commented.take().or_else(|| Header::in_comment(beginning));
                return Ok(());
            }
            b'\n' | b'#' => return Ok(()),
            b'%' => return self.directive(),
            b'|' => self.leading_bar()?,
            _ if self.has_features => match self.left_category()? {
                Some((name, category)) => {
                    self.left_side(name, beginning.at);
                    self.lhs.iter_mut().for_each(|(_, lhs)| lhs.category = category);
                }
                None => return self.other_line(beginning),
            },
            _ => match self.cursor.left_side()? {
                // `S-->A` has Prolog's arrow, but `-LRB-->A` has ours.
                Some(name) if !self.cursor.splits_long_arrow(&name) && self.cursor.arrow() => {
                    self.left_side(name, beginning.at);
                }
                _ if beginning.at_continuation() => return Err(mistakes::stray(&beginning)),
                _ => return self.other_line(beginning),
            },
        }
        self.alternatives()
    }

    fn other_line(&self, beginning: Cursor<'t>) -> Result<(), Fault> {
        match (Header::at(beginning.text, beginning.at), self.header()) {
            (Some(this), Some(first)) if this.span == first.span => Ok(()),
            (Some(this), Some(_)) => Err(this.repeated()),
            _ => Err(mistakes::not_a_rule(beginning, self.lhs.is_none())),
        }
    }

    fn alternatives(&mut self) -> Result<(), Fault> {
        self.alternative()?;
        while self.cursor.eat("|") {
            self.alternative()?;
        }
        Ok(())
    }

    fn left_side(&mut self, name: Cow<'t, str>, start: usize) {
        if self.lhs.as_ref().is_none_or(|(last, _)| *last != name) {
            let handle = self.symbol(false, &name, start..start + name.len());
            self.lhs = Some((name, handle));
        }
    }

    fn leading_bar(&mut self) -> Result<(), Fault> {
        let bar = self.cursor.at..self.cursor.at + 1;
        if self.lhs.is_none() && self.errors.is_empty() {
            return Err(Fault::syntax(bar, "`|` has no rule to continue", "begin with `Name ->`"));
        }
        if let Some(end) = self.bare_ending {
            let message = "an empty alternative stands between this line and the `|` below";
            let help = "write `ε` if that is meant, and otherwise drop the `|` below";
            self.warnings.push(Fault::syntax(end..end, message, help));
        }
        self.cursor.at = bar.end;
        Ok(())
    }

    /// Reads up to a bar or the end of the line.
    fn alternative(&mut self) -> Result<(), Fault> {
        let opening = self.cursor.at;
        self.cursor.skip_blanks();
        let (line, start) = (self.cursor.line, self.cursor.at);
        let (mut weight, mut end) = (None, start);
        self.rhs.clear();
        loop {
            if let Some(name) = self.take_printed(Printed::name) {
                let handle = self.symbol(false, name, self.cursor.at - name.len()..self.cursor.at);
                self.rhs.push(handle);
            } else if self.cursor.at_line_end() || self.cursor.peek() == b'|' {
                break;
            } else if self.cursor.peek() == b'[' {
                match self.cursor.weight() {
                    Ok(given) => weight = Some(given),
                    Err(fault) if self.errors.len() < MAX_ERRORS => self.add_error(fault),
                    Err(fault) => return Err(fault),
                }
            } else {
                self.right_symbol()?;
            }
            if self.rhs.len() > self.max_rule_length {
                let limit = Limit::RuleLength(self.max_rule_length);
                return Err(Fault::new(start..self.cursor.at, limit.into()));
            }
            end = self.cursor.at;
            self.cursor.skip_blanks();
        }
        self.bare_ending = (end == start).then_some(opening);
        if self.cursor.is_done() && self.cursor.text[end.min(opening)..].trim_end().ends_with('\\')
        {
            self.refuse_last_backslash(if end == start { opening } else { end });
        }
        if let Some((_, lhs)) = self.lhs {
            self.builder.add(lhs, &self.rhs, weight, line);
            self.rule_spans.push(start..end);
        }
        Ok(())
    }

    /// A file that was cut short is refused whether or not an editor has added a line end.
    #[cold]
    fn refuse_last_backslash(&mut self, after: usize) {
        let rest = self.cursor.text[after..].trim_start();
        if rest.starts_with('\\') {
            let at = self.cursor.text.len() - rest.len();
            self.errors.push(mistakes::stray(&self.cursor.moved_to(at)));
        }
    }

    #[inline]
    fn right_symbol(&mut self) -> Result<(), Fault> {
        let start = self.cursor.at;
        let (is_terminal, name) = match self.cursor.peek() {
            b'\'' | b'"' if self.header().is_some() => {
                (true, printed::string(&mut self.cursor)?.into())
            }
            b'\'' | b'"' => (true, self.cursor.quoted()?),
            b'$' if self.cursor.rest().starts_with("$'") => (true, self.cursor.escaped(2, '\'')?),
            _ if self.has_features && !self.cursor.rest().starts_with("->") => {
                return self.right_category();
            }
            b'<' => (false, self.cursor.escaped(1, '>')?),
            _ => match self.name() {
                "" => return Err(mistakes::stray(&self.cursor)),
                "->" => return Err(mistakes::second_arrow(start..self.cursor.at)),
                "ε" if !self.defined().has_epsilon() => return Ok(()),
                name => (false, name.into()),
            },
        };
        let handle = self.symbol(is_terminal, &name, start..self.cursor.at);
        self.rhs.push(handle);
        Ok(())
    }

    #[inline]
    fn name(&mut self) -> &'t str {
        name(&mut self.cursor, &self.defined)
    }

    fn defined(&self) -> &Defined<'t> {
        self.defined.get_or_init(|| Defined::new(self.cursor.text))
    }

    #[inline]
    fn symbol(&mut self, is_terminal: bool, name: &str, span: Range<usize>) -> SymbolHandle {
        let handle = self.builder.symbol(is_terminal, name);
        let mentions = &mut self.mentions[usize::from(is_terminal)];
        if handle.index() == mentions.len() {
            mentions.push(span);
        }
        handle
    }

    fn finish(mut self) -> Result<Grammar, GrammarError> {
        let (text, was_stopped) = (self.cursor.text, !self.cursor.is_done());
        self.set_start();
        // Only now is it known which names are undefined. NLTK prints no EBNF.
        if !was_stopped && self.header().is_none() {
            let ebnf =
                |(index, name)| refusal::ebnf(text, name, Range::clone(&self.mentions[0][index]));
            self.errors.extend(self.builder.undefined().filter_map(ebnf));
        }
        if !self.errors.is_empty() {
            return Err(refusal::report(text, self.errors, self.rule_spans.len(), was_stopped));
        }
        let grammar = self.builder.build()?;
        let start = grammar.name(grammar.start());
        self.warnings.extend(
            self.commented
                .filter(|_| !self.has_features)
                .and_then(|header| header.check_start(start)),
        );
        self.warnings.extend(self.printed.and_then(|it| it.warning(self.rule_spans.len())));
        let (mentions, spans) =
            (self.mentions.concat(), grammar.without_duplicates(self.rule_spans));
        self.warnings.extend(grammar.find_warnings().into_iter().map(|(subject, warning)| {
            let span = match subject {
                Subject::Symbol(symbol) => &mentions[symbol.index()],
                Subject::Rule(rule) => &spans[rule.index()],
            };
            Fault::new(span.clone(), warning)
        }));
        grammar.weights.warnings.get_or_init(|| locate(text, self.warnings));
        Ok(grammar)
    }
}

/// Takes a name, with the quotes after it if they are primes.
#[inline]
fn name<'t>(cursor: &mut Cursor<'t>, defined: &OnceCell<Defined<'t>>) -> &'t str {
    let (rest, plain) = (cursor.rest(), cursor.plain_name());
    if matches!(cursor.peek(), b'\'' | b'"')
        && let Some(primed) =
            defined.get_or_init(|| Defined::new(cursor.text)).primed(rest, plain.len())
    {
        cursor.at += primed.len() - plain.len();
        return primed;
    }
    plain
}
