//! Parsing with induced grammars.

use std::collections::BTreeSet;

use parsewood::treebank::{Annotation, Normalization, Score, Treebank, tagged_words};
use parsewood::{Grammar, Limits, Parser, Sentence, Tree};

use crate::induction::induce;
use crate::{tree, treebank};

fn corpus(file: &str) -> Treebank {
    Treebank::load([format!("corpora/treebank/{file}")], &Limits::default()).unwrap()
}

fn best(grammar: &Grammar, sentence: Sentence) -> Option<Tree> {
    let annotation = Annotation::of(grammar);
    let forest = Parser::new(grammar).parse(annotation.classify(sentence)).unwrap();
    forest.best().unwrap().map(|best| annotation.restore(best.tree))
}

fn sentence(gold: &Tree, with_tags: bool) -> Sentence {
    let mut sentence = Sentence::new();
    for (word, tag) in tagged_words(gold) {
        sentence.push_tagged(word, with_tags.then_some((tag, 1.0)));
    }
    sentence
}

#[test]
fn every_annotation_gives_back_the_treebanks_own_tree() {
    for text in ["(S (NP (D a) (A big) (N dog)) (VP (V ran)))", "(A^B (^^ a) (~<x> (T^ b) (U c)))"]
    {
        let gold = Normalization::default().apply(&tree(text));
        for (tags, parent) in [(false, false), (false, true), (true, false), (true, true)] {
            for markov in [None, Some(0), Some(1), Some(usize::MAX)] {
                let grammar = induce(&treebank(text), |with| {
                    (with.tags, with.parent, with.markov, with.rare) = (tags, parent, markov, 1);
                });
                assert_eq!(
                    best(&grammar, sentence(&gold, tags)).as_ref(),
                    Some(&gold),
                    "{grammar}"
                );
            }
        }
    }
}

#[test]
fn a_parsers_options_come_before_word_classes() {
    let grammar = induce(&corpus("train.mrg"), |with| with.rare = 1);
    let annotation = Annotation::of(&grammar);
    let ranked = |parser: &Parser, text: &str| -> Vec<_> {
        let forest = parser.parse(annotation.classify(text.into())).unwrap();
        let trees = forest.k_best().take(20).map(Result::unwrap);
        trees.map(|it| (it.tree.to_string().to_lowercase(), it.log_weight)).collect()
    };
    let caseless = Parser::builder(&grammar).ignore_case(true).build().unwrap();
    for gold in corpus("train.mrg").trees() {
        let text = sentence(gold, false).to_string();
        let trees = ranked(&caseless, &text);
        assert!(trees[0].1 >= ranked(&Parser::new(&grammar), &text)[0].1 - 1e-9);
        assert_eq!(trees.iter().map(|it| &it.0).collect::<BTreeSet<_>>().len(), trees.len());
        assert_eq!(ranked(&caseless, &text.to_uppercase()), trees);
        assert_eq!(ranked(&caseless, &text.to_lowercase()), trees);
    }
    // Each word is made by one rule, whichever of its classes that has.
    let marginals = caseless
        .parse(annotation.classify("THE ZORP Zorped .".into()))
        .unwrap()
        .marginals()
        .unwrap();
    let is_lexical = |&(rule, _): &(_, f64)| grammar.is_terminal(grammar.rule(rule).rhs()[0]);
    let uses: f64 =
        marginals.rules.iter().copied().filter(is_lexical).map(|(_, uses)| uses.exp()).sum();
    assert!((uses - 4.0).abs() < 1e-9, "{uses}");
    let tagging = |category| {
        let parser = Parser::builder(&grammar).unknown_words([category]).build().unwrap();
        let trees = ranked(&parser, "the zorp zorp .");
        trees.iter().filter(|it| it.0.contains("(vbd zorp)")).count()
    };
    assert!(ranked(&Parser::new(&grammar), "the zorp zorp .")[0].0.contains("(vbd zorp)"));
    assert_eq!(tagging("NN"), 0);
}

#[test]
fn markovisation_allows_sequences_that_the_treebank_lacks() {
    let treebank = treebank("(NP (D a) (A big) (A old) (N dog))");
    let parse = |markov| best(&induce(&treebank, |with| with.markov = markov), "a old dog".into());
    assert_eq!((parse(None), parse(Some(2))), (None, None));
    assert_eq!(parse(Some(1)), Some(tree("(TOP (NP (D a) (A old) (N dog)))")));
}

#[test]
fn parent_annotation_mends_a_parse_of_the_small_corpus() {
    let (training, gold) = (corpus("train.mrg"), corpus("test.mrg"));
    let score = |grammar: Grammar, with_tags| {
        let mut score = Score::default();
        for gold in gold.trees() {
            score.add(gold, best(&grammar, sentence(gold, with_tags)).as_ref()).unwrap();
        }
        (score.exact, score.unparsed)
    };
    // The plain grammar attaches `with red sails` to the verb, and finds no `S` in `to sell …`.
    assert_eq!(score(induce(&training, |with| with.tags = true), true), (2, 0));
    assert_eq!(
        score(induce(&training, |with| (with.tags, with.parent) = (true, true)), true),
        (3, 0)
    );
    assert_eq!(score(induce(&training, |with| with.normalization.keep_empty = true), true), (2, 0));
    // The word `heavy` is new.
    assert_eq!(score(induce(&training, |_| ()), false), (1, 1));
}
