//! A pushdown automaton, and its runs.

use std::io::{self, Write};

use serde::Serialize;

use super::lr_steps::{input_text, stack_text};
use super::table_text::{joined, write_pages};
use crate::grammar::{Grammar, Symbol};
use crate::input::Sentence;
use crate::support::json::{self, array, object};
use crate::textbook::{Move, Pda};

/// A move in the general form of a transition. Stacks have their top at the right.
struct Transition {
    name: String,
    from: &'static str,
    read: Option<Symbol>,
    /// `None` is the marker at the bottom of the stack.
    pop: Vec<Option<Symbol>>,
    to: &'static str,
    push: Option<Symbol>,
}

impl Transition {
    fn of(grammar: &Grammar, one: Move) -> Self {
        let (name, from, read, pop, to, push) = match one {
            Move::Shift(word) => ("shift".into(), "s", Some(word), vec![], "s", Some(word)),
            Move::Reduce(id) => {
                let (name, rule) = (format!("reduce {}", id.index() + 1), grammar.rule(id));
                let rhs = rule.rhs().iter().copied().map(Some).collect();
                (name, "s", None, rhs, "s", Some(rule.lhs()))
            }
            Move::PopStart => ("finish".into(), "s", None, vec![Some(grammar.start())], "q", None),
            Move::PopBottom => ("accept".into(), "q", None, vec![None], "f", None),
        };
        Self { name, from, read, pop, to, push }
    }

    fn json(self, grammar: &Grammar) -> impl Serialize {
        let name = |symbol: Option<Symbol>| symbol.map(|symbol| grammar.name(symbol));
        object! {
            r#move: self.name,
            from: self.from,
            read: name(self.read),
            pop: Vec::from_iter(self.pop.iter().copied().map(name)),
            to: self.to,
            push: name(self.push),
        }
    }
}

/// Writes the automaton's transitions, one a line.
pub fn write_pda_text(out: &mut impl Write, pda: &Pda) -> io::Result<()> {
    writeln!(out, "It starts in state s with z on the stack, and accepts in state f.")?;
    writeln!(out, "The top of the stack is at the right.\n")?;
    let grammar = pda.grammar();
    let name =
        |x: Option<Symbol>, none: &str| x.map_or(none.into(), |x| grammar.display(x).to_string());
    let rows = pda.moves().map(|one| {
        let Transition { name: label, from, read, pop, to, push } = Transition::of(grammar, one);
        let pop = if pop.is_empty() {
            "ε".into()
        } else {
            joined(pop.iter().map(|&x| name(x, "z")), " ")
        };
        vec![label, from.into(), name(read, "ε"), pop, to.into(), name(push, "ε")]
    });
    write_pages(out, &["move", "from", "read", "pop", "to", "push"].map(String::from), false, rows)
}

/// Some moves as a JSON array on one line. In `pop`, `null` is the bottom of the stack.
pub fn pda_moves_json(pda: &Pda, moves: impl IntoIterator<Item = Move>) -> String {
    let record = |one| Transition::of(pda.grammar(), one).json(pda.grammar());
    json::text(array(moves.into_iter().map(record)))
}

/// Makes the moves of a run, and writes the state, stack and input after each.
pub fn write_pda_run(
    out: &mut impl Write,
    pda: &Pda,
    sentence: &Sentence,
    moves: &[Move],
) -> io::Result<()> {
    let grammar = pda.grammar();
    let (mut stack, mut position) = (vec![None], 0);
    let start =
        Transition { name: String::new(), from: "s", read: None, pop: vec![], to: "s", push: None };
    let transitions = [start].into_iter().chain(moves.iter().map(|&x| Transition::of(grammar, x)));
    let rows = transitions.enumerate().map(|(number, transition)| {
        stack.truncate(stack.len().saturating_sub(transition.pop.len()));
        stack.extend(transition.push.map(Some));
        position += usize::from(transition.read.is_some());
        let shown = stack_text(&stack, |x| x.map_or("z", |symbol| grammar.name(symbol)).into());
        let input = input_text(sentence, position, "");
        vec![number.to_string(), transition.name, transition.to.into(), shown, input]
    });
    write_pages(out, &["step", "move", "state", "stack", "input"].map(String::from), true, rows)
}
