//! `parsewood.Parser`.

use parsewood::forest::Scored;
use parsewood::{Analyzer, Sentence};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::batch::Batch;
use crate::decoding::Decoding;
use crate::forest::Forest;
use crate::grammar::Grammar;
use crate::interrupt::{detached, on_signal};
use crate::model::Model;
use crate::records::{self, Object, record};
use crate::sentence;
use crate::session::Session;
use crate::surprisal::{self, Surprisals};
use crate::training;
use crate::tree::Tree;

/// A GLR parser for any context-free or feature grammar, or for a `Model`.
/// Threads can share one, and it gets faster with use.
///
/// A sentence is a string, which is split at white space, or an iterable of words and tagged words.
#[pyclass(module = "parsewood", frozen)]
pub struct Parser {
    pub analyzer: Analyzer,
    /// The grammar, or the model's coarse one.
    #[pyo3(get)]
    grammar: Py<Grammar>,
    /// The model, if it was made from one.
    #[pyo3(get)]
    model: Option<Py<Model>>,
    /// Whether a word stands for the terminals that differ from it only in case.
    #[pyo3(get)]
    ignore_case: bool,
    /// The categories that a word outside the grammar can take.
    #[pyo3(get)]
    unknown_words: Vec<String>,
}

#[pymethods]
impl Parser {
    #[new]
    #[pyo3(
        signature = (
            grammar, *, stack = "gss", table = "factored", limits = None, ignore_case = false,
            unknown_words = None
        )
    )]
    fn new(
        grammar: Object<'_>,
        stack: &str,
        table: &str,
        limits: Option<&Object<'_>>,
        ignore_case: bool,
        unknown_words: Option<Vec<String>>,
    ) -> PyResult<Self> {
        let model = grammar.cast::<Model>().ok().map(|model| model.clone().unbind());
        let grammar = match &model {
            Some(model) => model.get().grammar.bind(grammar.py()).clone(),
            None => grammar.cast_into::<Grammar>()?,
        };
        let (rules, limits) = (&grammar.get().inner, records::limits(limits)?);
        let unknown_words = unknown_words.unwrap_or_default();
        let analyzer = detached(grammar.py(), || {
            let builder = parsewood::Parser::builder(rules).limits(limits).ignore_case(ignore_case);
            let builder = builder.stack(stack.parse()?).table(table.parse()?);
            let plain = Analyzer::from(builder.unknown_words(&unknown_words).build()?);
            model.iter().try_fold(plain, |plain, model| plain.with_model(&model.get().inner))
        })?;
        Ok(Self { analyzer, grammar: grammar.unbind(), model, ignore_case, unknown_words })
    }

    /// All the trees of a sentence, packed. Without a parse the forest is empty, and so false.
    fn parse(this: &Bound<'_, Self>, sentence: &Object<'_>) -> PyResult<Forest> {
        Self::forest(this, sentence::read(sentence)?)
    }

    /// Whether the sentence has a parse.
    fn recognize(&self, sentence: &Object<'_>) -> PyResult<bool> {
        let words = sentence::read(sentence)?;
        detached(sentence.py(), || self.interruptible().recognize(words))
    }

    /// The reason why a sentence has no parse, or `None` if it has one.
    fn diagnose<'py>(&self, sentence: &Object<'py>) -> PyResult<Option<Object<'py>>> {
        let (py, words) = (sentence.py(), sentence::read(sentence)?);
        let failure = detached(py, || self.interruptible().diagnose(words))?;
        failure.map(|failure| records::failure(py, &self.grammar.get().inner, &failure)).transpose()
    }

    /// The fewest constituents and bare words that cover a sentence, under the label `PARTIAL`.
    ///
    /// A sentence that parses has its best tree as the only piece.
    fn parse_partial(this: &Bound<'_, Self>, sentence: &Object<'_>) -> PyResult<Tree> {
        let (parser, words) = (this.get(), sentence::read(sentence)?);
        let tree = detached(this.py(), || parser.interruptible().parse_partial(words))?;
        Ok(Tree::parsed(this, tree))
    }

    /// The words that the grammar chooses from raw text or a lattice: those of the best tree, or without
    /// a parse those of the split that gets furthest, or of the best path.
    fn tokenize(&self, sentence: &Object<'_>) -> PyResult<Vec<String>> {
        let words = sentence::read(sentence)?;
        let chosen = detached(sentence.py(), || self.interruptible().tokenize(words))?;
        Ok(chosen.words().map(String::from).collect())
    }

    /// Each word's exact prefix weight and surprisal, and if asked the entropy in its place.
    ///
    /// It fails under a feature grammar, and if the total weight of all sentences is infinite.
    #[pyo3(signature = (sentence, *, entropy = false))]
    fn surprisal(this: Py<Self>, sentence: &Object<'_>, entropy: bool) -> PyResult<Surprisals> {
        let (analyzer, words) = (this.get().interruptible(), sentence::read(sentence)?);
        let inner = detached(sentence.py(), || surprisal::ask(&analyzer, words, entropy))?;
        Ok(Surprisals { parser: this, inner })
    }

    /// `surprisal` for each sentence, in the manner of `parse_many`.
    #[pyo3(signature = (sentences, *, threads = None, return_exceptions = false, entropy = false))]
    fn surprisal_many<'py>(
        this: &Bound<'py, Self>,
        sentences: &Object<'py>,
        threads: Option<&Object<'py>>,
        return_exceptions: bool,
        entropy: bool,
    ) -> PyResult<Vec<Object<'py>>> {
        Batch::new(sentences, threads, return_exceptions)?.answer(
            &this.get().analyzer,
            |analyzer, sentence| surprisal::ask(analyzer, sentence, entropy),
            |inner| {
                Surprisals { parser: this.clone().unbind(), inner }.into_bound_py_any(this.py())
            },
        )
    }

    /// Begins a sentence that is given word by word.
    fn session(this: Py<Self>) -> Session {
        Session::new(this)
    }

    /// `parse` for each sentence, on all cores.
    ///
    /// With `return_exceptions`, an item that is malformed or goes past a limit has the exception as
    /// its answer.
    #[pyo3(signature = (sentences, *, threads = None, return_exceptions = false))]
    fn parse_many<'py>(
        this: &Bound<'py, Self>,
        sentences: &Object<'py>,
        threads: Option<&Object<'py>>,
        return_exceptions: bool,
    ) -> PyResult<Vec<Object<'py>>> {
        Batch::new(sentences, threads, return_exceptions)?.answer(
            &this.get().analyzer,
            |analyzer, sentence| analyzer.analyze(sentence),
            |analysis| Forest::new(this.clone().unbind(), analysis).into_bound_py_any(this.py()),
        )
    }

    /// `recognize` for each sentence, in the manner of `parse_many`.
    #[pyo3(signature = (sentences, *, threads = None, return_exceptions = false))]
    fn recognize_many<'py>(
        &self,
        sentences: &Object<'py>,
        threads: Option<&Object<'py>>,
        return_exceptions: bool,
    ) -> PyResult<Vec<Object<'py>>> {
        Batch::new(sentences, threads, return_exceptions)?.answer(
            &self.analyzer,
            |analyzer, sentence| analyzer.recognize(sentence),
            |accepted| accepted.into_bound_py_any(sentences.py()),
        )
    }

    /// `Forest.count` for each sentence, in the manner of `parse_many`. It keeps no forests.
    #[pyo3(signature = (sentences, *, threads = None, return_exceptions = false))]
    fn count_many<'py>(
        &self,
        sentences: &Object<'py>,
        threads: Option<&Object<'py>>,
        return_exceptions: bool,
    ) -> PyResult<Vec<Object<'py>>> {
        Batch::new(sentences, threads, return_exceptions)?.answer(
            &self.analyzer,
            |analyzer, sentence| analyzer.analyze(sentence)?.forest().count(),
            |count| records::count(sentences.py(), &count),
        )
    }

    /// `Forest.best` for each sentence, in the manner of `parse_many`. It keeps no forests.
    #[pyo3(
        signature = (
            sentences, *, threads = None, return_exceptions = false, decode = "viterbi",
            bracket_cost = None
        )
    )]
    fn best_many<'py>(
        this: &Bound<'py, Self>,
        sentences: &Object<'py>,
        threads: Option<&Object<'py>>,
        return_exceptions: bool,
        decode: &str,
        bracket_cost: Option<f64>,
    ) -> PyResult<Vec<Object<'py>>> {
        let (py, decoding) = (sentences.py(), Decoding::new(decode, bracket_cost)?);
        Batch::new(sentences, threads, return_exceptions)?.answer(
            &this.get().analyzer,
            |analyzer, sentence| decoding.best(&analyzer.analyze(sentence)?),
            |best| best.map(|best| scored(this, best)).transpose()?.into_bound_py_any(py),
        )
    }

    /// How often the sentences use each rule, on average, summed on all cores.
    ///
    /// They may be `Example`s or trees, and are read as they are needed. Those without a parse, of
    /// weight zero or past a limit are left out, and counted.
    #[pyo3(signature = (sentences, *, threads = None))]
    fn expected_counts<'py>(
        &self,
        sentences: &Object<'py>,
        threads: Option<&Object<'py>>,
    ) -> PyResult<Object<'py>> {
        training::expected_counts(self.analyzer.parser(), sentences, threads)
    }

    /// The same parser with a new weight for each of its grammar's rules. They share their automaton.
    ///
    /// Of a model only the coarse grammar is left.
    fn with_weights(&self, weights: &Object<'_>) -> PyResult<Self> {
        self.weighted(weights.py(), self.grammar.get().read_weights(weights)?)
    }

    /// A forest under this parser's weights, with its filters, and without parsing again.
    ///
    /// The forest's parser must differ from this one only by `with_weights`.
    fn reweigh(this: &Bound<'_, Self>, forest: &Forest) -> PyResult<Forest> {
        forest.reweighed_by(this)
    }

    /// The collection of stacks that it runs on.
    #[getter]
    fn stack(&self) -> &'static str {
        self.analyzer.parser().stack().name()
    }

    /// The kind of its automaton.
    #[getter]
    fn table(&self) -> &'static str {
        self.analyzer.parser().table().name()
    }

    /// The limits on each parse, and on each question to its forest.
    #[getter]
    fn limits<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let fields = records::limits_by_name(py, *self.analyzer.parser().limits())?;
        records::class(py, "Limits")?.call((), Some(&fields))
    }

    /// Raises an error unless its trees have this label, or else the grammar this symbol.
    fn _check_label(&self, py: Python<'_>, label: &str, or_symbol: bool) -> PyResult<()> {
        let is_symbol = or_symbol && self.analyzer.parser().grammar().nonterminal(label).is_some();
        if is_symbol { Ok(()) } else { crate::scores::known(py, label, &self.analyzer).map(drop) }
    }

    fn __repr__(&self) -> String {
        let grammar = self
            .model
            .as_ref()
            .map_or_else(|| self.grammar.get().__repr__(), |it| it.get().__repr__());
        format!("Parser({grammar}, stack='{}', table='{}')", self.stack(), self.table())
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let limits = records::limits_by_name(py, *self.analyzer.parser().limits())?;
        let limits = PyTuple::new(py, limits.items())?;
        let unknown_words = PyTuple::new(py, &self.unknown_words)?;
        let grammar = match &self.model {
            Some(model) => model.bind(py).clone().into_any(),
            None => self.grammar.get().state(py)?,
        };
        let state = (grammar, self.stack(), self.table(), limits, self.ignore_case, unknown_words);
        records::reduction(py, "load_parser", state)
    }
}

