//! Iterations, until there is a reason to stop.

use super::shares::are_probabilities;
use super::{Corpus, Likelihood, Training};
use crate::error::{Error, Mistake};
use crate::parser::Parser;

/// Trains a grammar's weights. It is an iterator that makes one [`Iteration`] at each step.
///
/// Without smoothing the likelihood never falls, once the weights of each left side sum to one. An
/// error ends the iterations, and leaves the [`parser`](Self::parser) of the one before.
///
/// ```
/// use parsewood::training::{Corpus, Trainer, Training};
///
/// let parser = parsewood::Parser::new(&"S -> S S | S S S | 'a'".parse()?);
/// let mut trainer = Trainer::new(&parser, Corpus::new(|| ["a a", "a a a"]), &Training::default())?;
/// trainer.hold_out(Corpus::new(|| ["a a a a"]))?;
/// for iteration in &mut trainer {
///     println!("{}", iteration?.likelihood.log_likelihood);
/// }
/// println!("{}", trainer.parser().grammar());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Trainer<'c> {
    training: Training,
    corpus: Corpus<'c>,
    held_out: Option<Corpus<'c>>,
    latest: Parser,
    /// The iterations so far.
    done: usize,
    /// That of the last pass over the corpus.
    likelihood: Option<Likelihood>,
    /// Only with held-out sentences.
    best: Option<Best>,
    stop: Option<Stop>,
}

#[derive(Debug)]
struct Best {
    parser: Parser,
    iteration: usize,
    held_out: Likelihood,
}

/// One step of a [`Trainer`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Iteration {
    /// From 1.
    pub number: usize,
    /// Of the corpus, under the weights that it began with.
    pub likelihood: Likelihood,
    /// Of the held-out sentences, under the weights that it made.
    pub held_out: Option<Likelihood>,
}

/// Why a [`Trainer`] makes no more iterations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// It has made [`Training::iterations`].
    Iterations,
    /// The likelihood changed by less than [`Training::tolerance`](field@Training::tolerance).
    Converged,
    /// The held-out sentences have not gained for [`Training::patience`] iterations.
    HeldOut,
    /// Every sentence was left out, so there is nothing to learn from.
    NoSentences,
    /// An iteration ended with an error.
    Failed,
}

impl Stop {
    /// A fixed name for scripts, such as `held-out`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Iterations => "iterations",
            Self::Converged => "converged",
            Self::HeldOut => "held-out",
            Self::NoSentences => "no-sentences",
            Self::Failed => "failed",
        }
    }
}

impl<'c> Trainer<'c> {
    /// Prepares to train a parser's grammar. The parser's options, limits and
    /// [switch](Parser::with_cancel) hold throughout, and its time limit is for each sentence.
    pub fn new(parser: &Parser, corpus: Corpus<'c>, training: &Training) -> Result<Self, Error> {
        training.check()?;
        Ok(Self {
            training: *training,
            corpus,
            held_out: None,
            latest: training.start(parser)?,
            done: 0,
            likelihood: None,
            best: None,
            stop: (training.iterations == Some(0)).then_some(Stop::Iterations),
        })
    }

    /// From now on keeps the weights that fit these sentences best, and stops when no better ones come.
    /// Weights that leave out fewer of them are better, whatever their likelihood.
    ///
    /// It gives their likelihood under the present weights, which compete too unless a left side sums to
    /// more than one. It fails if all the sentences are left out.
    pub fn hold_out(&mut self, mut sentences: Corpus<'c>) -> Result<Likelihood, Error> {
        let held_out = sentences.pass(&self.latest, self.training.threads, false)?.likelihood;
        if held_out.sentences == 0 {
            return Err(Mistake::NothingHeldOut.into());
        }
        let present = Best { parser: self.latest.clone(), iteration: self.done, held_out };
        self.best = are_probabilities(self.latest.grammar()).then_some(present);
        self.held_out = Some(sentences);
        Ok(held_out)
    }

    /// The parser with the latest weights, or with the best for the held-out sentences.
    pub fn parser(&self) -> &Parser {
        self.best.as_ref().map_or(&self.latest, |best| &best.parser)
    }

    /// The number of the iteration that made those weights, or zero for the start.
    pub fn kept_iteration(&self) -> usize {
        self.best.as_ref().map_or(self.done, |best| best.iteration)
    }

    /// Why it has stopped, once it has.
    pub fn stop(&self) -> Option<Stop> {
        self.stop
    }

    /// Makes the remaining iterations, and gives the [`parser`](Self::parser).
    pub fn finish(mut self) -> Result<Parser, Error> {
        self.try_for_each(|iteration| iteration.map(drop))?;
        Ok(self.parser().clone())
    }

    fn iterate(&mut self) -> Result<Iteration, Error> {
        let Training { threads, smoothing, .. } = self.training;
        let counts = self.corpus.pass(&self.latest, threads, true)?;
        let (number, likelihood) = (self.done + 1, counts.likelihood);
        if likelihood.sentences == 0 {
            self.stop = Some(Stop::NoSentences);
            return Ok(Iteration { number, likelihood, held_out: None });
        }
        let parser =
            self.latest.with_weights(counts.estimate(self.latest.grammar(), smoothing)?)?;
        let held_out = self.held_out.as_mut().map(|it| it.pass(&parser, threads, false));
        let held_out = held_out.transpose()?.map(|counts| counts.likelihood);
        if let Some(held_out) = held_out
            && self.best.as_ref().is_none_or(|best| held_out.is_above(&best.held_out))
        {
            self.best = Some(Best { parser: parser.clone(), iteration: number, held_out });
        }
        (self.latest, self.done) = (parser, number);
        let before = self.likelihood.replace(likelihood);
        self.stop = if number - self.kept_iteration() >= self.training.patience {
            Some(Stop::HeldOut)
        } else if before.is_some_and(|before| self.has_converged(&before, &likelihood)) {
            Some(Stop::Converged)
        } else {
            (Some(number) == self.training.iterations).then_some(Stop::Iterations)
        };
        Ok(Iteration { number, likelihood, held_out })
    }

    fn has_converged(&self, before: &Likelihood, now: &Likelihood) -> bool {
        let change = (now.log_likelihood - before.log_likelihood).abs() / now.words.max(1) as f64;
        self.training.tolerance().is_some_and(|tolerance| change < tolerance)
    }
}

impl Iterator for Trainer<'_> {
    type Item = Result<Iteration, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.stop.is_none().then(|| self.iterate().inspect_err(|_| self.stop = Some(Stop::Failed)))
    }
}
