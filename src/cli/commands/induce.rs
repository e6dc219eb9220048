//! `parsewood induce`

use std::time::Instant;

use crate::cli::console::Output;
use crate::cli::format::{Format, one_of};
use crate::cli::help;
use crate::cli::latent::LatentOptions;
use crate::cli::outcome::{Outcome, Status};
use crate::cli::settings::Settings;
use crate::cli::treebanks::TreebankOptions;
use crate::treebank::Induction;

/// Print a treebank's grammar, with relative frequencies as weights, or train a model on it
#[derive(clap::Args)]
#[command(after_help = "Examples:
  parsewood induce corpora/treebank/train.mrg --latent 2 --output ${TMPDIR:-/tmp}/small.model
  parsewood induce corpora/treebank/train.mrg --tags
  parsewood induce corpora/treebank/train.mrg --parent --markov 2 --rare 1")]
pub struct Arguments {
    #[command(flatten)]
    treebank: TreebankOptions,
    #[command(flatten)]
    latent: LatentOptions,
    /// Make the tags the terminals, and leave the words out
    #[arg(long, help_heading = help::PLAIN_GRAMMAR)]
    tags: bool,
    /// Split each phrase label by the label of its parent
    #[arg(long, help_heading = help::PLAIN_GRAMMAR)]
    parent: bool,
    /// Make a phrase's children one at a time, each remembering N before it
    #[arg(long, value_name = "N", help_heading = help::PLAIN_GRAMMAR)]
    markov: Option<usize>,
    /// Replace words seen at most N times with classes, which unknown words then join
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = help::PLAIN_GRAMMAR)]
    rare: usize,
    /// The form of the results
    #[arg(long, value_parser = one_of(&[Format::Text]), default_value = "text")]
    format: Format,
}

pub fn run(arguments: &Arguments, settings: &Settings) -> Outcome {
    if let Some(cycles) = arguments.latent.latent {
        return arguments.latent.train(cycles, &arguments.treebank, settings);
    }
    let &Arguments { ref treebank, tags, parent, markov, rare, .. } = arguments;
    let induction =
        Induction { normalization: treebank.normalization(), tags, parent, markov, rare };
    let treebank = treebank.load(settings)?;
    let started = Instant::now();
    let grammar = treebank.induce(&induction)?;
    let sizes = || format!("{} rules", grammar.rules().len());
    settings.report_stage("induction", started.elapsed(), sizes);
    write!(Output, "{grammar}");
    Ok(Status::Success)
}
