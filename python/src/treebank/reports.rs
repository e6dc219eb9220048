//! A treebank's faults and notes, as exceptions and warnings with Python's remedies.

use std::fs::File;

use parsewood::Remedy;
use parsewood::treebank::{Finding, Note, Reading, TreebankError};
use pyo3::prelude::*;

use crate::errors::{in_python, named, unreadable};
use crate::records::Object;

/// The most lines of one warning.
const SHOWN: usize = 5;

/// The exception to raise.
pub fn refusal(py: Python<'_>, error: &TreebankError) -> PyErr {
    let message = error.worded(in_python);
    if error.is_skippable {
        return located(py, message + "; skip_faulty=True goes on past it", error);
    }
    if let Some(Remedy::Raise(limit)) = error.remedy {
        return named(py, "LimitError", (message, limit.name(), limit.amount()));
    }
    // The library keeps only the text of the system's error, and Python wants its number.
    if let Some(path) = error.path.as_deref().filter(|it| error.line.is_none() && !it.is_dir())
        && let Err(cause) = File::open(path)
    {
        return unreadable(cause, path);
    }
    located(py, message, error)
}

/// A fault that was skipped, as a value.
pub fn fault<'py>(py: Python<'py>, error: &TreebankError) -> Object<'py> {
    located(py, error.worded(in_python), error).into_value(py).into_bound(py).into_any()
}

fn located(py: Python<'_>, message: String, error: &TreebankError) -> PyErr {
    named(py, "TreebankError", (message, &error.path, error.line, error.column))
}

pub fn skipped(fault: &TreebankError) -> String {
    fault.worded(in_python) + "; skipped"
}

pub fn note(note: &Note, reading: &Reading) -> String {
    match note.finding {
        Finding::Assumed(it) => format!("{note}; if not, give the Treebank layout=\"no-{it}\""),
        Finding::Possible(it) => format!("{note}; if so, give the Treebank layout=\"{it}\""),
        Finding::Encoding(_) if reading.encoding.is_none() && note.path.is_some() => {
            format!("{note}; name its encoding with encoding=")
        }
        _ => note.to_string(),
    }
}

/// Issues a `TreebankWarning`, at the line of Python that called.
pub fn warn(py: Python<'_>, message: &str) -> PyResult<()> {
    let warning = named(py, "TreebankWarning", (message,)).into_value(py);
    py.import("warnings")?.call_method1("warn", (warning,)).map(drop)
}

/// Issues one warning for all of these, if there are any. `list` is where to find the rest.
pub fn warn_of_some(py: Python<'_>, all: impl Iterator<Item = String>, list: &str) -> PyResult<()> {
    let mut lines: Vec<_> = all.collect();
    if let more @ 1.. = lines.len().saturating_sub(SHOWN) {
        lines.truncate(SHOWN);
        lines.push(format!("and {more} more, which {list} lists"));
    }
    if lines.is_empty() { Ok(()) } else { warn(py, &lines.join("\n")) }
}
