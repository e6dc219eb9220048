//! The `parsewood` command, run as a user runs it.
#![cfg(feature = "cli")]

mod answers;
mod cases;
#[path = "../common/mod.rs"]
mod common;
#[cfg(unix)]
mod documentation;
mod explanations;
mod formats;
mod harness;
mod lattices;
mod mistakes;
mod models;
mod notations;
mod remedies;
mod saved_files;
mod slots;
mod stacks;
#[cfg(unix)]
mod streams;
mod suites;
mod surprisal;
mod training;
mod treebanks;
