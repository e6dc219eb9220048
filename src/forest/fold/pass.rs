//! The fold itself, from left to right.
//!
//! For each end `j`, starts `k` are taken from right to left. The constituents over `k..j` are
//! finished. Then each row that ends at `k`, with its values for all its starts at once, is
//! multiplied by each constituent that continues it.

use std::collections::BinaryHeap;
use std::ops::Range;

use super::blocks::{Blocks, Use};
use super::constituents::Constituents;
use super::outlook::{Outlook, outlooks};
use super::plan::Link;
use super::sums::Sums;
use super::{Constants, Input, PAGE, Scratch, Semiring};
use crate::error::Error;
use crate::limits::Meter;
use crate::support::bloom;

pub(super) struct Pass<'a, S: Semiring> {
    semiring: &'a S,
    input: Input<'a>,
    constants: &'a Constants<S::Value>,
    meter: &'a mut Meter,
    /// Whether every value is kept, for walking. If not, only what later levels need is.
    keeps_all: bool,
    outlooks: Vec<Outlook>,
    pub constituents: Constituents<'a, S>,
    pub blocks: Blocks<S::Value>,
    /// For each start, the last level with a row from it, if all is kept.
    pub reach: Vec<u32>,
    sums: Sums<'a, S::Value>,
    /// A page further left, with a block there and the constituents that continue it.
    deferred: BinaryHeap<(u32, u32, [usize; 2])>,
    /// What the values in `blocks` own.
    heap_bytes: usize,
}

/// Compiled once for each kind of vector unit, so everything in the inner loop must be inlined here.
#[multiversion::multiversion(targets(
    "x86_64+avx512f+avx512vl+avx512dq+avx2+fma+bmi1+bmi2+lzcnt",
    "x86_64+avx2+fma+bmi1+bmi2+lzcnt"
))]
pub(super) fn run<S: Semiring>(pass: &mut Pass<'_, S>) -> Result<(), Error> {
    for end in 1..pass.input.chart.len() as u32 {
        pass.level(end)?;
    }
    Ok(())
}

impl<'a, S: Semiring> Pass<'a, S> {
    pub fn new(
        semiring: &'a S,
        input: Input<'a>,
        constants: &'a Constants<S::Value>,
        meter: &'a mut Meter,
        Scratch { latest, places, pending }: &'a mut Scratch,
        keeps_all: bool,
    ) -> Result<Self, Error> {
        let Input { plan, chart, .. } = input;
        let (values, levels) = if keeps_all { (chart.all().len(), chart.len()) } else { (0, 0) };
        meter.hold(chart.len() * size_of::<Outlook>() + levels * size_of::<u32>())?;
        meter.fits(values * size_of::<S::Value>())?;
        Ok(Self {
            semiring,
            input,
            constants,
            meter,
            keeps_all,
            outlooks: outlooks(chart),
            constituents: Constituents::new(semiring, input, constants, latest, values),
            blocks: Blocks::new(chart.len()),
            reach: (0..levels as u32).collect(),
            sums: Sums::new(&plan.next, places, pending, chart.len(), semiring.zero()),
            deferred: BinaryHeap::new(),
            heap_bytes: 0,
        })
    }

    #[inline(always)]
    fn level(&mut self, end: u32) -> Result<(), Error> {
        let Range { start: mut next, end: last } = self.input.chart.ending_at(end);
        let chart = &self.input.chart.all()[..last];
        if !self.keeps_all {
            self.constituents.forget();
        }
        self.sums.starting = self.outlooks[end as usize].symbols;
        let page_of = |index: usize| chart.get(index).map(|constituent| constituent.start / PAGE);
        while let Some(page) = page_of(next).max(self.deferred.peek().map(|entry| entry.0)) {
            while let Some(&(_, block, [first, after])) =
                self.deferred.peek().filter(|entry| entry.0 == page)
            {
                self.deferred.pop();
                self.constituents.recall(first..after);
                self.extend(block, first..after)?;
            }
            while page_of(next) == Some(page) {
                let start = chart[next].start;
                let span =
                    next..next + chart[next..].iter().take_while(|c| c.start == start).count();
                next = span.end;
                self.constituents.finish(span.clone(), end, &mut self.sums, self.meter)?;
                if self.outlooks[start as usize].last_end > end {
                    self.begin_prefixes(span.clone(), start);
                }
                for block in self.blocks.ending_at(start) {
                    let its_page = self.blocks.block(block).start / PAGE;
                    if its_page == page {
                        self.extend(block, span.clone())?;
                    } else {
                        self.deferred.push((its_page, block, [span.start, span.end]));
                    }
                }
            }
            if !self.keeps_all && next == last && self.deferred.is_empty() {
                self.forget_blocks(end);
            }
            self.store(page, end)?;
        }
        self.meter.fits(self.bytes())
    }

