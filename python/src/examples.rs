//! Sentences for training as Python has them: any sentence, an `Example`, or a tree.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};

use parsewood::Error;
use parsewood::training::Example;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyIterator, PyString, PyTuple};

use crate::errors::exception;
use crate::records::{Object, class, record};
use crate::sentence;
use crate::tree::Tree;

/// The items that are read each time that the GIL is taken.
const CHUNK: usize = 64;

/// Reads `(the man) saw (a dog)`, or a treebank's tree, as an `Example`.
///
/// If it is `tagged`, the text has `word/TAG` tokens, and a tree's tags are kept.
#[pyfunction]
#[pyo3(signature = (source, *, tagged = false))]
pub fn bracketed<'py>(source: &Object<'py>, tagged: bool) -> PyResult<Object<'py>> {
    let py = source.py();
    let example = match (source.cast::<PyString>(), tree(source)?) {
        (Ok(text), _) => {
            Example::bracketed(text.to_str()?, tagged).map_err(|e| exception(py, &e))?
        }
        (_, Some(tree)) => Example::of_tree(&tree, tagged),
        _ => return Err(PyTypeError::new_err("expected a str with brackets, or a tree")),
    };
    let brackets = PyTuple::new(py, example.brackets.iter().map(|span| (span.start, span.end)))?;
    record(py, "Example", (sentence::tokens(py, &example.sentence)?, brackets))
}

/// One of our trees, or of NLTK's, whose children could otherwise pass for tagged words.
fn tree(item: &Object<'_>) -> PyResult<Option<parsewood::Tree>> {
    if let Ok(tree) = item.cast::<Tree>() {
        return Ok(Some(tree.get().without_features()));
    }
    if !item.hasattr("leaves")? {
        return Ok(None);
    }
    let tree = item.str()?.to_str()?.parse::<parsewood::Tree>();
    tree.map(Some).map_err(|error| PyValueError::new_err(error.to_string()))
}

fn read(item: &Object<'_>) -> PyResult<Example> {
    if item.is_instance_of::<PyString>() {
        return sentence::read(item).map(Example::from);
    }
    if let Some(tree) = tree(item)? {
        return Ok(Example::of_tree(&tree, false));
    }
    if !item.is_instance(&class(item.py(), "Example")?)? {
        return sentence::read(item).map(Example::from);
    }
    let mut example = Example::from(sentence::read(&item.getattr("sentence")?)?);
    for bracket in item.getattr("brackets")?.try_iter()? {
        let bracket = bracket?;
        let Ok([start, end]) = bracket.extract::<[usize; 2]>() else {
            let message = format!("a bracket is (start, end), counted from zero, not {bracket:?}");
            return Err(PyTypeError::new_err(message));
        };
        example.brackets.push(start..end);
    }
    Ok(example)
}

/// A Python iterable, for any thread to read without holding the GIL for long.
pub struct Examples {
    iterable: Py<PyAny>,
    /// What ended a pass early.
    raised: Mutex<Option<PyErr>>,
}

impl Examples {
    pub fn new(iterable: &Object<'_>) -> PyResult<Self> {
        if iterable.is_instance_of::<PyString>() {
            return Err(PyTypeError::new_err("expected an iterable of sentences, not one str"));
        }
        Ok(Self { iterable: iterable.clone().unbind(), raised: Mutex::default() })
    }

    /// One pass. After an exception it gives `Error::Cancelled`, and [`check`](Self::check) raises it.
    pub fn read(&self) -> impl Iterator<Item = Result<Example, Error>> + Send {
        let (mut items, mut ready, mut index) = (None::<Py<PyIterator>>, VecDeque::new(), 0);
        let mut refill = move |py: Python<'_>, ready: &mut VecDeque<_>| -> PyResult<()> {
            let items = match &mut items {
                Some(items) => items,
                none => none.insert(self.iterable.bind(py).try_iter()?.unbind()),
            };
            for item in items.bind(py).clone().take(CHUNK) {
                let example = read(&item?).map_err(|error| crate::batch::located(py, error, index));
                ready.push_back(Ok(example?));
                index += 1;
            }
            Ok(())
        };
        let mut has_ended = false;
        std::iter::from_fn(move || {
            if ready.is_empty() && !has_ended {
                let filled = Python::attach(|py| refill(py, &mut ready));
                has_ended = ready.len() < CHUNK;
                if let Err(raised) = filled {
                    *self.raised.lock().unwrap_or_else(PoisonError::into_inner) = Some(raised);
                    ready = [Err(Error::Cancelled)].into();
                }
            }
            ready.pop_front()
        })
    }

    pub fn check(&self) -> PyResult<()> {
        self.raised.lock().unwrap_or_else(PoisonError::into_inner).take().map_or(Ok(()), Err)
    }
}
