//! Unification, in place and without recursion. Values may be cyclic.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;

use super::cell::{Cell, Shape, Tag};
use super::heap::Heap;
use super::names::Name;

/// Two values that must unify, because they are one feature's in an earlier pair.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    values: [Cell; 2],
    /// `None` for the roots, and for items of lists.
    feature: Option<Name>,
    earlier: u32,
}

/// Two values that do not unify, and the features that lead to them.
pub(crate) struct Mismatch {
    pub path: Vec<Name>,
    pub values: [Cell; 2],
}

impl Heap {
    /// Makes two values one, if they agree. If they do not, the heap is of no more use.
    #[inline]
    pub fn unify(&mut self, one: Cell, other: Cell) -> bool {
        self.begin(one, other);
        self.first_mismatch(0).is_none()
    }

    /// The same, going on past all that does not agree. The least deep come first.
    pub fn mismatches(&mut self, one: Cell, other: Cell) -> Vec<Mismatch> {
        self.begin(one, other);
        let (mut found, mut from) = (Vec::new(), 0);
        while let Some(at) = self.first_mismatch(from) {
            let earlier = |&at: &usize| (at > 0).then(|| self.pairs[at].earlier as usize);
            let pairs = std::iter::successors(Some(at), earlier).map(|at| self.pairs[at]);
            let mut path: Vec<_> = pairs.filter_map(|pair| pair.feature).collect();
            path.reverse();
            found.push(Mismatch { path, values: self.pairs[at].values });
            from = at + 1;
        }
        found
    }

    #[inline]
    fn begin(&mut self, one: Cell, other: Cell) {
        self.pairs.clear();
        self.pairs.push(Pair { values: [one, other], feature: None, earlier: 0 });
    }

    fn first_mismatch(&mut self, mut at: usize) -> Option<usize> {
        while at < self.pairs.len() {
            if !self.join(at) {
                return Some(at);
            }
            at += 1;
        }
        None
    }

    /// Unifies the tops of a pair's values, and adds pairs for what is under them.
    #[inline]
    fn join(&mut self, pair: usize) -> bool {
        use Shape::{List, Structure, Variable};
        let [one, other] = self.pairs[pair].values.map(|value| self.resolve(value));
        match (one.node(&self.cells), other.node(&self.cells)) {
            _ if one == other => {}
            // The older one stays, so that a variable keeps its name on its way up a tree.
            (Some((Variable, _)), Some((Variable, _))) => {
                self.cells[one.max(other).number()] = one.min(other);
            }
            (Some((Variable, _)), _) => self.cells[one.number()] = other,
            (_, Some((Variable, _))) => self.cells[other.number()] = one,
            (Some((Structure, ours)), Some((Structure, theirs))) => {
                let merged = self.merge([ours.start, theirs.start], [ours.end, theirs.end], pair);
                (self.cells[one.number()], self.cells[other.number()]) = (merged, merged);
            }
            (Some((List, ours)), Some((List, theirs))) if ours.len() == theirs.len() => {
                self.cells[other.number()] = one;
                self.pairs.extend(ours.zip(theirs).map(|(ours, theirs)| Pair {
                    values: [self.cells[ours], self.cells[theirs]],
                    feature: None,
                    earlier: pair as u32,
                }));
            }
            (Some((shape, _)), Some(_)) if shape.is_term() => return self.are_equal(one, other),
            _ => return false,
        }
        true
    }

    /// A structure with the features of two, whose contents lie from `next` to `ends`.
    #[inline]
    fn merge(&mut self, mut next: [usize; 2], ends: [usize; 2], pair: usize) -> Cell {
        const PAST_ALL: Cell = Cell::new(Tag::Feature, usize::MAX);
        let (head, earlier) = (self.cells.len(), pair as u32);
        self.cells.push(Cell::NONE);
        while next != ends {
            let features =
                [0, 1].map(
                    |side| if next[side] < ends[side] { self.cells[next[side]] } else { PAST_ALL },
                );
            let mut take = |side: usize| {
                next[side] += 2;
                self.cells[next[side] - 1]
            };
            let (feature, value, values) = match features[0].cmp(&features[1]) {
                Ordering::Less => (features[0], take(0), None),
                Ordering::Greater => (features[1], take(1), None),
                Ordering::Equal => {
                    let values = [take(0), take(1)];
                    (features[0], values[0], Some(values))
                }
            };
            // Any other feature that is missing may be anything, but a missing slash is no slash.
            let values = values.or_else(|| {
                let own = |own| if own == feature { value } else { Cell::ABSENT };
                (feature.name() == Name::SLASH).then(|| features.map(own))
            });
            if let Some(values) = values.filter(|[one, other]| one != other) {
                self.pairs.push(Pair { values, feature: Some(feature.name()), earlier });
            }
            self.cells.extend([feature, value]);
        }
        self.cells[head] = Cell::head(Shape::Structure, self.cells.len() - head - 1);
        Cell::link(head)
    }

    /// Whether two values are the same as they stand. It binds no variable.
    pub(super) fn are_equal(&self, one: Cell, other: Cell) -> bool {
        let (mut pending, mut seen) = (vec![[one, other]], FxHashSet::default());
        while let Some(values) = pending.pop() {
            let [one, other] = values.map(|value| self.resolve(value));
            match (one.node(&self.cells), other.node(&self.cells)) {
                _ if one == other || one.is(Tag::Hint) && other.is(Tag::Hint) => {}
                (Some((shape, ours)), Some((its_shape, theirs)))
                    if shape == its_shape
                        && shape != Shape::Variable
                        && ours.len() == theirs.len() =>
                {
                    if seen.insert([one, other]) {
                        pending
                            .extend(ours.zip(theirs).map(|(a, b)| [self.cells[a], self.cells[b]]));
                    }
                }
                _ => return false,
            }
        }
        true
    }
}
