//! Sentences for training, which reads them again for each pass.

use std::fs::File;
use std::io::{self, Seek};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use super::console;
use super::help;
use super::job::Job;
use super::outcome::Fatal;
use super::settings::Settings;
use super::source::{Entry, Source, SourceOptions};
use crate::error::{Error, Remedy};
use crate::input::Sentence;
use crate::support::lock;
use crate::training::{Corpus, Example, Skip};
use crate::tree::Tree;

/// The most sentences of one input that are named for being left out. All are counted.
const NAMED: usize = 20;

#[derive(clap::Args)]
pub struct CorpusOptions {
    /// Read `(the man) saw (a dog)` as words with brackets, which no constituent may cross
    #[arg(long, help_heading = help::INPUT)]
    brackets: bool,
    /// Read a treebank's trees, one a line, for their words and brackets, and with --tagged their tags
    #[arg(long, conflicts_with = "brackets", help_heading = help::INPUT)]
    trees: bool,
    /// Parse only once, and keep every sentence's chart in memory
    #[arg(long)]
    pub keep_charts: bool,
}

/// Opens inputs as corpora, and watches the passes over them.
pub struct Reader<'r> {
    job: &'r Job<'r>,
    options: &'r CorpusOptions,
    /// How far the present pass has read, and the size of its input, or zero if that is unknown.
    sentences: AtomicUsize,
    bytes: AtomicU64,
    size: AtomicU64,
    /// Why a pass was cancelled.
    fatal: Mutex<Option<Fatal>>,
}

impl<'r> Reader<'r> {
    pub fn new(job: &'r Job<'r>, options: &'r CorpusOptions) -> Self {
        let (sentences, bytes, size, fatal) = Default::default();
        Self { job, options, sentences, bytes, size, fatal }
    }

    /// If it is to be read `again`, a stream is first copied to a temporary file.
    pub fn open(&'r self, input: &'r SourceOptions, again: bool) -> Result<Corpus<'r>, Fatal> {
        let words = &self.job.options.words;
        if !words.are_listed() && (self.options.brackets || self.options.trees) {
            return Err(Fatal::new(
                "--brackets and --trees take words between spaces, not raw text or lattices",
            ));
        }
        let mut settings = self.job.settings.clone();
        let name = input.name();
        let file = if again && !self.options.keep_charts { input.rewindable()? } else { None };
        let open = move |settings: &Settings| match &file {
            Some(file) => input.open_on(rewound(file)?, words, settings),
            None => input.open(words, settings),
        };
        let corpus = Corpus::with_places(move || {
            let source = open(&settings);
            // The first pass has warned of the encoding.
            settings.quiet = true;
            self.examples(source)
        });
        let mut named = Vec::new();
        Ok(corpus.keep_charts(self.options.keep_charts).on_skip(move |line, skip| {
            if named.len() < NAMED && !named.contains(&line) && self.report(&name, line, skip) {
                named.push(line);
                if named.len() == NAMED {
                    self.job.settings.warn("further sentences that are left out are only counted");
                }
            }
        }))
    }

    /// Runs some passes, and shows their progress.
    pub fn watch<T>(&self, passes: impl FnOnce() -> Result<T, Error>) -> Result<T, Fatal> {
        self.sentences.store(0, Relaxed);
        let tick = || {
            let (sentences, size) = (self.sentences.load(Relaxed), self.size.load(Relaxed));
            if sentences > 0 && !self.job.settings.quiet {
                console::show_progress(
                    sentences,
                    self.bytes.load(Relaxed),
                    Some(size).filter(|&it| it > 0),
                );
            }
        };
        console::keep_flowing(tick, passes).map_err(|error| match error {
            Error::Diverges { .. } => Fatal::failure(format!("{error}, or start anew with --flat")),
            _ => lock(&self.fatal).take().unwrap_or_else(|| error.into()),
        })
    }

    fn examples(
        &self,
        source: Result<Source, Fatal>,
    ) -> impl Iterator<Item = (usize, Result<Example, Error>)> {
        self.sentences.store(0, Relaxed);
        self.bytes.store(0, Relaxed);
        self.size.store(source.as_ref().ok().and_then(|it| it.size).unwrap_or(0), Relaxed);
        let mut source = Some(source);
        std::iter::from_fn(move || {
            let next = source.take()?.and_then(|mut open| {
                let Some(entry) = open.read(true)? else { return Ok(None) };
                let example = self.example(&entry, &open.name)?;
                source = Some(Ok(open));
                Ok(Some((entry.line.number, example)))
            });
            next.unwrap_or_else(|fatal| {
                *lock(&self.fatal) = Some(fatal);
                Some((0, Err(Error::Cancelled)))
            })
        })
    }

    /// A faulty tree is fatal, since the lines of a tree that has several could pass for trees.
    fn example(
        &self,
        Entry { line, refusal, lattice }: &Entry,
        file: &Option<String>,
    ) -> Result<Result<Example, Error>, Fatal> {
        self.sentences.fetch_add(1, Relaxed);
        self.bytes.fetch_add(line.text.len() as u64 + 1, Relaxed);
        let (job, text) = (self.job, &*line.text);
        let tagged = job.options.words.tagged;
        let fits =
            job.options.words.check_size(text, job.analyzer.annotation(), job.parser().limits());
        if let Some(error) = refusal.clone().or(fits.err()) {
            return Ok(Err(error));
        }
        Ok(if self.options.trees {
            let tree = text.parse::<Tree>().map_err(|fault| {
                Fatal::new(format!(
                    "{}, column {}: {}; give one tree a line, as `parsewood treebank` prints them",
                    place(file, line.number),
                    fault.column,
                    fault.cause,
                ))
            })?;
            Ok(Example::of_tree(&tree, tagged))
        } else if self.options.brackets {
            Example::bracketed(text, tagged)
        } else {
            job.options.words.sentence(text, lattice.as_ref()).map(Example::from)
        })
    }

    /// Says why a sentence was left out, unless that is only a warning and there are to be none.
    fn report(&self, file: &Option<String>, line: usize, skip: &Skip) -> bool {
        let reason = match skip {
            Skip::Refused(error) => format!("error: {}", error.worded(Remedy::in_command)),
            _ if self.job.settings.quiet => return false,
            Skip::NoParse(sentence) => match self.job.parser().diagnose(sentence) {
                Ok(Some(failure)) => {
                    let failure = failure.reworded(Remedy::in_command);
                    format!("no parse: {failure}{}", self.mix_up(sentence))
                }
                _ => "no parse".into(),
            },
            Skip::Crossing => "no parse fits the brackets".into(),
            Skip::Weightless => "every tree weighs zero".into(),
        };
        console::note(format_args!("{}: {reason}", place(file, line)));
        true
    }

    fn mix_up(&self, sentence: &Sentence) -> &'static str {
        let is_opening = |word: &str| word.len() > 1 && word.starts_with('(');
        match self.options {
            CorpusOptions { brackets: false, trees: false, .. }
                if sentence.words().any(is_opening) =>
            {
                "; if the line has brackets, give --brackets, or --trees if they have labels"
            }
            _ => "",
        }
    }
}

fn place(file: &Option<String>, line: usize) -> String {
    format!("{}line {line}", file.as_ref().map(|file| format!("{file}: ")).unwrap_or_default())
}

fn rewound(mut file: &File) -> io::Result<File> {
    file.rewind().and_then(|()| file.try_clone())
}
