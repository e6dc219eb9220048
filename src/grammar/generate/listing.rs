//! Every sentence once, shortest first.
//!
//! Each symbol has, for each length, a list of distinct phrases that grows on demand by joining
//! shorter ones. Phrases are listed, not trees, so ambiguity costs little and cycles nothing.

use std::ops::Range;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::check_size;
use super::pairs::{Pair, Pairs};
use crate::error::Error;
use crate::grammar::Symbol;
use crate::limits::Meter;
use crate::support::bytes_of;

pub(super) struct Listing {
    pairs: Pairs,
    /// By symbol and length.
    lists: IndexMap<(Symbol, usize), Phrases, FxBuildHasher>,
    /// The next sentence's length, and its place among those of that length.
    length: usize,
    place: usize,
    bytes: usize,
}

/// The phrases of one symbol and length.
#[derive(Default)]
struct Phrases {
    found: IndexSet<Box<[Symbol]>, FxBuildHasher>,
    /// The rules still to be used, last first, each with the lengths left for its first half.
    joins: Vec<([Symbol; 2], Range<usize>)>,
    /// The phrases of the two halves that are joined next.
    places: [usize; 2],
}

/// What a table spends on a phrase beside its words.
const PHRASE_OVERHEAD: usize = 80;

impl Phrases {
    /// Whether it is known what stands at this place, or that nothing does.
    fn knows(&self, place: usize) -> bool {
        place < self.found.len() || self.joins.is_empty()
    }

    fn next_split(&mut self) {
        self.places = [0, 0];
        self.joins.pop_if(|(_, splits)| {
            splits.start += 1;
            splits.start == splits.end
        });
    }
}

impl Listing {
    /// It begins with the sentences of this length.
    pub fn new(pairs: Pairs, length: usize) -> Self {
        Self { pairs, lists: IndexMap::default(), length, place: 0, bytes: 0 }
    }

    pub fn next(
        &mut self,
        max_words: Option<usize>,
        meter: &mut Meter,
    ) -> Result<Option<Vec<Symbol>>, Error> {
        while let Some(length) = self.possible_length(meter)?
            && max_words.is_none_or(|most| length <= most)
        {
            check_size(length, 0, meter)?;
            let list = self.list(self.pairs.start, length, meter)?;
            self.extend(list, self.place, meter)?;
            if let Some(sentence) = self.lists[list].found.get_index(self.place) {
                (self.length, self.place) = (length, self.place + 1);
                return Ok(Some(sentence.to_vec()));
            }
            (self.length, self.place) = (length.saturating_add(1), 0);
        }
        Ok(None)
    }

    /// The first length from the present one on that a rule of the start symbol allows.
    fn possible_length(&self, meter: &mut Meter) -> Result<Option<usize>, Error> {
        if self.place > 0 {
            return meter.tick(1).map(|()| Some(self.length));
        }
        let rules = &self.pairs.rules[self.pairs.start.index()];
        meter.tick(rules.len())?;
        let long_enough = rules.iter().filter(|&&pair| self.pairs.longest_by(pair) >= self.length);
        Ok(long_enough.map(|&pair| self.pairs.shortest_by(pair).max(self.length)).min())
    }

    /// Works on a list until it has a phrase at `place`, or is complete.
    fn extend(&mut self, list: usize, place: usize, meter: &mut Meter) -> Result<(), Error> {
        let mut wanted = vec![(list, place)];
        while let Some(&(list, place)) = wanted.last() {
            if self.lists[list].knows(place) {
                wanted.pop();
            } else {
                wanted.extend(self.join(list, meter)?);
            }
        }
        Ok(())
    }

    /// Takes one step in a list, or names the list and place of a shorter phrase that it needs first.
    fn join(&mut self, list: usize, meter: &mut Meter) -> Result<Option<(usize, usize)>, Error> {
        let Some((&(_, length), phrases)) = self.lists.get_index(list) else { return Ok(None) };
        let Some((halves, splits)) = phrases.joins.last().cloned() else { return Ok(None) };
        let (places, lengths) = (phrases.places, [splits.start, length - splits.start]);
        meter.tick(length)?;
        let mut parts = [0; 2];
        for side in 0..2 {
            parts[side] = self.list(halves[side], lengths[side], meter)?;
            let part = &self.lists[parts[side]];
            if !part.knows(places[side]) {
                return Ok(Some((parts[side], places[side])));
            }
            if places[side] == part.found.len() {
                match (side, places) {
                    (1, [first, second]) if second > 0 => self.lists[list].places = [first + 1, 0],
                    _ => self.lists[list].next_split(),
                }
                return Ok(None);
            }
        }
        let phrase = [0, 1].map(|side| &*self.lists[parts[side]].found[places[side]]).concat();
        let bytes = bytes_of(&phrase) + PHRASE_OVERHEAD;
        self.lists[list].places[1] += 1;
        if self.lists[list].found.insert(phrase.into()) {
            self.bytes += bytes;
        }
        meter.fits(self.bytes).map(|()| None)
    }

    /// The number of the list for a symbol and a length. It is begun if it is new.
    fn list(&mut self, symbol: Symbol, length: usize, meter: &mut Meter) -> Result<usize, Error> {
        if let Some(list) = self.lists.get_index_of(&(symbol, length)) {
            return Ok(list);
        }
        let phrases = self.begin(symbol, length, meter)?;
        self.bytes += 2 * size_of::<Phrases>() + bytes_of(&phrases.joins);
        self.bytes += phrases.found.len() * PHRASE_OVERHEAD;
        meter.fits(self.bytes)?;
        Ok(self.lists.insert_full((symbol, length), phrases).0)
    }

    /// A half that can hold all the words lends its own rules, so that every join is of two shorter
    /// phrases and no list waits for itself.
    fn begin(&self, symbol: Symbol, length: usize, meter: &mut Meter) -> Result<Phrases, Error> {
        let (pairs, mut phrases) = (&self.pairs, Phrases::default());
        if length == 0 {
            phrases.found.insert([].into());
            return Ok(phrases);
        }
        let mut holders = IndexSet::<_, FxBuildHasher>::from_iter([symbol]);
        let mut visited = 0;
        while let Some(&holder) = holders.get_index(visited) {
            visited += 1;
            if pairs.is_terminal(holder) {
                phrases.found.insert([holder].into());
            }
            for &Pair { halves: [first, second], .. } in &pairs.rules[holder.index()] {
                meter.tick(8)?;
                // The lengths that the first half can have.
                let least = pairs.shortest(first).max(length.saturating_sub(pairs.longest(second)));
                let Some(room) = length.checked_sub(pairs.shortest(second)) else { continue };
                let splits = least..pairs.longest(first).min(room).saturating_add(1);
                holders.extend(splits.contains(&length).then_some(first));
                holders.extend(splits.contains(&0).then_some(second));
                let proper = splits.start.max(1)..splits.end.min(length);
                if !proper.is_empty() {
                    phrases.joins.push(([first, second], proper));
                }
            }
        }
        phrases.joins.reverse();
        Ok(phrases)
    }
}
