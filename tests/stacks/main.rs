//! The collections of stacks, their laws, and what is built to study them.

mod automata;
#[path = "../common/mod.rs"]
mod common;
mod compare;
mod laws;
mod overriding;
mod public_grammars;
mod trace;
