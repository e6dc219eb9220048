//! Reading files and folders of bracketed trees.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use rustc_hash::FxHashSet;

use super::corpus::Corpus;
use super::scan::begins_with_tree;
use crate::error::Limit;
use crate::input::{Decoded, Encoding, decode, decode_as, decode_lines};
use crate::limits::Limits;
use crate::treebank::{Reading, Treebank, TreebankError};

/// Files with these extensions are meant to hold trees, so a fault in them is always reported.
const EXTENSIONS: [&str; 6] = ["mrg", "prd", "psd", "ptb", "tree", "trees"];

impl Treebank {
    /// Reads files and folders of bracketed trees, in any encoding that [`decode`] knows, and by
    /// any [`Convention`](crate::treebank::Convention) that they show.
    ///
    /// A folder is read in order of name, with the folders inside it. Its hidden files are ignored.
    /// Those that do not begin with a tree, such as a README, are
    /// [passed over](Self::skipped_files), as is a `.prd` file that has a `.mrg` twin.
    pub fn load(
        paths: impl IntoIterator<Item: AsRef<Path>>,
        limits: &Limits,
    ) -> Result<Self, TreebankError> {
        Self::load_with(paths, &Reading::default(), limits)
    }

    /// As [`load`](Self::load), with options.
    pub fn load_with(
        paths: impl IntoIterator<Item: AsRef<Path>>,
        reading: &Reading,
        limits: &Limits,
    ) -> Result<Self, TreebankError> {
        let mut corpus = Corpus::new(reading, limits);
        for path in paths {
            let path = path.as_ref();
            if path.is_dir() {
                add_folder(&mut corpus, path)?;
            } else {
                let bytes = read_file(path, limits)?;
                corpus.add(&text_of(&bytes, reading.encoding, Some(path))?, Some(path))?;
            }
        }
        corpus.finish()
    }

    /// Reads a stream, such as standard input, as one file.
    pub fn read(stream: impl Read, limits: &Limits) -> Result<Self, TreebankError> {
        Self::read_with(stream, &Reading::default(), limits)
    }

    /// As [`read`](Self::read), with options.
    pub fn read_with(
        stream: impl Read,
        reading: &Reading,
        limits: &Limits,
    ) -> Result<Self, TreebankError> {
        let mut corpus = Corpus::new(reading, limits);
        corpus.add(&text_of(&read_all(stream, limits)?, reading.encoding, None)?, None)?;
        corpus.finish()
    }
}

/// Reads any number of bracketed trees, under the default limits.
impl FromStr for Treebank {
    type Err = TreebankError;

    fn from_str(text: &str) -> Result<Self, TreebankError> {
        let (reading, limits) = (Reading::default(), Limits::default());
        let mut corpus = Corpus::new(&reading, &limits);
        corpus.add(&Decoded { text: decode_lines(text.as_bytes()), doubt: None }, None)?;
        corpus.finish()
    }
}

fn add_folder(corpus: &mut Corpus<'_>, folder: &Path) -> Result<(), TreebankError> {
    let (reading, limits) = (corpus.reading, corpus.limits);
    let files = files_under(folder)?;
    let merged = files.iter().filter(|file| has_extension(file, "mrg"));
    let merged: FxHashSet<_> = merged.map(|file| file.file_stem()).collect();
    let mut trees = 0;
    for file in &files {
        let bytes = read_file(file, limits)?;
        let text = text_of(&bytes, reading.encoding, Some(file));
        let has_trees = EXTENSIONS.iter().any(|extension| has_extension(file, extension))
            || match &text {
                Ok(decoded) => begins_with_tree(&decoded.text, reading, limits),
                // A README need not be in the encoding of the trees.
                Err(_) => begins_with_tree(&decode(&bytes), reading, limits),
            };
        // The Penn Treebank has each text twice: `.prd` without tags, and `.mrg` with them.
        let is_twin = has_extension(file, "prd") && merged.contains(&file.file_stem());
        if has_trees && !is_twin {
            trees += corpus.add(&text?, Some(file))?;
        } else {
            corpus.treebank.skipped.push(file.clone());
        }
    }
    if trees == 0 {
        return Err(TreebankError::new("no file in this folder holds trees").in_file(folder));
    }
    Ok(())
}

fn text_of<'b>(
    bytes: &'b [u8],
    encoding: Option<Encoding>,
    path: Option<&Path>,
) -> Result<Decoded<'b>, TreebankError> {
    decode_as(bytes, encoding).map_err(|error| {
        TreebankError { line: Some(error.line), ..TreebankError::new(error.cause()) }.in_file(path)
    })
}

fn has_extension(file: &Path, extension: &str) -> bool {
    file.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

fn files_under(folder: &Path) -> Result<Vec<PathBuf>, TreebankError> {
    let (mut files, mut pending) = (Vec::new(), vec![folder.to_path_buf()]);
    // Links can lead back to a folder that has been seen.
    let mut seen = FxHashSet::default();
    while let Some(path) = pending.pop() {
        let failed = |error| unreadable(error).in_file(path.as_path());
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
        return Err(TreebankError::past(Limit::Memory(limits.max_memory)));
    }
    Ok(bytes)
}

fn unreadable(error: io::Error) -> TreebankError {
    TreebankError::new(format!("cannot read the treebank: {error}"))
}
