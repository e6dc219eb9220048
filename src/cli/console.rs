//! All that the process prints: results, notes on standard error, and the progress bar.
//!
//! Results are buffered, and leave in whole lines. A failure to write ends the process here, since
//! other threads may be waiting for input that never comes. So no caller has a write to check.

use std::fmt;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::{LazyLock, Mutex, MutexGuard, mpsc};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::destination::{Destination, discard_draft, publish_draft};
use super::outcome::{Fatal, Outcome, Status};
use crate::support::lock;

/// The bytes of results that are gathered for one write.
const BUFFER: usize = 1 << 16;
/// An unfinished line of this many bytes is written all the same, since it may have no end.
const LONGEST_HELD: usize = 1 << 24;
/// The longest that a finished result waits for those after it.
const TICK: Duration = Duration::from_millis(50);

static CONSOLE: LazyLock<Mutex<Console>> = LazyLock::new(|| {
    let destination = Destination::standard_output();
    Mutex::new(Console { destination, pending: Vec::new(), whole: 0, bar: None })
});

struct Console {
    destination: Destination,
    pending: Vec<u8>,
    /// `pending[..whole]` ends with its last line end.
    whole: usize,
    bar: Option<ProgressBar>,
}

fn console() -> MutexGuard<'static, Console> {
    lock(&CONSOLE)
}

impl Console {
    fn push(&mut self, bytes: &[u8]) {
        let whole = memchr::memrchr(b'\n', bytes).map_or(0, |last| last + 1);
        let (lines, rest) = bytes.split_at(whole);
        if self.pending.len() + lines.len() >= BUFFER && !lines.is_empty() {
            // The lines may be huge, so only a short first one is copied, to join its beginning.
            let first = memchr::memchr(b'\n', lines).filter(|&end| end < BUFFER);
            let (first, others) = lines.split_at(first.map_or(0, |end| end + 1));
            self.pending.extend_from_slice(first);
            self.send(self.pending.len());
            self.write(others);
        } else if !lines.is_empty() {
            self.pending.extend_from_slice(lines);
            self.whole = self.pending.len();
        }
        self.pending.extend_from_slice(rest);
        if self.pending.len() >= LONGEST_HELD {
            self.send(self.pending.len());
        }
    }

    /// Writes the beginning of what is pending.
    fn send(&mut self, length: usize) {
        let mut pending = std::mem::take(&mut self.pending);
        self.write(&pending[..length]);
        pending.drain(..length);
        (self.pending, self.whole) = (pending, 0);
    }

    fn write(&mut self, bytes: &[u8]) {
        if bytes.is_empty() {
            return;
        }
        let bar = self.bar.as_ref().filter(|_| self.destination.is_terminal);
        if let Err(error) = clear_of(bar, || self.destination.write(bytes)) {
            self.give_up(&error);
        }
    }

    fn give_up(&mut self, error: &io::Error) -> ! {
        self.remove_bar();
        discard_draft();
        // The reader has all that it wants.
        if error.kind() == io::ErrorKind::BrokenPipe {
            std::process::exit(Status::Success as i32);
        }
        let _ = writeln!(io::stderr(), "error: cannot write {}: {error}", self.destination.name);
        std::process::exit(Status::Trouble as i32)
    }

    fn remove_bar(&mut self) {
        self.bar.take().inspect(ProgressBar::finish_and_clear);
    }
}

fn clear_of<T>(bar: Option<&ProgressBar>, print: impl FnOnce() -> T) -> T {
    match bar {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}

/// The results. `writeln!(Output, ...)` cannot fail, and renderers take `&mut Output` as a writer.
pub struct Output;

impl Output {
    pub fn write_fmt(&mut self, text: fmt::Arguments<'_>) {
        let _ = fmt::write(self, text);
    }

    pub fn write(&mut self, text: &str) {
        console().push(text.as_bytes());
    }
}

impl fmt::Write for Output {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.write(text);
        Ok(())
    }
}

impl io::Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        console().push(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        flush();
        Ok(())
    }
}

/// Writes the whole lines of results so far.
pub fn flush() {
    let console = &mut *console();
    console.send(console.whole);
}

/// Prints a line on standard error, after the results so far.
pub fn note(text: impl fmt::Display) {
    let (line, console) = (format!("{text}\n"), &mut *console());
    console.send(console.whole);
    // There is nowhere to report that this failed.
    let _ = clear_of(console.bar.as_ref(), || io::stderr().write_all(line.as_bytes()));
}

