//! `parsewood.Grammar`.

use std::fs::File;
use std::hash::{Hash, Hasher};
use std::io::Read;
use std::path::{Path, PathBuf};

use parsewood::grammar::{Diagnostic, DiagnosticKind};
use parsewood::{GrammarBuilder, Limits};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyList, PyMapping, PyString, PyTuple};

use crate::categories;
use crate::errors::{exception, named, refusal, unreadable, warn};
use crate::interrupt::{detached, on_signal};
use crate::lazy::Lazy;
use crate::records::{self, Object};
use crate::rules::{self, rule};

/// A context-free grammar or a feature grammar, with or without weights, read from text in NLTK's notation.
///
/// It raises `GrammarError` for faults, and issues `GrammarWarning` for what only looks like one.
#[pyclass(module = "parsewood", frozen, eq, hash)]
pub struct Grammar {
    pub inner: parsewood::Grammar,
    /// Text that reads back as these rules, with their lines and their order among equal trees.
    source: PyOnceLock<Py<PyBytes>>,
    /// Whether its weights are not those of the source.
    is_reweighted: bool,
}

#[pymethods]
impl Grammar {
    #[new]
    #[pyo3(signature = (text, *, start = None, limits = None))]
    fn new(
        text: &Bound<'_, PyString>,
        #[pyo3(from_py_with = optional_start)] start: Option<String>,
        limits: Option<&Object<'_>>,
    ) -> PyResult<Self> {
        let (py, limits) = (text.py(), records::limits(limits)?);
        match Self::read(&text.encode_utf8()?, start.as_deref(), &limits) {
            Err(_) if Path::new(text.to_str()?).is_file() => {
                let message = format!("{text:?} names a file; read it with Grammar.load");
                Err(named(py, "GrammarError", (message,)))
            }
            read => read?.warn(py),
        }
    }

    /// Reads a grammar file in UTF-8 or UTF-16, and any other in `encoding`, by default Windows-1252.
    #[staticmethod]
    #[pyo3(signature = (path, *, start = None, limits = None, encoding = None))]
    fn load(
        py: Python<'_>,
        path: PathBuf,
        #[pyo3(from_py_with = optional_start)] start: Option<String>,
        limits: Option<&Object<'_>>,
        encoding: Option<&str>,
    ) -> PyResult<Self> {
        let encoding = encoding.map(str::parse).transpose().map_err(|e| exception(py, &e))?;
        let given = records::limits(limits)?;
        let (mut limits, mut bytes) = (given, Vec::new());
        // One byte more than the limit is enough to be refused.
        let most = (limits.max_grammar_size as u64).saturating_add(1);
        py.detach(|| File::open(&path)?.take(most).read_to_end(&mut bytes))
            .map_err(|error| unreadable(error, &path))?;
        // A pickle names no encoding, so the source is kept in UTF-8. The limit is on the file.
        if encoding.is_some() && bytes.len() <= limits.max_grammar_size {
            let decoded = py.detach(|| parsewood::pickling::grammar_text(&bytes, encoding));
            let refuse = |error| refusal(py, &error, Some(&path));
            (bytes, limits.max_grammar_size) = (decoded.map_err(refuse)?.into(), usize::MAX);
        }
        let is_reference = |it: &Diagnostic| it.kind == DiagnosticKind::Reference;
        let read = py.detach(|| match parsewood::Grammar::from_bytes(&bytes, &limits) {
            // It refers to other files. They may be gone when a pickle is opened, so that gets
            // the printed grammar.
            Err(error) if error.diagnostics().iter().any(is_reference) && path.is_file() => {
                let whole = parsewood::Grammar::load_as(&path, encoding, &given);
                whole.inspect(|whole| bytes = whole.to_string().into())
            }
            read => read,
        });
        let inner = read.map_err(|error| refusal(py, &error, Some(&path)))?;
        Self::starting_at(py, inner, start.as_deref(), Some(&PyBytes::new(py, &bytes)))?.warn(py)
    }

    /// Makes a grammar of `Rule`s. On a right side a `str` is a nonterminal, and a word is a `Terminal`.
    ///
    /// A `Category` in place of a `str` makes it a feature grammar. `start` may be a list of names.
    #[staticmethod]
    #[pyo3(signature = (rules, *, start = None, preferences = false))]
    fn from_rules(
        rules: &Object<'_>,
        start: Option<&Object<'_>>,
        preferences: bool,
    ) -> PyResult<Self> {
        let (py, mut builder) = (rules.py(), GrammarBuilder::new());
        rules.try_iter()?.try_for_each(|rule| rules::add(&mut builder, rule?))?;
        if preferences {
            builder.preferences();
        }
        let several =
            start.filter(|it| it.is_instance_of::<PyList>() || it.is_instance_of::<PyTuple>());
        if let Some(names) = several {
            let names = names.extract::<Vec<String>>()?;
            let symbols = Vec::from_iter(names.iter().map(|name| builder.nonterminal(name)));
            builder.starts(&symbols);
        }
        let start = start.filter(|_| several.is_none()).map(self::start).transpose()?;
        let inner = py.detach(|| builder.build()).map_err(|error| refusal(py, &error, None))?;
        Self::starting_at(py, inner, start.as_deref(), None)
    }

