//! A tree as one bracketed line, which NLTK's `Tree.fromstring` reads.

use std::borrow::Cow;
use std::fmt;

use super::model::{Subtree, Tree, Visit};
use crate::support::escape::visible;

/// Stands for an empty word, and for an empty label that the word after it would replace.
const EMPTY: &str = "-EMPTY-";

/// Writes `(S (NP they) (VP fish) (Adv ))`, so that readers of brackets find the same shape.
///
/// In a label or a word, brackets become `-LRB-` and `-RRB-` and white space becomes `_`. An empty
/// word is `-EMPTY-`. All else, backslashes and control characters included, stays as it is.
///
/// So do the features in a label. A formula's parentheses are then more than those readers can take, and
/// they need the [plain](Tree::plain) tree.
impl fmt::Display for Subtree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const CHUNK: usize = 1 << 14;
        let mut line = String::with_capacity(CHUNK.min(8 * self.nodes().len()));
        let mut previous = None;
        for visit in self.walk() {
            if line.len() >= CHUNK {
                f.write_str(&line)?;
                line.clear();
            }
            push_visit(&mut line, previous, visit);
            previous = Some(visit);
        }
        f.write_str(&line)
    }
}

/// Adds the text of one step of a walk, with the space that parts it from the step before.
#[inline(always)]
pub(crate) fn push_visit(line: &mut String, previous: Option<Visit<'_>>, visit: Visit<'_>) {
    let spaced = match (previous, visit) {
        (None, _) | (Some(Visit::Close(_)), Visit::Close(_)) => false,
        // NLTK reads `\)` as part of the word.
        (Some(Visit::Word(word)), Visit::Close(_)) => word.label().ends_with('\\'),
        _ => true,
    };
    if spaced {
        line.push(' ');
    }
    match visit {
        Visit::Open(node) => {
            line.push('(');
            let label = node.label();
            if !label.is_empty() || node.children().next().is_some_and(Subtree::is_word) {
                match node.category().map(|_| node.name()).filter(|name| name.len() < label.len()) {
                    None => line.push_str(&bracket_safe(label)),
                    Some(name) => match label.strip_prefix(name) {
                        Some(features) => line.extend([&bracket_safe(name), features]),
                        None => line.push_str(label),
                    },
                }
            }
        }
        Visit::Word(node) => line.push_str(&bracket_safe(node.label())),
        Visit::Close(_) => line.push(')'),
    }
}

/// A label or a word as it is written between brackets.
#[inline(always)]
pub(crate) fn bracket_safe(text: &str) -> Cow<'_, str> {
    let is_safe = |byte: u8| byte.is_ascii_graphic() && byte != b'(' && byte != b')';
    if !text.is_empty() && text.bytes().all(is_safe) { text.into() } else { escaped(text).into() }
}

fn escaped(text: &str) -> String {
    if text.is_empty() {
        return EMPTY.into();
    }
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '(' => safe.push_str("-LRB-"),
            ')' => safe.push_str("-RRB-"),
            // Python counts these four separators as white space, though Unicode does not.
            '\x1c'..='\x1f' => safe.push(visible(character)),
            space if space.is_whitespace() => safe.push('_'),
            other => safe.push(other),
        }
    }
    safe
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.root(), f)
    }
}

impl fmt::Debug for Subtree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
