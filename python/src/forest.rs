//! `parsewood.Forest`.

use std::sync::Arc;

use parsewood::{Analysis, Count, Error, forest, render};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyIndexError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};

use crate::decoding::Decoding;
use crate::explain::{self, Explanation, Style};
use crate::interrupt::{detached, on_signal};
use crate::lattice::Lattice;
use crate::lazy::Lazy;
use crate::node::Node;
use crate::parser::{Parser, scored};
use crate::records::{self, Object};
use crate::scores::Scores;
use crate::tree::Tree;
use crate::{expected, sentence, slots};

/// The most trees in a notebook's picture of a forest.
const TREES_SHOWN: usize = 6;

/// All the trees of one sentence, packed. It is false without a parse, and iterates over its trees.
#[pyclass(module = "parsewood", frozen)]
pub struct Forest {
    parser: Py<Parser>,
    inner: Analysis,
    changes: Changes,
}

/// What has been done to a forest since it was parsed, for pickling.
#[derive(Clone, Default)]
struct Changes {
    /// Those that are required, forbidden and not to be crossed.
    brackets: [Vec<Bracket>; 3],
    scores: Vec<Arc<Scores>>,
}

/// A label, or `None` for any, a start and an end.
type Bracket = (Option<String>, usize, usize);

#[pymethods]
impl Forest {
    /// The words that were parsed. For a lattice they are those of its heaviest path.
    fn words(&self) -> Vec<&str> {
        self.inner.forest().sentence().words().collect()
    }

    /// The lattice that was parsed, or the one that was made of raw text, if there is one.
    fn lattice(&self) -> Option<Lattice> {
        self.inner.forest().sentence().lattice().cloned().map(Lattice::new)
    }

