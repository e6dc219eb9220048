//! `parsewood eval`

use std::path::{Path, PathBuf};
use std::slice;

use rustc_hash::FxHashSet;

use crate::cli::console::Output;
use crate::cli::format::{Format, one_of};
use crate::cli::outcome::{Fatal, Outcome, Status};
use crate::cli::settings::Settings;
use crate::cli::treebanks::{self, Layout, layout_help, refusal};
use crate::render::{score_json, score_text, sentence_json, sentences_text};
use crate::support::json::{self, object};
use crate::treebank::{Convention, Evaluation, Finding, Parameters, Scoring, Treebank};

/// Score trees against gold trees, by EVALB's usual rules
#[derive(clap::Args)]
#[command(after_help = "Examples:
  parsewood eval corpora/treebank/test.mrg corpora/treebank/test.mrg --max-words 40
  parsewood eval corpora/treebank/test.mrg corpora/treebank/test.mrg --per-sentence")]
pub struct Arguments {
    /// A file or folder of gold trees
    gold: PathBuf,
    /// Trees for the same sentences, as `best --trees-only` prints them, or `-` for standard input
    test: PathBuf,
    /// Leave out longer sentences
    #[arg(long, value_name = "N")]
    max_words: Option<usize>,
    /// Follow EVALB throughout, with this parameter file
    #[arg(long, value_name = "FILE")]
    params: Option<PathBuf>,
    /// Compare the spans of brackets, and not their labels
    #[arg(long, alias = "unlabeled")]
    unlabelled: bool,
    /// Also print crossing brackets and tagging accuracy, as --params and --per-sentence do
    #[arg(long)]
    full: bool,
    /// First print each sentence's figures
    #[arg(long)]
    per_sentence: bool,
    /// Go on past a tree that cannot be read, or a pair whose words differ, with a warning
    #[arg(long)]
    skip_faulty: bool,
    #[arg(long, value_name = "NAMES", value_parser = Convention::read_list, help = layout_help("the gold trees"))]
    layout: Vec<Layout>,
    /// The same for the test trees
    #[arg(long, value_name = "NAMES", value_parser = Convention::read_list)]
    test_layout: Vec<Layout>,
    /// The form of the results
    #[arg(long, value_parser = one_of(Format::PLAIN), default_value = "text")]
    format: Format,
}

pub fn run(arguments: &Arguments, settings: &Settings) -> Outcome {
    let &Arguments { max_words, unlabelled, skip_faulty, .. } = arguments;
    let parameters =
        arguments.params.as_ref().map(|path| parameters(path, settings)).transpose()?;
    let cutoff = parameters.as_ref().map(Parameters::cutoff);
    let load = |path, layout| treebanks::load(slice::from_ref(path), layout, skip_faulty, settings);
    let gold = load(&arguments.gold, ("--layout", &arguments.layout)).map_err(refusal)?;
    // The gold trees say how labels are cut.
    let test_layout = [&[vec![(Convention::WholeTags, false)]], &*arguments.test_layout].concat();
    let test = load(&arguments.test, ("--test-layout", &test_layout)).map_err(|error| {
        settings.warn("TEST must hold trees alone, as `best --trees-only` prints them");
        refusal(error)
    })?;
    let scoring = Scoring { max_words, unlabelled, parameters, skip_faulty };
    if scoring.miscounts_roots(&gold, &test) {
        settings.warn(
            "the roots of one file have no label, so they count as wrong brackets, as in EVALB",
        );
    }
    let evaluation = Evaluation::of(&gold, &test, &scoring).map_err(refusal)?;
    warn_of_mismatches(&evaluation, [&gold, &test], settings);
    if arguments.format.is_json() {
        print_json(&evaluation, cutoff, arguments);
    } else {
        print_text(&evaluation, cutoff, arguments);
    }
    Ok(Status::Success)
}

fn parameters(path: &Path, settings: &Settings) -> Result<Parameters, Fatal> {
    let (parameters, note) = Parameters::load(path, settings.encoding, &settings.limits())?;
    if let Some(Finding::Encoding(doubt)) = note.map(|note| note.finding) {
        settings.warn_of_encoding(path.display(), doubt);
    }
    Ok(parameters)
}

/// The faults of reading have been reported already.
fn warn_of_mismatches(evaluation: &Evaluation, treebanks: [&Treebank; 2], settings: &Settings) {
    let reported: FxHashSet<_> = treebanks.into_iter().flat_map(Treebank::faults).collect();
    let faults = evaluation.sentences.iter().filter_map(|sentence| sentence.fault.as_ref());
    for fault in faults.filter(|fault| !reported.contains(fault)) {
        treebanks::warn_of_skipping(fault, settings);
    }
}

fn print_json(evaluation: &Evaluation, cutoff: Option<usize>, arguments: &Arguments) {
    if arguments.per_sentence {
        for sentence in &evaluation.sentences {
            writeln!(Output, "{}", json::text(sentence_json(sentence)));
        }
    }
    let short = cutoff.map(|length| {
        let score = score_json(&evaluation.up_to(length));
        object! { cutoff: object! { #[serde(flatten)] score: score, length: length } }
    });
    let record = object! {
        #[serde(flatten)] total: score_json(&evaluation.total()),
        #[serde(flatten)] short: short,
    };
    writeln!(Output, "{}", json::text(record));
}

fn print_text(evaluation: &Evaluation, cutoff: Option<usize>, arguments: &Arguments) {
    if arguments.per_sentence {
        writeln!(Output, "{}", sentences_text(evaluation));
    }
    let is_full = arguments.full || arguments.per_sentence || cutoff.is_some();
    write!(Output, "{}", score_text(&evaluation.total(), is_full));
    if let Some(length) = cutoff {
        write!(Output, "\nup to {length} words\n{}", score_text(&evaluation.up_to(length), true));
    }
}
