//! How a command ends.

use std::fmt;

use super::console;
use crate::error::{Error, Remedy};
use crate::treebank::TreebankError;

pub type Outcome = Result<Status, Fatal>;

/// The exit code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    #[default]
    Success = 0,
    /// An expectation failed, a tree was wanted and there was none, or a limit was reached.
    Failure = 1,
    /// Bad usage, or a file that cannot be read or written.
    Trouble = 2,
}

/// What stops a command as a whole.
#[derive(Debug)]
pub struct Fatal {
    text: String,
    status: Status,
}

impl Fatal {
    /// Bad usage, or a file that cannot be read or written.
    pub fn new(message: impl fmt::Display) -> Self {
        Self::rendered(format!("error: {message}"))
    }

    /// The same, with a text that is printed as it stands.
    pub fn rendered(text: String) -> Self {
        Self { text, status: Status::Trouble }
    }

    /// Work that was rightly asked for, and has no answer.
    pub fn failure(message: impl fmt::Display) -> Self {
        Self { status: Status::Failure, ..Self::new(message) }
    }

    pub fn report(self) -> Status {
        console::note(self.text.trim_end());
        self.status
    }
}

impl From<Error> for Fatal {
    fn from(error: Error) -> Self {
        let is_usage = matches!(error, Error::Invalid(_) | Error::Mistake(_));
        Self {
            status: if is_usage { Status::Trouble } else { Status::Failure },
            ..Self::new(error.worded(Remedy::in_command))
        }
    }
}

impl From<TreebankError> for Fatal {
    fn from(error: TreebankError) -> Self {
        Self::new(error.worded(Remedy::in_command))
    }
}

impl From<std::io::Error> for Fatal {
    fn from(error: std::io::Error) -> Self {
        Self::new(error)
    }
}
