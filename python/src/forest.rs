//! `parsewood.Forest`.

use parsewood::{Analysis, Count, Error, forest, render};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyIndexError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::explain::{self, Explanation};
use crate::interrupt::{detached, on_signal};
use crate::lazy::Lazy;
use crate::node::Node;
use crate::parser::{Parser, scored};
use crate::records::{self, Object};
use crate::sentence;
use crate::tree::Tree;

/// The most trees in a notebook's picture of a forest.
const TREES_SHOWN: usize = 6;

/// All the trees of one sentence, packed. It is false without a parse, and iterates over its trees.
#[pyclass(module = "parsewood", frozen)]
pub struct Forest {
    parser: Py<Parser>,
    inner: Analysis,
    /// The brackets that `filter` has required and forbidden, for pickling.
    brackets: [Vec<Bracket>; 2],
}

/// A label, or `None` for any, a start and an end.
type Bracket = (Option<String>, usize, usize);

#[pymethods]
impl Forest {
    /// The words that were parsed.
    fn words(&self) -> Vec<&str> {
        self.inner.forest().sentence().words().collect()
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
    fn trees(&self) -> Lazy {
        lazy_trees(self.interruptible().trees())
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
        tree.map(Tree::new)
    }

    /// The heaviest tree with its log weight, or `None` without a parse.
    fn best<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        let best = detached(py, || self.interruptible().best())?;
        best.map(|best| scored(py, best)).transpose()
    }

    /// The `k` heaviest trees, or all, with their log weights: lazily, and the heaviest first.
    #[pyo3(signature = (k = None))]
    fn k_best(&self, #[pyo3(from_py_with = records::optional_bound)] k: Option<usize>) -> Lazy {
        Lazy::new(self.interruptible().k_best().take(k.unwrap_or(usize::MAX)), scored)
    }

    /// The natural logarithm of the total weight of all trees, which is `-math.inf` without any.
    fn inside(&self, py: Python<'_>) -> PyResult<f64> {
        self.ask(py, |forest| forest.inside())
    }

    /// Each constituent's posterior, inside and outside weights, and each rule's expected count.
    fn marginals<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        explain::marginals(
            py,
            self.inner.forest().grammar(),
            &self.ask(py, |forest| forest.marginals())?,
        )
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
            true => lazy_trees(analysis.uniform_samples(seed).take(k)),
            false => lazy_trees(analysis.samples(seed).take(k)),
        })
    }

    /// The forest of the trees that have all the brackets to `require`, and none to `forbid`.
    ///
    /// A bracket is `(label, start, end)`, or `(start, end)` for any label. Lists do as well.
    #[pyo3(signature = (*, require = None, forbid = None))]
    fn filter(
        &self,
        py: Python<'_>,
        require: Option<&Object<'_>>,
        forbid: Option<&Object<'_>>,
    ) -> PyResult<Self> {
        let given = [brackets(require)?, brackets(forbid)?];
        let find = |(label, start, end): &Bracket| match label {
            Some(label) => forest::Bracket::labelled(label, *start..*end),
            None => forest::Bracket::new(*start..*end),
        };
        let [required, forbidden] =
            given.each_ref().map(|all| all.iter().map(find).collect::<Vec<_>>());
        let inner = detached(py, || self.interruptible().filter(&required, &forbidden))?;
        let brackets = [0, 1].map(|kind| [&self.brackets[kind][..], &given[kind]].concat());
        Ok(Self { parser: self.parser.clone_ref(py), inner, brackets })
    }

    /// The `places` where the readings differ most, each in about `rows` lines, or why there are none.
    #[pyo3(signature = (*, places = 4, rows = 5))]
    fn explain<'py>(
        &self,
        py: Python<'py>,
        #[pyo3(from_py_with = records::bound)] places: usize,
        #[pyo3(from_py_with = records::bound)] rows: usize,
    ) -> PyResult<Object<'py>> {
        let explanation = detached(py, || Explanation::new(&self.interruptible(), places, rows))?;
        explanation.record(py, self.inner.forest().grammar())
    }

    /// The packed forest as a Graphviz graph.
    fn to_dot(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, |forest| render::forest_dot(&forest))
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
            .map(|node| Node::new(self.inner.forest().grammar(), node)))
    }

    /// Every node of a complete parse once, beginning with the root.
    fn nodes(&self, py: Python<'_>) -> PyResult<Vec<Node>> {
        let nodes = self.ask(py, |forest| forest.nodes())?;
        Ok(nodes.into_iter().map(|node| Node::new(self.inner.forest().grammar(), node)).collect())
    }

    fn __iter__(&self) -> Lazy {
        self.trees()
    }

    fn __bool__(&self) -> bool {
        !self.inner.is_empty()
    }

    fn __repr__(&self) -> String {
        let verdict = if self.inner.is_empty() { ", empty" } else { "" };
        format!("<Forest over {} words{verdict}>", self.inner.forest().sentence().len())
    }

    /// Its first trees, or its best, side by side. A picture that is refused leaves the plain `repr`.
    fn _repr_svg_(&self, py: Python<'_>) -> PyResult<Option<String>> {
        let limits = self.parser.get().analyzer.parser().limits();
        detached(py, || Ok(picture(&self.interruptible(), limits).ok().filter(|_| self.__bool__())))
    }

    /// A forest travels as its parser, sentence and brackets, and is parsed again on arrival.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let tokens = sentence::tokens(py, self.inner.forest().sentence())?;
        records::reduction(py, "load_forest", (&self.parser, tokens, &self.brackets))
    }
}

impl Forest {
    pub fn new(parser: Py<Parser>, inner: Analysis) -> Self {
        Self { parser, inner, brackets: Default::default() }
    }

    pub fn reweighed_by(&self, parser: &Bound<'_, Parser>) -> PyResult<Self> {
        let weights = parser.get().analyzer.with_cancel(&on_signal());
        let inner = detached(parser.py(), || weights.reweigh(&self.inner))?;
        Ok(Self { parser: parser.clone().unbind(), inner, brackets: self.brackets.clone() })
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
}

fn lazy_trees(
    trees: impl Iterator<Item = Result<parsewood::Tree, Error>> + Send + 'static,
) -> Lazy {
    Lazy::new(trees, |py, tree| Tree::new(tree).into_bound_py_any(py))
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
