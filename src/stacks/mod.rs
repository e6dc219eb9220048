//! Collections of parse stacks, and the one GLR driver that runs on all of them.
//!
//! The design is from Ljunglöf, *An abstract view of generalized LR parsing* (2003). A *level* is a
//! position between words, with the stacks that have read up to it.

mod chart;
mod collection;
mod driver;
mod gss;
mod kind;
mod lang;
pub mod laws;
mod list;
mod recognizer;
mod run;
mod small_set;
mod tomita;
mod trace;
mod tree;
mod view;

pub(crate) use chart::{Chart, Constituent, Span};
pub(crate) use collection::Rewind;
pub use collection::{Entry, Stacks};
pub(crate) use driver::Driver;
pub(crate) use gss::Gss;
pub use kind::Stack;
pub use lang::{LangSet, LangStacks};
pub use list::{ListSet, ListStacks};
pub use recognizer::{Recognition, Recognizer};
pub use run::Run;
pub use tomita::{TomitaSet, TomitaStacks};
pub use trace::{Trace, TraceAction, TraceNode, TraceStep};
pub use tree::{TreeSet, TreeStacks};
pub(crate) use view::View;
