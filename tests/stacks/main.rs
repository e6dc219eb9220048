//! The collections of stacks, their laws, and what is built to study them.

mod automata;
mod laws;
