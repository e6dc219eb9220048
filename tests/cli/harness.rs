//! Runs the binary, and keeps the files that a test makes.

use std::ffi::OsStr;
use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_parsewood");
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A finished run.
#[derive(Debug, PartialEq)]
pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// The command with these arguments, at the repository's root, with its three streams piped.
pub fn command(arguments: &[impl AsRef<OsStr>]) -> Command {
    let mut command = Command::new(BINARY);
    command.args(arguments).current_dir(ROOT);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn run(arguments: &[&str]) -> Run {
    pipe("", arguments)
}

/// Runs with `input` on standard input.
pub fn pipe(input: impl AsRef<[u8]>, arguments: &[&str]) -> Run {
    finish(&mut command(arguments), input.as_ref()).expect("the binary starts")
}

/// Runs any program whose streams are piped.
pub fn finish(command: &mut Command, input: &[u8]) -> std::io::Result<Run> {
    let mut child = command.spawn()?;
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // A command that ends early does not read it all.
        scope.spawn(move || stdin.write_all(input).ok());
        child.wait_with_output()
    })?;
    let [stdout, stderr] = [output.stdout, output.stderr].map(|b| String::from_utf8(b).unwrap());
    Ok(Run { code: output.status.code(), stdout, stderr })
}

impl Run {
    /// Checks the exit code.
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{self:#?}");
        self
    }

    /// Checks that standard error holds this text.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "no `{text}` in {self:#?}");
        self
    }

    pub fn lines(&self) -> Vec<&str> {
        self.stdout.lines().collect()
    }

    /// Each line of standard output, as JSON.
    #[track_caller]
    pub fn records(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).expect(line)).collect()
    }
}

/// A folder that lasts as long as the test.
pub struct Folder(pub TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// Writes a file, and gives its path.
    pub fn file(&self, name: &str, contents: impl AsRef<[u8]>) -> String {
        let path = self.0.path().join(name);
        std::fs::write(&path, contents).unwrap();
        path.to_str().unwrap().into()
    }
}

/// A sentence of `corpora/catalan.cfg`.
pub fn b(words: usize) -> String {
    vec!["b"; words].join(" ")
}
