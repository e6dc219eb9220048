//! Why a sentence has no parse.

use std::fmt;

use super::Parser;
use super::clash::Clash;
use super::expected::Expected;
use super::model::accepts;
use super::spelling::{Hint, hint};
use super::tokens::Tokens;
use crate::error::{Error, Remedy, Wording};
use crate::input::{Sentence, excerpt};

/// The most unknown words to give hints for, and the most words of any kind to print.
const SHOWN: usize = 8;

/// Why a sentence has no parse. It prints as one line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// How far parsing got: the most words that are the beginning of some sentence. It may be more if
    /// `expected` is not [exact](Expected::is_exact).
    pub position: usize,
    /// The word at which every stack died, or `None` if the sentence ended too soon.
    pub word: Option<String>,
    /// The terminals that could have come there.
    pub expected: Expected,
    /// Whether the sentence could have ended there.
    pub could_end: bool,
    /// The words that the grammar lacks, wherever they stand.
    pub unknown: Vec<UnknownWord>,
    /// Under a feature grammar, the features that are to blame, if the backbone has a parse.
    pub clash: Option<Clash>,
}

/// A word that stands for no symbol of the grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnknownWord {
    /// Its position, from zero.
    pub position: usize,
    /// The word.
    pub word: String,
    /// What may have been meant. Only the first few unknown words of a sentence get one.
    pub hint: Option<Hint>,
    /// The words for the option that the hint advises, if it advises one.
    advice: String,
}

impl Failure {
    /// The same, with the hints that advise an option in a front end's own words. They begin in the
    /// command's, as released programs expect.
    pub fn reworded(mut self, wording: Wording) -> Self {
        self.unknown.iter_mut().for_each(|word| word.advice = advice(word.hint.as_ref(), wording));
        self
    }
}

fn advice(hint: Option<&Hint>, wording: Wording) -> String {
    match hint {
        Some(Hint::Case(_)) => wording(Remedy::IgnoreCase),
        Some(Hint::Tagged) => wording(Remedy::ReadTagged),
        _ => String::new(),
    }
}

impl Parser {
    /// The reason why a sentence has no parse, or `None` if it has one. For a lattice or raw text it speaks
    /// of the words that [`tokenize`](Self::tokenize) gives.
    ///
    /// ```
    /// let grammar = "S -> 'they' 'fish'".parse()?;
    /// let failure = parsewood::Parser::new(&grammar).diagnose("they they")?.unwrap();
    /// assert_eq!(failure.to_string(), "unexpected `they` at word 2; expected `fish`");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn diagnose(&self, sentence: impl Into<Sentence>) -> Result<Option<Failure>, Error> {
        let sentence = self.split(sentence.into())?;
        if sentence.lattice().is_some() && self.recognize(&sentence)? {
            return Ok(None);
        }
        let tokens = self.look_up(self.one_path(sentence)?)?;
        let unknown = tokens.symbols.rows().filter(|symbols| symbols.is_empty()).count();
        // Each is listed, with a copy of its word.
        self.meter().fits(unknown * 2 * size_of::<UnknownWord>())?;
        let found = self.attempt(tokens.is_tagged(), |workshop, meter| {
            let survived = self.on_stacks(workshop, None, meter.clone(), |engine| {
                if !engine.read(&tokens, tokens.symbols.len())? {
                    return Ok(Some(engine.run().position as usize - 1));
                }
                Ok((!accepts(engine, &tokens)?).then_some(tokens.symbols.len()))
            })?;
            // The fatal word has already ruled out the reductions that other words would allow.
            let ahead = |end| {
                self.on_stacks(workshop, None, meter, |engine| {
                    Expected::after(engine, &self.core.lexicon, &tokens, tokens.is_tagged(), end)
                })
            };
            Ok(survived.zip(survived.map(ahead).transpose()?))
        })?;
        let Some((position, (expected, could_end))) = found else { return Ok(None) };
        let word = tokens.words.sentence.word(position).map(String::from);
        let unknown = self.unknown_words(&tokens);
        let failure = Failure { position, word, expected, could_end, unknown, clash: None };
        match self.grammar().has_features() && failure.unknown.is_empty() {
            true => self.with_features(failure, &tokens).map(Some),
            false => Ok(Some(failure)),
        }
    }

    /// Adds the clash. Without one, the guide knows better where the sentence went wrong.
    fn with_features(&self, failure: Failure, tokens: &Tokens) -> Result<Failure, Error> {
        if let clash @ Some(_) = self.clash(tokens)? {
            return Ok(Failure { clash, ..failure });
        }
        let Some(guide) = self.guide(tokens.is_tagged())? else { return Ok(failure) };
        Ok(match guide.parser.diagnose(&tokens.words.sentence)? {
            Some(guided) if guided.position <= failure.position => Failure {
                expected: guided.expected.guided(self.grammar(), guide.is_exact),
                ..guided
            },
            _ => failure,
        })
    }

    fn unknown_words(&self, Tokens { words, symbols }: &Tokens) -> Vec<UnknownWord> {
        let sentence = &words.sentence;
        let unknown =
            sentence.words().enumerate().filter(|&(position, _)| symbols[position].is_empty());
        let described = unknown.enumerate().map(|(number, (position, word))| {
            let hint =
                (number < SHOWN).then(|| hint(&self.core.lexicon, sentence, position)).flatten();
            let advice = advice(hint.as_ref(), Remedy::in_command);
            UnknownWord { position, word: word.into(), hint, advice }
        });
        described.collect()
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.unknown.is_empty() {
            let mut parts: Vec<_> =
                self.unknown.iter().take(SHOWN).map(ToString::to_string).collect();
            parts.extend(
                (self.unknown.len() > SHOWN)
                    .then(|| format!("and {} more", self.unknown.len() - SHOWN)),
            );
            let patterns =
                self.expected.fitting().filter(|_| self.unknown[0].position == self.position);
            parts.extend(patterns.map(|patterns| format!("{patterns} could come there")));
            return f.write_str(&parts.join("; "));
        }
        if let Some(clash) = &self.clash {
            return clash.fmt(f);
        }
        match &self.word {
            Some(word) => {
                write!(f, "unexpected `{}` at word {}", excerpt(word), self.position + 1)?
            }
            None => f.write_str("the sentence ends too soon")?,
        }
        let mut expected: Vec<_> = self.expected.words().take(SHOWN).map(quoted).collect();
        let words = self.expected.len() - self.expected.patterns().count();
        expected.extend((words > SHOWN).then(|| format!("{} more", words - SHOWN)));
        expected.extend(self.expected.fitting());
        expected.extend(self.expected.other_words());
        expected.extend(self.could_end.then(|| "the end".to_string()));
        match expected.is_empty() {
            true if self.position > 0 => Ok(()),
            true => f.write_str("; the grammar has no sentences"),
            false if !self.expected.is_exact() => {
                write!(f, "; expected at most {}", one_of(&expected))
            }
            false => write!(f, "; expected {}", one_of(&expected)),
        }
    }
}

