//! Explanations and marginals as records.

use std::ops::Range;

use parsewood::analyzer::Reason;
use parsewood::forest::{Ambiguity, BigUint, Choice, Marginal, Marginals, Place, Split};
use parsewood::parser::Failure;
use parsewood::{Analysis, Error, Grammar, render};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use crate::errors::in_python;
use crate::grammar::rule;
use crate::records::{self, Object, record};

/// Where a forest is ambiguous, or why it is empty.
pub struct Explanation {
    text: String,
    ambiguity: Ambiguity,
    failure: Option<Failure>,
}

impl Explanation {
    pub fn new(analysis: &Analysis, places: usize, rows: usize) -> Result<Self, Error> {
        let forest = analysis.forest();
        let (ambiguity, reason) = (forest.ambiguity(places)?, analysis.reason()?);
        let text = match &reason {
            Some(Reason { failure, pieces, cut_short, .. }) => {
                let failure = failure.clone().reworded(in_python);
                let text = render::failure_text(&failure, forest.sentence(), pieces);
                match cut_short {
                    None => text,
                    Some(Error::Limit(limit)) => {
                        let limit = limit.worded(in_python);
                        format!("{text}The search for constituents that cover it went {limit}.")
                    }
                    Some(error) => return Err(error.clone()),
                }
            }
            None if forest.is_empty() => {
                "The sentence parses, but no tree fits the brackets.".into()
            }
            None => render::ambiguity_text(forest, &ambiguity, rows),
        };
        Ok(Self { text, ambiguity, failure: reason.map(|reason| reason.failure) })
    }

    pub fn record<'py>(&self, py: Python<'py>, grammar: &Grammar) -> PyResult<Object<'py>> {
        let number = |trees: &Option<BigUint>| {
            trees.as_ref().map(|trees| records::integer(py, trees)).transpose()
        };
        let split = |Split { spans, trees, share, .. }: &Split| {
            record(py, "Split", (PyTuple::new(py, spans.iter().map(pair))?, number(trees)?, *share))
        };
        let choice = |choice: &Choice| {
            let rule = choice.rule.map(|id| rule(py, grammar, grammar.rule(id))).transpose()?;
            let splits = tuple(py, &choice.splits, split)?;
            record(py, "Choice", (rule, number(&choice.trees)?, choice.share, splits))
        };
        let place = |Place { symbol, span, trees, share, choices, .. }: &Place| {
            let choices = tuple(py, choices, choice)?;
            record(
                py,
                "Place",
                (grammar.name(*symbol), pair(span), number(trees)?, *share, choices),
            )
        };
        let Ambiguity { count, place_count, places, .. } = &self.ambiguity;
        let (count, places) = (records::count(py, count)?, tuple(py, places, place)?);
        let failure = self.failure.as_ref().map(|why| records::failure(py, why)).transpose()?;
        record(py, "Explanation", (count, *place_count, places, failure, self.text.trim_end()))
    }
}

/// The forest's page. It stands even if finding the reason, or the pieces, runs past a limit.
pub fn page(analysis: &Analysis) -> Result<String, Error> {
    let Ok(Some(Reason { failure, pieces, .. })) = analysis.reason() else {
        return render::forest_html(analysis.forest());
    };
    Ok(render::failure_html(&failure.reworded(in_python), analysis.forest().sentence(), &pieces))
}

pub fn marginals<'py>(
    py: Python<'py>,
    grammar: &Grammar,
    marginals: &Marginals,
) -> PyResult<Object<'py>> {
    let constituent = |each: &Marginal| {
        let (label, is_terminal) = (grammar.name(each.symbol), grammar.is_terminal(each.symbol));
        let (posterior, expected) = (each.log_posterior.map(f64::exp), each.log_expected.exp());
        let (span, inside, outside) = (pair(&each.span), each.log_inside, each.log_outside);
        record(py, "Marginal", (label, span, is_terminal, posterior, expected, inside, outside))
    };
    let rules = PyDict::new(py);
    for &(id, log_uses) in &marginals.rules {
        rules.set_item(rule(py, grammar, grammar.rule(id))?, log_uses.exp())?;
    }
    record(py, "Marginals", (tuple(py, &marginals.constituents, constituent)?, rules))
}

fn pair(span: &Range<usize>) -> (usize, usize) {
    (span.start, span.end)
}

fn tuple<'py, T>(
    py: Python<'py>,
    items: &[T],
    convert: impl Fn(&T) -> PyResult<Object<'py>>,
) -> PyResult<Bound<'py, PyTuple>> {
    PyTuple::new(py, items.iter().map(convert).collect::<PyResult<Vec<_>>>()?)
}
