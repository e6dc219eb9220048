//! `parsewood.Treebank`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use parsewood::pickling;
use parsewood::treebank::{self, Convention, Induction, Normalization, Reading, tagged_words};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyIndexError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PySlice, PyString};

use super::{reports, trees};
use crate::errors::{exception, named};
use crate::grammar::Grammar;
use crate::lazy::Lazy;
use crate::records::{self, Object};
use crate::tree::Tree;

/// A sequence of trees, from bracketed text or from an iterable of trees. It never changes.
///
/// An item of the iterable is a `Tree`, a `Scored`, one of NLTK's trees, or `None` for a sentence
/// without a parse. What reading assumed or skipped is issued as a `TreebankWarning`.
#[pyclass(module = "parsewood", frozen, sequence)]
pub struct Treebank {
    pub(super) inner: Arc<treebank::Treebank>,
    /// What reading assumed or doubted, with each kind of finding once.
    #[pyo3(get)]
    notes: Vec<String>,
}

/// What a pickle has for a tree: the tree, its file, its line, and whether its tags are whole.
type StoredTree<T> = (T, Option<PathBuf>, Option<usize>, bool);

#[pymethods]
impl Treebank {
    #[new]
    #[pyo3(signature = (trees, *, layout = None, skip_faulty = false, limits = None))]
    fn new(
        trees: &Object<'_>,
        layout: Option<&str>,
        skip_faulty: bool,
        limits: Option<&Object<'_>>,
    ) -> PyResult<Self> {
        let (py, limits) = (trees.py(), records::limits(limits)?);
        let reading = reading(py, None, layout, skip_faulty)?;
        let Ok(text) = trees.cast::<PyString>() else {
            return Self::of_trees(trees, &reading, &limits);
        };
        let text = text.to_str()?;
        let read = py.detach(|| treebank::Treebank::read_with(text.as_bytes(), &reading, &limits));
        if !read.as_ref().is_ok_and(|it| it.trees().len() > 0) && Path::new(text).exists() {
            let message = format!("{text:?} names a file or a folder; read it with Treebank.load");
            return Err(named(py, "TreebankError", (message,)));
        }
        Self::reported(py, read, &reading)
    }

    /// Reads a file or a folder of bracketed trees, or an iterable of those, as one treebank.
    #[staticmethod]
    #[pyo3(signature = (paths, *, encoding = None, layout = None, skip_faulty = false, limits = None))]
    fn load(
        paths: &Object<'_>,
        encoding: Option<&str>,
        layout: Option<&str>,
        skip_faulty: bool,
        limits: Option<&Object<'_>>,
    ) -> PyResult<Self> {
        let (py, limits) = (paths.py(), records::limits(limits)?);
        let reading = reading(py, encoding, layout, skip_faulty)?;
        let paths: Vec<PathBuf> = match trees::is_path(paths)? {
            true => vec![paths.extract()?],
            false => paths.try_iter()?.map(|path| path?.extract()).collect::<PyResult<_>>()?,
        };
        // A pattern that matches nothing is a slip, not an empty treebank.
        if paths.is_empty() {
            return Err(PyValueError::new_err("there are no paths to read"));
        }
        let read = py.detach(|| treebank::Treebank::load_with(paths, &reading, &limits));
        Self::reported(py, read, &reading)
    }

