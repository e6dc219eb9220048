//! What may come next under a feature grammar.
//!
//! Its automaton predicts by names alone, and finds a clash only when a phrase is complete. A *guide* is
//! an ordinary parser for the grammar's outline, and so knows at once.

use super::Parser;
use crate::error::{Error, Limit};
use crate::grammar::Outline;

#[derive(Clone)]
pub(super) struct Guide {
    pub parser: Parser,
    /// If not, it accepts more than the grammar does.
    pub is_exact: bool,
}

impl Parser {
    /// The guide for plain or for tagged words. A grammar with too many categories has none, and one
    /// without features needs none.
    pub(super) fn guide(&self, is_tagged: bool) -> Result<Option<Guide>, Error> {
        let (grammar, cell) = (self.grammar(), &self.core.automata.guides[usize::from(is_tagged)]);
        if grammar.has_features() && cell.get().is_none() {
            let open = &self.core.lexicon.open_categories;
            let tags: Vec<_> =
                grammar.nonterminals().filter(|it| is_tagged || open.contains(it)).collect();
            let outline = match Outline::whole(grammar, &tags, &mut self.meter()) {
                Err(Error::Limit(Limit::Memory(_))) => None,
                other => other?,
            };
            _ = cell.set(
                outline
                    .map(|it| Guide { parser: self.over(&it.grammar()), is_exact: it.is_exact() }),
            );
        }
        let known = cell.get().and_then(Option::as_ref);
        Ok(known.map(|guide| Guide { parser: guide.parser.with_cancel(self.cancel()), ..*guide }))
    }
}
