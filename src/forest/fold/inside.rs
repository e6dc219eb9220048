//! The way up, from left to right.
//!
//! For each end `j`, starts `k` are taken from right to left. The constituents over `k..j` are
//! finished. Then each row that ends at `k`, with its values for all its starts at once, is
//! multiplied by each constituent that continues it.

use std::collections::BinaryHeap;

use super::blocks::{Block, BlockLink, Blocks};
use super::constituents::Constituents;
use super::outlook::Outlook;
use super::sums::Sums;
use super::{Folding, Input, PAGE, Scratch, is_narrow};
use crate::error::Error;
use crate::forest::plan::{Feed, Link, NOTHING, Row};
use crate::forest::semirings::Semiring;
use crate::limits::Meter;
use crate::stacks::Span;
use crate::support::{bloom, ones, sift};

pub(super) struct Pass<'a, S: Semiring> {
    folding: Folding<'a, S>,
    meter: &'a mut Meter,
    /// Whether every value is kept, for walking. If not, only what later levels need is.
    keeps_all: bool,
    outlook: Outlook<'a>,
    pub constituents: Constituents<'a, S>,
    pub blocks: Blocks<S::Value>,
    /// For each start, the last level with a row from it, if all is kept.
    pub reach: Vec<u32>,
    sums: Sums<'a, S::Value>,
    /// The rightmost page first.
    deferred: BinaryHeap<Deferred>,
    /// What the values in `blocks` own.
    heap_bytes: usize,
}

/// A block in a page further left than the one being summed, with the span that continues it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Deferred {
    page: u32,
    block: u32,
    first_index: usize,
}

pub(super) fn run<S: Semiring>(pass: &mut Pass<'_, S>) -> Result<(), Error> {
    if const { is_narrow::<S::Value>() } { run_in_vectors(pass) } else { pass.levels() }
}

/// Compiled once for each kind of vector unit, so everything in the inner loop must be inlined here.
#[multiversion::multiversion(targets(
    "x86_64+avx512f+avx512vl+avx512dq+avx2+fma+bmi1+bmi2+lzcnt+popcnt",
    "x86_64+avx2+fma+bmi1+bmi2+lzcnt+popcnt"
))]
fn run_in_vectors<S: Semiring>(pass: &mut Pass<'_, S>) -> Result<(), Error> {
    pass.levels()
}

impl<'a, S: Semiring> Pass<'a, S> {
    pub fn new(
        folding @ Folding { semiring, input, .. }: Folding<'a, S>,
        meter: &'a mut Meter,
        Scratch { latest, places, pending, open }: &'a mut Scratch,
        keeps_all: bool,
    ) -> Result<Self, Error> {
        let Input { chart, scoring, .. } = input;
        let slots = scoring.map_or(chart.all().len(), |scoring| scoring.slots);
        let (slots, levels) = if keeps_all { (slots, chart.len()) } else { (0, 0) };
        meter.hold(Outlook::bytes(chart) + levels * size_of::<u32>())?;
        meter.fits(slots * size_of::<S::Value>())?;
        Ok(Self {
            folding,
            meter,
            keeps_all,
            outlook: Outlook::new(chart, open),
            constituents: Constituents::new(folding, latest, slots),
            blocks: Blocks::new(chart.len()),
            reach: (0..levels as u32).collect(),
            sums: Sums::new(places, pending, chart.len(), semiring.zero()),
            deferred: BinaryHeap::new(),
            heap_bytes: 0,
        })
    }

    #[inline(always)]
    fn levels(&mut self) -> Result<(), Error> {
        for end in 1..self.folding.input.chart.len() as u32 {
            self.level(end)?;
        }
        Ok(())
    }

