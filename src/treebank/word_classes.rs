//! Classes that stand in for rare and unknown words, by their shape and ending.
//!
//! The endings that matter are found in the treebank, so nothing here is particular to English.

use rustc_hash::FxHashMap;

use super::{Treebank, tagged_words};
use crate::grammar::ANY_WORD;

const LONGEST_ENDING: usize = 3;
/// A class with fewer rare words than this would miss too many of the tags that it can have.
const SMALLEST_CLASS: usize = 20;

/// The classes of a word at a position in its sentence, from the narrowest to the widest:
/// `<unk-lower-ing>`, `<unk-lower-ng>`, `<unk-lower-g>`, `<unk-lower>`, `<unk>`.
pub(crate) fn classes(word: &str, position: usize) -> impl Iterator<Item = String> {
    let shape = shape(word, position);
    let endings = word.char_indices().rev().take(LONGEST_ENDING);
    let endings = endings.take_while(|&(at, letter)| at > 0 && letter.is_alphabetic());
    let mut classes = vec![ANY_WORD.into(), format!("<unk-{shape}>")];
    classes.extend(endings.map(|(at, _)| format!("<unk-{shape}-{}>", word[at..].to_lowercase())));
    classes.into_iter().rev()
}

/// A word in each of the cases that its shape can tell apart.
pub(super) fn cases(word: &str) -> [String; 3] {
    let lower = word.to_lowercase();
    let (first, rest) = lower.split_at(lower.chars().next().map_or(0, char::len_utf8));
    [first.to_uppercase() + rest, word.to_uppercase(), lower]
}

pub(crate) fn shape(word: &str, position: usize) -> &'static str {
    let has = |test: fn(char) -> bool| word.contains(test);
    match word.starts_with(char::is_uppercase) {
        _ if !has(char::is_alphabetic) && has(char::is_numeric) => "number",
        _ if !has(char::is_alphabetic) => "symbol",
        true if !has(char::is_lowercase) => "upper",
        // At the start of a sentence a capital says little.
        true if position == 0 => "initial",
        true => "capital",
        false if word.contains('-') => "hyphen",
        false if has(char::is_numeric) => "digits",
        false => "lower",
    }
}

/// The rare words of a treebank, and the classes that they fill.
pub(super) struct RareWords<'t> {
    word_counts: FxHashMap<&'t str, usize>,
    class_sizes: FxHashMap<String, usize>,
    most: usize,
}

impl<'t> RareWords<'t> {
    /// A word is rare if it occurs at most `most` times.
    pub fn new(treebank: &'t Treebank, most: usize) -> Self {
        let words = treebank.trees().flat_map(|tree| tagged_words(tree).enumerate());
        let mut word_counts = FxHashMap::<_, usize>::default();
        for (_, (word, _)) in words.clone() {
            *word_counts.entry(word).or_default() += 1;
        }
        let mut class_sizes = FxHashMap::default();
        for (position, (word, _)) in words.filter(|(_, (word, _))| word_counts[word] <= most) {
            classes(word, position).for_each(|class| *class_sizes.entry(class).or_default() += 1);
        }
        Self { word_counts, class_sizes, most }
    }

    /// The terminals that share one occurrence of a word: itself, or its classes if it is rare.
    pub fn terminals(&self, word: &str, position: usize) -> Vec<String> {
        if self.word_counts.get(word).is_none_or(|&count| count > self.most) {
            return vec![word.into()];
        }
        let is_large = |class: &String| self.class_sizes.get(class) >= Some(&SMALLEST_CLASS);
        classes(word, position).filter(|class| class == ANY_WORD || is_large(class)).collect()
    }
}
