//! The `parsewood` command: a thin layer over the library, and no part of its API.
//!
//! Each file of `commands` has one command's `Arguments` and `run`. Those that answer sentences hand
//! a closure to a `Job`, which runs it through `pipeline`. All that is printed goes through `console`.

mod brackets;
mod commands;
mod console;
mod corpus;
mod destination;
mod diagnostics;
mod format;
mod heap;
mod help;
mod job;
mod labels;
mod latent;
mod lattices;
mod machine;
mod outcome;
mod partial;
mod pipeline;
mod question;
mod reply;
mod settings;
mod slots;
mod source;
mod stopwatch;
mod tally;
mod ties;
mod tree_fields;
mod treebanks;
mod trees;
mod words;

use std::ffi::OsString;

use clap::{Args, CommandFactory, FromArgMatches, Parser};

use commands::Command;
use console::Output;
pub use heap::Heap;
use outcome::{Fatal, Outcome, Status};
use settings::Settings;

/// Exact and fast GLR parsing for ambiguous natural-language grammars
#[derive(Parser)]
#[command(name = "parsewood", bin_name = "parsewood", version, max_term_width = 100)]
#[command(after_help = "Example:
  parsewood parse corpora/english.cfg -s 'I saw the man with the telescope'

`parsewood COMMAND --help` has each command's options and examples.")]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    settings: Settings,
}

/// Runs a command line, whose first item is the program's name, and gives the exit code.
///
/// It takes the process over: an interrupt, or a failure to write, ends the process at once.
pub fn run(arguments: impl IntoIterator<Item: Into<OsString> + Clone>) -> u8 {
    machine::share_heaps();
    heap::grow_in_huge_pages(machine::process_limit());
    let outcome = match parse(arguments.into_iter().map(Into::into).collect()) {
        Ok(command_line) => execute(command_line),
        Err(mistake) if mistake.use_stderr() => Err(Fatal::rendered(help::render(&mistake))),
        Err(wanted) => console::capture(None, || {
            write!(Output, "{}", help::render(&wanted));
            Ok(Status::Success)
        }),
    };
    outcome.unwrap_or_else(Fatal::report) as u8
}

/// Only the chosen command is set up, as setting up all would take half of a short run. Help and errors speak
/// of the others too, so for them it reads again, with all.
fn parse(arguments: Vec<OsString>) -> Result<CommandLine, clap::Error> {
    let mut whole = CommandLine::command();
    let chosen = arguments.iter().skip(1).find_map(|name| whole.find_subcommand(name));
    let alone =
        chosen.map(|it| Settings::augment_args(clap::Command::new("")).subcommand(it.clone()));
    let matches = alone.and_then(|alone| alone.try_get_matches_from(&arguments).ok());
    if let Some(read) = matches.and_then(|it| CommandLine::from_arg_matches(&it).ok()) {
        return Ok(read);
    }
    whole.build();
    CommandLine::from_arg_matches(&whole.try_get_matches_from(arguments)?)
}

fn execute(CommandLine { command, settings }: CommandLine) -> Outcome {
    let started = std::time::Instant::now();
    let outcome = console::capture(settings.output.as_deref(), || command.run(&settings));
    settings.report_stage("total", started.elapsed(), || {
        machine::peak_memory()
            .map_or_else(String::new, |peak| format!("{peak:.1} MiB of memory at most"))
    });
    outcome
}
