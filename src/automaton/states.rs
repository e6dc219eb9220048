//! The states of an automaton, each built when it is first asked for.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::column::{Column, Guard};
use super::interface::{Lookahead, Reduction, State};
use super::items::{Item, Items};
use super::lookaheads::{Lookaheads, SetId};
use super::predictions::{Prediction, Predictions};
use super::table::Table;
use super::unifying::Unifying;
use crate::error::{Error, Limit};
use crate::grammar::{Next, Prefix, RuleId, Symbol};
use crate::limits::{Limits, Meter};
use crate::support::Jagged;

/// A completed item of a kernel.
#[derive(Clone, Debug)]
pub(crate) struct Completion {
    pub reduction: Reduction,
    /// The reduction's symbol, or its name if that is a category.
    pub lhs: Symbol,
    pub rule: RuleId,
    pub guard: Guard,
}

struct Facts {
    completions: Box<[Completion]>,
    is_final: bool,
    prediction: Option<Prediction>,
}

/// The part of an automaton that has been built so far.
pub(crate) struct States {
    pub items: Arc<Items>,
    pub table: Table,
    pub lookaheads: Lookaheads,
    pub predictions: Predictions,
    /// Under a feature grammar it has the items, and `items` is of the backbone.
    pub unifying: Option<Box<Unifying>>,
    kernels: IndexSet<Box<[Item]>, FxBuildHasher>,
    facts: Vec<Facts>,
    advanced: FxHashMap<(State, Symbol), Option<State>>,
    started: FxHashMap<(Prediction, Symbol), Option<State>>,
    words: FxHashMap<Box<[Symbol]>, Arc<Column>>,
    /// One word's column for each kin.
    kin: FxHashMap<Box<[u32]>, Arc<Column>>,
    pub end: Arc<Column>,
    pub any: Arc<Column>,
    limits: Limits,
    /// Held by kernels, facts and columns.
    bytes: usize,
}

impl States {
    pub const START: State = State::new(0);

    pub fn new(items: Arc<Items>, table: Table, limits: &Limits) -> Self {
        let lookahead = if table == Table::Lr1 { SetId::END } else { SetId::EMPTY };
        let mut states = Self::empty(items, table, limits);
        states.intern(vec![Item { length: 0, prefix: states.items.goal(), lookahead }]);
        states
    }

    /// Those of a feature grammar, which are always factored.
    pub fn unifying(items: Arc<Items>, meter: &mut Meter) -> Result<Self, Error> {
        let mut unifying = Box::new(Unifying::new(&items.grammar, meter)?);
        let kernel = unifying.first()?;
        let mut states =
            Self { unifying: Some(unifying), ..Self::empty(items, Table::Factored, &meter.limits) };
        states.intern(kernel);
        Ok(states)
    }

    fn empty(items: Arc<Items>, table: Table, limits: &Limits) -> Self {
        Self {
            unifying: None,
            lookaheads: Lookaheads::new(&items.grammar),
            predictions: Predictions::default(),
            kernels: IndexSet::default(),
            facts: Vec::new(),
            advanced: FxHashMap::default(),
            started: FxHashMap::default(),
            words: FxHashMap::default(),
            kin: FxHashMap::default(),
            end: Arc::new(Column::new(&items, Lookahead::End)),
            any: Arc::new(Column::new(&items, Lookahead::Any)),
            limits: *limits,
            bytes: 0,
            items,
            table,
        }
    }

    pub fn len(&self) -> usize {
        self.facts.len()
    }

    /// Sorted by length.
    pub fn kernel(&self, state: State) -> &[Item] {
        &self.kernels[state.index()]
    }

    pub fn completions(&self, state: State) -> &[Completion] {
        &self.facts[state.index()].completions
    }

    pub fn is_final(&self, state: State) -> bool {
        self.facts[state.index()].is_final
    }

    /// The symbols that an item can read. A category goes by its name.
    #[inline]
    pub fn reads(&self, item: &Item) -> impl Iterator<Item = Symbol> {
        let (children, next) = match &self.unifying {
            None => (self.items.trie.children(item.prefix), None),
            Some(unifying) => (&[][..], Some(unifying.instances.next(item.dotted()))),
        };
        let next =
            next.and_then(|next| if let Next::Reads(symbol) = next { Some(symbol) } else { None });
        children.iter().map(|&(symbol, _)| symbol).chain(next)
    }

    pub fn prediction(&mut self, state: State) -> Prediction {
        if self.unifying.is_some() && self.facts[state.index()].prediction.is_none() {
            let read = self.kernel(state).iter().flat_map(|item| self.reads(item));
            let seeds = read.filter(|&symbol| !self.items.grammar.is_terminal(symbol)).collect();
            self.facts[state.index()].prediction =
                Some(self.predictions.of_seeds(&self.items, seeds));
        }
        *self.facts[state.index()].prediction.get_or_insert_with(|| {
            let lookaheads = (self.table == Table::Lr1).then_some(&mut self.lookaheads);
            self.predictions.of(&self.items, &self.kernels[state.index()], lookaheads)
        })
    }

