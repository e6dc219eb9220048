//! Clashes, and the lints that find them before any sentence does.

use super::{SHEEP, parser_of};
use crate::grammar;

fn reason(text: &str, sentence: &str) -> String {
    parser_of(text).diagnose(sentence).unwrap().unwrap().to_string()
}

#[test]
fn a_clash_names_its_rule_feature_values_and_words() {
    assert_eq!(
        reason(SHEEP, "moss hit they"),
        "`VP[NUM=?n] -> V[NUM=?n] NP[CASE=acc]` (line 4) fails over `hit they` (words 2 to 3): \
         it needs CASE=acc, but the NP `they` has CASE=nom"
    );
    assert!(
        reason(SHEEP, "ferns grows moss")
            .ends_with("it needs NUM=pl, but the VP `grows moss` has NUM=sg")
    );
    let start = SHEEP.replace("%start S", "%start S[NUM=sg]");
    assert!(
        reason(&start, "they grow")
            .starts_with("the start category `S[NUM=sg]` fails over `they grow`")
    );
    let gap = "S -> V[+FIN] NP \n NP/NP -> \n NP -> 'it' \n V[+FIN] -> 'see' \n V[-FIN] -> 'seen'";
    assert!(reason(gap, "see").ends_with("it needs no slash, but an empty NP has /NP"));
    assert!(reason(gap, "seen it").ends_with("it needs +FIN, but the V `seen` has -FIN"));
    let nested = "S -> A[F=?f] B[F=?f] \n A[F=[G=[H=1]]] -> 'a' \n B[F=[G=[H=2]]] ->";
    assert!(reason(nested, "a").ends_with("it needs F.G.H=1, but an empty B has F.G.H=2"));
}

#[test]
fn the_clash_is_that_of_the_rule_that_came_nearest() {
    let text = "S -> V[SUBCAT=copula] NP[CASE=nom] | V[SUBCAT=trans] NP[CASE=acc] | V[SUBCAT=trans] NP[CASE=dat, NUM=sg]
        V[SUBCAT=trans] -> 'see' \n NP[CASE=nom, NUM=pl] -> 'they'";
    let clash = parser_of(text).diagnose("see they").unwrap().unwrap().clash.unwrap();
    assert_eq!((clash.rule.unwrap().index(), &*clash.expected, clash.child), (1, "acc", 1..2));
}

#[test]
fn a_sentence_that_the_backbone_lacks_fails_where_the_features_stop_it() {
    assert_eq!(
        reason(SHEEP, "ferns moss"),
        "unexpected `moss` at word 2; expected `grow` or `hit`"
    );
    assert!(reason(SHEEP, "ferns grwo").starts_with("unknown word `grwo`"));
}

fn lints(text: &str) -> Vec<String> {
    grammar(text).lint().iter().map(|lint| format!("{}: {lint}", lint.kind.name())).collect()
}

#[test]
fn slips_are_found_and_a_sound_grammar_has_none() {
    assert_eq!(lints(SHEEP), [""; 0]);
    assert_eq!(lints(include_str!("../../../corpora/features.fcfg")), [""; 0]);
    for (right, wrong, expected) in [
        (
            "N[NUM=sg]",
            "N[NMU=sg]",
            "lone-feature: line 8: the feature `NMU` is used only once; did you mean `NUM`?",
        ),
        (
            "N[NUM=pl]",
            "N[NUM=Pl]",
            "lone-value: line 9: the value `Pl` of `NUM` is used only once; did you mean `pl`?",
        ),
        (
            "-> N[NUM=?n]",
            "-> N[NUM=?m]",
            "lone-variable: line 5: the variable `?m` is used only once",
        ),
        (
            "V[NUM=?n] NP[",
            "V[NUM=du] NP[",
            "unsatisfiable: line 4: nothing can satisfy `VP[NUM=?n] -> V[NUM=du] NP[CASE=acc]`; no phrase fits `V[NUM=du]`",
        ),
        ("%start S", "%start S[NUM=du]", "unsatisfiable: nothing can satisfy the start category"),
        ("NP[NUM=?n] -> N", "NP[NUM=?n] -> NP[NUM=?n] | N", "cycle: line 5: cycle through"),
    ] {
        let found = lints(&SHEEP.replace(right, wrong));
        assert!(found.iter().any(|lint| lint.starts_with(expected)), "{found:#?}");
    }
    let deep = "S -> A[F=[G=?g]] B[F=[G=?g]] \n A[F=[G=1]] -> 'a' \n B[G=1] -> 'b'";
    assert!(lints(deep)[0].starts_with("lone-feature: line 3: the feature `G` stands outside"));
    let untested =
        "S -> A \n A[T=past] -> 'a' \n A[T=past] -> 'b' \n A[T=pats] -> 'c' \n A[T=now] -> 'd'";
    assert!(matches!(&lints(untested)[..], [only] if only.ends_with("did you mean `past`?")));
    let together = "S -> A[F=?f] B[F=?f] | A B \n A[F=1] -> 'a' \n B[F=2] -> 'b'";
    assert!(
        lints(together)
            .iter()
            .any(|lint| lint.contains("no phrase fits `B[F=?f]`, after what stands before it"))
    );
    // Features break this cycle of the backbone, nothing tests the lemmas, and `?_` is meant to be alone.
    let sound =
        "S -> A[L=1, X=?_] \n A[L=1] -> A[L=0] \n A[L=0, X=ivy] -> 'ivy' \n A[L=0, X=oak] -> 'oak'";
    assert_eq!(lints(sound), [""; 0]);
}

#[test]
fn traps_of_the_notation_draw_a_warning_on_loading() {
    for (text, expected) in [
        ("S[SEM=<?v(?n)>] -> N[SEM=?n] V[SEM=?v] \n N -> 'n' \n V -> 'v'", "write `%start S`"),
        (
            "S -> NP S/NP \n S/?x -> 'v' NP/?x \n NP/?x -> \n NP -> 'n' \n S/NP -> 'w'",
            "`%features`",
        ),
    ] {
        let grammar = grammar(text);
        let [only] = grammar.warnings() else { panic!("{:?}", grammar.warnings()) };
        assert!(only.to_string().contains(expected), "{only}");
    }
}
