//! The conventions that decide where a word, a label or a tree ends.

use super::layout::{Convention, Layout};
use crate::tree::{Dialect, token_length};
use crate::treebank::nodes::is_wrapper;

/// Parts of the tags that treebanks give to a closing bracket.
const BRACKET_TAGS: [&str; 7] = ["RRB", "PAR", "PU", "pu", "PONCT", "SYM", "Fp"];

/// The lines that begin something new, and so end a tree that is still open.
#[derive(Clone, Copy)]
pub(super) enum Boundary<'a> {
    /// None: brackets alone delimit trees.
    Never,
    /// Those with at most this indentation.
    Margin(usize),
    /// Those of them that open a node with this label.
    Root(usize, &'a str),
}

/// Where a convention first made a difference, or would have made one.
#[derive(Clone, Copy, Default)]
pub(super) struct Sighting {
    /// The bytes from there to the end of the text.
    pub remaining: Option<usize>,
    /// Whether it was ever an opening bracket, which hardly has another explanation.
    pub opens: bool,
}

/// One way to read a text, with what it met there.
pub(super) struct Syntax<'a> {
    pub layout: Layout,
    /// Whether an ID may begin like a comment.
    pub marked_ids: bool,
    boundary: Boundary<'a>,
    pub sightings: [Sighting; Convention::COUNT],
}

impl<'a> Syntax<'a> {
    pub fn new(layout: Layout, marked_ids: bool, boundary: Boundary<'a>) -> Self {
        Self { layout, marked_ids, boundary, sightings: Default::default() }
    }

    /// Records that a convention fits the beginning of `rest`, and says whether to follow it.
    pub fn meets(&mut self, convention: Convention, rest: &str) -> bool {
        let sighting = &mut self.sightings[convention as usize];
        sighting.remaining.get_or_insert(rest.len());
        sighting.opens |= rest.trim_start_matches([' ', '\t']).starts_with('(');
        self.layout.has(convention)
    }

    /// The token that begins with `plain` bytes of `text`, if it goes on after them.
    #[cold]
    fn longer(&mut self, text: &str, plain: usize, is_word: bool) -> Option<(String, usize)> {
        let (mut token, mut rest) = (text[..plain].to_owned(), &text[plain..]);
        while let Some(next) = rest.chars().next() {
            let after = &rest[next.len_utf8()..];
            if matches!(next, '(' | ')') && token.ends_with('\\') {
                if !self.meets(Convention::Escapes, rest) {
                    break;
                }
                token.pop();
                token.push(next);
                rest = after;
            } else if is_word
                && next == '('
                && let inside = token_length(after)
                && after[inside..].starts_with(')')
                && self.meets(Convention::RawBrackets, rest)
            {
                token.push_str(&rest[..inside + 2]);
                rest = &after[inside + 1..];
            } else if is_word
                && !next.is_ascii()
                && token_length(after) > 0
                && self.meets(Convention::HardSpaces, rest)
            {
                // A sentence is split at any white space, so a grammar could not use the word.
                token.push('_');
                rest = after;
            } else {
                break;
            }
            let (more, after) = rest.split_at(token_length(rest));
            token.push_str(more);
            rest = after;
        }
        let length = text.len() - rest.len();
        (length > plain).then_some((token, length))
    }
}

impl Dialect for Syntax<'_> {
    #[inline]
    fn interrupts(&self, indentation: usize, rest: &str) -> bool {
        match self.boundary {
            Boundary::Never => false,
            Boundary::Margin(margin) => indentation <= margin && !rest.starts_with(')'),
            Boundary::Root(margin, root) => indentation <= margin && label_at(rest) == Some(root),
        }
    }

    #[inline]
    fn label(&mut self, rest: &str, plain: usize) -> Option<(String, usize)> {
        let label = match rest.as_bytes() {
            // The tag of other punctuation in the German treebanks, as their tools respell it.
            [b'$', b'(', b' ', ..] => "$[",
            [b'(', b' ', b'(', b')', ..] => "-LRB-",
            [b')', b' ', b')', b')', ..] => "-RRB-",
            _ if rest[..plain].ends_with('\\') => return self.longer(rest, plain, false),
            _ => return None,
        };
        self.meets(Convention::RawBrackets, &rest[plain..]).then(|| (label.into(), plain + 1))
    }

    #[inline]
    fn word(&mut self, before: &str, rest: &str, plain: usize) -> Option<(String, usize)> {
        let may_go_on = match rest.as_bytes().get(plain)? {
            b'(' => true,
            b')' => rest[..plain].ends_with('\\'),
            // Where a no-break space parts the word from its tag, it stands for any space.
            next => !next.is_ascii() && before.ends_with([' ', '\t', '\n']),
        };
        may_go_on.then(|| self.longer(rest, plain, true))?
    }

    #[inline]
    fn bracket(&mut self, label: &str, rest: &str) -> Option<(&'static str, usize)> {
        let word = match rest.as_bytes() {
            [b' ' | b'\t', b'(', b')', ..] | [b' ' | b'\t', b'(', b' ', b')', ..] => "(",
            [b' ' | b'\t', b')', b')', ..] | [b' ' | b'\t', b')', b' ', b')', ..] => ")",
            _ => return None,
        };
        // `(Adv ))` is an empty node, unless the text is known to have brackets as words.
        let is_plausible = word == "("
            || self.layout.has(Convention::RawBrackets)
            || !label.contains(char::is_alphabetic)
            || BRACKET_TAGS.iter().any(|tag| label.contains(tag));
        (is_plausible && !is_wrapper(label) && self.meets(Convention::RawBrackets, rest))
            .then_some((word, 2))
    }
}

/// The label of the node with which a text begins, if it begins with one.
pub(super) fn label_at(text: &str) -> Option<&str> {
    let inside = text.strip_prefix('(')?.trim_start_matches(' ');
    Some(&inside[..token_length(inside)])
}
