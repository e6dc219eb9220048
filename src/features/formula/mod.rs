//! Formulas: first-order logic with lambdas, as NLTK writes it.
//!
//! A formula is a list of cells with each operator before its operands, so nothing recurses on its
//! depth. A bound variable is the number of binders between it and its own (de Bruijn's index). So no
//! substitution can capture one, and formulas that differ only in such names differ only in hints.
//!
//! ```text
//! \x.see(x,?y)     lambda  hint x  apply  apply  text see  bound 0  link to ?y
//! ```
//!
//! A free variable is a link to a variable of the rule, whether it is `?y`, `@y` or `y`.

mod operator;
mod reader;
mod reduction;
mod writer;

pub(super) use reader::{Scope, read};
pub(super) use reduction::reduced;
pub(super) use writer::write;
