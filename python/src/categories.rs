//! Categories on their way to and from `parsewood/_categories.py`.

use std::collections::HashMap;

use parsewood::features::{Kind, Value};
use parsewood::{GrammarBuilder, Limit, Limits};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::errors::{exception, refusal};
use crate::records::{self, Object};

/// About what one of a value's [`parts`] costs in Python, in bytes.
const PART_SIZE: usize = 256;

/// A kind of value, and its contents.
pub type Part<'py> = (&'static str, Object<'py>);

/// The `Category` with this text from a grammar file.
pub fn record<'py>(py: Python<'py>, written: &str) -> PyResult<Object<'py>> {
    records::class(py, "Category")?.call_method1("_of", (written,))
}

/// A `Category`'s text, if the object is one.
pub fn text(object: &Object<'_>) -> PyResult<Option<String>> {
    let is_category = object.is_instance(&records::class(object.py(), "Category")?)?;
    is_category.then(|| object.str()?.extract()).transpose()
}

/// Reads a category, and adds features whose values are in the notation. It gives its text in a rule, its
/// text as a feature's value, its name and its parts.
#[pyfunction]
pub fn read_category<'py>(
    py: Python<'py>,
    written: &str,
    features: Vec<(String, String)>,
) -> PyResult<(String, String, String, Vec<Part<'py>>)> {
    let mut builder = GrammarBuilder::new();
    let mut category = builder.category(written);
    for (feature, value) in features {
        let value: Value = value.parse().map_err(|error| exception(py, &error))?;
        category = builder.feature(category, &feature, value);
    }
    builder.rule(category, &[]);
    let grammar = builder.build().map_err(|error| refusal(py, &error, None))?;
    let rule = grammar.rules().next().expect("it has a rule");
    let (text, value) = (rule.texts().next(), rule.categories().flatten().next());
    let (text, value) = text.zip(value).expect("its left side is a category");
    Ok((text, value.to_string(), grammar.name(rule.lhs()).into(), parts(py, &value)?))
}

/// A value as a flat list, itself first. A part names those in it by their places, which are later than
/// its own unless they are shared.
pub fn parts<'py>(py: Python<'py>, whole: &Value) -> PyResult<Vec<Part<'py>>> {
    let (mut values, mut parts) = (vec![whole.clone()], Vec::new());
    let mut places: HashMap<_, _> = whole.identity().map(|it| (it, 0)).into_iter().collect();
    // Tuples are not shared here, so some that double at each level outgrow any memory.
    let most = Limits::default().max_memory;
    while let Some(value) = values.get(parts.len()).cloned() {
        py.check_signals()?;
        if values.len() > most / PART_SIZE {
            return Err(exception(py, &Limit::Memory(most).into()));
        }
        let mut place = |part: Value| {
            let next = values.len();
            let at = part.identity().map_or(next, |it| *places.entry(it).or_insert(next));
            values.extend((at == next).then_some(part));
            at
        };
        let items = Vec::from_iter(value.items().map(&mut place));
        parts.push(match value.kind() {
            Kind::Text(text) => ("atom", text.into_bound_py_any(py)?),
            Kind::Integer(number) => ("atom", number.into_bound_py_any(py)?),
            Kind::Boolean(truth) => ("atom", truth.into_bound_py_any(py)?),
            Kind::None => ("atom", py.None().into_bound(py)),
            Kind::Variable(name) => ("variable", name.into_bound_py_any(py)?),
            Kind::Formula(text) => ("formula", text.into_bound_py_any(py)?),
            Kind::Structure => {
                let special = |name: &'static str| Some((name, value.get(name)?));
                let all = special("*type*").into_iter().chain(value.features());
                let all = all.chain(special("*slash*")).map(|(name, part)| (name, place(part)));
                ("structure", Vec::from_iter(all).into_bound_py_any(py)?)
            }
            Kind::List => ("list", items.into_bound_py_any(py)?),
            Kind::Tuple => ("tuple", items.into_bound_py_any(py)?),
            Kind::Set => ("set", items.into_bound_py_any(py)?),
            Kind::Concatenation => {
                ("concatenation", (value.to_string(), items).into_bound_py_any(py)?)
            }
            Kind::Union => ("union", (value.to_string(), items).into_bound_py_any(py)?),
            _ => ("atom", value.to_string().into_bound_py_any(py)?),
        });
    }
    Ok(parts)
}
