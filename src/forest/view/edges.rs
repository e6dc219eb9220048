//! A part's edges, found from the chart and a fold's values. A walk meets only parts of complete parses.

use std::ops::ControlFlow;

use crate::error::Error;
use crate::forest::fold::{Input, Values};
use crate::forest::part::{Edge, Kind, Label, Part};
use crate::forest::plan::{NOTHING, Row};
use crate::forest::scoring::Owed;
use crate::forest::semirings::Semiring;
use crate::grammar::Symbol;
use crate::limits::Meter;
use crate::support::FxIndexSet;

/// Parts whose value is zero do not exist for it.
pub(crate) struct View<'a, S: Semiring> {
    pub input: Input<'a>,
    pub values: &'a Values<S>,
}

impl<'a, S: Semiring> View<'a, S> {
    /// The value of the root.
    pub fn total(&self) -> S::Value {
        self.value(self.input.root())
    }

    /// The root, unless that is a top above only one of its start symbols. Of a lattice's paths, those
    /// without words are shown only if no other has a tree.
    pub fn shown_root(&self) -> Part {
        let (mut root, grammar) = (self.input.whole(), &self.input.plan.grammar);
        if root != self.input.root() && self.value(root) == self.values.semiring.zero() {
            root = Part::node(grammar.start(), 0, 0);
        }
        let mut below = Vec::new();
        if grammar.is_helper(grammar.start()) && root.start < root.end {
            self.edges(root, |edge, _| below.extend(edge.children[1]));
        } else if grammar.is_helper(grammar.start()) {
            below.extend(grammar.starts().into_iter().map(|start| Part::node(start, 0, 0)));
            below.retain(|&start| self.value(start) != self.values.semiring.zero());
        }
        if let [only] = below[..] { only } else { root }
    }

    pub fn value(&self, part @ Part { kind, start, end }: Part) -> S::Value {
        let (values, constants) = (self.values, self.values.constants.at(start));
        match kind {
            Kind::Node(..) if start < end => {
                self.input.slot(part).map_or(&constants.zero, |slot| &values.nodes[slot]).clone()
            }
            Kind::Node(symbol, _) => constants.empty(Row::new(symbol.index())).clone(),
            Kind::Lacking(row, after) => self.lacking(row, start, end, after),
            Kind::Prefix(prefix) => {
                values.row(self.input.plan.prefix_row(prefix), start, end).clone()
            }
            Kind::Tail(tail) => constants.tail(tail).clone(),
            Kind::Gap => values.folding(self.input).gap(start..end).clone(),
            Kind::AllPaths => {
                values.folding(self.input).with_empty_path(self.value(self.input.whole()))
            }
        }
    }

    /// The value of what an edge of `part` adds to its children.
    #[inline]
    pub fn own_value(&self, part: Part, label: Label) -> S::Value {
        let rule_value = |rule| self.values.constants.usual.rule(rule).clone();
        self.input.own_value(&self.values.semiring, part, label, rule_value)
    }

    /// Whether a child of `part` may lead back to it.
    pub fn may_cycle(&self, part: Part, child: Part) -> bool {
        let order = &self.input.plan.order;
        (child.start, child.end) == (part.start, part.end)
            && match (part.kind, child.kind) {
                (Kind::Node(a, owed), Kind::Node(b, left)) => {
                    owed == left && order.share_cycle(a, b)
                }
                (Kind::Node(a, _), Kind::Tail(_)) | (Kind::Tail(_), Kind::Node(a, _)) => {
                    order.cycle(a).is_some()
                }
                (Kind::Tail(_), Kind::Tail(_)) => order.cycles().len() > 0,
                _ => false,
            }
    }

