//! The heaviest trees.

use std::iter::FusedIterator;

use super::first_choice::tie_floor;
use super::ranking::Ranking;
use crate::error::{Error, Limit};
use crate::forest::Forest;
use crate::forest::part::{Edge, Part};
use crate::forest::semirings::Best;
use crate::forest::view::View;
use crate::limits::Meter;
use crate::support::opaque_debug;
use crate::tree::Tree;

/// A tree with its weight.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scored {
    /// The tree.
    pub tree: Tree,
    /// The natural logarithm of the product of its rules' and tags' weights.
    pub log_weight: f64,
    /// Whether it shares the first place with another tree, but for rounding.
    pub is_tied: bool,
}

impl Scored {
    /// Whether a log weight is as good as the `best`, but for rounding.
    pub(crate) fn are_tied(best: f64, other: f64) -> bool {
        other >= tie_floor(Best::Heaviest, best)
    }
}

impl Forest {
    /// The heaviest tree, if there is a parse. [Ties](Scored::is_tied) break the same way on every run.
    ///
    /// It fails with [`Error::Diverges`] if going round a cycle makes a tree heavier.
    pub fn best(&self) -> Result<Option<Scored>, Error> {
        self.k_best().next().transpose()
    }

    /// All trees, heaviest first. Lazy: `k_best().take(k)` builds `k` trees.
    ///
    /// ```
    /// let grammar = "S -> S [0.25] | 'a' [0.75]".parse()?;
    /// let forest = parsewood::Parser::new(&grammar).parse("a")?;
    /// let second = forest.k_best().nth(1).unwrap()?;
    /// assert_eq!(second.tree.to_string(), "(S (S a))");
    /// assert!((second.log_weight.exp() - 0.1875).abs() < 1e-12);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn k_best(&self) -> KBest {
        KBest { ranked: Ranked::new(self, Best::Heaviest), weighed_by: None, next: Some(0) }
    }
}

/// The trees of a forest, heaviest first, from [`Forest::k_best`]. It ends after an error.
pub struct KBest {
    ranked: Ranked,
    /// The forest that gives the trees their weights, if they are ranked by something else.
    weighed_by: Option<Forest>,
    next: Option<usize>,
}

opaque_debug!(KBest);

impl KBest {
    /// The trees by the span scores of one forest, with their weights in another of the same chart.
    pub(in crate::forest) fn by_spans(scored: Forest, weighed_by: &Forest) -> Self {
        let weighed_by = Some(weighed_by.clone());
        Self { ranked: Ranked::new(&scored, Best::BySpans), weighed_by, next: Some(0) }
    }

    /// The same trees in the same order, with their weights in another forest of the same chart.
    pub(crate) fn weighed_by(self, forest: &Forest) -> Self {
        Self { weighed_by: Some(forest.clone()), ..self }
    }

    fn tree(&mut self, rank: usize) -> Result<Option<Scored>, Error> {
        let (input, mut own) = (self.weighed_by.as_ref().and_then(Forest::input), None);
        let weigh = |part, edge: Edge| {
            input
                .iter()
                .for_each(|input| *own.get_or_insert(0.0) += input.log_weight(part, edge.label));
        };
        let found = self.ranked.tree(rank, weigh, &mut self.ranked.forest.meter()?)?;
        Ok(found.map(|(tree, score)| Scored {
            tree,
            log_weight: Best::log_weight(own.unwrap_or(score)),
            is_tied: self.ranked.ranking.as_ref().is_some_and(|ranking| ranking.is_tied),
        }))
    }
}

impl Iterator for KBest {
    type Item = Result<Scored, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let rank = self.next.take()?;
        Some(self.tree(rank).transpose()?.inspect(|_| self.next = Some(rank + 1)))
    }
}

impl FusedIterator for KBest {}

/// A forest, with a ranking of its trees that is made when it is first needed.
pub(in crate::forest) struct Ranked {
    pub forest: Forest,
    best: Best,
    ranking: Option<Ranking>,
}

impl Ranked {
    pub fn new(forest: &Forest, best: Best) -> Self {
        Self { forest: forest.clone(), best, ranking: None }
    }

    /// The tree of this rank, with its score. `visit` is shown each of its edges.
    pub fn tree(
        &mut self,
        rank: usize,
        visit: impl FnMut(Part, Edge),
        meter: &mut Meter,
    ) -> Result<Option<(Tree, f64)>, Error> {
        let Some(input) = self.forest.input() else { return Ok(None) };
        if let Some(ranking) = &mut self.ranking {
            meter.hold(ranking.bytes())?;
            return ranking.tree(input, rank, visit, meter);
        }
        let values = self.forest.values(self.best, input, meter)?;
        let view = View { input, values: &values };
        match view.total() {
            f64::INFINITY => Err(view.divergence(|&score| score, meter)),
            f64::NEG_INFINITY if self.forest.check_empty()? => Ok(None),
            // Only a tree far too large to build has a score that overflows.
            f64::NEG_INFINITY => Err(Limit::TreeNodes(meter.limits.max_tree_nodes).into()),
            _ => self.ranking.insert(Ranking::new(values)).tree(input, rank, visit, meter),
        }
    }
}
