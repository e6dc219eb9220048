//! `parsewood train`

use std::path::PathBuf;
use std::time::Instant;

use serde::Serialize;

use crate::cli::console::{self, Output};
use crate::cli::corpus::{CorpusOptions, Reader};
use crate::cli::format::{Format, one_of};
use crate::cli::job::{Job, JobOptions};
use crate::cli::outcome::{Fatal, Outcome, Status};
use crate::cli::settings::Settings;
use crate::cli::source::SourceOptions;
use crate::support::json::{self, object};
use crate::training::{Iteration, Likelihood, Stop, Trainer, Training, are_probabilities};

/// Learn a grammar's weights from sentences by inside-outside, and print the grammar
#[derive(clap::Args)]
#[command(after_help = "Examples:
  parsewood train corpora/weighted.pcfg -s 'they can fish' -s 'they fish' --iterations 5
  parsewood train corpora/english.cfg --brackets -s 'I (saw the man) with the telescope'")]
pub struct Arguments {
    #[command(flatten)]
    job: JobOptions,
    #[command(flatten)]
    corpus: CorpusOptions,
    /// The most iterations [default: until it converges]
    #[arg(long, value_name = "N")]
    iterations: Option<usize>,
    /// Stop once the log likelihood changes by less than X a word [default: 0.00001, unless
    /// --iterations is given]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    tolerance: Option<f64>,
    /// Print the weights that fit these sentences best, and stop when no better ones come
    #[arg(long, value_name = "FILE")]
    held_out: Option<PathBuf>,
    /// Iterations to wait for better weights
    #[arg(long, value_name = "N", requires = "held_out")]
    #[arg(default_value_t = Training::default().patience)]
    patience: usize,
    /// Add X to the count of each rule whose left side is used
    #[arg(long, value_name = "X", default_value_t = 0.0, allow_negative_numbers = true)]
    smoothing: f64,
    /// Start with equal weights for the rules of each left side
    #[arg(long)]
    flat: bool,
    /// Start with each weight changed at random by up to this share of itself, from 0 to 1
    #[arg(long, value_name = "X", default_value_t = 0.0, allow_negative_numbers = true)]
    noise: f64,
    /// The same seed gives the same noise
    #[arg(long, value_name = "S", default_value_t = 0, requires = "noise")]
    seed: u64,
    /// The form of the results; `jsonl` is a record for each iteration, and one with the grammar
    #[arg(long, value_parser = one_of(&[Format::Text, Format::Jsonl]), default_value = "text")]
    format: Format,
}

pub fn run(arguments: &Arguments, settings: &Settings) -> Outcome {
    let &Arguments {
        iterations, tolerance, patience, smoothing, flat, noise, seed, format, ..
    } = arguments;
    let threads = settings.threads();
    let training =
        Training { iterations, tolerance, patience, smoothing, flat, noise, seed, threads };
    training.check()?;
    let (input, held_out) =
        (&arguments.job.source, arguments.held_out.clone().map(SourceOptions::file));
    if input.is_standard_input() && held_out.as_ref().is_some_and(SourceOptions::is_standard_input)
    {
        return Err(Fatal::new("the sentences and --held-out cannot both be standard input"));
    }
    let job = Job::new(&arguments.job, format, settings)?;
    let reader = Reader::new(&job, &arguments.corpus);
    let corpus = reader.open(input, iterations.is_none_or(|most| most > 1))?;
    let mut trainer = Trainer::new(job.parser(), corpus, &training)?;
    if !flat
        && !job.parser().grammar().is_weighted()
        && trainer.parser().grammar().is_weighted()
        && noise == 0.0
    {
        settings.warn("the grammar has a cycle and no weights, so it starts as with --flat");
    }
    let starts_too_heavy = !are_probabilities(trainer.parser().grammar());
    let mut log =
        Log { settings, format, starts_too_heavy, has_refused: false, has_lost_held_out: false };
    if let Some(held_out) = &held_out {
        let sentences = reader.open(held_out, true)?;
        log.pass(0, None, Some(reader.watch(|| trainer.hold_out(sentences))?));
    }
    let started = Instant::now();
    while let Some(Iteration { number, likelihood, held_out }) =
        reader.watch(|| trainer.next().transpose())?
    {
        log.pass(number, Some(likelihood), held_out);
    }
    settings.report_stage("training", started.elapsed(), String::new);
    if log.has_lost_held_out && smoothing == 0.0 {
        settings
            .warn("held-out sentences came to weigh zero, which is the worst fit; try --smoothing");
    }
    Ok(log.finish(&trainer, held_out.is_some()))
}

