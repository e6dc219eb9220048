//! `parsewood posteriors`

use crate::cli::brackets::BracketOptions;
use crate::cli::format::{Format, one_of};
use crate::cli::job::{Job, JobOptions};
use crate::cli::labels::LabelOptions;
use crate::cli::latent::PruneOptions;
use crate::cli::outcome::Outcome;
use crate::cli::settings::Settings;
use crate::render::{marginals_json, marginals_text};

/// Print each constituent's posterior, inside and outside weights, and each rule's expected count
#[derive(clap::Args)]
#[command(after_help = "Example:
  parsewood posteriors corpora/weighted.pcfg -s 'they can fish'")]
pub struct Arguments {
    #[command(flatten)]
    job: JobOptions,
    #[command(flatten)]
    pruning: PruneOptions,
    #[command(flatten)]
    brackets: BracketOptions,
    #[command(flatten)]
    labels: LabelOptions,
    /// Leave out what a tree has fewer times than this, on average
    #[arg(long, value_name = "X", default_value_t = 0.0)]
    min: f64,
    /// The form of the results
    #[arg(long, value_parser = one_of(Format::PLAIN), default_value = "text")]
    format: Format,
}

pub fn run(arguments: &Arguments, settings: &Settings) -> Outcome {
    Job::refined(&arguments.job, &arguments.pruning, arguments.format, settings)?.answer_each(
        |question, reply| {
            let analysis = arguments.brackets.parse_unchecked(question)?;
            let forest = analysis.forest();
            let marginals = match arguments.labels.are_plain() {
                true => analysis.marginals()?,
                false => analysis.full_marginals()?,
            };
            let least = arguments.min;
            if arguments.format.is_json() {
                reply.fields(&marginals_json(forest, &marginals, least));
            } else if forest.is_empty() {
                writeln!(reply, "# {question}\nno parse\n");
            } else {
                writeln!(reply, "# {question}\n{}", marginals_text(forest, &marginals, least));
            }
            if forest.is_empty() {
                question.give_reason(reply);
            }
            Ok(())
        },
    )
}
