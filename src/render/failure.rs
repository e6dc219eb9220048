//! Why a sentence has no parse, and what can be made of it all the same.

use unicode_width::UnicodeWidthStr;

use super::TextTable;
use super::phrases::{counted, words};
use crate::input::{Sentence, excerpt};
use crate::parser::{Clash, Failure, Hint, Piece, UnknownWord};
use crate::support::escape::Visible;
use crate::support::json::{self, array, object};

/// The most words, or pieces, in any list.
const SHOWN: usize = 16;

/// How far parsing got, what could have come next, the unknown words, and any pieces of a
/// [partial parse](crate::Parser::parse_partial).
pub fn failure_text(failure: &Failure, sentence: &Sentence, pieces: &[Piece]) -> String {
    let mut text = match &failure.clash {
        Some(clash) => clash_text(clash, sentence),
        None => stop_text(failure, sentence),
    };
    if !pieces.is_empty() {
        let mut table = TextTable::new();
        for Piece { span, tree } in pieces.iter().take(SHOWN) {
            let is_unknown = failure.unknown.iter().any(|word| word.position == span.start);
            let bare = if is_unknown { "(unknown)" } else { "(word)" };
            let label = excerpt(tree.as_ref().map_or(bare, |tree| tree.root().label()));
            table.row(["", &label, &format!("{span:?}"), &words(sentence, span.clone(), 14)]);
        }
        text += &format!("The fewest constituents that cover it:\n{table}");
        text.extend(more(pieces.len(), "more piece"));
    }
    text
}

/// The sentence, with the rule's words underlined and those of the child that does not fit marked.
fn clash_text(clash: &Clash, sentence: &Sentence) -> String {
    let (Clash { span, child, .. }, end) = (clash, sentence.len());
    let runs =
        [0..span.start, span.start..child.start, child.clone(), child.end..span.end, span.end..end];
    let (mut line, mut marks) = (String::new(), String::new());
    for (run, mark) in runs.into_iter().zip([" ", "-", "^", "-", " "]) {
        if !run.is_empty() || mark == "^" {
            let shown = words(sentence, run, 6);
            marks += &format!(" {}", mark.repeat(shown.width()));
            line += &format!(" {shown}");
        }
    }
    format!(
        "No parse: features clash.\n {line}\n {}\n{}\n",
        marks.trim_end(),
        Visible(&clash.to_string())
    )
}

fn stop_text(failure: &Failure, sentence: &Sentence) -> String {
    let Failure { position, word, expected, could_end, unknown, .. } = failure;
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
        true if *position > 0 => String::new(),
        true => "The grammar has no sentences.\n".into(),
        false if !expected.is_exact() => {
            format!("Could come there, if features allow: {}\n", next.join(", "))
        }
        false => format!("Could come there: {}\n", next.join(", ")),
    };
    text.extend(unknown.iter().take(SHOWN).map(|word| format!("There is an {word}\n")));
    text.extend(more(unknown.len(), "more unknown word"));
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
    let clash = failure.clash.as_ref().map(|clash| {
        object! {
            rule: &clash.rule_text,
            line: clash.line,
            start: clash.span.start,
            end: clash.span.end,
            child: [clash.child.start, clash.child.end],
            path: &clash.path,
            expected: &clash.expected,
            found: &clash.found,
            message: clash.to_string(),
        }
    });
    json::text(object! {
        count: "0",
        position: failure.position,
        expected: array(failure.expected.iter()),
        could_end: failure.could_end,
        unknown: array(unknown),
        pieces: array(pieces),
        exact: failure.expected.is_exact(),
        clash: clash,
    })
}
