//! Reading Penn Treebank files and folders.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::model::Entry;
use super::{Treebank, TreebankError};
use crate::error::Limit;
use crate::input::{decode, decode_lines};
use crate::limits::Limits;
use crate::tree::TreeReader;

/// Files with these extensions are meant to hold trees, so a fault in them is always reported.
const EXTENSIONS: [&str; 6] = ["mrg", "prd", "psd", "ptb", "tree", "trees"];
/// Lines between trees that begin so are notices, comments or markup.
const COMMENT_MARKS: [char; 5] = ['*', '#', '%', ';', '<'];

impl Treebank {
    /// Reads files and folders of bracketed trees, in any encoding that [`decode`] knows.
    ///
    /// A folder is read in order of name, with the folders inside it. Its hidden files are ignored.
    /// Those that do not begin with a tree, such as a README, are
    /// [passed over](Self::skipped_files), as is a `.prd` file that has a `.mrg` twin.
    pub fn load(
        paths: impl IntoIterator<Item: AsRef<Path>>,
        limits: &Limits,
    ) -> Result<Self, TreebankError> {
        let mut treebank = Self::default();
        for path in paths {
            let path = path.as_ref();
            if path.is_dir() {
                treebank.add_folder(path, limits)?;
            } else {
                treebank.add(&decode(&read_file(path, limits)?), Some(path), limits)?;
            }
        }
        Ok(treebank)
    }

    /// Reads a stream, such as standard input, as one file.
    pub fn read(stream: impl Read, limits: &Limits) -> Result<Self, TreebankError> {
        let mut treebank = Self::default();
        treebank.add(&decode(&read_all(stream, limits)?), None, limits)?;
        Ok(treebank)
    }

    fn add_folder(&mut self, folder: &Path, limits: &Limits) -> Result<(), TreebankError> {
        let files = files_under(folder)?;
        let merged = files.iter().filter(|file| has_extension(file, "mrg"));
        let merged: FxHashSet<_> = merged.map(|file| file.file_stem()).collect();
        let trees_before = self.entries.len();
        for file in &files {
            let bytes = read_file(file, limits)?;
            let text = decode(&bytes);
            let has_trees = EXTENSIONS.iter().any(|extension| has_extension(file, extension))
                || skip_comments(&mut TreeReader::new(&text)) == Some('(');
            // The Penn Treebank has each text twice: `.prd` without tags, and `.mrg` with them.
            let is_twin = has_extension(file, "prd") && merged.contains(&file.file_stem());
            if has_trees && !is_twin {
                self.add(&text, Some(file), limits)?;
            } else {
                self.skipped.push(file.clone());
            }
        }
        if self.entries.len() == trees_before {
            return Err(TreebankError::new("no file in this folder holds trees").in_file(folder));
        }
        Ok(())
    }

    fn add(
        &mut self,
        text: &str,
        path: Option<&Path>,
        limits: &Limits,
    ) -> Result<(), TreebankError> {
        let shared_path: Option<Arc<Path>> = path.map(Arc::from);
        let mut reader = TreeReader::new(text);
        while skip_comments(&mut reader).is_some() {
            let line = Some(reader.line());
            let tree = reader.tree(limits).map_err(|error| TreebankError {
                path: path.map(Path::to_path_buf),
                ..error.into()
            })?;
            self.entries.push(Entry { tree, path: shared_path.clone(), line });
        }
        self.blank_lines += text.lines().filter(|line| line.trim().is_empty()).count();
        Ok(())
    }
}

/// Reads any number of bracketed trees, under the default limits.
impl FromStr for Treebank {
    type Err = TreebankError;

    fn from_str(text: &str) -> Result<Self, TreebankError> {
        let mut treebank = Self::default();
        treebank.add(&decode_lines(text.as_bytes()), None, &Limits::default())?;
        Ok(treebank)
    }
}

/// Looks at the next character that is not in a comment.
fn skip_comments(reader: &mut TreeReader<'_>) -> Option<char> {
    while COMMENT_MARKS.contains(&reader.peek()?) {
        reader.skip_line();
    }
    reader.peek()
}

fn has_extension(file: &Path, extension: &str) -> bool {
    file.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

fn files_under(folder: &Path) -> Result<Vec<PathBuf>, TreebankError> {
    let (mut files, mut pending) = (Vec::new(), vec![folder.to_path_buf()]);
    // Links can lead back to a folder that has been seen.
    let mut seen = FxHashSet::default();
    while let Some(path) = pending.pop() {
        let failed = |error| unreadable(error).in_file(&path);
        let metadata = fs::metadata(&path).map_err(failed)?;
        if metadata.is_file() {
            files.push(path);
        } else if metadata.is_dir() && seen.insert(fs::canonicalize(&path).map_err(failed)?) {
            let first = pending.len();
            for entry in fs::read_dir(&path).map_err(failed)? {
                let entry = entry.map_err(failed)?;
                let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
                pending.extend((!is_hidden).then(|| entry.path()));
            }
            pending[first..].sort_by(|one, other| other.cmp(one));
        }
    }
    Ok(files)
}

fn read_file(path: &Path, limits: &Limits) -> Result<Vec<u8>, TreebankError> {
    let file = File::open(path).map_err(unreadable);
    file.and_then(|file| read_all(file, limits)).map_err(|error| error.in_file(path))
}

fn read_all(stream: impl Read, limits: &Limits) -> Result<Vec<u8>, TreebankError> {
    // The bytes, their text and its trees are all held at once.
    let most = limits.max_memory / 4;
    let mut bytes = Vec::new();
    stream.take(most as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() > most {
        return Err(TreebankError::new(Limit::Memory(limits.max_memory)));
    }
    Ok(bytes)
}

fn unreadable(error: io::Error) -> TreebankError {
    TreebankError::new(format!("cannot read the treebank: {error}"))
}
