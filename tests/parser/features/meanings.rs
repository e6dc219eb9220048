//! Formulas, tuples and sets, and the features that wait for a tree.

use parsewood::features::Kind;
use parsewood::render::features_json;
use parsewood::{Count, Limits};

use super::{parser_of, trees};

/// The root's `M`, if its rule has `built`, and its children have `?a` and `?b`.
fn built(built: &str, a: &str, b: &str) -> String {
    let text = format!(
        "%start S \n S[M={built}] -> A[M=?a] B[M=?b] \n A[M={a}] -> 'a' \n B[M={b}] -> 'b'"
    );
    let tree = parser_of(&text).parse("a b").unwrap().best().unwrap().unwrap().tree;
    let meaning = tree.root().category().unwrap().get("M").unwrap();
    if let Kind::Formula(formula) = meaning.kind() { formula } else { meaning.to_string() }
}

#[test]
fn formulas_are_reduced_without_capture_and_printed_as_nltk_does() {
    let (every, some) = (r"<\P.all x.(fern(x) -> P(x))>", r"<\y.exists x.(pot(x) & fill(y,x))>");
    for (rule, a, b, expected) in [
        ("<?a(?b)>", r"<\x.grow(x)>", "<moss>", "grow(moss)"),
        ("<app(?a,?b)>", r"<\x y.see(y,x)>", "<moss>", r"\y.see(y,moss)"),
        ("<?a(?b)>", every, some, "all x.(fern(x) -> exists z1.(pot(z1) & fill(x,z1)))"),
        ("<?a(?b)>", every, r"<\y.exists x.pot(x)>", "all x.(fern(x) -> exists x.pot(x))"),
        (r"<\y.(?a & ?b)>", "<wet(y)>", "<dry(y)>", r"\z1.(wet(y) & dry(y2))"),
        ("<?a & ?b>", "<p1 and q1>", "<not r or s != t>", "(p1 & q1 & (-r | -(s = t)))"),
        (
            "<?a <-> -?b>",
            "<all x y.see(x,y)>",
            r"<\x.P(x)(moss)>",
            "(all x y.see(x,y) <-> -P(moss))",
        ),
        ("<see(?a,?b)>", "<@x>", "<@x>", "see(z1,z2)"),
        ("<age(?a,?b)>", "moss", "3", "age(moss,3)"),
        ("<?a(?b,?c)>", r"<\x.(x)>", "<see>", "see(?c)"),
    ] {
        assert_eq!(built(rule, a, b), expected);
    }
}

#[test]
fn sequences_are_joined_once_their_variables_are_bound() {
    for (rule, a, b, expected) in [
        ("(?a + WHERE + ?b)", "(SELECT, x)", "'y = 1'", "(SELECT, x, WHERE, 'y = 1')"),
        ("(?a, ?b)", "(x, y)", "(/)", "((x, y), ())"),
        ("(?a + ?b + ?c)", "(x)", "y", "((x)+y+?c)"),
        ("{?a + ?b}", "{y, x}", r"{x, <\x.f(x)>, <\y.f(y)>}", r"{<\x.f(x)>, x, y}"),
        ("{?a + ?b}", "{/}", "{/}", "{/}"),
        ("[?a, [F=?b]]", "1", "None", "[1, [F=None]]"),
    ] {
        assert_eq!(built(rule, a, b), expected);
    }
}

#[test]
fn a_tested_term_is_compared_whole_after_reduction() {
    let text = r"S -> A[M=<\y.see(y,moss)>] 'yes' | A[M=<\y.see(moss,y)>] 'no' | A[M=(?v)] 'never'
        A[M=<?f(moss)>] -> B[M=?f] \n B[M=<\z x.see(x,z)>] -> 'a'"
        .replace("\\n", "\n");
    assert_eq!(["a yes", "a no", "a never"].map(|it| trees(&text, it).len()), [1, 0, 0]);
}

#[test]
fn a_term_on_a_right_side_has_what_earlier_children_have_bound() {
    for (wanted, bound, found) in [
        ("(?x, b)", "a", "(a, b)"),
        ("<wet(?x)>", "<moss>", "<wet(moss)>"),
        ("{?x + b}", "{c}", "{b, c}"),
    ] {
        let text = format!(
            "S -> B[F=?x] A[F={wanted}] \n B[F={bound}] -> 'b' \n B[F=z] -> 'z' \n A[F={found}] -> 'a'"
        );
        assert_eq!([trees(&text, "b a").len(), trees(&text, "z a").len()], [1, 0], "{wanted}");
        assert!(parser_of(&text).session().feed("b a").unwrap(), "{wanted}");
    }
}

#[test]
fn no_way_to_build_a_meaning_stops_packing() {
    let sentence = format!("pot{}", " near pot".repeat(30));
    for (parent, child, leaf) in [
        ("M=<near(?a,?b)>", "M=?_", "M=<pot>"),
        ("M=[L=?a, R=?b]", "M=?_", "M=pot"),
        ("M=(?a + of + ?b + end)", "M=?_", "M=pot"),
        ("M=[CORE=<near(?a,?b)>, STORE=(/)]", "M=[CORE=?_]", "M=[CORE=<pot>]"),
        ("M=[N=?n, L=?a, R=?b], NUM=?n", "M=?_, NUM=?n", "M=pot, NUM=sg"),
    ] {
        let [a, b] = ["?a", "?b"].map(|variable| child.replace("?_", variable));
        // A preposition's meaning may be tested without harm to those of other categories.
        let text = format!(
            "%start NP \n NP[{parent}] -> NP[{a}] P[M=near] NP[{b}] \n NP[{leaf}] -> 'pot' \n P[M=near] -> 'near'"
        );
        let forest = parser_of(&text).parse(&*sentence).unwrap();
        assert_eq!(forest.count().unwrap(), 3_814_986_502_092_304, "{parent}");
        let [first, second] = [0u8, 1].map(|at| forest.nth_tree(at).unwrap().unwrap());
        assert_ne!(first.root().category(), second.root().category(), "{parent}");
    }
}

