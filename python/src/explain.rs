//! Explanations and marginals as records.

use parsewood::analyzer::Reason;
use parsewood::forest::{Ambiguity, BigUint, Choice, Marginal, Marginals, Place, Split};
use parsewood::grammar::{RuleId, Symbol};
use parsewood::parser::Failure;
use parsewood::{Analysis, Analyzer, Error, Grammar, render};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use crate::errors::in_python;
use crate::parser::Parser;
use crate::records::{self, Object, pair, record};
use crate::rules::written_rule;

/// What a report calls the symbols and rules of a forest.
#[derive(Clone, Copy)]
pub struct Style<'a> {
    analyzer: &'a Analyzer,
    analysis: &'a Analysis,
    is_plain: bool,
}

impl<'a> Style<'a> {
    pub fn new(labels: &str, analyzer: &'a Analyzer, analysis: &'a Analysis) -> PyResult<Self> {
        match labels {
            "full" | "plain" => Ok(Self { analyzer, analysis, is_plain: labels == "plain" }),
            _ => Err(PyValueError::new_err(format!(
                "labels must be 'full' or 'plain', not {labels:?}"
            ))),
        }
    }

    fn grammar(self) -> &'a Grammar {
        self.analysis.forest().grammar()
    }

    fn rule(self, py: Python<'_>, id: Option<RuleId>) -> PyResult<Option<Object<'_>>> {
        written_rule(py, [self.grammar(), self.analyzer.parser().grammar()], id)
    }

    fn name(self, symbol: Symbol) -> &'a str {
        self.analysis.label(symbol).filter(|_| self.is_plain).unwrap_or(self.grammar().name(symbol))
    }

    pub fn marginals(self) -> Result<Marginals, Error> {
        if self.is_plain { self.analysis.marginals() } else { self.analysis.full_marginals() }
    }

    pub fn marginals_record<'py>(
        self,
        parser: &Bound<'py, Parser>,
        marginals: &Marginals,
    ) -> PyResult<Object<'py>> {
        let (py, grammar) = (parser.py(), self.grammar());
        let constituent = |each: &Marginal| {
            let (label, is_terminal) =
                (self.analysis.name_in(marginals, each.symbol), grammar.is_terminal(each.symbol));
            let (posterior, expected) = (each.log_posterior.map(f64::exp), each.log_expected.exp());
            let (span, inside, outside) = (pair(&each.span), each.log_inside, each.log_outside);
            record(py, "Marginal", (label, span, is_terminal, posterior, expected, inside, outside))
        };
        let rules = PyDict::new(py);
        for &(id, log_uses) in &marginals.rules {
            // Under features, a written rule has many instances.
            let Some(rule) = self.rule(py, Some(id))? else { continue };
            let earlier = rules.get_item(&rule)?.map_or(Ok(0.0), |uses| uses.extract::<f64>())?;
            rules.set_item(rule, earlier + log_uses.exp())?;
        }
        let found =
            record(py, "Marginals", (tuple(py, &marginals.constituents, constituent)?, rules))?;
        let shown = |each: &Marginal| {
            self.analysis.label(each.symbol).map(|label| if each.is_word { "" } else { label })
        };
        found.setattr("_shown", marginals.constituents.iter().map(shown).collect::<Vec<_>>())?;
        found.setattr("_is_plain", self.is_plain)?;
        found.setattr("_words", self.analysis.forest().sentence().positions() - 1)?;
        found.setattr("arcs", PyTuple::new(py, marginals.arcs.iter().map(|arc| arc.exp()))?)?;
        found.setattr("_parser", parser).map(|()| found)
    }
}

/// Where a forest is ambiguous, or why it is empty.
pub struct Explanation {
    text: String,
    ambiguity: Ambiguity,
    failure: Option<Failure>,
}

impl Explanation {
    pub fn new(style: Style<'_>, places: usize, rows: usize) -> Result<Self, Error> {
        let (analysis, forest) = (style.analysis, style.analysis.forest());
        let (ambiguity, reason) = match style.is_plain {
            true => (
                analysis.ambiguity(places)?,
                analysis.reason()?.map(|it| it.in_labels_of(style.analyzer)),
            ),
            false => (forest.ambiguity(places)?, analysis.reason()?),
        };
        let text = match &reason {
            Some(Reason { failure, pieces, cut_short, .. }) => {
                let failure = failure.clone().reworded(in_python);
                let text = render::failure_text(&failure, forest.sentence(), pieces);
                match cut_short {
                    None => text,
                    Some(Error::Limit(limit) | Error::Grows { limit, .. }) => {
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

    pub fn record<'py>(&self, py: Python<'py>, style: Style<'_>) -> PyResult<Object<'py>> {
        let grammar = style.analyzer.parser().grammar();
        let number = |trees: &Option<BigUint>| {
            trees.as_ref().map(|trees| records::integer(py, trees)).transpose()
        };
        let split = |Split { spans, symbols, trees, share, .. }: &Split| {
            let spans = PyTuple::new(py, spans.iter().map(pair))?;
            let split = record(py, "Split", (spans, number(trees)?, *share))?;
            let labels = PyTuple::new(py, symbols.iter().map(|&symbol| style.name(symbol)))?;
            split.setattr("labels", labels).map(|()| split)
        };
        let choice = |choice: &Choice| {
            let rule = style.rule(py, choice.rule)?;
            let splits = tuple(py, &choice.splits, split)?;
            record(py, "Choice", (rule, number(&choice.trees)?, choice.share, splits))
        };
        let place = |Place { symbol, span, trees, share, choices, .. }: &Place| {
            let choices = tuple(py, choices, choice)?;
            record(py, "Place", (style.name(*symbol), pair(span), number(trees)?, *share, choices))
        };
        let Ambiguity { count, place_count, places, .. } = &self.ambiguity;
        let (count, places) = (records::count(py, count)?, tuple(py, places, place)?);
        let failure =
            self.failure.as_ref().map(|why| records::failure(py, grammar, why)).transpose()?;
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

fn tuple<'py, T>(
    py: Python<'py>,
    items: &[T],
    convert: impl Fn(&T) -> PyResult<Object<'py>>,
) -> PyResult<Bound<'py, PyTuple>> {
    PyTuple::new(py, items.iter().map(convert).collect::<PyResult<Vec<_>>>()?)
}
