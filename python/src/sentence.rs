//! Sentences as Python has them: a string, or a sequence of words and `(word, tags)` pairs.

use parsewood::Sentence;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyMapping, PyString};

use crate::errors::mistake;
use crate::records::Object;

pub fn read(sentence: &Object<'_>) -> PyResult<Sentence> {
    if let Ok(text) = sentence.cast::<PyString>() {
        return Ok(text.to_str()?.into());
    }
    let mut words = Sentence::new();
    for token in sentence.try_iter()? {
        push(&mut words, &token?)?;
    }
    Ok(words)
}

fn push(sentence: &mut Sentence, token: &Object<'_>) -> PyResult<()> {
    if let Ok(word) = token.cast::<PyString>() {
        sentence.push(word.to_str()?);
        return Ok(());
    }
    // A list is a pair too, since JSON makes lists of tuples.
    let tagged = token
        .extract::<[Object<'_>; 2]>()
        .and_then(|[word, given]| Ok((word.extract::<String>()?, tags(&given)?)));
    let Ok((word, tags)) = tagged else {
        return Err(PyTypeError::new_err(format!(
            "word {} is {:.80}; expected a str, (word, tag), (word, [tags]) or (word, {{tag: weight}})",
            sentence.len() + 1,
            token.repr()?.to_str()?,
        )));
    };
    sentence.push_tagged(&word, tags);
    Ok(())
}

fn tags(given: &Object<'_>) -> PyResult<Vec<(String, f64)>> {
    if given.is_instance_of::<PyString>() {
        Ok(vec![(given.extract()?, 1.0)])
    } else if let Ok(weights) = given.cast::<PyMapping>() {
        weights.items()?.extract()
    } else {
        given.try_iter()?.map(|tag| Ok((tag?.extract()?, 1.0))).collect()
    }
}

/// The tokens that [`read`] turns back into the sentence.
pub fn tokens<'py>(py: Python<'py>, sentence: &Sentence) -> PyResult<Vec<Object<'py>>> {
    let token = |(position, word)| {
        let mut tags: Vec<_> = sentence.tags(position).collect();
        if tags.is_empty() {
            return PyString::new(py, word).into_bound_py_any(py);
        }
        // A tag that is given twice counts with its larger weight, and a dict keeps the last.
        tags.sort_by(|a, b| a.1.total_cmp(&b.1));
        (word, tags.into_py_dict(py)?).into_bound_py_any(py)
    };
    sentence.words().enumerate().map(token).collect()
}

/// Reads tagged text, such as `they/PRP can/MD:0.7|NN:0.3`, as `(word, {tag: weight})` pairs.
#[pyfunction]
pub fn tagged<'py>(py: Python<'py>, text: &str) -> PyResult<Vec<Object<'py>>> {
    tokens(py, &Sentence::read_tagged(text).map_err(|error| mistake(py, &error))?)
}
