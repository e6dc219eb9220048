//! `parsewood.Model`.

use std::hash::{Hash, Hasher};
use std::path::PathBuf;

use parsewood::grammar::DiagnosticKind;
use parsewood::latent::{self, Subcategory};
use parsewood::training::{ModelTrainer, SplitMerge, Step};
use parsewood::{Error, Limits};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyTuple};

use crate::batch;
use crate::errors::{exception, in_python, named, refusal, unreadable};
use crate::grammar::Grammar;
use crate::interrupt::{detached, on_signal};
use crate::records::{self, Object, record};
use crate::treebank::{score, treebank};

/// A treebank's grammar, with hidden subcategories of its labels that were learnt from the trees.
///
/// Give it to a `Parser` in place of a grammar. `str(model)` is the text of its file.
#[pyclass(module = "parsewood", frozen, eq, hash)]
pub struct Model {
    pub inner: latent::Model,
    /// The coarse grammar, which has no subcategories.
    #[pyo3(get)]
    pub grammar: Py<Grammar>,
    /// Its file, once it has been pickled: a parser may be sent with every task.
    file: PyOnceLock<Py<PyBytes>>,
}

#[pymethods]
impl Model {
    /// Reads a model from the text of its file.
    #[new]
    #[pyo3(signature = (text, *, limits = None))]
    fn new(py: Python<'_>, text: &str, limits: Option<&Object<'_>>) -> PyResult<Self> {
        Self::read(py, text.as_bytes(), &records::limits(limits)?)
    }

    /// Reads a model's file. One that is damaged, or of a later version, raises `GrammarError`.
    #[staticmethod]
    #[pyo3(signature = (path, *, limits = None))]
    fn load(py: Python<'_>, path: PathBuf, limits: Option<&Object<'_>>) -> PyResult<Self> {
        let limits = records::limits(limits)?;
        let read = py.detach(|| latent::Model::load_with(&path, &limits));
        let inner =
            read.map_err(|error| match (error.diagnostics()[0].kind, std::fs::metadata(&path)) {
                (DiagnosticKind::Unreadable(kind), found) => {
                    unreadable(found.err().unwrap_or(kind.into()), &path)
                }
                _ => refusal(py, &error, Some(&path)),
            });
        Self::of(py, inner?)
    }

