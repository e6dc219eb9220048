//! The entries of an LR table that were used last.

const SMALLEST: usize = 1 << 6;
const LARGEST: usize = 1 << 14;

/// A cache from a few numbers to a value. Each key has one place, which it takes from any other. It doubles
/// when it has missed as often as it has places, so keys that keep meeting are soon parted.
pub(super) struct Memo<const N: usize, V> {
    places: Vec<([u32; N], V)>,
    misses: usize,
}

impl<const N: usize, V: Copy> Memo<N, V> {
    /// The `blank` value is never given out.
    pub fn new(blank: V) -> Self {
        Self { places: vec![([u32::MAX; N], blank); SMALLEST], misses: 0 }
    }

    #[inline(always)]
    pub fn get(&self, key: [u32; N]) -> Option<V> {
        let (known, value) = self.places.get(self.place(key))?;
        (0..N).all(|at| known[at] == key[at]).then_some(*value)
    }

    #[cold]
    pub fn put(&mut self, key: [u32; N], value: V) -> V {
        self.misses += 1;
        if self.misses > self.places.len() && self.places.len() < LARGEST {
            *self = Self { places: vec![([u32::MAX; N], value); 2 * self.places.len()], misses: 0 };
        }
        let place = self.place(key);
        self.places[place] = (key, value);
        value
    }

    #[inline(always)]
    fn place(&self, key: [u32; N]) -> usize {
        const FACTORS: [u32; 3] = [0x9e37_79b1, 0x85eb_ca77, 0xc2b2_ae3d];
        let hash = (0..N).fold(0, |hash, at| key[at].wrapping_mul(FACTORS[at]).wrapping_add(hash));
        (hash >> (u32::BITS - LARGEST.ilog2())) as usize & (self.places.len() - 1)
    }
}
