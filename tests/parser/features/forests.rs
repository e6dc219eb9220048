//! The forest of a feature grammar answers what any forest does.

use parsewood::forest::{Blame, Bracket};
use parsewood::input::{Expectation, Suite};
use parsewood::{Analyzer, Error, Grammar, Limits, Mistake, Parser, Sentence};

use super::{SHEEP, parser_of, trees};
use crate::common::nltk_data;
use crate::{all_parsers, assert_close, grammar, tree_texts};

#[test]
fn all_the_alvey_sentences_have_their_counts() {
    let Some(folder) = nltk_data("grammars/large_grammars") else { return };
    let parser = Parser::new(&Grammar::load(folder.join("alvey.fcfg")).unwrap());
    let suite = std::fs::File::open(folder.join("alvey_sentences.txt")).unwrap();
    let cases: Vec<_> = Suite::new(suite, &Limits::default()).map(Result::unwrap).collect();
    assert_eq!(cases.len(), 229);
    for (number, case) in (1..).zip(cases) {
        // These published counts do not hold for NLTK's conversion of the grammar.
        let expected = match (number, case.expectation) {
            (213, _) => 375,
            (216, _) => 452,
            (225, _) => 360,
            (229, _) => 62,
            (_, Some(Expectation::Count(count))) => u64::try_from(count).unwrap(),
            (_, other) => panic!("{other:?}"),
        };
        assert_eq!(parser.parse(&*case.text).unwrap().count().unwrap(), expected, "{number}");
    }
}

#[test]
fn trees_and_their_order_depend_on_no_stack_table_or_earlier_sentence() {
    let expected = trees(SHEEP, "sheep hit sheep");
    assert_eq!(expected.len(), 4);
    for parser in all_parsers(&grammar(SHEEP)) {
        parser.parse("they hit ferns").unwrap();
        assert_eq!(tree_texts(&parser.parse("sheep hit sheep").unwrap(), 9), expected);
    }
}

#[test]
fn several_roots_have_no_node_above_them() {
    let [sg, pl] = ["sg", "pl"].map(|n| {
        format!("(S[NUM={n}] (NP[NUM={n}] (N[NUM={n}] sheep)) (VP[NUM={n}] (V[NUM={n}] hit)))")
    });
    let mut found = trees(SHEEP, "sheep hit");
    found.sort();
    assert_eq!(found, [pl, sg]);

    let analysis = Analyzer::from(parser_of(SHEEP)).analyze("sheep hit").unwrap();
    let marginals = analysis.marginals().unwrap();
    let roots = marginals.constituents.iter().filter(|node| node.span == (0..2));
    let roots: Vec<_> =
        roots.map(|it| (analysis.label(it.symbol), it.log_expected.abs() < 1e-9)).collect();
    assert_eq!(roots, [(Some("S"), true)]);
    assert_eq!(analysis.ambiguity(9).unwrap().places.len(), 1);
    let scored = analysis.rescored(|label, _| f64::from(label == "S")).unwrap();
    assert_close(scored.best().unwrap().unwrap().log_weight, 1.0, 1e-9);
}

#[test]
fn a_bracket_matches_by_name_and_by_the_features_that_it_gives() {
    let forest = parser_of(SHEEP).parse("sheep hit sheep").unwrap();
    let count = |label, required: bool| {
        let bracket = [Bracket::labelled(label, 2..3)];
        let kept =
            if required { forest.filter(&bracket, &[]) } else { forest.filter(&[], &bracket) };
        kept.map(|kept| kept.count().unwrap().to_u64().unwrap())
    };
    assert_eq!((count("NP", true), count("NP", false)), (Ok(4), Ok(0)));
    assert_eq!((count("NP[NUM=sg]", true), count("NP[NUM=sg]", false)), (Ok(2), Ok(2)));
    assert_eq!((count("VP", true), count("NP[CASE=acc]", true)), (Ok(0), Ok(0)));
    assert!(count("PP", true).is_err() && count("NP[NMU=sg]", true).is_err());
}

#[test]
fn a_tag_or_an_unknown_word_is_a_name_without_features() {
    let parser = Parser::builder(&grammar(SHEEP)).unknown_words(["N"]).build().unwrap();
    let expected = ["(S[NUM=sg] (NP[NUM=?n] (N ivy)) (VP[NUM=sg] (V[NUM=sg] grows)))"];
    assert_eq!(tree_texts(&parser.parse("ivy grows").unwrap(), 9), expected);
    let mut tagged = Sentence::tagged("ivy/N").unwrap();
    tagged.push("grows");
    let forest = parser_of(SHEEP).parse(tagged).unwrap();
    assert_eq!(tree_texts(&forest, 9), expected);
    let resolved = parser.resolve(&forest.best().unwrap().unwrap().tree).unwrap();
    assert!(resolved.to_string().contains("(NP[CASE=nom,NUM=sg] (N[NUM=sg] ivy))"), "{resolved}");
    assert_eq!(
        parser_of(SHEEP).parse(Sentence::tagged("all/S").unwrap()).unwrap().count().unwrap(),
        1
    );
}

