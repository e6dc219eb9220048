//! `parsewood test`

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::cli::console::{self, Output};
use crate::cli::format::{Format, one_of};
use crate::cli::job::{Job, JobOptions};
use crate::cli::outcome::Outcome;
use crate::cli::settings::Settings;
use crate::forest::Count;
use crate::input::Expectation;

/// Check a suite of sentences, each with the result that it should have
#[derive(clap::Args)]
#[command(mut_arg("input", |input| input.value_name("SUITE").help(SUITE)))]
#[command(after_help = "Example:
  parsewood test corpora/english.cfg corpora/english.suite")]
pub struct Arguments {
    #[command(flatten)]
    job: JobOptions,
    /// The form of the results
    #[arg(long, value_parser = one_of(Format::PLAIN), default_value = "text")]
    format: Format,
}

const SUITE: &str = "Lines such as `2 : sentence`, `infinite : sentence` or `False : sentence`, \
                     as `count` and `recognize` print them [default: standard input]";

pub fn run(arguments: &Arguments, settings: &Settings) -> Outcome {
    let mut job = Job::new(&arguments.job, arguments.format, settings)?;
    job.reads_suite = true;
    let [passed, unchecked] = [0, 0].map(AtomicUsize::new);
    let status = job.answer_each(|question, reply| {
        let Some(expected) = &question.expectation else {
            unchecked.fetch_add(1, Relaxed);
            return Ok(());
        };
        let found = match expected {
            Expectation::Accepted(_) => Expectation::Accepted(question.recognize()?),
            _ => match question.parse()?.forest().count()? {
                Count::Finite(count) => Expectation::Count(count),
                Count::Infinite => Expectation::Infinite,
            },
        };
        if job.format.is_json() {
            reply.field("expected", expected.to_string());
            reply.field("found", found.to_string());
            reply.field("passed", found == *expected);
        } else if found != *expected {
            let line = question.line;
            writeln!(reply, "line {line}: expected {expected}, found {found} : {question}");
        }
        if found == *expected {
            passed.fetch_add(1, Relaxed);
            return Ok(());
        }
        if [Expectation::Accepted(false), Expectation::Count(0u8.into())].contains(&found) {
            question.give_reason(reply);
        }
        reply.fail();
        Ok(())
    })?;
    if let unchecked @ 1.. = unchecked.into_inner() {
        settings.warn(format_args!(
            "sentences without an expectation were not checked ({unchecked}); \
             `parsewood count` makes a suite of plain sentences"
        ));
    }
    let summary = format!("{} passed, {} failed", passed.into_inner(), job.failures());
    match job.format.is_json() {
        true => console::note(summary),
        false => writeln!(Output, "{summary}"),
    }
    Ok(status)
}
