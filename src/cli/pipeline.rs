//! Answers lines on several threads, and prints the answers in the order of the lines.
//!
//! A worker takes a batch of lines, and with it the next *slot* in a queue, into which it writes.
//! Any thread may *deliver*: print what the first slot holds so far, and go on to the next if that
//! one is complete. No thread hands work to another, so one worker runs as fast as a plain loop.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope};
use std::time::{Duration, Instant};

use super::console::{self, Output};
use super::outcome::Fatal;
use super::source::{Entry, Source};
use super::stopwatch::Stopwatch;
use crate::support::lock;

/// Quick lines are batched, since taking locks for each would cost as much as parsing it. A batch
/// stays small, since slow lines may come next and should be shared out.
const BATCH_TIME: Duration = Duration::from_micros(200);
const BATCH_LINES: usize = 64;
const BATCH_BYTES: usize = 2048;
/// A worker tries to deliver whenever it has written this many bytes.
const CHUNK: usize = 1 << 16;
/// The bytes that may wait behind a slow sentence, before other workers wait for it too.
const BACKLOG: usize = 1 << 24;

/// Calls an `answerer`, of which each thread makes its own, for every entry of the source.
pub fn run<A: FnMut(Entry, &mut Pen<'_>)>(
    source: Source,
    threads: usize,
    shows_progress: bool,
    answerer: impl Fn(&Stopwatch) -> A + Sync,
) -> Result<(), Fatal> {
    let (size, shows_progress) = (source.size, shows_progress && !source.is_typed);
    let pipeline = Pipeline { intake: Mutex::new(Ok(source)), queue: Queue::default() };
    let tick = || {
        let Slots { lines, bytes, .. } = *pipeline.queue.deliver();
        if shows_progress {
            console::show_progress(lines, bytes, size);
        }
    };
    console::keep_flowing(tick, || thread::scope(|scope| pipeline.work(scope, threads, &answerer)));
    pipeline.intake.into_inner().unwrap_or_else(PoisonError::into_inner).map(drop)
}

struct Pipeline {
    intake: Mutex<Result<Source, Fatal>>,
    queue: Queue,
}

impl Pipeline {
    /// Each worker starts the next once it has something to do, so one sentence needs few threads.
    fn work<'s, A: FnMut(Entry, &mut Pen<'_>)>(
        &'s self,
        scope: &'s Scope<'s, '_>,
        threads: usize,
        answerer: &'s (impl Fn(&Stopwatch) -> A + Sync),
    ) {
        let (stopwatch, mut batch, mut batch_lines) = (Stopwatch::new(), Vec::new(), 1);
        let (mut answer, mut others) = (answerer(&stopwatch), threads - 1);
        while let Some(slot) = self.take(&mut batch, batch_lines) {
            if let others @ 1.. = std::mem::take(&mut others) {
                // If the system has no thread to spare, those that run do all the work.
                let next = move || self.work(scope, others, answerer);
                let _ = thread::Builder::new().spawn_scoped(scope, next);
            }
            let mut pen = Pen { queue: &self.queue, slot, stopwatch: &stopwatch, written: 0 };
            let started = Instant::now();
            batch.drain(..).for_each(|entry| answer(entry, &mut pen));
            let was_quick = started.elapsed() < BATCH_TIME;
            batch_lines = if was_quick { 2 * batch_lines } else { batch_lines / 4 };
            batch_lines = batch_lines.clamp(1, BATCH_LINES);
        }
    }

    /// Waits for one line, and adds those that have already arrived. It gives `None` at the end.
    fn take(&self, batch: &mut Vec<Entry>, most: usize) -> Option<Arc<Mutex<Slot>>> {
        let mut intake = lock(&self.intake);
        let (source, mut bytes) = (intake.as_mut().ok()?, 0);
        while batch.len() < most && bytes < BATCH_BYTES {
            match source.read(batch.is_empty()) {
                Ok(Some(entry)) => {
                    bytes += entry.line.text.len() + 1;
                    batch.push(entry);
                }
                Ok(None) => break,
                // Only the first line of a batch is really read, so none is lost.
                Err(fatal) => {
                    *intake = Err(fatal);
                    return None;
                }
            }
        }
        let (lines, is_awaited) = (batch.len(), source.may_wait());
        let slot = Slot { lines, bytes: bytes as u64, is_awaited, ..Slot::default() };
        (lines > 0).then(|| self.queue.join(slot))
    }
}

