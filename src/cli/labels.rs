//! `--labels`

use super::job::Job;
use crate::forest::Labels;

#[derive(clap::Args)]
pub struct LabelOptions {
    /// What to call the symbols of a grammar from `induce`
    #[arg(long, value_enum, default_value_t)]
    labels: Style,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Style {
    /// Their names in the grammar
    #[default]
    Full,
    /// The treebank's labels, as trees show them
    Plain,
}

impl LabelOptions {
    pub fn of<'j>(&self, job: &'j Job<'_>) -> &'j Labels {
        if self.labels == Style::Plain { job.analyzer.annotation().labels() } else { Labels::OWN }
    }
}
