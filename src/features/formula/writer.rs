//! Writing a formula as NLTK prints it.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::operator::Operator::{self, *};
use super::operator::{index_of, operands, with_depths};
use crate::features::cell::{Cell, Tag};
use crate::features::names::{Name, Namer, Names};

/// Adds a formula to `out`. `leaf` gives the text of a constant or a free variable.
///
/// NLTK leaves out some parentheses that a reader needs. They are written if it `must_read_back`.
pub(in crate::features) fn write<'n>(
    out: &mut String,
    formula: &[Cell],
    names: &'n Names,
    leaf: impl Fn(Cell) -> &'n str,
    must_read_back: bool,
) {
    let texts = texts(formula, names, leaf);
    let mut writer = Writer { formula, ends: ends(formula), must_read_back, steps: Vec::new() };
    // Without them it could be taken for NLTK's short form of an application.
    writer.enclosed(
        0,
        must_read_back && texts.iter().find(|text| !text.is_empty()).is_some_and(|t| t == "app"),
    );
    writer.steps.reverse();
    while let Some(step) = writer.steps.pop() {
        match step {
            Step::Text(text) => out.push_str(text),
            Step::Formula(at) => match Operator::of(formula[at]) {
                None => out.push_str(&texts[at]),
                Some(operator) => writer.plan(at, operator, true),
            },
            Step::Within(at, operator) => writer.plan(at, operator, false),
        }
    }
}

enum Step {
    Text(&'static str),
    Formula(usize),
    /// An operand without its parentheses, since it has its parent's operator.
    Within(usize, Operator),
}

struct Writer<'f> {
    formula: &'f [Cell],
    /// For each cell, where the formula that it begins ends.
    ends: Vec<usize>,
    must_read_back: bool,
    /// What is still to be written, last first.
    steps: Vec<Step>,
}

impl Writer<'_> {
    fn operator(&self, at: usize) -> Option<Operator> {
        Operator::of(self.formula[at])
    }

    fn text(&mut self, text: &'static str) {
        self.steps.push(Step::Text(text));
    }

    fn enclosed(&mut self, at: usize, is_enclosed: bool) {
        self.text(if is_enclosed { "(" } else { "" });
        self.steps.push(Step::Formula(at));
        self.text(if is_enclosed { ")" } else { "" });
    }

    /// Adds the steps that write the formula at a place.
    fn plan(&mut self, at: usize, operator: Operator, has_parentheses: bool) {
        let first = self.steps.len();
        match operator {
            Not => self.steps.extend([Step::Text("-"), Step::Formula(at + 1)]),
            Apply => self.application(at),
            Lambda => self.binding(at, "\\"),
            Exists => self.binding(at, "exists "),
            All => self.binding(at, "all "),
            Iota => self.binding(at, "iota "),
            Equals => self.infix(at, " = ", true),
            And => self.infix(at, " & ", has_parentheses),
            Or => self.infix(at, " | ", has_parentheses),
            Implies => self.infix(at, " -> ", true),
            Iff => self.infix(at, " <-> ", true),
        }
        self.steps[first..].reverse();
    }

    fn binding(&mut self, mut at: usize, sign: &'static str) {
        self.steps.extend([Step::Text(sign), Step::Formula(at + 1)]);
        while self.formula[at + 2] == self.formula[at] {
            at += 2;
            self.steps.extend([Step::Text(" "), Step::Formula(at + 1)]);
        }
        self.steps.extend([Step::Text("."), Step::Formula(at + 2)]);
    }

    fn infix(&mut self, at: usize, sign: &'static str, has_parentheses: bool) {
        let (left, right, own) = (at + 1, self.ends[at + 1], self.operator(at));
        self.text(if has_parentheses { "(" } else { "" });
        for operand in [left, right] {
            self.text(if operand == right { sign } else { "" });
            match self.operator(operand) {
                Some(same @ (And | Or))
                    if own == Some(same) && !(operand == right && self.must_read_back) =>
                {
                    self.steps.push(Step::Within(operand, same));
                }
                other => {
                    let is_open = other.is_some_and(|other| other == Not || other.binds());
                    self.enclosed(operand, self.must_read_back && is_open && own == Some(Equals));
                }
            }
        }
        self.text(if has_parentheses { ")" } else { "" });
    }

    fn application(&mut self, at: usize) {
        let head = (at..).find(|&at| self.operator(at) != Some(Apply)).unwrap_or(at);
        if self.operator(head).is_none() {
            self.steps.push(Step::Formula(head));
            for function in (at + 1..=head).rev() {
                self.text(if function == head { "(" } else { "," });
                self.steps.push(Step::Formula(self.ends[function]));
            }
            return self.text(")");
        }
        let (function, is_exact) = (at + 1, self.must_read_back);
        let is_enclosed = match self.operator(function) {
            Some(Lambda) => match self.operator(function + 2) {
                Some(Apply) => self.operator(function + 3).is_some(),
                body => !body.is_some_and(Operator::is_connective),
            },
            other => other == Some(Apply),
        };
        self.text(if is_exact { "(" } else { "" });
        self.enclosed(function, is_enclosed || is_exact);
        self.enclosed(self.ends[function], true);
        self.text(if is_exact { ")" } else { "" });
    }
}

