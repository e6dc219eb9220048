//! What a parser keeps from one sentence to the next: its automaton, and graphs to reuse.

use std::sync::{Arc, Mutex};

use crate::automaton::{Items, LrAutomaton, Table};
use crate::error::{Error, Limit};
use crate::limits::Meter;
use crate::stacks::{Chart, Driver, Gss, Stacks, View};
use crate::support::{Pool, lock};

pub(super) type OnGraph = Driver<Gss, Arc<LrAutomaton>>;

/// An automaton, with the idle graphs and views that know it.
pub(crate) struct Workshop {
    pub automaton: Arc<LrAutomaton>,
    graphs: Pool<Box<OnGraph>>,
    views: Pool<Box<View>>,
}

impl Workshop {
    pub(super) fn take_graph(&self, chart: Option<Chart>, meter: Meter) -> Box<OnGraph> {
        let Some(mut idle) = self.graphs.take() else {
            let graph = Gss::new(*self.take_view());
            return Box::new(Driver::new(graph, self.automaton.clone(), chart, meter));
        };
        idle.restart(chart, meter);
        idle
    }

    pub(super) fn return_graph(&self, mut driver: Box<OnGraph>) {
        // A user's switch may hold anything, and must not outlive the call.
        driver.run.meter.let_go();
        driver.run.chart = None;
        self.graphs.put(driver);
    }

    /// A driver whose run reads the automaton through a view.
    pub fn driver<S: Stacks>(
        &self,
        stacks: S,
        chart: Option<Chart>,
        meter: Meter,
    ) -> Driver<S, Arc<LrAutomaton>> {
        let mut driver = Driver::new(stacks, self.automaton.clone(), chart, meter);
        driver.run.view = Some(self.take_view());
        driver
    }

    pub fn take_view(&self) -> Box<View> {
        self.views.take_or(|| Box::new(View::new(&self.automaton)))
    }

    pub fn return_view(&self, view: Option<Box<View>>) {
        view.into_iter().for_each(|view| self.views.put(view));
    }

    /// Names the rule of a feature grammar that has filled the automaton, if one has.
    fn blame(&self, error: Error) -> Error {
        match &self.automaton.read().unifying {
            Some(unifying) => unifying.instances.blame(error),
            None => error,
        }
    }

    fn is_full(&self) -> bool {
        self.automaton.read().check_limits().is_err()
    }
}

pub(super) struct Cache {
    items: Arc<Items>,
    pub table: Table,
    /// An error stands for an automaton that has to be built whole, and is too large.
    current: Mutex<Option<Result<Arc<Workshop>, Error>>>,
    /// Under a feature grammar most of the work is in the automaton, and threads would wait for its lock.
    /// So each takes one from here for itself.
    idle: Mutex<Vec<Arc<Workshop>>>,
}

impl Cache {
    pub fn new(items: Items, table: Table) -> Self {
        Self { items: Arc::new(items), table, current: Mutex::new(None), idle: Mutex::default() }
    }

    /// Does some work with the shared automaton. If that fills up, the work is done again on a fresh
    /// one, which replaces it. So only work that needs too many states by itself fails.
    pub fn attempt<T>(
        &self,
        meter: &Meter,
        mut work: impl FnMut(&Arc<Workshop>, Meter) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let shared = self.current(meter)?;
        match work(&shared, meter.clone()) {
            Err(Error::Limit(Limit::States(_) | Limit::Memory(_))) if shared.is_full() => {
                drop(shared);
                *lock(&self.current) = None;
                let fresh = self.fresh(meter)?;
                let outcome = work(&fresh, meter.clone());
                if !fresh.is_full() {
                    self.keep(fresh.clone());
                }
                outcome.map_err(|error| fresh.blame(error))
            }
            outcome if self.items.grammar.has_features() => {
                self.keep(shared);
                outcome
            }
            outcome => outcome,
        }
    }

    pub fn state_count(&self) -> usize {
        let (current, idle) = (lock(&self.current), lock(&self.idle));
        current.iter().flatten().chain(&*idle).map(|workshop| workshop.automaton.read().len()).sum()
    }

    fn keep(&self, workshop: Arc<Workshop>) {
        match self.items.grammar.has_features() {
            true => lock(&self.idle).push(workshop),
            false => *lock(&self.current) = Some(Ok(workshop)),
        }
    }

    fn current(&self, meter: &Meter) -> Result<Arc<Workshop>, Error> {
        if self.items.grammar.has_features() {
            let idle = lock(&self.idle).pop();
            return idle.map_or_else(|| self.fresh(meter), Ok);
        }
        let mut current = lock(&self.current);
        if let Some(known) = &*current {
            return known.clone();
        }
        let built = self.fresh(meter);
        if let Ok(_) | Err(Error::Limit(Limit::States(_) | Limit::Memory(_))) = built {
            *current = Some(built.clone());
        }
        built
    }

    fn fresh(&self, meter: &Meter) -> Result<Arc<Workshop>, Error> {
        let automaton =
            Arc::new(LrAutomaton::new(self.items.clone(), self.table, &mut meter.clone())?);
        Ok(Arc::new(Workshop { automaton, graphs: Pool::default(), views: Pool::default() }))
    }
}
