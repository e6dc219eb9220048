//! Where the readings of a sentence differ.
//!
//! To name one tree takes some bits: the entropy of the forest, which is log₂ of its count when all trees
//! count alike. By the chain rule those bits are the sum, over nodes, of how often a tree has the node
//! times the entropy of its alternatives. That ranks the places, and the rules, with nothing left over.

use std::ops::Range;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::choices::{Choice, Chooser, Counts};
use super::{Flow, Measure};
use crate::error::Error;
use crate::forest::graph::ListedEdge;
use crate::forest::parts::{Kind, Label};
use crate::forest::{Count, Forest};
use crate::grammar::{RuleId, Symbol};
use crate::limits::Meter;

/// Where the trees of a forest differ, from [`Forest::ambiguity`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ambiguity {
    /// The number of trees.
    pub count: Count,
    /// What makes them infinitely many, as from [`Forest::cycle`].
    pub cycle: Option<Vec<Symbol>>,
    /// What its shares are shares of: the count if it is finite.
    pub measure: Measure,
    /// The entropy of the trees under that measure. In a finite forest it is log₂ of the count.
    pub bits: f64,
    /// The number of nodes that can be made in more than one way.
    pub place_count: usize,
    /// Those of them that account for most bits, in that order.
    pub places: Vec<Place>,
    /// The rules that compete at any of them, with the bits that each accounts for, most first.
    pub rules: Vec<(RuleId, f64)>,
}

/// A node that can be made in more than one way.
///
/// One tree can have the same node over *no* words several times. It then counts once for each.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Place {
    /// Its symbol.
    pub symbol: Symbol,
    /// The positions of its words.
    pub span: Range<usize>,
    /// The number of trees that have it, in a finite forest.
    pub trees: Option<BigUint>,
    /// Their share of the forest.
    pub share: f64,
    /// Its part of [`Ambiguity::bits`].
    pub bits: f64,
    /// The rules that make it, with the largest share first.
    pub choices: Vec<Choice>,
}

impl Forest {
    /// Where the readings differ, with the details of at most `places` places. It lists no trees.
    ///
    /// ```
    /// let grammar = "S -> S S | 'b'".parse()?;
    /// let ambiguity = parsewood::Parser::new(&grammar).parse("b b b b")?.ambiguity(1)?;
    /// let top = &ambiguity.places[0];
    /// assert_eq!((ambiguity.place_count, top.span.clone()), (3, 0..4));
    /// let trees = top.choices[0].splits.iter().map(|split| split.trees.clone().unwrap());
    /// assert!(trees.eq([2u32, 2, 1].map(Into::into)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn ambiguity(&self, places: usize) -> Result<Ambiguity, Error> {
        let meter = &mut self.meter()?;
        let (cycle, count) = (self.cycle()?, self.count()?);
        let measure = if cycle.is_some() { Measure::Weight } else { Measure::Count };
        let (bits, place_count, rules) = Default::default();
        let mut found =
            Ambiguity { count, cycle, measure, bits, place_count, places: vec![], rules };
        let is_ambiguous = found.count.is_ambiguous();
        let Some(flow) = is_ambiguous.then(|| self.flow(measure, meter)).transpose()?.flatten()
        else {
            return Ok(found);
        };
        let doubts = flow.doubts(meter)?;
        let is_place = |&at: &usize| flow.graph.part(at).symbol().is_some() && doubts[at].ways > 1;
        let with_bits = |at: usize| (at, flow.expected(at) * doubts[at].bits);
        let ranked = rank((0..flow.graph.len()).filter(is_place).map(with_bits));
        found.measure = flow.measure();
        found.bits = ranked.iter().map(|&(_, bits)| bits).sum();
        found.place_count = ranked.len();
        found.rules = rank(flow.blame(&doubts, meter)?);
        if places == 0 {
            return Ok(found);
        }

        let counts = found.cycle.is_none().then(|| Counts::new(self, &flow, meter)).transpose()?;
        let once = flow.through_once(meter)?;
        let chooser = Chooser { flow: &flow, doubts: &doubts, counts: counts.as_ref() };
        for (node, bits) in ranked.into_iter().take(places) {
            let (part, share) = (flow.graph.part(node), flow.share(once[node]));
            let choices = chooser.choices(node, meter)?;
            let trees = choices.iter().map(|choice| choice.trees.as_ref()).sum();
            let place = |symbol| Place { symbol, span: part.span(), trees, share, bits, choices };
            found.places.extend(part.symbol().map(place));
        }
        Ok(found)
    }
}

