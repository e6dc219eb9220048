//! Feature structures: the values that the categories of a feature grammar hold.
//!
//! A tree under such a grammar gives each node's category as a [`Value`].
//!
//! ```
//! let grammar = r"
//!     %start S
//!     S[SEM=<?v(?n)>] -> N[NUM=?a, SEM=?n] V[NUM=?a, SEM=?v]
//!     N[NUM=sg, SEM=<moss>] -> 'moss'
//!     V[NUM=sg, SEM=<\x.grow(x)>] -> 'grows'
//! ";
//! let tree = parsewood::Parser::new(&grammar.parse()?).parse("moss grows")?.best()?.unwrap().tree;
//! let meaning = tree.root().category().and_then(|category| category.get("SEM")).unwrap();
//! assert_eq!(meaning.to_string(), "<grow(moss)>");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Nothing here knows of rules or symbols. Each file imports only from those above it:
//
// | File | Job |
// |---|---|
// | `names`, `cell` | Values as flat lists of numbers |
// | `scanner` | The tokens of the notation |
// | `heap`, `unify` | Scratch space, in which values are joined |
// | `formula` | The lambda calculus: its reader, reduction and writer |
// | `writer` | From cells to the notation |
// | `terms` | Working out tuples, sets and formulas once their variables are bound |
// | `reader` | From the notation to cells |
// | `value` | What users see |

mod cell;
mod formula;
mod heap;
mod names;
mod reader;
mod scanner;
mod terms;
mod unify;
mod value;
mod writer;

pub(crate) use cell::{Cell, Shape, Tag};
pub(crate) use heap::{Heap, TooLarge};
pub(crate) use names::{Name, Namer, Names};
pub(crate) use reader::Reader;
pub(crate) use scanner::{Flaw, Scanner};
pub(crate) use value::Graph;
pub use value::{Kind, Value};
pub(crate) use writer::{Style, Writer};
