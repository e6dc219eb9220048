//! Fitting the model of unknown words to the rare words, which are most like them.

use super::trees::Trees;
use crate::error::Error;
use crate::grammar::Symbol;
use crate::latent::Guesser;
use crate::limits::Cancel;
use crate::support::{FxIndexMap, FxIndexSet};

/// The words that occur at most this often are the examples.
const RARE: usize = 10;
const EPOCHS: usize = 12;
const RATE: f32 = 0.3;
/// One over the variance of the prior.
const PRIOR: f32 = 1.0;

/// A word of the treebank.
#[derive(Default)]
pub(super) struct Known {
    /// The places of its tags in the guesser, with their counts.
    pub tags: Vec<(u32, usize)>,
    pub count: usize,
    /// How often it begins a sentence.
    firsts: usize,
}

impl Known {
    /// Where it usually stands: first, or later.
    pub fn position(&self) -> usize {
        usize::from(2 * self.firsts <= self.count)
    }
}

/// The words of some trees, and their tags, each with its count.
pub(super) fn vocabulary(trees: &Trees) -> (FxIndexMap<&str, Known>, FxIndexMap<Symbol, usize>) {
    let (mut words, mut tags) =
        (FxIndexMap::<_, Known>::default(), FxIndexMap::<_, usize>::default());
    for ((tag, word), uses) in &trees.words {
        let (tag, known) = (tags.entry(*tag), words.entry(&**word).or_default());
        known.tags.push((tag.index() as u32, uses.all));
        known.count += uses.all;
        known.firsts += uses.first;
        *tag.or_default() += uses.all;
    }
    (words, tags)
}

/// `tags` are as a [`Guesser`] has them.
pub(super) fn fit(
    words: &FxIndexMap<&str, Known>,
    tags: Vec<(Symbol, f64)>,
    cancel: &Cancel,
) -> Result<Guesser, Error> {
    let commonest =
        |known: &Known| known.tags.iter().max_by_key(|(_, count)| count).map_or(0, |it| it.0);
    let mut guesser = Guesser { tags, ..Guesser::default() };
    guesser.words.extend(words.iter().map(|(&word, known)| (word.into(), commonest(known))));
    let rare = words.iter().filter(|(_, known)| known.count <= RARE);
    let rare = rare.map(|(word, known)| (guesser.features_of(word, known.position()), known));
    let rare: Vec<_> = rare.collect();

    // A feature speaks only of the tags that it was seen with, and one word alone does not make a feature.
    let mut seen = FxIndexMap::<&str, (usize, FxIndexSet<u32>)>::default();
    seen.insert("", (2, (0..guesser.tags.len() as u32).collect()));
    for (features, known) in &rare {
        for feature in features {
            let (words, tags) = seen.entry(feature).or_default();
            *words += 1;
            tags.extend(known.tags.iter().map(|&(tag, _)| tag));
        }
    }
    for (feature, (_, tags)) in seen.into_iter().filter(|(_, (words, _))| *words > 1) {
        guesser.features.insert(feature.into());
        guesser.weights.push_row(tags.into_iter().map(|tag| (tag, 0.0)));
    }
    let examples = rare.into_iter().map(|(features, known)| (guesser.numbered(features), known));
    descend(examples.collect(), &mut guesser, cancel).map(|()| guesser)
}

/// AdaGrad, with a Gaussian prior on the weights.
fn descend(
    mut examples: Vec<(Vec<usize>, &Known)>,
    guesser: &mut Guesser,
    cancel: &Cancel,
) -> Result<(), Error> {
    let mut uses = vec![0.0; guesser.features.len()];
    examples.iter().flat_map(|(features, _)| features).for_each(|&feature| uses[feature] += 1.0);
    let (mut squares, mut random) =
        (vec![0.1f32; guesser.weights.values().len()], fastrand::Rng::with_seed(0));
    for _ in 0..EPOCHS {
        random.shuffle(&mut examples);
        for (features, known) in &examples {
            cancel.check()?;
            let mut errors = guesser.probabilities(features);
            for &(tag, count) in &known.tags {
                errors[tag as usize] -= count as f32 / known.count as f32;
            }
            for &feature in features {
                for at in guesser.weights.range(feature) {
                    let (tag, weight) = &mut guesser.weights.values_mut()[at];
                    let slope = errors[*tag as usize] + PRIOR * *weight / uses[feature];
                    squares[at] += slope * slope;
                    *weight -= RATE * slope / squares[at].sqrt();
                }
            }
        }
    }
    Ok(())
}
