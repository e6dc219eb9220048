//! `parsewood best`

use crate::cli::brackets::BracketOptions;
use crate::cli::format::Format;
use crate::cli::job::{Job, JobOptions};
use crate::cli::latent::PruneOptions;
use crate::cli::outcome::{Fatal, Outcome};
use crate::cli::partial::PartialOptions;
use crate::cli::settings::Settings;
use crate::cli::ties::Ties;
use crate::cli::trees::{Printed, TreeOptions, TreePrinter};
use crate::forest::Forest;

/// Print each sentence's heaviest trees, with the natural logarithms of their weights
#[derive(clap::Args)]
#[command(after_help = "Examples:
  parsewood best corpora/weighted.pcfg -k 2 --inside -s 'I saw the man with the telescope'
  parsewood best corpora/weighted.pcfg --slots V,PP -s 'they fish in the park'
  parsewood best corpora/weighted.pcfg --format suite -s 'they can fish'")]
pub struct Arguments {
    #[command(flatten)]
    job: JobOptions,
    #[command(flatten)]
    pruning: PruneOptions,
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
    let mut job =
        Job::refined(&arguments.job, &arguments.pruning, arguments.trees.format, settings)?;
    let printer = TreePrinter::new(&arguments.trees, &mut job)?;
    arguments.partial.check(job.format)?;
    let (ties, is_whole) = (Ties::default(), arguments.brackets.is_empty());
    let status = job.answer_each(|question, reply| {
        let analysis = arguments.brackets.parse_unchecked(question)?;
        if printer.has_headings() {
            writeln!(reply, "# {question}");
        }
        let (mut scores, mut is_tied) = (Vec::new(), false);
        let stand_in =
            arguments.partial.stand_in(&analysis, question, reply)?.map(|tree| Ok(tree.into()));
        let cost = arguments.bracket_cost.unwrap_or(Forest::BRACKET_COST);
        let ranked: &mut dyn Iterator<Item = _> = match arguments.decode {
            Decoding::Viterbi => &mut analysis.k_best(),
            Decoding::Brackets => match analysis.k_best_by_brackets(cost) {
                Ok(ranked) => &mut { ranked },
                Err(error) => &mut std::iter::once(Err(error)),
            },
        };
        let best = ranked.enumerate().map(|(rank, scored)| {
            let scored = scored?;
            is_tied |= scored.is_tied;
            let is_best =
                rank == 0 && !is_tied && is_whole && arguments.decode == Decoding::Viterbi;
            Ok(Printed { tree: scored.tree, score: Some(scored.log_weight), is_best })
        });
        let trees = best.take(arguments.max_trees).chain(stand_in).inspect(|printed| {
            scores.extend(printed.iter().filter(|_| job.format.is_json()).map(|it| it.score));
        });
        let printed =
            printer.print(question, reply, trees).and_then(|_| analysis.forest().check_empty());
        if job.format.is_json() {
            reply.field("logprobs", scores);
        }
        let inside = printed.and_then(|_| arguments.inside.then(|| analysis.inside()).transpose());
        if job.format.is_json() {
            reply.field("inside", inside.clone().unwrap_or_default());
            reply.field("tied", is_tied);
        } else if is_tied {
            ties.add(question.line);
        }
        match inside? {
            _ if job.format == Format::Suite && analysis.is_empty() && is_whole => {
                writeln!(reply, "0 : {question}")
            }
            _ if job.format.is_json() || !printer.has_headings() => {}
            _ if analysis.is_empty() => writeln!(reply, "no parse"),
            Some(inside) => writeln!(reply, "{inside:.6}\tinside"),
            None => {}
        }
        arguments.partial.report_no_parse(&analysis, question, reply);
        Ok(())
    })?;
    ties.report(&job);
    printer.finish(&job).map(|()| status)
}
