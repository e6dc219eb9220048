//! What can be wrong with a treebank.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::error::{Limit, Remedy, Wording, reword};
use crate::support::escape::Visible;
use crate::tree::TreeError;

/// Why a treebank cannot be read, made into a grammar or scored. Its message begins with the place.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct TreebankError {
    /// The file or folder at fault, if there is one.
    pub path: Option<PathBuf>,
    /// The line of the fault, from 1.
    pub line: Option<usize>,
    /// Its column, in characters from 1.
    pub column: Option<usize>,
    /// What is wrong there.
    pub cause: String,
    /// Whether it concerns one sentence, so that `skip_faulty` would go on past it.
    pub is_skippable: bool,
    /// The option that `cause` advises. For a limit, it is [`Remedy::Raise`].
    pub remedy: Option<Remedy>,
}

impl TreebankError {
    /// Its message, with the remedy in a front end's own words.
    pub fn worded(&self, wording: Wording) -> String {
        reword(&self.to_string(), self.remedy, wording)
    }

    pub(super) fn past(limit: Limit) -> Self {
        Self { remedy: Some(Remedy::Raise(limit)), ..Self::new(limit) }
    }

    pub(super) fn new(cause: impl fmt::Display) -> Self {
        Self {
            path: None,
            line: None,
            column: None,
            cause: cause.to_string(),
            is_skippable: false,
            remedy: None,
        }
    }

    pub(super) fn in_file<'p>(self, path: impl Into<Option<&'p Path>>) -> Self {
        Self { path: path.into().map(Path::to_path_buf), ..self }
    }
}

impl From<TreeError> for TreebankError {
    fn from(TreeError { line, column, cause, limit }: TreeError) -> Self {
        Self {
            line: Some(line),
            column: Some(column),
            remedy: limit.map(Remedy::Raise),
            ..Self::new(cause)
        }
    }
}

impl fmt::Display for TreebankError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = [
            self.path.as_ref().map(|path| Visible(&path.to_string_lossy()).to_string()),
            self.line.map(|line| format!("line {line}")),
            self.column.map(|column| format!("column {column}")),
        ];
        let place = place.into_iter().flatten().collect::<Vec<_>>().join(", ");
        write!(f, "{place}{}{}", if place.is_empty() { "" } else { ": " }, self.cause)
    }
}

impl std::error::Error for TreebankError {}
