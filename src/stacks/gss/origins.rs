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

/// A map from small numbers to unions of bits, which empties in time proportional to its use.
#[derive(Default)]
pub(super) struct Unions {
    bits: Vec<u64>,
    /// The first `used` are the keys whose bits are not zero. It has one place more than `bits`.
    keys: Vec<u32>,
    used: usize,
}

impl Unions {
    /// Adds bits, which must not be zero, and returns those that were new.
    #[inline]
    pub fn add(&mut self, key: u32, bits: u64) -> u64 {
        if key as usize >= self.bits.len() {
            self.grow(key as usize);
        }
        let old = self.bits[key as usize];
        self.bits[key as usize] = old | bits;
        // Without a branch, which would be hard to predict.
        self.keys[self.used] = key;
        self.used += usize::from(old == 0);
        bits & !old
    }

    /// Adds many, with keys below `bound`. This is the inner loop of recognition.
    #[inline]
    pub fn add_all(&mut self, bound: usize, entries: &[(u32, u64)]) {
        if bound > self.bits.len() {
            self.grow(bound);
        }
        let (all, keys, mut used) = (&mut self.bits[..], &mut self.keys[..], self.used);
        for &(key, bits) in entries {
            let old = all[key as usize];
            all[key as usize] = old | bits;
            keys[used] = key;
            used += usize::from(old == 0);
        }
        self.used = used;
    }

    /// Empties the map into `take`.
    #[inline]
    pub fn drain(&mut self, mut take: impl FnMut(u32, u64)) {
        for &key in &self.keys[..std::mem::take(&mut self.used)] {
            take(key, std::mem::take(&mut self.bits[key as usize]));
        }
    }

    #[cold]
    fn grow(&mut self, key: usize) {
        self.bits.resize(2 * key + 16, 0);
        self.keys.resize(self.bits.len() + 1, 0);
    }
}
