//! The forest as a binary hypergraph, whose edges are found when they are asked for.
//!
//! Everything that goes from the root down uses this, and so meets only parts of complete parses.

use std::ops::Range;

use super::filter::Owed;
use super::fold::{Input, NOTHING, Row, Semiring, Values};
use super::graph::ROOT;
use crate::grammar::{Prefix, RuleId, Symbol};
use crate::stacks::Constituent;

/// A vertex: something over a span, which may be empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Part {
    pub kind: Kind,
    pub start: u32,
    pub end: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    /// A symbol. Its edges are a word; or `[Lacking, Node]`; or, if empty, a rule with `[_, Tail]`.
    Node(Symbol),
    /// In a filtered forest, a node under which required brackets over the same words are yet to come.
    Owing(Symbol, Owed),
    /// A nonterminal without its last child that has words. Its edges are a rule with `[Prefix, Tail]`.
    /// If a rule can have a tail, this holds the position where that stands.
    Lacking(Row, u32),
    /// The children before that one. Its edges are `[Prefix, Node]`.
    Prefix(Prefix),
    /// The empty children after it. Its edge is `[Node, Tail]`.
    Tail(Prefix),
}

/// What an edge adds to its children.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Label {
    Nothing,
    Rule(RuleId),
    Word,
}

impl Label {
    #[inline]
    pub fn rule(self) -> Option<RuleId> {
        if let Self::Rule(rule) = self { Some(rule) } else { None }
    }
}

/// One way to make a part. A prefix or tail of no symbols is left out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Edge {
    pub label: Label,
    pub children: [Option<Part>; 2],
}

impl Part {
    pub fn node(symbol: Symbol, start: u32, end: u32) -> Self {
        Self { kind: Kind::Node(symbol), start, end }
    }

    fn prefix(prefix: Prefix, start: u32, end: u32) -> Option<Self> {
        (prefix != NOTHING).then_some(Self { kind: Kind::Prefix(prefix), start, end })
    }

    fn tail(tail: Prefix, at: u32) -> Option<Self> {
        (tail != NOTHING).then_some(Self { kind: Kind::Tail(tail), start: at, end: at })
    }

    pub fn symbol(self) -> Option<Symbol> {
        if let Kind::Node(symbol) | Kind::Owing(symbol, _) = self.kind {
            Some(symbol)
        } else {
            None
        }
    }

    pub fn span(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl Input<'_> {
    /// The value of what an edge of `part` adds to its children.
    #[inline]
    pub fn label_value<S: Semiring>(&self, semiring: &S, part: Part, label: Label) -> S::Value {
        let (grammar, Part { start, end, .. }) = (&self.plan.grammar, part);
        let reading = || self.words.reading(grammar, part.symbol()?, start, end);
        match label {
            Label::Nothing => semiring.one(),
            Label::Rule(rule) => semiring.rule(grammar.rule(rule)),
            Label::Word => reading().map_or_else(
                || semiring.zero(),
                |reading| semiring.word(start as usize, reading.symbol, reading.weight),
            ),
        }
    }

    /// The rule that an edge of `part` uses, or stands in for.
    pub fn counted_rule(&self, part: Part, label: Label) -> Option<RuleId> {
        match label {
            Label::Word => {
                self.words.reading(&self.plan.grammar, part.symbol()?, part.start, part.end)?.rule
            }
            _ => label.rule(),
        }
    }

    /// Whether trees show a part as a word alone, with no label over it.
    pub fn is_plain_word(&self, part: Part) -> bool {
        let reading = |symbol| self.words.reading(&self.plan.grammar, symbol, part.start, part.end);
        part.symbol().and_then(reading).is_some_and(|reading| !reading.is_tag)
    }
}

/// A forest with the values of one fold. Parts whose value is zero do not exist for it.
pub(crate) struct View<'a, V> {
    pub input: Input<'a>,
    pub values: &'a Values<V>,
}

impl<'a, V: Clone + PartialEq> View<'a, V> {
    pub fn root(&self) -> Part {
        if let Some(graph) = self.input.filtered {
            return graph.part(ROOT);
        }
        Part::node(self.input.plan.grammar.start(), 0, self.input.chart.len() as u32 - 1)
    }

