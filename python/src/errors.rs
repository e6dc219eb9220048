//! The library's errors as the exceptions of `parsewood/_errors.py`.

use parsewood::{Error, Limit};
use pyo3::call::PyCallArgs;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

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
