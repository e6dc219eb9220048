//! `parsewood compare`

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::analyzer::Analyzer;
use crate::automaton::Table;
use crate::cli::console::{self, Output};
use crate::cli::diagnostics::GrammarOptions;
use crate::cli::format::{Format, one_of};
use crate::cli::outcome::{Fatal, Outcome, Status};
use crate::cli::settings::Settings;
use crate::cli::source::{Entry, SourceOptions};
use crate::cli::words::WordOptions;
use crate::compare::{Comparison, Contender};
use crate::error::{Error, Limit, Remedy};
use crate::input::{Case, Lattice, Line, Sentence};
use crate::limits::Limits;
use crate::render;
use crate::stacks::{Stack, TreeStacks};

const FORMATS: &[Format] = &[Format::Text, Format::Csv, Format::Json, Format::Jsonl, Format::Svg];

/// Run every stack and CYK on the same sentences, and compare their answers and costs
///
/// INPUT may also be a suite, whose expectations are ignored. All runs are on one thread, and those
/// on a sentence share its --timeout. Running out of budget is a row of the results. The exit code is
/// 1 if the answers disagree, or if a line cannot be read.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  parsewood compare corpora/english.cfg corpora/english.suite
  parsewood compare corpora/catalan.cfg -s 'b b b' -s 'b b b b b b' --stack tomita,tree --bare")]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarOptions,
    #[command(flatten)]
    source: SourceOptions,
    #[command(flatten)]
    words: WordOptions,
    /// Run only these [default: all but memoised-tree]
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', value_parser = contender())]
    stack: Vec<Contender>,
    /// The kind of automaton
    #[arg(long, value_parser = one_of(Table::ALL), default_value_t)]
    table: Table,
    /// Keep states alone on the stacks, without positions, as Ljunglöf's paper does
    #[arg(long)]
    bare: bool,
    /// The form of the results
    #[arg(long, value_parser = one_of(FORMATS), default_value = "text")]
    format: Format,
}

pub fn run(arguments: &Arguments, settings: &Settings) -> Outcome {
    let file = arguments.grammar.load_for(&arguments.words, settings)?.coarse();
    let limits = settings.limits();
    let parser =
        arguments.words.parser(&file.grammar).table(arguments.table).limits(limits).build()?;
    let mut comparison = Comparison::new(&parser).bare(arguments.bare);
    if !arguments.stack.is_empty() {
        comparison = comparison.contenders(arguments.stack.clone());
    }
    let (sentences, status) = sentences(arguments, &file.analyzer(parser.clone())?, settings)?;
    let report = comparison.run(sentences)?;

    let outcomes = report.contenders.iter().flat_map(|results| &results.outcomes);
    if outcomes.filter_map(|(_, it)| it.answer()).map(|it| it.accepted).max() == Some(false) {
        settings.warn("no sentence has a parse; `parsewood recognize` says why");
    }
    Output.write(&match arguments.format {
        Format::Csv => render::comparison_csv(&report),
        Format::Json | Format::Jsonl => render::comparison_json(&report) + "\n",
        Format::Svg => render::comparison_svg(&report),
        _ => render::comparison_text(&report),
    });
    let Some(&disputed) = report.disagreements().first() else { return Ok(status) };
    console::note(format!("error: the answers disagree, first on sentence {}", disputed + 1));
    Ok(Status::Failure)
}

fn contender() -> impl TypedValueParser<Value = Contender> {
    const MEMOISED: &str = "memoised-tree";
    let names = Stack::ALL.iter().map(|stack| stack.name()).chain([MEMOISED, "cyk"]);
    PossibleValuesParser::new(names).map(|name| match name.parse() {
        Ok(stack) => Contender::stack(stack),
        Err(_) if name == MEMOISED => Contender::custom(MEMOISED, TreeStacks::memoised),
        Err(_) => Contender::cyk(),
    })
}

/// A line that cannot be read is reported and left out. So are those that memory cannot hold.
fn sentences(
    arguments: &Arguments,
    analyzer: &Analyzer,
    settings: &Settings,
) -> Result<(Vec<Sentence>, Status), Fatal> {
    let mut source = arguments.source.open(&arguments.words, settings)?;
    let (mut lines, mut lattices) = (Vec::new(), Vec::new());
    let (annotation, limits, mut status) =
        (analyzer.annotation(), settings.limits(), Status::Success);
    let mut refuse = |number: usize, error: Error| {
        console::note(format!("line {number}: error: {}", error.worded(Remedy::in_command)));
        status = Status::Failure;
    };
    let mut room = limits.max_memory;
    while let Some(Entry { line, refusal, lattice }) = source.read(true)? {
        let fits = arguments.words.check_size(&line.text, annotation, &limits);
        // Its text stands in the lines, in a sentence with a place for each word, and in the report.
        let left =
            room.checked_sub(8 * line.text.len() + lattice.as_ref().map_or(0, Lattice::bytes));
        match refusal.map_or(fits, Err).and(left.ok_or(Limit::Memory(limits.max_memory).into())) {
            Ok(left) => room = left,
            Err(error) => {
                refuse(line.number, error);
                continue;
            }
        }
        match lattice {
            Some(_) => lattices.push((line, lattice)),
            None => lines.push(line),
        }
    }
    let read = |(line, lattice): (Line, Option<Lattice>)| {
        let sentence = arguments.words.sentence(&line.text, lattice.as_ref());
        Some(analyzer.prepare(sentence.map_err(|error| refuse(line.number, error)).ok()?))
    };
    let lines = as_suite(&lines, &limits).unwrap_or(lines).into_iter().map(|line| (line, None));
    let sentences = lines.chain(lattices).filter_map(read).collect();
    Ok((sentences, status))
}

/// The sentences of a suite, without its trees, if the lines are one in which every sentence has an
/// expectation.
fn as_suite(lines: &[Line], limits: &Limits) -> Option<Vec<Line>> {
    let mut sentences = Vec::new();
    for line in lines {
        let Some(case) = Case::from_line(line, limits).ok()? else { continue };
        // A suite may leave out the space before its colons, but then `10:30 sharp` would be one.
        if case.expectation.is_none() || !line.text.contains(" :") {
            return None;
        }
        let is_sentence = case.expectation.is_some_and(|it| !it.is_of_tree());
        sentences.extend(is_sentence.then_some(Line { number: case.line, text: case.text }));
    }
    (!sentences.is_empty()).then_some(sentences)
}
