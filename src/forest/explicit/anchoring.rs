//! An ordinary forest in which each edge has a weight of its own.
//!
//! Its grammar has a symbol for each node and a rule for each edge, so both are *anchored* to their words.
//! The chart is known, and nothing is parsed again.

use std::fmt::Write;
use std::sync::Arc;

use super::{Explicit, ExplicitEdge};
use crate::error::Error;
use crate::forest::semirings::Weight;
use crate::forest::{Forest, Labels, Marginals, Shared, Words};
use crate::grammar::{Grammar, GrammarBuilder, Mark, RuleId, Symbol};
use crate::limits::Meter;
use crate::stacks::Chart;
use crate::support::{FxIndexMap, Jagged};

/// The bytes that an edge takes as a rule, with its rows in the plan of the fold.
const EDGE_BYTES: usize = 320;

/// A forest over anchored symbols, whose trees are restored as those of its source are.
#[derive(Clone, Debug)]
pub(crate) struct Anchored {
    pub forest: Forest,
    /// The source's symbol for each nonterminal, and its rule for each rule.
    symbols: Vec<Symbol>,
    rules: Vec<Option<RuleId>>,
    mark: Mark,
}

impl Anchored {
    /// `kept` is from `source`, whose grammar has this `mark`. It has a weight for each edge, to which the
    /// span scores and a lattice's arcs add as they did there.
    pub fn new(
        source: &Forest,
        kept: &Explicit,
        weights: &[f64],
        mark: Mark,
        meter: &mut Meter,
    ) -> Result<Self, Error> {
        meter.fits(weights.len() * EDGE_BYTES)?;
        let grammar = grammar_of(source.grammar(), kept, weights, mark, source.words());
        meter.tick(256 * weights.len())?;
        let rules = grammar.productions().map(|rule| (rule, rule.rhs()));
        let shared = Arc::new(Shared::new(&grammar, rules, meter.limits));
        let terminal = |word: u32| Symbol::new(kept.nodes.len() + word as usize);
        let (mut chart, mut next) = (Chart::new(shared.plan.order.clone()), kept.nodes.len());
        for level in 0..=kept.nodes[0].end {
            while next > 0 && kept.nodes[next - 1].end == level {
                next -= 1;
                chart.add(Symbol::new(next), kept.nodes[next].start);
                for &edge in &kept.edges[next] {
                    let ExplicitEdge::Word(leaf) = edge else { continue };
                    chart.add(terminal(kept.leaves[leaf as usize].word), kept.nodes[next].start);
                }
            }
            chart.close_level();
        }
        let Words { sentence, layout, .. } = source.words();
        let (mut words, mut symbols) =
            (Words::new(sentence.clone(), layout.clone()), Jagged::default());
        (0..sentence.all_words().len() as u32).for_each(|word| symbols.push_row([terminal(word)]));
        words.place(&grammar, &symbols);
        let mut forest = Forest::new(shared, words, Some(chart), source.cancel().clone());
        if kept.nodes.iter().any(|node| node.score != 0.0) {
            forest = forest.rescored(|symbol, _| kept.nodes[symbol.index()].score)?;
        }
        let rules = kept.edges.values().iter().map(|&edge| match edge {
            ExplicitEdge::Rule { rule, .. } => Some(rule),
            ExplicitEdge::Word(leaf) => kept.leaves[leaf as usize].rule,
        });
        let symbols = kept.nodes.iter().map(|node| node.symbol).collect();
        Ok(Self { forest, symbols, rules: rules.collect(), mark })
    }

    /// The source's labels, for the anchored symbols.
    pub fn labels(&self) -> Labels {
        let mark = self.mark;
        Labels::new(self.forest.grammar(), |name| mark.label(name), |name| mark.is_rest(name))
    }

    /// Marginals of this forest in the source's symbols and rules. `labels` are the source's.
    pub fn translate(&self, mut marginals: Marginals, labels: &Labels) -> Marginals {
        for found in &mut marginals.constituents {
            let symbol = self.symbols[found.symbol.index()];
            found.symbol = labels.first(symbol).unwrap_or(symbol);
        }
        let mut rules = FxIndexMap::default();
        for (rule, log_count) in marginals.rules {
            if let Some(rule) = self.rules[rule.index()].filter(|_| log_count.is_finite()) {
                let sum = rules.entry(rule).or_insert(Weight::NONE);
                *sum = *sum + Weight::from_ln(log_count);
            }
        }
        let rules = rules.into_iter().map(|(rule, count)| (rule, count.ln())).collect();
        Marginals { rules, labels: labels.clone(), ..marginals }.sorted()
    }
}

/// Its nonterminals have the numbers of the nodes, its terminals those of the words, and its rules those of
/// the edges.
fn grammar_of(
    source: &Grammar,
    kept: &Explicit,
    weights: &[f64],
    mark: Mark,
    words: &Words,
) -> Grammar {
    let (mut builder, mut name) = (GrammarBuilder::new(), String::new());
    let nodes = kept.nodes.iter().enumerate().map(|(number, node)| {
        name.clear();
        _ = write!(name, "{}{mark}{number}", source.name(node.symbol));
        builder.nonterminal(&name)
    });
    let nodes: Vec<_> = nodes.collect();
    let words = 0..words.sentence.all_words().len();
    let words: Vec<_> = words.map(|word| builder.terminal(&word.to_string())).collect();
    for (node, &lhs) in nodes.iter().enumerate() {
        for at in kept.edges.range(node) {
            let rhs: &[_] = match kept.edges.values()[at] {
                ExplicitEdge::Word(leaf) => &[words[kept.leaves[leaf as usize].word as usize]],
                ExplicitEdge::Rule { left, right: None, .. } => &[nodes[left as usize]],
                ExplicitEdge::Rule { left, right: Some(right), .. } => {
                    &[nodes[left as usize], nodes[right as usize]]
                }
            };
            builder.weighted_rule(lhs, rhs, weights[at]);
        }
    }
    builder.build().expect("the weights are finite, and the root has an edge")
}