    /// Adds the prefixes in which a constituent of this span holds all the words.
    #[inline(always)]
    fn begin_prefixes(&mut self, span: Range<usize>, start: u32) {
        let lane = (start % PAGE) as usize;
        self.sums.touch(1 << lane, lane..lane + 1);
        for index in span {
            let value = std::slice::from_ref(self.constituents.get(index));
            for link in &self.input.plan.openings[self.input.chart.all()[index].symbol.index()] {
                let before = self.constants.empty(link.source);
                self.sums.add(self.semiring, link.target, lane, value, before);
            }
        }
    }

    /// Continues the rows of a block with the constituents of a span.
    #[inline(always)]
    fn extend(&mut self, block: u32, span: Range<usize>) -> Result<(), Error> {
        let block = self.blocks.block(block);
        let (lane, width) = ((block.start % PAGE) as usize, block.width as usize);
        let (uses, mut work) = (self.blocks.uses(block), 0);
        for entry in uses {
            if let Some(value) = self.constituents.of(entry.symbol, &span) {
                let values = self.blocks.values(block, entry.offset);
                self.sums.add(self.semiring, entry.target, lane, values, value);
                work += 1 + self.semiring.heap_size(value);
            }
        }
        if work > 0 {
            self.sums.touch(block.lanes, lane..lane + width);
        }
        self.meter.tick(uses.len() + work * width)
    }

    /// Turns the sums of a page into a block.
    #[inline(always)]
    fn store(&mut self, page: u32, end: u32) -> Result<(), Error> {
        let (plan, base) = (self.input.plan, page * PAGE);
        let lanes = self.useful_lanes(base, end);
        if lanes == 0 {
            while let Some(row) = self.sums.pop() {
                self.sums.release(row);
            }
            return Ok(());
        }
        let window = Sums::<S::Value>::window(lanes);
        self.sums.touch(lanes, window.clone());
        let block =
            self.blocks.open(end, base + window.start as u32..base + window.end as u32, lanes);
        // In order, so that a row has been fed by all its sources before it is stored.
        while let Some(row) = self.sums.pop() {
            if row.index() >= plan.grammar.nonterminal_count() {
                let offset =
                    self.blocks.add_row(&block, row, self.sums.values(row, window.clone()));
                let values = self.blocks.values(&block, offset);
                self.heap_bytes += values.iter().map(|v| self.semiring.heap_size(v)).sum::<usize>();
                for &feed in &plan.feeds[row.index()] {
                    let constant = self.constants.of_feed(feed);
                    self.sums.add(self.semiring, feed.target, window.start, values, constant);
                }
                self.meter.tick(values.len() * (1 + plan.feeds[row.index()].len()))?;
                for &Link { symbol, target, .. } in &plan.links[row.index()] {
                    if bloom::of(symbol.index()) & self.sums.starting != 0 {
                        self.blocks.add_use(Use { symbol, target, offset });
                    }
                }
            }
            self.sums.release(row);
        }
        self.blocks.close(block);
        Ok(())
    }

    /// The lanes with sums from whose start some constituent ends later.
    #[inline(always)]
    fn useful_lanes(&mut self, base: u32, end: u32) -> u64 {
        let (mut useful, mut rest) = (0, self.sums.lanes);
        while rest != 0 {
            let start = (base + rest.trailing_zeros()) as usize;
            if self.outlooks[start].last_end > end {
                useful |= 1 << rest.trailing_zeros();
                if let Some(reach) = self.reach.get_mut(start) {
                    *reach = end;
                }
            }
            rest &= rest - 1;
        }
        useful
    }

    /// Drops rows that no constituent after this level continues.
    #[inline(always)]
    fn forget_blocks(&mut self, end: u32) {
        let is_spent = |level| level < end && self.outlooks[level as usize].last_end <= end;
        self.blocks.forget(is_spent, |value| self.heap_bytes -= self.semiring.heap_size(value));
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.constituents.bytes() + self.blocks.bytes() + self.sums.bytes() + self.heap_bytes
    }
}
