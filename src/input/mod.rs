//! Text on its way in: encodings, lines, sentences, lattices and test suites.

mod encoding;
mod form;
mod format;
mod lattice;
mod legacy;
mod lines;
mod sentence;
mod spans;
mod suite;
mod tagged;

pub use encoding::{Decoded, decode, decode_as};
pub(crate) use encoding::{decode_lines, nfc};
pub(crate) use form::Raw;
pub use format::TextFormat;
#[cfg(feature = "cli")]
pub(crate) use lattice::looks_like_lattice;
pub use lattice::{
    Lattice, LatticeArc, LatticeBuilder, LatticeError, LatticeFault, Lattices, WordTable,
};
pub(crate) use lattice::{Layout, Offsets};
pub use legacy::{Doubt, Encoding, Undecodable};
pub use lines::{Line, LineError, Lines};
pub(crate) use sentence::Role;
pub use sentence::Sentence;
#[cfg(feature = "cli")]
pub(crate) use sentence::is_single_spaced;
pub use suite::{Case, Expectation, Suite, SuiteError};

pub(crate) use crate::support::escape::excerpt;
