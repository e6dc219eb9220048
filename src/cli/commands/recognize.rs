//! `parsewood recognize`

use crate::cli::brackets::BracketOptions;
use crate::cli::format::{Format, one_of};
use crate::cli::job::{Job, JobOptions};
use crate::cli::outcome::Outcome;
use crate::cli::settings::Settings;
use crate::input::Expectation;

/// Say whether each sentence has a parse
#[derive(clap::Args)]
#[command(after_help = "Example:
  parsewood recognize corpora/english.cfg -s 'I saw the man' -s 'saw I'")]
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
        let accepted = match arguments.brackets.is_empty() {
            true => question.recognize()?,
            false => !arguments.brackets.parse(question)?.is_empty(),
        };
        match arguments.format.is_json() {
            true => reply.field("accepted", accepted),
            false => writeln!(reply, "{} : {question}", Expectation::Accepted(accepted)),
        }
        if !accepted {
            question.give_reason(reply);
        }
        Ok(())
    })
}
