//! Remedies that each front end has its own name for.

use super::Limit;

/// What a message advises, where that is an option: a field in Rust, a flag in the command, an
/// argument in Python. Messages leave these words to a [`Wording`].
///
/// ```
/// use parsewood::{Error, Limit, Remedy};
///
/// fn in_my_app(remedy: Remedy) -> String {
///     match remedy {
///         Remedy::Raise(limit) => format!("set {} in app.toml", limit.name()),
///         other => other.in_rust(),
///     }
/// }
/// let message = Error::Limit(Limit::States(9)).worded(in_my_app);
/// assert_eq!(message, "over the limit of 9 automaton states; set max_states in app.toml");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Remedy {
    /// Raise this limit.
    Raise(Limit),
    /// Name the grammar file's encoding.
    NameEncoding,
    /// Match words in any case.
    IgnoreCase,
    /// Read the text as tagged.
    ReadTagged,
    /// Sample by weight, not uniformly.
    SampleByWeight,
    /// Make a grammar from the treebank that was given in place of one.
    Induce,
    /// Score only the short sentences.
    ScoreShort,
    /// Read the file as a model.
    LoadModel,
}

/// A front end's words for each remedy.
pub type Wording = fn(Remedy) -> String;

impl Remedy {
    /// The words for a Rust program.
    pub fn in_rust(self) -> String {
        match self {
            // Released programs look for the flag in this message.
            Self::Raise(limit) => {
                format!("raise `Limits::{}` ({} in the command)", limit.name(), flag(limit))
            }
            Self::NameEncoding => "name its encoding with `Grammar::load_as`".into(),
            Self::IgnoreCase => "try `ParserBuilder::ignore_case`".into(),
            Self::ReadTagged => "try `Sentence::tagged`".into(),
            Self::SampleByWeight => "sample by weight instead".into(),
            Self::Induce => "`Treebank::induce` makes a grammar from a treebank".into(),
            Self::ScoreShort => "set `Scoring::max_words`".into(),
            Self::LoadModel => "read it with `Model::load`".into(),
        }
    }

    /// The command's words. They are here because the reports of `render` are its output too.
    pub(crate) fn in_command(self) -> String {
        match self {
            Self::Raise(limit) => {
                format!("raise it with {} ({} in the library)", flag(limit), limit.name())
            }
            Self::NameEncoding => {
                "name its encoding with --encoding (encoding in the library)".into()
            }
            Self::IgnoreCase => "try --ignore-case".into(),
            Self::ReadTagged => "try --tagged".into(),
            Self::SampleByWeight => "sample by weight instead".into(),
            Self::Induce => "`parsewood induce` makes a grammar from a treebank".into(),
            Self::ScoreShort => "give --max-words".into(),
            Self::LoadModel => "give its file in place of the grammar".into(),
        }
    }
}

/// A message that was written with `remedy` in Rust's words, with other words in their place. It is
/// for the errors whose text is a public field, and so is written before the reader is known.
pub(crate) fn reword(message: &str, remedy: Option<Remedy>, wording: Wording) -> String {
    match remedy {
        Some(remedy) => message.replacen(&remedy.in_rust(), &wording(remedy), 1),
        None => message.into(),
    }
}

fn flag(limit: Limit) -> String {
    format!("--{}", limit.name().replace('_', "-"))
}
