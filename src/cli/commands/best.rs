//! `parsewood best`

use crate::cli::brackets::BracketOptions;
use crate::cli::job::{Job, JobOptions};
use crate::cli::outcome::Outcome;
use crate::cli::partial::PartialOptions;
use crate::cli::settings::Settings;
use crate::cli::trees::{TreeOptions, TreePrinter};

/// Print each sentence's heaviest trees, with the natural logarithms of their weights
#[derive(clap::Args)]
#[command(after_help = "Example:
  parsewood best corpora/weighted.pcfg -k 2 --inside -s 'I saw the man with the telescope'")]
pub struct Arguments {
    #[command(flatten)]
    job: JobOptions,
    #[command(flatten)]
    brackets: BracketOptions,
    /// The most trees to print for a sentence
    #[arg(short = 'k', long, value_name = "K", default_value_t = 1)]
    max_trees: usize,
    /// Also print the total weight of all the sentence's trees
    #[arg(long, conflicts_with = "trees_only")]
    inside: bool,
    #[command(flatten)]
    trees: TreeOptions,
    #[command(flatten)]
    partial: PartialOptions,
}

pub fn run(arguments: &Arguments, settings: &Settings) -> Outcome {
    let mut job = Job::new(&arguments.job, arguments.trees.format, settings)?;
    let printer = TreePrinter::new(&arguments.trees, &mut job);
    let status = job.answer_each(|question, reply| {
        let analysis = arguments.brackets.parse(question)?;
        if printer.has_headings() {
            writeln!(reply, "# {question}");
        }
        let mut scores = Vec::new();
        let stand_in =
            arguments.partial.stand_in(&analysis, question, reply)?.map(|tree| Ok((tree, None)));
        let best = analysis.k_best().map(|scored| scored.map(|s| (s.tree, Some(s.log_weight))));
        let trees = best.take(arguments.max_trees).chain(stand_in).inspect(|scored| {
            scores.extend(scored.iter().filter(|_| job.format.is_json()).map(|&(_, score)| score));
        });
        let printed = printer.print(question, reply, trees);
        if job.format.is_json() {
            reply.field("logprobs", scores);
        }
        let inside =
            printed.and_then(|_| arguments.inside.then(|| analysis.forest().inside()).transpose());
        if job.format.is_json() {
            reply.field("inside", inside.clone().unwrap_or_default());
        }
        match inside? {
            _ if job.format.is_json() || !printer.has_headings() => {}
            _ if analysis.is_empty() => writeln!(reply, "no parse"),
            Some(inside) => writeln!(reply, "{inside:.6}\tinside"),
            None => {}
        }
        arguments.partial.report_no_parse(&analysis, question, reply);
        Ok(())
    })?;
    printer.finish(&job).map(|()| status)
}
