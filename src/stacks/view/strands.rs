//! The states that a thread has met, laid out for speed.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Ahead;
use super::memo::Memo;
use super::unified::Unified;
use crate::automaton::{Column, Guard, Items, LrAutomaton, Prediction, State, States, Table};
use crate::error::Error;
use crate::grammar::Symbol;
use crate::support::{FxIndexSet, Jagged, bloom, index_type};

index_type! {
    /// The items of one length in one state. A factored state is a single strand.
    pub(in crate::stacks) struct Strand
}

index_type! {
    /// A symbol that a strand can read.
    pub(in crate::stacks) struct Move
}

index_type! {
    /// What a strand predicts. Strands that predict alike share one, and start those items once.
    pub(in crate::stacks) struct Starter
}

index_type! {
    /// A reduction without its length: a left side, and the lookaheads before which it is made.
    pub(in crate::stacks) struct Goal
}

impl Strand {
    /// That of the start state.
    pub const START: Self = Self::new(0);
}

pub(in crate::stacks) struct StrandFacts {
    pub state: State,
    /// How many symbols its items have on the stack.
    pub length: u32,
    /// `None` until it is first needed.
    starter: Option<Starter>,
    /// Its moves, sorted by symbol. Those over nonterminals come first.
    moves: Range<u32>,
    nonterminals_end: u32,
}

#[derive(Clone, Copy)]
pub(in crate::stacks) struct MoveFacts {
    pub symbol: Symbol,
    pub source: Strand,
    /// `None` until the move is first made, and always under a feature grammar.
    target: Option<Strand>,
}

/// Where a strand goes over a symbol.
/// No hop leads to the start, so that stands for nowhere.
#[derive(Clone, Copy)]
pub(in crate::stacks) struct Hop([Strand; 2]);

impl Hop {
    /// Its own items, which keep their origins.
    #[inline(always)]
    pub fn advanced(self) -> Option<Strand> {
        Some(self.0[0]).filter(|&strand| strand != Strand::START)
    }

    /// The items that it predicts, which begin with that symbol.
    #[inline(always)]
    pub fn started(self) -> Option<Strand> {
        Some(self.0[1]).filter(|&strand| strand != Strand::START)
    }
}

/// Bloom filters of the symbols that a strand can read.
#[derive(Clone, Copy)]
pub(in crate::stacks) struct Filters {
    /// All, with [`FINAL`] if it accepts.
    pub reads: u64,
    /// The nonterminals.
    pub calls: u64,
}

