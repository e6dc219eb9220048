//! The finished rows: for each level, what ends there and awaits another child.

use std::ops::Range;

use super::{FEW, PAGE};
use crate::forest::plan::Row;
use crate::forest::semirings::LANES;
use crate::grammar::{Prefix, Symbol};
use crate::support::bytes_of;

/// The rows that end at one level, over one window of starts within a page.
#[derive(Clone)]
pub(super) struct Block {
    pub end: u32,
    /// The window's first start.
    pub start: u32,
    width: u32,
    /// The starts in its page that have values.
    pub lanes: u64,
    /// Its places in `rows` and `links`.
    rows: Range<u32>,
    links: Range<u32>,
    /// Where its rows' values begin in `cells`. Each row has `width` of them.
    cells: usize,
}

impl Block {
    /// The lanes for which its rows have cells.
    #[inline(always)]
    pub fn window(&self) -> Range<usize> {
        let first = (self.start % PAGE) as usize;
        first..first + self.width as usize
    }

    /// The cells of the row with this offset.
    #[inline(always)]
    pub fn cells(&self, offset: u32) -> Range<usize> {
        let first = self.cells + offset as usize;
        first..first + self.width as usize
    }
}

/// A link from a row of a block.
#[derive(Clone, Copy)]
pub(super) struct BlockLink {
    pub symbol: Symbol,
    pub tail: Prefix,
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
    links: Vec<BlockLink>,
    pub cells: Vec<V>,
}

impl<V: Clone> Blocks<V> {
    pub fn new(levels: usize) -> Self {
        Self {
            levels: vec![0..0; levels],
            blocks: Vec::with_capacity(FEW),
            rows: Vec::with_capacity(FEW),
            links: Vec::with_capacity(FEW),
            cells: Vec::with_capacity(FEW),
        }
    }

    /// A block to which rows and links can be added until it is closed.
    #[inline]
    pub fn open(&self, end: u32, window: Range<u32>, lanes: u64) -> Block {
        let (rows, links) = (self.rows.len() as u32, self.links.len() as u32);
        let (start, width, cells) = (window.start, window.len() as u32, self.cells.len());
        Block { end, start, width, lanes, rows: rows..rows, links: links..links, cells }
    }

    /// The offset of the open block's next row.
    #[inline]
    pub fn next_offset(&self, block: &Block) -> u32 {
        (self.cells.len() - block.cells) as u32
    }

    /// Adds a row to the open block, and returns its copy of the values.
    #[inline(always)]
    pub fn add_row(&mut self, row: Row, values: &[V]) -> &[V] {
        let (first, (chunks, rest)) = (self.cells.len(), values.as_chunks::<LANES>());
        self.rows.push(row);
        // Rows are too short for a call of `memcpy`.
        chunks.iter().for_each(|chunk| self.cells.extend_from_slice(chunk));
        rest.iter().for_each(|value| self.cells.push(value.clone()));
        &self.cells[first..]
    }

    /// The cells from a block's first on, into which its links have offsets.
    #[inline(always)]
    pub fn cells_of(&self, block: &Block) -> &[V] {
        &self.cells[block.cells..]
    }

    #[inline]
    pub fn add_link(&mut self, link: BlockLink) {
        self.links.push(link);
    }

    #[inline]
    pub fn close(&mut self, mut block: Block) {
        (block.rows.end, block.links.end) = (self.rows.len() as u32, self.links.len() as u32);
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
            self.links.truncate(block.links.start as usize);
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
    pub fn links(&self, block: &Block) -> &[BlockLink] {
        &self.links[block.links.start as usize..block.links.end as usize]
    }

    /// A block's rows, in order, with their cells.
    #[inline]
    pub fn rows(&self, block: &Block) -> impl DoubleEndedIterator<Item = (Row, Range<usize>)> {
        let rows = self.rows[block.rows.start as usize..block.rows.end as usize].iter().enumerate();
        rows.map(|(at, &row)| (row, block.cells(at as u32 * block.width)))
    }

    /// A level's block for a page of starts, if it has one.
    #[inline]
    pub fn of_page(&self, page: u32, end: u32) -> Option<&Block> {
        let level = self.ending_at(end);
        let blocks = &self.blocks[level.start as usize..level.end as usize];
        let block = blocks.get(blocks.partition_point(|block| block.start / PAGE > page));
        block.filter(|block| block.start / PAGE == page)
    }

    /// The cell of a row over some words, if it has one.
    #[inline]
    pub fn find_cell(&self, row: Row, start: u32, end: u32) -> Option<usize> {
        let block = self.of_page(start / PAGE, end)?;
        let lane = start.checked_sub(block.start).filter(|&lane| lane < block.width)?;
        let rows = &self.rows[block.rows.start as usize..block.rows.end as usize];
        Some(block.cells(rows.binary_search(&row).ok()? as u32 * block.width).start + lane as usize)
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        let index = bytes_of(&self.blocks) + bytes_of(&self.rows) + bytes_of(&self.links);
        bytes_of(&self.levels) + index + bytes_of(&self.cells)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_has_cells_only_in_its_window() {
        let mut blocks = Blocks::new(71);
        let block = blocks.open(70, 65..67, 0b110);
        blocks.add_row(Row::new(3), &['a', 'b']);
        blocks.add_row(Row::new(8), &['c', 'd']);
        blocks.close(block);
        let cell = |row, start| Some(blocks.cells[blocks.find_cell(Row::new(row), start, 70)?]);
        assert_eq!(
            [1, 64, 65, 66, 67].map(|start| cell(3, start)),
            [None, None, Some('a'), Some('b'), None]
        );
        assert_eq!([cell(8, 66), cell(5, 66)], [Some('d'), None]);
    }
}
