//! The rows that are still being summed: those that end at the current level, for one page of starts.

use std::ops::Range;

use super::{FEW, PAGE, is_narrow};
use crate::forest::plan::Row;
use crate::forest::semirings::{LANES, Semiring, keep_chunks_apart};
use crate::support::{Queue, bytes_of};

/// The range whose hull with any other is that other.
const NO_RANGE: Range<usize> = Range { start: usize::MAX, end: 0 };

#[inline]
fn hull(one: &Range<usize>, other: Range<usize>) -> Range<usize> {
    one.start.min(other.start)..one.end.max(other.end)
}

/// A *lane* is a start within the page. Between pages, every value is zero.
pub(super) struct Sums<'a, V> {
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
    pub fn new(places: &'a mut [u32], pending: &'a mut Queue, words: usize, zero: V) -> Self {
        let stride = words.min(PAGE as usize).next_multiple_of(LANES) + LANES;
        Self {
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

    /// The range of lanes to store for a set of them: one, or for narrow values whole chunks.
    #[inline]
    pub fn window(lanes: u64) -> Range<usize> {
        let start = lanes.trailing_zeros() as usize;
        let width = lanes.ilog2() as usize + 1 - start;
        let is_padded = width > 1 && is_narrow::<V>();
        start..start + if is_padded { width.next_multiple_of(LANES) } else { width }
    }

    /// The places within a row that are worth feeding on: one if it has a single value, as the row of a word
    /// has, and else all.
    #[inline(always)]
    pub fn worth_feeding(values: &[V], zero: &V, feeds: usize) -> Range<usize>
    where
        V: PartialEq,
    {
        /// With fewer feeds than this, looking costs more than it saves.
        const MANY: usize = 16;
        if feeds >= MANY && values.iter().filter(|value| *value != zero).count() == 1 {
            let place = values.iter().position(|value| value != zero).unwrap_or(0);
            return place..place + 1;
        }
        0..values.len()
    }

    /// Must come with adding to a window, of which these lanes have values.
    #[inline]
    pub fn touch(&mut self, lanes: u64, window: Range<usize>) {
        self.lanes |= lanes;
        self.written = hull(&self.written, window);
    }

    /// Gets ready to add to at most so many rows, from a lane on.
    #[inline(always)]
    pub fn adder(&mut self, rows: usize, lane: usize) -> Adder<'_, V> {
        if self.used + rows * self.stride > self.cells.len() {
            self.grow(rows);
        }
        let Self { places, cells, stride, used, pending, .. } = self;
        Adder { places, cells: &mut cells[lane..], stride: *stride, used, pending }
    }

    /// Sets some of a row's values, from a lane on.
    #[inline]
    pub fn put(&mut self, row: Row, lane: usize, values: &[V]) {
        self.written = hull(&self.written, lane..lane + values.len());
        self.adder(1, lane).row(row, values.len()).clone_from_slice(values);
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
        let first = self.places[row.index()].checked_sub(self.stride as u32)? as usize;
        Some(&self.cells[first + window.start..first + window.end])
    }

    #[inline(always)]
    pub fn release(&mut self, row: Row) {
        let place = std::mem::take(&mut self.places[row.index()]) as usize;
        let (chunks, rest) =
            self.cells[place - self.stride..][self.written.clone()].as_chunks_mut::<LANES>();
        for chunk in chunks {
            chunk.fill(self.zero.clone());
            keep_chunks_apart();
        }
        rest.fill(self.zero.clone());
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        bytes_of(&self.cells)
    }

    #[cold]
    fn grow(&mut self, rows: usize) {
        self.cells.resize(self.used + rows * self.stride, self.zero.clone());
    }
}

/// What adding needs of the [`Sums`]. Nothing can move while it lasts, so all of it stays in registers.
pub(super) struct Adder<'s, V> {
    places: &'s mut [u32],
    cells: &'s mut [V],
    stride: usize,
    used: &'s mut usize,
    pending: &'s mut Queue,
}

impl<V> Adder<'_, V> {
    /// Adds `values · factor` to a row. This is the inner loop of every fold.
    #[inline(always)]
    pub fn add<S: Semiring<Value = V>>(
        &mut self,
        semiring: &S,
        row: Row,
        values: &[V],
        factor: &V,
    ) {
        add_scaled(semiring, self.row(row, values.len()), values, factor);
    }

    #[inline(always)]
    fn row(&mut self, row: Row, lanes: usize) -> &mut [V] {
        let place = &mut self.places[row.index()];
        if *place == 0 {
            *self.used += self.stride;
            *place = *self.used as u32;
            self.pending.push(row.index());
        }
        let first = (*place - self.stride as u32) as usize;
        &mut self.cells[first..first + lanes]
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
    if let ([sum], [value]) = (&mut *sums, values) {
        semiring.add_product(sum, value, by);
    } else if const { is_narrow::<S::Value>() } {
        debug_assert!(values.len().is_multiple_of(LANES), "a window is one lane, or whole chunks");
        let (by, values) = (by.clone(), values.as_chunks::<LANES>().0);
        for (sums, values) in sums.as_chunks_mut::<LANES>().0.iter_mut().zip(values) {
            // Copies cannot overlap.
            let (mut copy, values) = (sums.clone(), values.clone());
            for lane in 0..LANES {
                semiring.add_product(&mut copy[lane], &values[lane], &by);
            }
            keep_chunks_apart();
            *sums = copy;
        }
    } else {
        sums.iter_mut().zip(values).for_each(|(sum, value)| semiring.add_product(sum, value, by));
    }
}