/// Whether standard output and standard error may be the same file, pipe or terminal.
pub fn are_notes_among_results() -> bool {
    #[cfg(unix)]
    {
        use std::os::fd::{AsFd, BorrowedFd};
        use std::os::unix::fs::MetadataExt;

        static ARE_APART: LazyLock<bool> = LazyLock::new(|| {
            let identity = |stream: BorrowedFd<'_>| {
                let facts =
                    std::fs::File::from(stream.try_clone_to_owned().ok()?).metadata().ok()?;
                Some((facts.dev(), facts.ino()))
            };
            let both = identity(io::stdout().as_fd()).zip(identity(io::stderr().as_fd()));
            both.is_some_and(|(results, notes)| results != notes)
        });
        !*ARE_APART
    }
    #[cfg(not(unix))]
    true
}

/// Runs a command with its results going to `path`, or to standard output.
pub fn capture(path: Option<&Path>, command: impl FnOnce() -> Outcome) -> Outcome {
    #[cfg(unix)]
    end_cleanly_on_interrupt();
    // Replacing the file behind `/dev/stdout` would lose what `>>` is meant to keep.
    if let Some(path) = path.filter(|path| !["-", "/dev/stdout"].map(Path::new).contains(path)) {
        console().destination = Destination::file(path)
            .map_err(|error| Fatal::new(format!("cannot write {}: {error}", path.display())))?;
    }
    let outcome = command();
    let console = &mut *console();
    console.send(console.pending.len());
    match outcome {
        Ok(_) => publish_draft().unwrap_or_else(|error| console.give_up(&error)),
        Err(_) => discard_draft(),
    }
    outcome
}

/// Lets the write in progress end before the process does.
#[cfg(unix)]
fn end_cleanly_on_interrupt() {
    use signal_hook::consts::signal::*;

    /// How long a reader that has stopped reading can delay the end.
    const PATIENCE: Duration = Duration::from_secs(1);

    // Catching a signal would undo the wish to ignore it. Where the system does not tell of that
    // wish, only those are caught that seldom are ignored.
    let mut fatal = vec![SIGINT, SIGTERM];
    if let Some(ignored) = super::machine::ignored_signals() {
        fatal.extend([SIGHUP, SIGQUIT, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ]);
        fatal.retain(|signal| ignored >> (signal - 1) & 1 == 0);
    }
    let Ok(mut signals) = signal_hook::iterator::Signals::new(fatal) else { return };
    let _ = thread::Builder::new().spawn(move || {
        let Some(signal) = signals.forever().next() else { return };
        let end = move || {
            discard_draft();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        };
        let _ = thread::Builder::new().spawn(move || {
            thread::sleep(PATIENCE);
            end();
        });
        let console = &mut *console();
        console.remove_bar();
        console.send(console.whole);
        end();
    });
}

/// Runs `work`. Meanwhile it calls `tick` and flushes, many times a second.
pub fn keep_flowing<T>(tick: impl Fn() + Sync, work: impl FnOnce() -> T) -> T {
    let (working, done) = mpsc::channel::<()>();
    let tick = &tick;
    let result = thread::scope(|scope| {
        // If the system has no thread to spare, results only come later.
        let _ = thread::Builder::new().spawn_scoped(scope, move || {
            while done.recv_timeout(TICK) == Err(mpsc::RecvTimeoutError::Timeout) {
                tick();
                flush();
            }
        });
        let _working = working;
        work()
    });
    end_progress();
    result
}

/// Shows how many sentences are answered, and how many of the input's bytes, if on a terminal.
pub fn show_progress(sentences: usize, bytes: u64, size: Option<u64>) {
    let template = match size {
        Some(_) => "{wide_bar} {percent}%  {msg}, {eta} left",
        None => "{spinner} {msg} in {elapsed}",
    };
    show_bar(template, format!("{sentences} sentences"), bytes, size);
}

/// Shows how many steps of unequal length are done, if on a terminal.
pub fn show_steps(message: String, done: usize, steps: usize) {
    show_bar("{wide_bar} {elapsed}  {msg:36}", message, done as u64, Some(steps as u64));
}

pub fn end_progress() {
    console().remove_bar();
}

/// Whether the results go to a terminal.
pub fn is_to_terminal() -> bool {
    console().destination.is_terminal
}

fn show_bar(template: &str, message: String, position: u64, size: Option<u64>) {
    if !io::stderr().is_terminal() {
        return;
    }
    let console = &mut *console();
    let bar = console.bar.get_or_insert_with(|| {
        let bar = size.map_or_else(ProgressBar::no_length, ProgressBar::new);
        bar.with_style(ProgressStyle::with_template(template).expect("the templates are valid"))
    });
    bar.set_message(message);
    bar.set_position(position);
}
