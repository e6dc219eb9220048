//! The forest as people see it: nodes, each with alternatives that are whole rules.
//!
//! A long rule can divide its words in exponentially many ways. So where the first children of a rule can
//! be divided in more than one way they stay together, as a *group* with alternatives of its own.

use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Flow;
use crate::error::Error;
use crate::forest::Forest;
use crate::forest::graph::ROOT;
use crate::forest::parts::{Kind, Label, Part, View};
use crate::forest::semirings::Best;
use crate::grammar::{RuleId, Symbol};
use crate::limits::Meter;
use crate::support::{Jagged, bytes_of};
use crate::tree::{Subtree, Tree};

/// One way to make a node or a prefix: a prefix, then a child, then empty children.
#[derive(Clone, Copy)]
pub(super) struct Way {
    pub rule: Option<RuleId>,
    pub prefix: Option<usize>,
    pub last: Option<usize>,
    pub tail: Option<usize>,
    /// Its share of the weight of what it makes.
    pub chance: f64,
}

/// What a vertex of a [`Packed`] forest is.
pub(crate) enum Vertex {
    /// A terminal that trees show as the word alone.
    Word(Symbol),
    Node(Symbol),
    Group(Vec<Symbol>),
}

pub(crate) struct Pack {
    /// `None` in a group, and for a word.
    pub rule: Option<RuleId>,
    /// Its share of the weight of its vertex.
    pub chance: f64,
    /// Whether the tree that was given to [`Packed::with_best`] takes it.
    pub is_taken: bool,
    children: Range<u32>,
}

/// Vertices are numbered from the root, which is zero, breadth first.
pub(crate) struct Packed<'a> {
    flow: &'a Flow<'a>,
    vertices: IndexSet<usize, FxBuildHasher>,
    packs: Jagged<Pack>,
    children: Vec<u32>,
}

impl<'a> Packed<'a> {
    /// Leaves out the alternatives that a tree takes less than `least` times on average, but never so
    /// many that a vertex is left with no tree.
    pub fn new(flow: &'a Flow<'a>, least: f64, meter: &mut Meter) -> Result<Self, Error> {
        Self::keeping(flow, least, &FxHashMap::default(), |_, way| way.chance, meter)
    }

    /// The same, but each vertex keeps a heaviest tree, and the root keeps the forest's `best`.
    pub fn with_best(
        forest: &Forest,
        best: &Tree,
        flow: &'a Flow<'a>,
        least: f64,
        meter: &mut Meter,
    ) -> Result<Self, Error> {
        let values = forest.values(&Best::<true>, flow.input, &mut meter.clone())?;
        let scores = View { input: flow.input, values: &values }.listed(&flow.graph, meter)?;
        let score = |part, way: &Way| {
            let under = [way.prefix, way.last, way.tail].into_iter().flatten().map(|at| scores[at]);
            flow.score(part, way.rule, way.last.is_some()) + under.sum::<f64>()
        };
        Self::keeping(flow, least, &flow.ways_taken(best, meter)?, score, meter)
    }

    /// A part always keeps the way that is `taken`, and the way out of its cycle with most `merit`.
    fn keeping(
        flow: &'a Flow<'a>,
        least: f64,
        taken: &FxHashMap<usize, usize>,
        merit: impl Fn(usize, &Way) -> f64,
        meter: &mut Meter,
    ) -> Result<Self, Error> {
        let (packs, children) = Default::default();
        let mut packed = Self { flow, vertices: [ROOT].into_iter().collect(), packs, children };
        let mut ways = Vec::new();
        while let Some(&part) = packed.vertices.get_index(packed.packs.len()) {
            ways.extend(flow.ways(part));
            meter.tick(64 * ways.len())?;
            let (expected, has_words) =
                (flow.expected(part), !flow.graph.part(part).span().is_empty());
            let may_go =
                |way: &Way| has_words && !way.last.is_some_and(|c| flow.graph.loops(part, c));
            let exits = (0..ways.len()).filter(|&at| may_go(&ways[at]));
            let merit = |&at: &usize| merit(part, &ways[at]);
            let main_exit = exits.max_by(|a, b| merit(a).total_cmp(&merit(b)));
            let taken = taken.get(&part).copied();
            for (at, way) in ways.drain(..).enumerate() {
                let must_stay = !may_go(&way) || [main_exit, taken].contains(&Some(at));
                if must_stay || expected * way.chance >= least {
                    packed.add(way, taken == Some(at));
                    meter.fits(packed.bytes())?;
                }
            }
            packed.packs.close_row();
        }
        meter.hold(packed.bytes()).map(|()| packed)
    }

    pub fn len(&self) -> usize {
        self.vertices.len()
    }

    pub fn span(&self, vertex: usize) -> Range<usize> {
        self.part(vertex).span()
    }

    pub fn vertex(&self, vertex: usize) -> Vertex {
        let (part, input) = (self.part(vertex), self.flow.input);
        match (part.symbol(), part.kind) {
            (Some(symbol), _) if input.is_plain_word(part) => Vertex::Word(symbol),
            (Some(symbol), _) => Vertex::Node(symbol),
            (_, kind) => {
                let trie = &input.plan.prefixes;
                let last = if let Kind::Prefix(prefix) = kind { trie.parent(prefix) } else { None };
                let backwards = std::iter::successors(last, |&(before, _)| trie.parent(before));
                let mut symbols: Vec<_> = backwards.map(|(_, symbol)| symbol).collect();
                symbols.reverse();
                Vertex::Group(symbols)
            }
        }
    }

