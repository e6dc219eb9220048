//! Answers lines on the library's scheduler, and prints the answers as they are written.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use super::console::{self, Output};
use super::outcome::Fatal;
use super::source::{Entry, Source};
use super::stopwatch::Stopwatch;
use crate::batch::scheduler::{self, Scheduler};
use crate::limits::Cancel;

/// Long lines are slow ones, and should be shared out.
const CHUNK_BYTES: usize = 2048;
/// A worker tries to deliver whenever it has written this many bytes.
const PORTION: usize = 1 << 16;
/// The bytes that may wait behind a slow sentence, before other workers wait for it too.
const BACKLOG: usize = 1 << 24;

/// Calls an `answerer`, of which each thread makes its own, for every entry of the source.
pub fn run<A: FnMut(Entry, Pen<'_, '_>)>(
    mut source: Source,
    threads: usize,
    shows_progress: bool,
    answerer: impl Fn(&Stopwatch) -> A + Sync,
) -> Result<(), Fatal> {
    let (size, shows_progress) = (source.size, shows_progress && !source.is_typed);
    let (lines, bytes) = (AtomicUsize::new(0), AtomicU64::new(0));
    let print = |printout: &mut Printout, is_complete| {
        printout.print();
        if is_complete {
            lines.fetch_add(printout.lines, Relaxed);
            bytes.fetch_add(printout.bytes as u64, Relaxed);
            if printout.is_awaited {
                console::flush();
            }
        }
    };
    let (stop, mut outcome) = (Cancel::new(), Ok(()));
    let scheduler = Scheduler::new(&print, BACKLOG, &stop);
    let tick = || {
        scheduler.deliver();
        if shows_progress {
            console::show_progress(lines.load(Relaxed), bytes.load(Relaxed), size);
        }
    };
    let take = |chunk: &mut Vec<Entry>, most| {
        // Only the first line of a chunk is really read, so none is lost.
        read(&mut source, chunk, most).map_err(|fatal| outcome = Err(fatal)).ok().flatten()
    };
    let worker = || {
        let stopwatch = Stopwatch::new();
        let mut answer = answerer(&stopwatch);
        move |entry, slot: &mut scheduler::Pen<'_, Printout>| {
            // Even a sentence with nothing to print takes room while it waits.
            slot.charge(size_of::<Printout>());
            answer(entry, Pen { slot, stopwatch: &stopwatch });
        }
    };
    console::keep_flowing(tick, || scheduler.run(threads, take, worker));
    outcome
}

/// Waits for one line, and adds those that have already arrived. It gives `None` at the end.
fn read(
    source: &mut Source,
    chunk: &mut Vec<Entry>,
    most: usize,
) -> Result<Option<Printout>, Fatal> {
    let mut bytes = 0;
    while chunk.len() < most && bytes < CHUNK_BYTES {
        let Some(entry) = source.read(chunk.is_empty())? else { break };
        bytes += entry.line.text.len() + 1;
        chunk.push(entry);
    }
    let (lines, is_awaited) = (chunk.len(), source.may_wait());
    Ok((lines > 0).then(|| Printout { lines, bytes, is_awaited, ..Printout::default() }))
}

/// The answers to one chunk.
#[derive(Default)]
struct Printout {
    text: String,
    /// Lines for standard error, each with the place in `text` at which it is due.
    notes: Vec<(usize, String)>,
    /// No more input had arrived, so its sender may be waiting for these answers.
    is_awaited: bool,
    /// How much input it answers.
    lines: usize,
    bytes: usize,
}

impl Printout {
    fn print(&mut self) {
        // Where nothing can tell their order, one write does for all the notes.
        if self.notes.len() > 1 && !console::are_notes_among_results() {
            let notes = Vec::from_iter(self.notes.drain(..).map(|(_, note)| note));
            self.notes.push((self.text.len(), notes.join("\n")));
        }
        let mut printed = 0;
        for (due, note) in self.notes.drain(..) {
            Output.write(&self.text[std::mem::replace(&mut printed, due)..due]);
            console::note(note);
        }
        Output.write(&self.text[printed..]);
        self.text.clear();
    }
}

/// Writes one sentence's answer.
pub struct Pen<'p, 's> {
    slot: &'p mut scheduler::Pen<'s, Printout>,
    stopwatch: &'p Stopwatch,
}

impl Pen<'_, '_> {
    /// Lets `append` add to the results.
    pub fn write(&mut self, append: impl FnOnce(&mut String)) {
        self.slot.write(|Printout { text, .. }| {
            let before = text.len();
            append(text);
            text.len() - before
        });
        if self.slot.written() >= PORTION {
            self.stopwatch.paused(|| self.slot.hand_in());
        }
    }

    /// Adds a line for standard error.
    pub fn note(&mut self, note: String) {
        self.slot.write(|Printout { text, notes, .. }| {
            let size = note.len();
            notes.push((text.len(), note));
            size
        });
    }
}
