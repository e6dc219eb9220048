//! A sentence to learn from, with what is known of its tree.

use std::ops::Range;

use crate::error::{Error, Mistake};
use crate::input::Sentence;
use crate::tree::Tree;
use crate::treebank::{tagged_words, words_before};

/// A sentence to learn from. Only its trees in which no constituent crosses a bracket count.
/// Under an induced grammar, only the treebank's own constituents can cross.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Example {
    /// The words, with any tags.
    pub sentence: Sentence,
    /// The positions of each bracket's words.
    pub brackets: Vec<Range<usize>>,
}

impl Example {
    /// A sentence with brackets over the words at these positions, counted from zero.
    pub fn new(
        sentence: impl Into<Sentence>,
        brackets: impl IntoIterator<Item = Range<usize>>,
    ) -> Self {
        Self { sentence: sentence.into(), brackets: brackets.into_iter().collect() }
    }

    /// Reads words among brackets without labels. If they are `tagged`, they are read as by
    /// [`Sentence::tagged`]. A parenthesis in a word is written `\(` or `\)`.
    ///
    /// ```
    /// use parsewood::training::Example;
    ///
    /// let example = Example::bracketed(r"(the man) (saw (a dog)) :-\)", false)?;
    /// assert_eq!(example, Example::new("the man saw a dog :-)", [0..2, 3..5, 2..5]));
    /// # Ok::<(), parsewood::Error>(())
    /// ```
    pub fn bracketed(text: &str, tagged: bool) -> Result<Self, Error> {
        let (mut bare, mut words) = (String::with_capacity(text.len() + 1), 0);
        let (mut open, mut brackets) = (Vec::new(), Vec::new());
        let mut characters = text.chars().chain([' ']).zip(1..).peekable();
        while let Some((character, column)) = characters.next() {
            let is_escaped =
                |&(next, _): &(char, _)| character == '\\' && matches!(next, '(' | ')');
            if !(character.is_whitespace() || matches!(character, '(' | ')')) {
                bare.push(characters.next_if(is_escaped).map_or(character, |(next, _)| next));
            } else if !(bare.is_empty() || bare.ends_with(' ')) {
                bare.push(' ');
                words += 1;
            }
            match character {
                '(' => open.push((words, column)),
                ')' => match open.pop().ok_or(Mistake::UnmatchedParenthesis { column })? {
                    (start, column) if start == words => Err(Mistake::EmptyParentheses { column })?,
                    (start, _) => brackets.push(start..words),
                },
                _ => {}
            }
        }
        if let Some((_, column)) = open.pop() {
            return Err(Mistake::UnmatchedParenthesis { column }.into());
        }
        Ok(Self { sentence: if tagged { Sentence::tagged(&bare)? } else { bare.into() }, brackets })
    }

    /// The words of a treebank's tree, without traces, and a bracket for each phrase. Labels are
    /// ignored, but for the tags if it is to be `tagged`.
    pub fn of_tree(tree: &Tree, tagged: bool) -> Self {
        let (mut sentence, positions) = (Sentence::new(), words_before(tree));
        for (word, tag) in tagged_words(tree) {
            sentence.push_tagged(word, tagged.then_some((tag, 1.0)));
        }
        let spans = tree.root().nodes().map(|node| node.span());
        let spans = spans.map(|leaves| positions[leaves.start]..positions[leaves.end]);
        let mut brackets: Vec<_> = spans.filter(|span| span.len() > 1).collect();
        brackets.dedup();
        Self { sentence, brackets }
    }
}

/// A sentence without brackets.
impl<S: Into<Sentence>> From<S> for Example {
    fn from(sentence: S) -> Self {
        Self::new(sentence, [])
    }
}

impl From<&Example> for Example {
    fn from(example: &Example) -> Self {
        example.clone()
    }
}