struct Log<'l> {
    settings: &'l Settings,
    format: Format,
    /// If so, the first figures cannot be compared with the later ones.
    starts_too_heavy: bool,
    has_refused: bool,
    has_lost_held_out: bool,
}

impl Log<'_> {
    /// Iteration zero is the start, of which only the held-out likelihood is known.
    fn pass(&mut self, number: usize, training: Option<Likelihood>, held_out: Option<Likelihood>) {
        self.has_refused |= training.iter().chain(&held_out).any(|it| it.refused > 0);
        self.has_lost_held_out |= number > 0 && held_out.is_some_and(|it| it.weightless > 0);
        if self.format.is_json() {
            let (training, held_out) = (training.map(record), held_out.map(record));
            let record = object! { iteration: number, likelihood: training, held_out: held_out };
            writeln!(Output, "{}", json::text(record));
            return console::flush();
        }
        let name = if number == 0 { "start".into() } else { format!("iteration {number}") };
        let report = |kind: &str, found: &Likelihood, is_of_start: bool| {
            let is_odd = is_of_start && self.starts_too_heavy;
            let caution = if is_odd { "; the weights are not yet probabilities" } else { "" };
            self.note(format!("{name}: {kind}{}{caution}", summary(found)));
        };
        training.inspect(|found| report("", found, number == 1));
        held_out.inspect(|found| report("held-out ", found, number == 0));
    }

    fn finish(&self, trainer: &Trainer<'_>, has_held_out: bool) -> Status {
        let (grammar, stop, kept) =
            (trainer.parser().grammar(), trainer.stop(), trainer.kept_iteration());
        match stop {
            Some(Stop::NoSentences) => console::note("error: there is no sentence to learn from"),
            Some(Stop::Converged) => self.note("converged"),
            Some(Stop::HeldOut) => self.note("the held-out sentences have stopped gaining"),
            _ => {}
        }
        match kept {
            _ if !has_held_out => {}
            0 => self.note("kept the weights of the start"),
            _ => self.note(format!("kept the weights of iteration {kept}")),
        }
        if self.format.is_json() {
            let (stop, grammar) = (stop.map(Stop::name), grammar.to_string());
            let record = object! { stop: stop, kept_iteration: kept, grammar: grammar };
            writeln!(Output, "{}", json::text(record));
        } else {
            write!(Output, "{grammar}");
        }
        let has_failed = self.has_refused || stop == Some(Stop::NoSentences);
        if has_failed { Status::Failure } else { Status::Success }
    }

    fn note(&self, text: impl std::fmt::Display) {
        if !self.settings.quiet && !self.format.is_json() {
            console::note(text);
        }
    }
}

fn summary(found: &Likelihood) -> String {
    let Likelihood { log_likelihood, sentences, unparsed, weightless, refused, .. } = *found;
    let plural = if sentences == 1 { "" } else { "s" };
    let mut text = format!("log likelihood {log_likelihood:.6} of {sentences} sentence{plural}");
    let skipped =
        [(unparsed, "without a parse"), (weightless, "of weight zero"), (refused, "with an error")];
    for (count, kind) in skipped.into_iter().filter(|&(count, _)| count > 0) {
        text += &format!(", and {count} {kind}");
    }
    text
}

fn record(found: Likelihood) -> impl Serialize {
    let Likelihood { log_likelihood, sentences, words, unparsed, weightless, refused } = found;
    object! {
        log_likelihood: log_likelihood,
        sentences: sentences,
        words: words,
        unparsed: unparsed,
        weightless: weightless,
        refused: refused,
    }
}
