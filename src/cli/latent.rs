//! `induce --latent`, and `--prune`.

use std::path::PathBuf;
use std::time::Instant;

use super::console::{self, Output};
use super::diagnostics::GrammarFile;
use super::help;
use super::outcome::{Fatal, Outcome, Status};
use super::settings::Settings;
use super::treebanks::TreebankOptions;
use crate::error::Remedy;
use crate::training::{ModelTrainer, SplitMerge, Step};

#[derive(clap::Args)]
pub struct LatentOptions {
    /// Print a model instead, whose labels were split and merged this many times; 4 suits a few thousand trees
    #[arg(long, value_name = "CYCLES")]
    #[arg(conflicts_with_all = ["tags", "parent", "markov", "rare", "keep_empty"])]
    #[arg(help_heading = help::MODEL)]
    pub latent: Option<usize>,
    /// Train K grammars, which parse as their product: slower, and more accurate
    #[arg(long, value_name = "K", default_value_t = 1, requires = "latent")]
    #[arg(help_heading = help::MODEL)]
    product: usize,
    /// The same seed gives the same model
    #[arg(long, value_name = "S", default_value_t = 0, requires = "latent")]
    #[arg(help_heading = help::MODEL)]
    seed: u64,
    /// Score each cycle on these trees, and print the model of the best; may be repeated
    #[arg(long, value_name = "TREEBANK", requires = "latent", help_heading = help::MODEL)]
    held_out: Vec<PathBuf>,
}

impl LatentOptions {
    pub fn train(&self, cycles: usize, trees: &TreebankOptions, settings: &Settings) -> Outcome {
        let (&Self { product, seed, .. }, threads, limits) =
            (self, settings.threads(), settings.limits());
        let keep_function_tags = trees.normalization().keep_function_tags;
        let options = SplitMerge { cycles, product, seed, keep_function_tags, threads, limits };
        options.check()?;
        if console::is_to_terminal() {
            return Err(Fatal::new("a model is too long for a terminal; give --output FILE"));
        }
        let (treebank, has_held_out) = (trees.load(settings)?, !self.held_out.is_empty());
        let held_out =
            has_held_out.then(|| trees.load_others(&self.held_out, settings)).transpose()?;
        let (started, mut status) = (Instant::now(), Status::Success);
        let mut trainer = ModelTrainer::new(&treebank, &options)?;
        held_out.iter().try_for_each(|held_out| trainer.hold_out(held_out))?;
        let steps = trainer.size_hint().1.unwrap_or_default();
        for (done, step) in (1..).zip(&mut trainer) {
            match step {
                Ok(_) if settings.quiet => {}
                Ok(step) => report(&step, product, [done, steps]),
                // The cycles so far are worth having.
                Err(error) => {
                    console::note(format_args!(
                        "error: another cycle would go {}",
                        error.worded(Remedy::in_command)
                    ));
                    status = Status::Failure;
                }
            }
        }
        console::end_progress();
        settings.report_stage("training", started.elapsed(), String::new);
        if has_held_out && !settings.quiet || status != Status::Success {
            console::note(format_args!("kept the model of cycle {}", trainer.model().cycles()));
        }
        write!(Output, "{}", trainer.model());
        Ok(status)
    }
}

fn report(step: &Step, product: usize, [done, steps]: [usize; 2]) {
    let Step { cycle, grammar, stage, log_likelihood, subcategories, .. } = *step;
    let of =
        if product > 1 { format!(", grammar {} of {product}", grammar + 1) } else { String::new() };
    console::show_steps(format!("cycle {cycle}{of}: {}", stage.name()), done, steps);
    if step.ends_cycle {
        let f1 = step.held_out.map_or_else(String::new, |score| match score.unparsed {
            0 => format!(", held-out F1 {:.2}", score.f1()),
            lost => {
                format!(", held-out F1 {:.2}, with {lost} unparsed or past a limit", score.f1())
            }
        });
        console::note(format_args!(
            "cycle {cycle}: {subcategories} subcategories, log likelihood {log_likelihood:.1}{f1}"
        ));
    }
}

#[derive(clap::Args)]
pub struct PruneOptions {
    /// Under a model, drop the alternatives that are less likely than this; 0 drops none, and is exact
    /// [default: 0.0001]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    prune: Option<f64>,
}

impl PruneOptions {
    /// The file with the model to parse with, if it held one.
    pub fn apply<'o>(&self, mut file: GrammarFile<'o>) -> Result<GrammarFile<'o>, Fatal> {
        if let Some(pruning) = self.prune {
            let refusal = || Fatal::new("--prune needs a model; with a grammar, answers are exact");
            file.model = Some(file.model.ok_or_else(refusal)?.with_pruning(pruning)?);
        }
        Ok(file)
    }
}
