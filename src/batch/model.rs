//! Batches over any iterator.

use std::num::NonZeroUsize;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::thread;

use super::scheduler::{PATIENCE, Pen, Scheduler};
use crate::error::Error;
use crate::limits::Cancel;
use crate::support::lock;

/// Works through an iterator on several threads, and delivers the answers in the order of the items.
///
/// Items are taken as they are needed, so memory does not grow with their number. Its threads end
/// before the call does, so a batch works after `fork`.
///
/// ```
/// use parsewood::{Batch, Error, Parser};
///
/// let parser = Parser::new(&"S -> S S | 'b'".parse()?);
/// let mut counts = Vec::new();
/// Batch::new().run(
///     ["b", "b b b", "b b b b"],
///     |line, cancel| parser.with_cancel(cancel).parse(line)?.count(),
///     |count| {
///         counts.push(count?);
///         Ok::<_, Error>(())
///     },
/// )?;
/// assert_eq!(counts, [1, 2, 5]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Batch {
    threads: usize,
    backlog: usize,
    cancel: Cancel,
}

impl Default for Batch {
    fn default() -> Self {
        Self { threads: 0, backlog: 1024, cancel: Cancel::new() }
    }
}

impl Batch {
    /// A batch on all cores.
    pub fn new() -> Self {
        Self::default()
    }

    /// The most threads to work on, or zero for one on each core. One thread is a plain loop.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// The answers that may wait behind a slow item, before the other threads wait for it too. The
    /// default is 1,024. Each thread can hold up to 64 more, if they are quick to make.
    #[must_use]
    pub fn backlog(self, answers: usize) -> Self {
        Self { backlog: answers, ..self }
    }

    /// Lets `cancel` end the batch. Only the calling thread asks its [condition](Cancel::when), which can
    /// therefore look for signals. Beside several workers, that thread does nothing else.
    #[must_use]
    pub fn cancel(self, cancel: &Cancel) -> Self {
        Self { cancel: cancel.clone(), ..self }
    }

    /// All the answers of a [`run`](Self::run).
    pub(crate) fn map<I, T: Send>(
        &self,
        items: impl IntoIterator<Item = I, IntoIter: Send>,
        work: impl Fn(I, &Cancel) -> T + Sync,
    ) -> Result<Vec<T>, Error> {
        let mut answers = Vec::new();
        let keep = |answer| {
            answers.push(answer);
            Ok::<_, Error>(())
        };
        self.clone().backlog(usize::MAX).run(items, work, keep).map(|()| answers)
    }

    /// Calls `work` for each item, and `deliver` for each answer, in order and one at a time.
    ///
    /// The first error from `deliver`, or from the [switch](Self::cancel), ends the batch: nothing more
    /// is delivered, and the switch that `work` was given stops the work in progress.
    ///
    /// Any of the threads may advance `items` or call `deliver`. A thread takes several items at once
    /// only while `size_hint` promises more, so no answer waits for input that has not yet arrived.
    pub fn run<I, T: Send, E: From<Error> + Send>(
        &self,
        items: impl IntoIterator<Item = I, IntoIter: Send>,
        work: impl Fn(I, &Cancel) -> T + Sync,
        mut deliver: impl FnMut(T) -> Result<(), E> + Send,
    ) -> Result<(), E> {
        let mut items = items.into_iter().fuse();
        let threads = match self.threads {
            0 => thread::available_parallelism().map_or(1, NonZeroUsize::get),
            threads => threads,
        };
        self.cancel.check()?;
        if threads > 1
            && let Some(outcome) = self.share_out(threads, &mut items, &work, &mut deliver)
        {
            outcome?;
            return Ok(self.cancel.check()?);
        }
        items.try_for_each(|item| {
            let answer = work(item, &self.cancel);
            // What was made after the switch was thrown may only say so.
            self.cancel.check()?;
            deliver(answer)
        })
    }

    /// The first error from `deliver`, or `None` if the system has no thread to spare.
    fn share_out<I, T: Send, E: Send>(
        &self,
        threads: usize,
        items: &mut (impl Iterator<Item = I> + Send),
        work: &(impl Fn(I, &Cancel) -> T + Sync),
        deliver: &mut (impl FnMut(T) -> Result<(), E> + Send),
    ) -> Option<Result<(), E>> {
        let (delivery, mut has_run) = (Mutex::new((deliver, Ok(()))), false);
        self.cancel.scoped(|stop| {
            let sink = |answers: &mut Vec<T>, _| {
                let (deliver, outcome) = &mut *lock(&delivery);
                for answer in answers.drain(..).take_while(|_| stop.check().is_ok()) {
                    *outcome = deliver(answer).inspect_err(|_| stop.cancel());
                }
            };
            let take = |chunk: &mut Vec<I>, most| {
                chunk.push(items.next()?);
                let promised = items.size_hint().0;
                chunk.extend(items.by_ref().take(promised.min(most - 1)));
                Some(Vec::with_capacity(chunk.len()))
            };
            let answer = |item, pen: &mut Pen<'_, Vec<T>>| {
                if stop.check().is_ok() {
                    let answer = work(item, stop);
                    pen.write(|answers| {
                        answers.push(answer);
                        1
                    });
                }
            };
            let scheduler = Scheduler::new(&sink, self.backlog, stop);
            has_run = self.watch(stop, || scheduler.run(threads, take, || &answer));
        });
        has_run.then(|| delivery.into_inner().unwrap_or_else(PoisonError::into_inner).1)
    }

    /// Asks the switch while another thread does some work, and says whether there was such a thread.
    /// A worker could not be relied on to ask: it may wait for input, or for an automaton's lock.
    fn watch(&self, stop: &Cancel, work: impl FnOnce() + Send) -> bool {
        let (working, done) = mpsc::channel::<()>();
        thread::scope(|scope| {
            let worker = thread::Builder::new().spawn_scoped(scope, move || {
                let _working = working;
                work();
            });
            while done.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                if self.cancel.check().is_err() {
                    stop.cancel();
                }
            }
            worker.is_ok()
        })
    }
}
