//! Tagged text: `they/PRP can/MD:0.7|NN:0.3`.

use super::{Lattice, Sentence};
use crate::error::{Error, Invalid, Mistake, TokenFault};

impl Sentence {
    /// Reads tagged text: each token is a word, a slash and its tags.
    ///
    /// The last slash ends the word. Bars separate tags, and a tag may end with a colon and a
    /// weight, which is otherwise 1.
    ///
    /// ```
    /// let sentence = parsewood::Sentence::tagged("can/MD:0.7|NN:0.3 1/2/CD ;/:")?;
    /// assert_eq!(sentence.to_string(), "can 1/2 ;");
    /// assert!(sentence.tags(0).eq([("MD", 0.7), ("NN", 0.3)]));
    /// assert!(sentence.tags(2).eq([(":", 1.0)]));
    /// # Ok::<(), parsewood::Error>(())
    /// ```
    pub fn tagged(text: &str) -> Result<Self, Error> {
        Ok(Self::read_tagged(text).map_err(Invalid::Checked)?)
    }

    /// The same, with the fault as data.
    pub fn read_tagged(text: &str) -> Result<Self, Mistake> {
        let mut sentence = Self::new();
        for token in text.split_whitespace() {
            let position = sentence.len();
            let (word, tags) = split(token).map_err(|fault| Mistake::TaggedToken {
                position,
                token: token.into(),
                fault,
            })?;
            sentence.push_tagged(word, tags);
        }
        Ok(sentence)
    }
}

impl Lattice {
    /// The same lattice, with each word read as a token of [tagged text](Sentence::tagged). A fault's
    /// position is its arc's number.
    pub fn read_tagged(&self) -> Result<Self, Mistake> {
        let mut words = Sentence::new();
        for (position, token) in self.arcs().map(|arc| arc.word).enumerate() {
            let mistake = |fault| Mistake::TaggedToken {
                position,
                token: token.unwrap_or_default().into(),
                fault,
            };
            let (word, tags) = token.map(split).transpose().map_err(mistake)?.unwrap_or_default();
            words.push_tagged(word, tags);
        }
        Ok(self.with_words(words))
    }
}

type Tag<'t> = (&'t str, f64);

fn split(token: &str) -> Result<(&str, Vec<Tag<'_>>), TokenFault> {
    // A slash at the very end is a tag, as in `///`.
    let slash = token.strip_suffix('/').unwrap_or(token).rfind('/');
    match slash.map(|slash| (&token[..slash], &token[slash + 1..])) {
        None => Err(TokenFault::NoTag),
        Some(("", _)) => Err(TokenFault::NoWord),
        Some((word, "|")) => Ok((word, vec![("|", 1.0)])),
        Some((word, tags)) => Ok((word, tags.split('|').map(tag).collect::<Result<_, _>>()?)),
    }
}

/// A colon begins a weight only if a number follows, since tags have colons too: `:`, `VER:pres`.
fn tag(text: &str) -> Result<Tag<'_>, TokenFault> {
    let is_numeric = |weight: &str| {
        weight.contains(|c: char| c.is_ascii_digit())
            && weight.chars().all(|c| c.is_ascii_digit() || ".,+-eE%".contains(c))
            || matches!(weight, "nan" | "NaN" | "inf" | "-inf")
    };
    let weighted = text.rsplit_once(':').filter(|(_, weight)| is_numeric(weight));
    let (name, weight) = weighted.unwrap_or((text, "1"));
    match weight.parse::<f64>() {
        _ if name.is_empty() => Err(TokenFault::EmptyTag),
        Ok(weight) if weight < 0.0 => Err(TokenFault::NegativeWeight),
        Ok(weight) if weight.is_finite() => Ok((name, weight.abs())),
        Err(_) if weight.contains(',') => Err(TokenFault::DecimalComma),
        _ => Err(TokenFault::NotFinite),
    }
}
