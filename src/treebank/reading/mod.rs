//! From files to trees in the Penn Treebank's layout.
//!
//! `scan` finds each text's trees, by the conventions of `syntax` and `between`. `evidence` counts
//! what their nodes show of the other conventions, `corpus` weighs that over all the files, and
//! `conversion` rewrites the trees. A file that shows nothing is left as it was written.

mod between;
mod conversion;
mod corpus;
mod evidence;
mod files;
mod layout;
mod leaves;
mod scan;
mod syntax;

pub use layout::{Convention, Finding, Note, Reading};
