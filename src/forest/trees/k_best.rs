//! The heaviest trees.

use std::iter::FusedIterator;

use super::ranking::Ranking;
use crate::error::{Error, Limit};
use crate::forest::Forest;
use crate::forest::parts::View;
use crate::forest::semirings::{Best, Heaviest};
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
}

impl Forest {
    /// The heaviest tree, if there is a parse. Ties break the same way on every run.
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
        KBest { ranked: Ranked::new(self), next: Some(0) }
    }
}

/// The trees of a forest, heaviest first, from [`Forest::k_best`]. It ends after an error.
pub struct KBest {
    ranked: Ranked<true>,
    next: Option<usize>,
}

opaque_debug!(KBest);

impl Iterator for KBest {
    type Item = Result<Scored, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let rank = self.next.take()?;
        let found =
            self.ranked.forest.meter().and_then(|mut meter| self.ranked.tree(rank, &mut meter));
        Some(found.transpose()?.map(|(tree, score)| {
            self.next = Some(rank + 1);
            Scored { tree, log_weight: Heaviest::log_weight(score) }
        }))
    }
}

impl FusedIterator for KBest {}

/// A forest, with a ranking of its trees that is made when it is first needed.
pub(super) struct Ranked<const BY_WEIGHT: bool> {
    pub forest: Forest,
    ranking: Option<Ranking<BY_WEIGHT>>,
}

impl<const BY_WEIGHT: bool> Ranked<BY_WEIGHT> {
    pub fn new(forest: &Forest) -> Self {
        Self { forest: forest.clone(), ranking: None }
    }

    pub fn tree(&mut self, rank: usize, meter: &mut Meter) -> Result<Option<(Tree, f64)>, Error> {
        let Some(input) = self.forest.input() else { return Ok(None) };
        if let Some(ranking) = &mut self.ranking {
            meter.hold(ranking.bytes())?;
            return ranking.tree(input, rank, meter);
        }
        let values = self.forest.values(&Best::<BY_WEIGHT>, input, meter)?;
        let view = View { input, values: &values };
        match *view.value(view.root()) {
            f64::INFINITY => {
                Err(Error::Diverges { cycle: view.name_cycle(|&score| score, meter)? })
            }
            // Only a tree far too large to build has a score that overflows.
            f64::NEG_INFINITY => Err(Limit::TreeNodes(meter.limits.max_tree_nodes).into()),
            _ => self.ranking.insert(Ranking::new(values)).tree(input, rank, meter),
        }
    }
}
