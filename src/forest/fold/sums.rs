//! The rows that are still being summed: those that end at the current level, for one page of starts.

use std::ops::Range;

use super::{FEW, PAGE};
use crate::forest::plan::Row;
use crate::forest::semirings::Semiring;
use crate::support::{Queue, bytes_of};

/// The values in one vector operation.
const LANES: usize = 8;

/// The range whose hull with any other is that other.
const NO_RANGE: Range<usize> = Range { start: usize::MAX, end: 0 };

#[inline]
fn hull(one: &Range<usize>, other: Range<usize>) -> Range<usize> {
    one.start.min(other.start)..one.end.max(other.end)
}

/// A *lane* is a start within the page. Between pages, every value is zero.
pub(super) struct Sums<'a, V> {
    /// For each row, the filter of the symbols that can come next.
    next: &'a [u64],
    /// The filter of the symbols that do. Rows that cannot go on are not summed.
    pub starting: u64,
    /// For each row in use, where its lanes end in `cells`; otherwise zero.
    places: &'a mut [u32],
    cells: Vec<V>,
    stride: usize,
    used: usize,
    pending: &'a mut Queue,
    /// The lanes that have values, and a range that holds all that were written to.
    pub lanes: u64,
    written: Range<usize>,
    zero: V,
}

impl<'a, V: Clone> Sums<'a, V> {
    pub fn new(
        next: &'a [u64],
        places: &'a mut [u32],
        pending: &'a mut Queue,
        words: usize,
        zero: V,
    ) -> Self {
        let stride = words.min(PAGE as usize).next_multiple_of(LANES) + LANES;
        Self {
            next,
            starting: 0,
            places,
            cells: Vec::with_capacity(FEW * stride),
            stride,
            used: 0,
            pending,
            lanes: 0,
            written: NO_RANGE,
            zero,
        }
    }

    /// The range of lanes to store for a set of them: a whole number of vectors, where that pays.
    #[inline]
    pub fn window(lanes: u64) -> Range<usize> {
        let start = lanes.trailing_zeros() as usize;
        let width = lanes.ilog2() as usize + 1 - start;
        let is_padded = width > 2 && size_of::<V>() <= size_of::<f64>();
        start..start + if is_padded { width.next_multiple_of(LANES) } else { width }
    }

    /// Must come before writing to a window, of which these lanes have values.
    #[inline]
    pub fn touch(&mut self, lanes: u64, window: Range<usize>) {
        self.lanes |= lanes;
        self.written = hull(&self.written, window);
    }

    /// Adds `values · factor` to a row, from a lane on. This is the inner loop of every fold.
    #[inline(always)]
    pub fn add<S>(&mut self, semiring: &S, row: Row, lane: usize, values: &[V], factor: &V)
    where
        S: Semiring<Value = V>,
    {
        if self.next[row.index()] & self.starting == 0 {
            return;
        }
        let place = self.place(row);
        let sums = &mut self.cells[place - self.stride + lane..][..values.len()];
        add_scaled(semiring, sums, values, factor);
    }

    /// Sets some of a row's values, from a lane on.
    #[inline]
    pub fn put(&mut self, row: Row, lane: usize, values: &[V]) {
        let first = self.place(row) - self.stride + lane;
        self.cells[first..][..values.len()].clone_from_slice(values);
    }

    /// Takes away one start's values, in all rows.
    pub fn clear_lane(&mut self, lane: usize) {
        self.cells[..self.used]
            .chunks_mut(self.stride)
            .for_each(|row| row[lane] = self.zero.clone());
    }

    /// Takes away all values.
    #[inline]
    pub fn clear(&mut self) {
        while let Some(row) = self.pop() {
            self.release(row);
        }
    }

    /// Removes one value.
    #[inline]
    pub fn take(&mut self, row: Row, lane: usize) -> V {
        match self.places[row.index()] {
            0 => self.zero.clone(),
            place => {
                let cell = &mut self.cells[place as usize - self.stride + lane];
                std::mem::replace(cell, self.zero.clone())
            }
        }
    }

    /// The lowest row in use. It must be released before the next is asked for.
    #[inline]
    pub fn pop(&mut self) -> Option<Row> {
        let row = self.pending.pop().map(Row::new);
        if row.is_none() {
            (self.used, self.lanes, self.written) = (0, 0, NO_RANGE);
        }
        row
    }

    /// Some of a row's values, if it is in use.
    #[inline(always)]
    pub fn get(&self, row: Row, window: Range<usize>) -> Option<&[V]> {
        let first = (self.places[row.index()] as usize).checked_sub(self.stride)?;
        Some(&self.cells[first..][window])
    }

    #[inline]
    pub fn release(&mut self, row: Row) {
        let place = std::mem::take(&mut self.places[row.index()]) as usize;
        self.cells[place - self.stride..][self.written.clone()].fill(self.zero.clone());
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        bytes_of(&self.cells)
    }

    #[inline(always)]
    fn place(&mut self, row: Row) -> usize {
        match self.places[row.index()] {
            0 => self.allocate(row),
            place => place as usize,
        }
    }

    #[inline]
    fn allocate(&mut self, row: Row) -> usize {
        self.used += self.stride;
        if self.used > self.cells.len() {
            self.cells.resize(self.used, self.zero.clone());
        }
        self.places[row.index()] = self.used as u32;
        self.pending.push(row.index());
        self.used
    }
}

/// In chunks of a fixed size, which the compiler turns into single vector instructions.
#[inline(always)]
fn add_scaled<S: Semiring>(
    semiring: &S,
    sums: &mut [S::Value],
    values: &[S::Value],
    by: &S::Value,
) {
    let (sum_chunks, sum_rest) = sums.as_chunks_mut::<LANES>();
    let (value_chunks, value_rest) = values.as_chunks::<LANES>();
    for (sums, values) in sum_chunks.iter_mut().zip(value_chunks) {
        for lane in 0..LANES {
            semiring.add_product(&mut sums[lane], &values[lane], by);
        }
    }
    for (sum, value) in sum_rest.iter_mut().zip(value_rest) {
        semiring.add_product(sum, value, by);
    }
}

/// The inner loop of the way down, for what was `above += inside · by` on the way up. It adds
/// `above · by` to `outside`, and returns the outside value of `by`.
///
/// What has no inside value gets no outside value. That skips most lanes of a long prefix, and it is
/// how a required bracket holds on the way down.
#[inline(always)]
pub(super) fn share_out<S: Semiring>(
    semiring: &S,
    above: &[S::Value],
    inside: &[S::Value],
    outside: &mut [S::Value],
    by: &S::Value,
) -> S::Value {
    let (mut around, zero) = (semiring.zero(), semiring.zero());
    for ((above, inside), outside) in above.iter().zip(inside).zip(outside) {
        if *inside != zero {
            semiring.add_product(outside, above, by);
            semiring.add_product(&mut around, above, inside);
        }
    }
    around
}
