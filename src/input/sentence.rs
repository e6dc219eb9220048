//! A sentence: words, each with the categories that a tagger proposes for it, if any.

use std::fmt;

use super::form::Form;
use crate::error::Mistake;
use crate::support::bytes_of;

/// The words to parse.
///
/// A plain word stands for the terminal of the same name. A tagged word stands for any of its
/// tags, which name terminals or nonterminals, and appears under the chosen tag in trees. A sentence can
/// also be [raw text](Self::raw), or be made from a [lattice](Self::lattice).
///
/// ```
/// use parsewood::Sentence;
///
/// assert_eq!(Sentence::from("they can  fish"), Sentence::from(["they", "can", "fish"]));
///
/// let mut tagged = Sentence::new();
/// tagged.push_tagged("they", [("PRP", 1.0)]);
/// tagged.push_tagged("fish", [("VB", 0.7), ("NN", 0.3)]);
/// assert_eq!(tagged.to_string(), "they fish");
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sentence {
    /// The words, each followed by one space.
    text: String,
    /// Where each word's space ends in `text`.
    ends: Vec<usize>,
    /// Sorted by position. A word with none is plain.
    candidates: Vec<Candidate>,
    /// What is parsed in place of the words, if anything.
    pub(super) form: Option<Box<Form>>,
}

/// A symbol that a word may stand for.
#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub position: usize,
    pub name: Box<str>,
    pub weight: f64,
    pub role: Role,
}

#[derive(Clone, Debug)]
pub(crate) enum Role {
    /// Trees show it above the word.
    Tag,
    /// It is a terminal that the word replaces.
    StandIn,
    /// The same, unless the parser has a reading of its own for the word.
    Class {
        /// The classes that the word would have in other cases.
        other_cases: Box<[Box<str>]>,
    },
    /// It is a nonterminal that a model puts over the word, unless the parser has a reading of its own.
    Guess,
}

impl Candidate {
    #[inline]
    pub fn check(&self, word: &str) -> Result<(), Mistake> {
        let &Self { position, ref name, weight, .. } = self;
        if (0.0..f64::INFINITY).contains(&weight) {
            return Ok(());
        }
        Err(Mistake::TagWeight { position, word: word.into(), tag: name.to_string(), weight })
    }

    #[inline]
    pub fn is_tag(&self) -> bool {
        matches!(self.role, Role::Tag)
    }
}

/// A class equals the stand-in of the same name.
impl PartialEq for Candidate {
    fn eq(&self, other: &Self) -> bool {
        (self.position, &self.name, self.weight, self.is_tag())
            == (other.position, &other.name, other.weight, other.is_tag())
    }
}

impl Sentence {
    /// The empty sentence.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a plain word. A sentence that was a lattice or raw text keeps only its own words.
    #[inline]
    pub fn push(&mut self, word: &str) {
        self.form = None;
        self.text.push_str(word);
        self.text.push(' ');
        self.ends.push(self.text.len());
    }

    /// Adds a word with its candidate tags and their weights. With no tags, the word is plain.
    pub fn push_tagged<T: AsRef<str>>(
        &mut self,
        word: &str,
        tags: impl IntoIterator<Item = (T, f64)>,
    ) {
        self.push_candidates(word, tags, Role::Tag);
    }

    /// Adds a word that is parsed as another terminal, such as its class, yet shown as itself.
    pub fn push_as(&mut self, word: &str, terminal: &str) {
        self.push_in_role(word, terminal, Role::StandIn);
    }

    /// Adds a word with some names and weights, all in one role.
    pub(crate) fn push_candidates<T: AsRef<str>>(
        &mut self,
        word: &str,
        all: impl IntoIterator<Item = (T, f64)>,
        role: Role,
    ) {
        let position = self.len();
        self.candidates.extend(all.into_iter().map(|(name, weight)| Candidate {
            position,
            name: name.as_ref().into(),
            weight,
            role: role.clone(),
        }));
        self.push(word);
    }

    pub(crate) fn push_in_role(&mut self, word: &str, name: &str, role: Role) {
        let position = self.len();
        self.candidates.push(Candidate { position, name: name.into(), weight: 1.0, role });
        self.push(word);
    }

    /// The number of words.
    #[inline]
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether it has no words.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The word at a position, counted from zero.
    #[inline]
    pub fn word(&self, position: usize) -> Option<&str> {
        let end = *self.ends.get(position)?;
        let start = position.checked_sub(1).map_or(0, |before| self.ends[before]);
        Some(&self.text[start..end - 1])
    }

