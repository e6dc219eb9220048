//! Totals over all sentences, for `--stats`.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::settings::Settings;
use crate::forest::Forest;
use crate::parser::Parser;
use crate::support::lock;

/// It is empty, and costs nothing, without `--stats`.
pub struct Tally(Option<Mutex<Totals>>);

#[derive(Default)]
struct Totals {
    sentences: usize,
    words: usize,
    constituents: usize,
    parsing: Duration,
    working: Duration,
}

impl Tally {
    pub fn new(settings: &Settings) -> Self {
        Self(settings.stats.then(Mutex::default))
    }

    pub fn time_parsing<T>(&self, parse: impl FnOnce() -> T) -> T {
        let started = self.0.is_some().then(Instant::now);
        let result = parse();
        started.inspect(|started| self.with(|totals| totals.parsing += started.elapsed()));
        result
    }

    pub fn add_constituents(&self, forest: &Forest) {
        self.with(|totals| totals.constituents += forest.constituent_count());
    }

    pub fn add_sentence(&self, text: &str, time: impl FnOnce() -> Duration) {
        self.with(|totals| {
            totals.working += time();
            totals.sentences += 1;
            totals.words += text.split_whitespace().count();
        });
    }

    /// The times are summed over threads.
    pub fn report(&self, parser: &Parser, settings: &Settings) {
        self.with(|&mut Totals { sentences, words, constituents, parsing, working }| {
            settings.report_stage("parsing", parsing, || {
                let (states, table, stack) = (parser.state_count(), parser.table(), parser.stack());
                format!("{sentences} sentences, {words} words, {states} {table} states, on {stack}")
            });
            settings.report_stage("answers", working.saturating_sub(parsing), || {
                if constituents == 0 {
                    String::new()
                } else {
                    format!("{constituents} constituents")
                }
            });
        });
    }

    fn with(&self, change: impl FnOnce(&mut Totals)) {
        if let Some(totals) = &self.0 {
            change(&mut lock(totals));
        }
    }
}
