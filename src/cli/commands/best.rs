//! `parsewood best`

use crate::cli::job::{Job, JobOptions};
use crate::cli::outcome::Outcome;
use crate::cli::settings::Settings;
use crate::cli::trees::{TreeOptions, TreePrinter};
use crate::support::json::Json;

/// Print each sentence's heaviest trees, with the natural logarithms of their weights
#[derive(clap::Args)]
#[command(after_help = "Example:
  parsewood best corpora/weighted.pcfg -k 2 --inside -s 'I saw the man with the telescope'")]
pub struct Arguments {
    #[command(flatten)]
    job: JobOptions,
    /// The most trees to print for a sentence
    #[arg(short = 'k', long, value_name = "K", default_value_t = 1)]
    max_trees: usize,
    /// Also print the total weight of all the sentence's trees
    #[arg(long, conflicts_with = "trees_only")]
    inside: bool,
    #[command(flatten)]
    trees: TreeOptions,
}

pub fn run(arguments: &Arguments, settings: &Settings) -> Outcome {
    let mut job = Job::new(&arguments.job, arguments.trees.format, settings)?;
    let printer = TreePrinter::new(&arguments.trees, &mut job);
    let status = job.answer_each(|question, reply| {
        let forest = question.parse()?;
        if printer.has_headings() {
            writeln!(reply, "# {question}");
        }
        let mut scores = Vec::new();
        let trees = forest.k_best().take(arguments.max_trees).map(|scored| {
            let scored = scored?;
            scores.extend(job.format.is_json().then_some(scored.log_weight));
            Ok((scored.tree, Some(scored.log_weight)))
        });
        let printed = printer.print(question, reply, trees);
        if job.format.is_json() {
            reply.field("logprobs", Json::array(scores));
        }
        printed?;
        let inside = arguments.inside.then(|| forest.inside()).transpose()?;
        match inside {
            _ if job.format.is_json() => reply.field("inside", inside),
            _ if !printer.has_headings() => {}
            _ if forest.is_empty() => writeln!(reply, "no parse"),
            Some(inside) => writeln!(reply, "{inside:.6}\tinside"),
            None => {}
        }
        if forest.is_empty() {
            question.give_reason(reply);
            reply.fail();
        }
        Ok(())
    })?;
    printer.finish(&job).map(|()| status)
}