struct GoalFacts {
    symbol: Symbol,
    /// The symbol that its guard is about: its own, or the name of its category.
    lhs: Symbol,
    guard: Guard,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct StrandKey {
    state: State,
    length: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct StarterKey {
    prediction: Prediction,
    /// The state, if its kernel goes to the same targets as its predictions: in unfactored tables.
    state: Option<State>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct GoalKey {
    symbol: Symbol,
    /// From [`Guard::id`].
    guard: usize,
}

/// A starter, and the first symbol that its items read.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct FirstMove {
    starter: Starter,
    symbol: Symbol,
}

/// The bit of a Bloom filter that stands for the end of the input.
pub(super) const FINAL: u64 = bloom::SPARE;

/// The strands that have been met so far.
pub(in crate::stacks) struct Strands {
    pub automaton: Arc<LrAutomaton>,
    pub is_factored: bool,
    pub items: Arc<Items>,
    ids: FxHashMap<StrandKey, Strand>,
    /// For each state that has been asked about, all its strands.
    of_states: Vec<SmallVec<[Strand; 4]>>,
    hops: Memo<2, Hop>,
    facts: Vec<StrandFacts>,
    /// Apart from the facts, since the inner loops need only these and the goals.
    filters: Vec<Filters>,
    moves: Vec<MoveFacts>,
    /// For each strand, the goals that it completes.
    goal_lists: Jagged<Goal>,
    goal_ids: FxHashMap<GoalKey, Goal>,
    goals: Vec<GoalFacts>,
    starters: FxIndexSet<StarterKey>,
    started: FxHashMap<FirstMove, Option<Strand>>,
    /// For each of the items' [starts](Items::starts), the strand that holds it alone.
    alone: Vec<Option<Strand>>,
    /// Under a feature grammar.
    unified: Option<Box<Unified>>,
}

impl Strands {
    pub fn new(automaton: &Arc<LrAutomaton>) -> Self {
        let states = &mut *automaton.write();
        let mut strands = Self {
            automaton: automaton.clone(),
            is_factored: states.table == Table::Factored,
            items: states.items.clone(),
            alone: Vec::new(),
            unified: states.unifying.is_some().then(Box::default),
            ids: FxHashMap::default(),
            facts: Vec::new(),
            moves: Vec::new(),
            filters: Vec::new(),
            goal_lists: Jagged::default(),
            of_states: Vec::new(),
            hops: Memo::new(Hop([Strand::START; 2])),
            goal_ids: FxHashMap::default(),
            goals: Vec::new(),
            starters: FxIndexSet::default(),
            started: FxHashMap::default(),
        };
        strands.intern(states, States::START, 0);
        strands
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.facts.len()
    }

    #[inline]
    pub fn facts(&self, strand: Strand) -> &StrandFacts {
        &self.facts[strand.index()]
    }

    #[inline]
    pub fn filters(&self, strand: Strand) -> Filters {
        self.filters[strand.index()]
    }

    #[inline]
    pub fn move_facts(&self, step: Move) -> MoveFacts {
        self.moves[step.index()]
    }

    /// A strand's moves over the nonterminals that can begin with a column's word, each with its symbol.
    #[inline(always)]
    pub fn calls(&self, strand: Strand, column: &Column) -> impl Iterator<Item = (Move, Symbol)> {
        let facts = self.facts(strand);
        let range = facts.moves.start as usize..facts.nonterminals_end as usize;
        let moves = range.clone().map(Move::new).zip(self.moves[range].iter().map(|it| it.symbol));
        moves.filter(|(_, symbol)| column.begins.contains(symbol.index()))
    }

    #[inline]
    pub fn move_over(&self, strand: Strand, symbol: Symbol) -> Option<Move> {
        let Range { start, end } = self.facts(strand).moves;
        let moves = &self.moves[start as usize..end as usize];
        let at = moves.binary_search_by_key(&symbol, |step| step.symbol).ok()?;
        Some(Move::new(start as usize + at))
    }

    /// The goals that a strand completes.
    #[inline]
    pub fn goals(&self, strand: Strand) -> &[Goal] {
        &self.goal_lists[strand.index()]
    }

    /// The symbol that a goal makes, if a column admits it.
    #[inline]
    pub fn admitted(&self, goal: Goal, column: &Column) -> Option<Symbol> {
        let GoalFacts { symbol, lhs, guard } = &self.goals[goal.index()];
        column.admits(*lhs, guard).then_some(*symbol)
    }

    /// Whether a strand can read on before a lookahead, or accept. Its filters only say that it may.
    pub fn reads(&self, strand: Strand, Ahead { column, symbols, word }: &Ahead) -> bool {
        let reads_word = |word: &[Symbol]| {
            self.calls(strand, column).next().is_some()
                || word.iter().any(|&symbol| self.move_over(strand, symbol).is_some())
        };
        self.filters(strand).reads & symbols != 0 && word.as_deref().is_none_or(reads_word)
    }

    /// The number of goals so far.
    #[inline]
    pub fn goal_count(&self) -> usize {
        self.goals.len()
    }

    #[inline]
    pub fn has_features(&self) -> bool {
        self.unified.is_some()
    }

    /// The symbol of the moves that may read this one: itself, or its name if it is a category.
    #[inline]
    pub fn name(&self, symbol: Symbol) -> Symbol {
        self.unified.as_ref().map_or(symbol, |unified| unified.name(symbol))
    }

    /// The same for a word, which is a category if a rule takes it into a feature. No goal makes that.
    #[inline]
    pub fn name_of_word(&mut self, word: Symbol) -> Symbol {
        match self.unified.is_some() && word.index() >= self.items.grammar.symbol_count() {
            true => self.learn_word(word),
            false => word,
        }
    }

    #[cold]
    fn learn_word(&mut self, word: Symbol) -> Symbol {
        if let Some((unified, unifying)) =
            self.unified.as_mut().zip(self.automaton.read().unifying.as_ref())
        {
            let child = unifying.instances.child(word, false);
            unified.learn(word, child.backbone, child.glance);
        }
        self.name(word)
    }

    /// Where a move over a symbol leads. Only a category that does not unify leads nowhere.
    #[inline]
    pub fn target(&mut self, step: Move, symbol: Symbol) -> Result<Option<Strand>, Error> {
        match self.moves[step.index()].target {
            Some(target) => Ok(Some(target)),
            None => self.find_target(step, symbol),
        }
    }

    #[inline(always)]
    pub fn hop(&mut self, strand: Strand, symbol: Symbol) -> Result<Hop, Error> {
        match self.hops.get([strand.index() as u32, symbol.index() as u32]) {
            Some(known) => Ok(known),
            None => self.find_hop(strand, symbol),
        }
    }

    #[inline]
    pub fn starter(&mut self, strand: Strand) -> Starter {
        self.facts(strand).starter.unwrap_or_else(|| self.build_starter(strand))
    }

    /// The strand of the predicted items that have just read their first symbol.
    #[inline]
    pub fn started(&mut self, starter: Starter, symbol: Symbol) -> Result<Option<Strand>, Error> {
        match self.started.get(&FirstMove { starter, symbol }) {
            Some(&known) => Ok(known),
            None => self.build_started(starter, symbol),
        }
    }

    /// The strand of one predicted item that has just read its first symbol. The item goes by its
    /// [number](Items::start_numbers), and must be one that the symbol's name starts.
    #[inline(always)]
    pub fn started_alone(
        &mut self,
        symbol: Symbol,
        number: usize,
    ) -> Result<Option<Strand>, Error> {
        let known = match &mut self.unified {
            None => self.alone.get(number).copied().flatten().map(Some),
            Some(unified) => *unified.started(&self.items, symbol, number),
        };
        known.map_or_else(|| self.build_alone(symbol, number), Ok)
    }

    /// All the strands of a state.
    #[inline]
    pub fn of(&mut self, state: State) -> SmallVec<[Strand; 4]> {
        match self.of_states.get(state.index()).filter(|known| !known.is_empty()) {
            Some(known) => SmallVec::from_slice(known),
            None => self.build_all(state),
        }
    }

    #[cold]
    fn build_all(&mut self, state: State) -> SmallVec<[Strand; 4]> {
        let automaton = self.automaton.clone();
        let states = &mut *automaton.write();
        let mut lengths: Vec<u32> = states.kernel(state).iter().map(|item| item.length).collect();
        lengths.dedup();
        let all = lengths.into_iter().filter_map(|length| self.intern(states, state, length));
        let all = SmallVec::from_iter(all);
        self.of_states.resize(states.len(), SmallVec::new());
        self.of_states[state.index()] = all.clone();
        all
    }

    #[cold]
    fn find_hop(&mut self, strand: Strand, symbol: Symbol) -> Result<Hop, Error> {
        let (name, mut targets) = (self.name_of_word(symbol), [None; 2]);
        if let Some(step) = self.move_over(strand, name) {
            targets[0] = self.target(step, symbol)?;
        }
        if self.filters(strand).calls != 0 {
            let starter = self.starter(strand);
            targets[1] = self.started(starter, symbol)?;
        }
        let hop = Hop(targets.map(|target| target.unwrap_or(Strand::START)));
        Ok(self.hops.put([strand.index() as u32, symbol.index() as u32], hop))
    }

    #[cold]
    fn build_starter(&mut self, strand: Strand) -> Starter {
        let state = self.facts(strand).state;
        let prediction = self.automaton.write().prediction(state);
        let key = StarterKey { prediction, state: (!self.is_factored).then_some(state) };
        let starter = Starter::new(self.starters.insert_full(key).0);
        *self.facts[strand.index()].starter.insert(starter)
    }

    #[inline(never)]
    fn find_target(&mut self, step: Move, symbol: Symbol) -> Result<Option<Strand>, Error> {
        let known = self.unified.as_ref().and_then(|unified| unified.target(step, symbol));
        known.map_or_else(|| self.build_target(step, symbol), Ok)
    }

    #[cold]
    fn build_target(&mut self, step: Move, symbol: Symbol) -> Result<Option<Strand>, Error> {
        let StrandFacts { state, length, .. } = *self.facts(self.moves[step.index()].source);
        let automaton = self.automaton.clone();
        let states = &mut *automaton.write();
        let target = states.advanced(state, symbol)?;
        let target = target.and_then(|target| self.intern(states, target, length + 1));
        match &mut self.unified {
            Some(unified) => unified.set_target(step, symbol, target),
            None => self.moves[step.index()].target = target,
        }
        Ok(target)
    }

    #[cold]
    fn build_started(&mut self, starter: Starter, symbol: Symbol) -> Result<Option<Strand>, Error> {
        let StarterKey { prediction, state } = self.starters[starter.index()];
        let automaton = self.automaton.clone();
        let states = &mut *automaton.write();
        let target = match state {
            Some(state) => states.transitions(state, symbol)?.into_iter().flatten().next(),
            None => states.started(prediction, symbol)?,
        };
        let strand = target.and_then(|target| self.intern(states, target, 1));
        self.started.insert(FirstMove { starter, symbol }, strand);
        Ok(strand)
    }

    #[cold]
    fn build_alone(&mut self, symbol: Symbol, number: usize) -> Result<Option<Strand>, Error> {
        let automaton = self.automaton.clone();
        let states = &mut *automaton.write();
        let state = states.started_alone(self.items.all_starts()[number].1, symbol)?;
        let strand = state.and_then(|state| self.intern(states, state, 1));
        match &mut self.unified {
            Some(unified) => *unified.started(&self.items, symbol, number) = Some(strand),
            None => {
                self.alone.resize(self.alone.len().max(number + 1), None);
                self.alone[number] = strand;
            }
        }
        Ok(strand)
    }

    /// The strand, if the state has items of this length.
    fn intern(&mut self, states: &mut States, state: State, length: u32) -> Option<Strand> {
        if let Some(&known) = self.ids.get(&StrandKey { state, length }) {
            return Some(known);
        }
        let strand = Strand::new(self.len());
        let mut own = states.kernel(state).iter().filter(|item| item.length == length).peekable();
        own.peek()?;
        let mut symbols: Vec<Symbol> = own.flat_map(|item| states.reads(item)).collect();
        symbols.sort_unstable();
        symbols.dedup();
        let nonterminals =
            symbols.partition_point(|&symbol| !states.items.grammar.is_terminal(symbol));
        let first_move = self.moves.len() as u32;
        let moves =
            symbols.iter().map(|&symbol| MoveFacts { symbol, source: strand, target: None });
        self.moves.extend(moves);
        if let Some((unified, unifying)) = self.unified.as_mut().zip(states.unifying.as_ref()) {
            unified
                .asked
                .extend(symbols.iter().map(|&name| unifying.asked(states.kernel(state), name)));
        }

        for completion in states.completions(state) {
            if completion.reduction.length == length as usize {
                let (symbol, guard) = (completion.reduction.symbol, completion.guard.id());
                let goal = self.goal_ids.entry(GoalKey { symbol, guard }).or_insert_with(|| {
                    let (lhs, guard) = (completion.lhs, completion.guard.clone());
                    self.goals.push(GoalFacts { symbol, lhs, guard });
                    Goal::new(self.goals.len() - 1)
                });
                self.goal_lists.push(*goal);
                if let Some((unified, unifying)) =
                    self.unified.as_mut().zip(states.unifying.as_ref())
                {
                    unified.learn(
                        symbol,
                        completion.lhs,
                        unifying.instances.child(symbol, false).glance,
                    );
                }
            }
        }
        let filter = |symbols: &[Symbol]| bloom::of_all(symbols.iter().map(|it| it.index()));
        self.goal_lists.close_row();
        self.filters.push(Filters {
            reads: filter(&symbols) | if states.is_final(state) { FINAL } else { 0 },
            calls: filter(&symbols[..nonterminals]),
        });
        self.facts.push(StrandFacts {
            state,
            length,
            starter: None,
            moves: first_move..self.moves.len() as u32,
            nonterminals_end: first_move + nonterminals as u32,
        });
        self.ids.insert(StrandKey { state, length }, strand);
        Some(strand)
    }
}
