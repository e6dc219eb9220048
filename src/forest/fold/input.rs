//! What is folded, and with what.

use std::ops::Range;
use std::sync::Arc;

use super::{Constants, Scratch, arcs};
use crate::error::Error;
use crate::forest::labels::Labels;
use crate::forest::part::{Kind, Label, Part};
use crate::forest::plan::Plan;
use crate::forest::scoring::{FORBIDDEN, Marked, Owed, Scoring};
use crate::forest::semirings::{Best, Semiring};
use crate::forest::words::{Leaf, Words};
use crate::grammar::{RuleId, Symbol};
use crate::limits::Meter;
use crate::stacks::{Chart, Constituent, Span};
use crate::support::Pool;

#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub plan: &'a Plan,
    pub scratch: &'a Pool<Scratch>,
    pub chart: &'a Chart,
    pub words: &'a Words,
    pub scoring: Option<&'a Scoring>,
    pub labels: &'a Labels,
}

impl<'a> Input<'a> {
    /// Lends out scratch space. After an error that is not reused.
    pub fn with_scratch<T>(
        &self,
        work: impl FnOnce(&mut Scratch) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut scratch = self.scratch.take_or(|| Scratch::new(self.plan));
        let outcome = work(&mut scratch)?;
        for constituent in self.chart.all() {
            scratch.latest[constituent.symbol.index()] = Scratch::NO_INDEX;
        }
        self.scratch.put(scratch);
        Ok(outcome)
    }

    /// The part that all trees begin with.
    pub fn root(&self) -> Part {
        let (whole, grammar) = (self.whole(), &self.plan.grammar);
        let has_empty_trees = self.words.layout.as_ref().is_some_and(|it| it.has_empty_path())
            && grammar.is_nullable(grammar.start())
            && self.scoring.is_none_or(|scoring| scoring.required.is_empty());
        if has_empty_trees { Part { kind: Kind::AllPaths, ..whole } } else { whole }
    }

    /// The start symbol over all the words.
    pub fn whole(&self) -> Part {
        let (symbol, end) = (self.plan.grammar.start(), self.chart.len() as u32 - 1);
        let index = self.scoring.and_then(|_| self.chart.find(symbol, 0, end));
        index.map_or(Part::node(symbol, 0, end), |index| self.node(index, end, Owed::MAX).0)
    }

    /// The constituent with this index as a part, if it is handed these marks, and its *slot*: the place
    /// of its value. It keeps a mark with a bonus even if it meets it, since it has yet to earn that.
    #[inline]
    pub fn node(&self, index: usize, end: u32, handed: Owed) -> (Part, usize) {
        let Constituent { start, symbol } = self.chart.all()[index];
        let Some(marked) = self.marked(start, end) else {
            return (Part::node(symbol, start, end), index);
        };
        let owed = handed & marked.all() & !(marked.met_by(index) & marked.required);
        (
            Part { kind: Kind::Node(symbol, owed), start, end },
            marked.slot(index, owed).expect("walks follow chains"),
        )
    }

    /// The marks that a node with words hands to an only child, and whether it must have one for them.
    #[inline]
    pub fn handed_down(&self, Part { kind, start, end }: Part) -> (Owed, bool) {
        let (Kind::Node(symbol, owed @ 1..), Some(marked)) = (kind, self.marked(start, end)) else {
            return (0, false);
        };
        let handed = owed & !self.chart.find(symbol, start, end).map_or(0, |at| marked.met_by(at));
        (handed, marked.required & handed != 0)
    }

    /// The slot of a node with words, if the chart has it.
    pub fn slot(&self, part: Part) -> Option<usize> {
        let Kind::Node(symbol, owed) = part.kind else { return None };
        Some(self.node(self.chart.find(symbol, part.start, part.end)?, part.end, owed).1)
    }

    /// The slots of all the nodes over a span.
    pub fn slots(&self, span: &Span) -> Range<usize> {
        self.marked(span.start, span.end).map_or(span.indices.clone(), Marked::slots)
    }

