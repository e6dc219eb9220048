//! `parsewood eval`

use std::path::PathBuf;
use std::slice;

use crate::cli::console::Output;
use crate::cli::format::{Format, one_of};
use crate::cli::outcome::{Outcome, Status};
use crate::cli::settings::Settings;
use crate::cli::treebanks;
use crate::support::json::object;
use crate::treebank::Score;

/// Score trees against gold trees, by EVALB's usual rules
#[derive(clap::Args)]
#[command(after_help = "Example:
  parsewood eval corpora/treebank/test.mrg corpora/treebank/test.mrg --max-words 40")]
pub struct Arguments {
    /// A file or folder of gold trees
    gold: PathBuf,
    /// Trees for the same sentences, as `best --trees-only` prints them, or `-` for standard input
    test: PathBuf,
    /// Leave out longer sentences
    #[arg(long, value_name = "N")]
    max_words: Option<usize>,
    /// The form of the results
    #[arg(long, value_parser = one_of(Format::PLAIN), default_value = "text")]
    format: Format,
}

pub fn run(arguments: &Arguments, settings: &Settings) -> Outcome {
    let gold = treebanks::load(slice::from_ref(&arguments.gold), settings)?;
    let test = treebanks::load(slice::from_ref(&arguments.test), settings).inspect_err(|_| {
        settings.warn("TEST must hold trees alone, as `best --trees-only` prints them");
    })?;
    let score = Score::of(&gold, &test, arguments.max_words)?;
    if arguments.format.is_json() {
        let record = object! {
            "precision": score.precision(),
            "recall": score.recall(),
            "f1": score.f1(),
            "exact_match": score.exact_match(),
            "sentences": score.sentences,
            "unparsed": score.unparsed,
            "gold_brackets": score.gold_brackets,
            "test_brackets": score.test_brackets,
            "matched_brackets": score.matched_brackets,
        };
        writeln!(Output, "{record}");
    } else {
        writeln!(Output, "sentences    {:6}", score.sentences);
        writeln!(Output, "no parse     {:6}", score.unparsed);
        writeln!(Output, "precision    {:6.2}", score.precision());
        writeln!(Output, "recall       {:6.2}", score.recall());
        writeln!(Output, "F1           {:6.2}", score.f1());
        writeln!(Output, "exact match  {:6.2}", score.exact_match());
    }
    Ok(Status::Success)
}
