//! The ways in which a line of text can stand for a sentence.

use super::Sentence;
use crate::error::Mistake;

/// How a text is read as a [`Sentence`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TextFormat {
    /// Words between white space.
    #[default]
    Words,
    /// As by [`Sentence::tagged`].
    Tagged,
    /// As by [`Sentence::raw`].
    Raw,
    /// As by [`Sentence::unspaced`].
    Unspaced,
}

impl TextFormat {
    #[inline]
    pub(crate) fn read(self, text: &str) -> Result<Sentence, Mistake> {
        Ok(match self {
            Self::Words => text.into(),
            Self::Tagged => Sentence::read_tagged(text)?,
            Self::Raw => Sentence::raw(text),
            Self::Unspaced => Sentence::unspaced(text),
        })
    }
}
