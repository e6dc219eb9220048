//! Order, conversations, closed pipes, full disks and interrupts.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use crate::harness::{BINARY, Folder, ROOT, b, command, finish, pipe, run};

const CATALAN: &str = "corpora/catalan.cfg";
/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

/// A run in progress, whose lines are read only on demand. It is killed if its test ends first.
struct Running {
    child: Child,
    lines: mpsc::Receiver<String>,
}

impl Running {
    fn new(arguments: &[&str]) -> Self {
        Self::of(command(&[arguments, &["--timeout", "none"]].concat()))
    }

    fn of(mut command: Command) -> Self {
        let mut child = command.spawn().unwrap();
        let (stdout, (sender, lines)) = (child.stdout.take().unwrap(), mpsc::sync_channel(0));
        thread::spawn(move || {
            let mut stdout = BufReader::new(stdout);
            let mut line = String::new();
            while stdout.read_line(&mut line).unwrap() > 0
                && sender.send(std::mem::take(&mut line)).is_ok()
            {}
        });
        Self { child, lines }
    }

    fn send(&mut self, text: &str) {
        self.child.stdin.as_ref().unwrap().write_all(text.as_bytes()).unwrap();
    }

    fn line(&self) -> String {
        self.lines.recv_timeout(PATIENCE).expect("a line")
    }

    fn signal(&self, name: &str) {
        let line = format!("kill -{name} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &line]).status().unwrap().success());
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).ok();
    }
}

/// A signal that the tests themselves were started to ignore does not end the command.
fn is_fatal(signal: &str) -> bool {
    !Command::new("sh").args(["-c", &format!("kill -{signal} $$")]).status().unwrap().success()
}

#[test]
fn results_and_reasons_keep_their_order_on_any_threads() {
    let sentence = |line: usize| match line % 997 {
        0 => b(60),
        1..=5 => format!("b {line}"),
        _ => b(line % 4),
    };
    let input: String = (0..20_000).map(|line| sentence(line) + "\n").collect();
    let [one, many] = ["1", "7"].map(|n| pipe(&input, &["parse", CATALAN, "--threads", n]));
    assert!(one == many);
    let echoed = many.stdout.lines().filter_map(|line| Some(line.split_once(" : ")?.1));
    assert!(echoed.eq(input.lines().filter(|line| !line.is_empty())));
    assert_eq!(many.stderr.lines().count(), 105);
}

#[test]
fn answers_larger_than_the_backlog_keep_their_order() {
    let folder = Folder::new();
    let label = "S".repeat(2000);
    let grammar = folder.file("grammar", format!("{label} -> {label} {label} | 'b'"));
    let input = format!("{}\nb\n", b(8)).repeat(3);
    let [one, many] =
        ["1", "4"].map(|n| pipe(&input, &["parse", &grammar, "--all", "--threads", n]));
    assert!(one.stdout.len() > 2 << 24 && one == many);
}

#[test]
fn each_answer_comes_without_more_input() {
    for threads in ["1", "4"] {
        let mut running = Running::new(&["count", CATALAN, "--threads", threads]);
        for (words, count) in [(1, 1), (3, 2), (4, 5)].repeat(20) {
            running.send(&format!("{}\r\n\nb", b(words)));
            assert_eq!(running.line(), format!("{count} : {}\n", b(words)));
            running.send("\n");
            assert_eq!(running.line(), "1 : b\n");
        }
    }
}

#[test]
fn a_slow_sentence_does_not_hold_back_those_before_it() {
    for threads in ["1", "4"] {
        let mut running = Running::new(&["count", CATALAN, "--threads", threads]);
        running.send(&format!("{}{}\nb\n", "b\n".repeat(100), b(3000)));
        (0..100).for_each(|_| assert_eq!(running.line(), "1 : b\n"));
    }
}

#[test]
fn a_closed_pipe_ends_endless_output_quietly() {
    let endless: [&[&str]; 4] = [
        &["parse", "corpora/cyclic.cfg", "--all"],
        &["parse", "corpora/cyclic.cfg", "--all", "--format", "jsonl"],
        &["best", "corpora/cyclic.cfg", "-k", "1000000000000"],
        &["generate", "corpora/english.cfg", "-n", "1000000000000"],
    ];
    for arguments in endless {
        let mut child = command(arguments).spawn().unwrap();
        // Standard input stays open, so another thread is waiting for it.
        let mut stdin = child.stdin.take().unwrap();
        stdin.write_all(b"snow melts\n").unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 1000]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]), "{arguments:?}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let commands: [&[&str]; 4] = [
        &["count", CATALAN, "-s", "b"],
        &["induce", "corpora/treebank"],
        &["completions", "bash"],
        &["--help"],
    ];
    for arguments in commands {
        let full = File::options().write(true).open("/dev/full").unwrap();
        let output = command(arguments).stdout(full).output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write standard output"));
    }
}

#[test]
fn an_interrupt_leaves_whole_lines_even_in_a_full_pipe() {
    let (name, number) = if is_fatal("INT") { ("INT", 2) } else { ("TERM", 15) };
    let mut running = Running::new(&["parse", CATALAN, "--all", "--trees-only", "-s", &b(30)]);
    let first = running.line();
    thread::sleep(Duration::from_millis(200));
    running.signal(name);
    assert_eq!(running.child.wait().unwrap().signal(), Some(number));
    assert!(running.lines.iter().all(|line| line.len() == first.len() && line.ends_with(")\n")));
}

