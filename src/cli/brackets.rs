//! `--require`, `--forbid` and `--no-cross`.

use std::ops::Range;

use super::help;
use super::question::Question;
use crate::analyzer::Analysis;
use crate::error::Error;
use crate::forest::Bracket;
use crate::input::{Sentence, excerpt, nfc};

#[derive(clap::Args)]
pub struct BracketOptions {
    /// Keep only trees with this constituent: `NP:2..5` (word positions from 0, without the last) or
    /// `NP:the man`; the label is optional; may be repeated
    #[arg(long, value_name = "BRACKET", value_parser = read, allow_hyphen_values = true)]
    #[arg(help_heading = help::BRACKETS)]
    require: Vec<Written>,
    /// Keep only trees without this constituent; may be repeated
    #[arg(long, value_name = "BRACKET", value_parser = read, allow_hyphen_values = true)]
    #[arg(help_heading = help::BRACKETS)]
    forbid: Vec<Written>,
    /// Keep only trees in which no constituent, of any label, has some of these words and some others
    /// but not all of these; may be repeated
    #[arg(long, value_name = "BRACKET", value_parser = read, allow_hyphen_values = true)]
    #[arg(help_heading = help::BRACKETS)]
    no_cross: Vec<Written>,
}

impl BracketOptions {
    pub fn is_empty(&self) -> bool {
        self.require.is_empty() && self.forbid.is_empty() && self.no_cross.is_empty()
    }

    /// The sentence's trees that fit the brackets.
    pub fn parse(&self, question: &Question<'_>) -> Result<Analysis, Error> {
        let analysis = self.parse_unchecked(question)?;
        analysis.forest().check_empty().map(|_| analysis)
    }

    /// The same, as by [`Analysis::filter_unchecked`].
    pub fn parse_unchecked(&self, question: &Question<'_>) -> Result<Analysis, Error> {
        let analysis = question.parse()?;
        if self.is_empty() {
            return Ok(analysis);
        }
        let find = |written: &[Written]| {
            let mut brackets = Vec::new();
            for Written { label, extent } in written {
                let bracket = |span| match label {
                    Some(label) => Bracket::labelled(label, span),
                    None => Bracket::new(span),
                };
                let spans = extent.spans(analysis.forest().sentence())?;
                brackets.extend(spans.into_iter().map(bracket));
            }
            Ok::<Vec<Bracket>, Error>(brackets)
        };
        let (required, mut forbidden) = (find(&self.require)?, find(&self.forbid)?);
        forbidden
            .extend(find(&self.no_cross)?.into_iter().map(|b| Bracket::new(b.span).crossing()));
        analysis.filter_unchecked(&required, &forbidden)
    }
}

/// A bracket as the command line gives it.
#[derive(Clone)]
struct Written {
    label: Option<String>,
    extent: Extent,
}

#[derive(Clone)]
enum Extent {
    Positions(Range<usize>),
    /// Wherever these words stand.
    Words(Sentence),
}

impl Extent {
    fn spans(&self, sentence: &Sentence) -> Result<Vec<Range<usize>>, Error> {
        let words = match self {
            Self::Positions(span) => return Ok(vec![span.clone()]),
            Self::Words(words) => words,
        };
        let found = sentence.spans_of(words).ok_or_else(|| {
            Error::Invalid(
                "in a lattice a bracket is given by its positions, as in `NP:2..5`".into(),
            )
        })?;
        if found.is_empty() {
            let words = excerpt(&words.to_string());
            return Err(Error::Invalid(format!(
                "the bracket's words `{words}` are not in the sentence; positions are written `NP:2..5`"
            )));
        }
        Ok(found)
    }
}

fn read(text: &str) -> Result<Written, &'static str> {
    let text = nfc(text.trim());
    // A label may itself be a colon, as in the Penn Treebank.
    let first_word = text.split_whitespace().next().unwrap_or_default();
    let colon = first_word.match_indices(':').map(|(at, _)| at).find(|&at| at > 0);
    let (label, rest) =
        colon.map_or((None, &*text), |at| (Some(&text[..at]), text[at + 1..].trim()));
    let positions = rest.split_once("..").and_then(|(a, b)| Some(a.parse().ok()?..b.parse().ok()?));
    let extent = match positions {
        Some(span) if Range::is_empty(&span) => return Err("a bracket must end after it starts"),
        Some(span) => Extent::Positions(span),
        None if rest.is_empty() => return Err("a bracket looks like `NP:2..5` or `NP:the man`"),
        None => Extent::Words(rest.into()),
    };
    Ok(Written { label: label.map(String::from), extent })
}
