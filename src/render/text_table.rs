//! Rows of text in aligned columns.

use std::fmt;

use unicode_width::UnicodeWidthStr;

use crate::support::escape::Visible;

/// A table for a terminal. A header is just its first row, and rows may differ in length.
#[derive(Clone, Debug, Default)]
pub(crate) struct TextTable {
    rows: Vec<Vec<String>>,
    right_aligned: Vec<usize>,
}

impl TextTable {
    /// A longer cell pushes its own row aside, so that it cannot pad every other row.
    const WIDEST_COLUMN: usize = 120;

    pub fn new() -> Self {
        Self::default()
    }

    /// Aligns these columns, counted from zero, to the right, as suits numbers.
    pub fn align_right(&mut self, columns: impl IntoIterator<Item = usize>) -> &mut Self {
        self.right_aligned.extend(columns);
        self
    }

    /// Adds a row. Control characters in it are made visible.
    pub fn row(&mut self, cells: impl IntoIterator<Item: fmt::Display>) -> &mut Self {
        let cells = cells.into_iter().map(|cell| Visible(&cell.to_string()).to_string());
        self.rows.push(cells.collect());
        self
    }
}

/// Two spaces part the columns. Every line ends in a line feed, with no spaces before it.
impl fmt::Display for TextTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut widths = vec![0; self.rows.iter().map(Vec::len).max().unwrap_or(0)];
        for row in &self.rows {
            for (width, cell) in widths.iter_mut().zip(row) {
                *width = cell.width().min(Self::WIDEST_COLUMN).max(*width);
            }
        }
        let right: Vec<bool> =
            (0..widths.len()).map(|at| self.right_aligned.contains(&at)).collect();
        for row in &self.rows {
            let mut line = String::new();
            for (column, cell) in row.iter().enumerate() {
                let padding = " ".repeat(widths[column].saturating_sub(cell.width()));
                let (first, second) =
                    if right[column] { (&padding, cell) } else { (cell, &padding) };
                line.extend([first, second, "  "]);
            }
            writeln!(f, "{}", line.trim_end_matches(' '))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wide_characters_align() {
        let mut table = TextTable::new();
        table
            .align_right([1])
            .row(["word", "n", "note"])
            .row(["日本語", "100"])
            .row(["\x1b", "7", "x"]);
        assert_eq!(table.to_string(), "word      n  note\n日本語  100\n␛         7  x\n");
    }
}
