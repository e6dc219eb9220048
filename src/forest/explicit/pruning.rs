//! The part of a forest that lies on trees nearly as heavy as its best.
//!
//! The *loss* of a node or an edge is how far the best tree through it scores below the best of all. An edge's
//! is its node's, plus what it lacks to be that node's best, and a node's is the least among the edges that
//! have it as a child. So one walk down from the root finds them, and never meets what is dropped.

use super::index::Index;
use super::{Explicit, ExplicitEdge, Spanned, Spoken};
use crate::error::Error;
use crate::forest::Forest;
use crate::forest::fold::{Folding, Input, Positions, Values};
use crate::forest::part::Part;
use crate::forest::plan::Ending;
use crate::forest::scoring::Owed;
use crate::forest::semirings::{Best, Inside, Measure};
use crate::forest::view::View;
use crate::grammar::{RuleId, Symbol};
use crate::limits::Meter;
use crate::stacks::Span;
use crate::support::bytes_of;

impl Forest {
    /// The edges whose best tree weighs at least `share` of the best of all. It is `None` unless some tree
    /// weighs more than zero.
    pub(crate) fn pruned(&self, share: f64, meter: &Meter) -> Result<Option<Explicit>, Error> {
        let (Some(input), meter) = (self.input(), &mut meter.clone()) else { return Ok(None) };
        let values = &self.values(Best::Heaviest, input, meter)?;
        let best = Best::log_weight(View { input, values }.total());
        let Some(root) = input.slot(input.root()).filter(|_| best.is_finite()) else {
            return Ok(None);
        };
        let (semiring, nonterminals) =
            (&input.inside(Measure::Weight), self.grammar().nonterminal_count());
        let constants = &Positions::new(semiring, self.constants(semiring, meter)?, input, meter)?;
        meter.hold(values.nodes.len() * (size_of::<f64>() + size_of::<u32>()))?;
        let mut walk = Walk {
            input,
            values,
            sums: Folding { semiring, input, constants },
            // Rounding must not cost the best tree its place.
            most: (1e-9 * (1.0 + best.abs()) - share.ln()).min(f64::MAX),
            index: Index::new(input.chart, nonterminals),
            losses: vec![f64::INFINITY; values.nodes.len()],
            numbers: vec![0; values.nodes.len()],
            open: vec![Vec::new(); nonterminals],
            edges: Vec::new(),
            kept: Explicit::default(),
        };
        walk.losses[root] = 0.0;
        walk.run(meter).map(|()| Some(walk.kept))
    }
}

struct Walk<'w> {
    input: Input<'w>,
    values: &'w Values<Best>,
    /// For the weights of a lattice's gaps.
    sums: Folding<'w, Inside>,
    /// The greatest loss that is kept.
    most: f64,
    index: Index<'w>,
    /// For each slot, its node's loss so far, and its number if it is kept.
    losses: Vec<f64>,
    numbers: Vec<u32>,
    /// For each symbol, its nodes that end at the current level, from the left.
    open: Vec<Vec<Open>>,
    /// Theirs, each after the number of its node.
    edges: Vec<(u32, ExplicitEdge)>,
    /// Until the end, its edges know their children by slot.
    kept: Explicit,
}

/// A node whose edges are being found.
#[derive(Clone, Copy)]
struct Open {
    number: u32,
    start: u32,
    /// What an edge must score to lose nothing.
    par: f64,
    /// The marks that it hands to an only child, and whether it must have one for them.
    handed: Owed,
    must_be_unary: bool,
}

