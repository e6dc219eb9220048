//! `--partial`

use super::question::Question;
use super::reply::Reply;
use crate::error::Error;
use crate::forest::Forest;
use crate::tree::Tree;

#[derive(clap::Args)]
pub struct PartialOptions {
    /// For a sentence with no parse, print the fewest constituents that cover it, under `PARTIAL`
    #[arg(long, conflicts_with_all = ["require", "forbid"])]
    partial: bool,
}

impl PartialOptions {
    /// The tree that stands in for an empty forest, if one is wanted. JSON says whether there is one.
    pub fn stand_in(
        &self,
        forest: &Forest,
        question: &Question<'_>,
        reply: &mut Reply<'_, '_>,
    ) -> Result<Option<Tree>, Error> {
        if self.partial && question.job.format.is_json() {
            reply.field("partial", forest.is_empty());
        }
        (self.partial && forest.is_empty())
            .then(|| Ok(question.parse_partial()?.tree()))
            .transpose()
    }

    /// Says why a forest is empty. That fails the sentence, unless a tree stood in for it.
    pub fn report_no_parse(
        &self,
        forest: &Forest,
        question: &Question<'_>,
        reply: &mut Reply<'_, '_>,
    ) {
        if forest.is_empty() {
            question.give_reason(reply);
            if !self.partial {
                reply.fail();
            }
        }
    }
}
