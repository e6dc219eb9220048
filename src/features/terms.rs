//! Working out the terms in a value, once a rule has bound their variables.

use rustc_hash::FxHashSet;

use super::cell::{Cell, Shape, Tag};
use super::formula;
use super::heap::{Heap, TooLarge};
use super::names::{Name, Names};
use super::writer::{Style, Writer};

impl Heap {
    /// Joins the concatenations and unions in a value, and reduces its formulas. None may pass `most`
    /// cells.
    pub fn settle(&mut self, root: Cell, names: &mut Names, most: usize) -> Result<(), TooLarge> {
        for node in self.nodes(root) {
            let settled = match self.node(node) {
                Some((Shape::Formula, contents)) => {
                    let written = self.cells[contents].to_vec();
                    let formula = self.substituted(&written, names, most)?;
                    let formula = formula::reduced(formula, most)?;
                    if formula == written {
                        continue;
                    }
                    self.add(Shape::Formula, &formula)
                }
                Some((shape @ (Shape::Set | Shape::Concatenation | Shape::Union), contents)) => {
                    self.add_sequence(shape, self.cells[contents].to_vec(), most)?
                }
                _ => continue,
            };
            if self.resolve(settled) != self.resolve(node) {
                self.cells[node.number()] = settled;
            }
        }
        Ok(())
    }

    /// Adds a tuple, set, concatenation or union in its simplest form.
    pub(super) fn add_sequence(
        &mut self,
        mut shape: Shape,
        mut items: Vec<Cell>,
        most: usize,
    ) -> Result<Cell, TooLarge> {
        if let Shape::Concatenation | Shape::Union = shape {
            items = self.spliced(&items, shape, most)?;
            if items.iter().all(|&item| self.shape(item) != Some(Shape::Variable)) {
                shape = if shape == Shape::Union { Shape::Set } else { Shape::Tuple };
                items = self.spliced(&items, shape, most)?;
            }
        }
        if let Shape::Set | Shape::Union = shape {
            items = self.each_once(&items, most)?;
        }
        Ok(match (shape, &items[..]) {
            (Shape::Concatenation | Shape::Union, &[variable]) => variable,
            _ => self.add(shape, &items),
        })
    }

    /// The items, with the contents of those of this shape in their place.
    fn spliced(&self, items: &[Cell], shape: Shape, most: usize) -> Result<Vec<Cell>, TooLarge> {
        let mut all = Vec::new();
        for &item in items {
            match self.node(item) {
                Some((own, contents)) if own == shape => all.extend(&self.cells[contents]),
                _ => all.push(item),
            }
            if all.len() > most {
                return Err(TooLarge);
            }
        }
        Ok(all)
    }

    /// The distinct items, in an order that depends on their values alone.
    fn each_once(&mut self, items: &[Cell], mut most: usize) -> Result<Vec<Cell>, TooLarge> {
        let top = |item: Cell| {
            let item = self.resolve(item);
            (item.target().map_or(item, |at| self.cells[at]), item)
        };
        let mut tops: Vec<_> = items.iter().copied().map(top).collect();
        tops.sort_by_key(|&(top, _)| top);
        let mut keyed = Vec::new();
        // An item may be deep, and is looked into only if another begins as it does.
        for alike in tops.chunk_by(|one, other| one.0 == other.0) {
            for &(top, item) in alike {
                let mut key = Vec::new();
                if alike.len() > 1 {
                    self.store(&[item], &mut key, most)?;
                    most -= key.len();
                    key.retain(|cell| !cell.is(Tag::Hint));
                }
                keyed.push(((top, key), item));
            }
        }
        keyed.sort_by(|(one, _), (other, _)| one.cmp(other));
        let mut distinct = Vec::new();
        // Items with one key can still differ in which variables they hold.
        for alike in keyed.chunk_by(|(one, _), (other, _)| one == other) {
            let first = distinct.len();
            for &(_, item) in alike {
                if !distinct[first..].iter().any(|&kept| self.are_equal(kept, item)) {
                    distinct.push(item);
                }
            }
        }
        Ok(distinct)
    }

    /// A formula with the values of its variables in their place. One that is no formula becomes a
    /// constant.
    fn substituted(
        &mut self,
        formula: &[Cell],
        names: &mut Names,
        most: usize,
    ) -> Result<Vec<Cell>, TooLarge> {
        let mut whole = Vec::with_capacity(formula.len());
        for &cell in formula {
            let value = self.resolve(cell);
            match value.node(&self.cells) {
                None | Some((Shape::Variable, _)) => whole.push(value),
                Some((Shape::Formula, contents)) => whole.extend(&self.cells[contents]),
                Some(_) => {
                    let mut cells = Vec::new();
                    self.store(&[value], &mut cells, most)?;
                    let text = Writer::new(&cells, names, Style::Label).value(cells[0]);
                    if text.len() > most {
                        return Err(TooLarge);
                    }
                    whole.push(Cell::named(Tag::Text, names.add(&text)));
                }
            }
            if whole.len() > most {
                return Err(TooLarge);
            }
        }
        Ok(whole)
    }

    /// Puts a new variable in place of all that lies `depth` nodes down, and of each term that is long
    /// or not yet known. This is Shieber's *restriction*: it leaves finitely many values, and each still
    /// unifies with all that it did. It says whether anything was lost.
    pub fn restrict(&mut self, root: Cell, depth: usize) -> bool {
        let (mut level, mut has_lost) = (vec![self.resolve(root)], false);
        let mut seen = FxHashSet::from_iter(level.iter().copied());
        for steps in 1..=depth {
            let places = level.iter().filter_map(|&node| self.node(node)).flat_map(|(_, all)| all);
            let places: Vec<_> = places.collect();
            level.clear();
            for at in places {
                let value = self.resolve(self.cells[at]);
                let is_kept = match self.shape(value) {
                    None | Some(Shape::Variable) => true,
                    Some(shape) if shape.is_term() => {
                        let mut cells = Vec::new();
                        self.store(&[value], &mut cells, 4 * depth).is_ok()
                            && !cells.contains(&Cell::VARIABLE)
                    }
                    Some(_) => {
                        level.extend((steps < depth && seen.insert(value)).then_some(value));
                        seen.contains(&value)
                    }
                };
                if !is_kept {
                    (self.cells[at], has_lost) = (self.add_variable(Name::VARIABLE), true);
                }
            }
        }
        has_lost
    }
}
