//! The ways to make one node: its rules, and the likeliest ways in which each divides the words.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::ops::Range;

use num_bigint::BigUint;

use super::Flow;
use super::ambiguity::{Doubt, rank, surprise};
use crate::error::Error;
use crate::forest::Forest;
use crate::forest::graph::{Folding, ListedEdge};
use crate::forest::parts::View;
use crate::forest::semirings::{Exact, Natural};
use crate::grammar::RuleId;
use crate::limits::Meter;

/// One rule that makes a [`Place`](super::Place).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Choice {
    /// The rule, or `None` where the place is a word's tag.
    pub rule: Option<RuleId>,
    /// The number of trees that take it there, in a finite forest.
    pub trees: Option<BigUint>,
    /// Its share of the place. The shares of a place's choices add up to one.
    pub share: f64,
    /// The number of ways in which it divides the words, which stops at the largest `u64`.
    pub split_count: u64,
    /// The [`SPLITS`](Self::SPLITS) of them with the largest shares, in that order.
    pub splits: Vec<Split>,
}

impl Choice {
    /// The most splits that are listed. A long rule can have billions.
    pub const SPLITS: usize = 8;
}

/// One way in which a rule divides the words among its children.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Split {
    /// The words of each symbol on the rule's right side.
    pub spans: Vec<Range<usize>>,
    /// The number of trees that divide them so, in a finite forest.
    pub trees: Option<BigUint>,
    /// Its share of the place.
    pub share: f64,
}

/// Inside and outside, as exact numbers of trees.
pub(super) struct Counts {
    inside: Vec<Natural>,
    outside: Vec<Natural>,
}

impl Counts {
    pub fn new(forest: &Forest, flow: &Flow<'_>, meter: &mut Meter) -> Result<Self, Error> {
        let (graph, input) = (&flow.graph, flow.input);
        let semiring = &Exact::new(meter.limits.max_count_digits);
        let values = forest.values(semiring, input, meter)?;
        let inside = View { input, values: &values }.listed(graph, meter)?;
        let outside = Folding { graph, input, semiring }.outside(&inside, meter)?;
        Ok(Self { inside, outside })
    }

    /// `None` only past the limit on digits, which the count of the whole forest has already met.
    fn trees(&self, node: usize, draft: &Draft) -> Option<BigUint> {
        let below = draft.children.iter().chain(&draft.open).chain(&draft.tail);
        let factors = below.map(|&part| &self.inside[part]).chain([&self.outside[node]]);
        factors.map(Natural::to_biguint).product()
    }
}

/// The splits of one rule that end in the same children.
#[derive(Clone)]
struct Draft {
    /// The prefix that is still to be divided.
    open: Option<usize>,
    /// From right to left.
    children: Vec<usize>,
    tail: Option<usize>,
    share: f64,
}

pub(super) struct Chooser<'a> {
    pub flow: &'a Flow<'a>,
    pub doubts: &'a [Doubt],
    pub counts: Option<&'a Counts>,
}

impl Chooser<'_> {
    pub fn choices(&self, node: usize, meter: &mut Meter) -> Result<Vec<Choice>, Error> {
        let mut by_rule: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for way in self.flow.ways(node) {
            let (open, children) = (way.prefix, way.last.into_iter().collect());
            let draft = Draft { open, children, tail: way.tail, share: way.chance };
            by_rule.entry(way.rule).or_default().push(draft);
            meter.tick(64)?;
        }
        let shares = by_rule.iter().map(|(&rule, all)| (rule, all.iter().map(|d| d.share).sum()));
        let choices = rank(shares).into_iter().map(|(rule, share)| {
            let drafts = by_rule.remove(&rule).unwrap_or_default();
            let trees = drafts.iter().map(|draft| self.counts?.trees(node, draft)).sum();
            let ways = drafts.iter().map(|draft| self.doubt(draft.open).ways);
            let split_count = ways.fold(0, u64::saturating_add);
            let likeliest = self.likeliest(drafts, meter)?;
            let splits: Vec<_> = likeliest.iter().map(|d| self.split(node, rule, d)).collect();
            meter.hold(splits.iter().map(|split| 128 + size_of_val(&split.spans[..])).sum())?;
            Ok(Choice { rule, trees, share, split_count, splits })
        });
        choices.collect()
    }

    /// Takes the draft that can end best, finishes it in that way, and queues what was passed over.
    fn likeliest(&self, mut drafts: Vec<Draft>, meter: &mut Meter) -> Result<Vec<Draft>, Error> {
        // The bits of a float that is not negative sort as it does. Single precision hides rounding.
        let prospect = |share, open| (surprise(share) + self.doubt(open).least_bits).abs() as f32;
        let entry = |at, draft: &Draft| Reverse((prospect(draft.share, draft.open).to_bits(), at));
        let mut queue: BinaryHeap<_> = (0..).zip(&drafts).map(|(at, d)| entry(at, d)).collect();
        let mut finished = Vec::new();
        while let Some(Reverse((_, at))) = queue.pop().filter(|_| finished.len() < Choice::SPLITS) {
            let mut draft = drafts[at].clone();
            while let Some(prefix) = draft.open {
                let step = |edge: &ListedEdge| Draft {
                    open: edge.child(0),
                    children: draft.children.iter().copied().chain(edge.child(1)).collect(),
                    tail: draft.tail,
                    share: draft.share * self.flow.chance(prefix, edge),
                };
                let mut steps: Vec<_> = self.flow.graph.edges(prefix).iter().map(step).collect();
                meter.tick(steps.len() * (64 + draft.children.len()))?;
                meter.fits((drafts.len() + steps.len()) * (80 + 8 * draft.children.len()))?;
                let best = (0..steps.len()).max_by_key(|&at| entry(at, &steps[at]));
                draft = steps.remove(best.expect("a part of a parse has an edge"));
                queue.extend((drafts.len()..).zip(&steps).map(|(at, step)| entry(at, step)));
                drafts.extend(steps);
            }
            finished.push(draft);
        }
        Ok(finished)
    }

    fn split(&self, node: usize, rule: Option<RuleId>, draft: &Draft) -> Split {
        let (graph, grammar) = (&self.flow.graph, &self.flow.input.plan.grammar);
        let mut spans: Vec<_> =
            draft.children.iter().rev().map(|&c| graph.part(c).span()).collect();
        let end = graph.part(node).span().end;
        spans.resize(rule.map_or(0, |rule| grammar.rule(rule).rhs().len()), end..end);
        let trees = self.counts.and_then(|counts| counts.trees(node, draft));
        Split { spans, trees, share: draft.share }
    }

    fn doubt(&self, prefix: Option<usize>) -> Doubt {
        prefix.map_or(Doubt::NONE, |prefix| self.doubts[prefix])
    }
}
