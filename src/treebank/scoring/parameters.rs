//! EVALB's parameter files.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::str::FromStr;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::Limit;
use crate::input::{Encoding, decode_as, decode_lines, excerpt};
use crate::limits::Limits;
use crate::treebank::{Finding, Note, TreebankError};

/// The contents of one of EVALB's parameter files, such as `COLLINS.prm`. Load it, or parse it from a string.
///
/// The default is that of an empty file, under which every label and every word counts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameters {
    pub(super) max_errors: usize,
    cutoff: usize,
    pub(super) labelled: bool,
    pub(super) deleted: FxHashSet<String>,
    pub(super) deleted_for_length: FxHashSet<String>,
    pub(super) quotes: FxHashSet<String>,
    pub(super) equal_labels: Pairs,
    pub(super) equal_words: Pairs,
}

impl Parameters {
    /// Reads a parameter file. There is a note if it seems to be in another encoding than it was read in.
    pub fn load(
        path: impl AsRef<Path>,
        encoding: Option<Encoding>,
        limits: &Limits,
    ) -> Result<(Self, Option<Note>), TreebankError> {
        let path = path.as_ref();
        let failed = |cause: String| TreebankError::new(cause).in_file(path);
        // Its names take many times the room of their text.
        let (mut bytes, most) = (Vec::new(), limits.max_memory / 64);
        let read =
            File::open(path).and_then(|file| file.take(most as u64 + 1).read_to_end(&mut bytes));
        if read.map_err(|error| failed(format!("cannot read the parameters: {error}")))? > most {
            return Err(TreebankError::past(Limit::Memory(limits.max_memory)).in_file(path));
        }
        let decoded = decode_as(&bytes, encoding).map_err(|error| failed(error.to_string()))?;
        let note = decoded.doubt.map(|doubt| Note {
            path: Some(path.into()),
            line: doubt.line,
            finding: Finding::Encoding(doubt),
        });
        Ok((decoded.text.parse().map_err(|error: TreebankError| error.in_file(path))?, note))
    }

    /// `CUTOFF_LEN`: EVALB gives a second summary, of the sentences up to this length.
    pub fn cutoff(&self) -> usize {
        self.cutoff
    }

    fn set(&mut self, keyword: &str, values: &[&str]) -> Result<(), String> {
        let number = || {
            let number = values.first().and_then(|value| value.parse::<usize>().ok());
            number.ok_or_else(|| format!("`{keyword}` needs a whole number"))
        };
        let label = || match values {
            [label] => Ok(label.to_string()),
            _ => Err(format!("`{keyword}` takes one label")),
        };
        let pair =
            || <[&str; 2]>::try_from(values).or(Err(format!("`{keyword}` needs two values")));
        match keyword {
            "DEBUG" => _ = number()?,
            "MAX_ERROR" => self.max_errors = number()?,
            "CUTOFF_LEN" => self.cutoff = number()?,
            "LABELED" => self.labelled = number()? != 0,
            "DELETE_LABEL" => _ = self.deleted.insert(label()?),
            "DELETE_LABEL_FOR_LENGTH" => _ = self.deleted_for_length.insert(label()?),
            "QUOTE_LABEL" => _ = self.quotes.insert(label()?),
            "EQ_LABEL" => self.equal_labels.insert(pair()?),
            "EQ_WORD" => self.equal_words.insert(pair()?),
            _ => return Err(format!("`{}` is not one of EVALB's keywords", excerpt(keyword))),
        }
        Ok(())
    }
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            max_errors: 10,
            cutoff: 40,
            labelled: true,
            deleted: FxHashSet::default(),
            deleted_for_length: FxHashSet::default(),
            quotes: FxHashSet::default(),
            equal_labels: Pairs::default(),
            equal_words: Pairs::default(),
        }
    }
}

/// Refuses a line that EVALB would ignore or misread, since the score would not be the one meant.
impl FromStr for Parameters {
    type Err = TreebankError;

    fn from_str(text: &str) -> Result<Self, TreebankError> {
        let mut parameters = Self::default();
        for (line, text) in (1..).zip(decode_lines(text.as_bytes()).lines()) {
            if let [keyword, values @ ..] = &text.split_whitespace().collect::<Vec<_>>()[..]
                && !keyword.starts_with('#')
            {
                let refusal =
                    |cause| TreebankError { line: Some(line), ..TreebankError::new(cause) };
                parameters.set(keyword, values).map_err(refusal)?;
            }
        }
        Ok(parameters)
    }
}

/// Names that count as equal. As in EVALB, `A B` and `B C` do not make `A` equal `C`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Pairs(FxHashMap<String, FxHashSet<String>>);

impl Pairs {
    fn insert(&mut self, [one, other]: [&str; 2]) {
        self.0.entry(one.into()).or_default().insert(other.into());
        self.0.entry(other.into()).or_default().insert(one.into());
    }

    /// The name itself, and those that equal it.
    pub fn equal_to<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a str> {
        std::iter::once(name).chain(self.0.get(name).into_iter().flatten().map(String::as_str))
    }

    pub fn are_equal(&self, one: &str, other: &str) -> bool {
        one == other || self.0.get(one).is_some_and(|equal| equal.contains(other))
    }
}
