//! The cycles, for each grammar of a product, and the choice among them.

use super::basis::Basis;
use super::crew::Crew;
use super::learner::{Learner, Stage};
use super::options::SplitMerge;
use crate::analyzer::Analyzer;
use crate::batch::Batch;
use crate::error::{Error, Mistake};
use crate::input::Sentence;
use crate::latent::Model;
use crate::limits::{Cancel, Limits};
use crate::parser::Parser;
use crate::support::opaque_debug;
use crate::tree::{Tree, TreeBuilder};
use crate::treebank::{Normalization, Score, Treebank, TreebankError, tagged_words};

/// Trains a [`Model`]. It is an iterator that makes one iteration of one grammar at each [`Step`].
///
/// An error ends the steps, and leaves the [`model`](Self::model) of the cycles before.
///
/// ```
/// use parsewood::training::{ModelTrainer, SplitMerge};
/// use parsewood::{Limits, treebank::Treebank};
///
/// let load = |path| Treebank::load([path], &Limits::default());
/// let mut trainer = ModelTrainer::new(&load("corpora/treebank/train.mrg")?, &SplitMerge::default())?;
/// trainer.hold_out(&load("corpora/treebank/test.mrg")?)?;
/// for step in &mut trainer {
///     if let Some(score) = step?.held_out {
///         println!("F1 {:.2}", score.f1());
///     }
/// }
/// assert!((1..=4).contains(&trainer.model().cycles()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct ModelTrainer {
    options: SplitMerge,
    basis: Basis,
    learners: Vec<Learner>,
    /// Those of one cycle.
    stages: Vec<Stage>,
    /// The steps that are left, of all.
    steps: std::ops::Range<usize>,
    held_out: Option<Treebank>,
    /// With its F1 on the held-out trees.
    kept: (Model, Option<f64>),
    crew: Crew,
}

opaque_debug!(ModelTrainer);

/// One iteration of a [`ModelTrainer`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// From 1.
    pub cycle: usize,
    /// Which grammar of the product it trained, from zero.
    pub grammar: usize,
    /// What it did.
    pub stage: Stage,
    /// Of the trees with their words, under the weights that it made.
    pub log_likelihood: f64,
    /// Those that the grammar now has, of all labels.
    pub subcategories: usize,
    /// Whether it is the last of its cycle, for all the grammars.
    pub ends_cycle: bool,
    /// If so, how the cycle's model parses the held-out trees, if there are any.
    pub held_out: Option<Score>,
}

impl ModelTrainer {
    /// It fails for an option that is out of range, for a treebank without a word, and if not even the coarse
    /// grammar fits the limit on memory.
    pub fn new(treebank: &Treebank, options: &SplitMerge) -> Result<Self, Error> {
        Self::with_cancel(treebank, options, &Cancel::new())
    }

    /// The same trainer, whose work `cancel` stops.
    pub fn with_cancel(
        treebank: &Treebank,
        options: &SplitMerge,
        cancel: &Cancel,
    ) -> Result<Self, Error> {
        options.check()?;
        let treebank = without_traces(treebank, options.keep_function_tags);
        let basis = Basis::new(&treebank, treebank.mark().map_err(refusal)?, cancel)?;
        let (crew, mut random) =
            (Crew::new(options.threads, cancel), fastrand::Rng::with_seed(options.seed));
        let learners =
            (0..options.product).map(|_| Learner::new(&basis, *options, random.fork(), &crew));
        let (learners, stages) = (learners.collect::<Result<Vec<_>, _>>()?, Stage::cycle());
        Ok(Self {
            options: *options,
            kept: (model_of(&basis, &learners, 0), None),
            steps: 0..options.cycles * options.product * stages.len(),
            basis,
            learners,
            stages,
            held_out: None,
            crew,
        })
    }

