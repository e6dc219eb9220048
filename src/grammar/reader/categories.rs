//! Categories with features: in a grammar file, in code, and as the start.

use std::borrow::Cow;

use super::cursor::Cursor;
use super::source::Fault;
use crate::error::{Error, Invalid};
use crate::features::{Flaw, Value};
use crate::grammar::categories::{CategoryId, Draft};
use crate::grammar::{Diagnostic, DiagnosticKind, Grammar, GrammarBuilder, SymbolHandle};
use crate::input::excerpt;

/// A category's name, if there is one, from whoever knows which quotes are primes.
pub(super) type Named<'t> = Result<Option<Cow<'t, str>>, Fault>;

/// Takes a category, with its name. Without a name it takes nothing.
pub(super) fn read<'t>(
    cursor: &mut Cursor<'t>,
    draft: &mut Draft,
    name: impl FnOnce(&mut Cursor<'t>) -> Named<'t>,
) -> Result<Option<(Cow<'t, str>, CategoryId)>, Fault> {
    draft.reader.begin();
    let tag = draft.reader.tag(cursor).map_err(|flaw| fault(*flaw))?;
    let (start, is_escaped) = (cursor.at, cursor.peek() == b'<');
    let Some(mut name) = name(cursor)? else { return Ok(None) };
    if let Some(slash) = name.bytes().position(|byte| byte == b'/').filter(|_| !is_escaped) {
        (cursor.at, name) = (start + slash, cursor.text[start..start + slash].into());
    }
    if !is_escaped && (name.is_empty() || name.len() > 1 && name.starts_with('?')) {
        let help =
            "only a category after a slash, or inside another, can have a variable for its name";
        return Err(Fault::syntax(
            start..cursor.at.max(start + 1),
            "the category needs a name",
            help,
        ));
    }
    let own = draft.reader.text(&name);
    let category = draft.reader.structure(cursor, tag, Some(own)).map_err(|flaw| fault(*flaw))?;
    Ok(Some((name, draft.add(category))))
}

fn fault(flaw: Flaw) -> Fault {
    Fault::syntax(flaw.span, flaw.message, flaw.help)
}

/// Reads a text that is one category.
fn whole<'t>(text: &'t str, draft: &mut Draft) -> Result<(Cow<'t, str>, CategoryId), Fault> {
    let mut cursor = Cursor::new(text.trim());
    let category = read(&mut cursor, draft, Cursor::left_side)?.filter(|_| cursor.is_done());
    let help = "write one such as `NP[NUM=sg]` or `S/NP`";
    category.ok_or_else(|| Fault::syntax(cursor.at..cursor.at, "this is not one category", help))
}

/// The same, if it is one.
pub(in crate::grammar) fn read_category<'t>(
    text: &'t str,
    draft: &mut Draft,
) -> Option<(Cow<'t, str>, CategoryId)> {
    whole(text, draft).ok()
}

impl GrammarBuilder {
    /// A nonterminal with features, as a grammar file has it. This makes the grammar a feature grammar.
    /// Within one rule, variables with the same name are the same.
    ///
    /// ```
    /// let mut builder = parsewood::GrammarBuilder::new();
    /// let [s, n, v] = ["S", "N[NUM=?n]", "V[NUM=?n]"].map(|written| builder.category(written));
    /// builder.rule(s, &[n, v]);
    /// for (name, number, word) in [("N", "sg", "moss"), ("V", "sg", "grows"), ("V", "pl", "grow")] {
    ///     let (name, word) = (builder.nonterminal(name), builder.terminal(word));
    ///     let entry = builder.feature(name, "NUM", number);
    ///     builder.rule(entry, &[word]);
    /// }
    /// let parser = parsewood::Parser::new(&builder.build()?);
    /// assert!(parser.recognize("moss grows")? && !parser.recognize("moss grow")?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn category(&mut self, written: &str) -> SymbolHandle {
        match whole(written, self.draft()) {
            Ok((name, category)) => self.nonterminal(&name).with_category(category),
            Err(Fault { diagnostic, .. }) => {
                let message = format!("in `{}`: {}", excerpt(written), diagnostic.message);
                self.refuse(Diagnostic { message, ..*diagnostic });
                self.nonterminal(written)
            }
        }
    }

    /// A nonterminal or a category, with one more feature. Text needs no quoting here.
    pub fn feature(
        &mut self,
        category: SymbolHandle,
        feature: &str,
        value: impl Into<Value>,
    ) -> SymbolHandle {
        let name = match self.check(category, &[], "given features") {
            Ok(name) => name.to_string(),
            Err(message) => {
                self.refuse(Diagnostic::new(DiagnosticKind::InvalidSymbol, message));
                return category;
            }
        };
        let value = value.into();
        match self.draft().with_feature(&name, category.category, feature, &value) {
            Some(extended) => category.with_category(extended),
            None => {
                let [name, feature, value] = [&name, feature, &value.to_string()].map(excerpt);
                let message = format!("this `{name}` cannot also have `{feature}={value}`");
                self.refuse(Diagnostic::new(DiagnosticKind::InvalidSymbol, message));
                category
            }
        }
    }
}

impl Grammar {
    /// The same feature grammar under a start category, which may have features.
    pub(in crate::grammar) fn with_start_category(&self, written: &str) -> Result<Self, Error> {
        let unknown = || Error::from(Invalid::UnknownStart { name: written });
        let table = self.categories.as_ref().ok_or_else(unknown)?;
        let mut draft = table.draft();
        let (start, category) = match self.nonterminal(written) {
            Some(start) => (start, CategoryId::BARE),
            None => {
                let (name, category) = read_category(written, &mut draft).ok_or_else(unknown)?;
                (self.nonterminal(&name).ok_or_else(unknown)?, category)
            }
        };
        Ok(Self {
            start,
            categories: Some(table.with_start(draft, category).into()),
            ..self.clone()
        })
    }
}