    /// The same rules under another start symbol, which in a feature grammar may have features.
    fn with_start(
        &self,
        py: Python<'_>,
        #[pyo3(from_py_with = start)] start: String,
    ) -> PyResult<Self> {
        let source = self.source.get(py).map(|source| source.bind(py));
        let moved = Self::starting_at(py, self.inner.clone(), Some(&start), source)?;
        Ok(Self { is_reweighted: self.is_reweighted, ..moved })
    }

    /// The same grammar with a new weight for each of its `rules`, in their order.
    fn with_weights(&self, weights: &Object<'_>) -> PyResult<Self> {
        let (py, weights) = (weights.py(), self.read_weights(weights)?);
        let inner = self.inner.with_weights(weights).map_err(|error| exception(py, &error))?;
        Ok(self.reweighted(py, inner))
    }

    /// The symbol at the root of every tree. Several `starts` are joined, as in `A | B`.
    #[getter]
    fn start(&self) -> &str {
        self.inner.name(self.inner.start())
    }

    /// The symbols that can be at the root of a tree. There is one, unless `%start` names several.
    #[getter]
    fn starts(&self) -> Vec<&str> {
        self.inner.starts().into_iter().map(|symbol| self.inner.name(symbol)).collect()
    }

    /// The category that the root of every tree fits, or `None` in a grammar without features.
    #[getter]
    fn start_category<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        self.has_features().then(|| categories::record(py, &self.inner.start_text())).transpose()
    }

    /// Whether it is a feature grammar.
    #[getter]
    fn has_features(&self) -> bool {
        self.inner.has_features()
    }

    /// The context-free grammar that is left without the features. Rules that become alike count once.
    fn backbone(&self, py: Python<'_>) -> Self {
        py.detach(|| self.inner.backbone()).into()
    }

    /// Whether any rule was given a weight.
    #[getter]
    fn is_weighted(&self) -> bool {
        self.inner.is_weighted()
    }

    /// Whether it says that its weights are preferences, which need not sum to one.
    #[getter]
    fn has_preferences(&self) -> bool {
        self.inner.has_preferences()
    }

    /// All rules, in order. One that was written twice appears once.
    fn rules<'py>(&self, py: Python<'py>) -> PyResult<Vec<Object<'py>>> {
        self.inner.rules().map(|each| rule(py, &self.inner, each)).collect()
    }

    /// The words, in order of first mention, and then the patterns between their slashes.
    fn terminals(&self) -> Vec<&str> {
        self.inner.terminals().map(|symbol| self.inner.name(symbol)).collect()
    }

    /// The names of the categories, in order of first mention.
    fn nonterminals(&self) -> Vec<&str> {
        self.inner.nonterminals().map(|symbol| self.inner.name(symbol)).collect()
    }

    /// Its warnings, and its unreachable and unproductive symbols, cycles and duplicate rules.
    fn lint<'py>(&self, py: Python<'py>) -> PyResult<Vec<Object<'py>>> {
        records::diagnostics(py, &py.detach(|| self.inner.lint()))
    }

    /// Its sentences as lists of words: all of them, shortest first, or with a seed random ones.
    #[pyo3(signature = (*, max_words = None, seed = None, limits = None))]
    fn sentences(
        &self,
        py: Python<'_>,
        #[pyo3(from_py_with = records::optional_bound)] max_words: Option<usize>,
        #[pyo3(from_py_with = records::seed)] seed: Option<u64>,
        limits: Option<&Object<'_>>,
    ) -> PyResult<Lazy> {
        let limits = records::limits(limits)?;
        let sentences = detached(py, || {
            let all = seed.map_or_else(|| self.inner.sentences(), |seed| self.inner.samples(seed));
            Ok(max_words.into_iter().fold(all, |all, words| all.max_words(words)))
        })?;
        Ok(Lazy::new(sentences.limits(limits).with_cancel(&on_signal()), |py, sentence| {
            sentence.words().collect::<Vec<_>>().into_bound_py_any(py)
        }))
    }

    /// The automaton of a textbook table as an SVG picture. If `brief`, it has only kernel items.
    ///
    /// That of a feature grammar is its backbone's.
    #[pyo3(signature = (table = "slr", *, brief = false, limits = None))]
    fn table_svg(
        &self,
        py: Python<'_>,
        table: &str,
        brief: bool,
        limits: Option<&Object<'_>>,
    ) -> PyResult<String> {
        use parsewood::render::{Detail, table_svg};
        use parsewood::textbook::ParseTable;
        let limits = records::limits(limits)?;
        detached(py, || {
            let table = ParseTable::with_limits(&self.inner.backbone(), table.parse()?, &limits)?;
            table_svg(&table, if brief { Detail::Brief } else { Detail::Full })
        })
    }

    /// The same rules, start and weights as an `nltk.CFG`, with weights an `nltk.PCFG`, or
    /// with features NLTK's `FeatureGrammar`.
    ///
    /// Weights that do not sum to one stay as they are, with a `GrammarWarning`. NLTK has no operators,
    /// patterns or tags, and one start symbol, so a grammar with more raises `GrammarError`.
    fn to_nltk<'py>(this: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        let converted =
            this.py().import("parsewood.nltk._export")?.call_method1("export", (this,))?;
        let all = this.get().inner.warnings().iter();
        let sums: Vec<_> = all.filter(|it| it.kind == DiagnosticKind::WeightSum).cloned().collect();
        warn(this.py(), &sums).map(|()| converted)
    }

    fn __str__(&self) -> String {
        self.inner.to_string()
    }

    pub fn __repr__(&self) -> String {
        format!("<Grammar of {} rules, start {}>", self.inner.rules().len(), self.start())
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        records::reduction(py, "load_grammar", self.state(py)?)
    }

    /// Reads what `__reduce__` wrote. It has been warned of, and held to limits, once already.
    #[staticmethod]
    fn _restore(source: &Bound<'_, PyBytes>, start: &str) -> PyResult<Self> {
        let mut limits = Limits::default();
        (limits.max_grammar_size, limits.max_rule_length) = (usize::MAX, usize::MAX);
        Self::read(source, Some(start), &limits)
    }
}

