//! `parsewood check`

use std::time::Instant;

use crate::automaton::Table;
use crate::cli::console::Output;
use crate::cli::diagnostics::GrammarOptions;
use crate::cli::format::{Format, one_of};
use crate::cli::outcome::{Fatal, Outcome, Status};
use crate::cli::settings::Settings;
use crate::error::{Error, Remedy};
use crate::grammar::{Diagnostic, Grammar};
use crate::render::{Detail, conflict_json};
use crate::support::escape::Visible;
use crate::support::json::{self, array, object};
use crate::textbook::Classification;

/// Lint a grammar, and name its class: the weakest table without conflicts
#[derive(clap::Args)]
#[command(after_help = "Examples:
  parsewood check corpora/expressions.cfg
  parsewood check corpora/cyclic.cfg --format json
  parsewood check corpora/voice.cfg --print")]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarOptions,
    /// The form of the results
    #[arg(long, value_parser = one_of(Format::PLAIN), default_value = "text")]
    format: Format,
    /// Print the grammar in parsewood's notation instead, whatever format it was read from
    #[arg(long, conflicts_with = "format")]
    print: bool,
}

pub fn run(arguments: &Arguments, settings: &Settings) -> Outcome {
    if arguments.print {
        write!(Output, "{}", arguments.grammar.load(settings)?.coarse().grammar);
        return Ok(Status::Success);
    }
    let grammar = arguments.grammar.load_silently(settings)?.coarse().grammar;
    let lints = Vec::from_iter(grammar.lint().iter().map(|lint| lint.reworded(Remedy::in_command)));
    let started = Instant::now();
    let backbone = grammar.backbone();
    let found = Classification::with_limits(&backbone, &settings.limits());
    settings.report_stage("class", started.elapsed(), String::new);
    match arguments.format.is_json() {
        true => writeln!(Output, "{}", record(&grammar, &backbone, &lints, &found)),
        false => print(&grammar, &backbone, &lints, &found),
    }
    Ok(found.map_or_else(|error| Fatal::from(error).report(), |_| Status::Success))
}

fn print(
    grammar: &Grammar,
    backbone: &Grammar,
    lints: &[Diagnostic],
    found: &Result<Classification, Error>,
) {
    for lint in lints {
        writeln!(Output, "{} [{}]", Visible(&lint.to_string()), lint.kind.name());
    }
    let (rules, nonterminals) = (grammar.rules().len(), grammar.nonterminals().len());
    let (terminals, lints) = (grammar.terminals().len(), lints.len());
    writeln!(
        Output,
        "rules: {rules}, nonterminals: {nonterminals}, terminals: {terminals}, warnings: {lints}"
    );
    let of = if grammar.has_features() { " of the backbone" } else { "" };
    let proviso = if grammar.patterns().len() > 0 { ", if no word fits two terminals" } else { "" };
    let heading = format!("class{of}{proviso}");
    let Ok(Classification { class, obstacle }) = found else {
        return writeln!(Output, "{heading}: unknown");
    };
    let none = "none; the grammar is ambiguous, or needs more than one word of lookahead";
    writeln!(Output, "{heading}: {}", class.map_or(none, Table::name));
    if let Some((table, conflict)) = obstacle {
        let reason = format!("not {table}: {}", conflict.describe(backbone));
        reason.lines().for_each(|line| writeln!(Output, "{}", Visible(line)));
    }
}

fn record(
    grammar: &Grammar,
    backbone: &Grammar,
    lints: &[Diagnostic],
    found: &Result<Classification, Error>,
) -> String {
    let warnings = lints.iter().map(|lint| {
        object! {
            kind: lint.kind.name(),
            line: lint.line,
            message: &lint.message,
            help: lint.help.as_ref(),
        }
    });
    let known = found.as_ref().ok();
    let obstacle = known.and_then(|found| found.obstacle.as_ref()).map(|(table, conflict)| {
        object! { table: table.name(), conflict: conflict_json(backbone, conflict, Detail::Full) }
    });
    let error = found.as_ref().err().map(|error| error.worded(Remedy::in_command));
    json::text(object! {
        class: known.and_then(|found| found.class).map(Table::name),
        obstacle: obstacle,
        rules: grammar.rules().len(),
        nonterminals: grammar.nonterminals().len(),
        terminals: grammar.terminals().len(),
        warnings: array(warnings),
        features: grammar.has_features(),
        #[serde(flatten)] error: error.map(|error| object! { error: error }),
    })
}
