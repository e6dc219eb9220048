//! `parsewood count`

use crate::cli::brackets::BracketOptions;
use crate::cli::format::{Format, one_of};
use crate::cli::job::{Job, JobOptions};
use crate::cli::outcome::Outcome;
use crate::cli::settings::Settings;

/// Count each sentence's trees exactly, without listing them
#[derive(clap::Args)]
#[command(after_help = "Example:
  parsewood count corpora/english.cfg -s 'I saw the man with the telescope'")]
pub struct Arguments {
    #[command(flatten)]
    job: JobOptions,
    #[command(flatten)]
    brackets: BracketOptions,
    /// The form of the results
    #[arg(long, value_parser = one_of(Format::PLAIN), default_value = "text")]
    format: Format,
}

pub fn run(arguments: &Arguments, settings: &Settings) -> Outcome {
    Job::new(&arguments.job, arguments.format, settings)?.answer_each(|question, reply| {
        let analysis = arguments.brackets.parse(question)?;
        let count = analysis.forest().count()?;
        match arguments.format.is_json() {
            true => reply.field("count", count.to_string()),
            false => writeln!(reply, "{count} : {question}"),
        }
        if analysis.is_empty() {
            question.give_reason(reply);
        }
        Ok(())
    })
}
