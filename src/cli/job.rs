//! What the commands that answer sentences share: their options, their parser and their errors.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use super::diagnostics::{GrammarFile, GrammarOptions};
use super::format::{Format, one_of};
use super::help;
use super::latent::PruneOptions;
use super::outcome::{Fatal, Outcome, Status};
use super::pipeline::{self, Pen};
use super::question::Question;
use super::reply::Reply;
use super::settings::Settings;
use super::source::{Entry, SourceOptions};
use super::tally::Tally;
use super::words::WordOptions;
use crate::analyzer::Analyzer;
use crate::automaton::Table;
use crate::error::{Error, Limit, Remedy, reword};
use crate::input::{Case, Expectation, SuiteError};
use crate::latent::Loaded;
use crate::parser::Parser;
use crate::stacks::Stack;

#[derive(clap::Args)]
pub struct JobOptions {
    #[command(flatten)]
    pub grammar: GrammarOptions,
    #[command(flatten)]
    pub source: SourceOptions,
    #[command(flatten)]
    pub words: WordOptions,
    /// The collection of stacks to parse on
    #[arg(long, value_parser = one_of(Stack::ALL), default_value_t, help_heading = help::ENGINE)]
    pub stack: Stack,
    /// The kind of automaton
    #[arg(long, value_parser = one_of(Table::ALL), default_value_t, help_heading = help::ENGINE)]
    pub table: Table,
}

/// A grammar and its parser, ready for the sentences.
pub struct Job<'j> {
    pub options: &'j JobOptions,
    pub settings: &'j Settings,
    pub format: Format,
    pub analyzer: Analyzer,
    pub tally: Tally,
    /// Whether lines have expectations before them, and comments between them.
    pub reads_suite: bool,
    /// The line of text that stands for a sentence that met an error, instead of a comment.
    pub placeholder: Option<&'static str>,
    failures: AtomicUsize,
}

impl<'j> Job<'j> {
    pub fn new(
        options: &'j JobOptions,
        format: Format,
        settings: &'j Settings,
    ) -> Result<Self, Fatal> {
        Self::with_grammar(options, format, settings, |file| Ok(file.coarse()))
    }

    /// The same for a command that answers with a model's subcategories.
    pub fn refined(
        options: &'j JobOptions,
        pruning: &PruneOptions,
        format: Format,
        settings: &'j Settings,
    ) -> Result<Self, Fatal> {
        Self::with_grammar(options, format, settings, |file| pruning.apply(file))
    }

    /// The same for a command that knows nothing of features.
    pub fn on_backbone(
        options: &'j JobOptions,
        format: Format,
        settings: &'j Settings,
    ) -> Result<Self, Fatal> {
        Self::with_grammar(options, format, settings, |file| Ok(file.backbone()))
    }

