//! Keeping only the trees that have some brackets and lack others.
//!
//! A required bracket is handed down from the root to the one child that holds all its words, until a
//! node matches it. An edge that has no such child is dropped. So every part *owes* the brackets
//! within its span, and all that has to be remembered is which of those over exactly its span are
//! still owed.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Forest;
use super::fold::{Input, Values};
use super::graph::Graph;
use super::parts::{Edge, Kind, Part, View};
use super::semirings::Estimate;
use crate::error::{Error, Invalid, Mistake};
use crate::input::nfc;
use crate::limits::Meter;

/// Some words that form a constituent. It matches the inner nodes of a tree, tags included.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Bracket {
    pub(crate) span: Range<usize>,
    /// `None` for any label.
    pub(crate) labels: Option<Vec<String>>,
    /// Whether it stands for the spans that cross its own.
    pub(crate) is_crossing: bool,
}

impl Bracket {
    /// Any constituent over the words at these positions, counted from zero.
    pub fn new(span: Range<usize>) -> Self {
        Self { span, labels: None, is_crossing: false }
    }

    /// A constituent with this label.
    pub fn labelled(label: &str, span: Range<usize>) -> Self {
        Self::any_of([label], span)
    }

    /// A constituent with one of these labels.
    pub fn any_of(labels: impl IntoIterator<Item: AsRef<str>>, span: Range<usize>) -> Self {
        let labels = labels.into_iter().map(|label| nfc(label.as_ref()).into_owned());
        Self { labels: Some(labels.collect()), ..Self::new(span) }
    }

    /// The same labels, over any words that *cross* these: that overlap them, with neither inside the
    /// other. Forbid it to keep a chunk or a name whole. It cannot be required.
    pub fn crossing(self) -> Self {
        Self { is_crossing: true, ..self }
    }

    /// Finds the fault, if any, for which this forest would refuse to be filtered by it.
    pub fn check(&self, forest: &Forest) -> Result<(), Mistake> {
        let (grammar, words) = (forest.grammar(), forest.sentence().len());
        let is_unknown =
            |name: &&String| grammar.nonterminal(name).or(grammar.terminal(name)).is_none();
        let span = self.span.clone();
        match self.labels.iter().flatten().find(is_unknown) {
            Some(label) => Err(Mistake::BracketLabel { span, label: label.clone() }),
            None if span.is_empty() => Err(Mistake::EmptyBracket { span }),
            None if span.end > words => Err(Mistake::BracketOutside { span, words }),
            None => Ok(()),
        }
    }

    fn has_label(&self, label: &str) -> bool {
        self.labels.as_ref().is_none_or(|labels| labels.iter().any(|own| own == label))
    }
}

impl Forest {
    /// The forest of the trees that have all the `required` brackets and none of the `forbidden`. It
    /// lists no trees, and the result answers every question that this forest does.
    ///
    /// It fails with [`Error::Invalid`] for a bracket that has no words, lies outside the sentence or
    /// names no symbol of the grammar.
    ///
    /// ```
    /// use parsewood::forest::Bracket;
    ///
    /// let grammar = "S -> S S | 'b'".parse()?;
    /// let forest = parsewood::Parser::new(&grammar).parse("b b b b")?;
    /// let kept = forest.filter(&[Bracket::labelled("S", 1..3)], &[Bracket::new(0..3)])?;
    /// assert_eq!((forest.count()?, kept.count()?), (5.into(), 1.into()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn filter(&self, required: &[Bracket], forbidden: &[Bracket]) -> Result<Self, Error> {
        required
            .iter()
            .chain(forbidden)
            .try_for_each(|bracket| bracket.check(self))
            .map_err(Invalid::Checked)?;
        if self.is_empty() || required.is_empty() && forbidden.is_empty() {
            return Ok(self.clone());
        }
        let mut filter = self.filtered().map_or_else(Filter::default, |old| old.filter.clone());
        filter.add(required, forbidden)?;
        let whole = self.with_filtered(None);
        let meter = &mut whole.meter()?;
        let Some(shape) = whole.shape(meter)? else { return Ok(whole) };
        let graph = filter.graph(&shape, meter)?;
        let shape =
            whole.values(&Estimate, Input { filtered: Some(&graph), ..shape.input }, meter)?;
        Ok(self.with_filtered(Some(Filtered { filter, graph, shape })))
    }

    /// If this forest is filtered, the whole one, and the required and forbidden brackets in order.
    pub(crate) fn unfiltered(&self) -> Option<(Self, [Vec<&Bracket>; 2])> {
        let Filter { required, forbidden, uncrossed } = &self.filtered()?.filter;
        let mut brackets = [required, forbidden].map(|by_span| {
            let mut brackets: Vec<_> = by_span.values().flatten().collect();
            brackets.sort_by_key(|bracket| (bracket.span.start, bracket.span.end));
            brackets
        });
        brackets[1].extend(uncrossed);
        Some((self.with_filtered(None), brackets))
    }
}

