//! Reading treebanks, for the commands that take them.

use std::path::{Path, PathBuf};
use std::time::Instant;

use super::machine;
use super::outcome::Fatal;
use super::settings::Settings;
use crate::error::Remedy;
use crate::treebank::{Convention, Finding, Normalization, Reading, Treebank, TreebankError};

#[derive(clap::Args)]
pub struct TreebankOptions {
    /// Files or folders of bracketed trees, or `-` for standard input
    #[arg(value_name = "TREEBANK", required = true)]
    paths: Vec<PathBuf>,
    /// Keep `NP-SBJ` apart from `NP`
    #[arg(long)]
    keep_function_tags: bool,
    /// Keep traces, and nodes without words
    #[arg(long)]
    keep_empty: bool,
    /// Go on past a tree that cannot be read, with a warning
    #[arg(long)]
    skip_faulty: bool,
    #[arg(long, value_name = "NAMES", value_parser = Convention::read_list, help = layout_help("the files"))]
    layout: Vec<Layout>,
}

impl TreebankOptions {
    pub fn normalization(&self) -> Normalization {
        Normalization { keep_function_tags: self.keep_function_tags, keep_empty: self.keep_empty }
    }

    pub fn load(&self, settings: &Settings) -> Result<Treebank, Fatal> {
        self.load_others(&self.paths, settings)
    }

    /// Reads other files in the same way.
    pub fn load_others(&self, paths: &[PathBuf], settings: &Settings) -> Result<Treebank, Fatal> {
        load(paths, ("--layout", &self.layout), self.skip_faulty, settings).map_err(refusal)
    }
}

/// The value of one `--layout`.
pub type Layout = Vec<(Convention, bool)>;

pub fn layout_help(files: &str) -> String {
    let names: Vec<_> = Convention::ALL.iter().map(|convention| convention.name()).collect();
    format!(
        "Read {files} by these conventions, or with `no-` before a name not by that one; `plain` is \
         none [default: those that they show] [possible values: {}]",
        names.join(", ")
    )
}

/// Reads a treebank, by the values of the flag that gives its layout, and prints the warnings.
pub fn load(
    paths: &[PathBuf],
    (flag, layout): (&str, &[Layout]),
    skip_faulty: bool,
    settings: &Settings,
) -> Result<Treebank, TreebankError> {
    let (started, mut limits) = (Instant::now(), settings.limits());
    // A file may have a quarter of the memory limit, but trees take many times the room of their text.
    let defaults = *machine::DEFAULT_LIMITS;
    if limits.max_memory >> 20 == defaults.max_memory >> 20 {
        limits.max_memory = limits.max_memory.min((4 * defaults.max_grammar_size) >> 20 << 20);
    }
    let reading = Reading { encoding: settings.encoding, layout: layout.concat(), skip_faulty };
    let treebank = match paths {
        [path] if path == Path::new("-") => {
            Treebank::read_with(std::io::stdin(), &reading, &limits)?
        }
        _ => Treebank::load_with(paths, &reading, &limits)?,
    };
    match treebank.skipped_files() {
        [] => {}
        [file] => settings.warn(format_args!("passed over {}", file.display())),
        [file, others @ ..] => {
            settings.warn(format_args!("passed over {} and {} more", file.display(), others.len()));
        }
    }
    for note in treebank.notes() {
        match note.finding {
            Finding::Assumed(it) => {
                settings.warn(format_args!("{note}; if not, give {flag} no-{it}"))
            }
            Finding::Possible(it) => settings.warn(format_args!("{note}; if so, give {flag} {it}")),
            Finding::Encoding(doubt) => {
                let path = note.path.as_deref().unwrap_or(Path::new("standard input"));
                settings.warn_of_encoding(path.display(), doubt);
            }
        }
    }
    treebank.faults().for_each(|fault| warn_of_skipping(fault, settings));
    let sizes = || format!("{} trees", treebank.trees().len());
    settings.report_stage("treebank", started.elapsed(), sizes);
    Ok(treebank)
}

pub fn warn_of_skipping(fault: &TreebankError, settings: &Settings) {
    settings.warn(fault.worded(Remedy::in_command) + "; skipped");
}

/// The error, with the remedy if there is one.
pub fn refusal(error: TreebankError) -> Fatal {
    if error.is_skippable {
        return Fatal::new(error.worded(Remedy::in_command) + "; --skip-faulty goes on past it");
    }
    error.into()
}
