//! Reading, building and writing feature grammars.

use parsewood::features::{Kind, Value};
use parsewood::{Grammar, GrammarBuilder, Parser};

use super::{SHEEP, trees};
use crate::grammar;

#[test]
fn every_form_is_written_so_that_it_reads_back() {
    for (written, printed) in [
        ("X[ B = 'sg' , A=\"3\", C=3, D=-07, ]", "X[A='3', B=sg, C=3, D=-7]"),
        ("X[A=True, -B, +inf, C=None, D='None']", "X[+A, -B, C=None, D='None', +inf]"),
        (
            r#"X[A='it\'s', B=r'\d', C=u"\u00e9\n", D='''a'b''', E='']"#,
            r#"X[A="it's", B='\\d', C='é\u000a', D="a'b", E='']"#,
        ),
        ("X[B=(7)[], A=(2)Y[C->(2)], D->(7)]", "X[A=(1)Y[C->(1)], B=(2)[], D->(2)]"),
        ("(1)X[SELF->(1)]", "(1)X[SELF->(1)]"),
        ("X[A=[a, ?b, (1)[], ->(1)]]", "X[A=[a, ?b, (1)[], ->(1)]]"),
        ("X[] /NP[+WH]/ ?x", "X/NP[+WH]/?x"),
        ("X[*slash*=NP, A=[*type*='a b'], B=?t[]/[C=1]]", "X[A=[*type*='a b'], B=?t[]/[C=1]]/NP"),
        (
            "X[A=(/), B={}, C=(1), D=(a + (b, c)), E={?x + b}]",
            "X[A=(), B={/}, C=(1), D=(a, b, c), E={?x+b}]",
        ),
        (
            r"X[A=<\x y . see ( x , y )>, B=<a => b <=> c>]",
            r"X[A=<\x y.see(x,y)>, B=<((a -> b) <-> c)>]",
        ),
        (
            r"X[A=<(exists x.P(x)) = q>, B=<a & (b & c)>]",
            r"X[A=<((exists x.P(x)) = q)>, B=<(a & (b & c))>]",
        ),
        (r"X[A=<app(?f, ?x)>, B=<app(?F,?x)>]", r"X[A=<?f(?x)>, B=<(app(?F,?x))>]"),
        ("X[A=1, \\\n  B=<f( \\\n a)>]", "X[A=1, B=<f(a)>]"),
        ("N'[число=ед, 'two words'=1, a-b=2]", "<N'>[a-b=2, 'two words'=1, число='ед']"),
        ("<A/B>[C=1]", "<A/B>[C=1]"),
    ] {
        let read = grammar(&format!("%start S \n {written} -> 'x' [0.5] \n S -> {written}[0.25]"));
        let rules: Vec<_> = read.rules().map(|rule| rule.to_string()).collect();
        assert_eq!(rules, [format!("{printed} -> \"x\" [0.5]"), format!("S -> {printed} [0.25]")]);
        assert_eq!(grammar(&read.to_string()), read);
    }
    assert_ne!(grammar("S -> A[F=1]"), grammar("S -> A[F='1']"));
}

#[test]
fn only_a_bracket_or_the_directive_makes_a_feature_grammar() {
    let slashes = "S -> 'a' S/X \n S/?x -> 'b'";
    assert!(!grammar(slashes).has_features() && trees(slashes, "a b").is_empty());
    for text in [
        format!("{slashes} \n %features"),
        format!("%start S[] \n {slashes}"),
        format!("{slashes} \n T[] -> S"),
    ] {
        assert_eq!(trees(&text, "a b"), ["(S a (S/?x b))"]);
        assert_eq!(grammar(&grammar(&text).to_string()), grammar(&text));
    }
    assert!(!grammar("S -> A[0.5] | A 'b'[0.5] # A[F=1] \n A -> '[F=1]' [1]").has_features());
}

#[test]
fn the_start_is_the_first_left_side_with_its_features_unless_it_is_named() {
    let text = "S[+FIN] -> 'a' \n S[-FIN] -> 'b' \n S/S -> 'c'";
    let accepted =
        |grammar: Grammar| ["a", "b", "c"].map(|it| Parser::new(&grammar).recognize(it).unwrap());
    assert_eq!(accepted(grammar(text)), [true, false, false]);
    for (start, expected) in [
        ("S", [true, true, false]),
        ("S[-FIN]", [false, true, false]),
        ("S/?x", [false, false, true]),
        ("S[NEW=word]", [true, true, false]),
    ] {
        let started = grammar(text).with_start(start).unwrap();
        assert_eq!(grammar(&started.to_string()), started);
        assert_eq!(accepted(started), expected, "{start}");
    }
    assert!(
        grammar(text).with_start("T[+FIN]").is_err() && grammar(text).with_start("S[").is_err()
    );
}

