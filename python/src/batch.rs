//! The library's batches, over Python's iterables and with its exceptions.

use parsewood::{Analyzer, Error, Sentence};
use pyo3::exceptions::{PyException, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::errors::exception;
use crate::interrupt::{detached, on_signal};
use crate::records::{self, Object};
use crate::sentence;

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
        analyzer: &Analyzer,
        work: impl Fn(&Analyzer, Sentence) -> Result<T, Error> + Sync,
        convert: impl Fn(T) -> PyResult<Object<'py>>,
    ) -> PyResult<Vec<Object<'py>>> {
        let Self { py, sentences, refusals, threads, return_exceptions } = self;
        let answers = detached(py, || {
            let mut answers = Vec::with_capacity(sentences.len());
            // `None` ends the batch at an answer that is to be raised.
            let keep = |answer: Result<T, Error>| {
                let goes_on = return_exceptions || answer.is_ok();
                answers.push(answer);
                if goes_on { Ok(()) } else { Err(None::<Error>) }
            };
            let batch = parsewood::Batch::new().threads(threads).backlog(usize::MAX);
            let work = |sentence, cancel: &_| work(&analyzer.with_cancel(cancel), sentence);
            let stopped = batch.cancel(&on_signal()).run(sentences, work, keep).err().flatten();
            stopped.map_or(Ok(answers), Err)
        })?;
        let mut answers = answers.into_iter().map(|it| it.map_err(|error| exception(py, &error)));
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

/// As the library takes it, with zero for one on each core.
pub fn threads(threads: Option<&Object<'_>>) -> PyResult<usize> {
    Ok(match threads {
        None => 0,
        Some(threads) if threads.ge(1)? => records::bound(threads)?,
        Some(_) => return Err(PyValueError::new_err("threads must be at least 1, or None")),
    })
}

/// Adds a note that names the sentence. Python 3.10 keeps it, but does not print it.
pub fn located(py: Python<'_>, error: PyErr, index: usize) -> PyErr {
    let note = format!("in the sentence at index {index}");
    error.value(py).setattr("__notes__", vec![note]).err().unwrap_or(error)
}
