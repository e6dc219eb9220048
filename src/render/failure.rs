//! Why a sentence has no parse, and what can be made of it all the same.

use unicode_width::UnicodeWidthStr;

use super::TextTable;
use super::phrases::{counted, words};
use crate::input::{Sentence, excerpt};
use crate::parser::{Failure, Hint, Piece, UnknownWord};
use crate::support::json::{self, array, object};

/// The most words, or pieces, in any list.
const SHOWN: usize = 16;

/// How far parsing got, what could have come next, the unknown words, and any pieces of a
/// [partial parse](crate::Parser::parse_partial).
pub fn failure_text(failure: &Failure, sentence: &Sentence, pieces: &[Piece]) -> String {
    let Failure { position, word, expected, could_end, unknown } = failure;
    let mut text = match word {
        Some(_) => format!("No parse: stuck at word {} of {}.\n", position + 1, sentence.len()),
        None => "No parse: the sentence ends too soon.\n".into(),
    };
    let before =
        if *position > 0 { words(sentence, 0..*position, 10) + " " } else { String::new() };
    let rest = word.as_ref().map(|_| words(sentence, *position..sentence.len(), 6));
    let marks = "^".repeat(word.as_ref().map_or(1, |word| excerpt(word).width().max(1)));
    let line = format!("  {before}{}", rest.unwrap_or_default());
    text += &format!("{}\n  {}{marks}\n", line.trim_end(), " ".repeat(before.width()));

    let mut next: Vec<_> =
        expected.iter().take(SHOWN).map(|w| format!("`{}`", excerpt(w))).collect();
    next.extend((expected.len() > SHOWN).then(|| format!("{} more", expected.len() - SHOWN)));
    next.extend(expected.other_words());
    next.extend(could_end.then(|| "the end".into()));
    text += &match next.is_empty() {
        true => "The grammar has no sentences.\n".into(),
        false => format!("Could come there: {}\n", next.join(", ")),
    };
    text.extend(unknown.iter().take(SHOWN).map(|word| format!("There is an {word}\n")));
    text.extend(more(unknown.len(), "more unknown word"));

    if !pieces.is_empty() {
        let mut table = TextTable::new();
        for Piece { span, tree } in pieces.iter().take(SHOWN) {
            let is_unknown = unknown.iter().any(|word| word.position == span.start);
            let bare = if is_unknown { "(unknown)" } else { "(word)" };
            let label = excerpt(tree.as_ref().map_or(bare, |tree| tree.root().label()));
            table.row(["", &label, &format!("{span:?}"), &words(sentence, span.clone(), 14)]);
        }
        text += &format!("The fewest constituents that cover it:\n{table}");
        text.extend(more(pieces.len(), "more piece"));
    }
    text
}

fn more(all: usize, noun: &str) -> Option<String> {
    (all > SHOWN).then(|| format!("  and {}\n", counted(all - SHOWN, noun)))
}

/// The same as one JSON object, with nothing left out. Positions count from zero.
pub fn failure_json(failure: &Failure, pieces: &[Piece]) -> String {
    let unknown = failure.unknown.iter().map(|UnknownWord { position, word, hint, .. }| {
        let near = match hint {
            Some(Hint::Case(word) | Hint::Punctuation(word)) => std::slice::from_ref(word),
            Some(Hint::Spelling(words)) => words,
            _ => &[],
        };
        object! { position: position, word: word, near: near }
    });
    let pieces = pieces.iter().map(|Piece { span, tree }| {
        object! {
            label: tree.as_ref().map(|tree| tree.root().label()),
            start: span.start,
            end: span.end,
            tree: tree.as_ref().map(ToString::to_string),
        }
    });
    json::text(object! {
        count: "0",
        position: failure.position,
        expected: array(failure.expected.iter()),
        could_end: failure.could_end,
        unknown: array(unknown),
        pieces: array(pieces),
    })
}
