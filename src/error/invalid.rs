//! The causes that version 0.1 reported as [`Error::Invalid`], and so must still report as text.
//!
//! The list is closed. A new cause is a [`Mistake`].

use super::{Error, Mistake};
use crate::support::escape::excerpt;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Invalid<'a> {
    /// One that a public check also gives as data.
    #[error(transparent)]
    Checked(Mistake),
    /// The text of a `GrammarError`, which is data itself.
    #[error("{0}")]
    Grammar(String),

    #[error("there is no {noun} `{name}`; choose from {}", choices.join(", "))]
    UnknownOption { noun: &'a str, name: &'a str, choices: &'a [&'a str] },
    #[error(
        "there is no encoding `{}`; give a WHATWG name, such as gb18030, big5, shift_jis, euc-kr, \
         koi8-r or windows-1250",
        excerpt(name)
    )]
    UnknownEncoding { name: &'a str },
    #[error("the grammar has no nonterminal `{name}`")]
    UnknownStart { name: &'a str },
    #[error("the grammar has no category `{name}` for unknown words")]
    UnknownCategory { name: &'a str },

    #[error("more than {most} brackets are required over {span:?}")]
    TooManyBrackets { most: u32, span: std::ops::Range<usize> },
    #[error("every tree weighs zero, so none has a share")]
    Weightless,
    #[error("the trees are too many to compare")]
    TooManyTrees,

    #[error("`factored` is not a textbook table; choose from lr0, slr, lalr, lr1")]
    NotTextbook,
    #[error(
        "the deterministic parser needs one terminal for each word, but the tags of `{word}` name \
         a nonterminal or several symbols"
    )]
    NotOneTerminal { word: &'a str },
    #[error(
        "with its conflicts settled, the parser would reduce `{rule}` for ever; the general parser \
         has no such loop"
    )]
    EndlessReduction { rule: &'a str },
    #[error(
        "gss pops to whole levels, which is sound only for an automaton that was built from a \
         grammar; choose tomita, lang, tree or list"
    )]
    GssWithoutGrammar,

    #[error(
        "state {state} has a reduction that pops nothing, which could push for ever without \
         reading a word; let the automaton step over the empty symbol instead"
    )]
    PopsNothing { state: &'a str },
    #[error("the automaton has no line `start STATE`")]
    NoStartState,
    #[error("there can be only one start state")]
    SecondStartState,
    #[error("`{text}` is not a number of states to pop")]
    BadLength { text: &'a str },
    #[error(
        "expected `start STATE`, `final STATE...`, `shift STATE SYMBOL TARGET...` or \
         `reduce STATE LENGTH SYMBOL [LOOKAHEAD...]`"
    )]
    BadInstruction,
    #[error("line {line}: {cause}")]
    OnLine { line: usize, cause: Error },
}

impl From<Invalid<'_>> for Error {
    #[cold]
    fn from(cause: Invalid<'_>) -> Self {
        Self::Invalid(cause.to_string())
    }
}
