//! Loading a grammar, and showing what is wrong with it.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::time::Instant;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer};

use super::console;
use super::outcome::Fatal;
use super::settings::Settings;
use super::words::WordOptions;
use crate::analyzer::Analyzer;
use crate::error::{Error, Remedy};
use crate::grammar::{Diagnostic, DiagnosticKind, Grammar, GrammarError, Snippet};
use crate::input::excerpt;
use crate::latent::{Loaded, Model};
use crate::parser::Parser;
use crate::support::escape::visible;

/// Warnings come on every run, so few are shown.
const WARNINGS_SHOWN: usize = 3;
/// Errors past this many get one line each.
const ERRORS_DRAWN: usize = 20;
/// The characters of a line that are shown before a mark, in it and after it.
const CONTEXT: usize = 60;

#[derive(clap::Args)]
pub struct GrammarOptions {
    /// The grammar file
    #[arg(value_name = "GRAMMAR")]
    pub path: PathBuf,
    /// Use this start symbol instead of the grammar's
    #[arg(long, value_name = "SYMBOL", allow_hyphen_values = true)]
    start: Option<String>,
}

/// What a grammar's file held.
pub struct GrammarFile<'o> {
    path: &'o Path,
    /// The grammar, or the model's coarse one, under the chosen start symbol.
    pub grammar: Grammar,
    pub model: Option<Model>,
}

impl GrammarFile<'_> {
    /// For a command that knows nothing of subcategories. It says so, however quiet.
    pub fn coarse(self) -> Self {
        if self.model.is_some() {
            console::note(format_args!(
                "note: {} is a model; this answers for its coarse grammar, without subcategories",
                self.path.display()
            ));
        }
        self
    }

    /// For a command that knows nothing of features either.
    pub fn backbone(self) -> Self {
        if self.grammar.has_features() {
            console::note(format_args!(
                "note: {} has features; this shows its backbone, without them",
                self.path.display()
            ));
        }
        Self { grammar: self.grammar.backbone(), ..self.coarse() }
    }

    /// Even where the answers are the coarse grammar's, a model guesses the tags of unknown words.
    pub fn analyzer(&self, parser: Parser) -> Result<Analyzer, Error> {
        let plain = Analyzer::from(parser);
        self.model.iter().try_fold(plain, |plain, model| plain.with_model(model))
    }
}

impl GrammarOptions {
    /// Reads the grammar or the model, and prints its first warnings.
    pub fn load(&self, settings: &Settings) -> Result<GrammarFile<'_>, Fatal> {
        self.load_for(&WordOptions::default(), settings)
    }

    /// The same for words that may be read as categories, which then need no rules.
    pub fn load_for(
        &self,
        words: &WordOptions,
        settings: &Settings,
    ) -> Result<GrammarFile<'_>, Fatal> {
        let file = self.load_silently(settings)?;
        if settings.quiet || file.model.is_some() {
            return Ok(file);
        }
        let is_apt = |warning: &&Diagnostic| match (warning.kind, &warning.snippet) {
            (DiagnosticKind::Undefined, Some(Snippet { text, span, .. })) => {
                !words.tagged && !words.unknown.iter().any(|open| *open == text[span.clone()])
            }
            _ => warning.holds_for_raw_text || !words.is_raw(),
        };
        let mut warnings: Vec<_> = file.grammar.warnings().iter().filter(is_apt).collect();
        // The wrong encoding may be the cause of the others.
        warnings.sort_by_key(|warning| warning.kind != DiagnosticKind::Encoding);
        for warning in warnings.iter().take(WARNINGS_SHOWN) {
            console::note(draw(Level::WARNING, &warning.reworded(Remedy::in_command), &self.path));
        }
        if warnings.len() > WARNINGS_SHOWN {
            let more = warnings.len() - WARNINGS_SHOWN;
            settings.warn(format_args!("and {more} more; `parsewood check` lists them all"));
        }
        if words.tagged {
            self.list_tags(&file.grammar, settings);
        }
        Ok(file)
    }

    /// One line, in which a misspelt name stands out.
    fn list_tags(&self, grammar: &Grammar, settings: &Settings) {
        let bare = grammar.nonterminals().filter(|&symbol| grammar.rules_of(symbol).len() == 0);
        let names = Vec::from_iter(bare.map(|symbol| grammar.name(symbol))).join(" ");
        if !names.is_empty() {
            let (path, names) = (self.path.display(), excerpt(&names));
            settings.warn(format_args!(
                "{path}: these have no rules, so only tags match them: {names}"
            ));
        }
    }

    pub fn load_silently(&self, settings: &Settings) -> Result<GrammarFile<'_>, Fatal> {
        let started = Instant::now();
        let loaded = Loaded::load(&self.path, settings.encoding, &settings.limits())
            .map_err(|error| refusal(&error, &self.path))?;
        let mut grammar = loaded.grammar().clone();
        if let Some(start) = &self.start {
            grammar = grammar.with_start(start)?;
        }
        settings.report_stage("grammar", started.elapsed(), || {
            let (rules, terminals) = (grammar.rules().len(), grammar.terminals().len());
            let nonterminals = grammar.nonterminals().len();
            format!("{rules} rules, {nonterminals} nonterminals, {terminals} terminals")
        });
        // The system frees it faster at exit.
        std::mem::forget(loaded.clone());
        let model = if let Loaded::Model(model) = loaded { Some(model) } else { None };
        Ok(GrammarFile { path: &self.path, grammar, model })
    }
}

