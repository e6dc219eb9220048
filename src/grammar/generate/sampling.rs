//! Random sentences, drawn from the start symbol down.

use fastrand::Rng;

use super::check_size;
use super::odds::Odds;
use super::pairs::Pairs;
use crate::error::Error;
use crate::grammar::{Grammar, Symbol};
use crate::limits::Meter;
use crate::support::bytes_of;

/// How much longer than the shortest sentence a sample may be, unless the user says.
const SPARE_WORDS: usize = 100;

/// Draws that may be thrown away for one sample. Only the draw after them departs from the weights.
const RETRIES: usize = 100;

/// Bounds a draw that goes round cycles, or grows in symbols that can be empty, and so not in words.
const CHOICES_PER_WORD: usize = 100;

pub(super) struct Sampling {
    pairs: Pairs,
    odds: Odds,
    random: Rng,
}

impl Sampling {
    pub fn new(grammar: &Grammar, seed: u64) -> Self {
        let pairs = Pairs::new(grammar, |rule| rule.weight() > 0.0);
        Self { odds: Odds::new(grammar, &pairs), pairs, random: Rng::with_seed(seed) }
    }

    pub fn next(
        &mut self,
        max_words: Option<usize>,
        meter: &mut Meter,
    ) -> Result<Option<Vec<Symbol>>, Error> {
        let shortest = self.pairs.shortest(self.pairs.start);
        let max_words = max_words.unwrap_or(shortest.saturating_add(SPARE_WORDS));
        if !self.pairs.has_sentences() || shortest > max_words {
            return Ok(None);
        }
        check_size(shortest, 0, meter)?;
        for _ in 0..RETRIES {
            if let Some(sentence) = self.draw(max_words, false, meter)? {
                return Ok(Some(sentence));
            }
        }
        self.draw(max_words, true, meter)
    }

    /// Gives up on a draw that grows too large, unless it `must_end`.
    fn draw(
        &mut self,
        max_words: usize,
        must_end: bool,
        meter: &mut Meter,
    ) -> Result<Option<Vec<Symbol>>, Error> {
        let (mut words, mut pending) = (Vec::new(), vec![self.pairs.start]);
        // The words that are left if every pending symbol takes its fewest.
        let mut spare = max_words - self.pairs.shortest(self.pairs.start);
        let mut choices = max_words.max(SPARE_WORDS).saturating_mul(CHOICES_PER_WORD);
        while let Some(symbol) = pending.pop() {
            meter.tick(4)?;
            meter.fits(bytes_of(&words) + bytes_of(&pending))?;
            let Some(way_out) = self.pairs.way_out(symbol) else {
                words.push(symbol);
                continue;
            };
            let mut pair = way_out;
            if self.odds.has_choice(&self.pairs, symbol) {
                let chosen = self.odds.choose(&self.pairs, symbol, self.random.f64());
                let extra = |chosen| self.pairs.shortest_by(chosen) - self.pairs.shortest(symbol);
                match chosen.filter(|&chosen| extra(chosen) <= spare && choices > 0) {
                    Some(chosen) => {
                        (pair, spare, choices) = (chosen, spare - extra(chosen), choices - 1)
                    }
                    None if must_end => {}
                    None => return Ok(None),
                }
            }
            // An empty phrase is skipped, since its tree can be astronomically large.
            let length = if choices > 0 { Pairs::longest } else { Pairs::shortest };
            pending.extend(pair.halves.iter().rev().filter(|&&half| length(&self.pairs, half) > 0));
        }
        Ok((choices > 0 || must_end).then_some(words))
    }
}
