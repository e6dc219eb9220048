//! What an unknown word may have been meant as.

use super::lexicon::Lexicon;
use crate::input::Sentence;

/// The most near spellings to offer.
const SUGGESTIONS: usize = 3;

/// Longer words are not typing mistakes, and comparing them is quadratic.
const LONGEST: usize = 64;

/// A likely reason why a word is unknown.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hint {
    /// The grammar has this word, which differs only in case.
    Case(String),
    /// The grammar has this word, without the attached punctuation.
    Punctuation(String),
    /// The grammar has these words, which are spelt nearly alike. The nearest is first.
    Spelling(Vec<String>),
    /// The word has these tags, and the grammar has none of them.
    Tags(Vec<String>),
    /// The word ends in a slash and a symbol of the grammar, but was not read as tagged.
    Tagged,
}

pub(super) fn hint(lexicon: &Lexicon, sentence: &Sentence, position: usize) -> Option<Hint> {
    let tags: Vec<String> = sentence.tags(position).map(|(tag, _)| tag.into()).collect();
    if !tags.is_empty() {
        return Some(Hint::Tags(tags));
    }
    let (grammar, word) = (&lexicon.grammar, sentence.word(position)?);
    let known = |word: &str| {
        let terminal =
            grammar.terminal(word).or_else(|| lexicon.in_any_case(word).first().copied());
        terminal.map(|terminal| grammar.name(terminal).to_string())
    };
    let is_mark = |c: char| !c.is_alphanumeric();
    let without_last = word.strip_suffix(is_mark).unwrap_or(word);
    let trimmed = [
        without_last,
        word.trim_end_matches(is_mark),
        word.trim_start_matches(is_mark),
        word.trim_matches(is_mark),
    ];
    let is_symbol = |name: &str| grammar.terminal(name).or(grammar.nonterminal(name)).is_some();
    (known(word).map(Hint::Case))
        .or_else(|| trimmed.into_iter().find_map(known).map(Hint::Punctuation))
        .or_else(|| word.rsplit_once('/').filter(|(_, tag)| is_symbol(tag)).map(|_| Hint::Tagged))
        .or_else(|| near_spellings(lexicon, word))
}

/// The terminals within an edit of the word for each four letters or so, and at most two.
fn near_spellings(lexicon: &Lexicon, word: &str) -> Option<Hint> {
    let length = Some(word.chars().count()).filter(|&length| length <= LONGEST)?;
    let edits = ((length + 2) / 4).min(2);
    // An edit adds one letter and removes one at most, which rules out most words at little cost.
    let letters =
        |word: &str| word.chars().fold(0u64, |set, letter| set | 1 << (letter as u32 % 64));
    let own = letters(word);
    let mut near: Vec<(usize, &str)> = (lexicon.grammar.terminals())
        .map(|terminal| lexicon.grammar.name(terminal))
        .filter(|name| name.chars().count().abs_diff(length) <= edits)
        .filter(|name| (letters(name) ^ own).count_ones() as usize <= 2 * edits)
        .map(|name| (strsim::osa_distance(word, name), name))
        .filter(|&(distance, _)| distance <= edits)
        .collect();
    near.sort_unstable();
    let nearest = near.iter().take(SUGGESTIONS).map(|&(_, name)| name.to_string());
    (!near.is_empty()).then(|| Hint::Spelling(nearest.collect()))
}
