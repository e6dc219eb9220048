//! The command's page in a running browser, under a real mouse and keyboard.

mod address;
mod picks;
mod screen;
mod tab;
mod words;

use std::process::Command;

const ENGLISH: &str = "corpora/english.cfg";
const WEIGHTED: &str = "corpora/weighted.pcfg";
/// Five trees. Its verb phrase is ambiguous, and so is "old men and women" under either reading.
const OLD_MEN: [&str; 3] = [ENGLISH, "-s", "I saw old men and women in the park"];
/// A place with 13 readings, under `S -> S S | 'b'`.
const BS: &str = "b b b b b b b b b b b b b b";

/// What a command prints, whatever its exit code.
fn parsewood(command: &[&str], arguments: &[&str]) -> String {
    let mut program = Command::new(env!("CARGO_BIN_EXE_parsewood"));
    program.current_dir(env!("CARGO_MANIFEST_DIR")).args(command).args(arguments);
    let output = program.output().unwrap();
    assert!(!output.stdout.is_empty(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn page(arguments: &[&str]) -> String {
    parsewood(&["forest", "--format", "html"], arguments)
}

fn best(arguments: &[&str]) -> String {
    parsewood(&["best", "--trees-only"], arguments).trim_end_matches('\n').into()
}
