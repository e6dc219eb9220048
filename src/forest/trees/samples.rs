//! Trees at random. Each edge is taken with its share of its part's inside weight.

use std::iter::FusedIterator;

use fastrand::Rng;

use super::build::build;
use super::edge_cache::EdgeCache;
use crate::error::Error;
use crate::forest::Forest;
use crate::forest::fold::Values;
use crate::forest::semirings::{Inside, Measure, Weight};
use crate::forest::view::View;
use crate::support::opaque_debug;
use crate::tree::Tree;

impl Forest {
    /// Trees without end, each drawn afresh with a chance in proportion to its weight. A seed always
    /// gives the same trees, and an empty forest gives none.
    ///
    /// An infinite forest will do, unless its weights diverge ([`Error::Diverges`]).
    ///
    /// ```
    /// let grammar = "S -> S [0.5] | 'a' [0.5]".parse()?;
    /// let forest = parsewood::Parser::new(&grammar).parse("a")?;
    /// let trees: Vec<_> = forest.samples(7).take(1000).collect::<Result<_, _>>()?;
    /// let smallest = trees.iter().filter(|tree| tree.to_string() == "(S a)");
    /// assert!((450..550).contains(&smallest.count()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn samples(&self, seed: u64) -> Samples {
        Samples::new(self, seed, Measure::Weight)
    }

    /// Like [`samples`](Self::samples), with every tree equally likely. No infinite forest allows that,
    /// so it gives [`Error::Infinite`].
    pub fn uniform_samples(&self, seed: u64) -> Samples {
        Samples::new(self, seed, Measure::Count)
    }
}

/// Random trees, from [`Forest::samples`] or [`Forest::uniform_samples`]. It ends after an error.
pub struct Samples {
    forest: Forest,
    measure: Measure,
    random: Rng,
    /// Found for the first tree.
    inside: Option<Values<Inside>>,
    cache: EdgeCache<Weight>,
    has_failed: bool,
}

opaque_debug!(Samples);

impl Samples {
    fn new(forest: &Forest, seed: u64, measure: Measure) -> Self {
        let (forest, random, cache) = (forest.clone(), Rng::with_seed(seed), EdgeCache::new());
        Self { forest, measure, random, inside: None, cache, has_failed: false }
    }

    fn draw(&mut self) -> Result<Option<Tree>, Error> {
        let meter = &mut self.forest.meter()?;
        let Some(input) = self.forest.input() else { return Ok(None) };
        self.cache.remembers = self.inside.is_some();
        let values = match &mut self.inside {
            Some(values) => meter.hold(values.bytes).map(|()| values)?,
            none => none.insert(self.forest.values(input.inside(self.measure), input, meter)?),
        };
        let view = View { input, values };
        let total = view.total_to_share(meter).map_err(|error| match error {
            Error::Diverges { cycle } if self.measure == Measure::Count => {
                Error::Infinite { cycle }
            }
            other => other,
        })?;
        let tree = build(input, meter, (input.root(), total), |part, whole, meter| {
            let edges = self.cache.edges(&view, part);
            meter.tick(16 * edges.len())?;
            // Rounding may leave a little over, which goes to the last edge that has any weight.
            let (mut rest, mut chosen) = (self.random.f64(), None);
            for &(edge, [left, right]) in edges {
                let weight = view.own_value(part, edge.label) * (left * right);
                if weight.can_be_shared() {
                    (rest, chosen) = (rest - weight.over(whole), Some((edge, [left, right])));
                }
                if rest < 0.0 {
                    break;
                }
            }
            Ok(chosen.expect("a part with weight has an edge with weight"))
        });
        tree.map(Some)
    }
}

impl Iterator for Samples {
    type Item = Result<Tree, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_failed {
            return None;
        }
        let drawn = self.draw();
        self.has_failed = drawn.is_err();
        drawn.transpose()
    }
}

impl FusedIterator for Samples {}
