//! Measures the F1 of models on NLTK's sample of the Penn Treebank, as `docs/treebanks.md` reports it.
//!
//!     cargo run --release --example latent_f1 -- ~/nltk_data/corpora/treebank/combined
//!
//! It scores each cycle on files 160 to 179, with training on files 1 to 159. Then it scores the default
//! number of cycles on files 180 to 199, with training on files 1 to 179.

use std::error::Error;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use parsewood::Limits;
use parsewood::training::{ModelTrainer, SplitMerge};
use parsewood::treebank::Treebank;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const MAX_WORDS: usize = 40;

fn main() -> Result<()> {
    let folder = std::env::args_os().nth(1).map(PathBuf::from);
    let folder = folder.ok_or("give the folder that holds wsj_0001.mrg to wsj_0199.mrg")?;
    let usual = SplitMerge::default().cycles;
    println!(
        "| Files | Cycles | Grammars | Seed | Parsed | Precision | Recall | F1 | Exact | Tags |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|");
    for seed in 0..3 {
        report(&folder, 160..=179, 1..=usual + 1, 1, seed)?;
    }
    for product in [1, 4] {
        (0..3).try_for_each(|seed| report(&folder, 180..=199, usual..=usual, product, seed))?;
    }
    Ok(())
}

/// Trains on all the files before those to parse, and prints a row for each of some cycles.
fn report(
    folder: &Path,
    files: RangeInclusive<usize>,
    cycles: RangeInclusive<usize>,
    product: usize,
    seed: u64,
) -> Result<()> {
    let file = |number| folder.join(format!("wsj_{number:04}.mrg"));
    let training = Treebank::load((1..*files.start()).map(file), &Limits::default())?;
    let gold = Treebank::load(files.clone().map(file), &Limits::default())?.up_to(MAX_WORDS);
    let mut options = SplitMerge::default();
    (options.cycles, options.product, options.seed) = (*cycles.end(), product, seed);
    let (mut trainer, mut is_scoring) = (ModelTrainer::new(&training, &options)?, false);
    while let Some(step) = trainer.next().transpose()? {
        if cycles.contains(&step.cycle) && !std::mem::replace(&mut is_scoring, true) {
            trainer.hold_out(&gold)?;
        }
        let Some(score) = step.held_out else { continue };
        let figures = [
            score.precision(),
            score.recall(),
            score.f1(),
            score.exact_match(),
            score.tagging_accuracy(),
        ];
        let (figures, parsed) =
            (figures.map(|it| format!("{it:.2}")).join(" | "), score.sentences - score.unparsed);
        println!(
            "| {}-{} | {} | {product} | {seed} | {parsed} | {figures} |",
            files.start(),
            files.end(),
            step.cycle
        );
    }
    Ok(())
}
