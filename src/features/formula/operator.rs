//! The operators of formulas, and the ways to walk a formula.

use crate::features::cell::{Cell, Tag};

/// From `Lambda` on they are *binders*, whose operands are a hint and a body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Operator {
    Not,
    Apply,
    Equals,
    And,
    Or,
    Implies,
    Iff,
    Lambda,
    Exists,
    All,
    Iota,
}

use Operator::*;

const OPERATORS: [Operator; 11] =
    [Not, Apply, Equals, And, Or, Implies, Iff, Lambda, Exists, All, Iota];

impl Operator {
    #[inline]
    pub fn of(cell: Cell) -> Option<Self> {
        OPERATORS.get(cell.number()).copied().filter(|_| cell.is(Tag::Raw))
    }

    #[inline]
    pub const fn cell(self) -> Cell {
        Cell::new(Tag::Raw, self as usize)
    }

    #[inline]
    pub fn binds(self) -> bool {
        self >= Lambda
    }

    pub fn is_connective(self) -> bool {
        (And..=Iff).contains(&self)
    }
}

/// The variable that has so many binders between it and its own.
#[inline]
pub(super) fn bound(index: usize) -> Cell {
    Cell::new(Tag::Raw, OPERATORS.len() + index)
}

/// The reverse.
#[inline]
pub(super) fn index_of(cell: Cell) -> Option<usize> {
    cell.number().checked_sub(OPERATORS.len()).filter(|_| cell.is(Tag::Raw))
}

#[inline]
pub(super) fn operands(cell: Cell) -> usize {
    Operator::of(cell).map_or(0, |operator| if operator == Not { 1 } else { 2 })
}

/// The formula that some cells begin with.
pub(super) fn first_formula(cells: &[Cell]) -> &[Cell] {
    let (mut length, mut wanted) = (0, 1);
    while wanted > 0 {
        (length, wanted) = (length + 1, wanted - 1 + operands(cells[length]));
    }
    &cells[..length]
}

/// Each cell of a formula, with the number of its binders that are round that cell.
pub(super) fn with_depths(formula: &[Cell]) -> impl Iterator<Item = (Cell, usize)> {
    // For each open binder, how many operands will still be wanted when it ends.
    let (mut wanted, mut binders) = (1, Vec::new());
    formula.iter().map(move |&cell| {
        let depth = binders.len();
        binders.extend(Operator::of(cell).is_some_and(Operator::binds).then_some(wanted - 1));
        wanted = wanted - 1 + operands(cell);
        while binders.pop_if(|&mut left| left == wanted).is_some() {}
        (cell, depth)
    })
}