impl fmt::Display for UnknownWord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "unknown word {} at word {}", quoted(&self.word), self.position + 1)?;
        let all = |words: &[String]| {
            words.iter().take(SHOWN).map(|word| quoted(word)).collect::<Vec<_>>()
        };
        match &self.hint {
            Some(Hint::Case(word)) => {
                write!(
                    f,
                    " (the grammar has {}, which differs only in case; {})",
                    quoted(word),
                    self.advice
                )
            }
            Some(Hint::Punctuation(word)) => {
                write!(
                    f,
                    " (the grammar has {}; separate the punctuation with a space)",
                    quoted(word)
                )
            }
            Some(Hint::Spelling(words)) => write!(f, " (did you mean {}?)", one_of(&all(words))),
            Some(Hint::Tags(tags)) => write!(f, " (the grammar has no tag {})", one_of(&all(tags))),
            Some(Hint::Tagged) => write!(f, " (it looks tagged; {})", self.advice),
            None => Ok(()),
        }
    }
}

fn quoted(word: &str) -> String {
    ["`", &excerpt(word), "`"].concat()
}

impl Expected {
    /// Names the patterns that can come, if there are any.
    pub(crate) fn fitting(&self) -> Option<String> {
        let mut names: Vec<_> = self.patterns().take(SHOWN).map(excerpt).collect();
        names.extend(self.patterns().nth(SHOWN).map(|_| "others".into()));
        (!names.is_empty()).then(|| format!("a word that fits {}", one_of(&names)))
    }

    /// Names the categories that can come but have no words in the grammar, if there are any.
    pub(crate) fn other_words(&self) -> Option<String> {
        let mut names: Vec<_> = self.categories().take(SHOWN).map(quoted).collect();
        names.extend(self.categories().nth(SHOWN).map(|_| "others".into()));
        (!names.is_empty()).then(|| format!("a word of the category {}", one_of(&names)))
    }
}

fn one_of(choices: &[String]) -> String {
    match choices {
        [others @ .., last] if !others.is_empty() => [&others.join(", "), " or ", last].concat(),
        _ => choices.concat(),
    }
}
