//! Answering many sentences on all cores.
//!
//! Each call has threads of its own. A pool would outlive the call, and be dead in a forked child.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;

use parsewood::{Cancel, Error, Sentence};
use pyo3::exceptions::{PyException, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::errors::exception;
use crate::interrupt::{PATIENCE, detached, on_signal};
use crate::records::{self, Object};
use crate::sentence;

/// A sentence's index, and what became of it.
type Answer<T> = (usize, Result<T, Error>);

pub struct Batch<'py> {
    py: Python<'py>,
    sentences: Vec<Sentence>,
    /// For each item, in order, why it is not among the sentences, if it is not.
    refusals: Vec<Option<PyErr>>,
    threads: usize,
    return_exceptions: bool,
}

impl<'py> Batch<'py> {
    pub fn new(
        sentences: &Object<'py>,
        threads: Option<&Object<'py>>,
        return_exceptions: bool,
    ) -> PyResult<Self> {
        if sentences.is_instance_of::<PyString>() {
            return Err(PyTypeError::new_err("expected an iterable of sentences, not one str"));
        }
        let threads = self::threads(threads)?;
        let (py, items) = (sentences.py(), sentences.try_iter()?);
        let (mut sentences, mut refusals) = (Vec::new(), Vec::new());
        for (index, item) in items.enumerate() {
            py.check_signals()?;
            match sentence::read(&item?).map(|sentence| sentences.push(sentence)) {
                // `KeyboardInterrupt` and `SystemExit` are not an item's fault.
                Err(error) if !(return_exceptions && error.is_instance_of::<PyException>(py)) => {
                    return Err(located(py, error, index));
                }
                read => refusals.push(read.err()),
            }
        }
        Ok(Self { py, sentences, refusals, threads, return_exceptions })
    }

    /// The converted answers, in order.
    pub fn answer<T: Send>(
        self,
        work: impl Fn(Sentence, &Cancel) -> Result<T, Error> + Sync,
        convert: impl Fn(T) -> PyResult<Object<'py>>,
    ) -> PyResult<Vec<Object<'py>>> {
        let Self { py, sentences, refusals, threads, return_exceptions } = self;
        let answers = detached(py, || in_parallel(&sentences, threads, return_exceptions, &work))?;
        let mut answers = answers.into_iter().map(|(_, it)| it.map_err(|e| exception(py, &e)));
        let all = refusals.into_iter().map_while(|it| it.map(Err).or_else(|| answers.next()));
        let convert = |(index, answer)| match answer {
            Ok(answer) => convert(answer),
            Err(error) if return_exceptions => {
                Ok(PyErr::into_value(error, py).into_bound(py).into_any())
            }
            Err(error) => Err(located(py, error, index)),
        };
        all.enumerate().map(convert).collect()
    }
}

pub fn threads(threads: Option<&Object<'_>>) -> PyResult<usize> {
    Ok(match threads {
        None => thread::available_parallelism().map_or(1, NonZeroUsize::get),
        Some(threads) if threads.ge(1)? => records::bound(threads)?,
        Some(_) => return Err(PyValueError::new_err("threads must be at least 1, or None")),
    })
}

/// Adds a note that names the sentence. Python 3.10 keeps it, but does not print it.
pub fn located(py: Python<'_>, error: PyErr, index: usize) -> PyErr {
    let note = format!("in the sentence at index {index}");
    error.value(py).setattr("__notes__", vec![note]).err().unwrap_or(error)
}

/// The answers in order. Unless it is to `go_on`, those after an error may be missing.
fn in_parallel<T: Send>(
    sentences: &[Sentence],
    threads: usize,
    go_on: bool,
    work: &(impl Fn(Sentence, &Cancel) -> Result<T, Error> + Sync),
) -> Result<Vec<Answer<T>>, Error> {
    let (next, cancel, signal) = (AtomicUsize::new(0), Cancel::new(), on_signal());
    let take_turns = || {
        let mut answers = Vec::new();
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(sentence) = sentences.get(index).filter(|_| cancel.check().is_ok()) else {
                return answers;
            };
            let answer = work(sentence.clone(), &cancel);
            if answer.is_err() && !go_on {
                next.fetch_max(sentences.len(), Ordering::Relaxed);
            }
            answers.push((index, answer));
        }
    };
    let mut answers = Vec::with_capacity(sentences.len());
    thread::scope(|scope| {
        let (sender, finished) = mpsc::channel();
        for started in 0..threads.min(sentences.len()) {
            let sender = sender.clone();
            match thread::Builder::new().spawn_scoped(scope, move || sender.send(take_turns()).ok())
            {
                Ok(_) => {}
                Err(_) if started > 0 => break,
                Err(error) => {
                    return Err(Error::Invalid(format!("cannot start a thread: {error}")));
                }
            }
        }
        drop(sender);
        // Only the calling thread can run signal handlers, so it watches while the others work.
        loop {
            match finished.recv_timeout(PATIENCE) {
                Ok(some) => answers.extend(some),
                Err(RecvTimeoutError::Timeout) => {
                    signal.check().inspect_err(|_| cancel.cancel())?
                }
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
            }
        }
    })?;
    answers.sort_unstable_by_key(|&(index, _)| index);
    Ok(answers)
}
