//! Categories and meanings that grow without end.

use parsewood::{Error, Limit, Parser};

use super::parser_of;
use crate::{grammar, limits};

#[test]
fn growth_of_every_kind_meets_a_limit_and_names_its_rule() {
    for (rules, sentence) in [
        ("A[N=[S=?n]] -> A[N=?n]", "a a"),
        ("A[N=[L=?n]] -> A[N=?n] | A[N=[R=?n]]", "a a"),
        ("A[N=(?n, ?n)] -> A[N=?n]", "a a"),
        ("A[N=(?n + x)] -> E A[N=?n] E \n E ->", "a a"),
        ("A[N=<f(?n,?n)>] -> A[N=?n]", "a a"),
        ("A[N=[L=?a, R=?b]] -> A[N=?a] A[N=?b] \n A[N=e] ->", ""),
        ("A[N=[S=?n]] -> A[N=?n] A \n A[N=e] ->", "a"),
        (r"A[N=<(\P.P(P))(\P.P(P))>] -> 'a'", "a a"),
        ("A[N=[L=?a, R=?b]] -> A[N=?a] A[N=?b]", &"a ".repeat(30)),
    ] {
        let text = format!("S -> A[N=?n] A[N=?n] \n {rules} \n A[N=z] -> 'a'");
        let limits =
            limits(|limits| (limits.max_category_size, limits.max_states) = (100_000, 20_000));
        let parser = Parser::builder(&grammar(&text)).limits(limits).build().unwrap();
        let error = parser.parse(sentence).unwrap_err();
        assert!(
            matches!(&error, Error::Grows { rule, .. } if rule.ends_with("(line 2)")),
            "{rules}: {error}"
        );
        assert!(error.limit().is_some() && error.to_string().contains("limit"));
    }
}

#[test]
fn a_late_meaning_that_has_no_end_costs_only_its_tree() {
    let text = r"%start S
        S[M=<?f(?f)>] -> A[M=?f]
        A[M=<\P.P(P)>] -> 'loop'
        A[M=<\P.P(P,P)>] -> 'grow'
        A[M=<\P.P>] -> 'fine'";
    let parser = Parser::builder(&grammar(text))
        .limits(limits(|it| it.max_category_size = 40_000))
        .build()
        .unwrap();
    for word in ["loop", "grow"] {
        let forest = parser.parse(word).unwrap();
        assert_eq!(forest.count().unwrap(), 1);
        assert_eq!(forest.best().unwrap_err().limit(), Some(Limit::CategorySize(40_000)));
    }
    assert_eq!(
        parser.parse("fine").unwrap().best().unwrap().unwrap().tree.root().label(),
        r"S[M=<\P.P>]"
    );
}

#[test]
fn categories_may_grow_with_the_sentence() {
    let text = "S -> A[N=?n] B[N=?n] \n A[N=z] -> \n A[N=[S=?n]] -> A[N=?n] 'a' \n B[N=z] -> \n B[N=[S=?n]] -> B[N=?n] 'b'";
    let sentence = |a, b| "a ".repeat(a) + &"b ".repeat(b);
    let parser = parser_of(text);
    assert!(
        parser.recognize(sentence(1200, 1200)).unwrap()
            && !parser.recognize(sentence(1200, 1199)).unwrap()
    );
}

#[test]
fn what_is_remembered_between_sentences_is_bounded() {
    let entries = String::from_iter((0..300).map(|n| format!("W[ID={n}] -> 'w{n}' \n")));
    let text = format!("S -> W[ID=?a] W[ID=?a] \n {entries}");
    let parser =
        Parser::builder(&grammar(&text)).limits(limits(|it| it.max_states = 100)).build().unwrap();
    for n in 0..300 {
        assert_eq!(parser.parse(format!("w{n} w{n}")).unwrap().count().unwrap(), 1);
        assert!((1..=100).contains(&parser.state_count()));
    }
}
