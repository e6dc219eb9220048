//! From words and tags to the grammar's symbols.

use std::sync::OnceLock;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::spelling::Outline;
use crate::error::Error;
use crate::forest::{Reading, Words};
use crate::grammar::{Grammar, Symbol};
use crate::input::{Sentence, excerpt, nfc};
use crate::support::{Jagged, bytes_of};

/// A sentence, with the symbols that each word can be. An unknown word has none.
#[derive(Clone, Default)]
pub(crate) struct Lattice {
    pub words: Words,
    pub symbols: Jagged<Symbol>,
}

impl Lattice {
    pub fn has_unknown_word(&self) -> bool {
        self.symbols.rows().any(<[Symbol]>::is_empty)
    }

    pub fn bytes(&self) -> usize {
        self.words.sentence.bytes() + bytes_of(&self.words.tags) + self.symbols.bytes()
    }

    /// Keeps the first words.
    pub(super) fn truncate(&mut self, words: usize) {
        self.words.sentence.truncate(words);
        self.words.tags.truncate(self.words.tags.partition_point(|&(at, _)| (at as usize) < words));
        self.symbols.truncate(words);
    }
}

pub(crate) struct Lexicon {
    pub grammar: Grammar,
    ignore_case: bool,
    /// What an unknown word is tagged as.
    open_categories: Vec<Symbol>,
    by_lowercase: OnceLock<FxHashMap<String, SmallVec<[Symbol; 1]>>>,
    outlines: OnceLock<Vec<Outline>>,
    /// The symbols that stand beside another in some rule.
    in_phrases: OnceLock<FixedBitSet>,
}

impl Lexicon {
    pub fn new(grammar: &Grammar, ignore_case: bool) -> Self {
        let (open_categories, by_lowercase, outlines, in_phrases) = Default::default();
        Self {
            grammar: grammar.clone(),
            ignore_case,
            open_categories,
            by_lowercase,
            outlines,
            in_phrases,
        }
    }

    pub fn allow_unknown_as(&mut self, category: &str) -> Result<(), Error> {
        let symbol = self.tag(category).ok_or_else(|| {
            Error::Invalid(format!("the grammar has no category `{category}` for unknown words"))
        })?;
        self.open_categories.push(symbol);
        Ok(())
    }

    pub fn look_up(&self, sentence: Sentence) -> Result<Lattice, Error> {
        let symbols = Jagged::with_capacity(sentence.len(), sentence.len());
        let mut lattice = Lattice { words: Words { sentence, tags: Vec::new() }, symbols };
        self.look_up_rest(&mut lattice).map(|()| lattice)
    }

    /// Finds the symbols of the words that have none yet.
    pub fn look_up_rest(&self, Lattice { words, symbols }: &mut Lattice) -> Result<(), Error> {
        let mut readings = Vec::new();
        for position in symbols.len()..words.sentence.len() {
            readings.clear();
            self.read(&words.sentence, position, &mut readings)?;
            for &reading in &readings {
                symbols.push(reading.symbol);
                words.tags.extend(reading.is_tag.then_some((position as u32, reading)));
            }
            symbols.close_row();
        }
        Ok(())
    }

    /// The terminals that differ from a word in case alone, if at all.
    pub fn in_any_case(&self, word: &str) -> &[Symbol] {
        let by_lowercase = self.by_lowercase.get_or_init(|| {
            let mut map: FxHashMap<_, SmallVec<_>> = FxHashMap::default();
            for terminal in self.grammar.terminals() {
                map.entry(lowercase(self.grammar.name(terminal))).or_default().push(terminal);
            }
            map
        });
        by_lowercase.get(&lowercase(word)).map_or(&[], |terminals| terminals)
    }

    /// The outline of each terminal, in order.
    pub(super) fn outlines(&self) -> &[Outline] {
        let outline = |terminal| Outline::of(self.grammar.name(terminal));
        self.outlines.get_or_init(|| self.grammar.terminals().map(outline).collect())
    }

    /// Adds a word's readings, sorted by symbol.
    #[inline]
    fn read(
        &self,
        sentence: &Sentence,
        position: usize,
        readings: &mut Vec<Reading>,
    ) -> Result<(), Error> {
        let (word, candidates) =
            (sentence.word(position).unwrap_or_default(), sentence.candidates(position));
        if candidates.is_empty() {
            self.read_plain(word, readings);
        }
        for candidate in candidates {
            let (name, weight) = (&*candidate.name, candidate.weight);
            if !(0.0..f64::INFINITY).contains(&weight) {
                let (name, word) = (excerpt(name), excerpt(word));
                return Err(Error::Invalid(format!(
                    "the tag `{name}` of `{word}` has the weight {weight}; it must be finite and not negative"
                )));
            } else if candidate.is_tag {
                readings.extend(self.tag(name).map(|symbol| Reading {
                    symbol,
                    weight,
                    is_tag: true,
                }));
            } else {
                self.read_plain(name, readings);
            }
        }
        if readings.is_empty() {
            let tag = |&symbol| Reading { symbol, weight: 1.0, is_tag: true };
            readings.extend(self.open_categories.iter().map(tag));
        }
        if readings.len() > 1 {
            // A tag that is given twice counts once, with its larger weight, as a rule does.
            readings.sort_by(|a, b| a.symbol.cmp(&b.symbol).then(b.weight.total_cmp(&a.weight)));
            readings.dedup_by_key(|reading| reading.symbol);
        }
        Ok(())
    }

    #[inline]
    fn read_plain(&self, word: &str, readings: &mut Vec<Reading>) {
        if self.ignore_case {
            readings.extend(self.in_any_case(word).iter().copied().map(Reading::plain));
        } else if let Some(terminal) = self.grammar.terminal(word) {
            readings.push(Reading::plain(terminal));
        }
    }

    /// The symbol that a tag names. Where a grammar has both kinds, as with `, -> ','`, it is the
    /// nonterminal, unless the rules use the terminal as they would a tag.
    fn tag(&self, name: &str) -> Option<Symbol> {
        match (self.grammar.terminal(name), self.grammar.nonterminal(name)) {
            (Some(terminal), Some(nonterminal)) => {
                let in_phrases = self.in_phrases.get_or_init(|| {
                    let phrases =
                        self.grammar.rules().map(|rule| rule.rhs()).filter(|rhs| rhs.len() > 1);
                    phrases.flatten().map(|symbol| symbol.index()).collect()
                });
                Some(if in_phrases.contains(terminal.index()) { terminal } else { nonterminal })
            }
            (terminal, nonterminal) => terminal.or(nonterminal),
        }
    }
}

/// By way of upper case, so that `ß` meets `SS`, and `ς` meets `σ`.
fn lowercase(word: &str) -> String {
    nfc(&word.to_uppercase().to_lowercase()).into_owned()
}
