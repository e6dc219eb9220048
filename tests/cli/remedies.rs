//! The command advises its own flags, wherever the message comes from.

use crate::harness::{Folder, run};

#[test]
fn messages_name_flags_and_nothing_of_rust() {
    let folder = Folder::new();
    let grammar = &*folder.file("g.cfg", "S -> S S | 'b'");
    let trees = &*folder.file("t.mrg", "(S (A (B a)))\n(S (A a))\n");
    let fewer = &*folder.file("f.mrg", "(S (A a))\n");
    let suite = &*folder.file("s.suite", "12345 : b\n");
    let automaton = &*folder.file("a.automaton", "start 0\nfinal 0\n");
    let cases: [(&[&str], &str); 13] = [
        (&["count", grammar, "-s", "b b"], "--max-states"),
        (&["check", grammar, "--format", "json"], "--max-states"),
        (&["table", grammar], "--max-states"),
        (&["compare", grammar, "-s", "b b"], "--max-states"),
        (&["compare", grammar, "-s", "b b", "--format", "json"], "--max-states"),
        (&["compare", grammar, "-s", "b b"], "--max-line-length"),
        (&["count", grammar, "-s", "b"], "--max-rule-length"),
        (&["count", grammar, "-s", "b"], "--max-grammar-size"),
        (&["test", grammar, suite], "--max-count-digits"),
        (&["automaton", automaton, "-s", "b"], "--max-grammar-size"),
        (&["automaton", automaton, "-s", "b b"], "--max-line-length"),
        (&["treebank", trees], "--max-tree-depth"),
        (&["treebank", trees, "--skip-faulty"], "--max-tree-depth"),
    ];
    for (arguments, flag) in cases {
        let run = run(&[arguments, &[flag, "1"]].concat());
        let said = run.stdout + &run.stderr;
        assert!(said.contains(&format!("raise it with {flag} (")), "{arguments:?}: {said}");
        assert!(!said.contains("Limits::"), "{arguments:?}: {said}");
    }
    run(&["count", trees, "-s", "a"]).says("`parsewood induce` makes");
    run(&["eval", trees, fewer]).says("and give --max-words if");
}
