//! `parsewood test`

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::analyzer::{Mismatch, Standing};
use crate::cli::console::{self, Output};
use crate::cli::format::{Format, one_of};
use crate::cli::job::{Job, JobOptions};
use crate::cli::latent::PruneOptions;
use crate::cli::outcome::Outcome;
use crate::cli::question::Question;
use crate::cli::reply::Reply;
use crate::cli::settings::Settings;
use crate::error::Error;
use crate::forest::Count;
use crate::input::Expectation;
use crate::support::json::{array, object};
use crate::tree::{Difference, Tree};

/// Check a suite of sentences, each with the result that it should have
#[derive(clap::Args)]
#[command(mut_arg("input", |input| input.value_name("SUITE").help(SUITE)))]
#[command(after_help = "Examples:
  parsewood test corpora/english.cfg corpora/english.suite
  parsewood test corpora/weighted.pcfg -s 'best : (S (NP (Pronoun they)) (VP (V fish)))'")]
pub struct Arguments {
    #[command(flatten)]
    job: JobOptions,
    #[command(flatten)]
    pruning: PruneOptions,
    /// The form of the results
    #[arg(long, value_parser = one_of(Format::PLAIN), default_value = "text")]
    format: Format,
}

const SUITE: &str = "Lines such as `2 : sentence`, `False : sentence`, `best : tree` or `has : tree`, \
                     as `count`, `recognize` and `best --format suite` print them \
                     [default: standard input]";

pub fn run(arguments: &Arguments, settings: &Settings) -> Outcome {
    let mut job = Job::refined(&arguments.job, &arguments.pruning, arguments.format, settings)?;
    job.reads_suite = true;
    if job.analyzer.model().is_some() {
        let path = arguments.job.grammar.path.display();
        console::note(format_args!(
            "note: {path} is a model; all but `best :` is checked against its coarse grammar"
        ));
    }
    let [passed, unchecked] = [0, 0].map(AtomicUsize::new);
    let status = job.answer_each(|question, reply| {
        let has_passed = match (&question.expectation, &question.tree) {
            (Some(expected), Some((tree, _))) => check_tree(expected, tree, question, reply)?,
            (Some(expected), None) => check_count(expected, question, reply)?,
            (None, _) => {
                unchecked.fetch_add(1, Relaxed);
                return Ok(());
            }
        };
        match has_passed {
            true => _ = passed.fetch_add(1, Relaxed),
            false => reply.fail(),
        }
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

fn check_count(
    expected: &Expectation,
    question: &Question<'_>,
    reply: &mut Reply<'_, '_>,
) -> Result<bool, Error> {
    let found = match expected {
        Expectation::Accepted(_) => Expectation::Accepted(question.recognize()?),
        _ => match question.parse()?.forest().count()? {
            Count::Finite(count) => Expectation::Count(count),
            Count::Infinite => Expectation::Infinite,
        },
    };
    if question.job.format.is_json() {
        reply.field("expected", expected.to_string());
        reply.field("found", found.to_string());
        reply.field("passed", found == *expected);
    } else if found != *expected {
        let line = question.line;
        writeln!(reply, "line {line}: expected {expected}, found {found} : {question}");
    }
    let has_no_parse =
        [Expectation::Accepted(false), Expectation::Count(0u8.into())].contains(&found);
    if has_no_parse && found != *expected {
        question.give_reason(reply);
    }
    Ok(found == *expected)
}

fn check_tree(
    expected: &Expectation,
    tree: &Tree,
    question: &Question<'_>,
    reply: &mut Reply<'_, '_>,
) -> Result<bool, Error> {
    let analysis = question.parse()?;
    let mismatch = match expected {
        Expectation::Has if analysis.has(tree)? => None,
        _ => analysis.check_best(tree)?,
    };
    match &mismatch {
        _ if question.job.format.is_json() => write_record(expected, mismatch.as_ref(), reply),
        Some(mismatch) => write_mismatch(mismatch, question, reply),
        None => {}
    }
    if analysis.is_empty() {
        question.give_reason(reply);
    }
    Ok(mismatch.is_none())
}

fn write_record(expected: &Expectation, mismatch: Option<&Mismatch>, reply: &mut Reply<'_, '_>) {
    reply.field("expected", expected.to_string());
    reply.field("found", mismatch.map_or(expected.to_string(), |it| it.standing.name().into()));
    reply.field("passed", mismatch.is_none());
    if let Some(Mismatch { rival, differences, .. }) = mismatch {
        let differences = differences.iter().map(|Difference { span, expected, found }| {
            object! { start: span.start, end: span.end, expected: expected, found: found }
        });
        reply.field("rival", rival.as_ref().map(Tree::to_string));
        reply.field("differences", array(differences));
    }
}

/// The sentence stands on the line of the verdict, as it does for a count.
fn write_mismatch(mismatch: &Mismatch, question: &Question<'_>, reply: &mut Reply<'_, '_>) {
    let text = mismatch.to_string();
    let (mut verdict, differences) = text.split_at(text.find('\n').unwrap_or(text.len()));
    if question.analyzer.model().is_some()
        && mismatch.standing == (Standing::Lighter { by: f64::INFINITY })
    {
        verdict = "another tree is better, and pruning drops this one; try --prune 0";
    }
    writeln!(reply, "line {}: {verdict} : {question}{differences}", question.line);
}
