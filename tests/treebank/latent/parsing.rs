//! A model's answers, for every kind of input.

use parsewood::analyzer::Standing;
use parsewood::forest::Bracket;
use parsewood::latent::Model;
use parsewood::treebank::Normalization;
use parsewood::{Analyzer, Lattice, Limit, Limits, Mistake, Parser, Sentence};
use proptest::prelude::*;

use super::{corpus, random_treebank, train, words};
use crate::{tree, treebank};

/// Only the verb tells where the phrase with `with` belongs, and the coarse grammar prefers the noun.
fn attachments(product: usize) -> Model {
    let ate = "(S (N we) (VP (V ate) (N soup) (PP (P with) (N spoons))))".repeat(40);
    let like = "(S (N we) (VP (V like) (NP (N soup) (PP (P with) (N spoons)))))".repeat(80);
    train(&treebank(&(ate + &like)), 2, product)
}

const ATE: &str = "(TOP (S (N we) (VP (V ate) (N soup) (PP (P with) (N spoons)))))";
const ATE_SPOONS: &str = "(TOP (S (N we) (VP (V ate) (NP (N soup) (PP (P with) (N spoons))))))";
const SENTENCE: &str = "we ate soup with spoons";

fn best(analyzer: &Analyzer, sentence: impl Into<Sentence>) -> String {
    analyzer.analyze(sentence).unwrap().best().unwrap().unwrap().tree.to_string()
}

#[test]
fn the_model_ranks_trees_and_the_coarse_grammar_counts_them() {
    for model in [attachments(1), attachments(3)] {
        assert_eq!(best(&Analyzer::new(model.grammar()), SENTENCE), ATE_SPOONS);
        let analysis = Analyzer::from(&model.with_pruning(0.0).unwrap()).analyze(SENTENCE).unwrap();
        let ranked = Vec::from_iter(analysis.k_best().map(Result::unwrap));
        assert_eq!([0, 1].map(|rank| ranked[rank].tree.to_string()), [ATE, ATE_SPOONS]);
        assert_eq!(analysis.forest().count().unwrap(), ranked.len() as u64);
        assert!(ranked.is_sorted_by(|a, b| a.log_weight >= b.log_weight));
        assert!(
            ranked.iter().map(|it| it.log_weight.exp()).sum::<f64>()
                <= analysis.inside().unwrap().exp()
        );
        let decoded = analysis.k_best_by_brackets(0.4).unwrap().next().unwrap().unwrap();
        assert!(
            decoded.tree == ranked[0].tree
                && (decoded.log_weight - ranked[0].log_weight).abs() < 1e-9
        );
    }
}

#[test]
fn posteriors_speak_of_the_coarse_symbols_and_rules() {
    let model = attachments(1);
    let (grammar, analysis) = (model.grammar(), Analyzer::from(&model).analyze(SENTENCE).unwrap());
    let marginals = analysis.marginals().unwrap();
    let posterior = |label, span| {
        marginals.get(grammar.nonterminal(label).unwrap(), span).unwrap().log_expected.exp()
    };
    assert!(posterior("NP", 2..5) < 0.3 && posterior("VP", 1..5) > 0.99);
    let uses = |rule: &str| {
        marginals
            .rules
            .iter()
            .find(|it| format!("{:#}", grammar.rule(it.0)) == rule)
            .unwrap()
            .1
            .exp()
    };
    assert!((uses("VP -> V NP") - posterior("NP", 2..5)).abs() < 1e-3);
    assert!(
        marginals.rules.is_sorted_by_key(|it| it.0)
            && marginals.log_total == analysis.inside().unwrap()
    );
}

#[test]
fn a_bracket_holds_though_pruning_would_drop_its_trees() {
    let analysis =
        Analyzer::from(&attachments(1).with_pruning(0.4).unwrap()).analyze(SENTENCE).unwrap();
    assert_eq!(analysis.k_best().count(), 1);
    let required = analysis.filter(&[Bracket::labelled("NP", 2..5)], &[]).unwrap();
    assert_eq!(required.best().unwrap().unwrap().tree.to_string(), ATE_SPOONS);
    assert!(analysis.filter(&[Bracket::new(0..2)], &[]).unwrap().best().unwrap().is_none());
    let standing = analysis.check_best(&tree(ATE_SPOONS)).unwrap().unwrap().standing;
    assert!(matches!(standing, Standing::Lighter { by, .. } if by == f64::INFINITY));
    assert_eq!(analysis.check_best(&tree(ATE)).unwrap(), None);
}

#[test]
fn tags_raw_text_lattices_and_other_starts_work() {
    let model = attachments(1);
    let analyzer = Analyzer::from(&model);
    // The words still tell the subcategories of their tags.
    assert_eq!(
        best(&analyzer, Sentence::tagged("we/N ate/V soup/N with/P spoons/N").unwrap()),
        ATE
    );
    assert_eq!(best(&analyzer, Sentence::unspaced("weatesoupwithspoons")), ATE);
    let mut lattice = Lattice::builder();
    for (at, word) in SENTENCE.split(' ').enumerate() {
        lattice.arc(at, at + 1, word, -1e6);
    }
    assert_eq!(best(&analyzer, lattice.arc(1, 2, "like", -1e6 - 5.0).build().unwrap()), ATE);

    let parser =
        Parser::builder(&model.grammar().with_start("VP").unwrap()).ignore_case(true).build();
    let phrases = Analyzer::from(parser.unwrap()).with_model(&model).unwrap();
    assert_eq!(
        best(&phrases, "ATE soup with spoons"),
        "(VP (V ATE) (N soup) (PP (P with) (N spoons)))"
    );
}

