//! Which tags a rare or unknown word can have: a log-linear model over its spelling, and over the tags of the
//! known words that it resembles. No feature is particular to a language.

use crate::grammar::Symbol;
use crate::support::{FxIndexMap, FxIndexSet, Jagged};
use crate::treebank::shape;

/// The longest ending that is a feature, and the longest beginning, in characters.
const ENDING: usize = 5;
const BEGINNING: usize = 3;
/// The shortest stem that counts as another word. The last part of a compound must be longer.
const STEM: usize = 3;
/// The most characters before that last part.
const FIRST_PART: usize = 64;

/// A tag that is less likely than this for a word is not tried.
const LEAST: f64 = 0.001;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Guesser {
    /// The tags, each with the weight of a word that it had once.
    pub tags: Vec<(Symbol, f64)>,
    /// The known words, each with the place of its commonest tag.
    pub words: FxIndexMap<Box<str>, u32>,
    pub features: FxIndexSet<Box<str>>,
    /// For each feature, the places of the tags that it speaks of, with what it adds to their scores.
    pub weights: Jagged<(u32, f32)>,
}

impl Guesser {
    /// The probability of each tag, given a word that the treebank lacks.
    pub fn guess(&self, word: &str, position: usize) -> Vec<f32> {
        self.probabilities(&self.numbered(self.features_of(word, position)))
    }

    /// The tags that are worth trying for such a word, each with the weight of the word under it.
    pub fn readings(&self, word: &str, position: usize) -> impl Iterator<Item = (Symbol, f64)> {
        let all = self.guess(word, position).into_iter().zip(&self.tags);
        let least = self.least();
        all.filter(move |&(chance, _)| f64::from(chance) >= least)
            .map(|(chance, &(tag, once))| (tag, f64::from(chance) * once))
    }

    /// The least probability of a tag that is worth trying. The likeliest always has more.
    pub fn least(&self) -> f64 {
        LEAST.min(0.5 / self.tags.len() as f64)
    }

    pub fn numbered(&self, features: Vec<String>) -> Vec<usize> {
        features.iter().filter_map(|name| self.features.get_index_of(name.as_str())).collect()
    }

    pub fn probabilities(&self, features: &[usize]) -> Vec<f32> {
        let mut scores = vec![0.0; self.tags.len()];
        for &(tag, weight) in features.iter().flat_map(|&feature| &self.weights[feature]) {
            scores[tag as usize] += weight;
        }
        let best = scores.iter().copied().fold(f32::MIN, f32::max);
        scores.iter_mut().for_each(|score| *score = (*score - best).exp());
        let total: f32 = scores.iter().sum();
        scores.iter_mut().for_each(|score| *score /= total);
        scores
    }

    /// None of them depends on whether the word itself is known. Their names are stored with a model.
    pub fn features_of(&self, word: &str, position: usize) -> Vec<String> {
        let (shape, lower) = (shape(word, position), word.to_lowercase());
        let tag_of = |other: &str| self.words.get(other).filter(|_| other != word);
        // The places between its characters.
        let cuts = Vec::from_iter(lower.char_indices().skip(1).map(|(at, _)| at));
        let mut all = vec![
            String::new(),
            format!("shape {shape}"),
            format!("length {}", lower.chars().take(8).count()),
            format!("outline {}", outline(word)),
            format!("lower {shape} {:?}", tag_of(&lower)),
        ];
        for (letters, &cut) in (1..=ENDING).zip(cuts.iter().rev()) {
            let (stem, ending) = lower.split_at(cut);
            all.push(format!("ending {ending}"));
            all.extend((letters <= 2).then(|| format!("{shape} ending {ending}")));
            let known = tag_of(stem).filter(|_| cuts.len() + 1 - letters >= STEM);
            all.extend(known.map(|tag| format!("{tag} with {ending}")));
        }
        all.extend(cuts.iter().take(BEGINNING).map(|&cut| format!("beginning {}", &lower[..cut])));
        // The last part of a compound often decides its tag.
        let firsts = cuts.iter().take(cuts.len().saturating_sub(STEM).min(FIRST_PART));
        let last_part = firsts.map(|&cut| &lower[cut..]).find_map(tag_of);
        all.extend(last_part.map(|tag| format!("{shape} ends in {tag}")));
        all
    }
}

/// A word's runs of capitals, small letters and digits, with its other characters: `Aa-0` for `Apollo-11`.
fn outline(word: &str) -> String {
    let kinds = word.chars().map(|character| match character {
        _ if character.is_uppercase() => 'A',
        _ if character.is_alphabetic() => 'a',
        _ if character.is_numeric() => '0',
        other => other,
    });
    let mut kinds = Vec::from_iter(kinds);
    kinds.dedup();
    kinds.into_iter().take(6).collect()
}
