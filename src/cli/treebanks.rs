//! Reading treebanks, for the commands that take them.

use std::path::{Path, PathBuf};
use std::time::Instant;

use super::outcome::Fatal;
use super::settings::Settings;
use crate::treebank::{Normalization, Treebank};

#[derive(clap::Args)]
pub struct TreebankOptions {
    /// Files or folders of bracketed trees, or `-` for standard input
    #[arg(value_name = "TREEBANK", required = true)]
    pub paths: Vec<PathBuf>,
    /// Keep `NP-SBJ` apart from `NP`
    #[arg(long)]
    keep_function_tags: bool,
    /// Keep traces, and nodes without words
    #[arg(long)]
    keep_empty: bool,
}

impl TreebankOptions {
    pub fn normalization(&self) -> Normalization {
        Normalization { keep_function_tags: self.keep_function_tags, keep_empty: self.keep_empty }
    }
}

pub fn load(paths: &[PathBuf], settings: &Settings) -> Result<Treebank, Fatal> {
    let (started, limits) = (Instant::now(), settings.limits());
    let treebank = match paths {
        [path] if path == Path::new("-") => Treebank::read(std::io::stdin(), &limits)?,
        _ => Treebank::load(paths, &limits)?,
    };
    match treebank.skipped_files() {
        [] => {}
        [file] => settings.warn(format_args!("passed over {}", file.display())),
        [file, others @ ..] => {
            settings.warn(format_args!("passed over {} and {} more", file.display(), others.len()));
        }
    }
    let sizes = || format!("{} trees", treebank.trees().len());
    settings.report_stage("treebank", started.elapsed(), sizes);
    Ok(treebank)
}
