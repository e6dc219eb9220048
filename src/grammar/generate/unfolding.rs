//! The sentences of a feature grammar, which are those of its outline. That may have no end, so it is
//! written out only as far as they need.

use super::listing::Listing;
use super::pairs::Pairs;
use super::sampling::Sampling;
use crate::error::Error;
use crate::grammar::{Grammar, Outline, Symbol};
use crate::limits::Meter;

pub(super) struct Unfolding {
    source: Grammar,
    outline: Option<Outline>,
    /// The nonterminals of the outline's grammar, which its terminals are numbered after.
    nonterminals: usize,
    state: State,
}

enum State {
    /// The listing, once there is one, lacks no sentence of fewer words than the horizon.
    Listing {
        listing: Option<Listing>,
        horizon: Option<usize>,
    },
    Seed(u64),
    Sampling(Sampling),
}

impl Unfolding {
    pub fn listing(grammar: &Grammar) -> Self {
        Self::new(grammar, State::Listing { listing: None, horizon: Some(0) })
    }

    pub fn sampling(grammar: &Grammar, seed: u64) -> Self {
        Self::new(grammar, State::Seed(seed))
    }

    fn new(grammar: &Grammar, state: State) -> Self {
        Self { source: grammar.clone(), outline: None, nonterminals: 0, state }
    }

    pub fn next(
        &mut self,
        max_words: Option<usize>,
        meter: &mut Meter,
    ) -> Result<Option<Vec<Symbol>>, Error> {
        let outline = match &mut self.outline {
            Some(outline) => outline,
            none => none.insert(Outline::new(&self.source, meter)?),
        };
        let is_wanted = |words: &usize| max_words.is_none_or(|most| *words <= most);
        let terminals = loop {
            match &mut self.state {
                State::Listing { listing, horizon } => {
                    let most = max_words
                        .into_iter()
                        .chain(horizon.map(|words| words.saturating_sub(1)))
                        .min();
                    let next =
                        listing.as_mut().map(|listing| listing.next(most, meter)).transpose()?;
                    let (None, Some(length)) =
                        (next.as_ref().and_then(Option::as_ref), horizon.filter(is_wanted))
                    else {
                        break next.flatten();
                    };
                    outline.grow(length, meter)?;
                    let grammar = outline.grammar();
                    (*horizon, self.nonterminals) =
                        (outline.horizon(), grammar.nonterminal_count());
                    *listing = Some(Listing::new(Pairs::new(&grammar, |_| true), length));
                }
                State::Seed(seed) => {
                    match outline.grow_for_a_while(meter) {
                        // What was found before they grew will do.
                        Err(Error::Grows { .. }) if outline.has_sentences() => {}
                        Err(error) => return Err(error),
                        Ok(())
                            if !outline.has_sentences()
                                && outline.horizon().is_some_and(|it| is_wanted(&it)) =>
                        {
                            continue;
                        }
                        Ok(()) => {}
                    }
                    let grammar = if self.source.is_weighted() {
                        outline.weighted_grammar()
                    } else {
                        outline.grammar()
                    };
                    self.nonterminals = grammar.nonterminal_count();
                    self.state = State::Sampling(Sampling::new(&grammar, *seed));
                }
                State::Sampling(sampling) => break sampling.next(max_words, meter)?,
            }
        };
        let own = |x: Symbol| {
            Symbol::new(x.index() - self.nonterminals + self.source.nonterminal_count())
        };
        Ok(terminals.map(|terminals| terminals.into_iter().map(own).collect()))
    }
}
