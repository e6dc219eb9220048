//! Trees that a forest is expected to have, and the records of where it has others.

use parsewood::analyzer::{Mismatch, Standing};
use parsewood::input::TextFormat;
use parsewood::tree::Difference;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyString, PyTuple};

use crate::interrupt::detached;
use crate::parser::Parser;
use crate::records::{Object, pair, record};
use crate::tree::Tree;

/// A `Tree`, or its text as the parser's own trees print.
pub fn read(given: &Object<'_>, parser: &Parser) -> PyResult<parsewood::Tree> {
    if let Ok(tree) = given.cast::<Tree>() {
        return Ok(tree.get().alone().into_owned());
    }
    let Ok(text) = given.cast::<PyString>() else {
        let kind = given.get_type().name()?;
        return Err(PyTypeError::new_err(format!("expected a Tree or its text, not {kind}")));
    };
    let text = text.to_str()?;
    detached(given.py(), || Ok(parser.analyzer.read_tree(text, TextFormat::Words)?.0))
}

pub fn mismatch<'py>(parser: &Bound<'py, Parser>, found: Mismatch) -> PyResult<Object<'py>> {
    let (py, text) = (parser.py(), found.to_string());
    let by = if let Standing::Lighter { by, .. } = found.standing { Some(by) } else { None };
    let difference = |Difference { span, expected, found, .. }: &Difference| {
        record(py, "Difference", (pair(span), expected, found))
    };
    let differences = found.differences.iter().map(difference).collect::<PyResult<Vec<_>>>()?;
    let rival = found.rival.map(|tree| Tree::parsed(parser, tree));
    record(py, "Mismatch", (found.standing.name(), by, rival, PyTuple::new(py, differences)?, text))
}
