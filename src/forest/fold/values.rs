//! The results of a fold: the root's value alone, or everything's.

use std::sync::Arc;

use super::blocks::Blocks;
use super::pass::{self, Pass};
use super::{Constants, Input, Row, Semiring};
use crate::error::Error;
use crate::forest::graph::{Folding, ROOT};
use crate::limits::Meter;

/// The value of the whole sentence, in little memory.
pub(crate) fn total<S: Semiring>(
    semiring: &S,
    input: Input<'_>,
    constants: &Constants<S::Value>,
    meter: &mut Meter,
) -> Result<S::Value, Error> {
    if let Some(graph) = input.filtered {
        return Ok(Folding { graph, input, semiring }.inside(constants, meter)?.swap_remove(ROOT));
    }
    let (start, end) = (input.plan.grammar.start(), input.chart.len() as u32 - 1);
    if end == 0 {
        return Ok(constants.empty(Row::new(start.index())).clone());
    }
    let mut pass = Pass::new(semiring, input, constants, meter, false)?;
    pass::run(&mut pass)?;
    let root = input.chart.find(start, 0, end);
    Ok(root.map_or_else(|| semiring.zero(), |root| pass.constituents.get(root).clone()))
}

/// The value of every constituent and row. They are exact for all that lies on a complete parse.
pub(crate) struct Values<V> {
    pub constants: Arc<Constants<V>>,
    /// In a filtered forest, the parts of its graph instead.
    constituents: Vec<V>,
    blocks: Blocks<V>,
    reach: Vec<u32>,
    pub bytes: usize,
}

impl<V: Clone> Values<V> {
    pub fn new<S: Semiring<Value = V>>(
        semiring: &S,
        input: Input<'_>,
        constants: Arc<Constants<V>>,
        meter: &mut Meter,
    ) -> Result<Self, Error> {
        if let Some(graph) = input.filtered {
            let constituents = Folding { graph, input, semiring }.inside(&constants, meter)?;
            let bytes = constituents.iter().map(|v| size_of::<V>() + semiring.heap_size(v)).sum();
            let (blocks, reach) = (Blocks::new(0), Vec::new());
            return Ok(Self { constants, constituents, blocks, reach, bytes });
        }
        let mut pass = Pass::new(semiring, input, &constants, meter, true)?;
        pass::run(&mut pass)?;
        let bytes = pass.bytes();
        let Pass { constituents, blocks, reach, .. } = pass;
        let constituents = constituents.values;
        Ok(Self { constants, constituents, blocks, reach, bytes })
    }

    /// The value of the constituent with this index in the chart.
    #[inline]
    pub fn constituent(&self, index: usize) -> &V {
        &self.constituents[index]
    }

    /// The value of the part with this number in a filtered forest's graph.
    #[inline]
    pub fn listed(&self, number: usize) -> &V {
        &self.constituents[number]
    }

    /// The value of a prefix, or of a nonterminal that lacks a child.
    #[inline]
    pub fn row(&self, row: Row, start: u32, end: u32) -> &V {
        if start == end {
            return self.constants.empty(row);
        }
        self.blocks.cell(row, start, end).unwrap_or(&self.constants.zero)
    }

    /// No row from `start` ends after this.
    #[inline]
    pub fn reach(&self, start: u32) -> u32 {
        self.reach[start as usize]
    }
}