    /// Learns a model from a `Treebank`, or from an iterable that makes one, on all cores.
    ///
    /// Labels are split and merged for some `cycles`. A `product` of several grammars is slower and more
    /// accurate. The same `seed` gives the same model. Given `held_out` trees, it keeps the cycle that parses
    /// them best. `progress` is called with a `Step` after each iteration.
    ///
    /// A cycle that would pass the limit on memory draws a `TrainingWarning`, and leaves those before it.
    #[staticmethod]
    #[pyo3(
        signature = (
            trees, cycles = 4, *, product = 1, seed = Some(0), held_out = None, keep_function_tags = false,
            threads = None, limits = None, progress = None
        ),
        text_signature = "(trees, cycles=4, *, product=1, seed=0, held_out=None, keep_function_tags=False, \
                          threads=None, limits=None, progress=None)"
    )]
    #[allow(clippy::too_many_arguments, reason = "in Python they are keywords")]
    fn train(
        trees: &Object<'_>,
        #[pyo3(from_py_with = records::bound)] cycles: usize,
        #[pyo3(from_py_with = records::bound)] product: usize,
        #[pyo3(from_py_with = records::seed)] seed: Option<u64>,
        held_out: Option<&Object<'_>>,
        keep_function_tags: bool,
        threads: Option<&Object<'_>>,
        limits: Option<&Object<'_>>,
        progress: Option<&Object<'_>>,
    ) -> PyResult<Self> {
        let (py, mut options) = (trees.py(), SplitMerge::default());
        (options.cycles, options.product, options.seed) =
            (cycles, product, seed.unwrap_or_default());
        (options.threads, options.limits) = (batch::threads(threads)?, records::limits(limits)?);
        options.keep_function_tags = keep_function_tags;
        let trees = treebank(trees, None, false)?;
        let held_out = held_out.map(|trees| treebank(trees, None, false)).transpose()?;
        let mut trainer = detached(py, || {
            let mut trainer = ModelTrainer::with_cancel(&trees, &options, &on_signal())?;
            held_out.iter().try_for_each(|trees| trainer.hold_out(trees)).map(|()| trainer)
        })?;
        while let Some(next) = detached(py, || Ok(trainer.next()))? {
            match (next, progress) {
                (Ok(next), Some(progress)) => _ = progress.call1((step(py, next)?,))?,
                (Ok(_), None) => {}
                (Err(Error::Limit(limit)), _) => {
                    let (kept, limit) = (trainer.model().cycles(), limit.worded(in_python));
                    let message =
                        format!("kept the model of cycle {kept}, since another would go {limit}");
                    let warning = named(py, "TrainingWarning", (message,));
                    py.import("warnings")?.call_method1("warn", (warning.value(py),))?;
                }
                (Err(error), _) => return Err(exception(py, &error)),
            }
        }
        Self::of(py, trainer.model().clone())
    }

    /// Writes its file, which keeps neither its `pruning` nor another start symbol.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let written = py.detach(|| std::fs::write(&path, self.inner.to_string()));
        written.map_err(|error| unreadable(error, &path))
    }

    /// The cycles of splitting and merging that made it.
    #[getter]
    fn cycles(&self) -> usize {
        self.inner.cycles()
    }

    /// The number of grammars whose product it is.
    #[getter]
    fn product(&self) -> usize {
        self.inner.product()
    }

    /// How unlikely an alternative must be for parsing to drop it.
    #[getter]
    fn pruning(&self) -> f64 {
        self.inner.pruning()
    }

    /// The same model, which drops the alternatives that are less likely than this. Zero drops none.
    fn with_pruning(&self, py: Python<'_>, pruning: f64) -> PyResult<Self> {
        let inner = self.inner.with_pruning(pruning).map_err(|error| exception(py, &error))?;
        Ok(Self { inner, grammar: self.grammar.clone_ref(py), file: PyOnceLock::new() })
    }

    /// The same model under another start symbol.
    fn with_start(&self, py: Python<'_>, start: &str) -> PyResult<Self> {
        let grammar =
            self.inner.grammar().with_start(start).map_err(|error| exception(py, &error))?;
        let grammar = Py::new(py, Grammar::from(grammar))?;
        Ok(Self { inner: self.inner.clone(), grammar, file: PyOnceLock::new() })
    }

    /// All its subcategories by label, each with its `top` likeliest words and lists of children.
    #[pyo3(signature = (top = 5))]
    fn subcategories<'py>(
        &self,
        py: Python<'py>,
        #[pyo3(from_py_with = records::bound)] top: usize,
    ) -> PyResult<Vec<Object<'py>>> {
        let all = py.detach(|| Vec::from_iter(self.inner.subcategories(top)));
        all.into_iter().map(|found| subcategory(py, found)).collect()
    }

    fn __str__(&self, py: Python<'_>) -> String {
        py.detach(|| self.inner.to_string())
    }

    pub fn __repr__(&self) -> String {
        format!("<Model of {} cycles, product of {}>", self.cycles(), self.product())
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let file =
            self.file.get_or_init(py, || PyBytes::new(py, self.__str__(py).as_bytes()).unbind());
        records::reduction(py, "load_model", (file, self.start(), self.pruning()))
    }

    /// Reads what `__reduce__` wrote. It has been held to limits once already.
    #[staticmethod]
    fn _restore(py: Python<'_>, file: &[u8]) -> PyResult<Self> {
        let mut limits = Limits::default();
        limits.max_grammar_size = usize::MAX;
        Self::read(py, file, &limits)
    }
}

impl Model {
    fn of(py: Python<'_>, inner: latent::Model) -> PyResult<Self> {
        let grammar = Py::new(py, Grammar::from(inner.grammar().clone()))?;
        Ok(Self { inner, grammar, file: PyOnceLock::new() })
    }

    fn read(py: Python<'_>, bytes: &[u8], limits: &Limits) -> PyResult<Self> {
        let read = py.detach(|| latent::Model::from_bytes(bytes, limits));
        Self::of(py, read.map_err(|error| refusal(py, &error, None))?)
    }

    fn start(&self) -> &str {
        let grammar = &self.grammar.get().inner;
        grammar.name(grammar.start())
    }
}

impl PartialEq for Model {
    fn eq(&self, other: &Self) -> bool {
        (self.start(), self.pruning(), &self.inner)
            == (other.start(), other.pruning(), &other.inner)
    }
}

impl Hash for Model {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.grammar.get(), self.cycles(), self.product()).hash(state);
    }
}

fn step(py: Python<'_>, step: Step) -> PyResult<Object<'_>> {
    let Step { cycle, grammar, stage, log_likelihood, subcategories, ends_cycle, held_out, .. } =
        step;
    let held_out = held_out.map(|found| score(py, &found)).transpose()?;
    record(
        py,
        "Step",
        (cycle, grammar, stage.name(), log_likelihood, subcategories, ends_cycle, held_out),
    )
}

fn subcategory(py: Python<'_>, found: Subcategory) -> PyResult<Object<'_>> {
    let Subcategory { grammar, label, number, share, words, children, .. } = found;
    let children = children.into_iter().map(|(them, weight)| Ok((PyTuple::new(py, them)?, weight)));
    let children = PyTuple::new(py, children.collect::<PyResult<Vec<_>>>()?)?;
    record(py, "Subcategory", (grammar, label, number, share, PyTuple::new(py, words)?, children))
}
