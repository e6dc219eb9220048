//! Linear systems `x = b + M x` over a semiring: what cycles amount to.

use crate::error::Error;
use crate::forest::semirings::Semiring;
use crate::limits::Meter;
use crate::support::{Jagged, Queue};

/// One value of `M`, or one step of a solution: `x[to] += by * x[from]`.
#[derive(Clone)]
pub(crate) struct Entry<V> {
    pub to: u32,
    pub from: u32,
    pub by: V,
}

/// A sparse Gaussian elimination, recorded so that it can be replayed for any `b`.
pub(crate) struct Solver<V> {
    /// A step from an unknown to itself replaces its value, where the others add to one.
    steps: Vec<Entry<V>>,
}

impl<V: Clone> Solver<V> {
    /// Repeated entries add up.
    pub fn new<S: Semiring<Value = V>>(
        semiring: &S,
        size: usize,
        mut entries: Vec<Entry<V>>,
        meter: &mut Meter,
    ) -> Result<Self, Error> {
        entries.sort_by_key(|entry| (entry.to, entry.from));
        entries.dedup_by(|next, kept| {
            let is_repeat = (next.to, next.from) == (kept.to, kept.from);
            is_repeat.then(|| kept.by = semiring.add(&kept.by, &next.by)).is_some()
        });
        let mut users = vec![0; size];
        entries.iter().for_each(|entry| users[entry.from as usize] += 1);
        let rows = Jagged::group(size, entries.iter().map(|entry| (entry.to as usize, entry)));
        // Unknowns with few neighbours go first, which keeps the matrix sparse.
        let (mut order, mut turns) = (Vec::from_iter(0..size as u32), vec![0; size]);
        order.sort_by_key(|&at| rows[at as usize].len() * users[at as usize]);
        order.iter().enumerate().for_each(|(turn, &at)| turns[at as usize] = turn);

        // Each row in turn is rewritten in terms of later unknowns alone.
        let (mut steps, mut later) = (Vec::new(), Jagged::<Entry<V>>::default());
        let (mut row, mut filled) = (vec![semiring.zero(); size], Queue::new(size));
        for &to in &order {
            for entry in &rows[to as usize] {
                row[entry.from as usize] = entry.by.clone();
                filled.push(turns[entry.from as usize]);
            }
            let mut rounds = semiring.one();
            while let Some(turn) = filled.pop() {
                let from = order[turn];
                let by = std::mem::replace(&mut row[from as usize], semiring.zero());
                if from == to {
                    rounds = semiring.star(&by);
                    steps.push(Entry { to, from, by: rounds.clone() });
                } else if turn > later.len() {
                    later.push(Entry { to, from, by: semiring.mul(&rounds, &by) });
                } else {
                    for entry in &later[turn] {
                        semiring.add_product(&mut row[entry.from as usize], &by, &entry.by);
                        filled.push(turns[entry.from as usize]);
                    }
                    meter.tick(4 * later[turn].len())?;
                    steps.push(Entry { to, from, by });
                }
            }
            later.close_row();
            meter.fits(2 * (steps.len() + later.values().len()) * size_of::<Entry<V>>())?;
        }
        steps.extend(later.values().iter().rev().cloned());
        Ok(Self { steps })
    }

    /// Turns `b` into the least solution.
    #[inline]
    pub fn solve<S: Semiring<Value = V>>(&self, semiring: &S, x: &mut [V]) {
        self.steps.iter().for_each(|step| Self::apply(semiring, x, step.to, step.from, &step.by));
    }

    /// The same for the transpose of `M`, which is how values flow down.
    #[inline]
    pub fn solve_backwards<S: Semiring<Value = V>>(&self, semiring: &S, x: &mut [V]) {
        for step in self.steps.iter().rev() {
            Self::apply(semiring, x, step.from, step.to, &step.by);
        }
    }

    #[inline(always)]
    fn apply<S: Semiring<Value = V>>(semiring: &S, x: &mut [V], to: u32, from: u32, by: &V) {
        let value = x[from as usize].clone();
        match to == from {
            true => x[to as usize] = semiring.mul(by, &value),
            false => semiring.add_product(&mut x[to as usize], by, &value),
        }
    }

    /// The operations in one solution.
    pub fn cost(&self) -> usize {
        self.steps.len()
    }
}
