//! Speech grammars: JSGF, and SRGS in its ABNF and XML forms.
//!
//! `header` tells the form. `jsgf` and `abnf`, which share `lexer` and `expansion`, and `xml` each make a
//! `document` of `node`s. `link` puts the main file's rules on a sheet, a `body` for each alternative, and
//! asks `resolve` what each reference means. That may add to the `files`, all of which come from one `folder`.

mod abnf;
mod body;
mod document;
mod expansion;
mod files;
mod folder;
mod header;
mod jsgf;
mod lexer;
mod link;
mod node;
mod resolve;
#[cfg(feature = "xml")]
mod xml;

pub(super) use header::{Form, declared_encoding};

use super::Setting;
use crate::grammar::reader::sheet::Sheet;
use crate::grammar::reader::source::locate;
use crate::grammar::{Grammar, GrammarError};

pub(super) fn read(text: &str, form: Form, setting: Setting<'_>) -> Result<Grammar, GrammarError> {
    let files = files::Files::new(text, form, setting)
        .map_err(|fault| GrammarError::new(locate(text, vec![fault])))?;
    link::link(text, files, Sheet::new(setting.limits))
}
