//! Sets of levels, in pages of 64 so that long inputs take linear memory.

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

    /// The level that bit zero stands for.
    #[inline]
    pub fn base(self) -> u32 {
        self.page * PAGE
    }

    #[inline]
    pub fn levels(self) -> impl Iterator<Item = u32> {
        let mut bits = self.bits;
        std::iter::from_fn(move || {
            let bit = (bits != 0).then(|| bits.trailing_zeros())?;
            bits &= bits - 1;
            Some(self.base() + bit)
        })
    }
}
