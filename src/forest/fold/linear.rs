//! Linear systems `x = b + M x` over a semiring: what cycles of unary rules amount to.

use rustc_hash::FxHashMap;

use super::Semiring;
use crate::error::Error;
use crate::limits::Meter;

enum Step<V> {
    /// `x[at] *= by`
    Scale { at: u32, by: V },
    /// `x[to] += by * x[from]`
    Add { to: u32, from: u32, by: V },
}

/// A sparse Gaussian elimination, recorded so that it can be replayed for any `b`.
pub(crate) struct Solver<V> {
    steps: Vec<Step<V>>,
}

impl<V: Clone> Solver<V> {
    /// Takes the entries of `M` as (row, column, value). Repeated entries add up.
    pub fn new<S: Semiring<Value = V>>(
        semiring: &S,
        size: usize,
        entries: impl IntoIterator<Item = (u32, u32, V)>,
        meter: &mut Meter,
    ) -> Result<Self, Error> {
        let mut matrix =
            Matrix { rows: vec![FxHashMap::default(); size], users: vec![vec![]; size] };
        entries
            .into_iter()
            .for_each(|(row, column, value)| matrix.add(semiring, row, column, value));
        // Unknowns with few neighbours go first, which keeps the matrix sparse.
        let mut order: Vec<u32> = (0..size as u32).collect();
        order.sort_by_key(|&at| matrix.rows[at as usize].len() * matrix.users[at as usize].len());

        let (mut steps, mut substitutions, mut written) = (Vec::new(), Vec::new(), 0);
        for at in order {
            let mut row = std::mem::take(&mut matrix.rows[at as usize]);
            if let Some(cycle) = row.remove(&at) {
                let by = semiring.star(&cycle);
                row.values_mut().for_each(|value| *value = semiring.mul(&by, value));
                steps.push(Step::Scale { at, by });
            }
            for user in std::mem::take(&mut matrix.users[at as usize]) {
                let Some(by) = matrix.rows[user as usize].remove(&at) else { continue };
                let before = matrix.rows[user as usize].len();
                for (&column, value) in &row {
                    matrix.add(semiring, user, column, semiring.mul(&by, value));
                }
                written += 1 + matrix.rows[user as usize].len() - before;
                meter.tick(8 * row.len())?;
                meter.fits(written * 3 * size_of::<Step<V>>())?;
                steps.push(Step::Add { to: user, from: at, by });
            }
            substitutions.extend(row.into_iter().map(|(from, by)| Step::Add { to: at, from, by }));
        }
        steps.extend(substitutions.into_iter().rev());
        Ok(Self { steps })
    }

    /// Turns `b` into the least solution.
    #[inline]
    pub fn solve<S: Semiring<Value = V>>(&self, semiring: &S, x: &mut [V]) {
        for step in &self.steps {
            match *step {
                Step::Scale { at, ref by } => x[at as usize] = semiring.mul(by, &x[at as usize]),
                Step::Add { to, from, ref by } => {
                    let from = x[from as usize].clone();
                    semiring.add_product(&mut x[to as usize], by, &from);
                }
            }
        }
    }

    /// The operations in one solution.
    pub fn cost(&self) -> usize {
        self.steps.len()
    }
}

struct Matrix<V> {
    rows: Vec<FxHashMap<u32, V>>,
    /// For each column, the rows that have had an entry in it.
    users: Vec<Vec<u32>>,
}

impl<V> Matrix<V> {
    fn add<S: Semiring<Value = V>>(&mut self, semiring: &S, row: u32, column: u32, value: V) {
        if let Some(sum) = self.rows[row as usize].get_mut(&column) {
            *sum = semiring.add(sum, &value);
        } else {
            self.rows[row as usize].insert(column, value);
            self.users[column as usize].push(row);
        }
    }
}
