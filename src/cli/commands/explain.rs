//! `parsewood explain`

use std::sync::{Mutex, PoisonError};

use crate::analyzer::{Analysis, Reason};
use crate::cli::brackets::BracketOptions;
use crate::cli::console::Output;
use crate::cli::format::{Format, one_of};
use crate::cli::job::{Job, JobOptions};
use crate::cli::labels::LabelOptions;
use crate::cli::outcome::Outcome;
use crate::cli::question::Question;
use crate::cli::reply::Reply;
use crate::cli::settings::Settings;
use crate::error::Error;
use crate::forest::Blame;
use crate::render::{
    ambiguity_json, ambiguity_text, blame_json, blame_text, failure_json, failure_text,
};
use crate::support::lock;

/// Show where each sentence is ambiguous, or why it has no parse
#[derive(clap::Args)]
#[command(after_help = "Examples:
  parsewood explain corpora/english.cfg -s 'I saw the man in the park with the telescope'
  parsewood explain corpora/english.cfg -s 'the man saw a telescop in the park'")]
pub struct Arguments {
    #[command(flatten)]
    job: JobOptions,
    #[command(flatten)]
    brackets: BracketOptions,
    #[command(flatten)]
    labels: LabelOptions,
    /// The most places to show for a sentence
    #[arg(short = 'n', long, value_name = "N", default_value_t = 4)]
    places: usize,
    /// The most lines of text for a place
    #[arg(long, value_name = "N", default_value_t = 5)]
    rows: usize,
    /// The most rules in the ranking that follows the text of several sentences
    #[arg(long, value_name = "N", default_value_t = 10)]
    rules: usize,
    /// Print only that ranking
    #[arg(long, conflicts_with_all = ["places", "rows"])]
    summary: bool,
    /// The form of the results
    #[arg(long, value_parser = one_of(Format::PLAIN), default_value = "text")]
    format: Format,
}

pub fn run(arguments: &Arguments, settings: &Settings) -> Outcome {
    let (is_json, is_summary) = (arguments.format.is_json(), arguments.summary);
    let format = if is_summary { Format::Nothing } else { arguments.format };
    let (job, blame) = (Job::new(&arguments.job, format, settings)?, Mutex::new(Blame::default()));
    let status = job.answer_each(|question, reply| {
        let analysis = arguments.brackets.parse(question)?;
        let forest = analysis.forest();
        let (labels, places) =
            (&arguments.labels.of(&analysis), if is_summary { 0 } else { arguments.places });
        let ambiguity = forest.ambiguity_in(
            labels,
            places,
            if is_json { usize::MAX } else { arguments.rows },
        )?;
        lock(&blame).add(&ambiguity);
        if format.is_text() {
            writeln!(reply, "# {question}");
        }
        match format {
            Format::Nothing => {}
            _ if forest.is_empty() => {
                explain_failure(&analysis, &arguments.labels, question, reply)?
            }
            Format::Text => {
                writeln!(reply, "{}", ambiguity_text(forest, &ambiguity, arguments.rows))
            }
            _ => reply.fields(&ambiguity_json(forest, &ambiguity)),
        }
        Ok(())
    })?;
    let (grammar, blame) =
        (job.parser().grammar(), blame.into_inner().unwrap_or_else(PoisonError::into_inner));
    if is_json && is_summary {
        writeln!(Output, "{}", blame_json(grammar, &blame));
    } else if !is_json && (is_summary || blame.sentences > 1) {
        Output.write(&blame_text(grammar, &blame, arguments.rules));
    }
    Ok(status)
}

fn explain_failure(
    analysis: &Analysis,
    labels: &LabelOptions,
    question: &Question<'_>,
    reply: &mut Reply<'_, '_>,
) -> Result<(), Error> {
    let is_json = question.job.format.is_json();
    let reason = question.job.tally.time_parsing(|| analysis.reason())?;
    let relabelled = |reason: Reason| match labels.are_plain() {
        true => reason.in_labels_of(&question.job.analyzer),
        false => reason,
    };
    let Some(Reason { failure, pieces, cut_short }) = reason.map(relabelled) else {
        match is_json {
            true => reply.field("count", "0"),
            false => writeln!(reply, "The sentence parses, but no tree fits the brackets.\n"),
        }
        return Ok(());
    };
    match is_json {
        true => reply.fields(&failure_json(&failure, &pieces)),
        false => {
            writeln!(reply, "{}", failure_text(&failure, analysis.forest().sentence(), &pieces))
        }
    }
    cut_short.map_or(Ok(()), Err)
}
