//! The generalized trace as text, and as JSON.

use std::cell::{OnceCell, RefCell};
use std::fmt::Write;

use rustc_hash::FxHashSet;
use serde::Serialize;

use super::TextTable;
use crate::error::Error;
use crate::limits::Meter;
use crate::stacks::{Trace, TraceAction, TraceStep};
use crate::support::escape::Visible;
use crate::support::json::{self, array, object};

/// So many stacks are spelt out at each word, each with so many entries from its top.
const STACKS_SHOWN: usize = 6;
const ENTRIES_SHOWN: usize = 16;

/// The work of writing one line.
pub(super) const LINE: usize = 256;

/// The steps at each word, then the stacks that read it, and last the items of each state.
///
/// A node is written `state@position`. Stacks *split* at a node with several ways on, and *merge* at
/// one that is pushed onto several. A step that makes an edge again is *packed*: the same stacks
/// were reached by another derivation.
pub fn stacks_text(trace: &Trace) -> String {
    Meter::unlimited(|meter| stacks_text_by(trace, meter))
}

pub(crate) fn stacks_text_by(trace: &Trace, meter: &mut Meter) -> Result<String, Error> {
    let counts = stack_counts(trace);
    let (mut text, mut first_node, mut first_step) = (String::new(), 0, 0);
    let mut made = Made::default();
    for level in trace.nodes.chunk_by(|one, other| one.position == other.position) {
        let nodes = first_node..first_node + level.len();
        let steps = &trace.steps[first_step..];
        let steps = &steps[..steps.partition_point(|step| step.top < nodes.end)];
        (first_node, first_step) = (nodes.end, first_step + steps.len());

        let position = level[0].position;
        let _ = match trace.sentence.word(position) {
            Some(word) => writeln!(text, "Word {}: {}", position + 1, Visible(word)),
            None => writeln!(text, "End of input"),
        };
        let mut table = TextTable::new();
        table.row(["", "top", "action", "onto", "pushes"]);
        for step in steps {
            meter.tick(LINE)?;
            let [onto, pushed] = step.edge.map_or_else(Default::default, |(onto, pushed)| {
                [node_name(trace, onto), node_name(trace, pushed)]
            });
            let (top, action) = (node_name(trace, step.top), action_text(trace, step.action));
            table.row(["", &top, &action, &onto, &pushed, &made.notes(trace, step).join(", ")]);
        }
        for dead in nodes.filter(|&node| trace.nodes[node].ways == 0) {
            table.row(["", &node_name(trace, dead), "dies"]);
        }
        let _ = write!(text, "{table}");
        write_survivors(&mut text, trace, steps, &counts);
        text.push('\n');
        meter.tick(STACKS_SHOWN * ENTRIES_SHOWN * LINE)?;
        meter.fits(text.len())?;
    }

    let mut states = TextTable::new();
    for (number, items) in trace.states.iter().enumerate() {
        states.row(["", &number.to_string(), &items.join("   ")]);
        meter.tick(items.len() * LINE)?;
    }
    let verdict = if trace.accepted { "Accepted" } else { "Rejected" };
    let _ = writeln!(text, "States\n{}\n{verdict}", states.align_right([1]));
    Ok(text)
}

/// The trace as one line of JSON. `top`, `onto`, `pushes` and `below` are indices into `nodes`.
pub fn stacks_json(trace: &Trace) -> String {
    let tokens = object! { tokens: array(trace.sentence.words()) };
    Meter::unlimited(|meter| stacks_json_after(tokens, trace, meter))
}

/// The same, with the fields of `head` in place of `tokens`.
pub(crate) fn stacks_json_after(
    head: impl Serialize,
    trace: &Trace,
    meter: &mut Meter,
) -> Result<String, Error> {
    // The arrays end early once the meter has refused.
    let (meter, refusal) = (RefCell::new(meter), OnceCell::new());
    let goes_on = || {
        refusal.get().is_none()
            && meter.borrow_mut().tick(LINE).map_err(|error| refusal.set(error)).is_ok()
    };
    let nodes = trace.nodes.iter().map(|node| {
        object! {
            state: node.state,
            position: node.position,
            symbol: node.symbol.map(|symbol| trace.grammar.name(symbol)),
            below: &node.below,
        }
    });
    let mut made = Made::default();
    let steps = trace.steps.iter().map(|step| {
        object! {
            top: step.top,
            action: action_text(trace, step.action),
            onto: step.edge.map(|(onto, _)| onto),
            pushes: step.edge.map(|(_, pushed)| pushed),
            notes: Vec::from_iter(made.notes(trace, step)),
        }
    });
    let record = json::text(object! {
        #[serde(flatten)] head: head,
        accepted: trace.accepted,
        states: array(trace.states.iter().take_while(|_| goes_on())),
        nodes: array(nodes.take_while(|_| goes_on())),
        steps: array(steps.take_while(|_| goes_on())),
    });
    refusal.into_inner().map_or(Ok(record), Err)
}

