//! What is wrong with a grammar, and where: errors, warnings and lints, as data.

use std::fmt;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::{Error, Invalid, Limit, Remedy, Wording, reword};
use crate::input::{Doubt, Undecodable, excerpt};

/// What a [`Diagnostic`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DiagnosticKind {
    /// The file cannot be read.
    Unreadable(io::ErrorKind),
    /// The grammar is larger than the [`Limits`](crate::Limits) allow.
    Limit(Limit),
    /// The text holds no rules: it is empty, binary, or made of sentences or trees.
    NoRules,
    /// Features stand where no category can have them.
    FeatureGrammar,
    /// The notation is wrong, or may not mean what it seems to.
    Syntax,
    /// A weight is negative, or not a finite number.
    InvalidWeight,
    /// A terminal stands where a nonterminal must, or a symbol comes from another builder.
    InvalidSymbol,
    /// A nonterminal has no rules.
    Undefined,
    /// A terminal is empty or holds white space, so no word of a split line can match it.
    UnmatchableTerminal,
    /// The weights of a nonterminal's rules do not sum to one.
    WeightSum,
    /// Only some rules have weights.
    MissingWeight,
    /// The start symbol never leads to a nonterminal.
    Unreachable,
    /// A nonterminal has rules, but derives no sentence.
    Unproductive,
    /// A nonterminal derives itself and nothing else.
    Cycle,
    /// A rule is written twice.
    Duplicate,
    /// The file is not in the encoding that was named, or does not seem to be in the one guessed.
    Encoding,
    /// A feature is written only once in the grammar.
    LoneFeature,
    /// A feature has some value only once in the grammar.
    LoneValue,
    /// A variable is written only once in its rule.
    LoneVariable,
    /// No phrases have the features that a rule, or the start category, asks for.
    Unsatisfiable,
    /// A pattern and another terminal take the same word in the same place, and so make one tree twice.
    Overlap,
    /// The grammar is in a format that is not read.
    OtherFormat,
    /// A speech grammar refers to a file, or a rule in one, that cannot be had.
    Reference,
    /// A model is damaged or of a later version, or is read as a grammar; or a grammar is read as a model.
    Model,
    /// It takes a [Cargo feature](crate#cargo-features) that this build lacks.
    CargoFeature,
}

impl DiagnosticKind {
    /// A fixed name for scripts, such as `weight-sum`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Unreadable(_) => "unreadable",
            Self::Limit(_) => "limit",
            Self::NoRules => "no-rules",
            Self::FeatureGrammar => "feature-grammar",
            Self::Syntax => "syntax",
            Self::InvalidWeight => "invalid-weight",
            Self::InvalidSymbol => "invalid-symbol",
            Self::Undefined => "undefined",
            Self::UnmatchableTerminal => "unmatchable-terminal",
            Self::WeightSum => "weight-sum",
            Self::MissingWeight => "missing-weight",
            Self::Unreachable => "unreachable",
            Self::Unproductive => "unproductive",
            Self::Cycle => "cycle",
            Self::Duplicate => "duplicate",
            Self::Encoding => "encoding",
            Self::LoneFeature => "lone-feature",
            Self::LoneValue => "lone-value",
            Self::LoneVariable => "lone-variable",
            Self::Unsatisfiable => "unsatisfiable",
            Self::Overlap => "overlap",
            Self::OtherFormat => "other-format",
            Self::Reference => "reference",
            Self::Model => "model",
            Self::CargoFeature => "cargo-feature",
        }
    }
}

/// One error, warning or lint. It displays as `line 2, column 7: message; help`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// What it is about.
    pub kind: DiagnosticKind,
    /// What is wrong, in one line.
    pub message: String,
    /// The likely cause or remedy.
    pub help: Option<String>,
    /// The line, from 1, unless it concerns the whole file or a grammar made in code.
    pub line: Option<usize>,
    /// The place in that line. Most errors and warnings have one. Lints do not, as a grammar does
    /// not keep its text.
    pub snippet: Option<Snippet>,
    /// The option that `message` or `help` advises.
    pub(super) remedy: Option<Remedy>,
    /// Not so for a terminal with a space, which raw text can match.
    pub(crate) holds_for_raw_text: bool,
}

/// A line of a grammar file, with a part marked.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Snippet {
    /// The whole line, without its line end. It can be very long.
    pub text: Arc<str>,
    /// The marked bytes of `text`.
    pub span: Range<usize>,
    /// Where the mark begins, in characters from 1.
    pub column: usize,
}