    /// The exact number of trees, as an `int` of any size, or `math.inf`.
    fn count<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        records::count(py, &self.ask(py, |forest| forest.count())?)
    }

    /// Whether a cycle gives it infinitely many trees.
    fn is_infinite(&self, py: Python<'_>) -> PyResult<bool> {
        self.ask(py, |forest| forest.is_infinite())
    }

    /// If it is infinite, nonterminals of which each derives the next, and the last the first.
    fn cycle(&self, py: Python<'_>) -> PyResult<Option<Vec<&str>>> {
        let name = |symbol| self.inner.forest().grammar().name(symbol);
        Ok(self
            .ask(py, |forest| forest.cycle())?
            .map(|cycle| cycle.into_iter().map(name).collect()))
    }

    /// Every tree once, lazily and in a fixed order. An infinite forest gives the smallest first.
    fn trees(&self, py: Python<'_>) -> Lazy {
        self.lazy_trees(py, self.interruptible().trees())
    }

    /// The tree at this place in the order of `trees`, from zero, without making those before it.
    fn nth_tree(&self, number: &Object<'_>) -> PyResult<Tree> {
        let number = records::index(number)?;
        let (py, magnitude) = (number.py(), records::magnitude(&number)?);
        let tree = match number.lt(0)? {
            true => None,
            false => detached(py, || self.interruptible().nth_tree(magnitude))?,
        };
        let tree =
            tree.ok_or_else(|| PyIndexError::new_err("the forest has no tree of that number"));
        Ok(Tree::parsed(self.parser.bind(py), tree?))
    }

    /// The best tree with its log weight, or `None` without a parse.
    ///
    /// It is the heaviest. With `decode="brackets"` it is the one with the most labelled brackets that
    /// are expected to be right, less a `bracket_cost` for each.
    #[pyo3(signature = (*, decode = "viterbi", bracket_cost = None))]
    fn best<'py>(
        &self,
        py: Python<'py>,
        decode: &str,
        bracket_cost: Option<f64>,
    ) -> PyResult<Option<Object<'py>>> {
        let decoding = Decoding::new(decode, bracket_cost)?;
        let best = detached(py, || decoding.best(&self.interruptible()))?;
        best.map(|best| scored(self.parser.bind(py), best)).transpose()
    }

    /// The `k` best trees, or all, with their log weights: lazily, and the best first.
    #[pyo3(signature = (k = None, *, decode = "viterbi", bracket_cost = None))]
    fn k_best(
        &self,
        py: Python<'_>,
        #[pyo3(from_py_with = records::optional_bound)] k: Option<usize>,
        decode: &str,
        bracket_cost: Option<f64>,
    ) -> PyResult<Lazy> {
        let decoding = Decoding::new(decode, bracket_cost)?;
        let ranked = detached(py, || decoding.ranked(&self.interruptible()))?;
        let (ranked, parser) = (ranked.take(k.unwrap_or(usize::MAX)), self.parser.clone_ref(py));
        Ok(Lazy::new(ranked, move |py, best| scored(parser.bind(py), best)))
    }

    /// The `Tree.slots` of the best tree, or `None` without a parse. The grammar must have each label.
    fn slots<'py>(&self, labels: &Object<'py>) -> PyResult<Option<Bound<'py, PyDict>>> {
        let (py, labels) = (labels.py(), slots::labels(labels)?);
        let found = detached(py, || self.interruptible().slots(labels))?;
        found.map(|found| slots::dictionary(py, found)).transpose()
    }

    /// Whether a `Tree`, or the text of one, is among its trees. It lists none of them.
    ///
    /// Under a feature grammar a label can leave out any of its features.
    fn has(&self, tree: &Object<'_>) -> PyResult<bool> {
        let expected = expected::read(tree, self.parser.get())?;
        detached(tree.py(), || self.interruptible().has(&expected))
    }

    /// Why a tree is not heavier than every other, or `None` if it is. The tree is as for `has`.
    fn check_best<'py>(&self, tree: &Object<'py>) -> PyResult<Option<Object<'py>>> {
        let (py, expected) = (tree.py(), expected::read(tree, self.parser.get())?);
        let found = detached(py, || self.interruptible().check_best(&expected))?;
        found.map(|found| expected::mismatch(self.parser.bind(py), found)).transpose()
    }

    /// The natural logarithm of the total weight of all trees, which is `-math.inf` without any.
    fn inside(&self, py: Python<'_>) -> PyResult<f64> {
        detached(py, || self.interruptible().inside())
    }

    /// Each constituent's posterior, inside and outside weights, and each rule's expected count.
    ///
    /// Under an induced grammar, `labels="plain"` gives the treebank's labels in place of its symbols.
    /// Under a feature grammar it gives names without features. A model always gives the treebank's.
    #[pyo3(signature = (*, labels = "full"))]
    fn marginals<'py>(&self, py: Python<'py>, labels: &str) -> PyResult<Object<'py>> {
        let analysis = self.interruptible();
        let style = Style::new(labels, &self.parser.get().analyzer, &analysis)?;
        let marginals = detached(py, || style.marginals())?;
        style.marginals_record(self.parser.bind(py), &marginals)
    }

    /// The forest in which `scores[start, end, k]` is added to a tree's log weight for each of its nodes
    /// with `labels[k]` over `start..end`.
    ///
    /// For `n` words the array has the shape `(n + 1, n + 1, len(labels))`. Minus infinity forbids a node,
    /// and a label that is `None` is passed over. A lattice has the number of its nodes for `n + 1`.
    fn rescored(&self, scores: &Object<'_>, labels: &Object<'_>) -> PyResult<Self> {
        let (py, positions) = (scores.py(), self.inner.forest().sentence().positions());
        let scores = Scores::new(scores, labels, positions, &self.parser.get().analyzer)?;
        let (inner, mut changes) =
            (detached(py, || scores.apply(&self.interruptible()))?, self.changes.clone());
        changes.scores.push(Arc::new(scores));
        Ok(Self { parser: self.parser.clone_ref(py), inner, changes })
    }

    /// `k` random trees, or endless ones, lazily: as likely as they are heavy, or all equally.
    ///
    /// A seed always gives the same trees. Without one, the `random` module supplies it.
    #[pyo3(signature = (k = None, *, seed = None, uniform = false))]
    fn samples(
        &self,
        py: Python<'_>,
        #[pyo3(from_py_with = records::optional_bound)] k: Option<usize>,
        #[pyo3(from_py_with = records::seed)] seed: Option<u64>,
        uniform: bool,
    ) -> PyResult<Lazy> {
        let seed = match seed {
            Some(seed) => seed,
            None => py.import("random")?.call_method1("getrandbits", (64,))?.extract()?,
        };
        let (analysis, k) = (self.interruptible(), k.unwrap_or(usize::MAX));
        Ok(match uniform {
            true => self.lazy_trees(py, analysis.uniform_samples(seed).take(k)),
            false => self.lazy_trees(py, analysis.samples(seed).take(k)),
        })
    }

    /// The forest of the trees that have all the brackets to `require`, none to `forbid`, and no
    /// node that crosses the words of one in `no_cross`.
    ///
    /// A bracket is `(label, start, end)`, or `(start, end)` for any label. Lists do as well.
    #[pyo3(signature = (*, require = None, forbid = None, no_cross = None))]
    fn filter(
        &self,
        py: Python<'_>,
        require: Option<&Object<'_>>,
        forbid: Option<&Object<'_>>,
        no_cross: Option<&Object<'_>>,
    ) -> PyResult<Self> {
        let given = [brackets(require)?, brackets(forbid)?, brackets(no_cross)?];
        let find = |(label, start, end): &Bracket| match label {
            Some(label) => forest::Bracket::labelled(label, *start..*end),
            None => forest::Bracket::new(*start..*end),
        };
        let crossing =
            given[2].iter().map(|&(_, start, end)| forest::Bracket::new(start..end).crossing());
        let required: Vec<_> = given[0].iter().map(find).collect();
        let forbidden: Vec<_> = given[1].iter().map(find).chain(crossing).collect();
        let inner = detached(py, || {
            self.interruptible().filter(&required, &forbidden).map_err(|error| {
                let faults =
                    required.iter().chain(&forbidden).map(|b| b.check(self.inner.forest()));
                let mut faults = faults.filter_map(Result::err);
                faults
                    .find(|fault| fault.to_string() == error.to_string())
                    .map_or(error, Error::from)
            })
        })?;
        let mut changes = self.changes.clone();
        changes.brackets.iter_mut().zip(given).for_each(|(all, more)| all.extend(more));
        Ok(Self { parser: self.parser.clone_ref(py), inner, changes })
    }

    /// The `places` where the readings differ most, each in about `rows` lines, or why there are none.
    ///
    /// `labels` is as for `marginals`.
    #[pyo3(signature = (*, places = 4, rows = 5, labels = "full"))]
    fn explain<'py>(
        &self,
        py: Python<'py>,
        #[pyo3(from_py_with = records::bound)] places: usize,
        #[pyo3(from_py_with = records::bound)] rows: usize,
        labels: &str,
    ) -> PyResult<Object<'py>> {
        let analysis = self.interruptible();
        let style = Style::new(labels, &self.parser.get().analyzer, &analysis)?;
        detached(py, || Explanation::new(style, places, rows))?.record(py, style)
    }

    /// The packed forest as a Graphviz graph.
    fn to_dot(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, |forest| render::forest_dot(&forest))
    }

    /// The packed forest as an SVG picture.
    fn to_svg(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, |forest| render::forest_svg(&forest))
    }

    /// The packed forest as JSON text.
    fn to_json(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, |forest| render::forest_json(&forest))
    }

    /// A self-contained page in which a reader picks a reading at each ambiguous place.
    ///
    /// Without a parse it gives the reason.
    fn to_html(&self, py: Python<'_>) -> PyResult<String> {
        detached(py, || explain::page(&self.interruptible()))
    }

    /// The node of the start symbol over the whole sentence, or `None` without a parse.
    fn root(&self, py: Python<'_>) -> PyResult<Option<Node>> {
        Ok(self
            .ask(py, |forest| forest.root())?
            .map(|node| Node::new(self.parser.get(), self.inner.forest(), node)))
    }

    /// Every node of a complete parse once, beginning with the root.
    fn nodes(&self, py: Python<'_>) -> PyResult<Vec<Node>> {
        let nodes = self.ask(py, |forest| forest.nodes())?;
        Ok(nodes
            .into_iter()
            .map(|node| Node::new(self.parser.get(), self.inner.forest(), node))
            .collect())
    }

    fn __iter__(&self, py: Python<'_>) -> Lazy {
        self.trees(py)
    }

    fn __bool__(&self) -> bool {
        !self.inner.is_empty()
    }

    fn __repr__(&self) -> String {
        let verdict = if self.inner.is_empty() { ", empty" } else { "" };
        let sentence = self.inner.forest().sentence();
        match sentence.lattice() {
            Some(lattice) => format!("<Forest over {} arcs{verdict}>", lattice.arcs().len()),
            None => format!("<Forest over {} words{verdict}>", sentence.len()),
        }
    }

    /// Its first trees, or its best, side by side. A picture that is refused leaves the plain `repr`.
    fn _repr_svg_(&self, py: Python<'_>) -> PyResult<Option<String>> {
        let limits = self.parser.get().analyzer.parser().limits();
        detached(py, || Ok(picture(&self.interruptible(), limits).ok().filter(|_| self.__bool__())))
    }

    /// A forest travels as its parser, sentence, brackets and scores, and is parsed again on arrival.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let sentence = sentence::value(py, self.inner.forest().sentence())?;
        let Changes { brackets, scores } = &self.changes;
        let scores: Vec<_> = scores.iter().map(|scores| scores.state(py)).collect();
        records::reduction(py, "load_forest", (&self.parser, sentence, brackets, scores))
    }
}

