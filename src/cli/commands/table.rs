//! `parsewood table`

use std::time::Instant;

use crate::automaton::Table;
use crate::cli::console::Output;
use crate::cli::diagnostics::GrammarOptions;
use crate::cli::format::{Format, one_of};
use crate::cli::outcome::{Outcome, Status};
use crate::cli::settings::Settings;
use crate::render::{Detail, table_svg, write_table_dot, write_table_json, write_table_text};
use crate::textbook::ParseTable;

const KINDS: &[Table] = &[Table::Lr0, Table::Slr, Table::Lalr, Table::Lr1];
const FORMATS: &[Format] = &[Format::Text, Format::Json, Format::Jsonl, Format::Dot, Format::Svg];
/// Larger tables of natural-language grammars run to gigabytes, which nobody should get by surprise.
const MOST_STATES_IN_FULL: usize = 2000;

/// Show a textbook table: item sets, FIRST and FOLLOW, ACTION and GOTO, and conflicts
#[derive(clap::Args)]
#[command(after_help = "Examples:
  parsewood table corpora/textbook/nested.cfg
  parsewood table corpora/dangling-else.cfg --table lalr --format svg
  parsewood table corpora/textbook/arithmetic.cfg --table lr1 --compress --brief")]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarOptions,
    /// The kind of table
    #[arg(long, value_parser = one_of(KINDS), default_value = "slr")]
    table: Table,
    /// Also combine alike terminals and merge equal rows and columns, and give the sizes
    #[arg(long)]
    compress: bool,
    /// Show only the size and the conflicts; in a picture, only kernel items [default over 2000 states]
    #[arg(long)]
    brief: bool,
    /// Show everything, however large the table
    #[arg(long, conflicts_with = "brief")]
    full: bool,
    /// The form of the results; `svg` and `dot` draw the automaton
    #[arg(long, value_parser = one_of(FORMATS), default_value = "text")]
    format: Format,
}

pub fn run(arguments: &Arguments, settings: &Settings) -> Outcome {
    let grammar = arguments.grammar.load(settings)?.backbone().grammar;
    let started = Instant::now();
    let table = ParseTable::with_limits(&grammar, arguments.table, &settings.limits())?;
    let states = table.states().len();
    settings.report_stage("table", started.elapsed(), || format!("{states} states"));
    let compressed = arguments.compress.then(|| table.compress()).transpose()?;

    let is_full = arguments.full || (!arguments.brief && states <= MOST_STATES_IN_FULL);
    let detail = if is_full { Detail::Full } else { Detail::Brief };
    match arguments.format {
        Format::Text => write_table_text(&mut Output, &table, compressed.as_ref(), detail)?,
        Format::Dot => write_table_dot(&mut Output, &table, detail)?,
        Format::Svg => Output.write(&table_svg(&table, detail)?),
        _ => write_table_json(&mut Output, &table, compressed.as_ref(), detail)?,
    }
    if !is_full && !arguments.brief {
        settings.warn(format_args!("{states} states are shown in brief; --full shows everything"));
    }
    Ok(Status::Success)
}
