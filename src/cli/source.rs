//! Where sentences come from: a file, standard input or the command line.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use super::outcome::Fatal;
use crate::error::Limit;
use crate::input::{Line, LineError, Lines, decode, nfc};
use crate::limits::Limits;

#[derive(clap::Args)]
pub struct SourceOptions {
    /// A file with one sentence a line [default: standard input]
    pub input: Option<PathBuf>,
    /// A sentence to use instead of INPUT; may be repeated, or empty
    #[arg(short, long = "sentence", value_name = "SENTENCE")]
    #[arg(conflicts_with = "input", allow_hyphen_values = true)]
    sentences: Vec<OsString>,
}

/// A line of input that is not blank.
pub struct Entry {
    pub line: Line,
    /// Why the line's text was dropped.
    pub refusal: Option<Limit>,
}

pub struct Source {
    /// The file's name, for messages.
    pub name: Option<String>,
    /// Its bytes, if they are known.
    pub size: Option<u64>,
    /// Whether someone is typing it.
    pub is_typed: bool,
    entries: Entries,
}

enum Entries {
    Given(std::vec::IntoIter<Entry>),
    Stream(Box<Lines<Box<dyn Read + Send>>>),
}

impl SourceOptions {
    /// Whether the command line names any input.
    pub fn is_given(&self) -> bool {
        self.input.is_some() || !self.sentences.is_empty()
    }

    pub fn open(&self, limits: &Limits) -> Result<Source, Fatal> {
        if !self.sentences.is_empty() {
            let given = self.sentences.iter().zip(1..).map(|(sentence, number)| {
                let text = nfc(&decode(sentence.as_encoded_bytes())).into_owned();
                Entry::new(Line { number, text }, limits)
            });
            let entries = Entries::Given(given.collect::<Vec<_>>().into_iter());
            return Ok(Source { name: None, size: None, is_typed: false, entries });
        }
        let stream = |reader| Entries::Stream(Box::new(Lines::new(reader, limits)));
        let Some(path) = self.input.as_deref().filter(|path| *path != Path::new("-")) else {
            let (is_typed, entries) = (io::stdin().is_terminal(), stream(Box::new(io::stdin())));
            return Ok(Source { name: None, size: None, is_typed, entries });
        };
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| {
            let help = if name.contains(' ') { "; give a sentence itself with -s" } else { "" };
            Fatal::new(format!("cannot read {name}: {error}{help}"))
        })?;
        let size = file.metadata().ok().map(|file| file.len()).filter(|&size| size > 0);
        Ok(Source { name: Some(name), size, is_typed: false, entries: stream(Box::new(file)) })
    }
}

impl Entry {
    fn new(line: Line, limits: &Limits) -> Self {
        if line.text.len() > limits.max_line_length {
            return Self::refused(line.number, Limit::LineLength(limits.max_line_length));
        }
        Self { line, refusal: None }
    }

    fn refused(number: usize, limit: Limit) -> Self {
        Self { line: Line { number, text: String::new() }, refusal: Some(limit) }
    }
}

impl Source {
    /// Whether reading on might have to wait.
    pub fn may_wait(&mut self) -> bool {
        match &mut self.entries {
            Entries::Given(_) => false,
            Entries::Stream(lines) => !lines.is_ready(),
        }
    }

    /// The next entry. Unless `patient`, it gives none rather than wait.
    pub fn read(&mut self, patient: bool) -> Result<Option<Entry>, Fatal> {
        let lines = match &mut self.entries {
            Entries::Given(entries) => return Ok(entries.next()),
            Entries::Stream(lines) => lines,
        };
        while patient || lines.is_ready() {
            match lines.next() {
                None => break,
                Some(Ok(line)) if line.text.trim_start().is_empty() => {}
                Some(Ok(line)) => return Ok(Some(Entry { line, refusal: None })),
                Some(Err(LineError::TooLong { number, limit })) => {
                    return Ok(Some(Entry::refused(number, limit)));
                }
                Some(Err(LineError::Io(error))) => {
                    let name = self.name.as_deref().unwrap_or("standard input");
                    return Err(Fatal::new(format!("cannot read {name}: {error}")));
                }
            }
        }
        Ok(None)
    }
}