    /// Where a state goes over a symbol: its kernel advanced, and its predicted items started.
    ///
    /// The factored automaton keeps the two apart. The others have one target, which holds both.
    pub fn transitions(
        &mut self,
        state: State,
        symbol: Symbol,
    ) -> Result<[Option<State>; 2], Error> {
        let advanced = self.advanced(state, symbol)?;
        let prediction = self.prediction(state);
        let apart = self.starts_apart(advanced);
        Ok([advanced, if apart { self.started(prediction, symbol)? } else { None }])
    }

    /// The same, if they have been built.
    #[inline]
    pub fn known_transitions(&self, state: State, symbol: Symbol) -> Option<[Option<State>; 2]> {
        let advanced = *self.advanced.get(&(state, symbol))?;
        let key = (self.facts[state.index()].prediction?, symbol);
        Some([advanced, if self.starts_apart(advanced) { *self.started.get(&key)? } else { None }])
    }

    /// The one target in an automaton that is not factored, if there is one and it has been built.
    #[inline]
    pub fn built_target(&self, state: State, symbol: Symbol) -> Option<State> {
        let started = || *self.started.get(&(self.facts[state.index()].prediction?, symbol))?;
        self.advanced.get(&(state, symbol)).copied().flatten().or_else(started)
    }

    /// Guards each completion with its item's lookahead, given a row for each state's kernel.
    pub fn guard_with(&mut self, lookaheads: &Jagged<SetId>) {
        for ((facts, kernel), row) in
            self.facts.iter_mut().zip(&self.kernels).zip(lookaheads.rows())
        {
            let items = kernel.iter().zip(row);
            let completed = items.filter(|(item, _)| self.items.completed(item.prefix).is_some());
            for (completion, (_, &set)) in facts.completions.iter_mut().zip(completed) {
                completion.guard = Guard::Among(self.lookaheads.get(set).clone());
            }
        }
    }

    fn starts_apart(&self, advanced: Option<State>) -> bool {
        self.table == Table::Factored || advanced.is_none()
    }

    /// The target that holds the kernel's items, if any of them reads the symbol.
    pub fn advanced(&mut self, state: State, symbol: Symbol) -> Result<Option<State>, Error> {
        if let Some(&known) = self.advanced.get(&(state, symbol)) {
            return Ok(known);
        }
        let advance = |item: &Item| {
            let prefix = self.items.trie.child(item.prefix, symbol)?;
            Some(Item { length: item.length + 1, prefix, ..*item })
        };
        let mut kernel: Vec<Item> = match &mut self.unifying {
            None => self.kernels[state.index()].iter().filter_map(advance).collect(),
            Some(unifying) => unifying.advanced(&self.kernels[state.index()], symbol)?,
        };
        if self.table != Table::Factored && !kernel.is_empty() {
            let prediction = self.prediction(state);
            kernel.extend(self.started_items(prediction, symbol));
        }
        let target = self.intern(kernel);
        self.advanced.insert((state, symbol), target);
        self.check_limits().map(|()| target)
    }

    /// The state of the predicted items that read the symbol, alone.
    pub fn started(
        &mut self,
        prediction: Prediction,
        symbol: Symbol,
    ) -> Result<Option<State>, Error> {
        if let Some(&known) = self.started.get(&(prediction, symbol)) {
            return Ok(known);
        }
        let kernel = match &mut self.unifying {
            None => self.started_items(prediction, symbol).collect(),
            Some(unifying) => {
                unifying.started(symbol, |lhs| self.predictions.set(prediction)[lhs.index()])?
            }
        };
        let target = self.intern(kernel);
        self.started.insert((prediction, symbol), target);
        self.check_limits().map(|()| target)
    }

    /// The factored state of one predicted item that has read its first symbol. Under a feature grammar
    /// it has all the rules of that item's left side that can read the category.
    pub fn started_alone(
        &mut self,
        prefix: Prefix,
        symbol: Symbol,
    ) -> Result<Option<State>, Error> {
        let kernel = match &mut self.unifying {
            None => vec![Item { length: 1, prefix, lookahead: SetId::EMPTY }],
            Some(unifying) => unifying.started_for(symbol, self.items.lhs(prefix))?,
        };
        let target = self.intern(kernel);
        self.check_limits().map(|()| target)
    }

    fn started_items(&self, prediction: Prediction, symbol: Symbol) -> impl Iterator<Item = Item> {
        let predicted = self.predictions.set(prediction);
        self.items.starts(symbol).iter().filter_map(move |&(lhs, prefix)| {
            let lookahead = || self.predictions.lookahead(prediction, lhs);
            predicted[lhs.index()].then(|| Item { length: 1, prefix, lookahead: lookahead() })
        })
    }

