//! Exact and fast GLR parsing for ambiguous natural-language grammars.
//!
//! ```
//! use parsewood::{Grammar, Parser};
//!
//! let grammar: Grammar = "NP -> NP 'and' NP | 'old' NP | 'men' | 'women'".parse()?;
//! let forest = Parser::new(&grammar).parse("old men and women")?;
//! assert_eq!(forest.count()?, 2);
//! for tree in forest.trees() {
//!     println!("{}", tree?);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Parser`] takes any context-free [`Grammar`], empty rules and cycles included, or a feature grammar,
//! and gives each [`Sentence`] a [`Forest`].
//! The forest counts, lists, ranks, samples and explains its [`Tree`]s.
//! All work is held to [`Limits`], and a [`Cancel`] stops it from another thread.
//!
//! | To | See |
//! |---|---|
//! | Get trees from any grammar, as the command does, on all cores | [`analyzer`], [`Batch`] |
//! | Read, build, lint or generate from a grammar | [`grammar`] |
//! | Parse a recogniser's lattice, or text as people type it | [`Lattice`], [`Sentence::raw`], [`input`] |
//! | Read the features and meanings in a tree | [`features`] |
//! | Parse word by word, get surprisals, or learn why a sentence failed | [`parser`] |
//! | Walk a forest, filter it, or fold it over a semiring of your own | [`forest`] |
//! | Go from a treebank to an accurate parser, and score it | [`latent`], [`treebank`] |
//! | Learn a grammar's weights from sentences | [`training`] |
//! | Print and draw | [`render`] |
//! | Try a collection of stacks, or an automaton, of your own | [`stacks`], [`automaton`], [`compare`] |
//! | See LR tables, conflicts and CYK as the textbooks have them | [`textbook`] |
//!
//! # Cargo features
//!
//! All are on by default. Input that needs one which is off is refused, with an error that names it.
//!
//! | Feature | Adds |
//! |---|---|
//! | `patterns` | Terminals that are regular expressions, and SRGS's `GARBAGE` |
//! | `xml` | The XML form of SRGS |
//! | `model-files` | Reading and writing a [model](latent)'s file |
//! | `cli` | The `parsewood` command, with the other three |

pub mod analyzer;
pub mod automaton;
mod batch;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
pub mod compare;
mod error;
pub mod features;
pub mod forest;
pub mod grammar;
pub mod input;
pub mod latent;
mod limits;
pub mod parser;
#[doc(hidden)]
pub mod pickling;
pub mod render;
pub mod stacks;
mod support;
pub mod textbook;
pub mod training;
pub mod tree;
pub mod treebank;

pub use analyzer::{Analysis, Analyzer};
pub use automaton::Table;
pub use batch::Batch;
pub use error::{Error, Limit, Mistake, Remedy, TokenFault, Wording};
pub use forest::{Count, Forest};
pub use grammar::{Grammar, GrammarBuilder, GrammarError};
pub use input::{Lattice, Sentence};
pub use limits::{Cancel, Limits};
pub use parser::Parser;
pub use stacks::Stack;
pub use tree::Tree;

/// The Rust examples of the manual run as tests.
#[cfg(doctest)]
mod manual {
    macro_rules! pages {
        ($($(#[$condition:meta])? $name:ident: $path:literal,)*) => {$(
            $(#[$condition])?
            #[doc = include_str!($path)]
            mod $name {}
        )*};
    }

    pages! {
        readme: "../README.md",
        debugging: "../docs/debugging.md",
        decoding: "../docs/decoding.md",
        features: "../docs/features.md",
        formats: "../docs/formats.md",
        grammars: "../docs/grammars.md",
        input: "../docs/input.md",
        lattices: "../docs/lattices.md",
        library: "../docs/library.md",
        limits: "../docs/limits.md",
        #[cfg(feature = "model-files")]
        models: "../docs/models.md",
        operators: "../docs/operators.md",
        raw_text: "../docs/raw-text.md",
        scoring: "../docs/scoring.md",
        stacks: "../docs/stacks.md",
        suites: "../docs/suites.md",
        surprisal: "../docs/surprisal.md",
        textbook: "../docs/textbook.md",
        training: "../docs/training.md",
        treebanks: "../docs/treebanks.md",
    }
}
