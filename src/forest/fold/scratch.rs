//! The fold's tables that are as large as the grammar. They are reused, so that a short sentence does
//! not pay for the size of its grammar.

use crate::forest::plan::Plan;
use crate::support::Queue;

/// Every place is blank between folds.
pub(crate) struct Scratch {
    /// For each symbol, the index of a constituent that has it.
    pub latest: Vec<u32>,
    /// For each row, where it is being summed.
    pub(super) places: Vec<u32>,
    /// The rows that are being summed.
    pub(super) pending: Queue,
    /// For the [outlook](super::outlook). One more symbol, [`Plan::any_symbol`], is open in every lane.
    pub(super) open: Vec<u64>,
}

impl Scratch {
    /// A blank place in `latest`.
    pub(super) const NO_INDEX: u32 = u32::MAX;

    pub(super) fn new(plan: &Plan) -> Self {
        let mut open = vec![0; plan.any_symbol().index() + 1];
        open[plan.any_symbol().index()] = u64::MAX;
        Self {
            open,
            latest: vec![Self::NO_INDEX; plan.grammar.symbol_count()],
            places: vec![0; plan.next.len()],
            pending: Queue::new(plan.next.len()),
        }
    }
}
