//! Trees as Python has them: ours, NLTK's, and `None` for a sentence without a parse.

use parsewood::tree::TreeBuilder;
use parsewood::{Limit, Limits};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};

use crate::errors::exception;
use crate::records::{self, Object};
use crate::tree::Tree;

pub fn is_path(object: &Object<'_>) -> PyResult<bool> {
    Ok(object.is_instance_of::<PyString>() || object.hasattr("__fspath__")?)
}

pub fn read(trees: &Object<'_>, limits: &Limits) -> PyResult<Vec<parsewood::Tree>> {
    let (py, scored) = (trees.py(), records::class(trees.py(), "Scored")?);
    // Its children would pass for the trees of as many sentences.
    if trees.is_instance_of::<Tree>() || trees.is_instance(&scored)? || is_nltk(trees)? {
        return Err(PyTypeError::new_err("expected an iterable of trees, not one tree"));
    }
    let convert = |(index, item): (usize, PyResult<Object<'_>>)| {
        py.check_signals()?;
        let item = item?;
        let item = if item.is_instance(&scored)? { item.getattr("tree")? } else { item };
        if let Ok(tree) = item.cast::<Tree>() {
            return Ok(tree.get().without_features());
        }
        let mut builder = TreeBuilder::new();
        if item.is_none() {
            builder.open("").close();
        } else if is_nltk(&item)? {
            add_nltk(&mut builder, item, index, limits)?;
        } else {
            return Err(PyTypeError::new_err(format!(
                "the item at index {index} is {:.80}; expected a Tree, a Scored, an nltk.Tree or \
                 None. Treebank.load reads files, and Treebank(text) one str",
                item.repr()?.to_str()?
            )));
        }
        Ok(builder.build().expect("the one top node is closed"))
    };
    trees.try_iter()?.enumerate().map(convert).collect()
}

/// By its shape, so that NLTK need not be imported.
fn is_nltk(object: &Object<'_>) -> PyResult<bool> {
    Ok(object.is_instance_of::<PyList>() && object.hasattr("label")?)
}

fn add_nltk(
    builder: &mut TreeBuilder,
    root: Object<'_>,
    index: usize,
    limits: &Limits,
) -> PyResult<()> {
    let py = root.py();
    let mut open = vec![PyList::new(py, [root])?.try_iter()?];
    while let Some(children) = open.last_mut() {
        let Some(child) = children.next().transpose()? else {
            open.pop();
            if !open.is_empty() {
                builder.close();
            }
            continue;
        };
        if let Ok(word) = child.cast::<PyString>() {
            builder.word(word.to_str()?);
        } else if is_nltk(&child)? {
            // It also ends the walk of a tree that has itself as a child.
            if open.len() > limits.max_tree_depth {
                return Err(exception(py, &Limit::TreeDepth(limits.max_tree_depth).into()));
            }
            builder.open(child.call_method0("label")?.str()?.to_str()?);
            open.push(child.try_iter()?);
        } else if let Ok((word, tag)) = child.extract::<(String, String)>() {
            builder.open(&tag).word(&word).close();
        } else {
            return Err(PyTypeError::new_err(format!(
                "the tree at index {index} has the leaf {:.80}; expected a str or (word, tag)",
                child.repr()?.to_str()?
            )));
        }
    }
    Ok(())
}
