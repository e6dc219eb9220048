//! From a sentence, as its user has it, to an analysis.

use std::sync::Arc;

use super::Analysis;
use crate::batch::Batch;
use crate::error::{Error, Mistake};
use crate::grammar::{Grammar, Symbol};
use crate::input::Sentence;
use crate::latent::Model;
use crate::limits::Cancel;
use crate::parser::{Failure, Parser, Session, Surprisals};
use crate::tree::Tree;
use crate::treebank::Annotation;

/// A [`Parser`], with all that its grammar needs done to sentences before it and to trees after it.
///
/// Make one from a grammar, or with `from` out of a parser that has options. It is `Send` and `Sync`,
/// and clones share the parser.
#[derive(Clone, Debug)]
pub struct Analyzer(Arc<Stages>);

#[derive(Clone, Debug)]
struct Stages {
    parser: Parser,
    annotation: Annotation,
    model: Option<Model>,
}

impl From<Parser> for Analyzer {
    fn from(parser: Parser) -> Self {
        Self(Arc::new(Stages { annotation: Annotation::of(parser.grammar()), parser, model: None }))
    }
}

impl From<&Model> for Analyzer {
    fn from(model: &Model) -> Self {
        Self::new(model.grammar()).refined_by(model)
    }
}

impl Analyzer {
    /// An analyzer with the default options.
    pub fn new(grammar: &Grammar) -> Self {
        Parser::new(grammar).into()
    }

    /// The same analyzer, whose best trees and posteriors are a model's. Its parser must have been made from
    /// the [model's own grammar](Model::grammar), with any start symbol and options.
    pub fn with_model(&self, model: &Model) -> Result<Self, Error> {
        match self.parser().grammar().is_clone_of(model.grammar()) {
            true => Ok(self.refined_by(model)),
            false => Err(Mistake::ForeignModel.into()),
        }
    }

    fn refined_by(&self, model: &Model) -> Self {
        Self(Arc::new(Stages { model: Some(model.clone()), ..Stages::clone(&self.0) }))
    }

    /// Its model, if it has one.
    pub fn model(&self) -> Option<&Model> {
        self.0.model.as_ref()
    }

    /// All the trees of a sentence. A sentence without a parse has an empty analysis.
    #[inline]
    pub fn analyze(&self, sentence: impl Into<Sentence>) -> Result<Analysis, Error> {
        Ok(Analysis::new(self.clone(), self.parser().parse(self.prepare(sentence))?))
    }

    /// What `ask` makes of each sentence's analysis, in order, on all cores. An error costs only its
    /// own sentence. A [`Batch`] streams its answers, can stop early, and takes a number of threads.
    pub fn analyze_many<T: Send>(
        &self,
        sentences: impl IntoIterator<Item: Into<Sentence>, IntoIter: Send>,
        ask: impl Fn(Analysis) -> Result<T, Error> + Sync,
    ) -> Vec<Result<T, Error>> {
        let answers = Batch::new().map(sentences, |sentence, _| ask(self.analyze(sentence)?));
        answers.expect("nothing can stop this batch")
    }

    /// Whether the sentence has a parse.
    pub fn recognize(&self, sentence: impl Into<Sentence>) -> Result<bool, Error> {
        self.parser().recognize(self.prepare(sentence))
    }

    /// Where and why a sentence fails, or `None` if it has a parse.
    pub fn diagnose(&self, sentence: impl Into<Sentence>) -> Result<Option<Failure>, Error> {
        self.parser().diagnose(self.prepare(sentence))
    }

    /// The [fewest constituents](Parser::parse_partial) that cover a sentence, under `PARTIAL`.
    pub fn parse_partial(&self, sentence: impl Into<Sentence>) -> Result<Tree, Error> {
        Ok(self.annotation().restore(self.parser().parse_partial(self.prepare(sentence))?.tree()))
    }

    /// Each word's [prefix weight and surprisal](Parser::surprisal).
    pub fn surprisal(&self, sentence: impl Into<Sentence>) -> Result<Surprisals, Error> {
        self.parser().surprisal(self.prepare(sentence))
    }

    /// The same [with entropies](Parser::surprisal_with_entropy).
    pub fn surprisal_with_entropy(
        &self,
        sentence: impl Into<Sentence>,
    ) -> Result<Surprisals, Error> {
        self.parser().surprisal_with_entropy(self.prepare(sentence))
    }

    /// The words that the grammar chooses from raw text or a lattice, as by [`Parser::tokenize`].
    pub fn tokenize(&self, sentence: impl Into<Sentence>) -> Result<Sentence, Error> {
        self.parser().tokenize(self.prepare(sentence))
    }

    /// An analysis under this analyzer's weights, without parsing again, as by [`Parser::reweigh`].
    pub fn reweigh(&self, analysis: &Analysis) -> Result<Analysis, Error> {
        Ok(Analysis::new(self.clone(), self.parser().reweigh(analysis.forest())?))
    }

    /// The same analyzer, whose work `cancel` stops, as it does that of its analyses.
    pub fn with_cancel(&self, cancel: &Cancel) -> Self {
        let (parser, annotation) = (self.parser().with_cancel(cancel), self.annotation().clone());
        Self(Arc::new(Stages { parser, annotation, model: self.0.model.clone() }))
    }

    /// The parser, for sessions and traces. Give it sentences through [`prepare`](Self::prepare) or [`feed`](Self::feed).
    pub fn parser(&self) -> &Parser {
        &self.0.parser
    }

    /// A sentence as the parser is given it: under a grammar from a treebank, its unknown words have
    /// [their classes](Annotation::classify), for which raw text is split. Under a model they have the tags
    /// that it guesses.
    #[inline]
    pub fn prepare(&self, sentence: impl Into<Sentence>) -> Sentence {
        self.prepare_after(0, sentence.into())
    }

    /// [Feeds](Session::feed) a session of its parser, with the words prepared as they would be in that place
    /// of a whole sentence.
    pub fn feed(&self, session: &mut Session, words: impl Into<Sentence>) -> Result<bool, Error> {
        session.feed(self.prepare_after(session.sentence().len(), words.into()))
    }

    #[inline]
    fn prepare_after(&self, before: usize, mut sentence: Sentence) -> Sentence {
        if sentence.unsplit().is_some() {
            // Past a limit it stays as it is, and the parser meets that limit and reports it.
            sentence = self.parser().split(sentence.clone()).unwrap_or(sentence);
        }
        self.annotation().classify_after(before, sentence, |word, position, to| {
            match self.model() {
                // Guesses take much room. Past the limit they are spared, and the parser reports that limit.
                Some(model) if to.bytes() <= self.parser().limits().max_memory => {
                    model.push_unknown(word, position, to)
                }
                _ => self.annotation().push_class(word, position, to),
            }
        })
    }

    /// The label that its trees give a symbol's nodes, or `None` if they show their children in their
    /// place. For the symbols of a forest under a feature grammar, see [`Analysis::label`].
    pub fn label(&self, symbol: Symbol) -> Option<&str> {
        self.annotation().label(symbol)
    }

    pub(crate) fn annotation(&self) -> &Annotation {
        &self.0.annotation
    }
}