    pub fn packs(&self, vertex: usize) -> &[Pack] {
        &self.packs[vertex]
    }

    pub fn children(&self, pack: &Pack) -> impl Iterator<Item = usize> {
        let Range { start, end } = pack.children;
        self.children[start as usize..end as usize].iter().map(|&child| child as usize)
    }

    /// What a pack adds to the score of a tree: the logarithm of its rule's or its tag's weight.
    pub fn score(&self, vertex: usize, pack: &Pack) -> f64 {
        self.flow.score(self.vertices[vertex], pack.rule, !pack.children.is_empty())
    }

    fn part(&self, vertex: usize) -> Part {
        self.flow.graph.part(self.vertices[vertex])
    }

    fn add(&mut self, way @ Way { rule, chance, .. }: Way, is_taken: bool) {
        let parts = self.flow.children(way);
        let first = self.children.len() as u32;
        self.children
            .extend(parts.into_iter().map(|part| self.vertices.insert_full(part).0 as u32));
        self.packs.push(Pack {
            rule,
            chance,
            is_taken,
            children: first..self.children.len() as u32,
        });
    }

    fn bytes(&self) -> usize {
        self.packs.bytes() + bytes_of(&self.children) + 32 * self.vertices.capacity()
    }
}

impl Flow<'_> {
    /// The `least` for [`Packed::new`] that keeps about the `most` commonest alternatives: a power of ten,
    /// or zero if that is all of them.
    pub fn least_of_the_commonest(&self, most: usize, meter: &mut Meter) -> Result<f64, Error> {
        const DECADES: usize = 30;
        let mut counts = [0; DECADES + 1];
        for part in (0..self.graph.len())
            .filter(|&at| !matches!(self.graph.part(at).kind, Kind::Lacking(..)))
        {
            let expected = self.expected(part);
            for way in self.ways(part) {
                counts[(-(expected * way.chance).log10() as usize).min(DECADES)] += 1;
                meter.tick(32)?;
            }
        }
        let mut kept = 0;
        let too_many = counts.iter().position(|count| {
            kept += count;
            kept > most
        });
        Ok(too_many.map_or(0.0, |decade| 0.1f64.powi(decade as i32)))
    }

    /// The edges of a node or a prefix, each joined with those of the part that lacks its last child.
    pub(super) fn ways(&self, part: usize) -> impl Iterator<Item = Way> {
        let is_node = self.graph.part(part).symbol().is_some();
        self.graph.edges(part).iter().flat_map(move |edge| {
            let (chance, left, right) = (self.chance(part, edge), edge.child(0), edge.child(1));
            let lacking = left.filter(|_| is_node);
            let (last, tail) = if is_node { (None, right) } else { (right, None) };
            let whole = Way { rule: edge.label.rule(), prefix: left, last, tail, chance };
            let joined = lacking.into_iter().flat_map(move |lacking| {
                self.graph.edges(lacking).iter().map(move |ending| Way {
                    rule: ending.label.rule(),
                    prefix: ending.child(0),
                    last: right,
                    tail: ending.child(1),
                    chance: chance * self.chance(lacking, ending),
                })
            });
            joined.chain(lacking.is_none().then_some(whole))
        })
    }

    /// The nodes under a way, of which the first may be a group.
    fn children(&self, Way { mut prefix, last, mut tail, .. }: Way) -> Vec<usize> {
        let mut parts = Vec::from_iter(last);
        while let Some([only]) = prefix.map(|prefix| self.graph.edges(prefix)) {
            parts.extend(only.child(1));
            prefix = only.child(0);
        }
        parts.extend(prefix);
        parts.reverse();
        while let Some([only]) = tail.map(|tail| self.graph.edges(tail)) {
            parts.extend(only.child(0));
            tail = only.child(1);
        }
        parts
    }

    fn score(&self, part: usize, rule: Option<RuleId>, has_children: bool) -> f64 {
        let label =
            rule.map_or(if has_children { Label::Nothing } else { Label::Word }, Label::Rule);
        self.input.label_value(&Best::<true>, self.graph.part(part), label)
    }

    /// For each node and group of the best tree, the number of the way that it takes.
    fn ways_taken(&self, best: &Tree, meter: &mut Meter) -> Result<FxHashMap<usize, usize>, Error> {
        fn opened(part: usize, node: Subtree<'_>) -> (usize, Option<RuleId>, Vec<Subtree<'_>>) {
            (part, node.rule(), node.children().collect())
        }
        let (mut taken, mut pending) = (FxHashMap::default(), vec![opened(ROOT, best.root())]);
        while let Some((part, rule, mut nodes)) = pending.pop() {
            meter.tick(64 * self.graph.edges(part).len())?;
            let ways = self.ways(part).enumerate().filter(|(_, way)| way.rule == rule);
            let found = ways.map(|(at, way)| (at, self.children(way))).find(|(_, children)| {
                let mut pairs = children.iter().rev().zip(nodes.iter().rev());
                pairs.all(|(&child, node)| self.graph.part(child).span().end == node.span().end)
            });
            let Some((at, children)) = found else { continue };
            taken.insert(part, at);
            for child in children.into_iter().rev() {
                match self.graph.part(child).symbol() {
                    Some(_) => pending.extend(nodes.pop().map(|node| opened(child, node))),
                    None => pending.push((child, None, std::mem::take(&mut nodes))),
                }
            }
        }
        Ok(taken)
    }
}
