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

    pub fn file(path: PathBuf) -> Self {
        Self { input: Some(path), sentences: Vec::new() }
    }

    pub fn is_standard_input(&self) -> bool {
        self.sentences.is_empty() && self.path().is_none()
    }

    /// The file's name, for messages.
    pub fn name(&self) -> Option<String> {
        self.path().map(|path| path.display().to_string())
    }

    pub fn open(&self, settings: &Settings) -> Result<Source, Fatal> {
        if !self.sentences.is_empty() {
            let given = self.sentences.iter().zip(1..);
            let given = given.map(|(sentence, number)| Entry::given(sentence, number, settings));
            return Ok(Source::new(Entries::Given(Vec::from_iter(given).into_iter()), settings));
        }
        Ok(match self.open_file()? {
            Some(file) => self.open_on(file, settings),
            None => {
                Source { is_typed: io::stdin().is_terminal(), ..Source::of(io::stdin(), settings) }
            }
        })
    }

    /// The same, given the file or a copy of the input.
    pub fn open_on(&self, file: File, settings: &Settings) -> Source {
        let size = file.metadata().ok().map(|file| file.len()).filter(|&size| size > 0);
        Source { name: self.name(), size, ..Source::of(file, settings) }
    }

    /// The file, or a temporary copy of a stream. Sentences on the command line need neither.
    pub fn rewindable(&self) -> Result<Option<File>, Fatal> {
        let mut stream: Box<dyn Read> = match self.open_file()? {
            _ if !self.sentences.is_empty() => return Ok(None),
            // Reading a folder fails in the usual way.
            Some(file) if file.metadata().is_ok_and(|it| it.is_file() || it.is_dir()) => {
                return Ok(Some(file));
            }
            Some(file) => Box::new(file),
            None => Box::new(io::stdin()),
        };
        let copy =
            tempfile::tempfile().and_then(|mut to| io::copy(&mut stream, &mut to).map(|_| to));
        copy.map(Some).map_err(|error| {
            let name = self.name().unwrap_or("standard input".into());
            let folder = std::env::temp_dir();
            Fatal::new(format!(
                "cannot copy {name} to a temporary file in {}: {error}; give a file instead",
                folder.display()
            ))
        })
    }

    fn path(&self) -> Option<&Path> {
        self.input.as_deref().filter(|path| *path != Path::new("-"))
    }

    fn open_file(&self) -> Result<Option<File>, Fatal> {
        self.path().map(File::open).transpose().map_err(|error| {
            let name = self.name().unwrap_or_default();
            let help = if name.contains(' ') { "; give a sentence itself with -s" } else { "" };
            Fatal::new(format!("cannot read {name}: {error}{help}"))
        })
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
    fn new(entries: Entries, settings: &Settings) -> Self {
        Self { name: None, size: None, is_typed: false, entries, settings: Some(settings.clone()) }
    }

    fn of(reader: impl Read + Send + 'static, settings: &Settings) -> Self {
        let reader: Box<dyn Read + Send> = Box::new(reader);
        let lines = Lines::new(reader, &settings.limits()).encoding(settings.encoding);
        Self::new(Entries::Stream(Box::new(lines)), settings)
    }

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