impl Grammar {
    /// The source and the start symbol, and then any weights that replace the source's.
    pub fn state<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let start = if self.has_features() { self.inner.start_text() } else { self.start().into() };
        if !self.is_reweighted {
            return (self.source(py), start).into_bound_py_any(py);
        }
        let weights =
            Vec::from_iter(self.inner.rules().flat_map(|rule| rule.weight().to_le_bytes()));
        (self.source(py), start, PyBytes::new(py, &weights)).into_bound_py_any(py)
    }

    /// Wraps what the library made of this grammar with other weights.
    pub fn reweighted(&self, py: Python<'_>, inner: parsewood::Grammar) -> Self {
        let source = PyOnceLock::new();
        source.get_or_init(py, || self.source(py).clone_ref(py));
        Self { inner, source, is_reweighted: true }
    }

    /// One too many is enough to be refused, and they may have no end.
    pub fn read_weights(&self, weights: &Object<'_>) -> PyResult<Vec<f64>> {
        if weights.cast::<PyMapping>().is_ok() {
            return Err(PyTypeError::new_err(
                "expected the weights in the order of Grammar.rules()",
            ));
        }
        weights.try_iter()?.take(self.inner.rules().len() + 1).map(|it| it?.extract()).collect()
    }

    fn source(&self, py: Python<'_>) -> &Py<PyBytes> {
        self.source.get_or_init(py, || {
            // A `%start` line above the rules would change their lines, and the order of first mention.
            let text = self.inner.to_string();
            let is_last = |line: &&str| line.starts_with('%') && *line != "%operators\n";
            let (last, first): (String, String) = text.split_inclusive('\n').partition(is_last);
            PyBytes::new(py, (first + &last).as_bytes()).unbind()
        })
    }

    fn read(source: &Bound<'_, PyBytes>, start: Option<&str>, limits: &Limits) -> PyResult<Self> {
        let (py, bytes) = (source.py(), source.as_bytes());
        let read = py.detach(|| parsewood::Grammar::from_bytes(bytes, limits));
        Self::starting_at(py, read.map_err(|error| refusal(py, &error, None))?, start, Some(source))
    }

    fn starting_at(
        py: Python<'_>,
        mut inner: parsewood::Grammar,
        start: Option<&str>,
        known_source: Option<&Bound<'_, PyBytes>>,
    ) -> PyResult<Self> {
        if let Some(start) = start {
            inner = inner.with_start(start).map_err(|error| exception(py, &error))?;
        }
        let source = PyOnceLock::new();
        known_source.map(|known| source.get_or_init(py, || known.clone().unbind()));
        Ok(Self { inner, source, is_reweighted: false })
    }

    fn warn(self, py: Python<'_>) -> PyResult<Self> {
        warn(py, self.inner.warnings()).map(|()| self)
    }
}

impl From<parsewood::Grammar> for Grammar {
    fn from(inner: parsewood::Grammar) -> Self {
        Self { inner, source: PyOnceLock::new(), is_reweighted: false }
    }
}

impl PartialEq for Grammar {
    fn eq(&self, other: &Self) -> bool {
        self.inner == other.inner
    }
}

impl Hash for Grammar {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.start(), self.inner.rules().len()).hash(state);
    }
}

/// A start symbol's name, or a `Category`'s text.
fn start(given: &Object<'_>) -> PyResult<String> {
    categories::text(given)?.map_or_else(|| given.extract(), Ok)
}

fn optional_start(given: &Object<'_>) -> PyResult<Option<String>> {
    (!given.is_none()).then(|| start(given)).transpose()
}
