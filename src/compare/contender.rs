//! One way to recognise a sentence, and how it is measured.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::report::Measurement;
use crate::error::Error;
use crate::input::Sentence;
use crate::parser::{Parser, Workshop, accepts};
use crate::stacks::{Gss, LangStacks, ListStacks, Stack, Stacks, TomitaStacks, TreeStacks, View};
use crate::textbook::Cyk;

/// What all the contenders of a comparison share.
#[derive(Clone, Debug)]
pub(super) struct Setting {
    pub parser: Parser,
    pub bare: bool,
    /// The time that the run in hand may take.
    pub share: Duration,
}

type Measure = Box<dyn Fn(&Setting, &Sentence) -> Result<Measurement, Error>>;

/// A named entrant in a [`Comparison`](super::Comparison).
#[derive(Clone)]
pub struct Contender {
    name: String,
    /// Does the work that depends on the grammar alone.
    prepare: Arc<dyn Fn(&Parser) -> Measure + Send + Sync>,
}

impl Contender {
    /// A built-in collection of stacks.
    pub fn stack(stack: Stack) -> Self {
        let name = stack.name();
        match stack {
            // The graph holds its view itself, and has it from the same pool as the others' runs.
            Stack::Gss => Self::on_stacks(
                name,
                |workshop, used| used.unwrap_or_else(|| Gss::new(*workshop.take_view())),
                |graph| Some(Box::new(graph.into_view())),
            ),
            Stack::Tomita => Self::custom(name, TomitaStacks::default),
            Stack::Lang => Self::custom(name, LangStacks::default),
            Stack::Tree => Self::custom(name, TreeStacks::default),
            Stack::List => Self::custom(name, ListStacks::default),
        }
    }

    /// Any collection of stacks, of which `make` makes an unused one.
    pub fn custom<S: Stacks>(name: &str, make: impl Fn() -> S + Send + Sync + 'static) -> Self {
        Self::on_stacks(name, move |_, _| make(), |_| None)
    }

    /// Sequential CYK. Converting the grammar is not timed.
    pub fn cyk() -> Self {
        let prepare = |parser: &Parser| -> Measure {
            let cyk = Cyk::with_limits(parser.grammar(), parser.limits());
            Box::new(move |setting, sentence| {
                measure_cyk(cyk.as_ref().map_err(Clone::clone)?, setting, sentence)
            })
        };
        Self { name: "cyk".into(), prepare: Arc::new(prepare) }
    }

    /// Its name in reports.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// `make` is offered the collection from the last run on the same sentence. `view_of` takes back the view of
    /// one that has its own.
    fn on_stacks<S: Stacks>(
        name: &str,
        make: impl Fn(&Workshop, Option<S>) -> S + Send + Sync + 'static,
        view_of: impl Fn(S) -> Option<Box<View>> + Copy + Send + Sync + 'static,
    ) -> Self {
        let make = Arc::new(make);
        let prepare = move |_: &Parser| -> Measure {
            let make = make.clone();
            Box::new(move |setting, sentence| measure_stacks(&*make, view_of, setting, sentence))
        };
        Self { name: name.into(), prepare: Arc::new(prepare) }
    }

    pub(super) fn prepare(&self, parser: &Parser) -> Measure {
        (self.prepare)(parser)
    }
}

impl fmt::Debug for Contender {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Contender").field(&self.name).finish()
    }
}

fn measure_stacks<S: Stacks>(
    make: impl Fn(&Workshop, Option<S>) -> S,
    view_of: impl Fn(S) -> Option<Box<View>>,
    Setting { parser, bare, share }: &Setting,
    sentence: &Sentence,
) -> Result<Measurement, Error> {
    let tokens = parser.look_up(sentence.clone())?;
    let ((accepted, operations, peak_bytes, parsed), time) =
        parser.attempt(tokens.is_tagged(), |workshop, meter| {
            let mut used = None;
            let ((accepted, operations, peak_bytes, chart), time) = timed(*share, || {
                let (stacks, chart) =
                    (make(workshop, used.take()), (!bare).then(|| parser.chart()));
                let mut driver = workshop.driver(stacks, chart, parser.meter());
                driver.run.bare = *bare;
                let accepted = accepts(&mut driver, &tokens)?;
                workshop.return_view(driver.run.view.take());
                let stacks = used.insert(driver.stacks);
                // The constituents alone would flatter a collection that does not report its memory.
                let peak_bytes = (stacks.bytes(&driver.set) > 0).then_some(driver.run.peak_bytes);
                Ok((accepted, stacks.operations(), peak_bytes, driver.run.chart))
            })?;
            workshop.return_view(used.and_then(&view_of));
            let parsed = chart
                .filter(|_| accepted)
                .map(|chart| parser.conclude(workshop, chart, &tokens, meter));
            Ok(((accepted, operations, peak_bytes, parsed), time))
        })?;
    let count = (!bare).then(|| parser.forest(tokens, parsed.transpose()?).count());
    let trees = match count {
        // The stacks have done their part, even if the forest is too large to count.
        None | Some(Err(Error::Limit(_) | Error::Grows { .. })) => None,
        Some(count) => Some(count?.to_string()),
    };
    Ok(Measurement { accepted, trees, time, peak_bytes, operations })
}

fn measure_cyk(
    cyk: &Cyk,
    Setting { parser, share, .. }: &Setting,
    sentence: &Sentence,
) -> Result<Measurement, Error> {
    // The parser's options decide what each word can be.
    let tokens = parser.look_up_words(sentence.clone(), "CYK")?;
    let (chart, time) = timed(*share, || cyk.fill(tokens.clone(), false, parser.meter()))?;
    let (accepted, operations) = (chart.accepted(), Some(chart.operations()));
    Ok(Measurement { accepted, trees: None, time, peak_bytes: Some(chart.bytes()), operations })
}

/// The result of the first run, and the least time of a few.
///
/// The first run may build states of the automaton, and any run may be disturbed. Neither matters
/// much once a run is long, so that is not repeated. Nor is one that would use up the time of others.
fn timed<T>(
    share: Duration,
    mut run: impl FnMut() -> Result<T, Error>,
) -> Result<(T, Duration), Error> {
    const LONG: Duration = Duration::from_millis(250);
    let mut once = || {
        let start = Instant::now();
        run().map(|result| (result, start.elapsed()))
    };
    let (result, mut least) = once()?;
    for _ in 0..2 {
        if least < LONG.min(share / 16) {
            // The first run's answer stands, even if the time runs out now.
            least = once().map_or(least, |(_, time)| least.min(time));
        }
    }
    Ok((result, least))
}