#[test]
fn a_grammar_as_nltk_prints_it_is_read() {
    let printed = "Grammar with 2 productions (start state = S[-INV])
        NP[NUM='sg']/NP[] -> 'it\\'s'
        S[-INV] -> NP[NUM=?n]/?x[]";
    assert_eq!(trees(printed, "it's"), ["(S[-INV] (NP[NUM=sg]/NP it's))"]);
}

#[test]
fn mistakes_have_their_line_column_and_remedy() {
    for (line, column, expected) in [
        ("A[NUM=sg -> 'a'", 2, "end it with `]` before the arrow"),
        ("A -> B[NUM=sg", 7, "unclosed `[`"),
        ("A[NUM=sg PER=3] -> 'a'", 10, "part the items with commas"),
        ("A[NUM=sg|pl] -> 'a'", 9, "a rule for each"),
        ("A[NUM=sg, NUM=pl] -> 'a'", 11, "given twice"),
        ("A[sg] -> 'a'", 3, "`sg` has no value"),
        ("A[NUM=] -> 'a'", 7, "expected a value"),
        ("A[AGR=3sg] -> 'a'", 7, "put it in quotes: '3sg'"),
        ("A[X=1.5] -> 'a'", 5, "put it in quotes"),
        ("A[X='a] -> B", 5, "unclosed quote"),
        ("A[X->(1)] -> 'a'", 6, "no structure is marked (1)"),
        ("A[X=(1)[], Y=(1)[]] -> 'a'", 14, "marks two structures"),
        ("A[X=<f(x)] -> B", 10, "end the formula with `>`"),
        ("A[X=<f(x>] -> B", 9, "expected `,` or `)`"),
        (r"A[X=<\dog.f(dog)>] -> B", 7, "one letter"),
        ("A[X=<f(a & b)>] -> B", 10, "parentheses of its own"),
        ("A[X=<DRS([x],[])>] -> B", 10, "DrtParser"),
        ("A[X=1] B -> 'a'", 8, "expected `->`"),
        ("A -> ?x[F=1]", 6, "needs a name"),
        ("A -> B [F=1]", 8, "directly after"),
        ("A -> B/", 8, "expected a category"),
        (&format!("A[X={}] -> B", "[Y=".repeat(200)), 305, "more than 100 deep"),
        (&format!("A[X=<{}>] -> B", "(".repeat(300)), 206, "more than 200 deep"),
    ] {
        let error = format!("S[F=1, \\\n G=2] -> 's' \n{line}").parse::<Grammar>().unwrap_err();
        let [only] = error.diagnostics() else { panic!("{error}") };
        assert_eq!(
            (only.line, only.snippet.as_ref().unwrap().column),
            (Some(3), column),
            "{error}"
        );
        assert!(only.to_string().contains(expected), "{error}");
    }
}

#[test]
fn a_builder_makes_what_a_file_does() {
    let mut builder = GrammarBuilder::new();
    let (plain, word) = (builder.nonterminal("N"), builder.terminal("moss"));
    builder.rule(plain, &[word]);
    let (parent, child) = (builder.category("NP[NUM=?n]/?x"), builder.category("N"));
    let child = builder.feature(child, "NUM", "?n".parse::<Value>().unwrap());
    let child = builder.feature(child, "LEMMA", "it's ?n");
    let child = builder.feature(child, "PER", 3);
    builder.rule(parent, &[child]).rule(plain, &[word]).start(parent);
    let text = "%start NP[NUM=?n]/?x \n N -> 'moss' \n NP[NUM=?n]/?x -> N[NUM=?n, LEMMA=\"it's ?n\", PER=3]";
    assert_eq!(builder.clone().build().unwrap(), grammar(text));

    builder.feature(child, "PER", 1);
    builder.feature(word, "PER", 1);
    builder.category("NP[NUM=");
    assert_eq!(builder.build().unwrap_err().diagnostics().len(), 3);
}

#[test]
fn a_rule_gives_its_categories_as_data() {
    let sheep = grammar(SHEEP);
    let rule = sheep.rules().nth(4).unwrap();
    let [Some(lhs), None] = &Vec::from_iter(rule.categories())[..] else { panic!("{rule}") };
    let features: Vec<_> = lhs.features().collect();
    assert_eq!(
        (lhs.name(), features),
        (Some("NP"), vec![("CASE", "nom".into()), ("NUM", "pl".into())])
    );
    assert!(rule.texts().eq(["NP[CASE=nom, NUM=pl]", "\"they\""]));
    assert_eq!("?n".parse::<Value>().unwrap().kind(), Kind::Variable("?n"));
    assert!("[A=1] B".parse::<Value>().unwrap_err().to_string().contains("column 6"));
}