#[test]
fn words_in_another_case_make_one_tree_but_keep_their_senses() {
    let text =
        "%start S \n S[M=[OF=?m]] -> N[M=?m] \n N[M=tree] -> 'ash' | 'Ash' \n N[M=dust] -> 'ash'";
    let parser = Parser::builder(&grammar(text)).ignore_case(true).build().unwrap();
    assert_eq!(
        tree_texts(&parser.parse("ASH").unwrap(), 9),
        ["(S[M=[OF=tree]] (N[M=tree] ASH))", "(S[M=[OF=dust]] (N[M=dust] ASH))"]
    );
}

#[test]
fn a_partial_parse_has_categories() {
    let parser = parser_of(SHEEP);
    let partial = parser.parse_partial("them and moss grows").unwrap().tree();
    assert_eq!(
        partial.plain().to_string(),
        "(PARTIAL (NP them) and (S (NP (N moss)) (VP (V grows))))"
    );
    assert!(partial.to_string().starts_with("(PARTIAL (NP[CASE=acc,NUM=pl] them) and (S[NUM=sg] "));
    assert!(parser.resolve(&partial).unwrap().to_string().contains("(NP[CASE=nom,NUM=sg] "));
    assert_eq!(
        parser.parse_partial("sheep hit").unwrap().pieces[0].tree.as_ref().unwrap().root().name(),
        "S"
    );
    assert_eq!(parser.parse_partial("and").unwrap().tree().to_string(), "(PARTIAL and)");
}

#[test]
fn rules_that_make_one_tree_give_it_the_larger_weight_under_any_weights() {
    let parser =
        parser_of("S -> V[+FIN] [0.2] \n S -> V[NUM=sg] [0.8] \n V[+FIN, NUM=sg] -> 'grows' [1]");
    let forest = parser.parse("grows").unwrap();
    let best = |forest: &parsewood::Forest| {
        let best = forest.best().unwrap().unwrap();
        (best.tree.root().rule().unwrap().index(), (best.log_weight.exp() * 10.0).round())
    };
    assert_eq!((forest.count().unwrap(), best(&forest)), (1.into(), (1, 8.0)));
    let other = parser.with_weights([0.6, 0.4, 1.0]).unwrap();
    assert_eq!(
        [best(&other.reweigh(&forest).unwrap()), best(&other.parse("grows").unwrap())],
        [(0, 6.0); 2]
    );
    assert_eq!(parser_of(SHEEP).reweigh(&forest).unwrap_err(), Mistake::ForeignForest.into());
}

#[test]
fn counts_and_blame_over_sentences_go_to_the_written_rules() {
    let parser = parser_of(
        "S -> N[NUM=?n] V[NUM=?n] \n N[NUM=sg] -> 'sheep' \n N[NUM=pl] -> 'sheep' \n V -> 'hit' \n V[NUM=pl] -> 'graze'",
    );
    let counts = parser.expected_counts(["sheep hit", "sheep graze"], 1).unwrap();
    counts
        .rules
        .iter()
        .zip([2.0, 0.5, 1.5, 1.0, 1.0])
        .for_each(|(&got, want)| assert_close(got, want, 1e-9));
    let mut blame = Blame::default();
    blame.add(&parser.parse("sheep hit").unwrap().ambiguity(0).unwrap());
    let [only] = &blame.rules()[..] else { panic!("{blame:?}") };
    assert_eq!((only.rule.index(), only.bits, only.sentences), (0, 1.0, 1));
}

#[test]
fn a_tree_is_rebuilt_from_its_rules_but_not_by_another_grammar() {
    let parser = parser_of(SHEEP);
    let tree = parser.parse("they hit moss").unwrap().best().unwrap().unwrap().tree;
    assert_eq!(parser.unify(&tree.plain()).unwrap(), tree);
    let other = parser_of("S -> NP[NUM=sg] VP \n VP -> 'a' \n NP -> 'b'");
    assert_eq!(other.resolve(&tree).unwrap_err(), Mistake::ForeignTree.into());
}

#[test]
fn what_needs_a_context_free_grammar_says_so() {
    use parsewood::textbook::{Classification, Cyk, ParseTable};
    let parser = parser_of(SHEEP);
    let (grammar, table) = (parser.grammar(), parsewood::Table::Slr);
    let errors: [Option<Error>; 4] = [
        ParseTable::new(grammar, table).err(),
        Classification::of(grammar).err(),
        Cyk::new(grammar).err(),
        parser.trace_stacks("moss grows").err(),
    ];
    for error in errors {
        assert!(matches!(error.unwrap().mistake(), Some(Mistake::HasFeatures { .. })));
    }
    assert!(ParseTable::new(&grammar.backbone(), table).is_ok());
}
