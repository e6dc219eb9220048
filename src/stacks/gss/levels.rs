//! The finished levels of the graph, which never change.

use super::Node;
use super::large::Large;
use super::origins::Origins;
use crate::error::Error;
use crate::grammar::Symbol;
use crate::stacks::view::{Ahead, Strand, Strands};
use crate::support::Jagged;

/// A level with no more nodes than this is *small*, and each constituent hops from each of them.
const SMALL: usize = 6;

/// A node at a level that the context gives.
#[derive(Clone, Copy)]
pub(super) struct Target {
    pub strand: Strand,
    pub origins: Origins,
}

/// The start of a constituent: its symbol, and the level at which it begins.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Start {
    pub level: u32,
    pub symbol: Symbol,
}

/// Of each level, only what a constituent that begins with the next word can use.
#[derive(Default)]
pub(super) struct Levels {
    /// The nodes of each small level. Another level has none here.
    small: Jagged<Target>,
    pub large: Large,
}

/// Under a feature grammar no level is small, or each category would be started once for each node.
#[inline]
pub(super) fn is_small(strands: &Strands, nodes: usize) -> bool {
    nodes <= SMALL && !strands.has_features()
}

impl Levels {
    pub fn clear(&mut self) {
        self.small.truncate(0);
        self.large.clear();
    }

    pub fn truncate(&mut self, levels: u32) {
        self.small.truncate(levels as usize);
        self.large.truncate(levels);
    }

    #[inline]
    pub fn len(&self) -> u32 {
        self.small.len() as u32
    }

    #[inline(always)]
    pub fn push(&mut self, strands: &mut Strands, nodes: &[Node], ahead: &Ahead) {
        if is_small(strands, nodes.len()) {
            return self.push_small(strands, nodes.iter().map(Node::target), ahead);
        }
        self.large.push(strands, self.len(), nodes, &ahead.column);
        self.small.close_row();
    }

    #[inline(always)]
    pub fn push_small(
        &mut self,
        strands: &Strands,
        nodes: impl IntoIterator<Item = Target>,
        ahead: &Ahead,
    ) {
        for node in nodes {
            if strands.filters(node.strand).calls & ahead.symbols != 0 {
                self.small.push(node);
            }
        }
        self.small.close_row();
    }

    /// The nodes of a small level, or none.
    #[inline(always)]
    pub fn small(&self, level: u32) -> &[Target] {
        &self.small[level as usize]
    }

    /// The nodes of a level that a constituent can lie on.
    pub fn nodes(&self, strands: &Strands, level: u32) -> impl Iterator<Item = Node> {
        let all = self.small(level).iter().copied().chain(self.large.nodes(strands, level));
        all.map(move |target| Node::at(level, target))
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.small.bytes() + self.large.bytes()
    }
}

/// Takes the nodes of one small level over a symbol.
pub(super) struct Hopper {
    start: Start,
    /// Nodes that predict alike start the same strand, which must be made once.
    started: [Strand; SMALL],
    count: usize,
}

impl Hopper {
    #[inline(always)]
    pub fn new(start: Start) -> Self {
        Self { start, started: [Strand::START; SMALL], count: 0 }
    }

    /// The nodes that one of them makes.
    #[inline(always)]
    pub fn hop(
        &mut self,
        strands: &mut Strands,
        Target { strand, origins }: Target,
    ) -> Result<[Option<Target>; 2], Error> {
        let hop = strands.hop(strand, self.start.symbol)?;
        let started = hop.started().filter(|new| !self.started[..self.count].contains(new));
        if let Some(strand) = started {
            self.started[self.count] = strand;
            self.count += 1;
        }
        Ok([
            hop.advanced().map(|strand| Target { strand, origins }),
            started.map(|strand| Target { strand, origins: Origins::only(self.start.level) }),
        ])
    }
}
