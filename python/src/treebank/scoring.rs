//! `parsewood.evaluate`.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use parsewood::Limits;
use parsewood::treebank::{self, Evaluation, Parameters, Score, Scoring, SentenceScore};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use super::model::{Treebank, reading};
use super::reports;
use crate::records::{self, Object};

/// Scores test trees against the gold trees in the same places, by EVALB's usual rules.
///
/// Each is a `Treebank`, or an iterable that makes one, such as the list from `Parser.best_many`.
/// `max_words` leaves out longer sentences. `params` names one of EVALB's parameter files, which is
/// then followed throughout, and `encoding` is that file's. `skip_faulty` goes on past a pair of trees
/// whose words differ.
#[pyfunction]
#[pyo3(
    signature = (
        gold, test, *, max_words = None, unlabelled = false, params = None, encoding = None,
        skip_faulty = false
    )
)]
pub fn evaluate<'py>(
    gold: &Object<'py>,
    test: &Object<'py>,
    #[pyo3(from_py_with = records::optional_bound)] max_words: Option<usize>,
    unlabelled: bool,
    params: Option<PathBuf>,
    encoding: Option<&str>,
    skip_faulty: bool,
) -> PyResult<Object<'py>> {
    let (py, mut scoring) = (gold.py(), Scoring::default());
    (scoring.max_words, scoring.unlabelled) = (max_words, unlabelled);
    scoring.skip_faulty = skip_faulty;
    if let Some(path) = params {
        let reading = reading(py, encoding, None, false)?;
        let loaded = py.detach(|| Parameters::load(path, reading.encoding, &Limits::default()));
        let (parameters, note) = loaded.map_err(|error| reports::refusal(py, &error))?;
        note.iter().try_for_each(|note| reports::warn(py, &reports::note(note, &reading)))?;
        scoring.parameters = Some(parameters);
    }
    let gold = treebank(gold, None, skip_faulty)?;
    // The gold trees say how labels are cut.
    let test = treebank(test, Some("no-whole-tags"), skip_faulty)?;
    if scoring.miscounts_roots(&gold, &test) {
        let message = "the roots on one side have no label, so they count as wrong brackets, as in \
                       EVALB; Treebank.normalized() labels them";
        reports::warn(py, message)?;
    }
    let evaluation = py.detach(|| Evaluation::of(&gold, &test, &scoring));
    let evaluation = evaluation.map_err(|error| reports::refusal(py, &error))?;
    // The faults of reading have been warned of already.
    let reported: HashSet<_> = gold.faults().chain(test.faults()).collect();
    let faults = evaluation.sentences.iter().filter_map(|sentence| sentence.fault.as_ref());
    let mismatches = faults.filter(|fault| !reported.contains(fault)).map(reports::skipped);
    reports::warn_of_some(py, mismatches, "Evaluation.per_sentence")?;
    record(py, &evaluation, scoring.parameters.as_ref().map(Parameters::cutoff))
}

pub fn treebank(
    given: &Object<'_>,
    layout: Option<&str>,
    skip_faulty: bool,
) -> PyResult<Arc<treebank::Treebank>> {
    if let Ok(treebank) = given.cast::<Treebank>() {
        return Ok(treebank.get().inner.clone());
    }
    let reading = reading(given.py(), None, layout, skip_faulty)?;
    Ok(Treebank::of_trees(given, &reading, &Limits::default())?.inner)
}

macro_rules! keywords {
    ($py:expr, $($name:ident = $value:expr),* $(,)?) => {{
        let keywords = PyDict::new($py);
        $(keywords.set_item(stringify!($name), $value)?;)*
        keywords
    }};
}

fn make<'py>(class: &str, keywords: &Bound<'py, PyDict>) -> PyResult<Object<'py>> {
    keywords.py().import("parsewood._scores")?.call_method(class, (), Some(keywords))
}

fn record<'py>(
    py: Python<'py>,
    evaluation: &Evaluation,
    cutoff: Option<usize>,
) -> PyResult<Object<'py>> {
    let sentences = evaluation.sentences.iter().map(|each| sentence(py, each));
    let short = cutoff.map(|length| score(py, &evaluation.up_to(length)));
    let fields = figures(py, &evaluation.total())?;
    fields.set_item("per_sentence", PyTuple::new(py, sentences.collect::<PyResult<Vec<_>>>()?)?)?;
    fields.set_item("cutoff", short.transpose()?)?;
    fields.set_item("cutoff_length", cutoff)?;
    make("Evaluation", &fields)
}

pub fn score<'py>(py: Python<'py>, score: &Score) -> PyResult<Object<'py>> {
    make("Score", &figures(py, score)?)
}

fn figures<'py>(py: Python<'py>, score: &Score) -> PyResult<Bound<'py, PyDict>> {
    Ok(keywords! {
        py,
        precision = score.precision(),
        recall = score.recall(),
        f1 = score.f1(),
        exact_match = score.exact_match(),
        sentences = score.sentences,
        unparsed = score.unparsed,
        gold_brackets = score.gold_brackets,
        test_brackets = score.test_brackets,
        matched_brackets = score.matched_brackets,
        skipped = score.skipped,
        faulty = score.faulty,
        crossing = score.crossing(),
        no_crossing = score.no_crossing(),
        at_most_two_crossing = score.at_most_two_crossing(),
        tagging_accuracy = score.tagging_accuracy(),
        words = score.words,
        correct_tags = score.correct_tags,
    })
}

fn sentence<'py>(py: Python<'py>, sentence: &SentenceScore) -> PyResult<Object<'py>> {
    let score = &sentence.score;
    let fields = keywords! {
        py,
        sentence = sentence.number,
        length = sentence.length,
        status = sentence.status(),
        precision = score.precision(),
        recall = score.recall(),
        f1 = score.f1(),
        gold_brackets = score.gold_brackets,
        test_brackets = score.test_brackets,
        matched_brackets = score.matched_brackets,
        crossing = score.crossing_brackets,
        tagging_accuracy = score.tagging_accuracy(),
        words = sentence.words,
        correct_tags = score.correct_tags,
        fault = sentence.fault.as_ref().map(|fault| fault.worded(crate::errors::in_python)),
    };
    make("SentenceScore", &fields)
}
