//! What cannot be read is refused by name, or skipped without harm to the rest.

use parsewood::Limits;
use parsewood::treebank::{Convention, Reading, Treebank};

use crate::{despite_faults, lines, skipping, treebank};

/// The words of the trees that are left, and the lines of the faults.
fn survivors(text: &str) -> (String, Vec<usize>) {
    let read = despite_faults(text);
    let first = text.parse::<Treebank>().unwrap_err();
    assert!(first.is_skippable && read.faults().next() == Some(&first), "{first}");
    let words = read.trees().flat_map(|tree| tree.words()).collect();
    (words, read.faults().map(|fault| fault.line.unwrap()).collect())
}

#[test]
fn a_fault_costs_its_own_tree_alone() {
    for (text, words, lines) in [
        ("(S (N a))\n(S (N b)\n(S (N c))", "ac", &[2][..]),
        ("(S (N a))\n(S (N b)) (V b))\n(S (N c))", "ac", &[2]),
        ("(S (N a)\n(X (N b)\n(Y (N c))\n(S (N d)", "c", &[1, 2, 4]),
        ("(S\n (N a)\n)\n(S\n (N b))\n (V b))\n(S\n (N c))", "ac", &[6]),
        ("#1\n(S a\n#2 (b\n\n  (S\n    (N b))\n#3\n(S c)", "bc", &[2]),
        ("  (S\n    (N a)\n  (S\n    (N b))", "b", &[1]),
        ("(S N a) (Adv ))\n(S (N b))", "b", &[1]),
        ("My trees\n(S (N a))", "a", &[1]),
        ("1\t(S (N a)\n2\t(S (N b))", "b", &[1]),
        ("(S\n(N a)\n(V a))\n(S\n(N b)\n(V b)\n(S\n(N c)\n(V c))", "aacc", &[4]),
        ("(S (N 0=a) (V 1=b))\n(S (X (V 0=c) (P 2=c)) (N 1=c))", "ab", &[2]),
        ("(S (n aa aa) (n bb bb))\n(S (n New York city))", "aabb", &[2]),
    ] {
        assert_eq!(survivors(text), (words.into(), lines.into()), "{text}");
    }
}

#[test]
fn a_missing_bracket_is_found_though_a_later_tree_has_one_too_many() {
    let text = "( (S a)\n( (S b))\n( (S c)))";
    assert_eq!(survivors(text), ("b".into(), vec![1, 3]));
    let mut reading = Reading::default();
    reading.layout.push((Convention::Margins, false));
    let merged = Treebank::read_with(text.as_bytes(), &reading, &Limits::default()).unwrap();
    assert_eq!(merged.trees().len(), 1);
}

#[test]
fn a_sound_tree_need_not_be_indented() {
    assert_eq!(lines(&treebank("(S\n(S a)\n(S b))")), ["(S (S a) (S b))"]);
    assert_eq!(lines(&treebank(&"(\n(S\n(N a))\n)\n".repeat(2))), ["( (S (N a)))"; 2]);
}

#[test]
fn other_formats_are_refused_by_name() {
    for (text, name) in [
        ("#FORMAT 4\n#BOS 1\nMoos\tNN\t--\tHD\t500\n#EOS 1", "Negra"),
        ("<corpus>\n<terminals>\n<t word=\"(\"/>", "XML"),
        ("#1:1.[0] NP(Head:Nab:苔)#。(PERIODCATEGORY)", "Sinica"),
        ("1\tmoss\tmoss\tNOUN\t_\t_\t0\troot\t_\t_", "CoNLL"),
        ("(S (VP (VB 0) (RP 2)) (NP 1))\tpull weeds up", "discontinuous"),
        ("(S (VP (VB 0=pull) (RP 2=up)) (NP 1=weeds))", "discontinuous"),
        ("(S a", "no tree at all"),
    ] {
        let error = Treebank::read_with(text.as_bytes(), &skipping(), &Limits::default());
        let error = error.unwrap_err();
        assert!(
            error.cause.contains(name) && error.line.is_some() && !error.is_skippable,
            "{error}"
        );
    }
}

#[test]
fn faults_are_held_to_the_memory_limit() {
    let mut limits = Limits::default();
    limits.max_memory = 1 << 20;
    let text = "(S a)\n".to_owned() + &"(\n".repeat(10_000);
    let error = Treebank::read_with(text.as_bytes(), &skipping(), &limits).unwrap_err();
    assert!(error.cause.contains("--max-memory"), "{error}");
}

#[test]
fn many_faults_and_long_lines_take_linear_time() {
    const MANY: usize = 100_000;
    assert_eq!(despite_faults(&("(S (N a)\n".repeat(MANY) + "(S a)")).faults().len(), MANY);
    assert_eq!(despite_faults(&("(S a) /*\n".repeat(MANY) + "(S a)")).faults().len(), MANY);
    assert_eq!(treebank(&"/* a */ <s>(S é)".repeat(MANY)).trees().len(), MANY);
}