/// What a filter leaves of a forest.
pub(super) struct Filtered {
    filter: Filter,
    /// Some of its parts may be left with no trees.
    pub graph: Graph,
    pub shape: Values<f64>,
}

/// A set of the brackets that are required over one span.
pub(crate) type Owed = u16;

#[derive(Clone, Default)]
struct Filter {
    required: FxHashMap<Range<usize>, Vec<Bracket>>,
    forbidden: FxHashMap<Range<usize>, Vec<Bracket>>,
    uncrossed: Vec<Bracket>,
}

impl Filter {
    fn add(&mut self, required: &[Bracket], forbidden: &[Bracket]) -> Result<(), Error> {
        self.uncrossed.extend(forbidden.iter().filter(|bracket| bracket.is_crossing).cloned());
        for bracket in forbidden.iter().filter(|bracket| !bracket.is_crossing) {
            self.forbidden.entry(bracket.span.clone()).or_default().push(bracket.clone());
        }
        for bracket in required {
            let here = self.required.entry(bracket.span.clone()).or_default();
            here.extend((!here.contains(bracket)).then(|| bracket.clone()));
            if here.len() > Owed::BITS as usize {
                let (most, span) = (Owed::BITS, bracket.span.clone());
                return Err(Invalid::TooManyBrackets { most, span }.into());
            }
        }
        Ok(())
    }

    fn graph(&self, shape: &View<'_, f64>, meter: &mut Meter) -> Result<Graph, Error> {
        let mut required: Vec<_> = self.required.keys().cloned().collect();
        required.sort_unstable_by_key(|span| span.start);
        let edges_of = |part: Part, edges: &mut Vec<Edge>, meter: &mut Meter| {
            let span = part.span();
            let overlaps =
                |a: &Range<_>, b: &Range<_>| a.start < b.start && b.start < a.end && a.end < b.end;
            let crossed = self
                .uncrossed
                .iter()
                .filter(|b| overlaps(&b.span, &span) || overlaps(&span, &b.span));
            let mut forbidden = self.forbidden.get(&span).into_iter().flatten().chain(crossed);
            let label = label(shape.input, part);
            if forbidden.any(|bracket| label.is_some_and(|label| bracket.has_label(label))) {
                return Ok(());
            }
            let (plain, owed) = match part.kind {
                Kind::Owing(symbol, owed) => (Part::node(symbol, part.start, part.end), owed),
                Kind::Node(_) => (part, 0),
                _ => (part, Owed::MAX),
            };
            let from = |start| required.partition_point(|other| other.start < start);
            let starting_here = &required[from(span.start)..from(span.end)];
            let is_owed =
                |other: &&Range<_>| other.end <= span.end && (**other != span || owed != 0);
            let within: Vec<_> = starting_here.iter().filter(is_owed).collect();
            let mut work = starting_here.len();
            shape.edges(plain, |Edge { label, children }, _| {
                work += 8 + within.len();
                let is_handed_down = |owed: &&Range<usize>| {
                    let mut spans = children.iter().flatten().map(|child| child.span());
                    spans.any(|child| child.start <= owed.start && owed.end <= child.end)
                };
                if within.iter().all(is_handed_down) {
                    let hand_down = |child: Part| {
                        let owed = if child.span() == span { owed } else { Owed::MAX };
                        self.owing(shape.input, child, owed)
                    };
                    edges
                        .push(Edge { label, children: children.map(|child| child.map(hand_down)) });
                }
            });
            meter.tick(work)
        };
        Graph::explore(self.owing(shape.input, shape.root(), Owed::MAX), edges_of, meter)
    }

    /// A part that is handed some of the brackets over its span, with those that it does not match.
    fn owing(&self, input: Input<'_>, part: Part, handed: Owed) -> Part {
        let (Kind::Node(symbol), Some(brackets)) = (part.kind, self.required.get(&part.span()))
        else {
            return part;
        };
        let label = label(input, part);
        let unmatched = (0..).zip(brackets).filter(|(_, b)| !label.is_some_and(|l| b.has_label(l)));
        match handed & unmatched.map(|(bit, _)| 1 << bit).sum::<Owed>() {
            0 => part,
            owed => Part { kind: Kind::Owing(symbol, owed), ..part },
        }
    }
}

/// The label of a part that is an inner node in trees.
fn label(input: Input<'_>, part: Part) -> Option<&str> {
    Some(input.plan.grammar.name(part.symbol().filter(|_| !input.is_plain_word(part))?))
}
