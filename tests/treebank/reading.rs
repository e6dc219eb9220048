//! Files and folders as people save them.

use std::fs;

use parsewood::Limits;
use parsewood::treebank::{Induction, Score, Treebank};

use crate::{common, lines, treebank};

fn read(bytes: &[u8]) -> Result<Vec<String>, String> {
    let treebank = Treebank::read(bytes, &Limits::default());
    treebank.map(|treebank| lines(&treebank)).map_err(|error| error.to_string())
}

#[test]
fn every_way_of_saving_gives_the_same_trees() {
    let text = "( (S (NN café)\n  (VB ferme)) )\n(S (NN été))\n";
    let utf_16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let saved: [Vec<u8>; 9] = [
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        format!("\u{feff}{}", text.trim_end()).into(),
        text.replace(' ', "\t\u{a0}").replace('\n', " \n\n").into(),
        text.replace('é', "e\u{301}").into(),
        text.chars().map(|latin_1| latin_1 as u8).collect(),
        utf_16(text),
        utf_16(&format!("\u{feff}{text}")),
        format!("*x* (c) notice *x*\n# :)\n<S ID=1>\n{text}</S>").into(),
    ];
    for bytes in saved {
        assert_eq!(read(&bytes).unwrap(), ["( (S (NN café) (VB ferme)))", "(S (NN été))"]);
    }
}

#[test]
fn comment_marks_are_text_inside_a_tree() {
    assert_eq!(lines(&treebank("(S (#\n#) (X\n*))")), ["(S (# #) (X *))"]);
}

#[test]
fn faults_name_file_line_and_column() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("bad.mrg");
    for (text, fault) in [
        ("(S a)\r(é b))", "line 2, column 6: this `)` closes nothing"),
        ("(S a)\n ( (S b)\n(S c)", "line 2, column 2: the tree that begins here is never closed"),
        ("S -> 'a'", "line 1, column 1: expected `(`, which begins a tree, but found `S -> 'a'`"),
        ("\x7fELF\x02\x01\0", "line 1, column 1: expected `(`, which begins a tree, but found `␡"),
    ] {
        fs::write(&file, text).unwrap();
        for path in [&file, folder.path()] {
            let error = Treebank::load([path], &Limits::default()).unwrap_err().to_string();
            assert!(error.starts_with(&format!("{}, {fault}", file.display())), "{error}");
        }
    }
    let error = Treebank::load(["missing.mrg"], &Limits::default()).unwrap_err().to_string();
    assert!(error.starts_with("missing.mrg: cannot read the treebank: "), "{error}");
}

#[test]
fn a_folder_is_read_in_order_without_its_other_files() {
    let folder = tempfile::tempdir().unwrap();
    let load = || Treebank::load([folder.path()], &Limits::default());
    assert_eq!(load().unwrap_err().cause, "no file in this folder holds trees");
    fs::create_dir(folder.path().join("b")).unwrap();
    for (name, text) in [
        ("c.txt", "(S c)"),
        ("a.mrg", "(S a)"),
        ("b/a.prd", "(S twin)"),
        ("b/b.prd", "(S b)"),
        ("README", "Trees (three)"),
        (".a.mrg", "\0"),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    #[cfg(unix)]
    std::os::unix::fs::symlink(folder.path(), folder.path().join("b/loop")).unwrap();
    let treebank = load().unwrap();
    assert_eq!(lines(&treebank), ["(S a)", "(S b)", "(S c)"]);
    assert_eq!(
        treebank.skipped_files(),
        ["README", "b/a.prd"].map(|name| folder.path().join(name))
    );
}

#[test]
fn deep_nesting_is_refused_until_the_limit_is_raised() {
    let text = format!("{}(T w){}", "(A (B ".repeat(50_000), ")".repeat(100_000));
    assert!(read(text.as_bytes()).unwrap_err().contains("--max-tree-depth"));
    let mut limits = Limits::default();
    limits.max_tree_depth = 200_000;
    let deep = Treebank::read(text.as_bytes(), &limits).unwrap();
    assert_eq!(deep.induce(&Induction::default()).unwrap().rules().len(), 5);
    assert_eq!(Score::of(&deep, &deep, None).unwrap().matched_brackets, 100_000);
}

#[test]
fn an_endless_stream_is_refused() {
    let mut limits = Limits::default();
    limits.max_memory = 1 << 20;
    let error = Treebank::read(std::io::repeat(b' '), &limits).unwrap_err();
    assert!(error.cause.contains("--max-memory"));
}

#[test]
fn the_whole_sample_loads_from_its_folder() {
    let Some(folder) = common::nltk_data("corpora/treebank") else { return };
    assert_eq!(Treebank::load([folder], &Limits::default()).unwrap().trees().len(), 3914);
}
