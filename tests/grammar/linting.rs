//! Warnings and lints.

use crate::grammar;

#[test]
fn each_lint_has_its_kind_and_line() {
    let text = "S -> A [0.5] | Typo [0.25] | Never [0.25]\n\
                A -> B Gap [0.3] | 'a b' [0.3]\n\
                B -> A [0.5]\n\
                B -> 'b' [0.5]\n\
                B -> 'b' [0.5]\n\
                Gap ->\n\
                Never -> Never 'x' [1]\n\
                Island -> 'i' [1]";
    let found = |lints: &[parsewood::grammar::Diagnostic]| -> Vec<_> {
        lints.iter().map(|lint| (lint.line.unwrap(), lint.kind.name())).collect()
    };
    let warnings =
        [(1, "undefined"), (2, "weight-sum"), (2, "unmatchable-terminal"), (6, "missing-weight")];
    assert_eq!(found(grammar(text).warnings()), warnings);
    let mut lints = found(&grammar(text).lint());
    lints.retain(|lint| !warnings.contains(lint));
    assert_eq!(lints, [(2, "cycle"), (5, "duplicate"), (7, "unproductive"), (8, "unreachable")]);
}

#[test]
fn messages_name_the_cause() {
    for (text, cause) in [
        ("S -> dog", "put it in quotes: 'dog'"),
        ("S -> Np\nNP -> 'a'", "did you mean `NP`?"),
        ("S -> epsilon", "write `ε`"),
        ("S -> S; | 'a'", "no punctuation"),
        ("S -> 'a' 0.5", "square brackets"),
        ("S -> S# why", "space before the `#`"),
        ("%start Top\nS -> 'a'", "`%start` must name"),
        ("S -> ''", "not an empty rule"),
        ("S -> 'a' |\n| 'b'", "empty alternative"),
        ("S -> 'a' [0.1] | 'b' [0.2]", "sum to 0.3,"),
        (
            "S -> A | 'a'\nA -> S E\nE ->",
            "cycle S -> A -> S, as the rest of `A -> S E` can be empty",
        ),
        ("S -> 'a'\nS -> 'a'", "first on line 1"),
    ] {
        let first = grammar(text).lint()[0].to_string();
        assert!(first.contains(cause), "{text}: {first}");
    }
}

#[test]
fn recursion_and_rounded_weights_are_not_faults() {
    assert_eq!(grammar("S -> S S [0.333] | 'a' S [0.333] | 'a' [0.333]").lint(), []);
}
