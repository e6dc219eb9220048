//! A set of levels for each strand or goal, within one page.

use std::marker::PhantomData;

use crate::stacks::view::{Goal, Starter, Strand};

/// An identifier whose numbers are small enough to index a vector.
pub(super) trait Key: Copy {
    fn from_number(number: u32) -> Self;
    fn number(self) -> u32;
}

macro_rules! keys {
    ($($type:ty),*) => {$(
        impl Key for $type {
            #[inline]
            fn from_number(number: u32) -> Self {
                Self::new(number as usize)
            }

            #[inline]
            fn number(self) -> u32 {
                self.index() as u32
            }
        }
    )*};
}
keys!(Goal, Starter, Strand);

/// A key with some levels of a page that the context gives.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(super) struct Keyed<K> {
    pub key: K,
    pub bits: u64,
}

/// A map from keys to unions of bits, which empties in time proportional to its use.
pub(super) struct Unions<K> {
    bits: Vec<u64>,
    /// The first `used` are the keys whose bits are not zero. It has one place more than `bits`.
    keys: Vec<u32>,
    used: usize,
    key: PhantomData<K>,
}

impl<K> Default for Unions<K> {
    fn default() -> Self {
        Self { bits: Vec::new(), keys: Vec::new(), used: 0, key: PhantomData }
    }
}

impl<K: Key> Unions<K> {
    /// The number of keys with bits.
    #[inline]
    pub fn len(&self) -> usize {
        self.used
    }

    /// Adds bits, which must not be zero, and returns those that were new.
    #[inline]
    pub fn add(&mut self, key: K, bits: u64) -> u64 {
        let key = key.number();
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
    #[inline(always)]
    pub fn add_all(&mut self, bound: usize, many: &[Keyed<K>]) {
        if many.is_empty() {
            return;
        }
        if bound > self.bits.len() {
            self.grow(bound);
        }
        let (all, keys, mut used) = (&mut self.bits[..], &mut self.keys[..], self.used);
        for &Keyed { key, bits } in many {
            let key = key.number();
            let old = all[key as usize];
            all[key as usize] = old | bits;
            // Here few are new.
            if old == 0 {
                keys[used] = key;
                used += 1;
            }
        }
        self.used = used;
    }

    /// Empties the map into `take`.
    #[inline(always)]
    pub fn drain(&mut self, mut take: impl FnMut(K, u64)) {
        for &key in &self.keys[..std::mem::take(&mut self.used)] {
            take(K::from_number(key), std::mem::take(&mut self.bits[key as usize]));
        }
    }

    /// Empties the map onto the end of a list, and gives where that part begins and ends.
    #[inline]
    pub fn drain_onto(&mut self, list: &mut Vec<Keyed<K>>) -> [u32; 2] {
        let (first, keys) = (list.len() as u32, &self.keys[..std::mem::take(&mut self.used)]);
        list.extend(keys.iter().map(|&key| Keyed {
            key: K::from_number(key),
            bits: std::mem::take(&mut self.bits[key as usize]),
        }));
        [first, list.len() as u32]
    }

    #[cold]
    fn grow(&mut self, key: usize) {
        self.bits.resize(2 * key + 16, 0);
        self.keys.resize(self.bits.len() + 1, 0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_key_can_be_in_use_and_only_new_bits_are_told() {
        let mut unions = Unions::default();
        for key in (0..100).map(Goal::new) {
            assert_eq!([unions.add(key, 0b011), unions.add(key, 0b110)], [0b011, 0b100]);
        }
        assert_eq!(unions.len(), 100);
        let mut drained = Vec::new();
        unions.drain(|key, bits| drained.push((key.index(), bits)));
        assert_eq!(drained, Vec::from_iter((0..100).map(|key| (key, 0b111))));
        assert_eq!(unions.add(Goal::new(7), 1), 1);
    }
}
