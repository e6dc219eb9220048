//! `parsewood subcategories`

use std::path::PathBuf;

use crate::cli::console::Output;
use crate::cli::diagnostics::refusal;
use crate::cli::format::{Format, one_of};
use crate::cli::outcome::{Outcome, Status};
use crate::cli::settings::Settings;
use crate::error::{Error, Mistake};
use crate::input::nfc;
use crate::latent::{Model, Subcategory};
use crate::support::escape::Visible;
use crate::support::json::{self, array, object};

/// Print what a model has learnt: each subcategory's likeliest words, or a phrase's likeliest children
#[derive(clap::Args)]
#[command(after_help = "Example:
  parsewood subcategories corpora/treebank/small.model DT NP --top 3")]
pub struct Arguments {
    /// A file from `induce --latent`
    model: PathBuf,
    /// Print only these labels
    #[arg(value_name = "LABEL")]
    labels: Vec<String>,
    /// The most words, or lists of children, for each
    #[arg(long, value_name = "N", default_value_t = 5)]
    top: usize,
    /// The form of the results
    #[arg(long, value_parser = one_of(Format::PLAIN), default_value = "text")]
    format: Format,
}

pub fn run(arguments: &Arguments, settings: &Settings) -> Outcome {
    let model = Model::load_with(&arguments.model, &settings.limits())
        .map_err(|error| refusal(&error, &arguments.model))?;
    let labels = Vec::from_iter(arguments.labels.iter().map(|label| nfc(label)));
    // `NP` stands for `NP^^` and `NP^1` too.
    let fits = |name: &str, label: &str| name == label || model.mark().label(name) == label;
    let names = Vec::from_iter(model.grammar().nonterminals().map(|it| model.grammar().name(it)));
    if let Some(label) = labels.iter().find(|label| !names.iter().any(|name| fits(name, label))) {
        return Err(Error::from(Mistake::UnknownLabel { label: label.to_string() }).into());
    }
    let (all, mut grammar) = (model.subcategories(arguments.top), None);
    for found in
        all.filter(|it| labels.is_empty() || labels.iter().any(|label| fits(&it.label, label)))
    {
        if arguments.format.is_json() {
            writeln!(Output, "{}", record(&found));
            continue;
        }
        if model.product() > 1 && grammar.replace(found.grammar) != Some(found.grammar) {
            writeln!(Output, "# grammar {}", found.grammar + 1);
        }
        writeln!(Output, "{}", line(&found));
    }
    Ok(Status::Success)
}

fn line(Subcategory { label, number, share, words, children, .. }: &Subcategory) -> String {
    let name = |(label, number): &(String, usize)| format!("{label}-{number}");
    let children = children
        .iter()
        .map(|(them, weight)| (Vec::from_iter(them.iter().map(name)).join(" "), *weight));
    let all = words
        .iter()
        .cloned()
        .chain(children)
        .map(|(text, weight)| format!("{} [{weight:.3}]", Visible(&text)));
    format!("{}-{number}\t{share:.3}\t{}", Visible(label), Vec::from_iter(all).join("  "))
}

fn record(found: &Subcategory) -> String {
    let words =
        found.words.iter().map(|(word, weight)| object! { word: word, probability: weight });
    let children = found.children.iter().map(|(them, weight)| {
        let them = them.iter().map(|(label, number)| object! { label: label, number: number });
        object! { children: array(them), probability: weight }
    });
    json::text(object! {
        grammar: found.grammar,
        label: &found.label,
        number: found.number,
        share: found.share,
        words: array(words),
        children: array(children),
    })
}
