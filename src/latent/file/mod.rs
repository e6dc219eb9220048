//! A model's file: a line with the version, and then in Base64 its [lists](Stored) as Postcard writes them,
//! followed by their CRC-32.
//!
//! It is text so that it survives what befalls a command's output: other line ends, and other encodings.

mod stored;

use std::fmt;
use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use self::stored::Stored;
use super::Model;
use crate::grammar::{
    Diagnostic, DiagnosticKind, Grammar, GrammarError, MODEL_HEADER, check_size, read_file,
};
use crate::input::{Encoding, decode, excerpt};
use crate::limits::Limits;

/// Raise it when the lists or the names of features change, and keep reading the earlier ones.
const VERSION: u64 = 1;

/// The bytes that a line stands for.
const LINE: usize = 768;

/// What a file holds that may be either.
#[derive(Clone, Debug)]
pub enum Loaded {
    /// A grammar, in any format.
    Grammar(Grammar),
    /// A model.
    Model(Model),
}

impl Loaded {
    /// Reads a file once, and tells by its content which it is. The arguments are as for [`Grammar::load_as`].
    pub fn load(
        path: impl AsRef<Path>,
        encoding: Option<Encoding>,
        limits: &Limits,
    ) -> Result<Self, GrammarError> {
        read_file(path.as_ref(), limits, |bytes| match is_model(bytes) {
            true => Model::from_bytes(bytes, limits).map(Self::Model),
            false => Grammar::from_file(bytes, path.as_ref(), encoding, limits).map(Self::Grammar),
        })
    }

    /// The grammar, or the model's coarse one.
    pub fn grammar(&self) -> &Grammar {
        match self {
            Self::Grammar(grammar) => grammar,
            Self::Model(model) => model.grammar(),
        }
    }
}

impl Model {
    /// Reads a model's file, under the default limits.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, GrammarError> {
        Self::load_with(path, &Limits::default())
    }

    /// The same under this limit on a [grammar's size](Limits::max_grammar_size).
    pub fn load_with(path: impl AsRef<Path>, limits: &Limits) -> Result<Self, GrammarError> {
        read_file(path.as_ref(), limits, |bytes| Self::from_bytes(bytes, limits))
    }

    /// Reads the contents of a model's file. One that is damaged, or of a later version, is refused.
    pub fn from_bytes(bytes: &[u8], limits: &Limits) -> Result<Self, GrammarError> {
        check_size(bytes, limits)?;
        let text = decode(bytes);
        let (header, body) =
            text.trim_start().split_once(['\n', '\r']).unwrap_or((text.trim_start(), ""));
        check_header(header)?;
        let bytes = payload(body).map_err(damaged)?;
        let stored = postcard::take_from_bytes::<Stored<'_>>(&bytes)
            .ok()
            .filter(|(_, rest)| rest.is_empty());
        let (stored, _) = stored.ok_or_else(|| damaged("its lists cannot be read"))?;
        stored.into_model().map_err(damaged)
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut bytes =
            postcard::to_allocvec(&Stored::of(self)).expect("all lists know their lengths");
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        writeln!(f, "{MODEL_HEADER} {VERSION}")?;
        bytes.chunks(LINE).try_for_each(|line| writeln!(f, "{}", STANDARD.encode(line)))
    }
}

fn is_model(bytes: &[u8]) -> bool {
    decode(&bytes[..bytes.len().min(128)]).trim_start().starts_with(MODEL_HEADER)
}

fn check_header(line: &str) -> Result<(), GrammarError> {
    let Some(version) = line.strip_prefix(MODEL_HEADER).map(str::trim) else {
        let help = format!("a model's first line begins with `{MODEL_HEADER}`");
        return Err(refusal("this is not a model".into(), &help));
    };
    match version.parse() {
        Ok(VERSION) => Ok(()),
        Ok(later) if later > VERSION => Err(refusal(
            format!(
                "the model has format {later}, and this parsewood reads formats up to {VERSION}"
            ),
            "upgrade parsewood",
        )),
        _ => Err(damaged(&format!("`{}` is no version of its format", excerpt(version)))),
    }
}

/// The bytes of the lists.
fn payload(body: &str) -> Result<Vec<u8>, &'static str> {
    let (mut bytes, flaw) =
        (Vec::with_capacity(body.len() / 4 * 3), "it has been cut short or changed");
    for line in body.split('\n').flat_map(|line| line.split('\r')) {
        STANDARD.decode_vec(line.trim(), &mut bytes).map_err(|_| flaw)?;
    }
    let sum = bytes.split_off(bytes.len().saturating_sub(4));
    if sum == crc32fast::hash(&bytes).to_le_bytes() { Ok(bytes) } else { Err(flaw) }
}

fn damaged(flaw: &str) -> GrammarError {
    refusal(format!("the model is damaged: {flaw}"), "copy it or train it again")
}

fn refusal(message: String, help: &str) -> GrammarError {
    Diagnostic::new(DiagnosticKind::Model, message).help(help).into()
}
