//! The parser.

use std::fmt;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use super::cache::{Cache, Workshop};
use super::engine::{Engine, Running};
use super::guide::Guide;
use super::harvest::{Field, Harvest};
use super::lexicon::Lexicon;
use super::plans::Plans;
use super::tokens::Tokens;
use super::wide::Wide;
use crate::automaton::{Automaton, Items, Table};
use crate::error::Error;
use crate::forest::{Forest, Words};
use crate::grammar::{Grammar, Symbol, UnaryOrder, Usable};
use crate::input::Sentence;
use crate::limits::{Cancel, Limits, Meter};
use crate::stacks::{Chart, Stack, Stacks};

/// A GLR parser for one grammar, which may be any context-free grammar or a feature grammar.
///
/// It is `Send` and `Sync`. It gets faster as its automaton grows, and clones share that automaton.
/// An error leaves it as good as before.
#[derive(Clone)]
pub struct Parser {
    pub(super) core: Arc<Core>,
    cancel: Cancel,
}

pub(super) struct Core {
    pub lexicon: Lexicon,
    pub stack: Stack,
    pub automata: Arc<Automata>,
    pub plans: Plans,
}

/// What reads no weights, so that parsers which differ only in those share it.
pub(super) struct Automata {
    /// For plain words, known or not.
    cache: Cache,
    /// Made for the first tagged sentence, if the grammar has rules that only tags can complete.
    cache_for_tags: OnceLock<Option<Cache>>,
    /// Made for the first partial parse.
    pub wide: OnceLock<Wide>,
    /// Under a feature grammar, made for the first sentence that fails.
    pub backbone: OnceLock<Parser>,
    /// Under a feature grammar, made for the first session: for plain and for tagged words.
    pub guides: [OnceLock<Option<Guide>>; 2],
    /// The order of their charts, by which they also know one of their own.
    pub order: Arc<UnaryOrder>,
}

/// What a forest is made from.
pub(crate) enum Parsed {
    Chart(Chart),
    /// Under a feature grammar.
    Harvest(Harvest),
}

impl Core {
    /// The automaton of all the grammar's rules.
    pub fn cache_for_tags(&self) -> &Cache {
        let (grammar, table) = (&self.lexicon.grammar, self.automata.cache.table);
        let own = self.automata.cache_for_tags.get_or_init(|| {
            let items = || Items::stepping(grammar, &Usable::for_tags(grammar));
            grammar.has_unproductive_rules().then(|| Cache::new(items(), table))
        });
        own.as_ref().unwrap_or(&self.automata.cache)
    }
}

impl Parser {
    pub(super) fn assemble(lexicon: Lexicon, stack: Stack, table: Table, limits: Limits) -> Self {
        let usable = Usable::for_categories(&lexicon.grammar, &lexicon.open_categories);
        let cache = Cache::new(Items::stepping(&lexicon.grammar, &usable), table);
        let (plans, (cache_for_tags, wide, backbone, guides)) =
            (Plans::new(&lexicon, limits), Default::default());
        let order = plans.usual.plan.order.clone();
        let automata = Arc::new(Automata { cache, cache_for_tags, wide, backbone, guides, order });
        Self { core: Arc::new(Core { lexicon, stack, automata, plans }), cancel: Cancel::new() }
    }

    /// A parser with the same options for a grammar that has this one's names.
    pub(crate) fn over(&self, grammar: &Grammar) -> Self {
        Self::assemble(
            self.core.lexicon.over(grammar),
            Stack::default(),
            Table::default(),
            *self.limits(),
        )
    }

    /// The same parser over a lexicon that differs only in its grammar's weights.
    pub(super) fn with_lexicon(&self, lexicon: Lexicon) -> Self {
        let (plans, automata) = (Plans::new(&lexicon, *self.limits()), self.core.automata.clone());
        let core = Core { lexicon, stack: self.stack(), automata, plans };
        Self { core: Arc::new(core), cancel: self.cancel.clone() }
    }

