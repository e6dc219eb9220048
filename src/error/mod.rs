//! Why work on a sentence stopped. A sentence without a parse is an answer, not an error.

mod invalid;
mod limit;
mod mistake;
mod remedy;

pub(crate) use invalid::Invalid;
pub use limit::Limit;
pub(crate) use mistake::check_range;
pub use mistake::{Mistake, TokenFault};
pub(crate) use remedy::reword;
pub use remedy::{Remedy, Wording};

/// Why a parse, or a question to its forest, has no answer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The work went past one of the [`Limits`](crate::Limits).
    #[error(transparent)]
    Limit(#[from] Limit),
    /// A rule of a feature grammar makes categories that grow past one of the limits, and so may grow
    /// without end.
    #[error("{}", grows(*limit, rule, Remedy::in_rust))]
    Grows {
        /// The limit.
        limit: Limit,
        /// The rule, with its line if it has one.
        rule: Box<str>,
    },
    /// The work was stopped through a [`Cancel`](crate::Cancel).
    #[error("cancelled")]
    Cancelled,
    /// The weights grow without bound round a cycle, so there is no best tree or no total.
    #[error("the weights diverge round the cycle {cycle}; make its rules lighter")]
    Diverges {
        /// The cycle's symbols, as in `NP -> S -> NP`.
        cycle: String,
    },
    /// The question needs a finite number of trees.
    #[error("{}", infinite(cycle, Remedy::in_rust))]
    Infinite {
        /// The cycle's symbols, as in `NP -> S -> NP`.
        cycle: String,
    },
    /// An argument makes no sense, for a reason that version 0.1 gave as text.
    ///
    /// Programs match this variant and build it, so it keeps those causes and cannot carry their
    /// data. Every later cause is an [`Error::Mistake`]. Where the fault may lie anywhere in an
    /// argument, a check gives it as a [`Mistake`] too:
    ///
    /// | `Invalid` from | As data |
    /// |---|---|
    /// | [`Sentence::tagged`](crate::Sentence::tagged) | [`Sentence::read_tagged`](crate::Sentence::read_tagged) |
    /// | Parsing a sentence whose tags have bad weights | [`Sentence::check`](crate::Sentence::check) |
    /// | Filtering by a bad bracket | [`Bracket::check`](crate::forest::Bracket::check) |
    ///
    /// Elsewhere the call tells the cause: a name that is unknown, a total weight of zero, an
    /// automaton's text that cannot be read, or a table or stack that cannot do the work.
    #[error("{0}")]
    Invalid(String),
    /// An argument makes no sense. It is boxed to keep every `Result` small.
    #[error(transparent)]
    Mistake(Box<Mistake>),
}

impl Error {
    /// Its message, with the remedy in a front end's own words. `Display` uses [`Remedy::in_rust`].
    pub fn worded(&self, wording: Wording) -> String {
        match self {
            Self::Limit(limit) => limit.worded(wording),
            Self::Grows { limit, rule } => grows(*limit, rule, wording),
            Self::Infinite { cycle } => infinite(cycle, wording),
            _ => self.to_string(),
        }
    }

    /// The limit that was reached, in an [`Error::Limit`] or an [`Error::Grows`].
    pub fn limit(&self) -> Option<Limit> {
        if let Self::Limit(limit) | Self::Grows { limit, .. } = self { Some(*limit) } else { None }
    }

    /// What is in an [`Error::Mistake`], for matching.
    pub fn mistake(&self) -> Option<&Mistake> {
        if let Self::Mistake(mistake) = self { Some(mistake) } else { None }
    }
}

fn grows(limit: Limit, rule: &str, wording: Wording) -> String {
    format!("categories keep growing under {rule}, and are {}", limit.worded(wording))
}

fn infinite(cycle: &str, wording: Wording) -> String {
    let remedy = wording(Remedy::SampleByWeight);
    format!(
        "the cycle {cycle} gives infinitely many trees, so they cannot be equally likely; {remedy}"
    )
}