#[test]
fn many_small_values_that_are_only_gathered_do_not_stop_it_either() {
    let all = |each: fn(usize) -> String| String::from_iter((0..40).map(each));
    let text = format!(
        "S[{}] -> {} \n W[S=1] -> 'w' \n W[S=2] -> 'w'",
        all(|n| format!("F{n}=?v{n},")),
        all(|n| format!("W[S=?v{n}] "))
    );
    assert_eq!(parser_of(&text).parse("w ".repeat(40)).unwrap().count().unwrap(), 1 << 40);
}

#[test]
fn a_feature_that_can_clash_in_any_way_is_not_late() {
    for (rules, count) in [
        // It is taken apart, but is no structure.
        ("S[M=[OF=?x]] -> A[M=[IN=?x]] \n A[M=atom] -> 'a'", 0),
        ("S[M=[OF=?x]] -> A[M=[IN=?x]] \n A[M=?m] -> B[N=?m] \n B[N=[]/X] -> 'a'", 0),
        // It shares its value with one that is tested.
        ("S[M=[OF=?x]] -> A[M=[IN=?x], NUM=sg] \n A[M=?v, NUM=?v] -> 'a'", 0),
        // It lies in a category that holds itself.
        ("S[M=[OF=?x]] -> A[M=?x, SELF=[M=q]] \n (1)A[M=p, SELF->(1)] -> 'a'", 0),
        ("S[M=[OF=?x]] -> A[M=?x] A[M=?x] \n A[M=p] -> 'a' \n A[M=q] ->", 0),
        // The rules differ only in what they bind of it through another feature.
        ("S[M=[OF=?m]] -> A[M=?m, NUM=sg] | A[M=?m, NUM=pl] \n A[M=[N=?n], NUM=?n] -> 'a'", 2),
        // They make the same meaning in the same way.
        ("S[M=[OF=?m]] -> A[M=?m, +F] | A[M=?m, +G] \n A[M=p] -> 'a'", 1),
    ] {
        assert_eq!(trees(&format!("%start S \n {rules}"), "a").len(), count, "{rules}");
    }
    assert!(
        trees("%start S[M=[OF=q]] \n S[M=[OF=?x]] -> A[M=?x] \n A[M=p] -> 'a'", "a").is_empty()
    );
}

#[test]
fn a_meaning_that_grows_round_a_cycle_gives_infinitely_many_trees() {
    let forest =
        parser_of("%start A \n A[M=[S=?m]] -> A[M=?m] \n A[M=z] -> 'a'").parse("a").unwrap();
    assert_eq!(forest.count().unwrap(), Count::Infinite);
    assert_eq!(forest.trees().nth(2).unwrap().unwrap().root().label(), "A[M=[S=[S=z]]]");
}

#[test]
fn deep_meanings_need_no_deep_stack() {
    let work = || {
        for (step, first) in
            [("[S=?m]", "z"), ("<f(?m)>", "<z0>"), ("{?m}", "z"), (r"<\x.?m>", "<z0>")]
        {
            let text = format!("%start A \n A[M={step}] -> A[M=?m] 'a' \n A[M={first}] ->");
            let tree =
                parser_of(&text).parse("a ".repeat(400)).unwrap().best().unwrap().unwrap().tree;
            let json = features_json(tree.root().category().unwrap(), &Limits::default()).unwrap();
            assert!(json.len() > 800 && tree.root().label().len() > 800);
        }
    };
    std::thread::Builder::new().stack_size(96 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn json_has_every_kind_of_value_and_ends_on_a_cycle() {
    let category =
        r#"(1)X[A=(2)[+B, C=?v], D->(2), E=[UP->(1)], F=(1, 'a"b', None), G={/}, H=(?v + a)]/?t"#;
    let expected = r#"{"A":{"B":true,"C":"?v"},"D":{"B":true,"C":"?v"},"E":{"UP":{"*cycle*":2}},"F":[1,"a\"b",null],"G":[],"H":"(?v+a)","*slash*":{"*type*":"?t"}}"#;
    assert_eq!(features_json(&category.parse().unwrap(), &Limits::default()).unwrap(), expected);
}

#[test]
fn two_rules_differ_if_only_one_ties_its_meaning_to_a_tested_feature() {
    let top = "%start S \n S[M=[OF=?m]] -> B[F=q, M=?m] \n B[F=?f, M=[W=?f]] -> 'a' \n";
    let found = trees(&format!("{top} B[F=?f, M=[W=?w]] -> 'a'"), "a");
    let is_tied = |tree: &&String| tree.starts_with("(S[M=[OF=[W=q]]]");
    assert_eq!((found.len(), found.iter().filter(is_tied).count()), (2, 1), "{found:?}");
    assert_eq!(trees(&format!("{top} B[F=?g, M=[W=?g]] -> 'a'"), "a").len(), 1);
}
