//! The threads of one training.
//!
//! It has thousands of rounds of a few milliseconds each. That is too short for a [`Batch`](crate::Batch), whose
//! threads would end before the system had spread them over the cores.

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::Error;
use crate::limits::Cancel;

pub(super) struct Crew {
    /// `None` for one thread, or if the system has none to spare.
    pool: Option<ThreadPool>,
    pub cancel: Cancel,
}

impl Crew {
    /// Zero threads are one for each core.
    pub fn new(threads: usize, cancel: &Cancel) -> Self {
        let pool =
            (threads != 1).then(|| ThreadPoolBuilder::new().num_threads(threads).build().ok());
        Self { pool: pool.flatten(), cancel: cancel.clone() }
    }

    /// The answer for each item, in order. Only the calling thread asks the switch.
    pub fn map<I: Send, T: Send>(
        &self,
        items: impl IntoIterator<Item = I>,
        work: impl Fn(I) -> T + Send + Sync,
    ) -> Result<Vec<T>, Error> {
        self.cancel.check()?;
        let Some(pool) = &self.pool else { return Ok(items.into_iter().map(work).collect()) };
        // Items differ much in size, and the large ones lie together.
        let items = Vec::from_iter(items).into_par_iter().with_max_len(4);
        Ok(pool.install(|| items.map(work).collect()))
    }
}
