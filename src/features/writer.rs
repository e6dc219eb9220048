//! Writing stored values in the notation.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::cell::{Cell, Shape, Tag};
use super::formula;
use super::names::{Name, Names};
use super::scanner::{is_feature_character, is_type_character, is_word_character};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Style {
    /// For a grammar file. It reads back equal.
    Source,
    /// For a tree: without spaces after commas, and with formulas just as NLTK prints them.
    Label,
}

/// Writes one value.
pub(crate) struct Writer<'v> {
    cells: &'v [Cell],
    names: &'v Names,
    style: Style,
    out: String,
    /// What is still to be written, last first.
    steps: Vec<Step>,
    /// The structures and lists that are reached twice, each with its number once it has been written.
    shared: FxHashMap<Cell, Option<usize>>,
    tags: usize,
    /// Where each item of the open sets begins in `out`.
    starts: Vec<usize>,
}

enum Step {
    Text(&'static str),
    Value(Cell),
    /// A structure whose brackets can be left out if they are empty.
    Category(Cell),
    Feature(Name, Cell),
    BeginItem,
    /// Puts a set's items in the order of their text, and parts them.
    EndItems {
        items: usize,
        separator: &'static str,
    },
}

impl<'v> Writer<'v> {
    pub fn new(cells: &'v [Cell], names: &'v Names, style: Style) -> Self {
        let (out, steps, shared, starts) = Default::default();
        Self { cells, names, style, out, steps, shared, tags: 0, starts }
    }

    pub fn value(mut self, value: Cell) -> String {
        self.find_shared(value);
        self.steps.push(Step::Value(value));
        self.finish()
    }

    /// A category, with `name` for its name.
    pub fn category(mut self, category: Cell, name: &str) -> String {
        self.find_shared(category);
        self.begin_node(category);
        self.structure(category, Some(name), ["[", self.comma(), "]"], true);
        self.steps.reverse();
        self.finish()
    }

    /// The same for a picture: its name with any slash, and then a line for each feature.
    pub fn lines(mut self, category: Cell, name: &str) -> Vec<String> {
        self.find_shared(category);
        self.begin_node(category);
        let head = std::mem::take(&mut self.out) + name;
        self.structure(category, Some(""), ["\n"; 3], true);
        self.steps.reverse();
        let text = self.finish();
        let (features, slash) = text.rsplit_once('\n').unwrap_or(("", &text));
        [head + slash].into_iter().chain(features.lines().skip(1).map(String::from)).collect()
    }

    /// A formula, without its angle brackets.
    pub fn formula(mut self, contents: &[Cell]) -> String {
        self.add_formula(contents);
        self.out
    }

    fn find_shared(&mut self, root: Cell) {
        let (mut pending, mut counts) = (vec![root], FxHashMap::<Cell, usize>::default());
        while let Some(value) = pending.pop() {
            if let Some((shape, contents)) = value.node(self.cells)
                && shape != Shape::Variable
                && *counts.entry(value).and_modify(|count| *count += 1).or_insert(1) == 1
            {
                pending.extend(self.cells[contents].iter().filter(|cell| cell.is(Tag::Link)));
            }
        }
        self.shared
            .extend(counts.into_iter().filter(|&(_, n)| n > 1).map(|(node, _)| (node, None)));
    }

    fn finish(mut self) -> String {
        while let Some(step) = self.steps.pop() {
            let first = self.steps.len();
            match step {
                Step::Text(text) => self.out.push_str(text),
                Step::Value(value) => self.any(value, false),
                Step::Category(value) => self.any(value, true),
                Step::Feature(feature, value) => self.feature(feature, value),
                Step::BeginItem => self.starts.push(self.out.len()),
                Step::EndItems { items, separator } => self.sort_items(items, separator),
            }
            self.steps[first..].reverse();
        }
        self.out
    }

    /// Writes a shared node's number. It says whether the node itself is still to be written.
    fn begin_node(&mut self, node: Cell) -> bool {
        match self.shared.get_mut(&node) {
            None => {}
            Some(Some(number)) => {
                _ = write!(self.out, "->({number})");
                return false;
            }
            Some(unnumbered) => {
                self.tags += 1;
                _ = write!(self.out, "({})", unnumbered.insert(self.tags));
            }
        }
        true
    }

    fn any(&mut self, value: Cell, may_be_bare: bool) {
        let Some((shape, contents)) = value.node(self.cells) else {
            let text = self.leaf(value);
            let is_word = text.starts_with(|c: char| !c.is_numeric())
                && text
                    .chars()
                    .all(|c| is_word_character(c) && (c.is_ascii() || self.style == Style::Label))
                && !["None", "True", "False"].contains(&text);
            return self.quoted_unless(is_word || !value.is(Tag::Text), text);
        };
        let (items, comma) = (&self.cells[contents], self.comma());
        match shape {
            Shape::Variable => self.out.push_str(self.leaf(value)),
            _ if !self.begin_node(value) => {}
            Shape::Structure => self.structure(value, None, ["[", comma, "]"], may_be_bare),
            Shape::List => self.sequence(["[", comma, "]"], items, false),
            Shape::Tuple => self.sequence(["(", comma, ")"], items, false),
            Shape::Concatenation => self.sequence(["(", "+", ")"], items, false),
            Shape::Set if items.is_empty() => self.out.push_str("{/}"),
            Shape::Set => self.sequence(["{", comma, "}"], items, true),
            Shape::Union => self.sequence(["{", "+", "}"], items, true),
            Shape::Formula => {
                self.out.push('<');
                self.add_formula(items);
                self.out.push('>');
            }
        }
    }

