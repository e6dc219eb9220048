//! What the grammars of a product share, and no cycle changes: the coarse grammar and the words' entries.

use std::sync::Arc;

use super::guessing::{self, Known};
use super::trees::{Trees, Uses};
use crate::error::Error;
use crate::forest::Explicit;
use crate::grammar::{ANY_WORD, Grammar, GrammarBuilder, Mark, Symbol};
use crate::latent::{Data, Entries, Guesser, Model, Phrasal, Split};
use crate::limits::Cancel;
use crate::support::{FxIndexMap, Jagged};
use crate::treebank::{Treebank, classes};

/// A rule that occurs at most this often is tied.
const TIED: usize = 4;
/// A class needs this many words under a tag to have an entry.
const SMALLEST_CLASS: usize = 3;
/// The guesser's tags for a known word count for as much as this many of its occurrences.
const GUESSED: f64 = 1.5;

pub(super) struct Basis {
    /// Each with the entries of its leaves.
    pub trees: Vec<(Explicit, Vec<Option<u32>>)>,
    pub rules: Vec<Phrasal>,
    pub grammar: Grammar,
    /// Those of words come first.
    pub entries: Arc<Entries>,
    /// For each entry of a word, its count.
    pub uses: Vec<usize>,
    /// For each entry of a word, those of its classes, from the narrowest.
    pub classes: Jagged<u32>,
    /// The log likelihood of the words, given their tags without subcategories.
    pub log_words: f64,
    guesser: Arc<Guesser>,
    mark: Mark,
}

impl Basis {
    pub fn new(treebank: &Treebank, mark: Mark, cancel: &Cancel) -> Result<Self, Error> {
        let trees = Trees::new(treebank, mark);
        let (words, tags) = guessing::vocabulary(&trees);
        let mut totals = vec![0; trees.names.len()];
        let parents = trees.rules.iter().map(|(rule, count)| (&rule.0, count));
        parents.chain(&tags).for_each(|(symbol, count)| totals[symbol.index()] += count);
        let once = tags.keys().map(|&tag| (tag, 1.0 / totals[tag.index()] as f64));
        let guesser = guessing::fit(&words, once.collect(), cancel)?;
        let grammar = grammar(&trees, &totals, &tags, &smoothed(&words, &guesser));
        let (entries, classes) = entries(&trees, &words);
        let with_entries = |tree: Explicit| {
            let entries = tree.leaves.iter().map(|leaf| Some(leaf.word)).collect();
            (tree, entries)
        };
        let phrasal = |((parent, left, right), count)| Phrasal {
            parent,
            left,
            right,
            is_tied: count <= TIED,
        };
        let log_word = |((tag, _), uses): (&(Symbol, _), &Uses)| {
            uses.all as f64 * (uses.all as f64 / totals[tag.index()] as f64).ln()
        };
        Ok(Self {
            log_words: trees.words.iter().map(log_word).sum(),
            uses: trees.words.values().map(|uses| uses.all).collect(),
            rules: trees.rules.into_iter().map(phrasal).collect(),
            trees: trees.trees.into_iter().map(with_entries).collect(),
            grammar,
            entries: Arc::new(entries),
            classes,
            guesser: Arc::new(guesser),
            mark,
        })
    }

    pub fn model(&self, splits: Vec<Split>, cycles: usize) -> Model {
        let (grammar, guesser, entries) =
            (self.grammar.clone(), self.guesser.clone(), self.entries.clone());
        Model::new(Data { grammar, mark: self.mark, guesser, entries, splits, cycles })
    }
}

/// The entries, and for each of a word those of its classes.
fn entries(trees: &Trees, words: &FxIndexMap<&str, Known>) -> (Entries, Jagged<u32>) {
    let classes_of = |(tag, word): &(Symbol, Box<str>)| {
        Vec::from_iter(classes(word, words[&**word].position()).map(|class| (*tag, class.into())))
    };
    let mut sizes = FxIndexMap::<(Symbol, Box<str>), usize>::default();
    trees.words.keys().flat_map(classes_of).for_each(|class| *sizes.entry(class).or_default() += 1);
    let is_large =
        |class: &(Symbol, Box<str>)| &*class.1 == ANY_WORD || sizes[class] >= SMALLEST_CLASS;
    let (mut entries, mut all) =
        (Entries(trees.words.keys().cloned().collect()), Jagged::default());
    for classes in trees.words.keys().map(classes_of) {
        let large = classes.into_iter().filter(is_large);
        all.push_row(large.map(|class| entries.0.insert_full(class).0 as u32));
    }
    (entries, all)
}

/// For each tag, its words with their counts, to which the guesser has added tags that they were not seen with.
fn smoothed<'w>(
    words: &FxIndexMap<&'w str, Known>,
    guesser: &Guesser,
) -> Vec<FxIndexMap<&'w str, f64>> {
    let mut by_tag = vec![FxIndexMap::default(); guesser.tags.len()];
    for (&word, known) in words {
        let (all, guess) = (known.count as f64, guesser.guess(word, known.position()));
        let mut counts =
            Vec::from_iter(guess.into_iter().map(|chance| GUESSED * f64::from(chance)));
        let mut is_kept =
            Vec::from_iter(counts.iter().map(|count| count / (all + GUESSED) >= guesser.least()));
        for &(tag, count) in &known.tags {
            counts[tag as usize] += count as f64;
            is_kept[tag as usize] = true;
            if known.count == 1 {
                *by_tag[tag as usize].entry(ANY_WORD).or_default() += 1.0;
            }
        }
        for tag in (0..counts.len()).filter(|&tag| is_kept[tag]) {
            *by_tag[tag].entry(word).or_default() += counts[tag] * all / (all + GUESSED);
        }
    }
    // Its terminal tells that the grammar expects unknown words.
    if !by_tag.iter().any(|words| words.contains_key(ANY_WORD)) {
        by_tag.iter_mut().for_each(|words| _ = words.insert(ANY_WORD, 1.0));
    }
    by_tag
}

fn grammar(
    trees: &Trees,
    totals: &[usize],
    tags: &FxIndexMap<Symbol, usize>,
    words: &[FxIndexMap<&str, f64>],
) -> Grammar {
    let mut builder = GrammarBuilder::new();
    let symbols = Vec::from_iter(trees.names.iter().map(|name| builder.nonterminal(name)));
    builder.start(symbols[0]);
    for (&(parent, left, right), &count) in &trees.rules {
        let rhs =
            Vec::from_iter([left].into_iter().chain(right).map(|child| symbols[child.index()]));
        builder.weighted_rule(
            symbols[parent.index()],
            &rhs,
            count as f64 / totals[parent.index()] as f64,
        );
    }
    for ((tag, &count), words) in tags.iter().zip(words) {
        let each = count as f64 / totals[tag.index()] as f64 / words.values().sum::<f64>();
        for (word, count) in words {
            let word = builder.terminal(word);
            builder.weighted_rule(symbols[tag.index()], &[word], (count * each).min(1.0));
        }
    }
    builder.build().expect("there is a tree, and the weights are shares")
}