/// Every node of a path has at most the path's posterior, and the likelier path here has many more nodes.
#[test]
fn a_long_path_of_a_lattice_pays_its_posterior_once() {
    let trees = "(S (N we) (V ate)) (S (N we) (VP (V ate) (N soup) (PP (P with) (N spoons))))";
    let analyzer = Analyzer::from(&train(&treebank(&trees.repeat(20)), 1, 1));
    let mut lattice = Lattice::builder();
    for (path, nodes, share) in
        [(SENTENCE, &[0, 1, 2, 3, 4, 9][..], 0.55), ("we ate", &[0, 5, 9], 0.45)]
    {
        let cost = f64::ln(share) - analyzer.analyze(path).unwrap().inside().unwrap();
        for (word, ends) in path.split(' ').zip(nodes.windows(2)) {
            lattice.arc(ends[0], ends[1], word, if ends[0] == 0 { cost } else { 0.0 });
        }
    }
    let best = analyzer.analyze(lattice.build().unwrap()).unwrap().best().unwrap().unwrap();
    assert_eq!(best.tree.to_string(), ATE);
    assert!((best.log_weight.exp() - 0.55).abs() < 0.03, "{best:?}");
}

#[test]
fn a_tag_that_is_also_a_phrase_can_stand_under_itself() {
    let analyzer = Analyzer::from(&train(&treebank("(S (A (B (A a))) (C c))"), 1, 1));
    let analysis = analyzer.analyze(Sentence::tagged("a/A c/C").unwrap()).unwrap();
    assert!(analysis.has(&tree("(TOP (S (A (B (A a))) (C c)))")).unwrap());
}

#[test]
fn where_case_is_ignored_a_spelling_keeps_its_subcategories() {
    let model = train(&treebank(&"(S (D The) (X (D the) (Y (D the) (V end))))".repeat(50)), 2, 1);
    let parser = Parser::builder(model.grammar()).ignore_case(true).build().unwrap();
    let analyzer = Analyzer::from(parser).with_model(&model).unwrap();
    let inside = |sentence| analyzer.analyze(sentence).unwrap().inside().unwrap();
    assert!(inside("The the the end") > inside("the the the end") + 1.0);
}

#[test]
fn a_tag_is_no_word_of_the_treebank() {
    let model = train(&treebank("(S (N IN) (IN on)) (S (N IN) (N IN))"), 1, 1);
    let analysis = Analyzer::from(&model).analyze(Sentence::tagged("IN/N at/IN").unwrap()).unwrap();
    assert_eq!(analysis.forest().count().unwrap(), 1);
}

/// The endings are nobody's, and the order of the words gives nothing away.
#[test]
fn unknown_words_are_tagged_by_what_the_treebank_shows_of_spelling() {
    let stems = ["бал", "гор", "дым", "жук", "зов", "кит", "лес", "мох"];
    let trees = stems.map(|it| format!("(S (A {it}ию) (B ъъ{it})) (S (B ъъ{it}а) (A {it}{it}ию))"));
    let analyzer = Analyzer::from(&train(&treebank(&trees.concat()), 1, 1));
    assert_eq!(best(&analyzer, "ъъчай щитию"), "(TOP (S (B ъъчай) (A щитию)))");
    assert_eq!(best(&analyzer, "щитию ъъчай"), "(TOP (S (A щитию) (B ъъчай)))");
}

#[test]
fn trees_that_all_weigh_zero_are_still_trees() {
    let analysis = Analyzer::from(&attachments(1))
        .analyze(Sentence::tagged("we/N:0 ate/V soup/N with/P spoons/N").unwrap());
    assert_eq!(analysis.unwrap().best().unwrap().unwrap().log_weight, f64::NEG_INFINITY);
}

#[test]
fn a_sentence_of_too_many_unknown_words_is_refused() {
    let (model, mut limits) = (attachments(1), Limits::default());
    limits.max_memory = 1 << 20;
    let parser = Parser::builder(model.grammar()).limits(limits).build().unwrap();
    let refusal = Analyzer::from(parser).with_model(&model).unwrap().analyze("zug ".repeat(20_000));
    assert_eq!(refusal.unwrap_err().limit(), Some(Limit::Memory(1 << 20)));
}

#[test]
fn a_model_needs_a_parser_of_its_own_grammar() {
    let (model, other) = (attachments(1), train(&corpus("train"), 0, 1));
    let refusal = Analyzer::new(other.grammar()).with_model(&model).unwrap_err();
    assert_eq!(refusal.mistake(), Some(&Mistake::ForeignModel));
    assert!([-1.0, 2.0, f64::NAN].into_iter().all(|pruning| model.with_pruning(pruning).is_err()));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 30, ..ProptestConfig::default() })]

    /// At the harshest pruning only a certain tree would be left, so nearly every sentence is tried again.
    #[test]
    fn a_training_tree_is_a_parse_and_no_pruning_leaves_none(seed: u64) {
        let trees = random_treebank(&mut fastrand::Rng::with_seed(seed)).normalized(Normalization::default());
        let analyzer = Analyzer::from(&train(&trees, 1, 2).with_pruning(1.0).unwrap());
        for gold in trees.up_to(8).trees() {
            let analysis = analyzer.analyze(words(gold)).unwrap();
            prop_assert!(analysis.has(gold).unwrap() && !analysis.forest().is_infinite().unwrap());
            let best = analysis.best().unwrap().unwrap();
            prop_assert!(best.tree.words().eq(gold.words()) && best.log_weight.is_finite());
            // Had it fallen back on the coarse grammar, this would be that one's total.
            prop_assert!(analysis.inside().unwrap() != analysis.forest().inside().unwrap());
        }
    }
}
