//! Where some words stand in a sentence, so that a bracket can be given by its words.

use std::ops::Range;

use super::{Lattice, Sentence, nfc};

impl Sentence {
    /// Every span that has just these words, from left to right. It is `None` for a recogniser's lattice,
    /// where other words may stand between the same positions.
    ///
    /// Ask [a forest's sentence](crate::Forest::sentence), whose positions are those of its brackets. In
    /// raw text, spaces then make no difference.
    ///
    /// ```
    /// use parsewood::{Parser, Sentence};
    ///
    /// assert_eq!(Sentence::from("a b a b").spans_of("a b"), Some(vec![0..2, 2..4]));
    ///
    /// let parser = Parser::new(&"S -> 'Oslo' ',' 'now' '!'".parse()?);
    /// let forest = parser.parse(Sentence::raw("Oslo, now!"))?;
    /// assert_eq!(forest.sentence().spans_of("now!").unwrap()[0], 2..4);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn spans_of(&self, words: impl Into<Sentence>) -> Option<Vec<Range<usize>>> {
        let words = words.into();
        if let Some(lattice) = self.lattice() {
            return Some(typed_spans(lattice, self.raw_text()?, &words));
        }
        let spans = (0..self.len()).map(|start| start..start + words.len());
        let has_them = |span: &Range<usize>| {
            !span.is_empty() && span.clone().map(|at| self.word(at)).eq(words.words().map(Some))
        };
        Some(spans.filter(has_them).collect())
    }
}

/// The spans of a raw text that were typed as these words, whatever the spaces.
fn typed_spans(lattice: &Lattice, text: &str, words: &Sentence) -> Vec<Range<usize>> {
    let (sought, mut pieces) =
        (String::from_iter(words.words()), vec![text.len(); lattice.nodes().len()]);
    for (number, arc) in lattice.arcs().enumerate() {
        if let Some((span, offsets)) = arc.span.zip(lattice.offsets(number)) {
            pieces[span.start] = offsets.bytes.start;
        }
    }
    let piece = |at: &[usize]| nfc(&text[at[0]..at[1]]).split_whitespace().collect();
    let pieces: Vec<String> = pieces.windows(2).map(piece).collect();
    let end = |start: usize| {
        let mut rest = &sought[..];
        let mut rests = pieces[start..].iter().map_while(|piece| {
            rest = rest.strip_prefix(piece)?;
            Some(rest)
        });
        Some(start + 1 + rests.position(str::is_empty)?)
    };
    (0..pieces.len()).filter_map(|start| Some(start..end(start)?)).collect()
}