    /// The `TreebankError`s that `skip_faulty` went on past, in order.
    #[getter]
    fn faults<'py>(&self, py: Python<'py>) -> Vec<Object<'py>> {
        self.inner.faults().map(|fault| reports::fault(py, fault)).collect()
    }

    /// The files that `load` found in folders and passed over.
    #[getter]
    fn skipped_files(&self) -> Vec<PathBuf> {
        self.inner.skipped_files().to_vec()
    }

    /// Its trees, cleaned as for `induce`. Those without a word are left out.
    #[pyo3(signature = (*, keep_function_tags = false, keep_empty = false))]
    fn normalized(&self, py: Python<'_>, keep_function_tags: bool, keep_empty: bool) -> Self {
        let normalization = normalization(keep_function_tags, keep_empty);
        self.changed(py.detach(|| self.inner.normalized(normalization)))
    }

    /// Its sentences of at least one word and at most `max_words`. Traces are not words.
    fn up_to(
        &self,
        py: Python<'_>,
        #[pyo3(from_py_with = records::bound)] max_words: usize,
    ) -> Self {
        self.changed(py.detach(|| (*self.inner).clone().up_to(max_words)))
    }

    /// The words of each tree, without traces.
    fn sentences(&self) -> Vec<Vec<&str>> {
        self.inner.trees().map(|tree| tagged_words(tree).map(|(word, _)| word).collect()).collect()
    }

    /// The same as `(word, tag)` pairs, with the tags as `induce` has them.
    #[pyo3(signature = (*, keep_function_tags = false))]
    fn tagged_sentences(
        &self,
        py: Python<'_>,
        keep_function_tags: bool,
    ) -> Vec<Vec<(String, String)>> {
        py.detach(|| {
            let clean = self.inner.normalized(normalization(keep_function_tags, false));
            let mut clean = clean.trees();
            // A tree without words has no clean form, but keeps its place.
            let tagged = |tree| {
                let clean = tagged_words(tree).next().and_then(|_| clean.next());
                let words = clean.into_iter().flat_map(tagged_words);
                words.map(|(word, tag)| (word.into(), tag.into())).collect()
            };
            self.inner.trees().map(tagged).collect()
        })
    }

    /// The grammar of its normalised trees, with each rule's relative frequency as its weight.
    ///
    /// `tags` makes the tags the terminals. `parent` splits each phrase label by its parent's. `markov`
    /// makes children one at a time, each remembering so many before it. `rare` replaces the words seen
    /// at most so often with classes, which unknown words then join.
    #[pyo3(
        signature = (
            *, tags = false, parent = false, markov = None, rare = 0, keep_function_tags = false,
            keep_empty = false
        )
    )]
    #[allow(clippy::too_many_arguments, reason = "in Python they are keywords")]
    fn induce(
        &self,
        py: Python<'_>,
        tags: bool,
        parent: bool,
        #[pyo3(from_py_with = records::optional_bound)] markov: Option<usize>,
        #[pyo3(from_py_with = records::bound)] rare: usize,
        keep_function_tags: bool,
        keep_empty: bool,
    ) -> PyResult<Grammar> {
        let mut induction = Induction::default();
        (induction.tags, induction.parent) = (tags, parent);
        (induction.markov, induction.rare) = (markov, rare);
        induction.normalization = normalization(keep_function_tags, keep_empty);
        let grammar = py.detach(|| self.inner.induce(&induction));
        grammar.map(Grammar::from).map_err(|error| reports::refusal(py, &error))
    }

    fn __len__(&self) -> usize {
        self.inner.trees().len()
    }

    /// A tree as it was written, or for a slice a treebank.
    fn __getitem__<'py>(&self, index: &Object<'py>) -> PyResult<Object<'py>> {
        let (py, length) = (index.py(), self.__len__() as isize);
        if let Ok(slice) = index.cast::<PySlice>() {
            let slice = slice.indices(length)?;
            let places = (0..slice.slicelength as isize).map(|n| slice.start + n * slice.step);
            let selected = self.inner.select(places.map(|place| place as usize));
            return self.changed(selected).into_bound_py_any(py);
        }
        let index = records::index(index)?.extract().unwrap_or(isize::MAX);
        let place = usize::try_from(if index < 0 { index + length } else { index });
        match place.ok().and_then(|place| self.inner.tree(place)) {
            Some(tree) => Tree::new(tree.clone()).into_bound_py_any(py),
            None => Err(PyIndexError::new_err("the treebank has no tree of that number")),
        }
    }

    fn __iter__(&self) -> Lazy {
        let inner = self.inner.clone();
        let trees = (0..).map_while(move |place| inner.tree(place).cloned().map(Ok));
        Lazy::new(trees, |py, tree| Tree::new(tree).into_bound_py_any(py))
    }

    fn __repr__(&self) -> String {
        format!("<Treebank of {} trees>", self.__len__())
    }

    /// The places of its trees and faults go too, since scoring aligns two treebanks by them.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let (trees, rest) = pickling::store_treebank(&self.inner);
        let wrap = |(tree, path, line, whole_tags)| (Tree::new(tree), path, line, whole_tags);
        let trees: Vec<StoredTree<Tree>> = trees.into_iter().map(wrap).collect();
        records::reduction(py, "load_treebank", (trees, rest, &self.notes))
    }

    /// Reads what `__reduce__` wrote. It has been warned of once already.
    #[staticmethod]
    fn _restore(
        trees: Vec<StoredTree<Py<Tree>>>,
        rest: pickling::StoredRest,
        notes: Vec<String>,
    ) -> PyResult<Self> {
        let trees = trees.into_iter().map(|(tree, path, line, whole_tags)| {
            (tree.get().alone().into_owned(), path, line, whole_tags)
        });
        let inner = pickling::restore_treebank(trees.collect(), rest);
        let inner =
            inner.ok_or_else(|| PyValueError::new_err("the pickled treebank is damaged"))?;
        Ok(Self { inner: Arc::new(inner), notes })
    }
}

