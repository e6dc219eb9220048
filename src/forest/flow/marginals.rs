//! Inside and outside weights, posteriors and expected rule counts.

use std::cmp::Reverse;
use std::ops::Range;

use super::model::{Around, Flow};
use super::once::Once;
use crate::error::Error;
use crate::forest::Forest;
use crate::forest::fold::Input;
use crate::forest::labels::Labels;
use crate::forest::part::Part;
use crate::forest::semirings::{Float, Measure, Weighing, Weight};
use crate::forest::view::View;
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
    /// For each [arc](crate::Lattice::arcs) of a lattice, the logarithm of its posterior: the probability
    /// that a tree's path takes it. A sentence has none.
    pub arcs: Vec<f64>,
    pub(crate) labels: Labels,
}

/// The weights of one symbol over one span.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Marginal {
    /// Its terminal or nonterminal.
    pub symbol: Symbol,
    /// Whether trees show it as a word alone. A terminal that is read as a tag is a node above its word.
    pub is_word: bool,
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
    /// The weights of a symbol over a span, if any tree has it. In a treebank's labels, those of its label.
    pub fn get(&self, symbol: Symbol, span: Range<usize>) -> Option<&Marginal> {
        let sought = order(self.labels.first(symbol)?, &span);
        let found = self.constituents.binary_search_by_key(&sought, |c| order(c.symbol, &c.span));
        found.ok().map(|at| &self.constituents[at])
    }

    /// With its lists in their promised order.
    pub(crate) fn sorted(mut self) -> Self {
        self.constituents.sort_unstable_by_key(|found| order(found.symbol, &found.span));
        self.rules.sort_unstable_by_key(|&(rule, _)| rule);
        self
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
        self.marginals_in(Labels::OWN)
    }

    /// The same, with one constituent for all the symbols that have a label.
    pub(crate) fn marginals_in(&self, labels: &Labels) -> Result<Marginals, Error> {
        self.weigh(Some(labels))
    }

    /// The same without the constituents.
    pub(crate) fn rule_marginals(&self) -> Result<Marginals, Error> {
        self.weigh(None)
    }

    /// With constituents if it is given their labels.
    fn weigh(&self, labels: Option<&Labels>) -> Result<Marginals, Error> {
        let meter = &mut self.meter()?;
        if let Some(input) = self.input() {
            if let Some(marginals) = self.weigh_in_floats(input, labels, &mut meter.clone())? {
                return Ok(marginals);
            }
            let values = self.values(input.inside(Measure::Weight), input, meter)?;
            if !self.check_empty()? {
                View { input, values: &values }.total_to_share(meter)?;
                return Flow::new(input, values, meter)?.read(labels, meter);
            }
        }
        let (constituents, rules, labels) =
            (Vec::new(), Vec::new(), labels.unwrap_or(Labels::OWN).clone());
        let arcs = self.sentence().lattice().map_or(0, |lattice| lattice.arcs().len());
        let arcs = vec![f64::NEG_INFINITY; arcs];
        Ok(Marginals { log_total: f64::NEG_INFINITY, constituents, rules, arcs, labels })
    }

    /// The same, several times faster, unless that loses a value.
    fn weigh_in_floats(
        &self,
        input: Input<'_>,
        labels: Option<&Labels>,
        meter: &mut Meter,
    ) -> Result<Option<Marginals>, Error> {
        if !Float::may_do_for(input.chart) {
            return Ok(None);
        }
        let values = self.values(Float, input, meter)?;
        if !(View { input, values: &values }).total().is_normal() {
            return Ok(None);
        }
        let flow = Flow::new(input, values, meter)?;
        Ok(Some(flow.read(labels, meter)?).filter(|_| !flow.has_lost.get()))
    }
}

impl<S: Weighing> Flow<'_, S> {
    fn read(&self, labels: Option<&Labels>, meter: &mut Meter) -> Result<Marginals, Error> {
        labels.map_or_else(|| Ok(self.rule_marginals()), |labels| self.marginals(labels, meter))
    }

    fn ln(&self, value: S::Value) -> f64 {
        self.weight(value).ln()
    }

    fn rule_marginals(&self) -> Marginals {
        let (log_total, grammar) = (self.ln(self.total), &self.input.plan.grammar);
        let rules = self.by_written_rule(|rule| !grammar.rule(rule).is_helpers());
        let mut rules: Vec<_> =
            rules.into_iter().map(|(rule, uses)| (rule, self.ln(uses) - log_total)).collect();
        rules.sort_unstable_by_key(|&(rule, _)| rule);
        let arcs = self.outside.arcs.through.iter().map(|&arc| (self.ln(arc) - log_total).min(0.0));
        Marginals {
            log_total,
            constituents: Vec::new(),
            rules,
            arcs: arcs.collect(),
            labels: Labels::default(),
        }
    }

    pub(crate) fn marginals(&self, labels: &Labels, meter: &mut Meter) -> Result<Marginals, Error> {
        let (input, log_total) = (self.input, self.ln(self.total));
        let label = |node: &(Part, _)| input.label(node.0, labels);
        let key = |node: &(Part, _)| (node.0.start, label(node));
        let mut nodes: Vec<_> = self.empty_nodes().collect();
        let with_words = input.chart.all_spans().flat_map(|span| self.nodes_over(span));
        let most = nodes.len() + with_words.filter(|node| label(node).is_some()).count();
        meter.hold(most * size_of::<Marginal>())?;
        let mut constituents = Vec::with_capacity(most);
        input.with_scratch(|scratch| {
            let mut once = Once::new(self, scratch);
            for span in [None].into_iter().chain(input.chart.all_spans().map(Some)) {
                if let Some(span) = &span {
                    once.enter(span);
                    nodes.clear();
                    nodes.extend(self.nodes_over(span.clone()));
                }
                meter.tick(64 * (1 + nodes.len()))?;
                nodes.sort_unstable_by_key(key);
                for alike in nodes.chunk_by(|a, b| key(a) == key(b)) {
                    let Some(symbol) = label(&alike[0]) else { continue };
                    let once = span.as_ref().map(|_| once.log_weight(alike, meter)).transpose()?;
                    let is_word = input.is_plain_word(alike[0].0);
                    constituents.push(Marginal {
                        is_word,
                        ..self.marginal(symbol, alike, once, log_total)
                    });
                }
            }
            Ok(())
        })?;
        Ok(Marginals { constituents, labels: labels.clone(), ..self.rule_marginals() }.sorted())
    }

    /// Where a filter has split a node, or symbols share a label, the outside weight is the sum of theirs and
    /// the inside weight their mean, so that the product stays right.
    fn marginal(
        &self,
        symbol: Symbol,
        alike: &[(Part, Around<S::Value>)],
        log_once: Option<f64>,
        log_total: f64,
    ) -> Marginal {
        let (mut outside, mut through) = (Weight::NONE, Weight::NONE);
        for (_, node) in alike {
            outside = outside + self.weight(node.outside);
            through = through + self.weight(node.inside) * self.weight(node.outside);
        }
        let (log_outside, through) = (outside.ln(), through.ln());
        let is_mean = alike.len() > 1 && log_outside.is_finite();
        Marginal {
            symbol,
            is_word: false,
            span: alike[0].0.span(),
            log_inside: if is_mean { through - log_outside } else { self.ln(alike[0].1.inside) },
            log_outside,
            log_expected: through - log_total,
            log_posterior: log_once.map(|once| (once - log_total).min(0.0)),
        }
    }
}
