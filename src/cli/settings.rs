//! The options that every command takes.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use super::{console, help, machine};
use crate::input::{Doubt, Encoding};
use crate::limits::Limits;

#[derive(Clone, clap::Args)]
#[command(next_help_heading = help::GENERAL)]
pub struct Settings {
    /// Write the results to this file, which is replaced whole or not at all
    #[arg(short, long, global = true, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Leave out warnings, progress, and the reasons why sentences have no parse
    #[arg(short, long, global = true)]
    pub quiet: bool,
    /// The encoding of every file that is not in UTF-8, such as gb18030 or koi8-r
    #[arg(long, global = true, value_name = "NAME")]
    pub encoding: Option<Encoding>,
    /// Print times and sizes for each stage on standard error
    #[arg(long, global = true)]
    pub stats: bool,
    /// Sentences to work on at once [default: all cores]
    #[arg(long, global = true, value_name = "N")]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    limits: LimitOptions,
}

#[derive(Clone, clap::Args)]
#[command(next_help_heading = help::LIMITS)]
struct LimitOptions {
    /// Time for all the work on one sentence or table, or `none`
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    #[arg(default_value_t = Limits::default().timeout.map_or(f64::INFINITY, |t| t.as_secs_f64()))]
    timeout: f64,
    /// Memory for one sentence or table, such as 500M or 4G
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    #[arg(default_value = in_mebibytes(machine::DEFAULT_LIMITS.max_memory))]
    max_memory: usize,
    /// Automaton states for one sentence or table
    #[arg(long, global = true, value_name = "N", default_value_t = Limits::default().max_states)]
    max_states: usize,
    /// Nodes in a tree
    #[arg(long, global = true, value_name = "N")]
    #[arg(default_value_t = Limits::default().max_tree_nodes)]
    max_tree_nodes: usize,
    /// Levels in a tree that is read from a treebank, or drawn
    #[arg(long, global = true, value_name = "N")]
    #[arg(default_value_t = Limits::default().max_tree_depth)]
    max_tree_depth: usize,
    /// Digits in a count of trees
    #[arg(long, global = true, value_name = "N")]
    #[arg(default_value_t = Limits::default().max_count_digits)]
    max_count_digits: usize,
    /// Size of a grammar file
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    #[arg(default_value = in_mebibytes(machine::DEFAULT_LIMITS.max_grammar_size))]
    max_grammar_size: usize,
    /// Symbols in a rule
    #[arg(long, global = true, value_name = "N")]
    #[arg(default_value_t = Limits::default().max_rule_length)]
    max_rule_length: usize,
    /// Size of a line of input
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    #[arg(default_value = in_mebibytes(machine::DEFAULT_LIMITS.max_line_length))]
    max_line_length: usize,
    /// Size of a category with features, and of all that grow from it over the same words
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    #[arg(default_value = in_mebibytes(Limits::default().max_category_size))]
    max_category_size: usize,
}

impl Settings {
    pub fn limits(&self) -> Limits {
        let options = &self.limits;
        Limits {
            timeout: Duration::try_from_secs_f64(options.timeout).ok(),
            max_memory: options.max_memory,
            max_states: options.max_states,
            max_tree_nodes: options.max_tree_nodes,
            max_tree_depth: options.max_tree_depth,
            max_count_digits: options.max_count_digits,
            max_grammar_size: options.max_grammar_size,
            max_rule_length: options.max_rule_length,
            max_line_length: options.max_line_length,
            max_category_size: options.max_category_size,
        }
    }

    pub fn threads(&self) -> usize {
        let wanted = self.threads.or_else(|| std::thread::available_parallelism().ok());
        wanted.map_or(1, usize::from).min(machine::most_threads())
    }

    pub fn warn(&self, message: impl std::fmt::Display) {
        if !self.quiet {
            console::note(format_args!("warning: {message}"));
        }
    }

    /// Warns that a file seems to be in another encoding than it was read in.
    pub fn warn_of_encoding(&self, file: impl std::fmt::Display, doubt: Doubt) {
        let remedy = match self.encoding {
            None => "name its encoding with --encoding",
            Some(named) if named == doubt.used => {
                "--encoding holds for it, since some bytes are not"
            }
            Some(_) => "--encoding took effect only at the first bytes that were not UTF-8",
        };
        self.warn(format_args!("{file}: line {}: {doubt}; {remedy}", doubt.line));
    }

    /// Prints a line of `--stats`.
    pub fn report_stage(&self, stage: &str, time: Duration, sizes: impl FnOnce() -> String) {
        if self.stats {
            let milliseconds = time.as_secs_f64() * 1e3;
            console::note(format!("{stage:<10}{milliseconds:>10.1} ms  {}", sizes()).trim_end());
        }
    }
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    match text.strip_suffix('s').unwrap_or(text).parse() {
        _ if text == "none" => Ok(f64::INFINITY),
        Ok(seconds) if seconds > 0.0 => Ok(seconds),
        _ => Err("give a number of seconds above zero, such as 0.5, or `none`"),
    }
}

/// Reads `4096`, `64k`, `500MB` or `1.5 GiB`. Units are powers of 1024, however they are spelled.
fn size(text: &str) -> Result<usize, &'static str> {
    let text = text.to_ascii_lowercase();
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = text[number.len()..].trim_end_matches("ib").trim_end_matches('b');
    let power = ["", "k", "m", "g", "t"].iter().position(|&known| known == unit);
    match (number.trim().parse::<f64>(), power) {
        (Ok(number), Some(power)) if number >= 0.0 => {
            Ok((number * 1024f64.powi(power as i32)) as usize)
        }
        _ => Err("give a number of bytes, or a size such as 64K, 500M or 1.5G"),
    }
}

fn in_mebibytes(bytes: usize) -> String {
    format!("{}M", (bytes >> 20).max(1))
}

#[cfg(test)]
mod tests {
    use super::size;

    #[test]
    fn sizes_are_read_as_people_write_them() {
        let written = ["4096", "4096B", "4k", "4 KiB", "0.00390625MB"];
        assert_eq!(written.map(size), [Ok(4096); 5]);
        assert!(["", "M", "-1", "4x", "1,5G", "nan"].map(size).iter().all(Result::is_err));
    }
}
