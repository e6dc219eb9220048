//! Expected counts, and what `parsewood/_training.py` needs of the trainer.

use parsewood::training::{Corpus, Counts, Likelihood, Skip, Trainer, Training};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::batch;
use crate::errors::{exception, in_python};
use crate::examples::Examples;
use crate::grammar::Grammar;
use crate::interrupt::{detached, on_signal};
use crate::parser::Parser;
use crate::records::{self, Object, record};

/// The most sentences of one corpus that are named for being left out.
const NAMED: usize = 5;

pub fn expected_counts<'py>(
    parser: &parsewood::Parser,
    sentences: &Object<'py>,
    threads: Option<&Object<'py>>,
) -> PyResult<Object<'py>> {
    let (py, examples, threads) =
        (sentences.py(), Examples::new(sentences)?, batch::threads(threads)?);
    let parser = parser.with_cancel(&on_signal());
    let counts =
        detached(py, || parser.expected_counts(examples.read().map_while(Result::ok), threads));
    let counts = examples.check().and(counts)?;
    record(py, "Counts", (PyTuple::new(py, counts.rules)?, likelihood(py, counts.likelihood)?))
}

#[pyfunction]
pub fn estimate(
    py: Python<'_>,
    grammar: &Grammar,
    rules: Vec<f64>,
    sentences: usize,
    smoothing: f64,
) -> PyResult<Vec<f64>> {
    let mut counts = Counts::default();
    (counts.rules, counts.likelihood.sentences) = (rules, sentences);
    counts.estimate(&grammar.inner, smoothing).map_err(|error| exception(py, &error))
}

/// Trains, and calls `report` with each `Iteration`. It gives the parser, the number of the iteration
/// that made it, the reason for stopping, and a line for each of the first sentences that were left out.
#[pyfunction]
pub fn run_training(
    parser: &Bound<'_, Parser>,
    sentences: &Object<'_>,
    held_out: Option<&Object<'_>>,
    options: &Object<'_>,
    report: &Object<'_>,
) -> PyResult<(Parser, usize, Option<&'static str>, Vec<String>)> {
    let (py, inner) = (parser.py(), parser.get().analyzer.parser());
    let (training, keeps_charts) =
        (training(options)?, options.get_item("keep_charts")?.is_truthy()?);
    let (sentences, held_out) =
        (Examples::new(sentences)?, held_out.map(Examples::new).transpose()?);
    let check = || held_out.iter().chain([&sentences]).try_for_each(Examples::check);
    let mut named = [Vec::new(), Vec::new()];
    let [named_here, named_held_out] = &mut named;

    let main = corpus(&sentences, "the sentence", named_here).keep_charts(keeps_charts);
    let mut trainer =
        detached(py, || Trainer::new(&inner.with_cancel(&on_signal()), main, &training))?;
    if let Some(held_out) = &held_out {
        let held_out = corpus(held_out, "the held-out sentence", named_held_out);
        let start = detached(py, || trainer.hold_out(held_out.keep_charts(keeps_charts)));
        check().and(start)?;
    }
    loop {
        let next = detached(py, || trainer.next().transpose());
        let Some(iteration) = check().and(next)? else { break };
        let held_out = iteration.held_out.map(|found| likelihood(py, found)).transpose()?;
        let fields = (iteration.number, likelihood(py, iteration.likelihood)?, held_out);
        report.call1((record(py, "Iteration", fields)?,))?;
    }
    let weights = trainer.parser().grammar().rules().map(|rule| rule.weight()).collect();
    let (kept, stop) = (trainer.kept_iteration(), trainer.stop().map(|stop| stop.name()));
    drop(trainer);
    let named = named.into_iter().flatten().map(|(_, line)| line).collect();
    Ok((parser.get().weighted(py, weights)?, kept, stop, named))
}

fn corpus<'c>(
    examples: &'c Examples,
    noun: &'c str,
    named: &'c mut Vec<(usize, String)>,
) -> Corpus<'c> {
    Corpus::with_places(|| examples.read().enumerate()).on_skip(move |index, skip| {
        if named.len() < NAMED && named.iter().all(|(other, _)| *other != index) {
            let reason = match skip {
                Skip::Crossing => "no parse fits the brackets".into(),
                Skip::Weightless => "every tree weighs zero".into(),
                Skip::Refused(error) => error.worded(in_python),
                _ => "no parse".into(),
            };
            named.push((index, format!("{noun} at index {index}: {reason}")));
        }
    })
}

fn training(options: &Object<'_>) -> PyResult<Training> {
    let mut training = Training::default();
    training.iterations = records::optional_bound(&options.get_item("iterations")?)?;
    training.tolerance = options.get_item("tolerance")?.extract()?;
    training.patience = records::bound(&options.get_item("patience")?)?;
    training.smoothing = options.get_item("smoothing")?.extract()?;
    training.flat = options.get_item("flat")?.is_truthy()?;
    training.noise = options.get_item("noise")?.extract()?;
    training.seed = records::seed(&options.get_item("seed")?)?.unwrap_or_default();
    training.threads =
        batch::threads(Some(&options.get_item("threads")?).filter(|it| !it.is_none()))?;
    Ok(training)
}

fn likelihood(py: Python<'_>, found: Likelihood) -> PyResult<Object<'_>> {
    let Likelihood { log_likelihood, sentences, words, unparsed, weightless, refused, .. } = found;
    record(py, "Likelihood", (log_likelihood, sentences, words, unparsed, weightless, refused))
}
