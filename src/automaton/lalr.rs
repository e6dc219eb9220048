//! LALR(1) lookaheads, from the LR(0) automaton alone.
//!
//! As in DeRemer and Pennello's method, each unknown set of terminals has some members of its own
//! and *includes* other sets, and one pass over the strongly connected components solves them all.
//! There is an unknown for each kernel item, and one for each nonterminal that a state predicts.
//!
//! The latter would run to millions. But where two states make the same prediction and neither
//! kernel takes part in a nonterminal's transitions, its lookaheads flow to the same items from
//! both. Such states share one unknown for it.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::interface::State;
use super::items::{Item, Items};
use super::lookaheads::{Lookaheads, SetId};
use super::predictions::Prediction;
use super::survey::Survey;
use crate::error::Error;
use crate::grammar::{Prefix, Symbol};
use crate::limits::Meter;
use crate::support::{Jagged, bytes_of, components};

/// Builds all states, and guards their completions with LALR(1) lookaheads.
///
/// Returns a row for each state, with the lookahead of each item of its kernel.
pub(crate) fn add_lalr_guards(
    survey: &mut Survey,
    meter: &mut Meter,
) -> Result<Jagged<SetId>, Error> {
    survey.finish(meter)?;
    let mut equations = Equations::new(survey);
    for state in (0..survey.states.len()).map(State::new) {
        let known = equations.inclusions.len();
        equations.add_state(state);
        meter.tick(100 + 20 * (equations.inclusions.len() - known))?;
        meter.fits(survey.bytes() + equations.bytes())?;
    }
    let (lookaheads, rows) = equations.solve(meter)?;
    survey.states.lookaheads = lookaheads;
    survey.states.guard_with(&rows);
    Ok(rows)
}

/// The number of an unknown set. The kernels' items come first, state by state.
type Unknown = u32;

struct Equations<'s> {
    survey: &'s Survey,
    items: &'s Items,
    lookaheads: Lookaheads,
    /// The unknown of each state's first item.
    first_items: Vec<Unknown>,
    /// What each unknown holds so far.
    sets: Vec<SetId>,
    /// Pairs of an unknown and another that it includes.
    inclusions: Vec<(Unknown, Unknown)>,
    /// Unknowns that include nothing, by their value.
    constants: FxHashMap<SetId, Unknown>,
    shared: FxHashMap<(Prediction, Symbol), Unknown>,
    /// For each prediction, the nonterminals that have no shared unknown yet.
    unshared: FxHashMap<Prediction, Vec<Symbol>>,
    /// The unknowns that the current state does not share.
    private: FxHashMap<Symbol, Unknown>,
    /// For each nonterminal, those with a rule that can be it alone.
    wrappers: Jagged<u32>,
    /// What predicted rules can read right after a nonterminal that they begin with.
    reads: FxHashMap<(Prediction, Symbol), SetId>,
}

impl<'s> Equations<'s> {
    fn new(survey: &'s Survey) -> Self {
        let items = &*survey.states.items;
        let mut lookaheads = Lookaheads::new(&items.grammar);
        let (mut first_items, mut sets) = (Vec::new(), Vec::new());
        for state in (0..survey.states.len()).map(State::new) {
            first_items.push(sets.len() as Unknown);
            let is_goal = |item: &Item| item.prefix == items.goal();
            let kernel = survey.states.kernel(state).iter();
            sets.extend(kernel.map(|item| if is_goal(item) { SetId::END } else { SetId::EMPTY }));
        }
        let corners = items.grammar.all_nonterminals().flat_map(|lhs| items.corners(lhs));
        let wrappers = corners
            .filter(|&&(_, rest)| lookaheads.rest(items, rest).nullable)
            .map(|&(corner, rest)| (corner.index(), items.lhs(rest).index() as u32));
        Self {
            wrappers: Jagged::graph(items.grammar.nonterminal_count(), wrappers),
            inclusions: Vec::new(),
            constants: FxHashMap::default(),
            shared: FxHashMap::default(),
            unshared: FxHashMap::default(),
            private: FxHashMap::default(),
            reads: FxHashMap::default(),
            survey,
            items,
            lookaheads,
            first_items,
            sets,
        }
    }

    fn add_state(&mut self, state: State) {
        let prediction = self.survey.prediction(state);
        let predicted = self.survey.states.predictions.set(prediction);
        let private = self.choose_private(state, predicted);
        let unshared = self.unshared.remove(&prediction);
        let unshared = unshared.unwrap_or_else(|| predicted.ones().map(Symbol::new).collect());
        let (unshared, newly_shared): (Vec<_>, Vec<_>) =
            unshared.into_iter().partition(|lhs| self.private.contains_key(lhs));
        self.unshared.insert(prediction, unshared);
        for &lhs in &newly_shared {
            let unknown = self.unknown(SetId::EMPTY);
            self.shared.insert((prediction, lhs), unknown);
        }
        for lhs in private.into_iter().chain(newly_shared) {
            self.add_predicted(state, lhs);
        }
        for item in self.survey.states.kernel(state) {
            self.add_item(state, item);
        }
    }