    /// The symbols over which any of these states has a transition, as bits.
    pub fn expected(&self, states: impl IntoIterator<Item = State>) -> FixedBitSet {
        let items = &*self.items;
        let mut read = FixedBitSet::with_capacity(items.grammar.symbol_count());
        for item in states.into_iter().flat_map(|state| self.kernel(state)) {
            self.reads(item).for_each(|symbol| read.insert(symbol.index()));
        }
        let calls = read.ones().map(Symbol::new).take_while(|&x| !items.grammar.is_terminal(x));
        let predicted = items.predicted_by(calls);
        let is_predicted = |&(lhs, _): &(Symbol, _)| predicted.contains(lhs.index());
        let started =
            items.grammar.terminals().filter(|&x| items.starts(x).iter().any(is_predicted));
        read.extend(started.map(Symbol::index));
        read.union_with(&predicted);
        read
    }

    pub fn column(&mut self, lookahead: Lookahead<'_>) -> Result<Arc<Column>, Error> {
        if let Some(known) = self.known_column(lookahead) {
            return Ok(known.clone());
        }
        let new = || Arc::new(Column::new(&self.items, lookahead));
        let column = if let Lookahead::Word(&[word]) = lookahead
            && let Some(kin) = self.items.first_follow.kin(word)
        {
            match self.kin.get(kin) {
                Some(known) => Arc::new(known.for_kin(&self.items, word)),
                None => {
                    self.bytes += size_of_val(kin) + 64;
                    self.kin.entry(kin.into()).or_insert_with(new).clone()
                }
            }
        } else {
            new()
        };
        if let Lookahead::Word(word) = lookahead {
            self.bytes += column.bytes();
            self.words.insert(word.into(), column.clone());
        }
        self.check_limits().map(|()| column)
    }

    #[inline]
    pub fn known_column(&self, lookahead: Lookahead<'_>) -> Option<&Arc<Column>> {
        match lookahead {
            Lookahead::Word(word) => self.words.get(word),
            Lookahead::End => Some(&self.end),
            Lookahead::Any => Some(&self.any),
        }
    }

    pub fn bytes(&self) -> usize {
        let transitions = (self.advanced.capacity() + self.started.capacity()) * 18;
        let instances = self.unifying.as_ref().map_or(0, |it| it.instances.bytes());
        self.bytes + transitions + instances + self.lookaheads.bytes() + self.predictions.bytes()
    }

    /// Once this fails, it always fails: the automaton is full.
    pub fn check_limits(&self) -> Result<(), Error> {
        if self.len() > self.limits.max_states {
            return Err(Limit::States(self.limits.max_states).into());
        }
        if self.bytes() > self.limits.max_memory {
            return Err(Limit::Memory(self.limits.max_memory).into());
        }
        self.unifying.as_ref().map_or(Ok(()), |unifying| unifying.instances.check_limits())
    }

    fn intern(&mut self, mut kernel: Vec<Item>) -> Option<State> {
        if kernel.is_empty() {
            return None;
        }
        if self.unifying.is_none() {
            self.items.close(&mut kernel);
        }
        if let Some(known) = self.kernels.get_index_of(&*kernel) {
            return Some(State::new(known));
        }
        let completions: Box<[_]> =
            kernel.iter().filter_map(|item| self.completion(item)).collect();
        let is_final = kernel.iter().any(|item| match &self.unifying {
            None => self.items.accepts(item.prefix),
            Some(unifying) => unifying.instances.next(item.dotted()) == Next::Accepts,
        });
        self.bytes += size_of_val(&*kernel) + size_of_val(&*completions) + 100;
        self.facts.push(Facts { completions, is_final, prediction: None });
        Some(State::new(self.kernels.insert_full(kernel.into()).0))
    }

    fn completion(&self, item: &Item) -> Option<Completion> {
        let (rule, symbol, lhs) = match self.unifying.as_ref().map(|it| &it.instances) {
            None => {
                let (rule, lhs) = (self.items.completed(item.prefix)?, self.items.lhs(item.prefix));
                (rule, lhs, lhs)
            }
            Some(instances) => {
                let Next::Makes(category) = instances.next(item.dotted()) else { return None };
                (instances.rule(item.dotted()), category, instances.backbone(category))
            }
        };
        let guard = match self.table {
            Table::Lr0 => Guard::Always,
            Table::Factored | Table::Slr | Table::Lalr => Guard::Follow,
            Table::Lr1 => Guard::Among(self.lookaheads.get(item.lookahead).clone()),
        };
        Some(Completion {
            reduction: Reduction { length: item.length as usize, symbol },
            lhs,
            rule,
            guard,
        })
    }
}
