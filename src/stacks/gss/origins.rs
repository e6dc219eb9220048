//! Sets of levels, in pages of 64 so that long inputs take linear memory.

use crate::support::ones;

/// The levels that one page covers.
const PAGE: u32 = u64::BITS;

/// Some levels of one page. A set that spans several pages is several of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C, packed(4))]
pub(super) struct Origins {
    pub page: u32,
    pub bits: u64,
}

impl Origins {
    #[inline]
    pub fn only(level: u32) -> Self {
        Self { page: level / PAGE, bits: 1 << (level % PAGE) }
    }

    /// The level, if it has exactly one.
    #[inline]
    pub fn sole(self) -> Option<u32> {
        let bits = self.bits;
        (bits & bits.wrapping_sub(1) == 0).then(|| self.base() + bits.trailing_zeros())
    }

    /// The level that bit zero stands for.
    #[inline]
    pub fn base(self) -> u32 {
        self.page * PAGE
    }

    #[inline]
    pub fn levels(self) -> impl Iterator<Item = u32> {
        ones(self.bits).map(move |bit| self.base() + bit as u32)
    }
}
