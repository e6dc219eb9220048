//! The library's errors as the exceptions of `parsewood/_errors.py`.

use std::io;
use std::path::Path;

use parsewood::grammar::Diagnostic;
use parsewood::{Error, GrammarError, Limit, Mistake, Remedy};
use pyo3::call::PyCallArgs;
use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::records::{self, pair};

/// Python's words for each remedy.
pub fn in_python(remedy: Remedy) -> String {
    match remedy {
        Remedy::Raise(limit) => format!("raise it with limits=Limits({}=...)", limit.name()),
        Remedy::NameEncoding => "name its encoding, as in Grammar.load(path, encoding=…)".into(),
        Remedy::IgnoreCase => "try Parser(grammar, ignore_case=True)".into(),
        Remedy::ReadTagged => "try parsewood.tagged(text)".into(),
        Remedy::SampleByWeight => "sample by weight instead, with uniform=False".into(),
        Remedy::Induce => "Treebank.induce makes a grammar from a treebank".into(),
        Remedy::ScoreShort => "give max_words=".into(),
        Remedy::LoadModel => "read it with Model.load".into(),
        _ => remedy.in_rust(),
    }
}

pub fn exception(py: Python<'_>, error: &Error) -> PyErr {
    let message = error.worded(in_python);
    match error {
        Error::Limit(limit @ Limit::Time(time))
        | Error::Grows { limit: limit @ Limit::Time(time), .. } => {
            named(py, "TimeLimitError", (message, limit.name(), time.as_secs_f64()))
        }
        Error::Limit(limit) | Error::Grows { limit, .. } => {
            named(py, "LimitError", (message, limit.name(), limit.amount()))
        }
        Error::Diverges { cycle } | Error::Infinite { cycle } => {
            named(py, "CycleError", (message, cycle))
        }
        Error::Invalid(_) => PyValueError::new_err(message),
        Error::Mistake(found) => mistake(py, found),
        _ => named(py, "ParsewoodError", (message,)),
    }
}

/// An `ArgumentError`, with the mistake's fields as attributes.
pub fn mistake(py: Python<'_>, mistake: &Mistake) -> PyErr {
    macro_rules! error {
        ($kind:literal $(, $name:ident = $value:expr)*) => {{
            let error = named(py, "ArgumentError", (mistake.to_string(), $kind));
            let filled = Ok(())$(.and_then(|()| error.value(py).setattr(stringify!($name), $value)))*;
            filled.err().unwrap_or(error)
        }};
    }
    match mistake {
        Mistake::UnknownLabel { label } => error!("unknown-label", label = label),
        Mistake::ScoreShape { expected, found } => {
            error!(
                "score-shape",
                expected = PyTuple::new(py, expected)?,
                found = PyTuple::new(py, found)?
            )
        }
        Mistake::BadScore { label, span, score } => {
            error!("bad-score", label = label, span = pair(span), score = score)
        }
        Mistake::BracketLabel { span, label } => {
            error!("bracket-label", span = pair(span), label = label)
        }
        Mistake::EmptyBracket { span } => error!("empty-bracket", span = pair(span)),
        Mistake::BracketOutside { span, words } => {
            error!("bracket-outside", span = pair(span), words = words)
        }
        Mistake::TaggedToken { position, token, .. } => {
            error!("tagged-token", position = position, token = token)
        }
        Mistake::WeightCount { rules, given } => {
            error!("weight-count", rules = rules, given = given)
        }
        Mistake::RuleWeight { rule, weight } => error!("rule-weight", rule = rule, weight = weight),
        Mistake::InfiniteTotal { nonterminals, .. } => {
            error!("infinite-total", nonterminals = PyTuple::new(py, nonterminals)?)
        }
        Mistake::StaleMark { words } => error!("stale-mark", words = words),
        Mistake::UnmatchedParenthesis { column } => {
            error!("unmatched-parenthesis", column = column)
        }
        Mistake::EmptyParentheses { column } => error!("empty-parentheses", column = column),
        Mistake::OutOfRange { name, value, .. } => {
            error!("out-of-range", name = name, value = value)
        }
        Mistake::CorpusChanged { before, now } => {
            error!("corpus-changed", before = before, now = now)
        }
        Mistake::LatticeCycle { nodes } => {
            error!("lattice-cycle", nodes = PyTuple::new(py, nodes)?)
        }
        Mistake::SeveralStarts { nodes } => {
            error!("several-starts", nodes = PyTuple::new(py, nodes)?)
        }
        Mistake::SeveralEnds { nodes } => error!("several-ends", nodes = PyTuple::new(py, nodes)?),
        Mistake::NoPath { start } => error!("no-path", nodes = (start,)),
        Mistake::ArcWeight { from, to, log_weight } => {
            error!("arc-weight", nodes = (from, to), weight = log_weight)
        }
        Mistake::Treebank { cause } => named(py, "TreebankError", (cause,)),
        Mistake::NeedsWords { .. } => error!("needs-words"),
        _ => PyValueError::new_err(mistake.to_string()),
    }
}

pub fn named<'py>(py: Python<'py>, class: &str, arguments: impl PyCallArgs<'py>) -> PyErr {
    let made =
        py.import("parsewood._errors").and_then(|module| module.call_method1(class, arguments));
    made.map_or_else(|failure| failure, PyErr::from_value)
}

/// Issues one `GrammarWarning` for all of these, if there are any.
pub fn warn(py: Python<'_>, warnings: &[Diagnostic]) -> PyResult<()> {
    if !warnings.is_empty() {
        let warnings = records::diagnostics(py, warnings)?;
        py.import("parsewood._errors")?.call_method1("warn", (warnings,))?;
    }
    Ok(())
}

pub fn refusal(py: Python<'_>, error: &GrammarError, path: Option<&Path>) -> PyErr {
    let text = error.reworded(in_python);
    let message = match path {
        Some(path) => format!("{}: {text}", path.display()),
        None => text.to_string(),
    };
    match records::diagnostics(py, error.diagnostics()) {
        Ok(diagnostics) => named(py, "GrammarError", (message, diagnostics, path)),
        Err(failure) => failure,
    }
}

/// What `open` would raise: the number chooses the subclass of `OSError`.
pub fn unreadable(error: io::Error, path: &Path) -> PyErr {
    match error.raw_os_error().filter(|_| cfg!(unix)) {
        Some(number) => {
            let cause = error.to_string().replace(&format!(" (os error {number})"), "");
            PyOSError::new_err((number, cause, path.as_os_str().to_owned()))
        }
        None => io::Error::new(error.kind(), format!("{}: {error}", path.display())).into(),
    }
}
