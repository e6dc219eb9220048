//! The way up, from left to right.
//!
//! For each end `j`, starts `k` are taken from right to left. The constituents over `k..j` are
//! finished. Then each row that ends at `k`, with its values for all its starts at once, is
//! multiplied by each constituent that continues it.

use std::collections::BinaryHeap;

use super::blocks::{BlockLink, Blocks};
use super::constituents::Constituents;
use super::outlook::{Outlook, outlooks};
use super::sums::Sums;
use super::{Folding, Input, PAGE, Scratch};
use crate::error::Error;
use crate::forest::plan::{Link, NOTHING};
use crate::forest::semirings::Semiring;
use crate::limits::Meter;
use crate::stacks::Span;
use crate::support::bloom;

pub(super) struct Pass<'a, S: Semiring> {
    folding: Folding<'a, S>,
    meter: &'a mut Meter,
    /// Whether every value is kept, for walking. If not, only what later levels need is.
    keeps_all: bool,
    outlooks: Vec<Outlook>,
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

/// Compiled once for each kind of vector unit, so everything in the inner loop must be inlined here.
#[multiversion::multiversion(targets(
    "x86_64+avx512f+avx512vl+avx512dq+avx2+fma+bmi1+bmi2+lzcnt",
    "x86_64+avx2+fma+bmi1+bmi2+lzcnt"
))]
pub(super) fn run<S: Semiring>(pass: &mut Pass<'_, S>) -> Result<(), Error> {
    for end in 1..pass.folding.input.chart.len() as u32 {
        pass.level(end)?;
    }
    Ok(())
}

impl<'a, S: Semiring> Pass<'a, S> {
    pub fn new(
        folding @ Folding { semiring, input, .. }: Folding<'a, S>,
        meter: &'a mut Meter,
        Scratch { latest, places, pending }: &'a mut Scratch,
        keeps_all: bool,
    ) -> Result<Self, Error> {
        let Input { plan, chart, scoring, .. } = input;
        let slots = scoring.map_or(chart.all().len(), |scoring| scoring.slots);
        let (slots, levels) = if keeps_all { (slots, chart.len()) } else { (0, 0) };
        meter.hold(chart.len() * size_of::<Outlook>() + levels * size_of::<u32>())?;
        meter.fits(slots * size_of::<S::Value>())?;
        Ok(Self {
            folding,
            meter,
            keeps_all,
            outlooks: outlooks(chart),
            constituents: Constituents::new(folding, latest, slots),
            blocks: Blocks::new(chart.len()),
            reach: (0..levels as u32).collect(),
            sums: Sums::new(&plan.next, places, pending, chart.len(), semiring.zero()),
            deferred: BinaryHeap::new(),
            heap_bytes: 0,
        })
    }

    /// Sums the pages of starts from right to left, skipping those in which nothing happens.
    #[inline(always)]
    fn level(&mut self, end: u32) -> Result<(), Error> {
        let mut spans = self.folding.input.chart.spans(end);
        let mut next = spans.next();
        if !self.keeps_all {
            self.constituents.forget();
        }
        self.sums.starting = self.outlooks[end as usize].symbols;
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
        if self.outlooks[span.start as usize].last_end > span.end {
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
        self.sums.touch(1 << lane, lane..lane + 1);
        for index in span.indices.clone() {
            let value = std::slice::from_ref(self.constituents.get(index));
            for link in &input.plan.openings[input.chart.all()[index].symbol.index()] {
                self.sums.add(semiring, link.target, lane, value, constants.empty(link.source));
            }
        }
    }

    /// Continues the rows of a block with the constituents of a span.
    #[inline(always)]
    fn extend(&mut self, block: u32, span: &Span) -> Result<(), Error> {
        let (Folding { semiring, constants, .. }, block) = (self.folding, self.blocks.block(block));
        let (links, window, mut work) = (self.blocks.links(block), block.window(), 0);
        for link in links {
            let Some(mut value) = self.constituents.of(link.symbol, span) else { continue };
            let with_tail;
            if link.tail != NOTHING {
                with_tail = semiring.mul(value, constants.at(span.end).tail(link.tail));
                value = &with_tail;
            }
            let values = &self.blocks.cells[block.cells(link.offset)];
            self.sums.add(semiring, link.target, window.start, values, value);
            work += 1 + semiring.heap_size(value);
        }
        if work > 0 {
            self.sums.touch(block.lanes, window.clone());
        }
        self.meter.tick(links.len() + work * window.len())
    }

    /// Turns the sums of a page into a block.
    #[inline(always)]
    fn store(&mut self, page: u32, end: u32) -> Result<(), Error> {
        let (Folding { semiring, input: Input { plan, .. }, constants }, base) =
            (self.folding, page * PAGE);
        let (lanes, constants) = (self.useful_lanes(base, end), constants.at(end));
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
            let is_kept = |_: &_| row.index() >= plan.grammar.nonterminal_count();
            if let Some(values) = self.sums.get(row, window.clone()).filter(is_kept) {
                let offset = self.blocks.add_row(&block, row, values);
                let values = &self.blocks.cells[block.cells(offset)];
                self.heap_bytes += values.iter().map(|v| semiring.heap_size(v)).sum::<usize>();
                for &feed in &plan.feeds[row.index()] {
                    self.sums.add(
                        semiring,
                        feed.target,
                        window.start,
                        values,
                        constants.of_feed(feed),
                    );
                }
                self.meter.tick(values.len() * (1 + plan.feeds[row.index()].len()))?;
                for &Link { symbol, tail, target, .. } in &plan.links[row.index()] {
                    if bloom::of(symbol.index()) & self.sums.starting != 0 {
                        self.blocks.add_link(BlockLink { symbol, tail, target, offset });
                    }
                }
            }
            self.sums.release(row);
        }
        self.blocks.close(block);
        Ok(())
    }

    /// The lanes with sums from whose start some constituent ends later. It empties those that cross a
    /// required bracket.
    #[inline(always)]
    fn useful_lanes(&mut self, base: u32, end: u32) -> u64 {
        let fences = self.folding.input.scoring.and_then(|scoring| scoring.fences.as_ref());
        let (mut useful, mut rest) = (0, self.sums.lanes);
        while rest != 0 {
            let (lane, start) = (rest.trailing_zeros(), base + rest.trailing_zeros());
            if fences.is_some_and(|fences| fences.crosses(start, end)) {
                self.sums.clear_lane(lane as usize);
            } else if self.outlooks[start as usize].last_end > end {
                useful |= 1 << lane;
                if let Some(reach) = self.reach.get_mut(start as usize) {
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
        self.blocks
            .forget(is_spent, |value| self.heap_bytes -= self.folding.semiring.heap_size(value));
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.constituents.bytes() + self.blocks.bytes() + self.sums.bytes() + self.heap_bytes
    }
}
