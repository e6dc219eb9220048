//! The results of the way up: the root's value alone, or everything's.

use super::blocks::Blocks;
use super::inside::{self, Pass};
use super::{Folding, Input, Positions};
use crate::error::Error;
use crate::forest::plan::Row;
use crate::forest::semirings::Semiring;
use crate::grammar::Symbol;
use crate::limits::Meter;

/// The value of the whole sentence, in little memory.
pub(crate) fn total<S: Semiring>(
    folding @ Folding { semiring, input, .. }: Folding<'_, S>,
    meter: &mut Meter,
) -> Result<S::Value, Error> {
    let (start, end) = (input.plan.grammar.start(), input.chart.len() as u32 - 1);
    if end == 0 {
        return Ok(folding.empty_start().clone());
    }
    input.with_scratch(|scratch| {
        let mut pass = Pass::new(folding, meter, scratch, false)?;
        inside::run(&mut pass)?;
        let root = input.chart.find(start, 0, end);
        let whole = root.map_or_else(|| semiring.zero(), |at| pass.constituents.get(at).clone());
        Ok(folding.with_empty_path(whole))
    })
}

/// The inside value of every node and row. They are exact for all that lies on a complete parse.
pub(crate) struct Values<S: Semiring> {
    pub semiring: S,
    pub constants: Positions<S::Value>,
    /// By slot.
    pub nodes: Vec<S::Value>,
    /// For each slot, the sum of its alternatives, if nodes are sealed.
    pub unsealed: Vec<S::Value>,
    pub(super) blocks: Blocks<S::Value>,
    /// For each start, the last level with a row from it.
    pub reach: Vec<u32>,
    pub bytes: usize,
}

impl<S: Semiring> Values<S> {
    pub fn new(
        semiring: S,
        input: Input<'_>,
        constants: Positions<S::Value>,
        meter: &mut Meter,
    ) -> Result<Self, Error> {
        input.with_scratch(|scratch| {
            let folding = Folding { semiring: &semiring, input, constants: &constants };
            let mut pass = Pass::new(folding, meter, scratch, true)?;
            inside::run(&mut pass)?;
            let (bytes, Pass { constituents, blocks, reach, .. }) = (pass.bytes(), pass);
            let (mut nodes, unsealed) = (constituents.values, constituents.unsealed);
            nodes.extend(constituents.layers);
            Ok(Self { semiring, constants, nodes, unsealed, blocks, reach, bytes })
        })
    }

    pub fn folding<'a>(&'a self, input: Input<'a>) -> Folding<'a, S> {
        Folding { semiring: &self.semiring, input, constants: &self.constants }
    }

    /// The blocks that end at a level, each with its first start and its links: a child that can come next, what
    /// it then makes, and the values for each start of the row that it continues.
    #[inline]
    pub fn continued(
        &self,
        level: u32,
    ) -> impl Iterator<Item = (u32, impl Iterator<Item = (Symbol, Row, &[S::Value])>)> {
        self.blocks.ending_at(level).map(|block| self.blocks.block(block)).map(move |block| {
            let (links, cells) = (self.blocks.links(block).iter(), &self.blocks.cells);
            (
                block.start,
                links.map(move |it| (it.symbol, it.target, &cells[block.cells(it.offset)])),
            )
        })
    }

    /// The value of a prefix, or of a nonterminal that lacks a child.
    #[inline]
    pub fn row(&self, row: Row, start: u32, end: u32) -> &S::Value {
        if start == end {
            return self.constants.at(start).empty(row);
        }
        let cell = self.blocks.find_cell(row, start, end);
        cell.map_or(&self.constants.usual.zero, |cell| &self.blocks.cells[cell])
    }
}