    /// Makes an unknown for each nonterminal whose lookahead can flow into a target of the kernel.
    fn choose_private(&mut self, state: State, predicted: &FixedBitSet) -> Vec<Symbol> {
        let (items, mut chosen) = (self.items, Vec::new());
        let starts = self.survey.kernel_symbols(state).into_iter().flat_map(|x| items.starts(x));
        let mut pending: Vec<Symbol> = starts.map(|&(lhs, _)| lhs).collect();
        self.private = FxHashMap::default();
        while let Some(lhs) = pending.pop() {
            if predicted[lhs.index()] && !self.private.contains_key(&lhs) {
                let unknown = self.unknown(SetId::EMPTY);
                self.private.insert(lhs, unknown);
                chosen.push(lhs);
                pending.extend(self.wrappers[lhs.index()].iter().map(|&x| Symbol::new(x as usize)));
            }
        }
        chosen
    }

    /// A predicted nonterminal gets what other predicted rules read after it, and passes it on.
    fn add_predicted(&mut self, state: State, lhs: Symbol) {
        let unknown = self.predicted(state, lhs);
        self.sets[unknown as usize] = self.read_after(self.survey.prediction(state), lhs);
        for &(symbol, prefix) in self.survey.openings(lhs) {
            self.pass_to_item(unknown, self.survey.target(state, symbol), 1, prefix);
        }
        for &(corner, rest) in self.items.corners(lhs) {
            if self.lookaheads.rest(self.items, rest).nullable {
                self.inclusions.push((self.predicted(state, corner), unknown));
            }
        }
    }

    /// A kernel item passes its lookahead along its rules, and to the nonterminals that end them.
    fn add_item(&mut self, state: State, item: &Item) {
        let grammar = &self.items.grammar;
        let Some(unknown) = self.item(state, item.length, item.prefix) else { return };
        for &(symbol, child) in self.items.trie.children(item.prefix) {
            self.pass_to_item(unknown, self.survey.target(state, symbol), item.length + 1, child);
            if !self.items.reduces_empty && grammar.is_nullable(symbol) {
                self.pass_to_item(unknown, Some(state), item.length, child);
            }
        }
        for (symbol, child) in self.items.calls(item.prefix) {
            let rest = self.lookaheads.rest(self.items, child);
            let (called, first) = (self.predicted(state, symbol), self.constant(rest.first));
            self.inclusions.extend((rest.first != SetId::EMPTY).then_some((called, first)));
            self.inclusions.extend(rest.nullable.then_some((called, unknown)));
        }
    }

    fn read_after(&mut self, prediction: Prediction, nonterminal: Symbol) -> SetId {
        let (items, lookaheads) = (self.items, &mut self.lookaheads);
        *self.reads.entry((prediction, nonterminal)).or_insert_with(|| {
            let predicted = self.survey.states.predictions.set(prediction);
            let starts = items.starts(nonterminal).iter();
            let starts = starts.filter(|&&(lhs, _)| predicted[lhs.index()]);
            let firsts = starts.map(|&(_, prefix)| lookaheads.rest(items, prefix).first).collect();
            union_of(lookaheads, firsts)
        })
    }

    fn pass_to_item(&mut self, from: Unknown, state: Option<State>, length: u32, prefix: Prefix) {
        let item = state.and_then(|state| self.item(state, length, prefix));
        self.inclusions.extend(item.map(|item| (item, from)));
    }

    fn item(&self, state: State, length: u32, prefix: Prefix) -> Option<Unknown> {
        let item = Item { length, prefix, lookahead: SetId::EMPTY };
        let place = self.survey.states.kernel(state).binary_search(&item).ok()?;
        Some(self.first_items[state.index()] + place as Unknown)
    }

    fn predicted(&self, state: State, nonterminal: Symbol) -> Unknown {
        let shared = || self.shared[&(self.survey.prediction(state), nonterminal)];
        self.private.get(&nonterminal).copied().unwrap_or_else(shared)
    }

    fn constant(&mut self, set: SetId) -> Unknown {
        *self.constants.entry(set).or_insert_with(|| {
            self.sets.push(set);
            self.sets.len() as Unknown - 1
        })
    }

    fn unknown(&mut self, set: SetId) -> Unknown {
        self.sets.push(set);
        self.sets.len() as Unknown - 1
    }

