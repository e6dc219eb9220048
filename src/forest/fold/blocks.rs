//! The finished rows: for each level, what ends there and awaits another child.

use std::ops::Range;

use super::FEW;
use super::plan::Row;
use crate::grammar::Symbol;
use crate::support::bytes_of;

/// The rows that end at one level, over one window of starts within a page.
#[derive(Clone)]
pub(super) struct Block {
    pub end: u32,
    /// The window's first start.
    pub start: u32,
    pub width: u32,
    /// The starts in its page that have values.
    pub lanes: u64,
    /// Its places in `rows` and `uses`.
    rows: Range<u32>,
    uses: Range<u32>,
    /// Where its rows' values begin in `cells`. Each row has `width` of them.
    cells: usize,
}

/// A link from a row of a block.
#[derive(Clone, Copy)]
pub(super) struct Use {
    pub symbol: Symbol,
    pub target: Row,
    /// Where the row's values begin among the block's.
    pub offset: u32,
}

pub(super) struct Blocks<V> {
    /// For each level, its places in `blocks`, which go from right to left.
    levels: Vec<Range<u32>>,
    blocks: Vec<Block>,
    /// Sorted within a block.
    rows: Vec<Row>,
    uses: Vec<Use>,
    cells: Vec<V>,
}

impl<V: Clone> Blocks<V> {
    pub fn new(levels: usize) -> Self {
        Self {
            levels: vec![0..0; levels],
            blocks: Vec::with_capacity(FEW),
            rows: Vec::with_capacity(FEW),
            uses: Vec::with_capacity(FEW),
            cells: Vec::with_capacity(FEW),
        }
    }

    /// A block to which rows and uses can be added until it is closed.
    #[inline]
    pub fn open(&self, end: u32, window: Range<u32>, lanes: u64) -> Block {
        let (rows, uses) = (self.rows.len() as u32, self.uses.len() as u32);
        let (start, width, cells) = (window.start, window.len() as u32, self.cells.len());
        Block { end, start, width, lanes, rows: rows..rows, uses: uses..uses, cells }
    }

    /// Adds a row to the open block, and returns its offset.
    #[inline]
    pub fn add_row(&mut self, block: &Block, row: Row, values: &[V]) -> u32 {
        self.rows.push(row);
        self.cells.extend_from_slice(values);
        (self.cells.len() - values.len() - block.cells) as u32
    }

    #[inline]
    pub fn add_use(&mut self, entry: Use) {
        self.uses.push(entry);
    }

    #[inline]
    pub fn close(&mut self, mut block: Block) {
        (block.rows.end, block.uses.end) = (self.rows.len() as u32, self.uses.len() as u32);
        if !block.rows.is_empty() {
            let (level, number) = (&mut self.levels[block.end as usize], self.blocks.len() as u32);
            *level = number - level.len() as u32..number + 1;
            self.blocks.push(block);
        }
    }

    /// Drops the latest blocks for as long as their levels are spent, and shows their values.
    #[inline]
    pub fn forget(&mut self, is_spent: impl Fn(u32) -> bool, mut dropped: impl FnMut(&V)) {
        while let Some(block) = self.blocks.pop_if(|block| is_spent(block.end)) {
            self.rows.truncate(block.rows.start as usize);
            self.uses.truncate(block.uses.start as usize);
            self.cells[block.cells..].iter().for_each(&mut dropped);
            self.cells.truncate(block.cells);
        }
    }

    /// The numbers of a level's blocks.
    #[inline]
    pub fn ending_at(&self, end: u32) -> Range<u32> {
        self.levels[end as usize].clone()
    }

    #[inline]
    pub fn block(&self, number: u32) -> &Block {
        &self.blocks[number as usize]
    }

    #[inline]
    pub fn uses(&self, block: &Block) -> &[Use] {
        &self.uses[block.uses.start as usize..block.uses.end as usize]
    }

    #[inline]
    pub fn values(&self, block: &Block, offset: u32) -> &[V] {
        &self.cells[block.cells + offset as usize..][..block.width as usize]
    }

    /// A row's value over some words, if it has one.
    #[inline]
    pub fn cell(&self, row: Row, start: u32, end: u32) -> Option<&V> {
        let level = self.ending_at(end);
        let blocks = &self.blocks[level.start as usize..level.end as usize];
        let block = blocks.get(blocks.partition_point(|block| block.start > start))?;
        let rows = &self.rows[block.rows.start as usize..block.rows.end as usize];
        let offset = rows.binary_search(&row).ok()? as u32 * block.width;
        self.values(block, offset).get((start - block.start) as usize)
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        let index = bytes_of(&self.blocks) + bytes_of(&self.rows) + bytes_of(&self.uses);
        bytes_of(&self.levels) + index + bytes_of(&self.cells)
    }
}