    /// All the trees of a sentence, a [lattice](crate::Lattice) or [raw text](Sentence::raw). Without a
    /// parse the forest is empty.
    pub fn parse(&self, sentence: impl Into<Sentence>) -> Result<Forest, Error> {
        self.parse_by(sentence.into(), |tokens, workshop, meter| {
            self.on_stacks(workshop, Some(self.chart()), meter, |engine| complete(engine, tokens))
        })
    }

    /// [`parse`](Self::parse) on a collection of your own, of which `stacks` makes an unused one.
    pub fn parse_with<S: Stacks>(
        &self,
        stacks: impl Fn() -> S,
        sentence: impl Into<Sentence>,
    ) -> Result<Forest, Error> {
        self.parse_by(sentence.into(), |tokens, workshop, meter| {
            let mut driver = workshop.driver(stacks(), Some(self.chart()), meter);
            complete(&mut driver, tokens).inspect(|_| workshop.return_view(driver.run.view.take()))
        })
    }

    /// Whether the sentence has a parse. It is a little faster than making the forest.
    pub fn recognize(&self, sentence: impl Into<Sentence>) -> Result<bool, Error> {
        let tokens = self.look_up(sentence.into())?;
        if tokens.has_unknown_word() {
            return Ok(false);
        }
        self.attempt(tokens.is_tagged(), |workshop, meter| {
            self.on_stacks(workshop, None, meter, |engine| accepts(engine, &tokens))
        })
    }

    /// The same parser, whose work `cancel` stops, as it does that of its forests.
    pub fn with_cancel(&self, cancel: &Cancel) -> Self {
        Self { core: self.core.clone(), cancel: cancel.clone() }
    }

    /// The categories that an unknown word is tagged with.
    pub(crate) fn open_categories(&self) -> &[Symbol] {
        &self.core.lexicon.open_categories
    }

    pub(crate) fn cancel(&self) -> &Cancel {
        &self.cancel
    }

    /// The same parser, whose calls together have a share of the time limit.
    pub(crate) fn within(&self, share: Duration) -> Self {
        self.with_cancel(&self.cancel.within(share, self.limits().timeout.unwrap_or(share)))
    }

    /// The grammar.
    pub fn grammar(&self) -> &Grammar {
        &self.core.lexicon.grammar
    }

    /// The collection of stacks that it runs on.
    pub fn stack(&self) -> Stack {
        self.core.stack
    }

    /// The kind of its automaton.
    pub fn table(&self) -> Table {
        self.core.automata.cache.table
    }

    /// The limits on each parse, and on each question to its forest.
    pub fn limits(&self) -> &Limits {
        &self.core.plans.usual.limits
    }

    /// The number of states that its automaton has so far.
    pub fn state_count(&self) -> usize {
        let for_tags = self.core.automata.cache_for_tags.get().into_iter().flatten();
        for_tags.chain([&self.core.automata.cache]).map(Cache::state_count).sum()
    }

    pub(crate) fn look_up(&self, sentence: Sentence) -> Result<Tokens, Error> {
        self.cancel.check()?;
        match sentence.is_words() {
            true => self.core.lexicon.tokens(Words::new(sentence, None), self.limits()),
            false => self.core.lexicon.look_up_all(sentence, &mut self.meter()),
        }
    }

    /// The same for some `work` that takes one list of words. Raw text is [tokenized](Self::tokenize).
    pub(crate) fn look_up_words(
        &self,
        sentence: Sentence,
        work: &'static str,
    ) -> Result<Tokens, Error> {
        self.look_up(self.words_for(sentence, work)?)
    }

    /// Makes a lattice of raw text.
    pub(crate) fn split(&self, sentence: Sentence) -> Result<Sentence, Error> {
        self.core.lexicon.split(sentence, &mut self.meter())
    }

