//! A set of small numbers that are taken out in order.

/// A bit for each number, and a summary bit for each word of those, so that a few numbers in a large
/// range are found at once.
pub(crate) struct Queue {
    bits: Vec<u64>,
    summary: Vec<u64>,
    /// No word of the summary before this has a bit set.
    first: usize,
}

impl Queue {
    /// An empty queue for numbers below `bound`.
    pub fn new(bound: usize) -> Self {
        let words = bound.div_ceil(64);
        Self { bits: vec![0; words], summary: vec![0; words.div_ceil(64)], first: usize::MAX }
    }

    #[inline]
    pub fn push(&mut self, number: usize) {
        let word = number / 64;
        self.bits[word] |= 1 << (number % 64);
        self.summary[word / 64] |= 1 << (word % 64);
        self.first = self.first.min(word / 64);
    }

    /// Removes the lowest.
    #[inline]
    pub fn pop(&mut self) -> Option<usize> {
        while *self.summary.get(self.first)? == 0 {
            self.first += 1;
        }
        let summary = &mut self.summary[self.first];
        let word = self.first * 64 + summary.trailing_zeros() as usize;
        let bits = self.bits[word];
        self.bits[word] = bits & (bits - 1);
        *summary &= *summary - u64::from(self.bits[word] == 0);
        Some(word * 64 + bits.trailing_zeros() as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::Queue;

    #[test]
    fn numbers_come_out_once_and_in_order_across_words() {
        let mut queue = Queue::new(10_000);
        [9999, 64, 4096, 63, 64, 4095].into_iter().for_each(|number| queue.push(number));
        assert_eq!([queue.pop(), queue.pop()], [Some(63), Some(64)]);
        queue.push(65);
        assert!(std::iter::from_fn(|| queue.pop()).eq([65, 4095, 4096, 9999]));
        queue.push(0);
        assert_eq!([queue.pop(), queue.pop()], [Some(0), None]);
    }
}
