//! Finds the public data that some tests need.
#![allow(dead_code, reason = "each test program uses its own part")]

use std::path::PathBuf;

/// A path under `NLTK_DATA`. Without that variable the calling test is skipped, except in CI.
pub fn nltk_data(path: &str) -> Option<PathBuf> {
    let Some(root) = std::env::var_os("NLTK_DATA") else {
        assert!(std::env::var_os("PARSEWOOD_REQUIRE_DATA").is_none(), "NLTK_DATA is not set");
        eprintln!("skipped: set NLTK_DATA to test with {path}");
        return None;
    };
    let mut places = std::env::split_paths(&root).map(|root| root.join(path));
    let found = places.find(|place| place.exists());
    if found.is_none() {
        assert!(std::env::var_os("PARSEWOOD_REQUIRE_DATA").is_none(), "NLTK_DATA lacks {path}");
        eprintln!("skipped: NLTK_DATA lacks {path}");
    }
    found
}

/// A file or folder as its makers saved it, from the folder `outside` beside `NLTK_DATA`.
pub fn outside(path: &str) -> Option<PathBuf> {
    nltk_data(&format!("../outside/{path}"))
}

/// A reference file for the treebank grammar, from the folder `wsj` beside `NLTK_DATA`.
pub fn wsj(file: &str) -> Option<PathBuf> {
    nltk_data(&format!("../wsj/{file}"))
}