    fn structure(
        &mut self,
        structure: Cell,
        name: Option<&str>,
        [opening, separator, closing]: [&'static str; 3],
        may_be_bare: bool,
    ) {
        let is_bare = |value: &Cell| match value.node(self.cells) {
            Some((shape, _)) => shape == Shape::Variable && self.leaf(*value).starts_with('?'),
            None => {
                let text = self.leaf(*value);
                value.is(Tag::Text) && !text.is_empty() && text.chars().all(is_type_character)
            }
        };
        let own = structure.get(self.cells, Name::TYPE).filter(is_bare).map(|name| self.leaf(name));
        let name = name.or(own);
        // A shared slash may have to be written before the features that refer to it.
        let slash = structure.get(self.cells, Name::SLASH);
        let slash = slash.filter(|slash| slash.is(Tag::Link) && !self.shared.contains_key(slash));
        let mut features: Vec<_> = structure.features(self.cells).collect();
        features.retain(|&(feature, _)| match feature {
            Name::TYPE => name.is_none(),
            Name::SLASH => slash.is_none(),
            _ => true,
        });
        features.sort_unstable_by_key(|&(feature, _)| &self.names[feature]);
        self.out.push_str(name.unwrap_or_default());
        if !(features.is_empty() && may_be_bare && name.is_some()) {
            self.out.push_str(opening);
            for (at, (feature, value)) in features.into_iter().enumerate() {
                self.steps.push(Step::Text(if at > 0 { separator } else { "" }));
                self.steps.push(Step::Feature(feature, value));
            }
            self.steps.push(Step::Text(closing));
        }
        self.steps.extend(slash.into_iter().flat_map(|it| [Step::Text("/"), Step::Category(it)]));
    }

    fn feature(&mut self, feature: Name, value: Cell) {
        let (name, is_boolean) =
            (&self.names[feature], value == Cell::TRUE || value == Cell::FALSE);
        if is_boolean {
            self.out.push(if value == Cell::TRUE { '+' } else { '-' });
        }
        let is_bare =
            name.starts_with(|c| c != '+' && c != '-') && name.chars().all(is_feature_character);
        self.quoted_unless(is_bare, name);
        if !is_boolean {
            let is_reference = self.shared.get(&value).is_some_and(Option::is_some);
            self.steps
                .extend([Step::Text(if is_reference { "" } else { "=" }), Step::Value(value)]);
        }
    }

    fn sequence(
        &mut self,
        [opening, separator, closing]: [&'static str; 3],
        items: &[Cell],
        is_set: bool,
    ) {
        self.out.push_str(opening);
        // Sorting could put a reference before the structure that it names.
        let is_sorted = is_set && self.shared.is_empty();
        for (at, &item) in items.iter().enumerate() {
            let before = if is_sorted {
                Step::BeginItem
            } else {
                Step::Text(if at > 0 { separator } else { "" })
            };
            self.steps.extend([before, Step::Value(item)]);
        }
        self.steps.extend(is_sorted.then_some(Step::EndItems { items: items.len(), separator }));
        self.steps.push(Step::Text(closing));
    }

    fn sort_items(&mut self, items: usize, separator: &str) {
        let starts = self.starts.split_off(self.starts.len() - items);
        let mut texts: Vec<_> = starts.into_iter().rev().map(|at| self.out.split_off(at)).collect();
        texts.sort_unstable();
        self.out.push_str(&texts.join(separator));
    }

    fn add_formula(&mut self, formula: &[Cell]) {
        let (cells, names) = (self.cells, self.names);
        let leaf = |leaf| text_of(leaf, cells, names);
        formula::write(&mut self.out, formula, names, leaf, self.style == Style::Source);
    }

    fn leaf(&self, value: Cell) -> &'v str {
        text_of(value, self.cells, self.names)
    }

    fn comma(&self) -> &'static str {
        if self.style == Style::Source { ", " } else { "," }
    }

    /// Writes a text, as Python would unless it `is_bare`.
    fn quoted_unless(&mut self, is_bare: bool, text: &str) {
        if is_bare {
            return self.out.push_str(text);
        }
        let quote = if text.contains('\'') && !text.contains('"') { '"' } else { '\'' };
        self.out.push(quote);
        for character in text.chars() {
            _ = match character {
                _ if character == quote || character == '\\' => write!(self.out, "\\{character}"),
                _ if character.is_control() || character.is_whitespace() && character != ' ' => {
                    write!(self.out, "\\u{:04x}", u32::from(character))
                }
                _ => self.out.write_char(character),
            };
        }
        self.out.push(quote);
    }
}

/// The text of an atom, or the name of a variable.
pub(super) fn text_of<'n>(value: Cell, cells: &[Cell], names: &'n Names) -> &'n str {
    match value.node(cells) {
        Some((Shape::Variable, hint)) => &names[cells[hint.start].name()],
        Some(_) => "…",
        None if value.is(Tag::Constant) => ["None", "False", "True", "nothing"][value.number()],
        None => &names[value.name()],
    }
}