    /// Has the model of each later cycle scored on these trees, and keeps the best.
    pub fn hold_out(&mut self, treebank: &Treebank) -> Result<(), Error> {
        let sentences = treebank.select(0..treebank.trees().len()).up_to(usize::MAX);
        if sentences.trees().len() == 0 {
            return Err(
                Mistake::Treebank { cause: "no held-out tree has a word in it".into() }.into()
            );
        }
        (self.held_out, self.kept.1) = (Some(sentences), None);
        Ok(())
    }

    /// That of the last cycle, or of the one that did best on the held-out trees. Before the first, it has no
    /// subcategories.
    pub fn model(&self) -> &Model {
        &self.kept.0
    }

    /// Makes the remaining steps, and gives the [`model`](Self::model).
    pub fn finish(mut self) -> Result<Model, Error> {
        self.try_for_each(|step| step.map(drop)).map(|()| self.kept.0)
    }

    fn step(&mut self, number: usize) -> Result<Step, Error> {
        let (round, stage) = (number / self.stages.len(), self.stages[number % self.stages.len()]);
        let (cycle, grammar) = (1 + round / self.options.product, round % self.options.product);
        let learner = &mut self.learners[grammar];
        let log_likelihood = learner.iterate(stage, &self.basis, &self.crew)?;
        let subcategories = learner.split.sizes.iter().sum();
        let ends_cycle = (number + 1).is_multiple_of(self.stages.len() * self.options.product);
        let held_out = if ends_cycle { self.end_cycle(cycle)? } else { None };
        Ok(Step { cycle, grammar, stage, log_likelihood, subcategories, ends_cycle, held_out })
    }

    fn end_cycle(&mut self, cycle: usize) -> Result<Option<Score>, Error> {
        let model = model_of(&self.basis, &self.learners, cycle);
        let score = self.held_out.as_ref().map(|gold| self.score(&model, gold)).transpose()?;
        let f1 = score.map(|score| score.f1());
        if f1.is_none() || f1 > self.kept.1 {
            self.kept = (model, f1);
        }
        Ok(score)
    }

    /// A sentence that meets a limit has no parse. Time is not limited, or the choice would depend on the machine.
    fn score(&self, model: &Model, gold: &Treebank) -> Result<Score, Error> {
        let parser = Parser::builder(model.grammar())
            .limits(Limits { timeout: None, ..self.options.limits });
        let analyzer = Analyzer::from(parser.build()?).with_model(model)?;
        let parse = |gold: &Tree, cancel: &Cancel| {
            let words = Sentence::from_iter(tagged_words(gold).map(|(word, _)| word));
            let best = analyzer.with_cancel(cancel).analyze(words).and_then(|it| it.best());
            best.ok().flatten().map_or_else(no_parse, |best| best.tree)
        };
        let trees = Batch::new()
            .threads(self.options.threads)
            .cancel(&self.crew.cancel)
            .map(gold.trees(), parse)?;
        Score::of(gold, &trees.into_iter().collect(), None).map_err(refusal)
    }
}

impl Iterator for ModelTrainer {
    type Item = Result<Step, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let number = self.steps.next()?;
        Some(self.step(number).inspect_err(|_| self.steps = 0..0))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.steps.len().min(1), Some(self.steps.len()))
    }
}

/// The normalised trees. Cleaning can turn a malformed `-NONE-` into a trace, which must then go too.
fn without_traces(treebank: &Treebank, keep_function_tags: bool) -> Treebank {
    let normalization = Normalization { keep_function_tags, keep_empty: false };
    let mut clean = treebank.normalized(normalization);
    while clean.trees().any(|tree| tagged_words(tree).count() < tree.words().count()) {
        clean = clean.normalized(normalization);
    }
    clean
}

fn model_of(basis: &Basis, learners: &[Learner], cycles: usize) -> Model {
    basis.model(learners.iter().map(|learner| learner.split.clone()).collect(), cycles)
}

/// The tree that scoring takes for a sentence without a parse.
fn no_parse() -> Tree {
    let mut builder = TreeBuilder::new();
    builder.open("").close();
    builder.build().expect("it is one node, and closed")
}

fn refusal(error: TreebankError) -> Error {
    Mistake::Treebank { cause: error.to_string() }.into()
}