    /// A meter for one call.
    pub(crate) fn meter(&self) -> Meter {
        Meter::new(self.limits(), &self.cancel)
    }

    /// Does some work with the automaton for plain or for tagged words: twice, if it fills up.
    pub(crate) fn attempt<T>(
        &self,
        is_tagged: bool,
        work: impl FnMut(&Arc<Workshop>, Meter) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let cache = if is_tagged { self.core.cache_for_tags() } else { &self.core.automata.cache };
        cache.attempt(&self.meter(), work)
    }

    pub(super) fn on_stacks<T>(
        &self,
        workshop: &Workshop,
        chart: Option<Chart>,
        meter: Meter,
        work: impl FnOnce(&mut dyn Engine) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut running = Running::start(self.core.stack, workshop, chart, meter);
        work(running.engine()).inspect(|_| running.recycle(workshop))
    }

    pub(crate) fn chart(&self) -> Chart {
        Chart::new(self.core.automata.order.clone())
    }

    /// Takes from the automaton that made an accepted sentence's chart all that the forest needs.
    #[inline]
    pub(crate) fn conclude(
        &self,
        workshop: &Workshop,
        chart: Chart,
        tokens: &Tokens,
        mut meter: Meter,
    ) -> Result<Parsed, Error> {
        if !self.grammar().has_features() {
            return Ok(Parsed::Chart(chart));
        }
        let mut states = workshop.automaton.write();
        let unifying = states.unifying.as_mut().expect("the grammar has features");
        let mut field = Field::new(unifying, &chart, &mut meter)?;
        let roots = field.roots(tokens)?;
        field.harvest(&roots, &[], tokens, self.grammar(), &mut meter).map(Parsed::Harvest)
    }

    pub(crate) fn forest(&self, mut tokens: Tokens, parsed: Option<Parsed>) -> Forest {
        let chart = match parsed {
            Some(Parsed::Harvest(harvest)) => return self.forest_of(tokens, harvest),
            Some(Parsed::Chart(chart)) => Some(chart),
            None => None,
        };
        let shared = self.core.plans.choose(&self.core.lexicon, &mut tokens);
        Forest::new(shared, tokens.into_words(self.grammar()), chart, self.cancel.clone())
    }

    fn parse_by(
        &self,
        sentence: Sentence,
        run: impl Fn(&Tokens, &Workshop, Meter) -> Result<Option<Chart>, Error>,
    ) -> Result<Forest, Error> {
        let tokens = self.look_up(sentence)?;
        let parsed = match tokens.has_unknown_word() {
            true => None,
            false => self.attempt(tokens.is_tagged(), |workshop, meter| {
                let chart = run(&tokens, workshop, meter.clone())?;
                chart.map(|chart| self.conclude(workshop, chart, &tokens, meter)).transpose()
            })?,
        };
        Ok(self.forest(tokens, parsed))
    }
}

/// Reads the remaining words and the end.
pub(crate) fn accepts(engine: &mut dyn Engine, tokens: &Tokens) -> Result<bool, Error> {
    engine.run().meter.hold(tokens.bytes())?;
    // A path without words needs no stack, but its forest needs a finished chart.
    let has_empty_path = tokens.words.layout.as_ref().is_some_and(|it| it.has_empty_path());
    let is_accepted = (engine.read(tokens, tokens.end())? || has_empty_path) && engine.finish()?;
    let automaton = &engine.run().automaton;
    Ok(is_accepted || has_empty_path && automaton.is_final(automaton.start()))
}

/// The same, giving the chart if the sentence is accepted.
pub(super) fn complete(engine: &mut dyn Engine, tokens: &Tokens) -> Result<Option<Chart>, Error> {
    Ok(if accepts(engine, tokens)? { engine.run().chart.take() } else { None })
}

impl fmt::Debug for Parser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser")
            .field("grammar", self.grammar())
            .field("stack", &self.stack())
            .field("table", &self.table())
            .finish_non_exhaustive()
    }
}