    /// The size at its peak, when [`Self::solve`] sorts the inclusions into a graph.
    fn bytes(&self) -> usize {
        let maps = (self.shared.capacity() + self.reads.capacity()) * 13;
        self.inclusions.len() * 20 + bytes_of(&self.sets) * 5 + maps + self.lookaheads.bytes()
    }

    fn solve(self, meter: &mut Meter) -> Result<(Lookaheads, Jagged<SetId>), Error> {
        let fixed = self.survey.bytes() + self.bytes() - self.lookaheads.bytes();
        let Self { survey, mut lookaheads, mut sets, inclusions, .. } = self;
        let inclusions = inclusions.into_iter().map(|(whole, part)| (whole as usize, part));
        let graph = Jagged::group(sets.len(), inclusions);
        let included = |unknown: usize| graph[unknown].iter().map(|&part| part as usize);
        let words = lookaheads.get(SetId::EMPTY).as_slice().len();
        for component in components(sets.len(), included).rows() {
            let members = component.iter().map(|&member| member as usize);
            let parts = members.clone().chain(members.clone().flat_map(included));
            let parts: Vec<SetId> = parts.map(|part| sets[part]).collect();
            meter.tick(parts.len() * words)?;
            let union = union_of(&mut lookaheads, parts);
            members.for_each(|member| sets[member] = union);
            meter.fits(fixed + lookaheads.bytes())?;
        }
        let (mut rows, mut sets) = (Jagged::default(), sets.into_iter());
        for state in (0..survey.states.len()).map(State::new) {
            rows.push_row(sets.by_ref().take(survey.states.kernel(state).len()));
        }
        Ok((lookaheads, rows))
    }
}

/// The union of many sets, without interning the steps on the way.
fn union_of(lookaheads: &mut Lookaheads, mut sets: Vec<SetId>) -> SetId {
    sets.sort_unstable();
    sets.dedup();
    match sets[..] {
        [] => SetId::EMPTY,
        [only] => only,
        // Pairs are remembered, which spares a lexicon one union for each word.
        [one, other] | [SetId::EMPTY, one, other] => lookaheads.union(one, other),
        [first, ref others @ ..] => {
            let mut union = FixedBitSet::clone(lookaheads.get(first));
            others.iter().for_each(|&other| union.union_with(lookaheads.get(other)));
            lookaheads.intern(union)
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::automaton::{States, Table};
    use crate::{Cancel, Grammar, Limits};

    fn random_grammar(seed: u64) -> Grammar {
        let mut random = fastrand::Rng::with_seed(seed);
        let symbols = ["A", "B", "C", "D", "'a'", "'b'", "'c'"];
        let rules = (0..random.usize(4..12)).map(|rule| {
            let rhs: Vec<_> = (0..random.usize(..4)).map(|_| symbols[random.usize(..7)]).collect();
            format!("{} -> {}\n", symbols[rule % 4], rhs.join(" "))
        });
        rules.collect::<String>().parse().unwrap()
    }

    #[test]
    fn lookaheads_are_those_of_canonical_states_merged() {
        let (limits, cancel) = (Limits::default(), Cancel::new());
        for seed in 0..1500 {
            let (grammar, meter) = (random_grammar(seed), &mut Meter::new(&limits, &cancel));
            for items in [
                Items::textbook(&grammar),
                Items::stepping(&grammar, &crate::grammar::Usable::for_words(&grammar)),
            ]
            .map(Arc::new)
            {
                let survey = |table| Survey::new(States::new(items.clone(), table, &limits));
                let (mut lalr, mut lr1) = (survey(Table::Lalr), survey(Table::Lr1));
                let rows = add_lalr_guards(&mut lalr, meter).unwrap();
                let mut merged: FxHashMap<_, FixedBitSet> = FxHashMap::default();
                while let Some(state) = lr1.visit_next(meter).unwrap() {
                    let mut prefix = lr1.shortest_prefix(state).into_iter();
                    let core = prefix.try_fold(States::START, |at, x| lalr.target(at, x)).unwrap();
                    for item in lr1.states.kernel(state) {
                        let set = merged.entry((core, item.length, item.prefix)).or_default();
                        set.union_with(lr1.states.lookaheads.get(item.lookahead));
                    }
                }
                for state in (0..rows.len()).map(State::new) {
                    for (item, &set) in lalr.states.kernel(state).iter().zip(&rows[state.index()]) {
                        let expected = &merged[&(state, item.length, item.prefix)];
                        assert_eq!(&**lalr.states.lookaheads.get(set), expected, "{grammar}");
                    }
                }
            }
        }
    }
}
