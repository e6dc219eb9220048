//! The steps of the deterministic parser, written as it takes them.

use std::io::{self, Write};

use super::table_text::{joined, write_pages};
use crate::input::Sentence;
use crate::support::json::{self, array, object};
use crate::textbook::{Action, LrRun, Step};

/// The entries of a stack, and the words of the input, that a line shows. More would make the
/// trace of a long sentence quadratic.
const SHOWN: usize = 12;

/// The top of a stack.
pub(super) fn stack_text<T>(stack: &[T], name: impl Fn(&T) -> String) -> String {
    let hidden = stack.len().saturating_sub(SHOWN);
    let ellipsis = (hidden > 0).then(|| "…".to_owned());
    joined(ellipsis.into_iter().chain(stack[hidden..].iter().map(name)), " ")
}

/// The next words from a position on, and `end` if they are the last.
pub(super) fn input_text(sentence: &Sentence, position: usize, end: &str) -> String {
    let words = (position..position + SHOWN).map_while(|position| sentence.word(position));
    let end = if position + SHOWN < sentence.len() { "…" } else { end };
    joined(words.chain([end]), " ")
}

/// Runs the parser to its end, and writes a line for each step: what it did, the stack and input
/// that it left, and the parse node that it made.
pub fn write_steps_text(out: &mut impl Write, run: &mut LrRun<'_>) -> io::Result<()> {
    let header = ["step", "action", "stack", "input", "node"].map(String::from);
    let first = line(run, 0, None);
    let others = (1..).map_while(|number| run.next().map(|step| line(run, number, Some(step))));
    write_pages(out, &header, true, [first].into_iter().chain(others))
}

fn line(run: &LrRun<'_>, number: usize, step: Option<Step>) -> Vec<String> {
    let grammar = run.table().grammar();
    let action = step.as_ref().map(|step| match step.action {
        Some(Action::Shift(state)) => format!("shift {}", state.index()),
        Some(Action::Reduce(id)) => format!("reduce {}: {:#}", id.index() + 1, grammar.rule(id)),
        Some(Action::Accept) => "accept".into(),
        None => "error".into(),
    });
    let node = step.and_then(|Step { action, pushed, children }| {
        let node = format!("{} {}", pushed?.node, grammar.name(pushed?.symbol));
        let is_word = matches!(action, Some(Action::Shift(_)));
        Some(if is_word { node } else { format!("{node} ({})", joined(children, " ")) })
    });
    let stack =
        stack_text(run.stack(), |x| format!("{} {}", grammar.name(x.symbol), x.state.index()));
    vec![
        number.to_string(),
        action.unwrap_or_default(),
        if run.stack().len() > SHOWN { stack } else { format!("0 {stack}") },
        input_text(run.sentence(), run.unread().start, "$"),
        node.unwrap_or_default(),
    ]
}

/// Runs the parser to its end, and writes its steps as a JSON array on one line.
///
/// A step says what it pushed and how many entries the stack then has, which determines the stack.
pub fn write_steps_json(out: &mut impl Write, run: &mut LrRun<'_>) -> io::Result<()> {
    let grammar = run.table().grammar();
    let steps = std::iter::from_fn(|| {
        let step = run.next()?;
        let (action, rule) = match step.action {
            Some(Action::Shift(_)) => ("shift", None),
            Some(Action::Reduce(rule)) => ("reduce", Some(rule.index() + 1)),
            Some(Action::Accept) => ("accept", None),
            None => ("error", None),
        };
        Some(object! {
            action: action,
            rule: rule,
            symbol: step.pushed.map(|entry| grammar.name(entry.symbol)),
            state: run.state().index(),
            node: step.pushed.map(|entry| entry.node),
            children: step.children,
            depth: run.stack().len(),
            position: run.unread().start,
        })
    });
    json::write(out, array(steps))
}
