//! The results of a fold: the root's value alone, or everything's.

use std::sync::Arc;

use super::blocks::Blocks;
use super::pass::{self, Pass};
use super::{Constants, Input, Row, Scratch, Semiring};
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
    let root = input.chart.find(start, 0, end);
    fold(semiring, input, constants, meter, false, |pass| {
        root.map_or_else(|| semiring.zero(), |root| pass.constituents.get(root).clone())
    })
}

/// Makes a pass, of which `keep` takes the results. After an error its scratch space is not reused.
fn fold<S: Semiring, T>(
    semiring: &S,
    input: Input<'_>,
    constants: &Constants<S::Value>,
    meter: &mut Meter,
    keeps_all: bool,
    keep: impl FnOnce(Pass<'_, S>) -> T,
) -> Result<T, Error> {
    let mut scratch = input.scratch.take_or(|| Scratch::new(input.plan));
    let mut pass = Pass::new(semiring, input, constants, meter, &mut scratch, keeps_all)?;
    pass::run(&mut pass)?;
    let kept = keep(pass);
    for constituent in input.chart.all() {
        scratch.latest[constituent.symbol.index()] = Scratch::NO_INDEX;
    }
    input.scratch.put(scratch);
    Ok(kept)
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
        fold(semiring, input, &constants, meter, true, |pass| Self {
            bytes: pass.bytes(),
            constants: constants.clone(),
            constituents: pass.constituents.values,
            blocks: pass.blocks,
            reach: pass.reach,
        })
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