/// The edges that the steps so far have made.
#[derive(Default)]
struct Made(FxHashSet<(usize, usize)>);

impl Made {
    fn notes(&mut self, trace: &Trace, step: &TraceStep) -> Vec<&'static str> {
        let mut notes = Vec::from_iter((trace.nodes[step.top].ways > 1).then_some("split"));
        match step.edge {
            Some(edge) if !self.0.insert(edge) => notes.push("packed"),
            Some((onto, pushed)) if trace.nodes[pushed].below[0] != onto => notes.push("merge"),
            _ => {}
        }
        notes
    }
}

fn node_name(trace: &Trace, node: usize) -> String {
    format!("{}@{}", trace.nodes[node].state, trace.nodes[node].position)
}

fn action_text(trace: &Trace, action: TraceAction) -> String {
    match action {
        TraceAction::Shift(symbol) => format!("shift {}", trace.grammar.display(symbol)),
        TraceAction::Reduce { rule, length } => match trace.grammar.rule(rule) {
            rule if rule.rhs().len() == length => format!("reduce {rule:#}"),
            rule => format!("reduce {rule:#} ({} empty)", rule.rhs().len() - length),
        },
        TraceAction::Accept => "accept".into(),
    }
}

/// The number of stacks under each node, or `None` once it has outgrown its use.
fn stack_counts(trace: &Trace) -> Vec<Option<u64>> {
    let mut counts: Vec<Option<u64>> = Vec::with_capacity(trace.nodes.len());
    for node in &trace.nodes {
        let bottom = u64::from(node.below.is_empty());
        counts.push(node.below.iter().try_fold(bottom, |sum, &at| sum.checked_add(counts[at]?)));
    }
    counts
}

/// Writes how many stacks read the word, and the first few of them.
fn write_survivors(text: &mut String, trace: &Trace, steps: &[TraceStep], counts: &[Option<u64>]) {
    let shifts = steps.iter().filter(|step| matches!(step.action, TraceAction::Shift(_)));
    let mut tops: Vec<usize> = shifts.filter_map(|step| Some(step.edge?.1)).collect();
    tops.sort_unstable();
    tops.dedup();
    let _ = match tops.iter().try_fold(0u64, |sum, &top| sum.checked_add(counts[top]?)) {
        Some(0) => return,
        Some(1) => writeln!(text, "  1 stack"),
        Some(count) if count <= STACKS_SHOWN as u64 => writeln!(text, "  {count} stacks"),
        Some(count) => writeln!(text, "  {count} stacks, among them"),
        None => writeln!(text, "  more than 10^19 stacks, among them"),
    };
    // Each is a node, and the text of the entries above it.
    let mut paths: Vec<_> = tops.iter().rev().map(|&top| (top, Vec::new())).collect();
    let mut shown = 0;
    while let Some((node, mut entries)) = paths.pop().filter(|_| shown < STACKS_SHOWN) {
        let node = &trace.nodes[node];
        entries.push(match node.symbol {
            Some(_) if entries.len() == ENTRIES_SHOWN => "…".into(),
            Some(symbol) => format!("{} {}", trace.grammar.display(symbol), node.state),
            None => node.state.to_string(),
        });
        if node.below.is_empty() || entries.len() > ENTRIES_SHOWN {
            entries.reverse();
            let _ = writeln!(text, "    {}", Visible(&entries.join(" ")));
            shown += 1;
        } else {
            let below = node.below.iter().take(STACKS_SHOWN).rev();
            paths.extend(below.map(|&below| (below, entries.clone())));
        }
    }
}

#[cfg(all(test, feature = "cli"))]
mod tests {
    use crate::render::{stacks_dot_by, stacks_json_after, stacks_svg_by, stacks_text_by};
    use crate::{Cancel, Error, Parser};

    #[test]
    fn writing_a_trace_is_held_to_the_limits() {
        let (parser, cancel) = (Parser::new(&"S -> S S | 'b'".parse().unwrap()), Cancel::new());
        let trace = parser.trace_stacks("b b b").unwrap();
        cancel.cancel();
        let meter = || parser.with_cancel(&cancel).meter();
        for write in [stacks_text_by, stacks_dot_by, stacks_svg_by] {
            assert_eq!(write(&trace, &mut meter()), Err(Error::Cancelled));
        }
        assert_eq!(stacks_json_after((), &trace, &mut meter()), Err(Error::Cancelled));
    }
}
