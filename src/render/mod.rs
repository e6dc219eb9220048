//! Trees and forests as text, DOT, SVG, JSON and HTML.

mod text_table;
mod tree_data;
mod tree_layout;
mod tree_svg;
mod tree_text;

pub(crate) use text_table::TextTable;
pub use tree_data::{tree_dot, tree_json, trees_dot};
pub use tree_svg::{tree_svg, trees_svg};
pub use tree_text::{tree_drawn, tree_indented};
