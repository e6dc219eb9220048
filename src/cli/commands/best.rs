//! `parsewood best`

use crate::cli::brackets::BracketOptions;
use crate::cli::job::{Job, JobOptions};
use crate::cli::outcome::{Fatal, Outcome};
use crate::cli::partial::PartialOptions;
use crate::cli::settings::Settings;
use crate::cli::trees::{TreeOptions, TreePrinter};
use crate::forest::Forest;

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
    /// What makes a tree good
    #[arg(long, value_enum, default_value_t)]
    decode: Decoding,
    /// With `--decode brackets`, what each bracket costs, from 0 to 1; more gives fewer and surer ones
    /// [default: 0.4]
    #[arg(long, value_name = "X", value_parser = cost)]
    bracket_cost: Option<f64>,
    /// Also print the total weight of all the sentence's trees
    #[arg(long, conflicts_with = "trees_only")]
    inside: bool,
    #[command(flatten)]
    trees: TreeOptions,
    #[command(flatten)]
    partial: PartialOptions,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Decoding {
    /// Its weight
    #[default]
    Viterbi,
    /// The number of its labelled brackets that are expected to be right, less a cost for each
    Brackets,
}

fn cost(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|cost| (0.0..=1.0).contains(cost)).ok_or("it must be from 0 to 1")
}

pub fn run(arguments: &Arguments, settings: &Settings) -> Outcome {
    if arguments.bracket_cost.is_some() && arguments.decode != Decoding::Brackets {
        return Err(Fatal::new("--bracket-cost needs --decode brackets"));
    }
    let mut job = Job::new(&arguments.job, arguments.trees.format, settings)?;
    let printer = TreePrinter::new(&arguments.trees, &mut job);
    let status = job.answer_each(|question, reply| {
        let analysis = arguments.brackets.parse_unchecked(question)?;
        if printer.has_headings() {
            writeln!(reply, "# {question}");
        }
        let mut scores = Vec::new();
        let stand_in =
            arguments.partial.stand_in(&analysis, question, reply)?.map(|tree| Ok((tree, None)));
        let cost = arguments.bracket_cost.unwrap_or(Forest::BRACKET_COST);
        let ranked: &mut dyn Iterator<Item = _> = match arguments.decode {
            Decoding::Viterbi => &mut analysis.k_best(),
            Decoding::Brackets => match analysis.k_best_by_brackets(cost) {
                Ok(ranked) => &mut { ranked },
                Err(error) => &mut std::iter::once(Err(error)),
            },
        };
        let best = ranked.map(|scored| scored.map(|s| (s.tree, Some(s.log_weight))));
        let trees = best.take(arguments.max_trees).chain(stand_in).inspect(|scored| {
            scores.extend(scored.iter().filter(|_| job.format.is_json()).map(|&(_, score)| score));
        });
        let printed =
            printer.print(question, reply, trees).and_then(|_| analysis.forest().check_empty());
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
