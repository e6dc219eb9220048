//! The left sides that change how a right side is read: `ε`, and names with primes.

use std::borrow::Cow;
use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::cursor::{Cursor, is_name_character};

const PRIMES: [char; 2] = ['\'', '"'];

/// Finding these names takes a pass of its own, which most grammars never need.
pub(super) struct Defined<'t> {
    names: FxHashSet<Cow<'t, str>>,
    lengths: BTreeSet<usize>,
}

impl<'t> Defined<'t> {
    pub fn new(text: &'t str) -> Self {
        let (mut cursor, mut names) = (Cursor::new(text), FxHashSet::default());
        while !cursor.is_done() {
            cursor.skip_blanks();
            if !cursor.at_line_end()
                && let Ok(Some(name)) = cursor.left_side()
                && (name == "ε" || name.contains(PRIMES))
                && name.chars().all(|c| is_name_character(c) || PRIMES.contains(&c))
                && cursor.arrow()
            {
                names.insert(name);
            }
            cursor.next_line();
        }
        Self { lengths: names.iter().map(|name| name.len()).collect(), names }
    }

    pub fn has_epsilon(&self) -> bool {
        self.names.contains("ε")
    }

    /// The longest such name that the text begins with, if it is longer than `plain` bytes.
    pub fn primed<'a>(&self, text: &'a str, plain: usize) -> Option<&'a str> {
        let prefixes = self.lengths.range(plain + 1..).rev();
        prefixes.filter_map(|&length| text.split_at_checked(length)).find_map(|(name, after)| {
            let is_whole = name.ends_with(PRIMES) || !after.starts_with(is_name_character);
            (is_whole && self.names.contains(name)).then_some(name)
        })
    }
}
