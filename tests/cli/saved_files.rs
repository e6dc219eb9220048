//! Files give the same results however people save them.

use crate::harness::{Folder, run};

/// Every way of saving `text`, which has no character past Latin-1 but `œ`.
fn saved(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let units = || "\u{feff}".encode_utf16().chain(text.encode_utf16());
    let windows = |character| if character == 'œ' { 0x9c } else { character as u8 };
    vec![
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("byte-order mark", format!("\u{feff}{text}").into()),
        ("UTF-16LE", units().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16BE", units().flat_map(u16::to_be_bytes).collect()),
        ("Windows-1252", text.chars().map(windows).collect()),
        ("tabs", text.replace(' ', "\t").into()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
        ("blank lines and trailing spaces", text.replace('\n', "  \n \n").into()),
        ("no final newline", text.trim_end().into()),
        ("decomposed accents", text.replace('é', "e\u{301}").into()),
    ]
}

const GRAMMAR: &str = "S -> N 'et' N\nN -> 'café' | 'œuf'\n";

/// Checks what a command prints, with its last argument saved in every way.
#[track_caller]
fn check(arguments: &[&str], text: &str, expected: &str) {
    let folder = Folder::new();
    for (way, bytes) in saved(text) {
        let run = run(&[arguments, &[&folder.file("saved", bytes)]].concat()).exits(0);
        assert_eq!((&*run.stdout, &*run.stderr), (expected, ""), "{way}");
    }
}

#[test]
fn grammars() {
    check(&["count", "-s", "cafe\u{301} et œuf"], GRAMMAR, "1 : café et œuf\n");
}

#[test]
fn sentences_and_suites() {
    let folder = Folder::new();
    let grammar = folder.file("grammar", GRAMMAR);
    let suite = "1 : café et œuf\n1 : œuf et café\n";
    check(&["count", &grammar], "café et œuf\nœuf et café\n", suite);
    check(&["test", &grammar], suite, "2 passed, 0 failed\n");
}

#[test]
fn treebanks() {
    let tree = "(TOP (NP (N café) (N œuf)))\n";
    check(&["treebank"], "( (NP (N café)\n (N œuf)) )\n", tree);
}
