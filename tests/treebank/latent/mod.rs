//! Models with latent subcategories.

mod accuracy;
mod exact;
mod files;
mod parsing;
mod training;

use parsewood::latent::Model;
use parsewood::training::{ModelTrainer, SplitMerge};
use parsewood::treebank::{Treebank, tagged_words};
use parsewood::{Limits, Sentence, Tree};

fn options(cycles: usize, product: usize) -> SplitMerge {
    let mut options = SplitMerge::default();
    (options.cycles, options.product, options.threads) = (cycles, product, 1);
    options
}

fn train(treebank: &Treebank, cycles: usize, product: usize) -> Model {
    ModelTrainer::new(treebank, &options(cycles, product)).unwrap().finish().unwrap()
}

fn corpus(name: &str) -> Treebank {
    let path = format!("{}/corpora/treebank/{name}.mrg", env!("CARGO_MANIFEST_DIR"));
    Treebank::load([path], &Limits::default()).unwrap()
}

fn words(tree: &Tree) -> Sentence {
    tagged_words(tree).map(|(word, _)| word).collect()
}

/// Trees with cycles among their labels, labels that are also tags, flat phrases and words without a tag.
fn random_treebank(random: &mut fastrand::Rng) -> Treebank {
    fn node(random: &mut fastrand::Rng, depth: usize) -> String {
        let mut pick = |all: &[&str]| random.choice(all).unwrap().to_string();
        let (phrase, tag, word) =
            (pick(&["A", "B", "C"]), pick(&["X", "Y", "C"]), pick(&["a", "b", "c", "Dd"]));
        match random.usize(..4 * depth.min(1) + 1) {
            0 => format!("({tag} {word})"),
            4 if random.bool() => format!("({phrase} {} {word})", node(random, depth - 1)),
            children => format!(
                "({phrase} {})",
                Vec::from_iter((0..children).map(|_| node(random, depth - 1))).join(" ")
            ),
        }
    }
    Vec::from_iter((0..random.usize(3..20)).map(|_| node(random, 3))).join("\n").parse().unwrap()
}
