//! The options that say how a line becomes words, and words become symbols.

use super::help;
use super::lattices::LatticeOptions;
use crate::error::{Error, Invalid, Limit};
use crate::grammar::Grammar;
use crate::input::{Lattice, Sentence, TextFormat};
use crate::limits::Limits;
use crate::parser::{Parser, ParserBuilder};
use crate::treebank::Annotation;

/// The least bytes that a word takes in a parse, and that a tag or a word class takes.
pub const PLAIN_WORD: usize = 32;
const TAGGED_WORD: usize = 192;

#[derive(Default, clap::Args)]
pub struct WordOptions {
    /// Read tokens as `word/TAG`, or with candidates as `can/MD:0.7|NN:0.3`
    #[arg(long, help_heading = help::INPUT)]
    pub tagged: bool,
    /// Read lines as people type them, and let the grammar split them into words
    #[arg(long, conflicts_with = "tagged", help_heading = help::INPUT)]
    raw: bool,
    /// The same, where a word may end after any character, as in Chinese, Thai and compounds
    #[arg(long, conflicts_with = "tagged", help_heading = help::INPUT)]
    unspaced: bool,
    #[command(flatten)]
    pub lattices: LatticeOptions,
    /// Match words with terminals whatever their case
    #[arg(long, help_heading = help::INPUT)]
    ignore_case: bool,
    /// Let a word that the grammar lacks take any of these categories
    #[arg(long, value_name = "CATEGORY,...", value_delimiter = ',', help_heading = help::INPUT)]
    pub unknown: Vec<String>,
}

impl WordOptions {
    pub fn parser(&self, grammar: &Grammar) -> ParserBuilder {
        Parser::builder(grammar).ignore_case(self.ignore_case).unknown_words(&self.unknown)
    }

    pub fn is_raw(&self) -> bool {
        self.raw || self.unspaced
    }

    /// Whether each entry is one list of words.
    pub fn are_listed(&self) -> bool {
        !self.is_raw() && !self.lattices.lattice
    }

    #[inline]
    pub fn format(&self) -> TextFormat {
        match () {
            _ if self.tagged => TextFormat::Tagged,
            _ if self.unspaced => TextFormat::Unspaced,
            _ if self.raw => TextFormat::Raw,
            _ => TextFormat::Words,
        }
    }

    /// What an entry with this text, and perhaps a lattice, stands for.
    #[inline]
    pub fn sentence(&self, text: &str, lattice: Option<&Lattice>) -> Result<Sentence, Error> {
        Ok(match lattice {
            Some(lattice) if self.tagged => lattice.read_tagged()?.into(),
            Some(lattice) => lattice.into(),
            None => self.format().read(text).map_err(Invalid::Checked)?,
        })
    }

    #[inline]
    pub fn check_size(
        &self,
        text: &str,
        annotation: &Annotation,
        limits: &Limits,
    ) -> Result<(), Error> {
        let is_plain = !self.tagged && annotation.is_empty();
        check_size(text, if is_plain { PLAIN_WORD } else { TAGGED_WORD }, limits)
    }
}

/// Refuses a line before it is split, if its words alone are over the memory limit. They take many
/// times the room of their text, and the parser can count them only once they are there.
#[inline]
pub fn check_size(text: &str, word: usize, limits: &Limits) -> Result<(), Error> {
    let fits = |words: usize| words.saturating_mul(word) <= limits.max_memory;
    let is_separator = |c: char| c.is_whitespace() || word == TAGGED_WORD && c == '|';
    let words = || text.split(is_separator).filter(|it| !it.is_empty()).count();
    // Escaped in a record, a control character takes as much.
    let controls = || text.chars().filter(|c| c.is_control() && !c.is_whitespace()).count();
    if fits(text.len()) || fits(words() + controls()) {
        return Ok(());
    }
    Err(Limit::Memory(limits.max_memory).into())
}
