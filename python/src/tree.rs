//! `parsewood.Tree`.

use std::borrow::Cow;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use parsewood::render;
use parsewood::tree::{Subtree, TreeBuilder, Visit};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyIterator, PyTuple};

use crate::errors::in_python;
use crate::interrupt::detached;
use crate::lazy::Lazy;
use crate::records::{self, Object};

/// A labelled tree with words as its leaves, read from brackets. It never changes.
///
/// Trees are equal if they have the same shape, labels and words. No method recurses.
#[pyclass(module = "parsewood", frozen, eq, hash, sequence)]
pub struct Tree {
    whole: Arc<parsewood::Tree>,
    /// Its place in `whole`, in preorder.
    index: usize,
}

#[pymethods]
impl Tree {
    #[new]
    fn read(text: &str) -> PyResult<Self> {
        let tree = text.parse::<parsewood::Tree>();
        tree.map(Self::new).map_err(|error| PyValueError::new_err(error.worded(in_python)))
    }

    /// Its category.
    #[getter]
    fn label(&self) -> &str {
        self.top().label()
    }

    /// The position of its first word in the sentence, and the one after its last.
    #[getter]
    fn span(&self) -> (usize, usize) {
        let span = self.top().span();
        (span.start, span.end)
    }

    /// The trees and words under it. Indexing and iteration give the same.
    #[getter]
    fn children<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let (mut children, mut index) = (Vec::new(), self.index + 1);
        for child in self.top().children() {
            children.push(match child.is_word() {
                true => child.label().into_bound_py_any(py)?,
                false => Self { whole: self.whole.clone(), index }.into_bound_py_any(py)?,
            });
            index += child.nodes().len();
        }
        PyTuple::new(py, children)
    }

    /// The words at its leaves, in order.
    fn words(&self) -> Vec<&str> {
        self.top().words().collect()
    }

    /// Itself and all the trees under it, parents before children.
    fn subtrees(&self) -> Lazy {
        let inner = (self.index..).zip(self.top().nodes()).filter(|(_, node)| !node.is_word());
        let (whole, indices) =
            (self.whole.clone(), inner.map(|(index, _)| Ok(index)).collect::<Vec<_>>());
        Lazy::new(indices.into_iter(), move |py, index| {
            Self { whole: whole.clone(), index }.into_bound_py_any(py)
        })
    }

    /// Calls `node(label, children)` from the leaves up, and returns the result for the root.
    ///
    /// A child is the result for a subtree, or a word. If given, `word` converts each, left to right.
    #[pyo3(signature = (node, word = None))]
    fn fold<'py>(&self, node: &Object<'py>, word: Option<&Object<'py>>) -> PyResult<Object<'py>> {
        let (mut values, mut starts) = (Vec::new(), Vec::new());
        for visit in self.top().walk() {
            match (visit, word) {
                (Visit::Open(_), _) => starts.push(values.len()),
                (Visit::Word(leaf), Some(word)) => values.push(word.call1((leaf.label(),))?),
                (Visit::Word(leaf), None) => {
                    values.push(leaf.label().into_bound_py_any(node.py())?)
                }
                (Visit::Close(parent), _) => {
                    let children = values.split_off(starts.pop().unwrap_or(0));
                    values.push(node.call1((parent.label(), children))?);
                }
            }
        }
        Ok(values.remove(0))
    }

    /// The same tree as an `nltk.Tree`.
    fn to_nltk<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.fold(&py.import("nltk")?.getattr("Tree")?, None)
    }

    /// In brackets, over several lines if it is long.
    fn indented(&self) -> String {
        render::tree_indented(&self.alone())
    }

    /// Drawn with lines, for a terminal.
    #[pyo3(signature = (*, limits = None))]
    fn drawn(&self, py: Python<'_>, limits: Option<&Object<'_>>) -> PyResult<String> {
        let limits = records::limits(limits)?;
        detached(py, || Ok(render::tree_drawn(&self.alone(), &limits)?.trim_end().into()))
    }

    /// As an SVG picture.
    #[pyo3(signature = (*, limits = None))]
    fn to_svg(&self, py: Python<'_>, limits: Option<&Object<'_>>) -> PyResult<String> {
        let limits = records::limits(limits)?;
        detached(py, || render::tree_svg(&self.alone(), &limits))
    }

    /// As a Graphviz graph.
    fn to_dot(&self) -> String {
        render::tree_dot(&self.alone())
    }

    /// As JSON text: objects with `label`, `start`, `end` and `children`, and words as strings.
    fn to_json(&self) -> String {
        render::tree_json(&self.alone())
    }

    fn __len__(&self) -> usize {
        self.top().children().count()
    }

    /// Even without children, so that `if tree:` means "if there is one".
    fn __bool__(&self) -> bool {
        true
    }

    fn __getitem__<'py>(&self, index: &Object<'py>) -> PyResult<Object<'py>> {
        self.children(index.py())?.as_any().get_item(index)
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        self.children(py)?.try_iter()
    }

    fn __str__(&self) -> String {
        self.top().to_string()
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("Tree({})", self.__str__().into_bound_py_any(py)?.repr()?))
    }

    /// A picture that is refused leaves the plain `repr`.
    fn _repr_svg_(&self, py: Python<'_>) -> PyResult<Option<String>> {
        detached(py, || Ok(render::tree_svg(&self.alone(), &Default::default()).ok()))
    }

    /// Not as brackets, which cannot hold every word. The whole tree goes, so that spans survive.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let (mut shape, mut labels) = (String::new(), Vec::new());
        for visit in self.whole.root().walk() {
            let (step, node) = match visit {
                Visit::Open(node) => ('(', Some(node)),
                Visit::Word(node) => ('w', Some(node)),
                Visit::Close(_) => (')', None),
            };
            shape.push(step);
            labels.extend(node.map(Subtree::label));
        }
        records::reduction(py, "load_tree", (shape, labels, self.index))
    }

    /// Reads what `__reduce__` wrote.
    #[staticmethod]
    fn _restore(shape: &str, labels: Vec<String>, index: usize) -> PyResult<Self> {
        let (mut builder, mut labels) = (TreeBuilder::new(), labels.iter());
        let whole = shape.chars().try_for_each(|step| {
            match step {
                '(' => builder.open(labels.next()?),
                'w' => builder.word(labels.next()?),
                _ => builder.close(),
            };
            Some(())
        });
        let whole = whole.and_then(|()| builder.build()).filter(|tree| tree.node(index).is_some());
        let whole = whole.ok_or_else(|| PyValueError::new_err("the pickled tree is damaged"))?;
        Ok(Self { whole: Arc::new(whole), index })
    }
}

impl Tree {
    pub fn new(tree: parsewood::Tree) -> Self {
        Self { whole: Arc::new(tree), index: 0 }
    }

    fn top(&self) -> Subtree<'_> {
        self.whole.node(self.index).expect("an index lies within its tree")
    }

    /// As a tree of its own.
    pub fn alone(&self) -> Cow<'_, parsewood::Tree> {
        if self.index == 0 {
            return Cow::Borrowed(&self.whole);
        }
        let mut builder = TreeBuilder::new();
        builder.subtree(self.top());
        Cow::Owned(builder.build().expect("a subtree has one top node"))
    }
}

impl PartialEq for Tree {
    fn eq(&self, other: &Self) -> bool {
        self.alone() == other.alone()
    }
}

impl Hash for Tree {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.alone().hash(state);
    }
}
