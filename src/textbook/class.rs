//! The weakest table that has no conflicts for a grammar.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::conflict::{Conflict, contested, find_conflicts};
use super::reductions::{Reduce, Reductions};
use crate::automaton::{Items, State, States, Survey, Table, add_lalr_guards};
use crate::error::Error;
use crate::grammar::Grammar;
use crate::limits::{Cancel, Limits, Meter};

/// A grammar's class, and the reason why it is in no smaller one.
///
/// ```
/// use parsewood::{Table, textbook::Classification};
///
/// let grammar = "S -> 'a' S |".parse()?;
/// assert_eq!(Classification::of(&grammar)?.class, Some(Table::Slr));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Classification {
    /// The first of LR(0), SLR, LALR and LR(1) whose table has no conflicts, if any.
    pub class: Option<Table>,
    /// The strongest table that has conflicts, and one of them.
    ///
    /// Its state is numbered as in the LR(0) automaton, even if the table is canonical LR(1).
    pub obstacle: Option<(Table, Conflict)>,
}

impl Classification {
    /// Classifies a grammar within the default limits.
    pub fn of(grammar: &Grammar) -> Result<Self, Error> {
        Self::with_limits(grammar, &Limits::default())
    }

    /// Classifies a grammar. The answer is exact; where a limit leaves it unknown, that is the error.
    ///
    /// One conflict in canonical LR(1) rules out every class, and ambiguous grammars have one near
    /// the start. So only a grammar that is nearly deterministic has its whole automaton built.
    pub fn with_limits(grammar: &Grammar, limits: &Limits) -> Result<Self, Error> {
        grammar.refuse_features("a class")?;
        let mut meter = Meter::new(limits, &Cancel::new());
        let items = Arc::new(Items::textbook(grammar));
        let mut search = Search {
            reductions: Reductions::new(&items, &mut meter)?,
            lr0: Survey::new(States::new(items.clone(), Table::Lr0, limits)),
            lr1: States::new(items, Table::Lr1, limits),
            twins: FxHashMap::from_iter([(States::START, States::START)]),
            obstacle: None,
            meter,
        };
        let class = search.class()?;
        Ok(Self { class, obstacle: search.obstacle })
    }
}

struct Search {
    reductions: Reductions,
    lr0: Survey,
    /// Built only where it is looked at.
    lr1: States,
    /// For an LR(0) state, the LR(1) state to which its shortest prefix leads.
    twins: FxHashMap<State, State>,
    obstacle: Option<(Table, Conflict)>,
    meter: Meter,
}

impl Search {
    /// Each table's actions are among those of the one before, so only suspects are looked at again.
    fn class(&mut self) -> Result<Option<Table>, Error> {
        let (mut class, mut suspects) = (Table::Lr0, Vec::new());
        while let Some(state) = self.lr0.visit_next(&mut self.meter)? {
            if !self.fails_in(Table::Lr0, state)? {
                continue;
            }
            class = Table::Slr;
            if self.fails_in(Table::Slr, state)? {
                suspects.push(state);
                let twin = self.twin(state)?;
                if self.fails_in_lr1(state, twin)? {
                    return Ok(None);
                }
            }
        }
        if suspects.is_empty() {
            return Ok(Some(class));
        }
        let lalr = add_lalr_guards(&mut self.lr0, &mut self.meter)?;
        let mut failed = false;
        for state in suspects {
            let lookaheads = Some(&lalr[state.index()]);
            let row = self.reductions.of(&mut self.lr0.states, state, Table::Lalr, lookaheads);
            failed |= self.fails(Table::Lalr, state, &row)?;
        }
        if failed { self.search_lr1() } else { Ok(Some(Table::Lalr)) }
    }

    /// Visits the canonical automaton, beside the LR(0) one, until it meets a conflict.
    fn search_lr1(&mut self) -> Result<Option<Table>, Error> {
        let mut lr1 =
            Survey::new(States::new(self.lr1.items.clone(), Table::Lr1, &self.meter.limits));
        self.meter.hold(self.lr0.bytes() + self.lr1.bytes())?;
        while let Some(state) = lr1.visit_next(&mut self.meter)? {
            let row = self.reductions.of(&mut lr1.states, state, Table::Lr1, None);
            if let Some(mut conflict) = find_conflicts(&lr1, state, &row).into_iter().next() {
                let mut prefix = conflict.prefix.iter();
                let core = prefix.try_fold(States::START, |at, &x| self.lr0.target(at, x));
                conflict.state = core.unwrap_or(state);
                self.obstacle = Some((Table::Lr1, conflict));
                return Ok(None);
            }
        }
        Ok(Some(Table::Lr1))
    }

    fn fails_in(&mut self, kind: Table, state: State) -> Result<bool, Error> {
        let row = self.reductions.of(&mut self.lr0.states, state, kind, None);
        self.fails(kind, state, &row)
    }

    fn fails_in_lr1(&mut self, state: State, twin: State) -> Result<bool, Error> {
        let row = self.reductions.of(&mut self.lr1, twin, Table::Lr1, None);
        self.fails(Table::Lr1, state, &row)
    }

    /// Whether an LR(0) state has a conflict under these reductions. Keeps each table's first.
    fn fails(&mut self, kind: Table, state: State, row: &[Reduce]) -> Result<bool, Error> {
        let contested = contested(&self.lr0, state, row);
        self.meter.tick(200 + contested.len() * row.len())?;
        if contested.is_clear() {
            return Ok(false);
        }
        let strength = |kind| Table::ALL.iter().position(|&other| other == kind);
        if self.obstacle.as_ref().is_none_or(|&(known, _)| strength(known) < strength(kind)) {
            let first = find_conflicts(&self.lr0, state, row).into_iter().next();
            self.obstacle = first.map(|conflict| (kind, conflict));
        }
        Ok(true)
    }

    fn twin(&mut self, state: State) -> Result<State, Error> {
        let (mut path, mut at) = (Vec::new(), state);
        while let (None, Some((from, symbol))) = (self.twins.get(&at), self.lr0.arrival(at)) {
            path.push((symbol, at));
            at = from;
        }
        let mut twin = self.twins[&at];
        for (symbol, target) in path.into_iter().rev() {
            // The two automata have the same viable prefixes, so there is a target.
            twin = self.lr1.transitions(twin, symbol)?.into_iter().flatten().next().unwrap_or(twin);
            self.twins.insert(target, twin);
            self.meter.tick(self.lr1.items.grammar.nonterminal_count())?;
        }
        self.meter.fits(self.lr0.bytes() + self.lr1.bytes())?;
        Ok(twin)
    }
}
