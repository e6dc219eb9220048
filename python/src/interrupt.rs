//! Working without the GIL, while still answering Ctrl-C.
//!
//! Whatever may wait for one of the library's locks has to come through here. The lock's holder takes
//! the GIL to look for signals, so waiting with the GIL would deadlock.

use std::cell::Cell;
use std::time::{Duration, Instant};

use parsewood::{Cancel, Error};
use pyo3::prelude::*;

use crate::errors::exception;

/// The time between looks for a signal. A look can wait 5 ms for another thread to yield the GIL.
const PATIENCE: Duration = Duration::from_millis(100);

thread_local! {
    static LAST_LOOK: Cell<Instant> = Cell::new(Instant::now());
    /// What a signal handler raised, on its way out through the library.
    static RAISED: Cell<Option<PyErr>> = const { Cell::new(None) };
}

/// Runs `work` without the GIL. It must hand [`on_signal`] to whatever can take long.
pub fn detached<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> PyResult<T> {
    // `list(forest.trees())` is many short calls with no Python code between them.
    py.check_signals()?;
    LAST_LOOK.set(Instant::now());
    let outcome = py.detach(work);
    match RAISED.take() {
        Some(raised) => Err(raised),
        None => outcome.map_err(|error| exception(py, &error)),
    }
}

/// A switch that is thrown when a signal handler raises an exception.
pub fn on_signal() -> Cancel {
    Cancel::when(|| {
        if LAST_LOOK.get().elapsed() < PATIENCE {
            return false;
        }
        let raised = Python::try_attach(|py| py.check_signals().err()).flatten();
        LAST_LOOK.set(Instant::now());
        raised.map(|raised| RAISED.set(Some(raised))).is_some()
    })
}
