//! A forest's answers, in the labels that its user knows.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::Analyzer;
use crate::error::Error;
use crate::forest::{Ambiguity, BigUint, Bracket, Forest, KBest, Labels, Scored};
use crate::grammar::Symbol;
use crate::latent::Refined;
use crate::limits::Cancel;
use crate::parser::{Failure, Piece};
use crate::tree::Tree;

/// All the trees of one sentence, from [`Analyzer::analyze`].
///
/// Its methods are those of a [`Forest`] that take or give labels. Under a grammar from a treebank,
/// the labels are the treebank's. Under a feature grammar they are names without features, except in
/// trees. Ask the [`forest`](Self::forest) itself for counts and total weights.
/// Under a [model](crate::latent), the best trees, the marginals and the [total](Self::inside) are the model's,
/// and all other answers are its coarse grammar's.
///
/// It borrows nothing, and nor do its iterators.
#[derive(Clone, Debug)]
pub struct Analysis {
    pub(super) analyzer: Analyzer,
    forest: Forest,
    /// Only under a model.
    pub(super) refined: Option<Arc<OnceLock<Option<Refined>>>>,
}

/// Why a sentence has no parse, and what can be made of it all the same.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reason {
    /// Where parsing stopped.
    pub failure: Failure,
    /// The fewest constituents that cover the sentence, as the grammar's own symbols.
    pub pieces: Vec<Piece>,
    /// The limit or the cancellation that ended the search for pieces. There are then none.
    pub cut_short: Option<Error>,
}

impl Reason {
    /// The same, with its pieces in the labels of an analyzer's trees, and without features.
    pub fn in_labels_of(mut self, analyzer: &Analyzer) -> Self {
        for Piece { tree, .. } in &mut self.pieces {
            *tree = tree.take().map(|tree| analyzer.annotation().restore(tree.plain()));
        }
        self
    }
}

impl Analysis {
    pub(super) fn new(analyzer: Analyzer, forest: Forest) -> Self {
        Self { refined: analyzer.model().map(|_| Default::default()), analyzer, forest }
    }

    /// The forest, over the grammar's own symbols.
    pub fn forest(&self) -> &Forest {
        &self.forest
    }

    /// The label of one of the forest's symbols, or `None` if trees show its children in its place.
    pub fn label(&self, symbol: Symbol) -> Option<&str> {
        match self.forest.grammar() {
            instances if instances.source().is_some() => instances.plain_name(symbol),
            own => own.plain_name(symbol).and_then(|_| self.analyzer.label(symbol)),
        }
    }

    pub(crate) fn labels(&self) -> Labels {
        match self.forest.grammar() {
            instances if instances.source().is_some() => Labels::plain(instances),
            _ => self.analyzer.annotation().labels().clone(),
        }
    }

    /// Whether it has no tree.
    pub fn is_empty(&self) -> bool {
        self.forest.is_empty()
    }

    /// Every tree, lazily, as by [`Forest::trees`].
    pub fn trees(&self) -> impl Iterator<Item = Result<Tree, Error>> + Send + use<> {
        self.restored(self.forest.trees())
    }

    /// One of those, counted from zero, as by [`Forest::nth_tree`].
    pub fn nth_tree(&self, number: impl Into<BigUint>) -> Result<Option<Tree>, Error> {
        Ok(self.forest.nth_tree(number)?.map(|tree| self.analyzer.annotation().restore(tree)))
    }

    /// The heaviest tree, if there is a parse.
    pub fn best(&self) -> Result<Option<Scored>, Error> {
        Ok(self.ranking()?.best()?.map(|best| restore_scored(&self.analyzer, best)))
    }

    /// The heaviest tree, or without one the [partial parse](Analyzer::parse_partial), which heeds
    /// no [`filter`](Self::filter).
    pub fn best_or_partial(&self) -> Result<Tree, Error> {
        let tree = match self.ranking()?.best()? {
            Some(best) => best.tree,
            None => self.analyzer.parser().parse_partial(self.forest.sentence())?.tree(),
        };
        Ok(self.analyzer.annotation().restore(tree))
    }

    /// The trees from the heaviest down, lazily, as by [`Forest::k_best`].
    pub fn k_best(&self) -> impl Iterator<Item = Result<Scored, Error>> + Send + use<> {
        // A model's forest is made at the first step, and an error in that is the only item.
        std::iter::once(self.clone()).flat_map(|analysis| {
            let trees = analysis.ranking().map(|forest| analysis.ranked(forest.k_best()));
            let error = trees.as_ref().err().cloned();
            error.map(Err).into_iter().chain(trees.into_iter().flatten())
        })
    }