impl Walk<'_> {
    /// It goes as the fold's way down does, so a constituent comes after all that it can be a child of.
    fn run(&mut self, meter: &mut Meter) -> Result<(), Error> {
        let chart = self.input.chart;
        for end in (1..chart.len() as u32).rev() {
            for span in Vec::from_iter(chart.spans(end)).iter().rev() {
                meter.tick(self.add_second_children(span))?;
                for index in span.indices.clone().rev() {
                    self.add_only_child(index, span);
                    self.add_nodes(index, span);
                }
                meter.fits(self.kept.bytes() + bytes_of(&self.edges) + self.index.bytes())?;
            }
            self.close_level();
        }
        self.kept.renumber(|slot| self.numbers[slot as usize]);
        Ok(())
    }

    /// Adds the edges whose second child has this span, and tells how much work that was. The fold's rows tell
    /// the best that any rule and first child can do, which rules out most unseen.
    fn add_second_children(&mut self, span: &Span) -> usize {
        let (values, table, mut work) = (self.values, self.index.table(span.start, span.end), 0);
        let (open, plan) = (std::mem::take(&mut self.open), self.input.plan);
        for (first, links) in values.continued(span.start) {
            for (child, parent, befores) in links {
                let parents = open.get(parent.index()).map_or(&[][..], |parents| parents);
                work += 1 + parents.len();
                if !parents.is_empty()
                    && let Some(index) = self.index.get(table, child)
                {
                    let (slack, mut endings) = (self.most + values.nodes[index], None);
                    let is_in_reach = |open: &&Open| {
                        let before = befores.get(open.start.wrapping_sub(first) as usize);
                        before.is_some_and(|before| open.par - before <= slack)
                    };
                    for &open in parents.iter().filter(is_in_reach).filter(|it| !it.must_be_unary) {
                        let row = || plan.lacking_row(Symbol::new(parent.index()), child);
                        let endings = endings
                            .get_or_insert_with(|| row().map_or(&[][..], |it| plan.endings(it)));
                        self.add_first_children(open, endings, index, span);
                        work += 8 * endings.len();
                    }
                }
            }
        }
        self.open = open;
        work
    }

    /// Adds a node's edges by some rules, whose second child is the constituent with this index.
    fn add_first_children(&mut self, open: Open, endings: &[Ending], second: usize, span: &Span) {
        let (table, par) =
            (self.index.table(open.start, span.start), open.par - self.values.nodes[second]);
        for &Ending { prefix, rule, .. } in endings {
            let symbol = self.input.plan.prefixes.parent(prefix).map(|(_, symbol)| symbol);
            let Some(first) = symbol.and_then(|symbol| self.index.get(table, symbol)) else {
                continue;
            };
            let loss = par - self.values.constants.usual.rule(rule) - self.values.nodes[first];
            if loss <= self.most {
                let slot = |(index, end)| self.input.node(index, end, Owed::MAX).1;
                let [left, right] = [(first, span.start), (second, span.end)]
                    .map(slot)
                    .map(|it| self.reach(it, loss));
                self.edges
                    .push((open.number, ExplicitEdge::Rule { rule, left, right: Some(right) }));
            }
        }
    }

    /// Adds the edges whose only child is the constituent with this index.
    fn add_only_child(&mut self, index: usize, span: &Span) {
        let (input, symbol) = (self.input, self.input.chart.all()[index].symbol);
        for &Ending { lhs, rule, .. } in &input.plan.unary[symbol.index()] {
            let parents = self.open[lhs.index()]
                .iter()
                .rev()
                .take_while(|open| open.start == span.start)
                .count();
            for at in self.open[lhs.index()].len() - parents..self.open[lhs.index()].len() {
                let open = self.open[lhs.index()][at];
                let (child, slot) = input.node(index, span.end, open.handed);
                let loss =
                    open.par - self.values.constants.usual.rule(rule) - self.values.nodes[slot];
                if loss <= self.most && input.plan.grammar.is_terminal(symbol) {
                    self.add_words(open, child, Some(rule));
                } else if loss <= self.most {
                    let left = self.reach(slot, loss);
                    self.edges.push((open.number, ExplicitEdge::Rule { rule, left, right: None }));
                }
            }
        }
    }

    /// Adds those nodes of a constituent that have been reached. It has one for each layer of marks.
    fn add_nodes(&mut self, index: usize, span: &Span) {
        let (input, &Span { start, end, ref indices }) = (self.input, span);
        let slots = input.slots(span).skip(index - indices.start).step_by(indices.len());
        for (slot, &owed) in slots.zip(input.layers(span)) {
            if self.losses[slot] < f64::INFINITY {
                let (node, symbol) =
                    (input.node(index, end, owed).0, input.chart.all()[index].symbol);
                let (score, (handed, must_be_unary)) = (input.score(node), input.handed_down(node));
                let (number, par) = (
                    self.kept.nodes.len() as u32,
                    self.values.nodes[slot] - score + self.losses[slot],
                );
                let open = Open { number, start, par, handed, must_be_unary };
                self.numbers[slot] = number;
                self.kept.nodes.push(Spanned { symbol, start, end, score });
                self.open[symbol.index()].push(open);
                if !must_be_unary {
                    self.add_words(open, node, None);
                }
            }
        }
    }

    /// Adds the leaves of the node itself, which is then their tag, or those of a terminal under it by a `rule`.
    fn add_words(&mut self, open: Open, part: Part, rule: Option<RuleId>) {
        let (input, symbol) = (self.input, part.symbol().expect("it is a node"));
        for mut leaf in input.leaves(symbol, part.start, part.end) {
            let by_rule = rule.map_or(1.0, |rule| input.plan.grammar.rule(rule).weight());
            let log_weight = (std::mem::replace(&mut leaf.reading.weight, 1.0) * by_rule).ln();
            let (rule, log_arcs) =
                (rule.or(leaf.reading.rule), self.sums.leaf(leaf, part.end).ln());
            if (log_weight + log_arcs).is_finite() {
                self.edges.push((open.number, ExplicitEdge::Word(self.kept.leaves.len() as u32)));
                self.kept.leaves.push(Spoken { word: leaf.word, rule, log_weight, log_arcs });
            }
        }
    }

    /// Notes that the node in a slot is a child of an edge with some loss.
    fn reach(&mut self, slot: usize, loss: f64) -> u32 {
        self.losses[slot] = self.losses[slot].min(loss);
        slot as u32
    }

    fn close_level(&mut self) {
        let order = |&(node, edge): &(u32, ExplicitEdge)| match edge {
            ExplicitEdge::Rule { rule, .. } => u64::from(node) << 32 | rule.index() as u64,
            ExplicitEdge::Word(_) => u64::from(node) << 32 | u64::from(u32::MAX),
        };
        self.edges.sort_unstable_by_key(order);
        let mut edges = self.edges.drain(..).peekable();
        for (number, node) in self.kept.nodes.iter().enumerate().skip(self.kept.edges.len()) {
            let own =
                std::iter::from_fn(|| Some(edges.next_if(|edge| edge.0 as usize == number)?.1));
            self.kept.edges.push_row(own);
            self.open[node.symbol.index()].clear();
        }
    }
}