    fn with_grammar(
        options: &'j JobOptions,
        format: Format,
        settings: &'j Settings,
        choose: impl FnOnce(GrammarFile<'j>) -> Result<GrammarFile<'j>, Fatal>,
    ) -> Result<Self, Fatal> {
        let loaded = options.grammar.load_for(&options.words, settings);
        let file = choose(loaded.map_err(|fatal| swapped(options, settings).unwrap_or(fatal))?)?;
        let started = Instant::now();
        let builder = options.words.parser(&file.grammar).stack(options.stack).table(options.table);
        let parser = builder.limits(settings.limits()).build()?;
        settings.report_stage("parser", started.elapsed(), String::new);
        // The system frees it faster at exit.
        std::mem::forget(parser.clone());
        Ok(Self {
            options,
            settings,
            format,
            analyzer: file.analyzer(parser)?,
            tally: Tally::new(settings),
            reads_suite: false,
            placeholder: None,
            failures: AtomicUsize::new(0),
        })
    }

    pub fn parser(&self) -> &Parser {
        self.analyzer.parser()
    }

    /// Calls `answer` for each sentence, on all threads, and prints the replies in order. An error
    /// costs only its own sentence.
    pub fn answer_each(
        &self,
        answer: impl Fn(&Question<'_>, &mut Reply<'_, '_>) -> Result<(), Error> + Sync,
    ) -> Outcome {
        let (answer, timeout) = (&answer, self.parser().limits().timeout);
        if self.options.words.lattices.lattice && (self.reads_suite || self.format == Format::Suite)
        {
            return Err(Fatal::new("a suite holds sentences, so --lattice has no place here"));
        }
        let source = self.options.source.open(&self.options.words, self.settings)?;
        let file = &source.name.clone();
        pipeline::run(source, self.settings.threads(), !self.settings.quiet, |stopwatch| {
            let stopwatch = stopwatch.clone();
            let mut analyzer = self.analyzer.with_cancel(&stopwatch.cancel_after(timeout));
            move |entry: Entry, pen: Pen<'_, '_>| {
                stopwatch.restart();
                let (file, line) = (file.as_deref(), entry.line.number);
                let mut reply = Reply { pen, file, line, has_failed: false, tokens: None };
                self.answer_one(&entry, &analyzer, &mut reply, answer);
                self.tally.add_sentence(&entry.line.text, || stopwatch.elapsed());
                if reply.has_failed {
                    self.failures.fetch_add(1, Relaxed);
                }
                // A switch that was thrown stays thrown.
                if timeout.is_some_and(|timeout| stopwatch.elapsed() >= timeout) {
                    analyzer = self.analyzer.with_cancel(&stopwatch.cancel_after(timeout));
                }
            }
        })?;
        self.tally.report(self.parser(), self.settings);
        Ok(if self.failures() == 0 { Status::Success } else { Status::Failure })
    }

    /// The sentences that have failed so far.
    pub fn failures(&self) -> usize {
        self.failures.load(Relaxed)
    }

    fn answer_one(
        &self,
        Entry { line, refusal, lattice }: &Entry,
        analyzer: &Analyzer,
        reply: &mut Reply<'_, '_>,
        answer: impl Fn(&Question<'_>, &mut Reply<'_, '_>) -> Result<(), Error>,
    ) {
        let (mut refusal, parser) = (refusal.clone(), analyzer.parser());
        let mut question = Question {
            job: self,
            analyzer,
            parser,
            line: line.number,
            text: &line.text,
            lattice: lattice.as_ref(),
            expectation: None,
            tree: None,
        };
        if let Err(error) =
            self.options.words.check_size(&line.text, analyzer.annotation(), parser.limits())
        {
            (refusal, question.text) = (Some(error), "");
        }
        let is_case = self.reads_suite && refusal.is_none();
        let case = is_case.then(|| Case::from_line(line, parser.limits()));
        match &case {
            Some(Ok(None)) => return,
            Some(Ok(Some(case))) => {
                (question.text, question.expectation) = (&case.text, case.expectation.clone());
                if case.expectation.as_ref().is_some_and(Expectation::is_of_tree) {
                    let read = analyzer.read_tree(&case.text, self.options.words.format());
                    question.tree = read.map_err(|error| refusal = Some(error)).ok();
                }
            }
            Some(Err(SuiteError::Expectation { message, .. })) => {
                let limit = Limit::CountDigits(parser.limits().max_count_digits);
                let message = reword(message, Some(Remedy::Raise(limit)), Remedy::in_command);
                refusal = Some(Error::Invalid(message));
            }
            _ => {}
        }
        if self.format.is_json() {
            write!(reply, "{{\"line\":{}", question.line);
            question.write_head(reply);
        }
        if let Some(error) = refusal.or_else(|| answer(&question, reply).err()) {
            self.report(error, reply);
        }
        if self.format.is_json() {
            question.write_foot(reply);
            writeln!(reply, "}}");
        }
    }

    fn report(&self, error: Error, reply: &mut Reply<'_, '_>) {
        let error = match (error, self.parser().limits().timeout) {
            (Error::Cancelled, Some(timeout)) => Limit::Time(timeout).into(),
            (error, _) => error,
        };
        let (line, error) = (reply.line, error.worded(Remedy::in_command));
        match self.placeholder {
            _ if self.format.is_json() => reply.field("error", &error),
            _ if !self.format.is_text() && self.format != Format::Suite => {}
            Some(placeholder) => writeln!(reply, "{placeholder}"),
            None => writeln!(reply, "# line {line}: {error}"),
        }
        reply.note(format_args!("error: {error}"));
        reply.fail();
    }
}

/// The error to give if the file of sentences is a grammar, when the grammar is not.
fn swapped(options: &JobOptions, settings: &Settings) -> Option<Fatal> {
    let (grammar, input) = (&options.grammar.path, options.source.input.as_ref()?);
    let loads = |path| Loaded::load(path, settings.encoding, &settings.limits()).is_ok();
    (input.is_file() && grammar.is_file() && loads(input) && !loads(grammar)).then(|| {
        let (grammar, input) = (grammar.display(), input.display());
        Fatal::new(format!(
            "the grammar and the input seem to be swapped: {input} is a grammar and {grammar} is \
             not; give the grammar first"
        ))
    })
}
