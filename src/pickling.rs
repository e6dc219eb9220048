//! What the Python package needs for its pickles. It is no part of the API, and may change in any release.

pub use crate::treebank::stored::{StoredRest, restore_treebank, store_treebank};

use crate::grammar::{GrammarError, decode};
use crate::input::Encoding;

/// The text that [`Grammar::load_as`](crate::Grammar::load_as) finds in a file's contents.
pub fn grammar_text(bytes: &[u8], encoding: Option<Encoding>) -> Result<String, GrammarError> {
    Ok(decode(bytes, encoding)?.text.into_owned())
}
