//! `parsewood.Node`.

use std::hash::{Hash, Hasher};

use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::grammar::rule;
use crate::lazy::Lazy;
use crate::records::record;

/// A symbol over a span, shared by all the trees of a forest that have it.
///
/// In an infinite forest a node can be its own descendant.
#[pyclass(module = "parsewood", frozen, eq, hash)]
pub struct Node {
    grammar: parsewood::Grammar,
    pub inner: parsewood::forest::Node,
}

#[pymethods]
impl Node {
    /// The name of its symbol.
    #[getter]
    fn label(&self) -> &str {
        self.inner.label()
    }

    /// The position of its first word, and the one after its last.
    #[getter]
    fn span(&self) -> (usize, usize) {
        (self.inner.span().start, self.inner.span().end)
    }

    /// Whether its symbol is a terminal.
    #[getter]
    fn is_terminal(&self) -> bool {
        self.grammar.is_terminal(self.inner.symbol())
    }

    /// The ways to make it, lazily.
    fn alternatives(&self) -> Lazy {
        let grammar = self.grammar.clone();
        Lazy::new(self.inner.alternatives().map(Ok), move |py, way| {
            let rule = way.rule.map(|id| rule(py, &grammar, grammar.rule(id))).transpose()?;
            let children = way.children.into_iter().map(|child| Self::new(&grammar, child));
            record(py, "Alternative", (rule, PyTuple::new(py, children)?))
        })
    }

    fn __repr__(&self) -> String {
        format!("<Node {:?}>", self.inner)
    }
}

impl Node {
    pub fn new(grammar: &parsewood::Grammar, inner: parsewood::forest::Node) -> Self {
        Self { grammar: grammar.clone(), inner }
    }
}

/// By name, so that it also means something between the nodes of two grammars.
impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        (self.span(), self.is_terminal(), self.label())
            == (other.span(), other.is_terminal(), other.label())
    }
}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.span(), self.label()).hash(state);
    }
}
