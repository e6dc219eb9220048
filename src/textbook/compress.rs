//! Table compression: equal rows, and equal columns, are stored once.

use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::table::{Cell, ParseTable};
use crate::automaton::{State, bit};
use crate::error::Error;
use crate::grammar::Symbol;
use crate::limits::{Cancel, Meter};

/// The size of ACTION or GOTO.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    /// One for each state, or for each class of states with equal rows.
    pub rows: usize,
    /// One for each symbol, or for each class of symbols with equal columns.
    pub columns: usize,
}

impl Shape {
    /// Rows times columns.
    pub fn cells(self) -> usize {
        self.rows * self.columns
    }
}

/// What [`ParseTable::compress`] saved.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Compression {
    /// ACTION as it was.
    pub action_before: Shape,
    /// ACTION as it is.
    pub action_after: Shape,
    /// GOTO as it was.
    pub goto_before: Shape,
    /// GOTO as it is.
    pub goto_after: Shape,
    /// The groups of two or more lookaheads that now share a column.
    pub merged_lookaheads: Vec<Vec<Option<Symbol>>>,
}

impl ParseTable {
    /// Merges equal rows and equal columns, in ACTION and in GOTO apart.
    ///
    /// From then on [`actions`](Self::actions) and [`goto`](Self::goto), and so the parser, read the
    /// merged tables. Their answers stay the same.
    pub fn compress(&mut self) -> Result<Compression, Error> {
        let meter = &mut Meter::new(&self.limits, &Cancel::new());
        meter.hold(self.survey.bytes())?;
        let grammar = self.grammar();
        let action_rows = self.states().map(|state| {
            self.action_row(state).map(|(lookahead, cell)| (bit(grammar, lookahead), cell))
        });
        let action = Merged::new(grammar.terminals().len() + 1, action_rows, meter)?;
        let goto_rows = self.states().map(|state| {
            let row = self.transitions(state).take_while(|&(x, _)| !grammar.is_terminal(x));
            row.map(|(nonterminal, target)| (nonterminal.index(), target))
        });
        let goto = Merged::new(grammar.nonterminal_count(), goto_rows, meter)?;

        let mut groups = vec![Vec::new(); action.after.columns];
        for lookahead in self.lookaheads() {
            groups[action.column_of[bit(grammar, lookahead)] as usize].push(lookahead);
        }
        groups.retain(|group| group.len() > 1);
        let compression = Compression {
            action_before: action.before(),
            action_after: action.after,
            goto_before: goto.before(),
            goto_after: goto.after,
            merged_lookaheads: groups,
        };
        self.compressed = Some(Compressed { action, goto });
        Ok(compression)
    }
}

pub(super) struct Compressed {
    action: Merged<Cell>,
    goto: Merged<State>,
}

impl Compressed {
    pub fn cell(&self, state: State, bit: usize) -> Cell {
        self.action.get(state.index(), bit).cloned().unwrap_or_default()
    }

    pub fn goto(&self, state: State, nonterminal: Symbol) -> Option<State> {
        self.goto.get(state.index(), nonterminal.index()).copied()
    }
}

/// A matrix behind two maps, from its rows and its columns to those that are stored.
struct Merged<T> {
    row_of: Vec<u32>,
    column_of: Vec<u32>,
    after: Shape,
    /// Row by row, places in `values`.
    cells: Vec<u32>,
    values: IndexSet<T, FxBuildHasher>,
}

impl<T: Hash + Eq> Merged<T> {
    const EMPTY: u32 = u32::MAX;

    /// Takes each row as its filled cells, so that the full matrix never exists.
    fn new(
        columns: usize,
        rows: impl Iterator<Item: Iterator<Item = (usize, T)>>,
        meter: &mut Meter,
    ) -> Result<Self, Error> {
        let mut values = IndexSet::<T, FxBuildHasher>::default();
        let mut distinct = IndexSet::<Box<[(u32, u32)]>, FxBuildHasher>::default();
        let (mut row_of, mut bytes) = (Vec::new(), 0);
        for row in rows {
            let row: Box<[(u32, u32)]> =
                row.map(|(column, x)| (column as u32, values.insert_full(x).0 as u32)).collect();
            let size = size_of_val(&*row) + 48;
            let (place, is_new) = distinct.insert_full(row);
            row_of.push(place as u32);
            bytes += if is_new { size } else { 0 };
            meter.tick(size)?;
            meter.fits(bytes + values.len() * 80)?;
        }
        let (column_of, classes) = equal_columns(columns, &distinct, meter)?;
        let after = Shape { rows: distinct.len(), columns: classes };
        meter.hold(after.cells() * size_of::<u32>() + values.len() * 80)?;
        meter.fits(bytes)?;
        let mut cells = vec![Self::EMPTY; after.cells()];
        for (row, filled) in distinct.iter().enumerate() {
            for &(column, value) in filled {
                cells[row * after.columns + column_of[column as usize] as usize] = value;
            }
        }
        Ok(Self { row_of, column_of, after, cells, values })
    }

    fn before(&self) -> Shape {
        Shape { rows: self.row_of.len(), columns: self.column_of.len() }
    }

    fn get(&self, row: usize, column: usize) -> Option<&T> {
        let place =
            self.row_of[row] as usize * self.after.columns + self.column_of[column] as usize;
        self.values.get_index(self.cells[place] as usize)
    }
}

/// The class of each column, and the number of classes. Each row splits those that it tells apart.
fn equal_columns<'r>(
    columns: usize,
    rows: impl IntoIterator<Item = &'r Box<[(u32, u32)]>>,
    meter: &mut Meter,
) -> Result<(Vec<u32>, usize), Error> {
    let (mut class_of, mut fresh) = (vec![0usize; columns], 1);
    for row in rows {
        let mut parts = FxHashMap::default();
        for &(column, value) in row {
            let (class, next) = (&mut class_of[column as usize], fresh + parts.len());
            *class = *parts.entry((*class, value)).or_insert(next);
        }
        fresh += parts.len();
        meter.tick(row.len() * 10)?;
    }
    let mut classes = IndexSet::<usize, FxBuildHasher>::default();
    let numbered = class_of.into_iter().map(|class| classes.insert_full(class).0 as u32).collect();
    Ok((numbered, classes.len()))
}
