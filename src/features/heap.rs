//! Scratch space for values. They are loaded into it, joined in place, and stored again.
//!
//! A stored value is *canonical*: its nodes lie in the order in which a search from its root meets them.
//! So values that differ only in which variables they use are stored alike, hints apart.

use std::ops::Range;

use super::cell::{Cell, Shape, Tag};
use super::names::{Name, Namer, Names};
use super::unify::Pair;
use crate::support::bytes_of;

/// A value has grown past the cells that it was allowed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TooLarge;

#[derive(Clone, Default)]
pub(crate) struct Heap {
    /// A node that has been bound or merged has its new value in place of its head.
    pub cells: Vec<Cell>,
    pub(super) pairs: Vec<Pair>,
    /// For each node that the present search has met, a number other than zero.
    marks: Vec<u32>,
    marked: Vec<u32>,
}

impl Heap {
    /// Adds a stored value, and gives its place. Its roots are its first cells.
    #[inline]
    pub fn load(&mut self, stored: &[Cell]) -> usize {
        let base = self.cells.len();
        self.cells.extend(stored.iter().map(|cell| cell.moved(base)));
        base
    }

    /// The same for a value with one root, which it gives.
    #[inline]
    pub fn load_one(&mut self, stored: &[Cell]) -> Cell {
        let base = self.load(stored);
        self.cells[base]
    }

    pub fn add(&mut self, shape: Shape, contents: &[Cell]) -> Cell {
        let at = self.cells.len();
        self.cells.push(Cell::head(shape, contents.len()));
        self.cells.extend(contents);
        Cell::link(at)
    }

    pub fn add_variable(&mut self, name: Name) -> Cell {
        self.add(Shape::Variable, &[Cell::named(Tag::Hint, name)])
    }

    /// The features must be in order.
    pub fn add_structure(&mut self, features: Vec<(Name, Cell)>) -> Cell {
        let cells =
            features.into_iter().flat_map(|(own, value)| [Cell::named(Tag::Feature, own), value]);
        self.add(Shape::Structure, &Vec::from_iter(cells))
    }

    /// The category with this name and no features.
    pub fn add_bare(&mut self, name: Name) -> Cell {
        let contents = [Cell::named(Tag::Feature, Name::TYPE), Cell::named(Tag::Text, name)];
        self.add(Shape::Structure, &contents)
    }

    /// What a value now is: an atom, or a link straight to a head.
    #[inline]
    pub fn resolve(&self, mut value: Cell) -> Cell {
        while let Some(at) = value.target()
            && !self.cells[at].is(Tag::Head)
        {
            value = self.cells[at];
        }
        value
    }

    #[inline]
    pub fn node(&self, value: Cell) -> Option<(Shape, Range<usize>)> {
        self.resolve(value).node(&self.cells)
    }

    #[inline]
    pub fn shape(&self, value: Cell) -> Option<Shape> {
        self.node(value).map(|(shape, _)| shape)
    }

    /// A structure's features, with their values resolved.
    #[inline]
    pub fn features(&self, value: Cell) -> impl Iterator<Item = (Name, Cell)> + Clone {
        let features = self.resolve(value).features(&self.cells);
        features.map(|(feature, value)| (feature, self.resolve(value)))
    }

    /// A new structure, with those of a structure's features that `keeps` accepts.
    pub fn select(&mut self, value: Cell, keeps: impl Fn(Name) -> bool) -> Cell {
        let kept = self.features(value).filter(|&(feature, _)| keeps(feature));
        self.add_structure(kept.collect())
    }

    /// Adds the canonical form of some values to `out`, in at most `most` cells. The roots come first,
    /// and then for each the nodes that no earlier one reaches.
    pub fn store(
        &mut self,
        roots: &[Cell],
        out: &mut Vec<Cell>,
        most: usize,
    ) -> Result<(), TooLarge> {
        self.forget_marks();
        let first = out.len();
        out.extend(roots);
        for root in first..out.len() {
            // Cheney's algorithm: the copy is its own queue.
            let mut next = out.len();
            out[root] = self.copy(out[root], out);
            while next < out.len() {
                if out[next].is(Tag::Link) {
                    out[next] = self.copy(out[next], out);
                    if out.len() - first > most {
                        return Err(TooLarge);
                    }
                }
                next += 1;
            }
        }
        if out.len() - first > most { Err(TooLarge) } else { Ok(()) }
    }

    /// The same for values that hold no more than was written, or than has been stored before.
    pub fn stored(&mut self, roots: &[Cell]) -> Vec<Cell> {
        let mut out = Vec::new();
        self.store(roots, &mut out, usize::MAX).expect("there is no limit");
        out
    }

    #[inline]
    fn copy(&mut self, value: Cell, out: &mut Vec<Cell>) -> Cell {
        let value = self.resolve(value);
        let Some((shape, contents)) = value.node(&self.cells) else { return value };
        let (at, copy) = (value.number(), out.len());
        if self.marks[at] != 0 {
            return Cell::link(self.marks[at] as usize);
        }
        // Equal terms are one value, so it must not show whether they are one node.
        if !shape.is_term() {
            self.mark(at, copy);
        }
        out.extend_from_slice(&self.cells[at..contents.end]);
        Cell::link(copy)
    }

    /// Links to all the nodes that a value reaches, each after those under it.
    pub fn nodes(&mut self, root: Cell) -> Vec<Cell> {
        self.forget_marks();
        let (mut nodes, mut open) = (Vec::new(), Vec::<(Cell, Range<usize>)>::new());
        let mut next = Some(root);
        loop {
            if let Some(value) = next.map(|value| self.resolve(value))
                && let Some((_, contents)) = value.node(&self.cells)
                && self.marks[value.number()] == 0
            {
                self.mark(value.number(), 1);
                open.push((value, contents));
            }
            let Some((node, contents)) = open.last_mut() else { return nodes };
            next = contents.map(|at| self.cells[at]).find(|cell| cell.is(Tag::Link));
            if next.is_none() {
                nodes.push(*node);
                open.pop();
            }
        }
    }

    /// Gives a name of its own to each variable in a value that has none from this namer yet.
    pub fn name_variables(&mut self, root: Cell, names: &mut Names, namer: &mut Namer) {
        for at in self.nodes(root).into_iter().map(Cell::number) {
            if self.cells[at] == Cell::VARIABLE && namer.named.insert(at) {
                let name = namer.choose(&names[self.cells[at + 1].name()]);
                self.cells[at + 1] = Cell::named(Tag::Hint, names.add(&name));
            }
        }
    }

    /// Leaves of each hint only its variable's sort.
    pub fn forget_names(&mut self, names: &Names) {
        for cell in self.cells.iter_mut().filter(|cell| cell.is(Tag::Hint)) {
            *cell = Cell::named(Tag::Hint, Name::of_sort(&names[cell.name()]));
        }
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.cells) + bytes_of(&self.marks)
    }

    #[inline]
    fn mark(&mut self, at: usize, number: usize) {
        self.marks[at] = number as u32;
        self.marked.push(at as u32);
    }

    #[inline]
    fn forget_marks(&mut self) {
        self.marked.drain(..).for_each(|at| self.marks[at as usize] = 0);
        self.marks.resize(self.marks.len().max(self.cells.len()), 0);
    }
}
