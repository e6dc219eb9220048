//! Trees and forests as text, DOT, SVG, JSON and HTML.

mod plot;
mod stacks_graph;
mod stacks_text;
mod svg;
mod text_table;
mod tree_data;
mod tree_layout;
mod tree_svg;
mod tree_text;

pub use plot::{Plot, plots_svg};
pub use stacks_graph::{stacks_dot, stacks_svg};
pub use stacks_text::{stacks_json, stacks_text};
pub(crate) use text_table::TextTable;
pub use tree_data::{tree_dot, tree_json, trees_dot};
pub use tree_svg::{tree_svg, trees_svg};
pub use tree_text::{tree_drawn, tree_indented};
