//! The answers that depend on weights. Under a model they come from another forest than the parser's.

use std::borrow::Cow;

use super::Analysis;
use crate::error::Error;
use crate::forest::{Forest, Labels, Marginals};
use crate::grammar::Symbol;
use crate::latent::Refined;
use crate::tree::Tree;

impl Analysis {
    /// The weights of each label over each span, as by [`Forest::marginals`].
    ///
    /// A constituent stands for all the symbols with the [label](Self::label) of its own: its
    /// outside weight is the sum of theirs, and its inside weight their mean. Rules are the grammar's.
    /// Under a model, each stands for all its subcategories.
    pub fn marginals(&self) -> Result<Marginals, Error> {
        let marginals = self.weighed()?.marginals_in(&self.weighed_labels()?)?;
        Ok(match self.refined()? {
            Some(refined) => refined.translate(marginals, &self.labels()),
            None => marginals,
        })
    }

    /// The same for each of the grammar's own symbols, with any annotation or features. A model has weights
    /// only for labels, so there it is the same as [`marginals`](Self::marginals).
    pub fn full_marginals(&self) -> Result<Marginals, Error> {
        if self.analyzer.model().is_some() { self.marginals() } else { self.forest().marginals() }
    }

    /// What some of its marginals call a constituent's symbol.
    pub fn name_in<'a>(&'a self, marginals: &'a Marginals, symbol: Symbol) -> &'a str {
        marginals.labels.name(self.forest().grammar(), symbol)
    }

    /// The logarithm of the total weight of its trees, as by [`Forest::inside`]. Under a model it is the model's.
    pub fn inside(&self) -> Result<f64, Error> {
        self.weighed()?.inside()
    }

    /// The log weight of a tree, if it is one of its own. One that pruning drops weighs zero.
    pub(super) fn weigh(&self, tree: &Tree) -> Result<Option<f64>, Error> {
        if self.refined()?.is_none() {
            return self.find(tree);
        }
        let (forest, labels) = (self.ranking()?, self.weighed_labels()?);
        let label = |symbol| labels.first(symbol).map(|_| labels.name(forest.grammar(), symbol));
        match forest.find(tree, self.analyzer.notation(), label)? {
            None => Ok(self.has(tree)?.then_some(f64::NEG_INFINITY)),
            found => Ok(found),
        }
    }

    /// The forest that has the total and the posteriors.
    pub(super) fn weighed(&self) -> Result<Cow<'_, Forest>, Error> {
        self.chosen(|refined| &refined.weighed.forest)
    }

    /// The one whose heaviest trees are the best.
    pub(super) fn ranking(&self) -> Result<Cow<'_, Forest>, Error> {
        self.chosen(|refined| &refined.ranked)
    }

    /// The labels of their symbols.
    pub(super) fn weighed_labels(&self) -> Result<Labels, Error> {
        Ok(self.refined()?.map_or_else(|| self.labels(), |refined| refined.weighed.labels()))
    }

    fn chosen(&self, choose: fn(&Refined) -> &Forest) -> Result<Cow<'_, Forest>, Error> {
        Ok(match self.refined()? {
            Some(refined) => Cow::Owned(choose(refined).with_cancel(self.forest().cancel())),
            None => Cow::Borrowed(self.forest()),
        })
    }

    /// It is made for the first question that needs it, and so after any filter. Where the model gives no tree
    /// a weight, the coarse forest answers.
    fn refined(&self) -> Result<Option<&Refined>, Error> {
        let Some((model, refined)) = self.analyzer.model().zip(self.refined.as_ref()) else {
            return Ok(None);
        };
        if refined.get().is_none() {
            _ = refined.set(model.refine(self.forest(), &self.labels())?);
        }
        Ok(refined.get().and_then(Option::as_ref))
    }
}
