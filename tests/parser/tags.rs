//! Words that stand for other symbols than their own, on random grammars.
//!
//! The reference knows only plain words. So it gets a grammar in which each reading is a rule.

use std::collections::{BTreeMap, BTreeSet};

use parsewood::textbook::{Cyk, LrParser, ParseTable};
use parsewood::{Count, Error, Forest, Parser, Sentence, Stack, Table};
use proptest::prelude::*;

use crate::random_grammars::{config, grammars, inputs};
use crate::reference::{Reference, next_words};
use crate::{all_parsers, assert_close, grammar, tree_texts};

/// A plain word, or some tags.
#[derive(Clone, Debug)]
enum Token {
    Plain(&'static str),
    Tagged(BTreeSet<&'static str>),
}

fn tokens(words: &'static [&str], tags: &'static [&str]) -> impl Strategy<Value = Vec<Token>> {
    let plain = prop::sample::select(words).prop_map(Token::Plain);
    let tagged = prop::collection::btree_set(prop::sample::select(tags), 1..3);
    prop::collection::vec(prop_oneof![1 => plain, 3 => tagged.prop_map(Token::Tagged)], 1..4)
}

/// The sentence, whose tagged words are `w0`, `w1` and so on, and a rule for each of its tags.
fn spell(tokens: &[Token], suffix: &str) -> (Sentence, String) {
    let (mut sentence, mut rules) = (Sentence::new(), String::new());
    for (at, token) in tokens.iter().enumerate() {
        match token {
            Token::Plain(word) => sentence.push(word),
            Token::Tagged(tags) => {
                sentence.push_tagged(&format!("w{at}"), tags.iter().map(|tag| (tag, 0.5)));
                rules.extend(tags.iter().map(|tag| format!("{tag}{suffix} -> 'w{at}' [0.5]\n")));
            }
        }
    }
    (sentence, rules)
}

#[track_caller]
fn assert_same_answers(forest: &Forest, reference: &Reference<'_>) {
    assert_eq!(forest.count().unwrap(), reference.count());
    assert_close(forest.inside().unwrap(), reference.weight(80, |a, b| a + b).ln(), 1e-7);
    let best = forest.best().unwrap().map_or(f64::NEG_INFINITY, |best| best.log_weight);
    assert_close(best, reference.weight(40, f64::max).ln(), 1e-9);
}

proptest! {
    #![proptest_config(config(200))]

    /// The random grammars often leave a nonterminal without rules, or unproductive.
    #[test]
    fn a_tag_names_any_nonterminal(
        text in grammars(),
        sentences in prop::collection::vec(tokens(&["a", "b"], &["S", "A", "B", "C"]), 6),
    ) {
        let own = grammar(&text);
        let (parsers, cyk): (Vec<_>, _) = (all_parsers(&own).collect(), Cyk::new(&own).unwrap());
        for tokens in sentences {
            let (sentence, rules) = spell(&tokens, "");
            let (lexical, words): (_, Vec<_>) = (grammar(&(text.clone() + &rules)), sentence.words().collect());
            let reference = Reference::new(&lexical, &words);
            prop_assert_eq!(cyk.chart(&sentence).unwrap().accepted(), reference.accepts());
            assert_same_answers(&parsers[0].parse(&sentence).unwrap(), &reference);
            if reference.accepts() {
                prop_assert_eq!(parsers[0].parse_partial(&sentence).unwrap().pieces.len(), 1);
            }
            for parser in &parsers {
                match parser.parse(&sentence) {
                    Err(Error::Limit(_)) if parser.stack() == Stack::List => continue,
                    forest => prop_assert_eq!(forest.unwrap().count().unwrap(), reference.count(), "{:?}", parser),
                }
                prop_assert_eq!(parser.diagnose(&sentence).unwrap().is_none(), reference.accepts());
                let mut session = parser.session();
                let is_complete = session.feed(&sentence).unwrap() && session.is_complete().unwrap();
                prop_assert_eq!(is_complete, reference.accepts());
                // Tags have left no trace on plain words.
                let mut plain = parser.session();
                prop_assert_eq!(plain.next_words().unwrap(), next_words(&own, &[]));
            }
        }
    }

    #[test]
    fn unknown_words_take_any_category_and_next_stays_exact(text in grammars(), open in prop::sample::select(&["S", "A", "B", "C"][..])) {
        let (own, lexical) = (grammar(&text), grammar(&format!("{text}{open} -> 'x' [1]")));
        prop_assume!(own.nonterminal(open).is_some());
        for &table in Table::ALL {
            let parser = Parser::builder(&own).table(table).unknown_words([open]).build().unwrap();
            for words in ["", "x", "a", "x x", "a x", "x a", "a a", "x a x"] {
                let words: Vec<_> = words.split_whitespace().collect();
                if words.contains(&"a") && own.terminal("a").is_none() {
                    continue;
                }
                prop_assert_eq!(parser.parse(&words[..]).unwrap().count().unwrap(), Reference::new(&lexical, &words).count());
                let mut session = parser.session();
                let next = if session.feed(&words[..]).unwrap() { session.next_words().unwrap() } else { Vec::new() };
                prop_assert_eq!(next, Vec::from_iter(next_words(&lexical, &words).into_iter().filter(|&word| word != "x")));
            }
        }
    }
}

proptest! {
    #![proptest_config(config(600))]

    #[test]
    fn ignoring_case_is_parsing_with_the_folded_grammar(text in grammars(), mut cases in any::<u64>()) {
        // Each rule stands twice, with its own cases and another weight.
        let text = text.clone() + &text.replace("[0.", "[0.0");
        let mixed: String = text.split_inclusive(' ').map(|symbol| {
            cases = cases.rotate_left(1);
            if cases & 1 == 1 { symbol.to_uppercase() } else { symbol.into() }
        }).collect();
        let folded = grammar(&text);
        let parser = Parser::builder(&grammar(&mixed)).ignore_case(true).build().unwrap();
        for words in inputs(&folded) {
            assert_same_answers(&parser.parse(words.join(" ").to_uppercase()).unwrap(), &Reference::new(&folded, &words));
        }
    }

    /// In the reference's grammar the terminal `'A'` is `A_`, and the plain word is `(A_ A)`.
    #[test]
    fn a_tag_is_either_symbol_of_its_name(
        text in grammars(),
        has_twins in any::<bool>(),
        sentences in prop::collection::vec(tokens(&["A", "b"], &["A", "B"]), 8),
    ) {
        // Each rule gets a twin, so that the two symbols often meet.
        let twins = text.replace(" A ", " 'a' ").replace("[0.", "[0.0") + &text.replace("'a'", "A");
        let text = text + if has_twins { &twins } else { "" };
        let own = grammar(&text.replace("'a'", "'A'"));
        let parser = Parser::new(&own);
        for tokens in sentences {
            let ((sentence, as_nonterminals), (_, as_terminals)) = (spell(&tokens, ""), spell(&tokens, "_"));
            let lexical = grammar(&format!("{}A_ -> 'A' [1]\n{as_nonterminals}{as_terminals}", text.replace("'a'", "A_")));
            let reference = Reference::new(&lexical, &sentence.words().collect::<Vec<_>>());
            let forest = parser.parse(&sentence).unwrap();
            prop_assert_eq!(forest.is_infinite().unwrap(), reference.count() == Count::Infinite);
            if reference.count().to_u64().is_none_or(|count| count > 300) {
                continue;
            }
            let has_echo = |tree: &String| (0..3).any(|at| tree.contains(&format!("(A (A_ w{at}))")));
            let mut expected = BTreeMap::new();
            for (tree, _, weight) in reference.trees(usize::MAX / 4).into_iter().filter(|tree| !has_echo(&tree.0)) {
                let heaviest = expected.entry(tree.replace("(A_ A)", "A").replace('_', "")).or_insert(0.0);
                *heaviest = weight.max(*heaviest);
            }
            let ranked: Vec<_> = forest.k_best().map(Result::unwrap).map(|it| (it.tree.to_string(), it.log_weight)).collect();
            prop_assert_eq!(forest.count().unwrap(), ranked.len() as u64);
            // The manual allows repeats only where `A` is a plain word too.
            prop_assert!(ranked.len() == expected.len() || sentence.words().any(|word| word == "A"), "{:?}", ranked);
            let found = BTreeMap::from_iter(ranked.into_iter().rev());
            prop_assert!(found.keys().eq(expected.keys()), "{:?} for {:?}", found, expected);
            found.values().zip(expected.values()).for_each(|(&found, expected)| assert_close(found, expected.ln(), 1e-9));
        }
    }
}

fn trees(text: &str, tagged: &str) -> Vec<String> {
    tree_texts(&Parser::new(&grammar(text)).parse(Sentence::tagged(tagged).unwrap()).unwrap(), 9)
}

#[test]
fn a_tag_never_stands_directly_under_itself() {
    let text = "S -> N | N N | V \n N -> 'N' [0.5] | 'N' 'N' [0.5] \n V -> 'N'";
    assert_eq!(trees(text, "x/N"), ["(S (N x))", "(S (V (N x)))"]);
    let mut mixed = Sentence::from("N");
    mixed.push_tagged("x", [("N", 1.0)]);
    let forest = Parser::new(&grammar(text)).parse(&mixed).unwrap();
    let found = BTreeSet::from_iter(tree_texts(&forest, 9));
    assert!(found.iter().eq(["(S (N N (N x)))", "(S (N N) (N x))"]), "{found:?}");
    assert_eq!(forest.count().unwrap(), 2);
    assert_close(forest.inside().unwrap(), 0.0, 1e-12);
}

#[test]
fn rules_that_a_tag_cannot_tell_apart_make_one_tree() {
    assert_eq!(trees("S -> 'N' | N \n N -> 'dog'", "x/N"), ["(S (N x))"]);
    assert_eq!(trees("S -> 'N' N | N 'N' \n N -> 'dog'", "x/N y/N"), ["(S (N x) (N y))"]);
    assert_eq!(trees("S -> 'S' 'a' | S 'a'", "x/S"), ["(S x)"]);
    let parser = Parser::new(&grammar("S -> 'N' [0.6] | N [0.1] \n N -> 'dog' [1]"));
    for (sentence, weight) in [("x/N", 0.6f64), ("dog/dog", 0.1)] {
        let forest = parser.parse(Sentence::tagged(sentence).unwrap()).unwrap();
        assert_close(forest.inside().unwrap(), weight.ln(), 1e-12);
    }
}

#[test]
fn tags_keep_their_case_when_words_do_not() {
    let parser = Parser::builder(&grammar("S -> 'n' | 'N'")).ignore_case(true).build().unwrap();
    for (sentence, tree) in [("x/n", "(S (n x))"), ("x/N", "(S (N x))")] {
        assert_eq!(
            tree_texts(&parser.parse(Sentence::tagged(sentence).unwrap()).unwrap(), 9),
            [tree]
        );
    }
    assert_eq!(tree_texts(&parser.parse("N").unwrap(), 9), ["(S N)"]);
}

#[test]
fn a_failure_names_the_categories_that_have_no_words() {
    let reason = |parser: Parser, sentence| parser.diagnose(sentence).unwrap().unwrap().to_string();
    let bare = grammar("S -> NP VP \n NP -> NNS \n VP -> VBP | VBD");
    assert_eq!(
        reason(Parser::new(&bare), Sentence::tagged("ferns/NNS").unwrap()),
        "the sentence ends too soon; expected a word of the category `VBP` or `VBD`"
    );
    let open =
        Parser::builder(&grammar("S -> 'call' Name | 'call' 'home'")).unknown_words(["Name"]);
    assert_eq!(
        reason(open.build().unwrap(), "call".into()),
        "the sentence ends too soon; expected `home` or a word of the category `Name`"
    );
}

#[test]
fn the_deterministic_parser_does_not_reject_what_it_cannot_read() {
    let table = ParseTable::new(&grammar("S -> 'call' Name | 'stop'"), Table::Slr).unwrap();
    let outcome =
        LrParser::new(&table).unwrap().parse(Sentence::tagged("call/call Rex/Name").unwrap());
    assert!(matches!(outcome, Err(Error::Invalid(message)) if message.contains("`Rex`")));
}
