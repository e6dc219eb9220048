//! Bloom filters in one machine word. Sets whose filters do not meet have nothing in common.

/// A bit that its user may give a meaning. Only large members set it too, so that it can say yes in error,
/// as any bit can.
pub(crate) const SPARE: u64 = 1 << 63;

/// The filter of one member. That of a set is the OR of its members'.
#[inline]
pub(crate) fn of(member: usize) -> u64 {
    1 << (member % 64)
}

pub(crate) fn of_all(members: impl IntoIterator<Item = usize>) -> u64 {
    members.into_iter().fold(0, |filter, member| filter | of(member))
}