impl Forest {
    pub fn new(parser: Py<Parser>, inner: Analysis) -> Self {
        Self { parser, inner, changes: Changes::default() }
    }

    pub fn reweighed_by(&self, parser: &Bound<'_, Parser>) -> PyResult<Self> {
        let weights = parser.get().analyzer.with_cancel(&on_signal());
        let inner = detached(parser.py(), || weights.reweigh(&self.inner))?;
        Ok(Self { parser: parser.clone().unbind(), inner, changes: self.changes.clone() })
    }

    fn interruptible(&self) -> Analysis {
        self.inner.with_cancel(&on_signal())
    }

    fn ask<T: Send>(
        &self,
        py: Python<'_>,
        question: impl FnOnce(parsewood::Forest) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        detached(py, || question(self.inner.forest().with_cancel(&on_signal())))
    }

    fn lazy_trees(
        &self,
        py: Python<'_>,
        trees: impl Iterator<Item = Result<parsewood::Tree, Error>> + Send + 'static,
    ) -> Lazy {
        let parser = self.parser.clone_ref(py);
        Lazy::new(trees, move |py, tree| Tree::parsed(parser.bind(py), tree).into_bound_py_any(py))
    }
}

fn brackets(given: Option<&Object<'_>>) -> PyResult<Vec<Bracket>> {
    let read = |item: PyResult<Object<'_>>| {
        let item = item?;
        let fields = item.cast::<PyList>().map_or(item.clone(), |list| list.to_tuple().into_any());
        let unlabelled = fields.extract().map(|(start, end)| (None, start, end));
        unlabelled.or_else(|_| fields.extract()).map_err(|_| {
            PyTypeError::new_err(format!(
                "a bracket is (label, start, end) or (start, end), counted from zero, not {item:?}"
            ))
        })
    };
    given.map_or(Ok(Vec::new()), |given| given.try_iter()?.map(read).collect())
}

fn picture(analysis: &Analysis, limits: &parsewood::Limits) -> Result<String, Error> {
    let forest = analysis.forest();
    let total = match forest.count()? {
        Count::Infinite => "infinitely many".into(),
        count if count.to_u64().is_some() => count.to_string(),
        count => format!("at least 10^{}", count.to_string().len() - 1),
    };
    let trees: Vec<_> = if forest.grammar().is_weighted() {
        let best = analysis.k_best().take(TREES_SHOWN);
        best.map(|best| {
            best.map(|best| (format!(", log weight {:.3}", best.log_weight), best.tree))
        })
        .collect::<Result<_, _>>()?
    } else {
        let first = analysis.trees().take(TREES_SHOWN);
        first.map(|tree| Ok((String::new(), tree?))).collect::<Result<_, Error>>()?
    };
    let captioned = (1..)
        .zip(trees)
        .map(|(number, (score, tree))| (format!("{number} of {total}{score}"), tree));
    let captioned: Vec<_> = captioned.collect();
    render::trees_svg(captioned.iter().map(|(caption, tree)| (caption, tree)), limits)
}
