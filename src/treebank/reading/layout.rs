//! The ways in which treebanks depart from the Penn Treebank's layout, and the choice among them.

use std::fmt;
use std::path::PathBuf;

use crate::error::Error;
use crate::input::{Doubt, Encoding};
use crate::support::named_options;
use crate::treebank::TreebankError;

/// One habit of writing trees. It is assumed where the files show it, unless a [`Reading`] decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Convention {
    /// A line that is not indented ends the tree before it, closed or not.
    Margins,
    /// A tree may follow markup on its line: `<S ID=2>( (S …`.
    Markup,
    /// A tree may follow an ID on its line: `7 (S …`.
    IdColumn,
    /// A bracket after a backslash is text: `(SYM \))`.
    Escapes,
    /// Brackets stand in words as they are: `(-LRB- ()`, `(NN fern(s))`.
    RawBrackets,
    /// A no-break space inside a word is part of it, and becomes `_`.
    HardSpaces,
    /// Labels end in features, which are dropped: `NC##lem=mousse|g=f##`.
    Features,
    /// `ID` beside the root, and `CODE` anywhere, are no part of the sentence.
    Metadata,
    /// Words have brackets of their own: `(NN (fern))`.
    BracketedWords,
    /// A punctuation mark alone in brackets is a word and its own tag: `(.)`.
    BareMarks,
    /// So is a run of marks: `(--)`. As in NLTK, this is never assumed.
    BareRuns,
    /// A word is followed by its lemma, which is dropped: `(nc musgos musgo)`.
    Lemmas,
    /// The same, with a hyphen between them: `(NS mosar-mosi)`.
    HyphenLemmas,
    /// Traces have no tag of their own, and are given `-NONE-`: `(NP *T*-1)`, `(C 0)`.
    Traces,
    /// Words are numbered, so that trees can be discontinuous, which is a fault: `(VB 0=pull)`.
    NumberedWords,
    /// A hyphen in a tag begins no function tag: `v-fin`.
    WholeTags,
}

named_options!(Convention, "convention", {
    Margins => "margins",
    Markup => "markup",
    IdColumn => "id-column",
    Escapes => "escapes",
    RawBrackets => "raw-brackets",
    HardSpaces => "hard-spaces",
    Features => "features",
    Metadata => "metadata",
    BracketedWords => "bracketed-words",
    BareMarks => "bare-marks",
    BareRuns => "bare-runs",
    Lemmas => "lemmas",
    HyphenLemmas => "hyphen-lemmas",
    Traces => "traces",
    NumberedWords => "numbered-words",
    WholeTags => "whole-tags",
});

impl Convention {
    /// The length of a table with a row for each.
    pub(super) const COUNT: usize = Self::ALL.len();

    /// Reads a list such as `lemmas,no-traces`, for [`Reading::layout`]. `plain` rules out all.
    pub fn read_list(text: &str) -> Result<Vec<(Self, bool)>, Error> {
        let mut layout = Vec::new();
        for name in text.split(',').map(str::trim) {
            match name.strip_prefix("no-") {
                _ if name == "plain" => layout.extend(Self::ALL.iter().map(|&it| (it, false))),
                Some(name) => layout.push((name.parse()?, false)),
                None => layout.push((name.parse()?, true)),
            }
        }
        Ok(layout)
    }

    fn claim(self) -> &'static str {
        match self {
            Self::Margins => "a line that is not indented ends a tree",
            Self::Markup => "trees follow markup on their lines",
            Self::IdColumn => "the text before a tree is its ID",
            Self::Escapes => "a bracket after a backslash is text",
            Self::RawBrackets => "some brackets are words, or parts of words",
            Self::HardSpaces => "a no-break space joins the parts of a word",
            Self::Features => "`##…##` in a label holds features",
            Self::Metadata => "`ID` and `CODE` nodes are no part of a sentence",
            Self::BracketedWords => "words have brackets of their own",
            Self::BareMarks => "a mark alone in brackets, such as `(.)`, is a word",
            Self::BareRuns => "a run of marks in brackets, such as `(--)`, is a word",
            Self::Lemmas => "leaves are `(tag word lemma)`",
            Self::HyphenLemmas => "leaves are `(tag word-lemma)`",
            Self::Traces => "leaves such as `*T*-1` and `*0*` are traces",
            Self::NumberedWords => "leaves are `number=word`",
            Self::WholeTags => "the hyphen in a tag such as `v-fin` is part of it",
        }
    }
}

/// The conventions by which one file is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Layout(u32);

impl Layout {
    pub fn of(holds: impl FnMut(&Convention) -> bool) -> Self {
        Convention::ALL.iter().copied().filter(holds).fold(Self::default(), Self::with)
    }

    #[inline]
    pub fn has(self, convention: Convention) -> bool {
        self.0 >> convention as u32 & 1 == 1
    }

    #[must_use]
    pub fn with(self, convention: Convention) -> Self {
        Self(self.0 | 1 << convention as u32)
    }
}

/// How [`Treebank::load_with`](crate::treebank::Treebank::load_with) reads.
///
/// ```
/// use parsewood::treebank::{Convention, Reading, Treebank};
///
/// let mut reading = Reading::default();
/// reading.skip_faulty = true;
/// reading.layout.push((Convention::Lemmas, true));
/// let text = "(S (V went go))\n(S (V came come)";
/// let treebank = Treebank::read_with(text.as_bytes(), &reading, &Default::default())?;
/// assert!(treebank.trees().map(|tree| tree.to_string()).eq(["(S (V went))"]));
/// assert_eq!(treebank.faults().next().unwrap().line, Some(2));
/// # Ok::<(), parsewood::treebank::TreebankError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading {
    /// The encoding of the files that are not in Unicode.
    pub encoding: Option<Encoding>,
    /// Conventions that hold, or do not, whatever the files show. A later entry beats an earlier.
    pub layout: Vec<(Convention, bool)>,
    /// Goes on past a tree that cannot be read, and keeps its [fault](crate::treebank::Treebank::faults).
    pub skip_faulty: bool,
}

impl Reading {
    /// Whether a convention holds, unless that is left to the files.
    pub(super) fn decision(&self, convention: Convention) -> Option<bool> {
        self.layout.iter().rev().find(|(named, _)| *named == convention).map(|&(_, holds)| holds)
    }
}

/// Something that the reader of a treebank should be told. Its message begins with the place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// The first file that it applies to, if that has a name.
    pub path: Option<PathBuf>,
    /// The first line there, from 1.
    pub line: usize,
    /// What was found.
    pub finding: Finding,
}

/// What a [`Note`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Finding {
    /// The files show this convention, and were read by it.
    Assumed(Convention),
    /// It would fit, but the files do not prove it, and were not read by it.
    Possible(Convention),
    /// The file seems to be in another encoding than it was read in.
    Encoding(Doubt),
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cause = match self.finding {
            Finding::Assumed(convention) => format!("assumed that {}", convention.claim()),
            Finding::Possible(convention) => format!("did not assume that {}", convention.claim()),
            Finding::Encoding(doubt) => doubt.to_string(),
        };
        let (path, line) = (self.path.clone(), Some(self.line));
        TreebankError { path, line, ..TreebankError::new(cause) }.fmt(f)
    }
}
