//! One pass over some sentences, on all threads.

use std::ops::Range;

use super::{Counts, Example};
use crate::analyzer::Analyzer;
use crate::batch::Batch;
use crate::error::Error;
use crate::forest::{Bracket, Forest, Marginals};
use crate::grammar::RuleId;
use crate::input::Sentence;
use crate::parser::Parser;

/// The sentences whose counts may wait behind a slow one. Each can name thousands of rules.
const BACKLOG: usize = 256;

/// Why a sentence was left out of a pass.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Skip {
    /// It has no parse. [`Parser::diagnose`] tells why.
    NoParse(Sentence),
    /// Each of its trees crosses one of its brackets.
    Crossing,
    /// Each of its trees weighs zero.
    Weightless,
    /// It could not be read, or went past a limit.
    Refused(Error),
}

impl From<Error> for Skip {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

/// What is found of a sentence without reading a weight, and so can be kept between passes.
pub(super) type Parsed = Result<(Forest, Vec<Range<usize>>), Skip>;

pub(super) enum Item {
    Read(Result<Example, Error>),
    Kept(Parsed),
}

/// What one sentence adds.
struct Contribution {
    words: usize,
    log_total: f64,
    rules: Vec<(RuleId, f64)>,
}

pub(super) struct Pass<'p> {
    pub parser: &'p Parser,
    pub threads: usize,
    /// If not, only the likelihood is found.
    pub counts_rules: bool,
    /// Whether each sentence is handed back parsed.
    pub keeps_charts: bool,
}

impl Pass<'_> {
    /// Sums in the order of the items, so that rounding does not depend on the threads. It tells `done`
    /// of each sentence: its place, what is kept of it, and why it was left out.
    pub fn run(
        &self,
        items: impl Iterator<Item = (usize, Item)> + Send,
        mut done: impl FnMut(usize, Option<Parsed>, Option<&Skip>) -> Result<(), Error> + Send,
    ) -> Result<Counts, Error> {
        let (grammar, timeout) = (self.parser.grammar(), self.parser.limits().timeout);
        let analyzer = Analyzer::from(self.parser.clone());
        let crossing = |span| analyzer.annotation().bracket(None, span).crossing();
        let mut counts = Counts { rules: vec![0.0; grammar.rules().len()], ..Counts::default() };
        Batch::new().threads(self.threads).backlog(BACKLOG).cancel(self.parser.cancel()).run(
            items,
            |(place, item), cancel| {
                let parser = self.parser.with_cancel(cancel);
                let parser = timeout.map(|timeout| parser.within(timeout)).unwrap_or(parser);
                let parsed = match item {
                    Item::Read(example) => parse(&parser, &analyzer, example),
                    Item::Kept(parsed) => parsed,
                };
                let kept = self.keeps_charts.then(|| parsed.clone());
                (place, kept, self.weigh(&parser, crossing, parsed))
            },
            |(place, kept, outcome)| {
                match &outcome {
                    Ok(Contribution { words, log_total, rules }) => {
                        counts.likelihood.sentences += 1;
                        counts.likelihood.words += words;
                        counts.likelihood.log_likelihood += log_total;
                        rules.iter().for_each(|(rule, uses)| counts.rules[rule.index()] += uses);
                    }
                    Err(Skip::Refused(Error::Cancelled)) => return Err(Error::Cancelled),
                    Err(skip) => counts.likelihood.skip(skip),
                }
                done(place, kept, outcome.as_ref().err())
            },
        )?;
        Ok(counts)
    }

    fn weigh(
        &self,
        parser: &Parser,
        crossing: impl Fn(Range<usize>) -> Bracket,
        parsed: Parsed,
    ) -> Result<Contribution, Skip> {
        let (forest, brackets) = parsed?;
        // A forest remembers what it works out, so one that is kept is never asked itself.
        let forest = if self.keeps_charts { parser.reweigh(&forest)? } else { forest };
        let forest =
            forest.filter_unchecked(&[], &Vec::from_iter(brackets.into_iter().map(crossing)))?;
        let counted = self.counts_rules.then(|| uses(&forest)).transpose()?;
        if forest.check_empty()? {
            return Err(Skip::Crossing);
        }
        let (log_total, rules) = match counted {
            Some(counted) => counted,
            None => (forest.inside()?, Vec::new()),
        };
        if log_total == f64::NEG_INFINITY {
            return Err(Skip::Weightless);
        }
        Ok(Contribution { words: forest.sentence().len(), log_total, rules })
    }
}

fn parse(parser: &Parser, analyzer: &Analyzer, example: Result<Example, Error>) -> Parsed {
    let Example { sentence, brackets } = example?;
    let forest = parser.parse(analyzer.prepare(sentence))?;
    if forest.is_empty() {
        return Err(Skip::NoParse(forest.sentence().clone()));
    }
    Ok((forest, brackets))
}

/// The logarithm of a forest's total weight, and each rule's expected number of uses.
fn uses(forest: &Forest) -> Result<(f64, Vec<(RuleId, f64)>), Error> {
    match forest.rule_marginals() {
        Ok(Marginals { log_total, mut rules, .. }) => {
            rules.iter_mut().for_each(|(_, uses)| *uses = uses.exp());
            let grammar = forest.grammar();
            Ok((
                log_total,
                if grammar.source().is_some() { grammar.by_source(&rules) } else { rules },
            ))
        }
        Err(Error::Invalid(_)) if forest.inside()? == f64::NEG_INFINITY => {
            Ok((f64::NEG_INFINITY, Vec::new()))
        }
        Err(error) => Err(error),
    }
}
