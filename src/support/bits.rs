//! Sets in one machine word.

/// The numbers of the bits that are set, lowest first.
#[inline(always)]
pub(crate) fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(bit)
    })
}

/// A bit for each of at most 64 items that passes a test. Where about half do, picking them out in this way
/// is several times faster than an `if`, which the processor cannot predict.
#[inline(always)]
pub(crate) fn sift<T>(items: &[T], passes: impl Fn(&T) -> bool) -> u64 {
    items.iter().rev().fold(0, |bits, item| bits << 1 | u64::from(passes(item)))
}
