//! Trees and forests as text, DOT, SVG, JSON and HTML.

mod text_table;

pub(crate) use text_table::TextTable;
