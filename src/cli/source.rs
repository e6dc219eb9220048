//! Where sentences come from: a file, standard input or the command line.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use super::outcome::Fatal;
use super::settings::Settings;
use crate::error::{Error, Limit};
use crate::input::{Line, LineError, Lines, Undecodable, decode_as, nfc};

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
    pub refusal: Option<Error>,
}

pub struct Source {
    /// The file's name, for messages.
    pub name: Option<String>,
    /// Its bytes, if they are known.
    pub size: Option<u64>,
    /// Whether someone is typing it.
    pub is_typed: bool,
    entries: Entries,
    /// Kept until it has warned of the encoding.
    settings: Option<Settings>,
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

    pub fn open(&self, settings: &Settings) -> Result<Source, Fatal> {
        let source = |entries| {
            let settings = Some(settings.clone());
            Source { name: None, size: None, is_typed: false, entries, settings }
        };
        if !self.sentences.is_empty() {
            let given = self.sentences.iter().zip(1..);
            let given = given.map(|(sentence, number)| Entry::given(sentence, number, settings));
            return Ok(source(Entries::Given(given.collect::<Vec<_>>().into_iter())));
        }
        let stream = |reader| {
            let lines = Lines::new(reader, &settings.limits()).encoding(settings.encoding);
            source(Entries::Stream(Box::new(lines)))
        };
        let Some(path) = self.input.as_deref().filter(|path| *path != Path::new("-")) else {
            return Ok(Source {
                is_typed: io::stdin().is_terminal(),
                ..stream(Box::new(io::stdin()))
            });
        };
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| {
            let help = if name.contains(' ') { "; give a sentence itself with -s" } else { "" };
            Fatal::new(format!("cannot read {name}: {error}{help}"))
        })?;
        let size = file.metadata().ok().map(|file| file.len()).filter(|&size| size > 0);
        Ok(Source { name: Some(name), size, ..stream(Box::new(file)) })
    }
}

impl Entry {
    fn given(sentence: &OsString, number: usize, settings: &Settings) -> Self {
        let most = settings.limits().max_line_length;
        match decode_as(sentence.as_encoded_bytes(), settings.encoding) {
            Err(error) => Self::undecodable(Undecodable { line: number, ..error }),
            Ok(decoded) if decoded.text.len() > most => {
                Self::refused(number, Limit::LineLength(most).into())
            }
            Ok(decoded) => {
                decoded.doubt.inspect(|&doubt| settings.warn_of_encoding("--sentence", doubt));
                Self { line: Line { number, text: nfc(&decoded.text).into_owned() }, refusal: None }
            }
        }
    }

    fn undecodable(error: Undecodable) -> Self {
        Self::refused(error.line, Error::Invalid(error.cause()))
    }

    fn refused(number: usize, error: Error) -> Self {
        Self { line: Line { number, text: String::new() }, refusal: Some(error) }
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
        let name = || self.name.as_deref().unwrap_or("standard input");
        while patient || lines.is_ready() {
            let line = lines.next();
            if let Some(doubt) = lines.doubt()
                && let Some(settings) = self.settings.take()
            {
                settings.warn_of_encoding(name(), doubt);
            }
            match line {
                None => break,
                Some(Ok(line)) if line.text.trim_start().is_empty() => {}
                Some(Ok(line)) => return Ok(Some(Entry { line, refusal: None })),
                Some(Err(LineError::TooLong { number, limit })) => {
                    return Ok(Some(Entry::refused(number, limit.into())));
                }
                Some(Err(LineError::Undecodable(error))) => {
                    return Ok(Some(Entry::undecodable(error)));
                }
                Some(Err(LineError::Io(error))) => {
                    return Err(Fatal::new(format!("cannot read {}: {error}", name())));
                }
            }
        }
        Ok(None)
    }
}
