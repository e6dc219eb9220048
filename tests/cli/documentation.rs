//! The examples in the documentation and in `--help` do what they say.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use crate::harness::{BINARY, Folder, ROOT, Run, finish, run};

/// Runs a line at the repository's root, with standard error merged into standard output.
fn shell(line: &str, scratch: &Folder) -> Run {
    let others = env::var_os("PATH").unwrap_or_default();
    let own = Path::new(BINARY).parent().unwrap().to_path_buf();
    let path = env::join_paths([own].into_iter().chain(env::split_paths(&others))).unwrap();
    let mut command = Command::new("sh");
    command.args(["-c", &format!("exec 2>&1\n{line}")]).current_dir(ROOT);
    command.env("PATH", path).env("TMPDIR", scratch.0.path());
    finish(command.stdin(Stdio::piped()).stdout(Stdio::piped()), b"").unwrap()
}

/// The commands in a page's `console` fences, each with the lines that it should print.
fn transcripts(page: &str) -> Vec<(String, Vec<&str>)> {
    let (mut lines, mut found) = (page.lines(), Vec::<(String, Vec<&str>)>::new());
    while lines.any(|line| line == "```console") {
        for line in lines.by_ref().take_while(|&line| line != "```") {
            match (line.strip_prefix("$ "), found.last_mut()) {
                (Some(command), _) => found.push((command.into(), Vec::new())),
                (None, Some((command, _))) if command.ends_with(['\\', '|']) => {
                    *command = format!("{command}\n{line}");
                }
                (None, last) => last.expect("a fence begins with `$ `").1.push(line),
            }
        }
    }
    found
}

/// `...` stands for any lines. Blank lines at the end, and spaces at the ends of lines, are ignored.
fn matches(expected: &[&str], printed: &[&str]) -> bool {
    match (expected, printed) {
        ([skip, rest @ ..], _) if skip.trim() == "..." => {
            (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..]))
        }
        ([first, rest @ ..], [line, lines @ ..]) => {
            first.trim_end() == line.trim_end() && matches(rest, lines)
        }
        _ => expected.iter().chain(printed).all(|line| line.trim().is_empty()),
    }
}

#[test]
fn a_transcript_must_match() {
    assert!(matches(&["a", "...", "d"], &["a", "b", "c", "d ", ""]));
    assert!(!matches(&["a", "...", "c"], &["a", "b", "c", "d"]));
    assert!(!matches(&["a", "b"], &["a"]));
}

#[test]
fn every_console_fence_prints_what_it_shows() {
    let files = |folder: PathBuf| fs::read_dir(folder).unwrap().map(|file| file.unwrap().path());
    let pages = files(ROOT.into()).chain(files(Path::new(ROOT).join("docs")));
    let (mut commands, mut faults) = (0, String::new());
    for page in pages.filter(|file| file.extension().is_some_and(|extension| extension == "md")) {
        let (text, scratch) = (fs::read_to_string(&page).unwrap(), Folder::new());
        for (command, expected) in transcripts(&text) {
            let run = shell(&command, &scratch);
            commands += 1;
            if !matches(&expected, &run.lines()) {
                faults += &format!("\n{}:\n$ {command}\n{}", page.display(), run.stdout);
            }
        }
    }
    assert!(commands > 10, "only {commands} commands were found");
    assert!(faults.is_empty(), "these print something else than their pages show:\n{faults}");
}

fn command_names() -> Vec<String> {
    let help = run(&["--help"]).exits(0).stdout;
    let listed = help.lines().skip_while(|line| !line.starts_with("Usage:"));
    let listed = listed.take_while(|&line| line != "Options:");
    let listed = listed.filter(|line| line.starts_with("  ") && !line.starts_with("   "));
    let names = listed.filter_map(|line| line.split_whitespace().next());
    let names: Vec<_> = names.filter(|&name| name != "help").map(String::from).collect();
    assert!(names.len() > 10, "{help}");
    names
}

/// The heading above the line of help that begins with this command or option.
fn heading_of<'h>(help: &'h str, name: &str) -> &'h str {
    let is_its_line =
        |line: &str| !line.starts_with("       ") && line.split_whitespace().next() == Some(name);
    let section = help.split("\n\n").find(|section| section.lines().any(is_its_line));
    section.and_then(|section| section.lines().next()).expect(name)
}

#[test]
fn help_groups_commands_as_the_manual_does_and_options_by_their_job() {
    let manual = fs::read_to_string(Path::new(ROOT).join("docs/commands.md")).unwrap();
    let help = run(&["--help"]).exits(0).stdout;
    for name in command_names() {
        let (above, _) = manual.split_once(&format!("| `{name}` |")).expect(&name);
        let group = above.rsplit("| **").next().and_then(|it| it.split("**").next()).unwrap();
        assert_eq!(heading_of(&help, &name), format!("{group}:"));
    }
    assert_eq!(heading_of(&run(&[]).exits(2).stderr, "eval"), heading_of(&help, "eval"));

    let help = run(&["best", "-h"]).exits(0).stdout;
    let headings = ["--inside", "--raw", "--forbid"].map(|option| heading_of(&help, option));
    assert_eq!(headings, ["Options:", "Reading sentences:", "Keeping some trees:"]);
    let places = ["--inside", "--forbid", "--quiet", "--timeout", "Examples:"];
    assert!(places.map(|text| help.find(text).unwrap()).is_sorted(), "{help}");
}

#[test]
fn every_command_has_an_example_that_runs() {
    for name in command_names() {
        let help = run(&[&name, "--help"]).exits(0).stdout;
        let lines = help.lines().skip_while(|line| !line.starts_with("Example")).skip(1);
        let examples: Vec<_> = lines.take_while(|line| line.starts_with("  ")).collect();
        assert!(examples.join("\n").contains(&format!("parsewood {name} ")), "{help}");
        let run = shell(&format!("set -e\n{}", examples.join("\n")), &Folder::new()).exits(0);
        assert_ne!(run.stdout, "", "{name}");
    }
}

#[test]
fn the_manual_and_the_completions_name_every_command() {
    let manual = fs::read_to_string(Path::new(ROOT).join("docs/commands.md")).unwrap();
    let shells = ["bash", "zsh", "fish", "powershell", "elvish"];
    let scripts = shells.map(|shell| run(&["completions", shell]).exits(0).stdout);
    for name in command_names() {
        assert!(manual.contains(&format!("| `{name}")), "docs/commands.md lacks {name}");
        assert!(scripts.iter().all(|script| script.contains(&name)), "{name}");
    }
    assert!(scripts.iter().all(|script| script.contains("max-memory")));
}
