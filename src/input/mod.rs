//! Text on its way in: encodings, lines, sentences and test suites.

mod encoding;
mod legacy;
mod lines;
mod sentence;
mod suite;
mod tagged;

pub use encoding::{Decoded, decode, decode_as};
pub(crate) use encoding::{decode_lines, nfc};
pub use legacy::{Doubt, Encoding, Undecodable};
pub use lines::{Line, LineError, Lines};
pub(crate) use sentence::Role;
pub use sentence::Sentence;
#[cfg(feature = "cli")]
pub(crate) use sentence::is_single_spaced;
pub use suite::{Case, Expectation, Suite, SuiteError};

pub(crate) use crate::support::escape::excerpt;
