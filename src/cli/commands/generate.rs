//! `parsewood generate`

use crate::cli::console::{self, Output};
use crate::cli::diagnostics::GrammarOptions;
use crate::cli::format::{Format, one_of};
use crate::cli::outcome::{Outcome, Status};
use crate::cli::settings::Settings;
use crate::error::Error;
use crate::support::json::{self, array, object};

/// List a grammar's sentences, shortest first, or sample them
#[derive(clap::Args)]
#[command(after_help = "Examples:
  parsewood generate corpora/english.cfg -n 5
  parsewood generate corpora/weighted.pcfg -n 5 --seed 1 --max-words 12")]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarOptions,
    /// The most sentences to print
    #[arg(short = 'n', long, value_name = "N", default_value_t = 10)]
    max_sentences: usize,
    /// Sample by the rules' weights; the same seed gives the same sentences
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// Leave out longer sentences
    #[arg(long, value_name = "N")]
    max_words: Option<usize>,
    /// The form of the results
    #[arg(long, value_parser = one_of(Format::PLAIN), default_value = "text")]
    format: Format,
}

pub fn run(arguments: &Arguments, settings: &Settings) -> Outcome {
    let grammar = arguments.grammar.load(settings)?.coarse().grammar;
    let mut sentences = match arguments.seed {
        Some(seed) => grammar.samples(seed),
        None => grammar.sentences(),
    };
    if let Some(words) = arguments.max_words {
        sentences = sentences.max_words(words);
    }
    let sentences = sentences.limits(settings.limits()).take(arguments.max_sentences);
    let mut line = 0usize;
    let print = || {
        for sentence in sentences {
            let sentence = sentence?;
            line += 1;
            if arguments.format.is_json() {
                let tokens = array(sentence.words());
                writeln!(Output, "{}", json::text(object! { line: line, tokens: tokens }));
            } else {
                writeln!(Output, "{sentence}");
            }
        }
        Ok::<_, Error>(())
    };
    console::keep_flowing(|| (), print)?;
    match arguments.max_words {
        _ if line > 0 || arguments.max_sentences == 0 => {}
        Some(words) => {
            console::note(format!("the grammar has no sentence of at most {words} words"))
        }
        None => console::note("the grammar has no sentences: its language is empty"),
    }
    Ok(Status::Success)
}