    /// Sums the pages of starts from right to left, skipping those in which nothing happens.
    #[inline(always)]
    fn level(&mut self, end: u32) -> Result<(), Error> {
        let mut spans = self.folding.input.chart.spans(end);
        let mut next = spans.next();
        if !self.keeps_all {
            self.constituents.forget();
        }
        self.outlook.reach(self.folding.input.chart, end);
        let page_of = |span: &Span| span.start / PAGE;
        while let Some(page) = next.as_ref().map(page_of).max(self.deferred.peek().map(|d| d.page))
        {
            self.take_up_deferred(page, end)?;
            while let Some(span) = next.take_if(|span| page_of(span) == page) {
                self.finish(&span)?;
                next = spans.next();
            }
            if !self.keeps_all && next.is_none() && self.deferred.is_empty() {
                self.forget_blocks(end);
            }
            self.store(page, end)?;
        }
        self.meter.fits(self.bytes())
    }

    #[inline(always)]
    fn take_up_deferred(&mut self, page: u32, end: u32) -> Result<(), Error> {
        while let Some(&Deferred { block, first_index, .. }) =
            self.deferred.peek().filter(|deferred| deferred.page == page)
        {
            self.deferred.pop();
            let span = self.folding.input.chart.span_from(first_index, end);
            self.constituents.chains.enter(&span);
            self.extend(block, &span)?;
        }
        Ok(())
    }

    /// Finishes the constituents of a span, and adds them to the rows that they open or continue.
    #[inline(always)]
    fn finish(&mut self, span: &Span) -> Result<(), Error> {
        self.constituents.finish(span, &mut self.sums, self.meter)?;
        if self.outlook.starting[span.start as usize].last_end > span.end {
            self.open_prefixes(span);
        }
        for block in self.blocks.ending_at(span.start) {
            let page = self.blocks.block(block).start / PAGE;
            match page == span.start / PAGE {
                true => self.extend(block, span)?,
                false => {
                    self.deferred.push(Deferred { page, block, first_index: span.indices.start })
                }
            }
        }
        Ok(())
    }

    /// Adds the prefixes in which a constituent of this span holds all the words.
    #[inline(always)]
    fn open_prefixes(&mut self, span: &Span) {
        let Folding { semiring, input, constants } = self.folding;
        let (lane, constants) = ((span.start % PAGE) as usize, constants.at(span.start));
        let starting = self.outlook.starting[span.end as usize].symbols;
        self.sums.touch(1 << lane, lane..lane + 1);
        for index in span.indices.clone() {
            let value = std::slice::from_ref(self.constituents.get(index));
            for link in &input.plan.openings[input.chart.all()[index].symbol.index()] {
                if input.plan.next[link.target.index()] & starting != 0 {
                    self.sums.adder(1, lane).add(
                        semiring,
                        link.target,
                        value,
                        constants.empty(link.source),
                    );
                }
            }
        }
    }

    /// Continues the rows of a block with the constituents of a span.
    #[inline(always)]
    fn extend(&mut self, block: u32, span: &Span) -> Result<(), Error> {
        let (Folding { semiring, input, constants }, block) =
            (self.folding, self.blocks.block(block));
        let (links, window) = (self.blocks.links(block), block.window());
        let (places, children) = (self.constituents.chains.places(), self.constituents.over(span));
        let (next, starting) =
            (&input.plan.next[..], self.outlook.starting[span.end as usize].symbols);
        let is_taken = |link: &BlockLink| {
            places.has(link.symbol) & (next[link.target.index()] & starting != 0)
        };
        let (cells, mut work) = (self.blocks.cells_of(block), 0);
        for links in links.chunks(64) {
            let taken = sift(links, is_taken);
            let mut adder = self.sums.adder(taken.count_ones() as usize, window.start);
            for link in ones(taken).map(|at| &links[at]) {
                let mut child = &children[places.of(link.symbol)];
                let with_tail;
                if link.tail != NOTHING {
                    with_tail = semiring.mul(child, constants.at(span.end).tail(link.tail));
                    child = &with_tail;
                }
                let values = &cells[link.offset as usize..link.offset as usize + window.len()];
                adder.add(semiring, link.target, values, child);
                work += 1 + semiring.heap_size(child);
            }
        }
        if work > 0 {
            self.sums.touch(block.lanes, window.clone());
        }
        self.meter.tick(links.len() + work * window.len())
    }

