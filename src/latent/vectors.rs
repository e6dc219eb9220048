//! The dense arithmetic.
//!
//! A *vector* has a number for each subcategory of a symbol, and zeros up to a multiple of [`LANES`]. All sums
//! are taken in an order that this file fixes, so every kind of vector unit gives the same bits. It is all
//! inlined into callers that are compiled for each kind.

const LANES: usize = 8;

/// The length of a vector for this many subcategories.
#[inline(always)]
pub(crate) fn width(size: usize) -> usize {
    size.next_multiple_of(LANES)
}

/// The vector that begins with these numbers.
pub(crate) fn padded(values: impl ExactSizeIterator<Item = f32>) -> impl Iterator<Item = f32> {
    let zeros = width(values.len()) - values.len();
    values.chain(std::iter::repeat_n(0.0, zeros))
}

#[inline(always)]
pub(crate) fn clear(values: &mut Vec<f32>, length: usize) {
    values.clear();
    values.resize(length, 0.0);
}

/// Adds `by · outer[i] · inner[j]` to each `sums[i][j]`. `outer` may have zeros past the end.
#[inline(always)]
pub(crate) fn add_outer(sums: &mut [f32], outer: &[f32], inner: &[f32], by: f32) {
    for (sums, &outer) in sums.chunks_exact_mut(inner.len()).zip(outer) {
        if outer != 0.0 {
            add_scaled(sums, inner, by * outer);
        }
    }
}

#[inline(always)]
pub(crate) fn add_scaled(sums: &mut [f32], values: &[f32], by: f32) {
    let (sums, values) = (sums.as_chunks_mut::<LANES>().0, values.as_chunks::<LANES>().0);
    for (sums, values) in sums.iter_mut().zip(values) {
        *sums = multiply_add(*sums, *values, [by; LANES]);
    }
}

#[inline(always)]
pub(crate) fn dot(one: &[f32], other: &[f32]) -> f32 {
    /// Several sums at once, since each addition must wait for the last.
    const WIDE: usize = 4 * LANES;
    let ((one, one_rest), (other, other_rest)) =
        (one.as_chunks::<WIDE>(), other.as_chunks::<WIDE>());
    let (mut wide, mut sums) = ([0.0; WIDE], [0.0; LANES]);
    if !one.is_empty() {
        for (one, other) in one.iter().zip(other) {
            wide = multiply_add(wide, *one, *other);
        }
        sums = halves(halves::<WIDE, { 2 * LANES }>(wide));
    }
    for (one, other) in one_rest.as_chunks().0.iter().zip(other_rest.as_chunks().0) {
        sums = multiply_add(sums, *one, *other);
    }
    let [a, b, c, d] = halves(sums);
    (a + c) + (b + d)
}

#[inline(always)]
pub(crate) fn sum(values: &[f32]) -> f32 {
    let lanes = values.as_chunks::<LANES>().0.iter();
    lanes.fold([0.0; LANES], |sums, values| multiply_add(sums, *values, [1.0; LANES])).iter().sum()
}

#[inline(always)]
fn multiply_add<const N: usize>(mut sums: [f32; N], one: [f32; N], other: [f32; N]) -> [f32; N] {
    for lane in 0..N {
        sums[lane] += one[lane] * other[lane];
    }
    sums
}

/// The sum of the two halves.
#[inline(always)]
fn halves<const N: usize, const HALF: usize>(values: [f32; N]) -> [f32; HALF] {
    let mut sums = [0.0; HALF];
    for lane in 0..HALF {
        sums[lane] = values[lane] + values[HALF + lane];
    }
    sums
}