/// Why the file at `path` cannot be loaded.
pub fn refusal(error: &GrammarError, path: &Path) -> Fatal {
    Fatal::rendered(draw_errors(error.reworded(Remedy::in_command).diagnostics(), path))
}

fn draw_errors(errors: &[Diagnostic], path: &Path) -> String {
    let (drawn, listed) = errors.split_at(errors.len().min(ERRORS_DRAWN));
    let drawn = drawn.iter().map(|error| draw(Level::ERROR, error, path) + "\n\n");
    let listed = listed.iter().map(|error| format!("error: {}: {error}\n", path.display()));
    drawn.chain(listed).collect()
}

/// A diagnostic with its line and column, and the line itself with the place marked.
fn draw(level: Level<'static>, diagnostic: &Diagnostic, path: &Path) -> String {
    let path = path.display().to_string();
    let group = match (diagnostic.line, &diagnostic.snippet) {
        (Some(line), Some(snippet)) => {
            let place = format!("line {line}, column {}", snippet.column);
            let [before, marked, after] = window(snippet);
            let mark = AnnotationKind::Primary.span(before.len()..before.len() + marked.len());
            let source = annotate_snippets::Snippet::source([before, marked, after].concat());
            Group::with_title(
                level.primary_title(format!("{path}: {place}: {}", diagnostic.message)),
            )
            .element(source.line_start(line).annotation(mark))
        }
        (line, _) => {
            let place = line.map(|line| format!("line {line}: ")).unwrap_or_default();
            Group::with_title(level.primary_title(format!("{path}: {place}{}", diagnostic.message)))
        }
    };
    let group = group.elements(diagnostic.help.as_ref().map(|help| Level::HELP.message(help)));
    let has_colour = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    if has_colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
}

/// The text before, in and after the mark, cut short, since a line may hold a whole lexicon.
fn window(Snippet { text, span, .. }: &Snippet) -> [String; 3] {
    let shown = |character| if character == '\t' { ' ' } else { visible(character) };
    let cut = |characters: &mut dyn Iterator<Item = char>| {
        let mut kept: String = characters.take(CONTEXT).map(shown).collect();
        kept.extend(characters.next().map(|_| '…'));
        kept
    };
    [
        cut(&mut text[..span.start].chars().rev()).chars().rev().collect(),
        cut(&mut text[span.clone()].chars()),
        cut(&mut text[span.end..].chars()),
    ]
}
