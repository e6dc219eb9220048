//! `--labels`

use crate::analyzer::Analysis;
use crate::forest::Labels;

#[derive(clap::Args)]
pub struct LabelOptions {
    /// What to call the symbols of a grammar from `induce`, or the categories of a feature grammar
    #[arg(long, value_enum, default_value_t)]
    labels: Style,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Style {
    /// Their names in the grammar, with their features
    #[default]
    Full,
    /// The treebank's labels, or names without features
    Plain,
}

impl LabelOptions {
    pub fn are_plain(&self) -> bool {
        self.labels == Style::Plain
    }

    pub fn of(&self, analysis: &Analysis) -> Labels {
        if self.are_plain() { analysis.labels() } else { Labels::default() }
    }
}
