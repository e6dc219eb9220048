//! All that stacks report: which symbols span which words.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use smallvec::SmallVec;

use crate::grammar::{Symbol, UnaryOrder};
use crate::support::{Jagged, ones};

/// A symbol over one word or more. Its end is the level that holds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Constituent {
    pub start: u32,
    pub symbol: Symbol,
}

/// The constituents over the same words.
#[derive(Clone, Debug)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
    pub indices: Range<usize>,
}

/// The constituents that were found, words included. Some may lie on no complete parse.
///
/// A level is sorted so that children come before parents: by start from right to left, and then
/// in unary order.
#[derive(Clone)]
pub(crate) struct Chart {
    levels: Jagged<Constituent>,
    order: Arc<UnaryOrder>,
    /// The key of the open level's last constituent, or `UNSORTED`.
    last: u64,
    /// Whether the stacks vouch that nothing was made in two ways, so that a parse is the only one.
    pub is_unambiguous: bool,
}

/// No constituent has so high a key.
const UNSORTED: u64 = u64::MAX;

impl Chart {
    pub fn new(order: Arc<UnaryOrder>) -> Self {
        Self { levels: Jagged::with_capacity(32, 128), order, last: 0, is_unambiguous: false }
    }

    /// Whether it was made with this very order, and not merely an equal one.
    pub fn has_order(&self, order: &Arc<UnaryOrder>) -> bool {
        Arc::ptr_eq(&self.order, order)
    }

    /// Adds to the open level. Repeats do no harm.
    #[inline(always)]
    pub fn add(&mut self, symbol: Symbol, start: u32) {
        let key = Self::key(&self.order, Constituent { start, symbol });
        self.last = if key > self.last { key } else { UNSORTED };
        self.levels.push(Constituent { start, symbol });
    }

    /// Adds some different symbols, each with a set of starts in which bit zero stands for `base`. Counting
    /// each start's symbols puts them in order.
    #[inline]
    pub fn add_sets(&mut self, base: u32, sets: impl Iterator<Item = (Symbol, u64)>) {
        let (mut ranked, mut places, mut starts) = (SmallVec::<[_; 32]>::new(), [0u32; 64], 0);
        for (symbol, bits) in sets {
            ranked.push((self.order.rank(symbol), symbol, bits));
            ones(bits).for_each(|bit| places[bit] += 1);
            starts |= bits;
        }
        ranked.sort_unstable_by_key(|&(rank, ..)| rank);
        // Places are counted from the end, where the leftmost start is.
        let count = ones(starts).fold(0, |sum, bit| {
            places[bit] += sum;
            places[bit]
        });
        let added =
            self.levels.extend(count as usize, Constituent { start: 0, symbol: Symbol::new(0) });
        for &(_, symbol, bits) in &ranked {
            for bit in ones(bits) {
                added[(count - places[bit]) as usize] =
                    Constituent { start: base + bit as u32, symbol };
                places[bit] -= 1;
            }
        }
        if let Some((&first, &last)) = added.first().zip(added.last()) {
            let follows = Self::key(&self.order, first) > self.last;
            self.last = if follows { Self::key(&self.order, last) } else { UNSORTED };
        }
    }

    #[inline(always)]
    pub fn close_level(&mut self) {
        if std::mem::take(&mut self.last) == UNSORTED {
            self.sort_level();
        }
        self.levels.close_row();
    }

    #[inline(never)]
    fn sort_level(&mut self) {
        let mut sorted = self.levels.open_row().to_vec();
        sorted.sort_by_key(|&constituent| Self::key(&self.order, constituent));
        sorted.dedup();
        self.levels.truncate_open_row(0);
        sorted.into_iter().for_each(|constituent| self.levels.push(constituent));
    }

    /// Keeps the first levels, and opens the next.
    pub fn truncate(&mut self, levels: u32) {
        self.levels.truncate(levels as usize);
        self.last = 0;
    }

    /// The number of levels: one more than the words.
    pub fn len(&self) -> usize {
        self.levels.len()
    }

    /// All constituents, level by level. A constituent's *index* is its place here.
    #[inline]
    pub fn all(&self) -> &[Constituent] {
        self.levels.values()
    }

    /// The indices of the constituents that end at a level.
    #[inline]
    pub fn ending_at(&self, end: u32) -> Range<usize> {
        self.levels.range(end as usize)
    }

    /// The indices of those among them that start within a range.
    #[inline]
    pub fn between(&self, starts: RangeInclusive<u32>, end: u32) -> Range<usize> {
        let (first, level) = (self.ending_at(end).start, &self.levels[end as usize]);
        let after = level.partition_point(|c| c.start > *starts.end());
        first + after..first + level.partition_point(|c| c.start >= *starts.start())
    }

    /// The spans that end at a level and have constituents, shortest first.
    #[inline]
    pub fn spans(&self, end: u32) -> impl Iterator<Item = Span> {
        let mut rest = self.ending_at(end);
        std::iter::from_fn(move || {
            let span = self.span_from(rest.next()?, end);
            rest.start = span.indices.end;
            Some(span)
        })
    }

    /// The constituents over some words, which may be none.
    pub fn span(&self, start: u32, end: u32) -> Span {
        Span { start, end, indices: self.between(start..=start, end) }
    }

    /// All spans that have constituents, in the chart's order.
    pub fn all_spans(&self) -> impl Iterator<Item = Span> {
        (0..self.len() as u32).flat_map(|end| self.spans(end))
    }

    /// The span whose first constituent has this index.
    #[inline]
    pub fn span_from(&self, first: usize, end: u32) -> Span {
        let rest = &self.all()[first..self.ending_at(end).end];
        let count = rest.iter().take_while(|other| other.start == rest[0].start).count();
        Span { start: rest[0].start, end, indices: first..first + count }
    }

    #[inline]
    pub fn find(&self, symbol: Symbol, start: u32, end: u32) -> Option<usize> {
        let sought = Self::key(&self.order, Constituent { start, symbol });
        let level = &self.levels[end as usize];
        let found = level.binary_search_by_key(&sought, |&c| Self::key(&self.order, c));
        found.ok().map(|at| self.ending_at(end).start + at)
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.levels.bytes()
    }

    #[inline]
    fn key(order: &UnaryOrder, constituent: Constituent) -> u64 {
        u64::from(!constituent.start) << 32 | u64::from(order.rank(constituent.symbol))
    }
}