    /// The words, in order.
    pub fn words(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        (0..self.len()).map(|position| self.word(position).unwrap_or_default())
    }

    /// The tags of the word at a position, with their weights.
    pub fn tags(&self, position: usize) -> impl Iterator<Item = (&str, f64)> {
        let tags = self.candidates(position).iter().filter(|candidate| candidate.is_tag());
        tags.map(|candidate| (&*candidate.name, candidate.weight))
    }

    /// Finds the first tag whose weight a parser would refuse.
    pub fn check(&self) -> Result<(), Mistake> {
        let word = |position| self.word(position).unwrap_or_default();
        self.candidates.iter().try_for_each(|candidate| candidate.check(word(candidate.position)))
    }

    /// Whether no word has a candidate.
    pub(crate) fn is_plain(&self) -> bool {
        self.candidates.is_empty()
    }

    /// Whether any word has a tag.
    pub(crate) fn is_tagged(&self) -> bool {
        self.all_words().candidates.iter().any(Candidate::is_tag)
    }

    #[inline]
    pub(crate) fn candidates(&self, position: usize) -> &[Candidate] {
        let rest = &self.candidates[self.candidates.partition_point(|c| c.position < position)..];
        &rest[..rest.partition_point(|c| c.position == position)]
    }

    /// The bytes that it holds, for the memory limit.
    pub(crate) fn bytes(&self) -> usize {
        let own = self.text.capacity() + bytes_of(&self.ends) + 2 * bytes_of(&self.candidates);
        own + self.form.as_deref().map_or(0, Form::bytes)
    }

    /// Keeps the first words.
    pub(crate) fn truncate(&mut self, words: usize) {
        self.ends.truncate(words);
        self.text.truncate(self.ends.last().copied().unwrap_or(0));
        self.candidates.truncate(self.candidates.partition_point(|c| c.position < words));
    }

    /// Adds the word at a position of another sentence, with its candidates.
    pub(crate) fn push_from(&mut self, other: &Self, at: usize) {
        let position = self.len();
        self.candidates
            .extend(other.candidates(at).iter().map(|c| Candidate { position, ..c.clone() }));
        self.push(other.word(at).unwrap_or_default());
    }
}

/// The words, separated by spaces.
impl fmt::Display for Sentence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.text.strip_suffix(' ').unwrap_or_default())
    }
}

/// Splits the text at white space.
impl From<&str> for Sentence {
    fn from(text: &str) -> Self {
        let text = text.trim();
        if text.is_empty() || !is_single_spaced(text) {
            return text.split_whitespace().collect();
        }
        let text = [text, " "].concat();
        let mut ends = vec![0; memchr::memchr_iter(b' ', text.as_bytes()).count()];
        // Every byte is written down as its word's end, since a branch would often be mispredicted.
        let mut word = 0;
        for (position, byte) in text.bytes().enumerate() {
            ends[word] = position + 1;
            word += usize::from(byte == b' ');
        }
        Self { text, ends, ..Self::new() }
    }
}

/// Whether all its white space is single spaces, so that it can be stored as it stands.
pub(crate) fn is_single_spaced(text: &str) -> bool {
    // Other white space begins with one of these bytes. A fold that never stops early is vectorised.
    let may_be_odd = |byte| matches!(byte, b'\t'..=b'\r' | 0xc2 | 0xe1..=0xe3);
    let has_odd = text.bytes().fold(false, |found, byte| found | may_be_odd(byte))
        && text.contains(|c: char| c.is_whitespace() && c != ' ');
    !has_odd && !text.contains("  ")
}

impl From<&String> for Sentence {
    fn from(text: &String) -> Self {
        text.as_str().into()
    }
}

impl From<String> for Sentence {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl From<&Sentence> for Sentence {
    fn from(sentence: &Sentence) -> Self {
        sentence.clone()
    }
}

impl<T: AsRef<str>> From<&[T]> for Sentence {
    fn from(words: &[T]) -> Self {
        words.iter().collect()
    }
}

impl<T: AsRef<str>, const N: usize> From<[T; N]> for Sentence {
    fn from(words: [T; N]) -> Self {
        words.iter().collect()
    }
}

impl<T: AsRef<str>> FromIterator<T> for Sentence {
    fn from_iter<I: IntoIterator<Item = T>>(words: I) -> Self {
        let mut sentence = Self::new();
        words.into_iter().for_each(|word| sentence.push(word.as_ref()));
        sentence
    }
}
