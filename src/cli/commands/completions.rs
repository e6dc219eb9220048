//! `parsewood completions`

use clap::CommandFactory;
use clap_complete::Shell;

use crate::cli::CommandLine;
use crate::cli::console::Output;
use crate::cli::outcome::{Outcome, Status};
use crate::cli::settings::Settings;

/// Print the script that lets a shell complete commands and options
#[derive(clap::Args)]
#[command(after_help = "Example:
  parsewood completions bash")]
pub struct Arguments {
    /// The shell
    shell: Shell,
}

pub fn run(arguments: &Arguments, _: &Settings) -> Outcome {
    clap_complete::generate(arguments.shell, &mut CommandLine::command(), "parsewood", &mut Output);
    Ok(Status::Success)
}
