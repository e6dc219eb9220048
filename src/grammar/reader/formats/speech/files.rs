//! The files of one grammar, each read once, and what is wrong in them.

use std::borrow::Cow;
use std::mem;
use std::ops::Range;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::document::Document;
use super::folder::{Folder, refusal, shown, unreadable};
use super::header::Form;
use super::{abnf, jsgf};
use crate::error::Limit;
use crate::grammar::Diagnostic;
use crate::grammar::reader::formats::{Setting, decode};
use crate::grammar::reader::read_past;
use crate::grammar::reader::source::{Fault, locate};

/// A file's index. The main file comes first.
pub(super) type FileId = usize;
pub(super) const MAIN: FileId = 0;

pub(super) struct File<'t> {
    pub document: Document,
    text: Cow<'t, str>,
    /// Within the folder.
    pub path: PathBuf,
    /// The reference in the main file that led to it.
    pub entry: Range<usize>,
}

pub(super) struct Files<'t> {
    pub all: Vec<File<'t>>,
    setting: Setting<'t>,
    /// Found when it is first needed.
    folder: Option<Folder>,
    /// What came of each path that was asked for, and of each real one.
    opened: FxHashMap<PathBuf, Result<FileId, Diagnostic>>,
    /// The bytes that are left under the limit.
    room: usize,
}

impl<'t> Files<'t> {
    pub fn new(text: &'t str, form: Form, setting: Setting<'t>) -> Result<Self, Fault> {
        let room = setting.limits.max_grammar_size.saturating_sub(text.len());
        let mut files = Self { all: vec![], setting, folder: None, opened: <_>::default(), room };
        let document = files.parse(text, form)?;
        let path = setting.path.and_then(Path::file_name).map(PathBuf::from).unwrap_or_default();
        files.all.push(File { document, text: text.into(), path, entry: 0..0 });
        Ok(files)
    }

    fn parse(&mut self, text: &str, form: Form) -> Result<Document, Fault> {
        match form {
            Form::Jsgf => jsgf::read(text),
            Form::Abnf => abnf::read(text),
            #[cfg(feature = "xml")]
            Form::Xml => {
                self.room -= super::xml::expansion(text, self.room, self.limit())?;
                super::xml::read(text)
            }
            #[cfg(not(feature = "xml"))]
            Form::Xml => Err(Fault::new(0..0, Diagnostic::needs_cargo_feature("XML", "xml"))),
        }
    }

    fn limit(&self) -> Limit {
        Limit::GrammarSize(self.setting.limits.max_grammar_size)
    }

    /// Counts bytes against the limit on the grammar's size.
    pub fn charge(&mut self, bytes: usize) -> Result<(), Diagnostic> {
        let left = self.room.checked_sub(bytes);
        self.room = left.unwrap_or(0);
        left.map(|_| ()).ok_or_else(|| self.limit().into())
    }

    pub fn folder(&mut self) -> Result<&Folder, Diagnostic> {
        let folder = self.folder.take().map_or_else(|| self.find_folder(), Ok)?;
        Ok(self.folder.insert(folder))
    }

    fn find_folder(&mut self) -> Result<Folder, Diagnostic> {
        let folder = Folder::of(self.setting.path)?;
        // Another file may refer back to it.
        let real = self.setting.path.and_then(|path| path.canonicalize().ok());
        let paths = real.into_iter().chain([self.all[MAIN].path.clone()]);
        self.opened.extend(paths.map(|path| (path, Ok(MAIN))));
        Ok(folder)
    }

    /// The file at a path within the folder, to which `span` of the file `from` refers.
    pub fn open(&mut self, path: &Path, from: FileId, span: &Range<usize>) -> Opened {
        self.folder()?;
        self.once(path, |files| {
            let real = files.folder()?.find(path)?;
            let entry = if from == MAIN { span } else { &files.all[from].entry }.clone();
            files.once(&real, |files| files.read(path, &real, entry))
        })
    }

    fn once(&mut self, path: &Path, open: impl FnOnce(&mut Self) -> Opened) -> Opened {
        if let Some(known) = self.opened.get(path) {
            return known.clone();
        }
        let opened = open(self);
        self.opened.insert(path.into(), opened.clone());
        opened
    }

    fn read(&mut self, path: &Path, real: &Path, entry: Range<usize>) -> Opened {
        let bytes = read_past(real, self.room).map_err(|error| unreadable(path, &error))?;
        self.charge(bytes.len())?;
        let decoded = decode(&bytes, self.setting.encoding).map_err(|it| within(path, it))?;
        let text = decoded.text.into_owned();
        let form = Form::of(&text).ok_or_else(|| {
            let message = format!("`{}` is neither JSGF nor SRGS", shown(path));
            refusal(message, "such a file begins with `#JSGF`, `#ABNF` or XML's `<grammar>`")
        })?;
        let mut document = self
            .parse(&text, form)
            .map_err(|fault| within(path, locate(&text, vec![fault]).swap_remove(0)))?;
        if let Some(doubt) = decoded.doubt {
            let at = text.split_inclusive('\n').take(doubt.line - 1).map(str::len).sum();
            document.warnings.push(Fault::new(at..at, doubt.into()));
        }
        self.all.push(File { document, text: text.into(), path: path.into(), entry });
        Ok(self.all.len() - 1)
    }

    /// The warnings of all the files, as [`blame`](Self::blame) places them.
    pub fn take_warnings(&mut self) -> Vec<Fault> {
        let taken = self.all.iter_mut().map(|file| mem::take(&mut file.document.warnings));
        let taken: Vec<_> = taken.collect();
        self.blame(taken)
    }

    /// Moves each file's faults to the main file. One from elsewhere stands at the reference that
    /// led there, and its message tells its own place.
    pub fn blame(&self, by_file: Vec<Vec<Fault>>) -> Vec<Fault> {
        let mut by_file = self.all.iter().zip(by_file);
        let mut all = by_file.next().map(|(_, of_main)| of_main).unwrap_or_default();
        for (file, faults) in by_file {
            let moved = |it| Fault::new(file.entry.clone(), within(&file.path, it));
            all.extend(locate(&file.text, faults).into_iter().map(moved));
        }
        all
    }
}

type Opened = Result<FileId, Diagnostic>;

/// The same diagnostic, with its place in another file as part of its message.
fn within(path: &Path, diagnostic: Diagnostic) -> Diagnostic {
    let line = diagnostic.line.map(|line| format!(", line {line}"));
    let column = diagnostic.snippet.as_ref().map(|it| format!(", column {}", it.column));
    let place: String = line.into_iter().chain(column).collect();
    let message = format!("in `{}`{place}: {}", shown(path), diagnostic.message);
    Diagnostic { message, line: None, snippet: None, ..diagnostic }
}