    /// The trees by their expected correct brackets, less a `cost` for each, as by
    /// [`Forest::k_best_by_brackets`]. The brackets are those that these trees show.
    pub fn k_best_by_brackets(
        &self,
        cost: f64,
    ) -> Result<impl Iterator<Item = Result<Scored, Error>> + Send + use<>, Error> {
        Ok(self.ranked(match self.weighed_labels()? {
            labels if labels.are_own() => self.forest.k_best_by_brackets(cost)?,
            labels => self.weighed()?.decode(&labels, cost)?.weighed_by(&*self.ranking()?),
        }))
    }

    /// Where the readings differ, as by [`Forest::ambiguity`]. A place is a node that these trees show,
    /// and its splits go down to the children that they show.
    pub fn ambiguity(&self, places: usize) -> Result<Ambiguity, Error> {
        self.forest.ambiguity_in(&self.labels(), places, usize::MAX)
    }

    /// The same trees, with `score(label, span)` added to the log weight for each node that they show,
    /// as by [`Forest::rescored`]. It is asked once for each symbol that has the label.
    pub fn rescored(
        &self,
        mut score: impl FnMut(&str, Range<usize>) -> f64,
    ) -> Result<Self, Error> {
        let score = |symbol, span| self.label(symbol).map_or(0.0, |label| score(label, span));
        Ok(Self::new(self.analyzer.clone(), self.forest.rescored(score)?))
    }

    /// Random trees, as likely as they are heavy, as by [`Forest::samples`].
    pub fn samples(&self, seed: u64) -> impl Iterator<Item = Result<Tree, Error>> + Send + use<> {
        self.restored(self.forest.samples(seed))
    }

    /// Random trees, all equally likely, as by [`Forest::uniform_samples`].
    pub fn uniform_samples(
        &self,
        seed: u64,
    ) -> impl Iterator<Item = Result<Tree, Error>> + Send + use<> {
        self.restored(self.forest.uniform_samples(seed))
    }

    /// The trees that have all the `required` brackets and none of the `forbidden`, as by
    /// [`Forest::filter`]. A bracket matches the nodes that these trees show.
    pub fn filter(&self, required: &[Bracket], forbidden: &[Bracket]) -> Result<Self, Error> {
        let kept = self.filter_unchecked(required, forbidden)?;
        kept.forest.check_empty().map(|_| kept)
    }

    /// As by [`Forest::filter_unchecked`].
    pub(crate) fn filter_unchecked(
        &self,
        required: &[Bracket],
        forbidden: &[Bracket],
    ) -> Result<Self, Error> {
        let annotated = |bracket| self.analyzer.annotation().annotated(bracket);
        let [required, forbidden] =
            [required, forbidden].map(|all| all.iter().map(annotated).collect::<Vec<_>>());
        Ok(Self::new(self.analyzer.clone(), self.forest.filter_unchecked(&required, &forbidden)?))
    }

    /// Why the sentence has no parse, or `None` if it has one, even one that a filter has removed.
    pub fn reason(&self) -> Result<Option<Reason>, Error> {
        let (parser, sentence) = (self.analyzer.parser(), self.forest.sentence());
        let failure = if self.is_empty() { parser.diagnose(sentence)? } else { None };
        // Pieces cost far more than the failure, which is worth having without them.
        Ok(failure.map(|failure| match parser.parse_partial(sentence) {
            Ok(partial) => Reason { failure, pieces: partial.pieces, cut_short: None },
            Err(error) => Reason { failure, pieces: Vec::new(), cut_short: Some(error) },
        }))
    }

    /// The same analysis, whose work `cancel` stops.
    pub fn with_cancel(&self, cancel: &Cancel) -> Self {
        let (analyzer, forest) =
            (self.analyzer.with_cancel(cancel), self.forest.with_cancel(cancel));
        Self { analyzer, forest, refined: self.refined.clone() }
    }

    fn ranked(&self, trees: KBest) -> impl Iterator<Item = Result<Scored, Error>> + Send + use<> {
        let analyzer = self.analyzer.clone();
        trees.map(move |scored| Ok(restore_scored(&analyzer, scored?)))
    }

    fn restored<T: Iterator<Item = Result<Tree, Error>>>(
        &self,
        trees: T,
    ) -> impl Iterator<Item = Result<Tree, Error>> + use<T> {
        let analyzer = self.analyzer.clone();
        trees.map(move |tree| Ok(analyzer.annotation().restore(tree?)))
    }
}

fn restore_scored(analyzer: &Analyzer, scored: Scored) -> Scored {
    Scored { tree: analyzer.annotation().restore(scored.tree), ..scored }
}
