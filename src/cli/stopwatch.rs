//! The time limit on one sentence.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::limits::Cancel;

/// The time that a thread has worked on its sentence. Clones share it.
///
/// Unlike [`Cancel::after`] it can be paused: waiting for a slow reader, or for the sentences before
/// this one, is not work, and must not change the answer.
#[derive(Clone)]
pub struct Stopwatch {
    origin: Instant,
    /// When the work would have begun had there been no pause, in microseconds from `origin`.
    started: Arc<AtomicU64>,
}

impl Stopwatch {
    pub fn new() -> Self {
        Self { origin: Instant::now(), started: Arc::default() }
    }

    pub fn restart(&self) {
        self.started.store(self.now(), Relaxed);
    }

    pub fn paused(&self, wait: impl FnOnce()) {
        let before = self.now();
        wait();
        self.started.fetch_add(self.now() - before, Relaxed);
    }

    pub fn elapsed(&self) -> Duration {
        Duration::from_micros(self.now().saturating_sub(self.started.load(Relaxed)))
    }

    /// A switch that is thrown once the time is up.
    pub fn cancel_after(&self, timeout: Option<Duration>) -> Cancel {
        let (stopwatch, Some(timeout)) = (self.clone(), timeout) else { return Cancel::new() };
        Cancel::when(move || stopwatch.elapsed() >= timeout)
    }

    fn now(&self) -> u64 {
        self.origin.elapsed().as_micros() as u64
    }
}
