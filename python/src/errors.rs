//! The library's errors as the exceptions of `parsewood/_errors.py`.

use std::io;
use std::path::Path;

use parsewood::grammar::{Diagnostic, DiagnosticKind};
use parsewood::{Error, GrammarError, Limit};
use pyo3::call::PyCallArgs;
use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;

use crate::records;

pub fn exception(py: Python<'_>, error: &Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Limit(limit @ Limit::Time(_)) => {
            named(py, "TimeLimitError", (message, limit.name()))
        }
        Error::Limit(limit) => named(py, "LimitError", (message, limit.name())),
        Error::Diverges { cycle } | Error::Infinite { cycle } => {
            named(py, "CycleError", (message, cycle))
        }
        Error::Invalid(_) => PyValueError::new_err(message),
        _ => named(py, "ParsewoodError", (message,)),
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
    let mut message = match path {
        Some(path) => format!("{}: {error}", path.display()),
        None => error.to_string(),
    };
    for each in error.diagnostics().iter().filter(|each| each.kind == DiagnosticKind::Encoding) {
        message = message.replace(&each.to_string(), &records::in_python(each).to_string());
    }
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