fn ends(formula: &[Cell]) -> Vec<usize> {
    let mut ends = vec![0; formula.len()];
    for at in (0..formula.len()).rev() {
        ends[at] = (0..operands(formula[at])).fold(at + 1, |next, _| ends[next]);
    }
    ends
}

/// The text of each cell that is no operator. A binder keeps its name unless that would capture another
/// variable. It is then `z1`, `F2` or `e03`, as in NLTK.
fn texts<'n>(
    formula: &[Cell],
    names: &'n Names,
    leaf: impl Fn(Cell) -> &'n str,
) -> Vec<Cow<'n, str>> {
    let mut texts = vec![Cow::Borrowed(""); formula.len()];
    // The places of the hints of the open binders: all of them, and by name those that still have theirs.
    let (mut open, mut by_name) = (Vec::<usize>::new(), FxHashMap::<&str, Vec<usize>>::default());
    let (mut renamed, mut uses) = (Vec::new(), Vec::new());
    for (at, (cell, depth)) in with_depths(formula).enumerate() {
        for closed in open.drain(depth.min(open.len())..).rev() {
            by_name
                .entry(&names[formula[closed].name()])
                .or_default()
                .pop_if(|last| *last == closed);
        }
        let binder = index_of(cell).map(|index| open[open.len() - 1 - index]);
        let name = match binder {
            Some(binder) => &names[formula[binder].name()],
            None if cell.is(Tag::Hint) => &names[cell.name()],
            None if cell.is(Tag::Raw) => continue,
            None => leaf(cell),
        };
        texts[at] = name.into();
        uses.extend(binder.map(|binder| (at, binder)));
        if cell.is(Tag::Hint) {
            open.push(at);
            by_name.entry(name).or_default().push(at);
        } else if let Some(alike) = by_name.get_mut(name)
            && binder.is_none_or(|binder| alike.binary_search(&binder).is_ok())
        {
            renamed.extend(alike.drain(alike.partition_point(|&other| Some(other) <= binder)..));
        }
    }
    if !renamed.is_empty() {
        let mut namer = Namer::default();
        texts.iter().for_each(|text| _ = namer.take(text));
        renamed.sort_unstable();
        for at in renamed {
            let stem = match Name::of_sort(&texts[at]) {
                Name::EVENT => "e0",
                Name::FUNCTION => "F",
                _ => "z",
            };
            texts[at] = namer.numbered(stem, 0).into();
        }
        uses.into_iter().for_each(|(at, binder)| texts[at] = texts[binder].clone());
    }
    texts
}