    pub fn value(&self, part @ Part { kind, start, end }: Part) -> &'a V {
        let (values, Input { plan, chart, .. }) = (self.values, self.input);
        if let Some(graph) = self.input.filtered {
            return graph.number(part).map_or(&values.constants.zero, |at| values.listed(at));
        }
        match kind {
            Kind::Owing(..) => &values.constants.zero,
            Kind::Node(symbol) if start < end => {
                let index = chart.find(symbol, start, end);
                index.map_or(&values.constants.zero, |index| values.constituent(index))
            }
            Kind::Node(symbol) => values.constants.empty(Row::new(symbol.index())),
            Kind::Lacking(row, _) => values.row(row, start, end),
            Kind::Prefix(prefix) => values.row(plan.prefix_row(prefix), start, end),
            Kind::Tail(tail) => values.constants.tail(tail),
        }
    }

    /// Whether a child of `part` can lead back to it.
    pub fn may_cycle(&self, part: Part, child: Part) -> bool {
        let order = &self.input.plan.order;
        (child.start, child.end) == (part.start, part.end)
            && match (part.kind, child.kind) {
                (Kind::Node(a), Kind::Node(b)) | (Kind::Owing(a, _), Kind::Owing(b, _)) => {
                    order.share_cycle(a, b)
                }
                (Kind::Node(a), Kind::Tail(_)) | (Kind::Tail(_), Kind::Node(a)) => {
                    order.cycle(a).is_some()
                }
                (Kind::Tail(_), Kind::Tail(_)) => order.cycles().len() > 0,
                _ => false,
            }
    }

    /// Visits the edges of a part, with their children's values, in an order that depends on the
    /// grammar and the sentence alone.
    #[inline]
    pub fn edges(&self, part: Part, mut visit: impl FnMut(Edge, [&'a V; 2])) {
        if let Some(graph) = self.input.filtered {
            return self.listed_edges(graph, part, visit);
        }
        let (values, Input { plan, words, .. }) = (self.values, self.input);
        let (Part { start, end, .. }, zero, one) =
            (part, &values.constants.zero, &values.constants.one);
        let mut offer = |label, children, values: [&'a V; 2]| {
            if values[0] != zero && values[1] != zero {
                visit(Edge { label, children }, values);
            }
        };
        let empty = |symbol: Symbol| values.constants.empty(Row::new(symbol.index()));
        match part.kind {
            Kind::Owing(..) => {}
            Kind::Node(symbol) if start == end => {
                for &(rule, tail) in &plan.empty_rules[symbol.index()] {
                    let children = [None, Part::tail(tail, end)];
                    offer(Label::Rule(rule), children, [one, values.constants.tail(tail)]);
                }
            }
            Kind::Node(symbol) => {
                if words.reading(&plan.grammar, symbol, start, end).is_some() {
                    offer(Label::Word, [None, None], [one, one]);
                }
                if plan.grammar.is_terminal(symbol) {
                    return;
                }
                self.last_children(part, &plan.last_children[symbol.index()], |last, value| {
                    let Some(row) = plan.lacking_row(symbol, last.symbol) else { return };
                    let kind = Kind::Lacking(row, if plan.has_tail(row) { end } else { 0 });
                    let lacking = Part { kind, start, end: last.start };
                    let children = [Some(lacking), Some(Part::node(last.symbol, last.start, end))];
                    offer(Label::Nothing, children, [values.row(row, start, last.start), value]);
                });
            }
            Kind::Lacking(row, after) => {
                for ending in plan.endings(row) {
                    let before = values.row(plan.prefix_row(ending.prefix), start, end);
                    let children =
                        [Part::prefix(ending.prefix, start, end), Part::tail(ending.tail, after)];
                    offer(
                        Label::Rule(ending.rule),
                        children,
                        [before, values.constants.tail(ending.tail)],
                    );
                }
            }
            Kind::Prefix(prefix) => {
                let Some((parent, symbol)) = plan.prefixes.parent(prefix) else { return };
                let mut split = |middle: u32, value| {
                    let children = [
                        Part::prefix(parent, start, middle),
                        Some(Part::node(symbol, middle, end)),
                    ];
                    offer(
                        Label::Nothing,
                        children,
                        [values.row(plan.prefix_row(parent), start, middle), value],
                    );
                };
                if plan.grammar.is_nullable(symbol) {
                    split(end, empty(symbol));
                }
                if start < end {
                    self.last_children(part, &[symbol], |last, value| {
                        if last.symbol == symbol {
                            split(last.start, value);
                        }
                    });
                }
            }
            Kind::Tail(tail) => {
                let Some((rest, symbol)) = plan.tails.parent(tail) else { return };
                let children = [Some(Part::node(symbol, end, end)), Part::tail(rest, end)];
                offer(Label::Nothing, children, [empty(symbol), values.constants.tail(rest)]);
            }
        }
    }

    /// Visits the constituents that could end a part, among them all that have one of `symbols`.
    /// It goes through the chart or through the symbols, whichever is shorter.
    #[inline]
    fn last_children(
        &self,
        part: Part,
        symbols: &[Symbol],
        mut visit: impl FnMut(Constituent, &'a V),
    ) {
        /// A search costs about as much as looking at this many constituents.
        const SEARCH: usize = 8;
        let (chart, last_start) =
            (self.input.chart, self.values.reach(part.start).min(part.end - 1));
        let mut visit = |index| visit(chart.all()[index], self.values.constituent(index));
        let indices = chart.between(part.start..=last_start, part.end);
        if indices.len() <= SEARCH * symbols.len() * (last_start - part.start + 1) as usize {
            return indices.for_each(visit);
        }
        for start in (part.start..=last_start).rev() {
            symbols
                .iter()
                .filter_map(|&symbol| chart.find(symbol, start, part.end))
                .for_each(&mut visit);
        }
    }
}
