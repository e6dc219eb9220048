//! `parsewood treebank`

use crate::cli::console::Output;
use crate::cli::outcome::{Outcome, Status};
use crate::cli::settings::Settings;
use crate::cli::treebanks::TreebankOptions;
use crate::treebank::tagged_words;

/// Print a treebank's normalised trees or its sentences, one a line
#[derive(clap::Args)]
#[command(after_help = "Example:
  parsewood treebank corpora/treebank/test.mrg --show tagged --max-words 40")]
pub struct Arguments {
    #[command(flatten)]
    treebank: TreebankOptions,
    /// What to print of each tree; `tagged` is `word/TAG`
    #[arg(long, value_enum, default_value_t = Show::Trees)]
    show: Show,
    /// Leave out longer sentences
    #[arg(long, value_name = "N")]
    max_words: Option<usize>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Show {
    Trees,
    Words,
    Tags,
    Tagged,
}

pub fn run(arguments: &Arguments, settings: &Settings) -> Outcome {
    let treebank = arguments
        .treebank
        .load(settings)?
        .normalized(arguments.treebank.normalization())
        .up_to(arguments.max_words.unwrap_or(usize::MAX));
    for tree in treebank.trees() {
        let sentence = |token: fn(&str, &str) -> String| {
            tagged_words(tree).map(|(word, tag)| token(word, tag)).collect::<Vec<_>>().join(" ")
        };
        let line = match arguments.show {
            Show::Trees => tree.to_string(),
            Show::Words => sentence(|word, _| word.into()),
            Show::Tags => sentence(|_, tag| tag.into()),
            Show::Tagged => sentence(|word, tag| format!("{word}/{tag}")),
        };
        writeln!(Output, "{line}");
    }
    Ok(Status::Success)
}