    /// Visits the edges of a part, with their children's values, in an order that depends on the
    /// grammar and the sentence alone.
    #[inline]
    pub fn edges(&self, part: Part, mut visit: impl FnMut(Edge, [&S::Value; 2])) {
        let (values, input @ Input { plan, chart, .. }) = (self.values, self.input);
        let (Part { start, end, .. }, constants) = (part, values.constants.at(part.end));
        let (zero, one) = (&constants.zero, &constants.one);
        let mut offer = |label, children, values: [&S::Value; 2]| {
            if values[0] != zero && values[1] != zero {
                visit(Edge { label, children }, values);
            }
        };
        let empty = |symbol: Symbol| constants.empty(Row::new(symbol.index()));
        let gap = |gap| values.folding(input).gap(gap);
        match part.kind {
            Kind::Node(symbol, _) if start == end => {
                for ending in &plan.empty_rules[symbol.index()] {
                    let children = [None, Part::tail(ending.tail, end)];
                    offer(Label::Rule(ending.rule), children, [one, constants.tail(ending.tail)]);
                }
            }
            Kind::Node(symbol, _) => {
                let (handed, must_be_unary) = input.handed_down(part);
                for leaf in input.leaves(symbol, start, end).filter(|_| !must_be_unary) {
                    let gaps = input.beside(leaf, end);
                    offer(Label::Word(leaf.word), gaps.clone().map(Part::gap), gaps.map(gap));
                }
                if plan.grammar.is_terminal(symbol) {
                    return;
                }
                let symbols = &plan.last_children[symbol.index()];
                self.last_children(part, symbols, must_be_unary, |index| {
                    let last = chart.all()[index];
                    let Some(row) = plan.lacking_row(symbol, last.symbol) else { return };
                    let kind = Kind::Lacking(row, if plan.has_tail(row) { end } else { 0 });
                    let (child, slot) = input.node(
                        index,
                        end,
                        if last.start == start { handed } else { Owed::MAX },
                    );
                    let children = [Some(Part { kind, start, end: last.start }), Some(child)];
                    let with_tails =
                        plan.has_tail(row).then(|| self.lacking(row, start, last.start, end));
                    let before =
                        with_tails.as_ref().unwrap_or_else(|| values.row(row, start, last.start));
                    offer(Label::Nothing, children, [before, &values.nodes[slot]]);
                });
            }
            Kind::Lacking(row, after) => {
                for ending in plan.endings(row) {
                    let before = values.row(plan.prefix_row(ending.prefix), start, end);
                    let children =
                        [Part::prefix(ending.prefix, start, end), Part::tail(ending.tail, after)];
                    let tail = values.constants.at(after).tail(ending.tail);
                    offer(Label::Rule(ending.rule), children, [before, tail]);
                }
            }
            Kind::Prefix(prefix) => {
                let Some((parent, symbol)) = plan.prefixes.parent(prefix) else { return };
                let mut split = |last: Part, value| {
                    let before = values.row(plan.prefix_row(parent), start, last.start);
                    let children = [Part::prefix(parent, start, last.start), Some(last)];
                    offer(Label::Nothing, children, [before, value]);
                };
                if plan.grammar.is_nullable(symbol) {
                    split(Part::node(symbol, end, end), empty(symbol));
                }
                if start < end {
                    let is_required = input.marked(start, end).is_some_and(|m| m.required != 0);
                    self.last_children(
                        part,
                        &[symbol],
                        is_required || parent == NOTHING,
                        |index| {
                            if chart.all()[index].symbol == symbol {
                                let (last, slot) = input.node(index, end, Owed::MAX);
                                split(last, &values.nodes[slot]);
                            }
                        },
                    );
                }
            }
            Kind::Tail(tail) => {
                let Some((rest, symbol)) = plan.tails.parent(tail) else { return };
                let children = [Some(Part::node(symbol, end, end)), Part::tail(rest, end)];
                offer(Label::Nothing, children, [empty(symbol), constants.tail(rest)]);
            }
            Kind::Gap => {
                for (arc, rest) in input.words.layout.iter().flat_map(|it| it.steps(start..end)) {
                    offer(Label::EmptyArc(arc), [None, Part::gap(rest.clone())], [one, gap(rest)]);
                }
            }
            Kind::AllPaths => {
                let (whole, none) = (input.whole(), Part::node(plan.grammar.start(), 0, 0));
                offer(Label::Nothing, [None, Some(whole)], [one, &self.value(whole)]);
                let children = [Part::gap(start..end), Some(none)];
                offer(Label::Nothing, children, [gap(start..end), &self.value(none)]);
            }
        }
    }

    /// Visits each part once, breadth first from the root, until `visit` has had enough.
    pub fn explore(
        &self,
        meter: &mut Meter,
        mut visit: impl FnMut(Part) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let mut parts: FxIndexSet<_> = [self.input.root()].into_iter().collect();
        let (mut visited, mut opened) = (0, 0);
        while let Some(&part) = parts.get_index(opened) {
            if parts[visited..].iter().try_for_each(|&part| visit(part)).is_break() {
                break;
            }
            let mut work = 32;
            (visited, opened) = (parts.len(), opened + 1);
            self.edges(part, |edge, _| {
                parts.extend(edge.children.into_iter().flatten());
                work += 32;
            });
            meter.tick(work)?;
            meter.fits(parts.capacity() * (2 * size_of::<Part>() + 32))?;
        }
        Ok(())
    }

    /// A nonterminal that lacks a child over `start..end`, whose tails stand `after` that child.
    fn lacking(&self, row: Row, start: u32, end: u32, after: u32) -> S::Value {
        let (values, plan) = (self.values, self.input.plan);
        let (mut sum, constants) =
            (values.row(row, start, end).clone(), values.constants.at(after));
        for ending in plan.endings(row).iter().rev().take_while(|ending| ending.tail != NOTHING) {
            let rest =
                values.semiring.mul(constants.rule(ending.rule), constants.tail(ending.tail));
            let before = values.row(plan.prefix_row(ending.prefix), start, end);
            values.semiring.add_product(&mut sum, before, &rest);
        }
        sum
    }

    /// Visits the indices of the constituents that could end a part, among them all that have one of
    /// `symbols`. It goes through the chart or through the symbols, whichever is shorter.
    #[inline]
    fn last_children(
        &self,
        Part { start, end, .. }: Part,
        symbols: &[Symbol],
        has_all_words: bool,
        mut visit: impl FnMut(usize),
    ) {
        /// A search costs about as much as looking at this many constituents.
        const SEARCH: usize = 8;
        let (chart, reach) = (self.input.chart, self.values.reach[start as usize]);
        let starts = start..=if has_all_words { start } else { reach.min(end - 1) };
        let indices = chart.between(starts.clone(), end);
        if indices.len() <= SEARCH * symbols.len() * starts.clone().count() {
            return indices.for_each(visit);
        }
        for start in starts.rev() {
            symbols
                .iter()
                .filter_map(|&symbol| chart.find(symbol, start, end))
                .for_each(&mut visit);
        }
    }
}