impl Treebank {
    pub(super) fn of_trees(
        trees: &Object<'_>,
        reading: &Reading,
        limits: &parsewood::Limits,
    ) -> PyResult<Self> {
        if trees::is_path(trees)? || trees.is_instance_of::<PyBytes>() {
            return Err(PyTypeError::new_err(format!(
                "expected trees, not a {}; Treebank.load reads files, and Treebank(text) a str",
                trees.get_type().name()?
            )));
        }
        let (py, trees) = (trees.py(), trees::read(trees, limits)?);
        Self::reported(py, py.detach(|| treebank::Treebank::from_trees(trees, reading)), reading)
    }

    fn reported(
        py: Python<'_>,
        read: Result<treebank::Treebank, treebank::TreebankError>,
        reading: &Reading,
    ) -> PyResult<Self> {
        let inner = read.map_err(|error| reports::refusal(py, &error))?;
        let notes: Vec<_> = inner.notes().iter().map(|it| reports::note(it, reading)).collect();
        let passed = inner.skipped_files().iter().map(|it| format!("passed over {}", it.display()));
        reports::warn_of_some(py, passed, "Treebank.skipped_files")?;
        notes.iter().try_for_each(|note| reports::warn(py, note))?;
        reports::warn_of_some(py, inner.faults().map(reports::skipped), "Treebank.faults")?;
        Ok(Self { inner: Arc::new(inner), notes })
    }

    fn changed(&self, inner: treebank::Treebank) -> Self {
        Self { inner: Arc::new(inner), notes: self.notes.clone() }
    }
}

pub(super) fn reading(
    py: Python<'_>,
    encoding: Option<&str>,
    layout: Option<&str>,
    skip_faulty: bool,
) -> PyResult<Reading> {
    let (mut reading, refuse) = (Reading::default(), |error| exception(py, &error));
    reading.encoding = encoding.map(str::parse).transpose().map_err(refuse)?;
    reading.layout = layout.map_or(Ok(Vec::new()), Convention::read_list).map_err(refuse)?;
    reading.skip_faulty = skip_faulty;
    Ok(reading)
}

fn normalization(keep_function_tags: bool, keep_empty: bool) -> Normalization {
    let mut normalization = Normalization::default();
    (normalization.keep_function_tags, normalization.keep_empty) = (keep_function_tags, keep_empty);
    normalization
}
