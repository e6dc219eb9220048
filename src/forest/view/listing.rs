//! Edges written out, for the few parts that are drawn or explained.

use std::ops::Range;

use super::View;
use crate::error::Error;
use crate::forest::part::{Edge, Label, Part};
use crate::forest::semirings::{Semiring, Weighing};
use crate::grammar::RuleId;
use crate::limits::Meter;
use crate::support::{FxIndexMap, bytes_of};

/// Numbers parts as it meets them, and keeps the edges of those that are opened.
pub(crate) struct Listing<'a, S: Semiring> {
    pub view: View<'a, S>,
    parts: FxIndexMap<Part, Listed<S::Value>>,
    edges: Vec<Edge<u32>>,
}

struct Listed<V> {
    value: V,
    edges: Option<Range<u32>>,
}

/// One way to make a node or a prefix: an edge, joined with one of the part that lacks its last child.
#[derive(Clone, Copy)]
pub(crate) struct Way {
    pub rule: Option<RuleId>,
    /// A prefix, then a node, then a tail.
    pub children: [Option<u32>; 3],
    /// Its word and the gaps beside that, if it is one.
    pub word: Option<(u32, [Option<u32>; 2])>,
    /// Its share of the weight of what it makes.
    pub chance: f64,
}

impl Way {
    pub fn label(&self) -> Label {
        let other = self.word.map_or(Label::Nothing, |(word, _)| Label::Word(word));
        self.rule.map_or(other, Label::Rule)
    }
}

impl<'a, S: Semiring> Listing<'a, S> {
    pub fn new(view: View<'a, S>) -> Self {
        Self { view, parts: FxIndexMap::default(), edges: Vec::new() }
    }

    pub fn number(&mut self, part: Part) -> u32 {
        number(&mut self.parts, part, || self.view.value(part))
    }

    /// Finds a part's edges, if it has not yet.
    #[inline]
    pub fn open(&mut self, part: u32, meter: &mut Meter) -> Result<(), Error> {
        if self.parts[part as usize].edges.is_some() {
            return Ok(());
        }
        let first = self.edges.len() as u32;
        self.view.edges(self.part(part), |Edge { label, children }, values| {
            let child = |side: usize| {
                Some(number(&mut self.parts, children[side]?, || values[side].clone()))
            };
            self.edges.push(Edge { label, children: [0, 1].map(child) });
        });
        self.parts[part as usize].edges = Some(first..self.edges.len() as u32);
        meter.tick(32 * (1 + self.edges.len() - first as usize))?;
        meter.fits(self.bytes())
    }

    pub fn len(&self) -> u32 {
        self.parts.len() as u32
    }

    #[inline]
    pub fn part(&self, number: u32) -> Part {
        *self.parts.get_index(number as usize).expect("numbers come from this listing").0
    }

    /// The edges of a part that has been opened.
    #[inline]
    pub fn edges(&self, part: u32) -> &[Edge<u32>] {
        let Range { start, end } = self.parts[part as usize].edges.clone().unwrap_or_default();
        &self.edges[start as usize..end as usize]
    }

    #[inline]
    pub fn value(&self, part: u32) -> &S::Value {
        &self.parts[part as usize].value
    }

    /// An edge's own value, times those of some of its children.
    pub fn product(&self, part: u32, edge: &Edge<u32>, sides: Range<usize>) -> S::Value {
        let (own, semiring) =
            (self.view.own_value(self.part(part), edge.label), &self.view.values.semiring);
        edge.children[sides]
            .iter()
            .flatten()
            .fold(own, |all, &at| semiring.mul(&all, self.value(at)))
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.edges) + self.parts.capacity() * (size_of::<(Part, Listed<S::Value>)>() + 24)
    }
}

impl<S: Weighing> Listing<'_, S> {
    /// The chance that a tree takes an edge, once it has come to its part.
    #[inline]
    pub fn chance(&self, part: u32, edge: &Edge<u32>) -> f64 {
        let own = S::weight(self.view.own_value(self.part(part), edge.label));
        let children = edge.children.iter().flatten().map(|&child| S::weight(*self.value(child)));
        children.fold(own, |all, child| all * child).over(S::weight(*self.value(part)))
    }

    /// Puts the ways to make a node or a prefix into `ways`.
    pub fn ways(&mut self, part: u32, ways: &mut Vec<Way>, meter: &mut Meter) -> Result<(), Error> {
        let is_node = self.part(part).symbol().is_some();
        self.open(part, meter)?;
        ways.clear();
        for at in 0..self.edges(part).len() {
            let edge @ Edge { label, children: [left, right] } = self.edges(part)[at];
            let chance = self.chance(part, &edge);
            if let Label::Word(word) = label {
                let word = Some((word, edge.children));
                ways.push(Way { rule: None, children: [None; 3], word, chance });
                continue;
            }
            let Some(lacking) = left.filter(|_| is_node) else {
                let children = if is_node { [None, None, right] } else { [left, right, None] };
                ways.push(Way { rule: label.rule(), children, word: None, chance });
                continue;
            };
            self.open(lacking, meter)?;
            ways.extend(self.edges(lacking).iter().map(|ending| Way {
                rule: ending.label.rule(),
                children: [ending.children[0], right, ending.children[1]],
                word: None,
                chance: chance * self.chance(lacking, ending),
            }));
        }
        meter.tick(32 * ways.len())
    }
}

#[inline]
fn number<V>(
    parts: &mut FxIndexMap<Part, Listed<V>>,
    part: Part,
    value: impl FnOnce() -> V,
) -> u32 {
    let entry = parts.entry(part);
    let number = entry.index() as u32;
    entry.or_insert_with(|| Listed { value: value(), edges: None });
    number
}
