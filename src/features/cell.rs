//! Values as flat lists of numbers, which are copied, hashed and compared whole.
//!
//! An *atom* fits in one cell. Anything else is a *node*: a head, and then its contents. Cells refer to
//! a node by a *link* to its head, so two links to one node are reentrancy. `N[NUM=?n]` is:
//!
//! ```text
//! 0        1              2         3        4      5        6             7
//! link 1   structure, 4   *type*    text N   NUM    link 6   variable, 1   hint ?n
//! ```

use std::ops::Range;

use super::names::Name;

/// A [`Tag`] and a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Cell(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tag {
    Link,
    Text,
    /// Its name is its decimal form.
    Integer,
    /// `None`, `False`, `True`, or the absence of a value.
    Constant,
    /// A node's [`Shape`], and the length of its contents.
    Head,
    Feature,
    /// What a variable was called. It is only for show.
    Hint,
    /// A number that only its owner can read, such as an operator of a formula.
    Raw,
}

/// What a node is. A *term*, from `Tuple` on, never unifies: it is equal to another or it clashes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Shape {
    /// It holds a hint.
    Variable,
    /// It holds features, in the order of their numbers, each before its value.
    Structure,
    List,
    Tuple,
    Set,
    /// `(?a + ?b)`, which becomes a tuple when its variables are bound.
    Concatenation,
    /// `{?a + ?b}`, which becomes a set.
    Union,
    Formula,
}

impl Shape {
    #[inline]
    pub fn is_term(self) -> bool {
        self >= Self::Tuple
    }
}

impl Cell {
    pub const NONE: Self = Self::new(Tag::Constant, 0);
    pub const FALSE: Self = Self::new(Tag::Constant, 1);
    pub const TRUE: Self = Self::new(Tag::Constant, 2);
    /// The slash of a structure that has none.
    pub const ABSENT: Self = Self::new(Tag::Constant, 3);
    pub const VARIABLE: Self = Self::head(Shape::Variable, 1);

    /// The most cells that a node can hold.
    pub const MOST: usize = (1 << 26) - 1;

    #[inline]
    pub const fn new(tag: Tag, number: usize) -> Self {
        Self((number as u32) << 3 | tag as u32)
    }

    #[inline]
    pub const fn named(tag: Tag, name: Name) -> Self {
        Self::new(tag, name.index())
    }

    #[inline]
    pub const fn link(at: usize) -> Self {
        Self::new(Tag::Link, at)
    }

    #[inline]
    pub const fn head(shape: Shape, length: usize) -> Self {
        Self::new(Tag::Head, length << 3 | shape as usize)
    }

    #[inline]
    pub fn is(self, tag: Tag) -> bool {
        self.0 & 7 == tag as u32
    }

    #[inline]
    pub fn number(self) -> usize {
        self.0 as usize >> 3
    }

    #[inline]
    pub fn name(self) -> Name {
        Name::new(self.number())
    }

    /// Where it leads, if it is a link.
    #[inline]
    pub fn target(self) -> Option<usize> {
        self.is(Tag::Link).then_some(self.number())
    }

    /// The same cell in a copy that lies so much further on.
    #[inline]
    pub fn moved(self, distance: usize) -> Self {
        Self(self.0 + if self.is(Tag::Link) { (distance as u32) << 3 } else { 0 })
    }

    /// The shape of the node that it links to among `cells`, and where its contents lie. The link must
    /// lead straight to a head.
    #[inline]
    pub fn node(self, cells: &[Self]) -> Option<(Shape, Range<usize>)> {
        use Shape::*;
        let at = self.target()?;
        let head = cells[at].number();
        let shapes = [Variable, Structure, List, Tuple, Set, Concatenation, Union, Formula];
        Some((shapes[head & 7], at + 1..at + 1 + (head >> 3)))
    }

    /// Its features with their values, if it links to a structure among `cells`.
    #[inline]
    pub fn features(self, cells: &[Self]) -> impl Iterator<Item = (Name, Self)> + Clone {
        let structure = self.node(cells).filter(|(shape, _)| *shape == Shape::Structure);
        let contents = &cells[structure.map_or(0..0, |(_, contents)| contents)];
        contents.chunks_exact(2).map(|pair| (pair[0].name(), pair[1]))
    }

    /// The value of one of those features.
    pub fn get(self, cells: &[Self], feature: Name) -> Option<Self> {
        self.features(cells).find(|&(own, _)| own == feature).map(|(_, value)| value)
    }
}