#[derive(Default)]
struct Queue {
    slots: Mutex<Slots>,
    advanced: Condvar,
    /// The bytes that pens have reported and that are not yet printed.
    backlog: AtomicUsize,
}

#[derive(Default)]
struct Slots {
    waiting: VecDeque<Arc<Mutex<Slot>>>,
    /// How much input has been answered.
    lines: usize,
    bytes: u64,
}

/// The answers to one batch.
#[derive(Default)]
struct Slot {
    text: String,
    /// Lines for standard error, each with the place in `text` at which it is due.
    notes: Vec<(usize, String)>,
    /// Its share of the backlog.
    reported: usize,
    is_complete: bool,
    /// No more input had arrived, so its sender may be waiting for these answers.
    is_awaited: bool,
    lines: usize,
    bytes: u64,
}

impl Queue {
    fn join(&self, slot: Slot) -> Arc<Mutex<Slot>> {
        let slot = Arc::new(Mutex::new(slot));
        lock(&self.slots).waiting.push_back(slot.clone());
        slot
    }

    fn deliver(&self) -> MutexGuard<'_, Slots> {
        let mut slots = lock(&self.slots);
        while let Some(first) = slots.waiting.front().cloned() {
            let first = &mut *lock(&first);
            first.print();
            if self.backlog.fetch_sub(std::mem::take(&mut first.reported), Relaxed) > BACKLOG {
                self.advanced.notify_all();
            }
            if !first.is_complete {
                break;
            }
            if first.is_awaited {
                console::flush();
            }
            slots.waiting.pop_front();
            (slots.lines, slots.bytes) = (slots.lines + first.lines, slots.bytes + first.bytes);
        }
        slots
    }
}

impl Slot {
    fn print(&mut self) {
        let mut printed = 0;
        for (due, note) in self.notes.drain(..) {
            Output.write(&self.text[std::mem::replace(&mut printed, due)..due]);
            console::note(note);
        }
        Output.write(&self.text[printed..]);
        self.text.clear();
    }
}

/// Writes into one slot, which is complete when the pen is dropped.
pub struct Pen<'p> {
    queue: &'p Queue,
    slot: Arc<Mutex<Slot>>,
    stopwatch: &'p Stopwatch,
    /// The bytes not yet reported to the queue.
    written: usize,
}

impl Pen<'_> {
    /// Lets `append` add to the results.
    pub fn write(&mut self, append: impl FnOnce(&mut String)) {
        let mut slot = lock(&self.slot);
        let before = slot.text.len();
        append(&mut slot.text);
        self.written += slot.text.len() - before;
        drop(slot);
        if self.written >= CHUNK {
            self.stopwatch.paused(|| self.hand_in(false));
        }
    }

    /// Adds a line for standard error.
    pub fn note(&mut self, note: String) {
        let slot = &mut *lock(&self.slot);
        self.written += note.len();
        slot.notes.push((slot.text.len(), note));
    }

    /// Delivers. If too much is waiting, it then waits until its own part is printed.
    fn hand_in(&mut self, is_complete: bool) {
        let (queue, bytes) = (self.queue, std::mem::take(&mut self.written) + size_of::<Slot>());
        queue.backlog.fetch_add(bytes, Relaxed);
        let mut slot = lock(&self.slot);
        (slot.reported, slot.is_complete) = (slot.reported + bytes, is_complete);
        drop(slot);
        let is_held_up =
            |_: &mut Slots| queue.backlog.load(Relaxed) > BACKLOG && lock(&self.slot).reported > 0;
        drop(queue.advanced.wait_while(queue.deliver(), is_held_up));
    }
}

impl Drop for Pen<'_> {
    fn drop(&mut self) {
        self.hand_in(true);
    }
}
