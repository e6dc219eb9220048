//! Reading grammar files. `docs/grammars.md` describes the notation.
//!
//! `cursor` finds the tokens and `rules` puts them together, asking `defined` whether a quote is a
//! prime, and `categories` for features. `header` and `printed` read a grammar as NLTK prints it. `mistakes` and `refusal` name the
//! cause when that fails. Each notation fills in a `sheet`, and `source` turns places in the text into lines and columns.
//! `formats` reads what is not in the notation.

mod categories;
mod cursor;
mod defined;
mod formats;
mod header;
mod mistakes;
mod printed;
mod refusal;
mod rules;
mod sheet;
mod source;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

pub(super) use categories::read_category;
pub(super) use cursor::is_name_character;
pub(super) use defined::{OPERATORS, looks_like_operator};
pub(crate) use formats::decode;

use self::formats::Setting;
use super::{Diagnostic, DiagnosticKind, Grammar, GrammarError};
use crate::error::Limit;
use crate::input::{Decoded, Encoding, decode_lines};
use crate::limits::Limits;

impl Grammar {
    /// Reads a grammar file, in any encoding that [`decode`](crate::input::decode) knows, under the default limits.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, GrammarError> {
        Self::load_with(path, &Limits::default())
    }

    /// As [`load`](Self::load), under these limits on the file's size and a rule's length.
    pub fn load_with(path: impl AsRef<Path>, limits: &Limits) -> Result<Self, GrammarError> {
        Self::load_as(path, None, limits)
    }

    /// As [`load_with`](Self::load_with). A file that is not in Unicode is read in `encoding`. Without
    /// one, an implausible guess draws a [warning](Self::warnings).
    pub fn load_as(
        path: impl AsRef<Path>,
        encoding: Option<Encoding>,
        limits: &Limits,
    ) -> Result<Self, GrammarError> {
        let path = path.as_ref();
        read_file(path, limits, |bytes| Self::from_file(bytes, path, encoding, limits))
    }

    /// The same, given the file's contents.
    pub(crate) fn from_file(
        bytes: &[u8],
        path: &Path,
        encoding: Option<Encoding>,
        limits: &Limits,
    ) -> Result<Self, GrammarError> {
        read_bytes(bytes, Setting { path: Some(path), encoding, limits })
    }

    /// Reads the contents of a grammar file. With no folder to look in, it cannot refer to others.
    pub fn from_bytes(bytes: &[u8], limits: &Limits) -> Result<Self, GrammarError> {
        read_bytes(bytes, Setting { path: None, encoding: None, limits })
    }
}

/// What `read` makes of a file's contents. An error names the file.
pub(crate) fn read_file<T>(
    path: &Path,
    limits: &Limits,
    read: impl FnOnce(&[u8]) -> Result<T, GrammarError>,
) -> Result<T, GrammarError> {
    let unreadable = |error: io::Error| {
        let kind = DiagnosticKind::Unreadable(error.kind());
        Diagnostic::new(kind, format!("cannot read the grammar: {error}")).into()
    };
    read_past(path, limits.max_grammar_size)
        .map_err(unreadable)
        .and_then(|bytes| read(&bytes))
        .map_err(|error| GrammarError { path: Some(path.into()), ..error })
}

fn read_bytes(bytes: &[u8], setting: Setting<'_>) -> Result<Grammar, GrammarError> {
    check_size(bytes, setting.limits)?;
    let Decoded { text, doubt } = decode(bytes, setting.encoding)?;
    let mut read = formats::read(&text, setting);
    let diagnostics = match &mut read {
        Ok(grammar) => Arc::get_mut(&mut grammar.weights).and_then(|it| it.warnings.get_mut()),
        // The wrong encoding can break the notation, but it does not make a picture of a grammar.
        Err(error) if error.diagnostics[0].kind == DiagnosticKind::Syntax => {
            Some(&mut error.diagnostics)
        }
        Err(_) => None,
    };
    if let Some((diagnostics, doubt)) = diagnostics.zip(doubt) {
        let place = diagnostics.partition_point(|other| other.line < Some(doubt.line));
        diagnostics.insert(place, doubt.into());
    }
    read
}

/// Reads a grammar's text under the default limits.
///
/// ```
/// let grammar: parsewood::Grammar = "S -> S 'and' S | 'fish'".parse()?;
/// assert_eq!(grammar.rules().len(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
impl FromStr for Grammar {
    type Err = GrammarError;

    fn from_str(text: &str) -> Result<Self, GrammarError> {
        let limits = Limits::default();
        check_size(text.as_bytes(), &limits)?;
        let setting = Setting { path: None, encoding: None, limits: &limits };
        formats::read(&decode_lines(text.as_bytes()), setting)
    }
}

/// Whether a line of input looks like a rule, a `%start` line or NLTK's header, which suggests that
/// the grammar was given in place of the sentences.
#[cfg(feature = "cli")]
pub(crate) fn looks_like_rule(line: &str) -> bool {
    let mut cursor = cursor::Cursor::new(line);
    cursor.skip_blanks();
    if cursor.eat("%") {
        cursor.skip_blanks();
        return cursor.plain_name() == "start";
    }
    header::Header::at(line, 0).is_some()
        || cursor.left_side().is_ok_and(|name| name.is_some()) && cursor.arrow()
}

/// Reads at most one byte past the limit, so that an endless file ends too.
fn read_past(path: &Path, limit: usize) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let most = (limit as u64).saturating_add(1);
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(file.metadata()?.len().min(most) as usize)?;
    file.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub(crate) fn check_size(bytes: &[u8], limits: &Limits) -> Result<(), GrammarError> {
    if bytes.len() > limits.max_grammar_size {
        return Err(Diagnostic::from(Limit::GrammarSize(limits.max_grammar_size)).into());
    }
    Ok(())
}

#[cfg(all(test, feature = "cli"))]
mod tests {
    use super::looks_like_rule;

    #[test]
    fn rules_are_told_from_sentences() {
        assert!(["NP -> Det N", "%start S", "S->'a'"].into_iter().all(looks_like_rule));
        assert!(!["a b", "follow the -> signs"].into_iter().any(looks_like_rule));
    }
}
