//! Other people's formats, told by their content. `docs/formats.md` describes them.
//!
//! `speech` and `tabular` are read. `foreign` names those that are not.

#![expect(clippy::result_large_err, reason = "a bare `Diagnostic` is for files and references")]

mod foreign;
mod speech;
mod tabular;

use std::ops::Range;
use std::path::Path;

use self::speech::Form;
use self::tabular::Layout;
use super::source::Fault;
use super::{mistakes, rules};
use crate::error::Remedy;
use crate::grammar::{Diagnostic, DiagnosticKind, Grammar, GrammarError, MODEL_HEADER};
use crate::input::{Decoded, Encoding, decode_as, excerpt};
use crate::limits::Limits;

/// The lines on which a format is judged.
const SAMPLE: usize = 100;

/// What a reader needs beside the text, if that refers to other files.
#[derive(Clone, Copy)]
pub(super) struct Setting<'s> {
    pub path: Option<&'s Path>,
    pub encoding: Option<Encoding>,
    pub limits: &'s Limits,
}

/// Reads a text in whatever format it has. One in our own notation pays only for a look at its first
/// rule.
pub(super) fn read(text: &str, setting: Setting<'_>) -> Result<Grammar, GrammarError> {
    if text.trim_start().starts_with(MODEL_HEADER) {
        return Err(model_refusal().into());
    }
    let ours = || rules::read(text, setting.limits);
    if let Some(form) = Form::of(text) {
        // To us `#JSGF` is a comment.
        return speech::read(text, form, setting).or_else(|error| ours().or(Err(error)));
    }
    let working = || ours().ok().filter(|grammar| !is_misread(grammar));
    if let Some(layout) = Layout::of(text) {
        return working().map_or_else(|| tabular::read(text, layout, setting.limits), Ok);
    }
    match foreign::dump(text) {
        Some(refusal) => working().ok_or_else(|| refusal.into()),
        None => ours().map_err(|error| better_error(text, setting.limits).unwrap_or(error)),
    }
}

fn model_refusal() -> Diagnostic {
    if cfg!(not(feature = "model-files")) {
        return Diagnostic::needs_cargo_feature("this is a model, whose file", "model-files");
    }
    Diagnostic::new(DiagnosticKind::Model, "this is a model, and not a grammar")
        .advise(Remedy::LoadModel)
}

/// Whether our notation took weights for undefined names, as in `S -> a ; 0.5`, and so derives nothing.
fn is_misread(grammar: &Grammar) -> bool {
    let is_weight = |symbol| {
        grammar.rules_of(symbol).len() == 0
            && grammar.name(symbol).rsplit(';').next().is_some_and(is_numeric)
    };
    !grammar.is_productive(grammar.start()) && grammar.nonterminals().any(is_weight)
}

/// Why a text that is not in our notation was not read in another format either, if it has one.
fn better_error(text: &str, limits: &Limits) -> Option<GrammarError> {
    foreign::name(text).map(GrammarError::from).or_else(|| {
        // A title hides a table from the first look.
        let below = text.split_once(content(text).next()?)?.1;
        tabular::read(text, Layout::of(below)?, limits).err()
    })
}

/// The text of a file. Its header knows its encoding better than `named`, which is for all files.
pub(crate) fn decode(bytes: &[u8], named: Option<Encoding>) -> Result<Decoded<'_>, Diagnostic> {
    let by = |encoding| decode_as(bytes, encoding).map_err(Diagnostic::from);
    match speech::declared_encoding(bytes).map(|declared| by(Some(declared?))) {
        Some(Err(_)) if named.is_some() => by(named),
        Some(decoded) => decoded,
        None => by(named),
    }
}

/// The lines that are neither blank nor comments, without the blanks around them.
fn content(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split('\n').map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'))
}

/// Whether a test holds for the first line, and for most of a sample. A few may be faulty.
fn is_typical(text: &str, test: impl Fn(&str) -> bool) -> bool {
    let sample = content(text).take(SAMPLE);
    // A grammar that we print begins with `%start`, whatever its names look like.
    content(text).next().is_some_and(|first| !first.starts_with("%start") && test(first))
        && 2 * sample.clone().filter(|line| test(line)).count() >= sample.count()
}

/// Whether a field is meant as a number, though perhaps not one that a weight can be.
fn is_numeric(field: &str) -> bool {
    field.contains(|c: char| c.is_ascii_digit())
        && field.chars().all(is_in_number)
        && !field.starts_with(['e', 'E'])
}

fn is_in_number(character: char) -> bool {
    matches!(character, '0'..='9' | '.' | ',' | '+' | '-' | 'e' | 'E')
}

/// Reads a weight, which is finite and not negative.
fn weight(text: &str, span: &Range<usize>) -> Result<f64, Fault> {
    let text = text.trim();
    let digits = text.split(['e', 'E']).next().unwrap_or_default();
    let is_zero = || !digits.contains(|c| matches!(c, '1'..='9'));
    let shown = || format!("`{}`", excerpt(text));
    let (what, help) = match text.parse::<f64>() {
        Ok(0.0) if is_zero() => return Ok(0.0),
        Ok(weight) if weight > 0.0 && weight.is_finite() => return Ok(weight),
        Ok(weight) => return Err(mistakes::weight_out_of_range(span.clone(), &shown(), weight)),
        Err(_) if text.replace(',', ".").parse::<f64>().is_ok() => {
            ("has a comma", "write a decimal point, and nothing between thousands")
        }
        Err(_) => ("is not a number", "write one such as `2` or `0.25`"),
    };
    let message = format!("the weight {} {what}", shown());
    let error = Diagnostic::new(DiagnosticKind::InvalidWeight, message);
    Err(Fault::new(span.clone(), error.help(help)))
}