impl Diagnostic {
    /// The same, with the remedy in a front end's own words.
    pub fn reworded(&self, wording: Wording) -> Self {
        let worded = |text: &String| reword(text, self.remedy, wording);
        Self {
            message: worded(&self.message),
            help: self.help.as_ref().map(worded),
            ..self.clone()
        }
    }

    pub(crate) fn new(kind: DiagnosticKind, message: impl Into<String>) -> Self {
        Self {
            kind,
            message: message.into(),
            help: None,
            line: None,
            snippet: None,
            remedy: None,
            holds_for_raw_text: true,
        }
    }

    /// The refusal of something that this build cannot read.
    pub(super) fn needs_cargo_feature(what: &str, feature: &str) -> Self {
        let message = format!("{what} needs parsewood's Cargo feature `{feature}`");
        Self::new(DiagnosticKind::CargoFeature, message).help("turn it on in Cargo.toml")
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub(super) fn advise(self, remedy: Remedy) -> Self {
        Self { remedy: Some(remedy), ..self.help(remedy.in_rust()) }
    }

    pub(super) fn on_line(self, line: Option<usize>) -> Self {
        Self { line, ..self }
    }
}

impl From<Limit> for Diagnostic {
    fn from(limit: Limit) -> Self {
        let remedy = Some(Remedy::Raise(limit));
        Self { remedy, ..Self::new(DiagnosticKind::Limit(limit), limit.to_string()) }
    }
}

impl From<Undecodable> for Diagnostic {
    fn from(error: Undecodable) -> Self {
        Self::new(DiagnosticKind::Encoding, error.cause()).on_line(Some(error.line))
    }
}

impl From<Doubt> for Diagnostic {
    fn from(doubt: Doubt) -> Self {
        Self::new(DiagnosticKind::Encoding, doubt.to_string())
            .advise(Remedy::NameEncoding)
            .on_line(Some(doubt.line))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.line, &self.snippet) {
            (Some(line), Some(snippet)) => write!(f, "line {line}, column {}: ", snippet.column)?,
            (Some(line), None) => write!(f, "line {line}: ")?,
            (None, _) => {}
        }
        f.write_str(&self.message)?;
        self.help.iter().try_for_each(|help| write!(f, "; {help}"))
    }
}

/// Why a grammar was refused: all its errors, in the order of their lines.
///
/// ```
/// let error = "S -> NP 'ran\nNP ::= 'we'".parse::<parsewood::Grammar>().unwrap_err();
/// let lines: Vec<_> = error.diagnostics().iter().map(|error| error.line).collect();
/// assert_eq!(lines, [Some(1), Some(2)]);
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct GrammarError {
    pub(super) diagnostics: Vec<Diagnostic>,
    pub(super) path: Option<PathBuf>,
}

impl GrammarError {
    pub(super) fn new(diagnostics: Vec<Diagnostic>) -> Self {
        Self { diagnostics, path: None }
    }

    /// The errors. There is at least one.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The file, if the grammar was loaded from one.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The same, with the remedies in a front end's own words.
    pub fn reworded(&self, wording: Wording) -> Self {
        let diagnostics = self.diagnostics.iter().map(|each| each.reworded(wording)).collect();
        Self { diagnostics, path: self.path.clone() }
    }
}

impl From<Diagnostic> for GrammarError {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::new(vec![diagnostic])
    }
}

/// Each error, with the line that it points at below it.
impl fmt::Display for GrammarError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, diagnostic) in self.diagnostics.iter().enumerate() {
            if index > 0 {
                writeln!(f)?;
            }
            if let Some(path) = &self.path {
                write!(f, "{}: ", path.display())?;
            }
            write!(f, "{diagnostic}")?;
            if let Some(Snippet { text, span, .. }) = &diagnostic.snippet {
                let shown_before = text[..span.start].char_indices().nth_back(40);
                let start = shown_before.map_or(0, |(start, _)| start);
                write!(f, "\n    {}{}", if start > 0 { "…" } else { "" }, excerpt(&text[start..]))?;
            }
        }
        Ok(())
    }
}

/// The same as `Display`, since this is what `unwrap` and an error from `main` print.
impl fmt::Debug for GrammarError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for GrammarError {}

impl From<GrammarError> for Error {
    fn from(error: GrammarError) -> Self {
        match error.diagnostics[0].kind {
            DiagnosticKind::Limit(limit) => limit.into(),
            _ => Invalid::Grammar(error.to_string()).into(),
        }
    }
}
