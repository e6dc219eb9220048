//! The extension module `parsewood._native`, a thin layer over the library.
//!
//! Objects with behaviour are classes here. Plain records and exceptions are written in Python, where
//! they compare, print and pickle for free. Doc comments on classes and methods become docstrings.

mod batch;
mod categories;
mod decoding;
mod errors;
mod examples;
mod expected;
mod explain;
mod forest;
mod grammar;
mod interrupt;
mod lattice;
mod lattice_files;
mod lazy;
mod model;
mod node;
mod parser;
mod records;
mod rules;
mod scores;
mod sentence;
mod session;
mod slots;
mod surprisal;
mod training;
mod tree;
mod treebank;

/// Runs a command line, whose first item is the program's name, and gives the exit code.
#[pyo3::pyfunction]
fn run_command(py: pyo3::Python<'_>, arguments: Vec<std::ffi::OsString>) -> u8 {
    py.detach(|| parsewood::cli::run(arguments))
}

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        forest::Forest, grammar::Grammar, node::Node, parser::Parser, records::default_limits,
        run_command, sentence::tagged, session::Session, tree::Tree,
    };

    #[pymodule_export]
    use crate::{examples::bracketed, training::estimate, training::run_training};

    #[pymodule_export]
    use crate::categories::read_category;

    #[pymodule_export]
    use crate::{lattice::Lattice, model::Model};

    #[pymodule_export]
    use crate::{session::Mark, surprisal::Surprisals};

    #[pymodule_export]
    use crate::treebank::{Treebank, evaluate};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
