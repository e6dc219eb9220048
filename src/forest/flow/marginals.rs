//! Inside and outside weights, posteriors and expected rule counts.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Flow, Measure};
use crate::error::Error;
use crate::forest::graph::ROOT;
use crate::forest::{Forest, Semiring};
use crate::grammar::{RuleId, Symbol};
use crate::limits::Meter;

/// How a forest's weight is shared out, from [`Forest::marginals`]. Logarithms are natural.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Marginals {
    /// The total weight of all trees, as from [`Forest::inside`].
    pub log_total: f64,
    /// Every node of a complete parse: by start, then longest first, then by symbol.
    pub constituents: Vec<Marginal>,
    /// Every rule of a complete parse, in order, with the logarithm of its expected number of uses.
    pub rules: Vec<(RuleId, f64)>,
}

/// The weights of one symbol over one span.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Marginal {
    /// Its terminal or nonterminal.
    pub symbol: Symbol,
    /// The positions of its words.
    pub span: Range<usize>,
    /// The total weight of the subtrees that make it.
    pub log_inside: f64,
    /// The total weight of all that can surround it.
    pub log_outside: f64,
    /// How often a tree has it, on average: inside times outside, over the total. Round a cycle, or over
    /// no words, one tree can have it many times, so this can exceed one. Where empty rules are critical,
    /// as `A -> A A [0.5] | ε [0.5]` is, the average is infinite, and comes out as some millions.
    pub log_expected: f64,
    /// The probability that a tree has it at least once. Off cycles that equals `log_expected`. It is
    /// `None` over no words.
    pub log_posterior: Option<f64>,
}

impl Marginals {
    /// The weights of a symbol over a span, if any tree has it.
    pub fn get(&self, symbol: Symbol, span: Range<usize>) -> Option<&Marginal> {
        let sought = order(symbol, &span);
        let found = self.constituents.binary_search_by_key(&sought, |c| order(c.symbol, &c.span));
        found.ok().map(|at| &self.constituents[at])
    }
}

fn order(symbol: Symbol, span: &Range<usize>) -> (usize, Reverse<usize>, Symbol) {
    (span.start, Reverse(span.end), symbol)
}

impl Forest {
    /// Each constituent's inside and outside weights and posterior, and each rule's expected count, when
    /// trees are as likely as they are heavy.
    ///
    /// It fails with [`Error::Diverges`] if the total weight is infinite, and with [`Error::Invalid`] if
    /// there are trees and all weigh zero.
    ///
    /// ```
    /// let grammar: parsewood::Grammar = "S -> S [0.5] | 'a' [0.5]".parse()?;
    /// let marginals = parsewood::Parser::new(&grammar).parse("a")?.marginals()?;
    /// let root = marginals.get(grammar.start(), 0..1).unwrap();
    /// assert!((root.log_posterior.unwrap().exp() - 1.0).abs() < 1e-12);
    /// assert!((root.log_expected.exp() - 2.0).abs() < 1e-12);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn marginals(&self) -> Result<Marginals, Error> {
        let meter = &mut self.meter()?;
        self.check_total_to_share(&mut meter.clone())?;
        let Some(flow) = self.flow(Measure::Weight, meter)? else {
            let (constituents, rules) = Default::default();
            return Ok(Marginals { log_total: f64::NEG_INFINITY, constituents, rules });
        };
        flow.marginals(meter)
    }
}

impl Flow<'_> {
    pub fn marginals(&self, meter: &mut Meter) -> Result<Marginals, Error> {
        let (graph, scales, log_total) = (&self.graph, &self.scales, self.inside[ROOT].ln());
        let once = self.through_once(meter)?;
        let mut nodes: Vec<_> = (graph.parts().enumerate())
            .filter_map(|(number, part)| Some((order(part.symbol()?, &part.span()), number)))
            .collect();
        meter.hold(nodes.len() * (size_of::<Marginal>() + 32))?;
        nodes.sort_unstable();
        // Where a filter has split a node, the outside weight is the sum of its copies' and the inside
        // weight their mean, so that the product stays right.
        let constituents = nodes.chunk_by(|a, b| a.0 == b.0).map(|copies| {
            let ((start, Reverse(end), symbol), first) = copies[0];
            let log_sum = |weight: &dyn Fn(usize) -> _| {
                copies
                    .iter()
                    .fold(scales.zero(), |sum, copy| scales.add(&sum, &weight(copy.1)))
                    .ln()
            };
            let (log_outside, through) =
                (log_sum(&|at| self.outside[at]), log_sum(&|at| self.through(at)));
            let is_split = copies.len() > 1 && log_outside.is_finite();
            Marginal {
                symbol,
                span: start..end,
                log_inside: if is_split { through - log_outside } else { self.inside[first].ln() },
                log_outside,
                log_expected: through - log_total,
                log_posterior: (start < end)
                    .then(|| (log_sum(&|at| once[at]) - log_total).min(0.0)),
            }
        });

        let mut rules = FxHashMap::default();
        for part in 0..graph.len() {
            for edge in graph.edges(part) {
                if let Some(rule) = self.input.counted_rule(graph.part(part), edge.label) {
                    let uses = rules.entry(rule).or_insert_with(|| scales.zero());
                    let weight = self.folding().edge(part, edge, &self.inside);
                    scales.add_product(uses, &self.outside[part], &weight);
                }
            }
            meter.tick(16 * graph.edges(part).len())?;
        }
        let rules: BTreeMap<_, _> = rules.into_iter().collect();
        let rules = rules.into_iter().map(|(rule, uses)| (rule, uses.ln() - log_total)).collect();
        Ok(Marginals { log_total, constituents: constituents.collect(), rules })
    }
}
