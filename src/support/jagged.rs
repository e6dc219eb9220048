//! A list of lists in two allocations.

use std::ops::{Index, Range};

use super::bytes_of;

/// Rows of different lengths, stored end to end.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Jagged<T> {
    /// Row `r` owns `values[bounds[r]..bounds[r + 1]]`. Values past the last bound form the open row.
    bounds: Vec<u32>,
    values: Vec<T>,
}

impl<T> Default for Jagged<T> {
    fn default() -> Self {
        Self { bounds: vec![0], values: Vec::new() }
    }
}

impl<T> Jagged<T> {
    pub fn with_capacity(rows: usize, values: usize) -> Self {
        let mut bounds = Vec::with_capacity(rows + 1);
        bounds.push(0);
        Self { bounds, values: Vec::with_capacity(values) }
    }

    /// Sorts `(row, value)` pairs into `rows` rows, keeping their order within each.
    pub fn group(rows: usize, pairs: impl IntoIterator<Item = (usize, T)>) -> Self
    where
        T: Clone,
    {
        let pairs = pairs.into_iter();
        let room = pairs.size_hint().0;
        let (mut owners, mut unsorted) = (Vec::with_capacity(room), Vec::with_capacity(room));
        let mut bounds = vec![0; rows + 1];
        pairs.for_each(|(row, value)| {
            bounds[row] += 1;
            owners.push(row as u32);
            unsorted.push(value);
        });
        for row in 0..rows {
            bounds[row + 1] += bounds[row];
        }
        if owners.is_sorted() {
            bounds.copy_within(..rows, 1);
            bounds[0] = 0;
            return Self { bounds, values: unsorted };
        }
        // Each bound starts at its row's end, and steps back to its beginning as the row fills.
        let mut values = unsorted.clone();
        for (row, value) in owners.into_iter().zip(unsorted).rev() {
            bounds[row as usize] -= 1;
            values[bounds[row as usize] as usize] = value;
        }
        Self { bounds, values }
    }

    /// The number of closed rows.
    #[inline]
    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// Whether a closed row has no values. A fold that never stops early is vectorised.
    pub fn has_empty_row(&self) -> bool {
        self.bounds
            .iter()
            .zip(&self.bounds[1..])
            .fold(false, |any, (start, end)| any | (start == end))
    }

    /// Adds a value to the open row.
    #[inline]
    pub fn push(&mut self, value: T) {
        self.values.push(value);
    }

    /// Adds copies of a value to the open row, and gives them to be overwritten.
    #[inline]
    pub fn extend(&mut self, count: usize, value: T) -> &mut [T]
    where
        T: Clone,
    {
        let first = self.values.len();
        self.values.resize(first + count, value);
        &mut self.values[first..]
    }

    /// The values pushed since the last row was closed.
    #[inline]
    pub fn open_row(&mut self) -> &mut [T] {
        let start = self.bounds[self.len()] as usize;
        &mut self.values[start..]
    }

    /// Shortens the open row to `len` values.
    #[inline]
    pub fn truncate_open_row(&mut self, len: usize) {
        self.values.truncate(self.bounds[self.len()] as usize + len);
    }

    #[inline]
    pub fn close_row(&mut self) {
        self.bounds.push(self.values.len() as u32);
    }

    #[inline]
    pub fn push_row(&mut self, row: impl IntoIterator<Item = T>) {
        self.values.extend(row);
        self.close_row();
    }

    /// Keeps the first `rows` rows.
    #[inline]
    pub fn truncate(&mut self, rows: usize) {
        self.bounds.truncate(rows + 1);
        self.truncate_open_row(0);
    }

    /// Where a row lies in [`Self::values`].
    #[inline]
    pub fn range(&self, row: usize) -> Range<usize> {
        self.bounds[row] as usize..self.bounds[row + 1] as usize
    }

    #[inline]
    pub fn values(&self) -> &[T] {
        &self.values
    }

    #[inline]
    pub fn values_mut(&mut self) -> &mut [T] {
        &mut self.values
    }

    #[inline]
    pub fn row_mut(&mut self, row: usize) -> &mut [T] {
        let range = self.range(row);
        &mut self.values[range]
    }

    pub fn rows(&self) -> impl DoubleEndedIterator<Item = &[T]> + ExactSizeIterator {
        (0..self.len()).map(|row| &self[row])
    }

    pub fn sort_rows_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        for row in 0..self.len() {
            let range = self.range(row);
            self.values[range].sort_unstable_by_key(&key);
        }
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.bounds) + bytes_of(&self.values)
    }
}

impl<T> Index<usize> for Jagged<T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, row: usize) -> &[T] {
        &self.values[self.range(row)]
    }
}