#[test]
fn a_file_is_replaced_whole_or_not_at_all() {
    let folder = Folder::new();
    let output = folder.file("counts", "old\n");
    let files = || fs::read_dir(folder.0.path()).unwrap().count();
    let assert_holds =
        |text| assert_eq!((&*fs::read_to_string(&output).unwrap(), files()), (text, 1));

    run(&["count", CATALAN, "missing", "-o", &output]).exits(2);
    assert_holds("old\n");
    for signal in ["INT", "TERM", "HUP", "USR1"].into_iter().filter(|name| is_fatal(name)) {
        let mut running = Running::new(&["count", CATALAN, "-o", &output]);
        running.send("b\na\n");
        // The reason for the second line comes after the first one's count is written.
        running.child.stderr.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        running.signal(signal);
        let _open = running.child.stdin.take();
        assert!(running.child.wait().unwrap().signal().is_some());
        assert_holds("old\n");
    }
    assert_eq!(run(&["count", CATALAN, &output, "-o", &output]).exits(0).stdout, "");
    assert_holds("0 : old\n");
}

#[test]
fn a_replaced_file_keeps_its_links_and_its_mode() {
    let folder = Folder::new();
    let (target, link) = (folder.file("target", ""), folder.0.path().join("link"));
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&target, &link).unwrap();
    run(&["count", CATALAN, "-s", "b", "-o", link.to_str().unwrap()]).exits(0);
    assert_eq!(fs::read_to_string(&target).unwrap(), "1 : b\n");
    assert_eq!(fs::metadata(&target).unwrap().permissions().mode() & 0o777, 0o640);
}

/// The command, started by a shell that has first run `setup`.
#[cfg(target_os = "linux")]
fn after(setup: &str, arguments: &[&str]) -> Command {
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("{setup}; exec \"$0\" \"$@\""), BINARY]).args(arguments);
    shell.current_dir(ROOT).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    shell
}

/// Runs with about 600 MB of addresses.
#[cfg(target_os = "linux")]
fn pipe_in_few_addresses(input: &str, arguments: &[&str]) -> crate::harness::Run {
    finish(&mut after("ulimit -v 600000", arguments), input.as_bytes()).unwrap()
}

#[test]
#[cfg(target_os = "linux")]
fn an_ignored_signal_stays_ignored() {
    let mut running = Running::of(after("trap '' INT HUP", &["count", CATALAN]));
    for signal in ["INT", "HUP", "TERM"] {
        running.send("b\n");
        assert_eq!(running.line(), "1 : b\n");
        running.signal(signal);
        thread::sleep(Duration::from_millis(100));
    }
    let _open = running.child.stdin.take();
    assert_eq!(running.child.wait().unwrap().signal(), Some(15));
}

#[test]
#[cfg(target_os = "linux")]
fn a_long_line_in_little_memory_costs_that_line() {
    let folder = Folder::new();
    let grammar = folder.file("grammar", "S -> S 'b' | 'b'");
    for limit in ["ulimit -v 200000", "ulimit -d 200000"] {
        for (token, times) in [
            ("b ", 6_000_000),
            ("b ", 1_500_000),
            ("x ", 1_500_000),
            ("b", 6_000_000),
            ("b/b ", 1_500_000),
        ] {
            let (next, tagged) =
                if token.contains('/') { ("b/b", &["--tagged"][..]) } else { ("b", &[][..]) };
            let arguments = [&["count", &grammar, "--format", "jsonl"], tagged].concat();
            let input = format!("{}\n{next}\n", token.repeat(times));
            let run = finish(&mut after(limit, &arguments), input.as_bytes()).unwrap();
            let last = run.lines().last().copied().filter(|_| matches!(run.code, Some(0 | 1)));
            assert_eq!(
                last,
                Some(r#"{"line":2,"tokens":["b"],"count":"1"}"#),
                "{limit}: {}",
                run.stderr
            );
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_file_too_large_for_little_memory_is_refused() {
    let folder = Folder::new();
    let words: String = (0..1_000_000).map(|number| format!(" | 'w{number}'")).collect();
    let grammar = folder.file("grammar", format!("S -> 'w'{words}"));
    let trees = folder.file("trees", format!("(S {})", "(N a) ".repeat(2_000_000)));
    for (arguments, flag) in
        [(["check", &grammar], "--max-grammar-size"), (["induce", &trees], "--max-memory")]
    {
        finish(&mut after("ulimit -v 200000", &arguments), b"").unwrap().exits(2).says(flag);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_piece_of_a_partial_parse_takes_room_for_its_own_words_alone() {
    let arguments = ["parse", "corpora/expressions.cfg", "--partial", "--trees-only"];
    let run = pipe_in_few_addresses(&"n ".repeat(20_000), &arguments).exits(0);
    assert_eq!(run.stdout.matches("(F n)").count(), 20_000);
}

#[test]
#[cfg(target_os = "linux")]
fn the_defaults_keep_within_a_limit_on_addresses() {
    let input = format!("{}{}n\nn\n", "n\n".repeat(50_000), "n + ".repeat(3_000_000));
    let run =
        pipe_in_few_addresses(&input, &["count", "corpora/expressions.cfg", "--threads", "64"]);
    assert_eq!(run.stdout.matches("1 : n\n").count(), 50_001, "{}", run.stderr);
    run.exits(1).says("--max-memory");
}
