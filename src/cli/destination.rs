//! Where results go: standard output, or a file that is replaced whole or not at all.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use tempfile::TempPath;

use crate::support::escape::visible;
use crate::support::lock;

/// A pipe takes this many bytes whole or not at all, so that it holds whole lines even if the
/// process ends while the pipe is full.
const ATOMIC_WRITE: usize = 4096;

/// The file that will replace the one named for output, and that one's path. It is apart from the
/// writer, so that it can be removed while a write is stuck.
static DRAFT: Mutex<Option<(TempPath, PathBuf)>> = Mutex::new(None);

pub struct Destination {
    writer: Box<dyn Write + Send>,
    pub name: String,
    pub is_terminal: bool,
}

impl Destination {
    pub fn standard_output() -> Self {
        let (name, is_terminal) = ("standard output".into(), io::stdout().is_terminal());
        Self { writer: Box::new(io::stdout()), name, is_terminal }
    }

    pub fn file(path: &Path) -> io::Result<Self> {
        let file = match fs::metadata(path) {
            // A device or a pipe cannot be replaced.
            Ok(old) if !old.is_file() => File::options().write(true).open(path)?,
            Ok(old) if old.permissions().readonly() => Err(io::ErrorKind::PermissionDenied)?,
            Ok(old) => {
                let file = begin_draft(path.canonicalize()?)?;
                file.set_permissions(old.permissions()).map(|()| file)?
            }
            Err(_) => begin_draft(std::path::absolute(path)?)?,
        };
        let (name, is_terminal) = (path.display().to_string(), file.is_terminal());
        Ok(Self { writer: Box::new(file), name, is_terminal })
    }

    /// On a terminal, control characters are made visible, so that no input can steer it.
    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        let harmless: String;
        let mut bytes = bytes;
        if self.is_terminal {
            let shown =
                |character| if "\n\t".contains(character) { character } else { visible(character) };
            harmless = String::from_utf8_lossy(bytes).chars().map(shown).collect();
            bytes = harmless.as_bytes();
        }
        while !bytes.is_empty() {
            let end = memchr::memrchr(b'\n', &bytes[..bytes.len().min(ATOMIC_WRITE)]);
            let end = end.or_else(|| memchr::memchr(b'\n', bytes));
            let (lines, rest) = bytes.split_at(end.map_or(bytes.len(), |end| end + 1));
            self.writer.write_all(lines)?;
            bytes = rest;
        }
        self.writer.flush()
    }
}

fn begin_draft(target: PathBuf) -> io::Result<File> {
    let mut draft = lock(&DRAFT);
    // Only within one folder is renaming sure to be atomic.
    let folder = target.parent().unwrap_or(&target);
    let created = tempfile::Builder::new()
        .prefix(".parsewood-")
        .make_in(folder, |path| File::create_new(path));
    let (file, path) = created?.into_parts();
    *draft = Some((path, target));
    Ok(file)
}

/// Puts the draft, if there is one, in its target's place.
pub fn publish_draft() -> io::Result<()> {
    let mut draft = lock(&DRAFT);
    let Some((path, target)) = draft.take() else { return Ok(()) };
    // Some file systems report a full disk only now.
    File::options().write(true).open(&path)?.sync_all()?;
    Ok(path.persist(target)?)
}

pub fn discard_draft() {
    lock(&DRAFT).take();
}
