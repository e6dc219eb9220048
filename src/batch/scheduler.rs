//! Shares items out among threads, and delivers their answers in the order of the items.
//!
//! A worker takes a *chunk* of items, and with it the next *slot* in a queue, into which it writes.
//! Any thread may *deliver*: pass on what the first slot holds so far, and go on to the next if that
//! one is complete. No thread hands work to another, and the calling thread is the first worker.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex};
use std::thread::{self, Scope};
use std::time::{Duration, Instant};

use crate::limits::Cancel;
use crate::support::lock;

/// Quick items come in chunks, since taking locks for each would cost as much as answering it. A
/// chunk stays small, since slow items may come next and should be shared out.
const CHUNK_TIME: Duration = Duration::from_micros(200);
const CHUNK_ITEMS: usize = 64;
/// How often a thread that waits for the others asks the switch.
pub(super) const PATIENCE: Duration = Duration::from_millis(20);

/// `A` holds the answers to one chunk.
pub(crate) struct Scheduler<'s, A> {
    /// Takes the answers out, in order, and is told whether the chunk has no more to come.
    sink: &'s (dyn Fn(&mut A, bool) + Sync),
    /// Once it is thrown, no more chunks are taken. A panic throws it.
    stop: &'s Cancel,
    queue: Mutex<VecDeque<Arc<Mutex<Slot<A>>>>>,
    advanced: Condvar,
    /// The size of the answers that are handed in and not yet delivered.
    backlog: AtomicUsize,
    /// The backlog behind a slow item at which the other workers wait for it too.
    max_backlog: usize,
}

struct Slot<A> {
    answers: A,
    /// Its share of the backlog.
    size: usize,
    is_complete: bool,
}

impl<'s, A: Send> Scheduler<'s, A> {
    pub fn new(
        sink: &'s (dyn Fn(&mut A, bool) + Sync),
        max_backlog: usize,
        stop: &'s Cancel,
    ) -> Self {
        let queue = Mutex::default();
        Self { sink, stop, queue, advanced: Condvar::new(), backlog: 0.into(), max_backlog }
    }

    /// Answers every item, and returns when all its threads have ended.
    ///
    /// `take` adds at most so many items to an empty chunk, and gives a place for their answers, or
    /// `None` at the end. Each thread makes its own `worker`.
    pub fn run<I, W: FnMut(I, &mut Pen<'_, A>)>(
        &self,
        threads: usize,
        take: impl FnMut(&mut Vec<I>, usize) -> Option<A> + Send,
        worker: impl Fn() -> W + Sync,
    ) {
        let intake = Mutex::new(Some(take));
        let next = |chunk: &mut Vec<I>, most| {
            let mut intake = lock(&intake);
            self.stop.check().ok()?;
            let mut take = intake.take()?;
            let answers = take(chunk, most)?;
            *intake = Some(take);
            let slot = Arc::new(Mutex::new(Slot { answers, size: 0, is_complete: false }));
            lock(&self.queue).push_back(slot.clone());
            Some(Pen { scheduler: self, slot, written: 0 })
        };
        thread::scope(|scope| self.work(scope, threads, &next, &worker));
    }

    /// Each worker starts the next once it has something to do, so one item needs few threads.
    fn work<'t, 'p, I, W: FnMut(I, &mut Pen<'_, A>)>(
        &'p self,
        scope: &'t Scope<'t, '_>,
        threads: usize,
        next: &'t (impl Fn(&mut Vec<I>, usize) -> Option<Pen<'p, A>> + Sync),
        worker: &'t (impl Fn() -> W + Sync),
    ) where
        'p: 't,
    {
        let _guard = StopOnPanic(self.stop);
        let (mut answer, mut others) = (worker(), threads.saturating_sub(1));
        let (mut chunk, mut most) = (Vec::new(), 1);
        while let Some(mut pen) = next(&mut chunk, most) {
            if let others @ 1.. = std::mem::take(&mut others) {
                // If the system has no thread to spare, those that run do all the work.
                let work = move || self.work(scope, others, next, worker);
                let _ = thread::Builder::new().spawn_scoped(scope, work);
            }
            let started = Instant::now();
            chunk.drain(..).for_each(|item| answer(item, &mut pen));
            most = if started.elapsed() < CHUNK_TIME { 2 * most } else { most / 4 };
            most = most.clamp(1, CHUNK_ITEMS);
            pen.report(true);
        }
    }

    /// Delivers all that is ready, even from a chunk that is still being answered.
    pub fn deliver(&self) {
        let mut queue = lock(&self.queue);
        // It acts before the lock is free, or another thread would deliver what follows the gap.
        let _guard = StopOnPanic(self.stop);
        while let Some(first) = queue.front().cloned() {
            let first = &mut *lock(&first);
            (self.sink)(&mut first.answers, first.is_complete);
            let backlog = self.backlog.fetch_sub(std::mem::take(&mut first.size), Relaxed);
            if backlog > self.max_backlog {
                self.advanced.notify_all();
            }
            if !first.is_complete {
                return;
            }
            queue.pop_front();
        }
    }
}

struct StopOnPanic<'s>(&'s Cancel);

impl Drop for StopOnPanic<'_> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.cancel();
        }
    }
}

/// Writes into one slot.
pub(crate) struct Pen<'p, A> {
    scheduler: &'p Scheduler<'p, A>,
    slot: Arc<Mutex<Slot<A>>>,
    written: usize,
}

impl<A: Send> Pen<'_, A> {
    /// Lets `add` add to the answers. It gives their size, in the units of the backlog.
    #[inline]
    pub fn write(&mut self, add: impl FnOnce(&mut A) -> usize) {
        self.written += add(&mut lock(&self.slot).answers);
    }

    /// Delivers. If too much is waiting, it then waits until its own part is delivered.
    fn report(&mut self, is_complete: bool) {
        let (scheduler, size) = (self.scheduler, std::mem::take(&mut self.written));
        scheduler.backlog.fetch_add(size, Relaxed);
        let mut slot = lock(&self.slot);
        (slot.size, slot.is_complete) = (slot.size + size, is_complete);
        drop(slot);
        scheduler.deliver();
        let is_full = || scheduler.backlog.load(Relaxed) > scheduler.max_backlog;
        while is_full() && scheduler.stop.check().is_ok() {
            let queue = lock(&scheduler.queue);
            if !is_full() || lock(&self.slot).size == 0 {
                return;
            }
            drop(scheduler.advanced.wait_timeout(queue, PATIENCE));
        }
    }
}

/// For answers that stream, and so can be of any size.
#[cfg(feature = "cli")]
impl<A: Send> Pen<'_, A> {
    /// The size of what was written since the last [`hand_in`](Self::hand_in).
    pub fn written(&self) -> usize {
        self.written
    }

    /// Counts something else as written.
    pub fn charge(&mut self, size: usize) {
        self.written += size;
    }

    /// Delivers in the middle of a chunk.
    pub fn hand_in(&mut self) {
        self.report(false);
    }
}