/// Largest first. Amounts that differ by rounding alone go by their keys.
pub(super) fn rank<K: Ord + Copy>(amounts: impl IntoIterator<Item = (K, f64)>) -> Vec<(K, f64)> {
    let mut ranked: Vec<_> = amounts.into_iter().collect();
    ranked.sort_by(|a, b| (b.1 as f32).total_cmp(&(a.1 as f32)).then(a.0.cmp(&b.0)));
    ranked
}

/// What is open between a part and the nearest nodes under it.
#[derive(Clone, Copy)]
pub(super) struct Doubt {
    /// The number of ways down to them, which stops at the largest `u64`.
    pub ways: u64,
    /// The entropy of those ways.
    pub bits: f64,
    /// The bits of the likeliest one.
    pub least_bits: f64,
}

impl Doubt {
    pub const NONE: Self = Self { ways: 1, bits: 0.0, least_bits: 0.0 };
}

/// The bits that it takes to name something of this chance. They are finite, even for no chance.
pub(super) fn surprise(chance: f64) -> f64 {
    -chance.clamp(f64::MIN_POSITIVE, 1.0).log2()
}

impl Flow<'_> {
    /// The child of an edge that is part of the same rule. Only the left one can have a choice.
    pub(super) fn rest_of_rule(&self, edge: &ListedEdge) -> Option<usize> {
        edge.child(0).filter(|&child| self.graph.part(child).symbol().is_none())
    }

    fn doubts(&self, meter: &mut Meter) -> Result<Vec<Doubt>, Error> {
        meter.hold(self.graph.len() * size_of::<Doubt>())?;
        let mut doubts = vec![Doubt::NONE; self.graph.len()];
        for part in self.graph.bottom_up() {
            let mut doubt = Doubt { ways: 0, bits: 0.0, least_bits: f64::INFINITY };
            for edge in self.graph.edges(part) {
                let rest = self.rest_of_rule(edge).map_or(Doubt::NONE, |rest| doubts[rest]);
                let chance = self.chance(part, edge);
                let own = surprise(chance);
                doubt.ways = doubt.ways.saturating_add(rest.ways);
                doubt.bits += chance * (own + rest.bits);
                doubt.least_bits = doubt.least_bits.min(own + rest.least_bits);
            }
            doubts[part] = doubt;
            meter.tick(32 * self.graph.edges(part).len())?;
        }
        Ok(doubts)
    }

    /// The bits of each alternative at each place, summed by rule.
    fn blame(&self, doubts: &[Doubt], meter: &mut Meter) -> Result<FxHashMap<RuleId, f64>, Error> {
        meter.fits(self.graph.len() * size_of::<Option<(f64, f64)>>())?;
        let mut blame = FxHashMap::default();
        // A node's rule is named only in the part that lacks its last child. So that part is told how
        // often a place leads to it, and the bits that were spent on the way.
        let mut arrivals: Vec<Option<(f64, f64)>> = vec![None; self.graph.len()];
        for part in self.graph.bottom_up().rev() {
            let arrival = match self.graph.part(part).kind {
                Kind::Lacking(..) => arrivals[part],
                Kind::Prefix(_) | Kind::Tail(_) => None,
                _ => (doubts[part].ways > 1).then(|| (self.expected(part), 0.0)),
            };
            let Some((times, spent)) = arrival else { continue };
            for edge in self.graph.edges(part) {
                let chance = self.chance(part, edge);
                let (times, spent) = (times * chance, (spent + times * surprise(chance)) * chance);
                match (edge.label, self.rest_of_rule(edge)) {
                    (Label::Rule(rule), rest) => {
                        let ahead = rest.map_or(0.0, |rest| times * doubts[rest].bits);
                        *blame.entry(rule).or_default() += spent + ahead;
                    }
                    (_, Some(lacking)) => {
                        let sums = arrivals[lacking].get_or_insert_default();
                        *sums = (sums.0 + times, sums.1 + spent);
                    }
                    _ => {}
                }
            }
            meter.tick(32 * self.graph.edges(part).len())?;
        }
        Ok(blame)
    }
}