impl Parser {
    pub fn forest(this: &Bound<'_, Self>, sentence: Sentence) -> PyResult<Forest> {
        let parser = this.get();
        let analysis = detached(this.py(), || parser.interruptible().analyze(sentence))?;
        Ok(Forest::new(this.clone().unbind(), analysis))
    }

    pub fn weighted(&self, py: Python<'_>, weights: Vec<f64>) -> PyResult<Self> {
        let inner = detached(py, || self.analyzer.parser().with_weights(weights))?;
        let grammar = Py::new(py, self.grammar.get().reweighted(py, inner.grammar().clone()))?;
        let (ignore_case, unknown_words) = (self.ignore_case, self.unknown_words.clone());
        Ok(Self { analyzer: inner.into(), grammar, model: None, ignore_case, unknown_words })
    }

    pub fn interruptible(&self) -> Analyzer {
        self.analyzer.with_cancel(&on_signal())
    }
}

pub fn scored<'py>(parser: &Bound<'py, Parser>, scored: Scored) -> PyResult<Object<'py>> {
    let pair = (Tree::parsed(parser, scored.tree), scored.log_weight);
    let found = record(parser.py(), "Scored", pair)?;
    if scored.is_tied {
        found.setattr("is_tied", true)?;
    }
    Ok(found)
}