    /// Turns the sums of a page into a block.
    #[inline(always)]
    fn store(&mut self, page: u32, end: u32) -> Result<(), Error> {
        let (base, lanes) = (page * PAGE, self.useful_lanes(page * PAGE, end));
        if lanes == 0 {
            self.sums.clear();
            return Ok(());
        }
        let window = Sums::<S::Value>::window(lanes);
        self.sums.touch(lanes, window.clone());
        let block =
            self.blocks.open(end, base + window.start as u32..base + window.end as u32, lanes);
        // In order, so that a row has been fed by all its sources before it is stored.
        while let Some(row) = self.sums.pop() {
            if row.index() >= self.folding.input.plan.grammar.nonterminal_count() {
                self.store_row(&block, row)?;
            }
            self.sums.release(row);
        }
        self.blocks.close(block);
        Ok(())
    }

    /// Adds a row to the open block with its links, and feeds other rows from it: each only if the chart has
    /// what it needs. A row that leads nowhere is dropped.
    #[inline(always)]
    fn store_row(&mut self, block: &Block, row: Row) -> Result<(), Error> {
        let Folding { semiring, input: Input { plan, .. }, constants } = self.folding;
        let (outlook, window, constants) = (&self.outlook, block.window(), constants.at(block.end));
        let (here, starting) =
            (1 << (block.end % PAGE), outlook.starting[block.end as usize].symbols);
        let (offset, mut has_links) = (self.blocks.next_offset(block), false);
        for &Link { symbol, tail, target, .. } in &plan.links[row.index()] {
            if outlook.is_open(symbol, here) & (bloom::of(symbol.index()) & starting != 0) {
                self.blocks.add_link(BlockLink { symbol, tail, target, offset });
                has_links = true;
            }
        }
        let is_taken = |&Feed { lhs, child, .. }: &Feed| {
            outlook.is_open(child, here) & outlook.is_open(lhs, block.lanes)
        };
        let feeds = &plan.feeds[row.index()];
        if (has_links || feeds.iter().any(is_taken))
            && let Some(values) = self.sums.get(row, window.clone())
        {
            let values = self.blocks.add_row(row, values);
            self.heap_bytes += values.iter().map(|v| semiring.heap_size(v)).sum::<usize>();
            if feeds.is_empty() {
                return self.meter.tick(window.len());
            }
            let fed = Sums::worth_feeding(values, &constants.zero, feeds.len());
            let (lane, values) = (window.start + fed.start, &values[fed]);
            for (feeds, by) in feeds.chunks(64).zip(constants.of_feeds(plan, row).chunks(64)) {
                let taken = sift(feeds, is_taken);
                let mut adder = self.sums.adder(taken.count_ones() as usize, lane);
                for at in ones(taken) {
                    adder.add(semiring, feeds[at].target, values, &by[at]);
                }
            }
        }
        self.meter.tick(window.len() * (1 + feeds.len()))
    }

    /// The lanes with sums from whose start some constituent ends later. It empties those that cross a
    /// required bracket.
    #[inline(always)]
    fn useful_lanes(&mut self, base: u32, end: u32) -> u64 {
        let fences = self.folding.input.scoring.and_then(|scoring| scoring.fences.as_ref());
        let mut useful = 0;
        for lane in ones(self.sums.lanes) {
            let start = base + lane as u32;
            if fences.is_some_and(|fences| fences.crosses(start, end)) {
                self.sums.clear_lane(lane);
            } else if self.outlook.starting[start as usize].last_end > end {
                useful |= 1 << lane;
                if let Some(reach) = self.reach.get_mut(start as usize) {
                    *reach = end;
                }
            }
        }
        useful
    }

    /// Drops rows that no constituent after this level continues.
    #[inline(always)]
    fn forget_blocks(&mut self, end: u32) {
        let is_spent = |level| level < end && self.outlook.starting[level as usize].last_end <= end;
        self.blocks
            .forget(is_spent, |value| self.heap_bytes -= self.folding.semiring.heap_size(value));
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.constituents.bytes() + self.blocks.bytes() + self.sums.bytes() + self.heap_bytes
    }
}