    /// What is owed in each of their layers.
    pub fn layers(&self, span: &Span) -> &'a [Owed] {
        self.marked(span.start, span.end).map_or(&[0], |marked| &marked.layers)
    }

    #[inline]
    pub fn marked(&self, start: u32, end: u32) -> Option<&'a Marked> {
        self.scoring?.marked(start, end)
    }

    /// The span score of a node, with the bonuses that it earns.
    pub fn score(&self, Part { kind, start, end }: Part) -> f64 {
        let (Some(scoring), Kind::Node(symbol, owed)) = (self.scoring, kind) else { return 0.0 };
        let Some(index) = self.chart.find(symbol, start, end) else {
            let here = scoring.empty_scores.get(start as usize);
            return here.and_then(|scores| scores.get(&symbol)).copied().unwrap_or(0.0);
        };
        let bonus = |marked: &Marked| marked.bonus(owed & marked.met_by(index));
        scoring.scores[index] + scoring.marked(start, end).map_or(0.0, bonus)
    }

    /// The words that a symbol of the chart stands for. One that leaps over a required bracket is left out.
    #[inline(always)]
    pub fn leaves(&self, symbol: Symbol, start: u32, end: u32) -> impl Iterator<Item = Leaf> {
        let fences = self.scoring.and_then(|scoring| scoring.fences.as_ref());
        let leaves = self.words.leaves(&self.plan.grammar, symbol, start, end);
        leaves.filter(move |_| !fences.is_some_and(|fences| fences.has_one_within(start, end)))
    }

    /// Whether trees show a part as a word alone, with no label over it.
    pub fn is_plain_word(&self, part: Part) -> bool {
        let leaves = |x| self.words.leaves(&self.plan.grammar, x, part.start, part.end);
        part.symbol().and_then(|x| leaves(x).next()).is_some_and(|leaf| !leaf.reading.is_tag)
    }

    /// Whether trees show a node with its label. They do not for a word or a helper.
    pub fn is_labelled(&self, part: Part) -> bool {
        !(self.is_plain_word(part) || part.symbol().is_none_or(|x| self.plan.grammar.is_helper(x)))
    }

    /// The symbol that stands for a node's label, if it has one. A word has none, unless symbols are their
    /// own labels.
    pub fn label(&self, node: Part, labels: &Labels) -> Option<Symbol> {
        labels
            .first(node.symbol().filter(|&x| !self.plan.grammar.is_helper(x))?)
            .filter(|_| labels.are_own() || !self.is_plain_word(node))
    }

    /// Whether a node with words counts as a piece of its parent's alternative, as a prefix does. That
    /// is so if it is hidden, unless a cycle would make such alternatives endless.
    #[inline]
    pub fn is_inlined(&self, symbol: Symbol) -> bool {
        (self.labels.is_piece(symbol) || self.plan.grammar.is_piece(symbol))
            && self.plan.order.cycle(symbol).is_none()
    }

    /// What an edge of `part` adds to a tree's log weight.
    pub fn log_weight(&self, part: Part, label: Label) -> f64 {
        let rule_value = |rule| Best::Heaviest.rule(self.plan.grammar.rule(rule));
        self.own_value(&Best::Heaviest, part, label, rule_value)
    }

    /// The value of what an edge of `part` adds to its children, given that of its rule.
    #[inline]
    pub fn own_value<S: Semiring>(
        &self,
        semiring: &S,
        part: Part,
        label: Label,
        rule_value: impl Fn(RuleId) -> S::Value,
    ) -> S::Value {
        let own = match label {
            Label::Nothing => semiring.one(),
            Label::Rule(rule) => rule_value(rule),
            Label::Word(word) => {
                let reading =
                    part.symbol().and_then(|x| self.words.reading(&self.plan.grammar, x, word));
                let own =
                    |reading| self.word_value(semiring, Leaf { start: part.start, word, reading });
                reading.map_or_else(|| semiring.zero(), own)
            }
            Label::EmptyArc(arc) => self.arc_value(semiring, arc),
        };
        match part.symbol().filter(|_| self.scoring.is_some()) {
            Some(symbol) => {
                semiring.mul(&own, &factor(semiring, symbol, part.span(), self.score(part)))
            }
            None => own,
        }
    }
}

/// What a span score does to a value.
pub(crate) fn factor<S: Semiring>(
    semiring: &S,
    symbol: Symbol,
    span: Range<usize>,
    score: f64,
) -> S::Value {
    match score {
        FORBIDDEN => semiring.zero(),
        0.0 => semiring.one(),
        _ => semiring.span_score(symbol, span, score),
    }
}

/// The constants at each position of a sentence. They differ only where empty nodes have span scores.
pub(crate) struct Positions<V> {
    pub usual: Arc<Constants<V>>,
    /// For each position, if any has such scores.
    pub scored: Vec<Option<Constants<V>>>,
    /// The values of a lattice's gaps, by number.
    pub gaps: Vec<V>,
}

impl<V: Clone> Positions<V> {
    pub fn new<S: Semiring<Value = V>>(
        semiring: &S,
        usual: Arc<Constants<V>>,
        input: Input<'_>,
        meter: &mut Meter,
    ) -> Result<Self, Error> {
        let mut scored = Vec::new();
        for (at, scores) in input.scoring.iter().flat_map(|s| &s.empty_scores).enumerate() {
            let factor = |symbol| Some(factor(semiring, symbol, at..at, *scores.get(&symbol)?));
            let own = || Constants::new(semiring, usual.seal.clone(), input.plan, factor, meter);
            let own = (!scores.is_empty()).then(own).transpose()?;
            meter.hold(own.as_ref().map_or(0, Constants::bytes))?;
            scored.push(own);
        }
        Ok(Self { usual, scored, gaps: arcs::gap_values(semiring, input, meter)? })
    }

    #[inline(always)]
    pub fn at(&self, position: u32) -> &Constants<V> {
        self.scored.get(position as usize).and_then(Option::as_ref).unwrap_or(&self.usual)
    }
}

/// An input, under one semiring.
pub(crate) struct Folding<'a, S: Semiring> {
    pub semiring: &'a S,
    pub input: Input<'a>,
    pub constants: &'a Positions<S::Value>,
}

impl<S: Semiring> Clone for Folding<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S: Semiring> Copy for Folding<'_, S> {}
