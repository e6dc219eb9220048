//! Training a grammar that was induced from a treebank.

use parsewood::Parser;
use parsewood::training::{Corpus, Example};
use parsewood::treebank::{Annotation, Induction, Treebank};

use crate::{common, corpus, iterations, train};

fn annotated(treebank: &Treebank) -> Parser {
    let mut induction = Induction::default();
    (induction.parent, induction.markov, induction.rare) = (true, Some(1), 1);
    Parser::new(&treebank.induce(&induction).unwrap())
}

#[test]
fn hidden_symbols_may_cross_a_bracket_and_stay_hidden() {
    let treebank =
        "(S (NP (D the) (A old) (N dog)) (V ran)) (S (NP (D the) (A old) (N cat)) (V ran))";
    let parser = annotated(&treebank.parse().unwrap());
    // The rest of the `NP`, after `the`, crosses the first bracket. The `NP` crosses the second.
    let lines = ["(the old) fox ran", "the old (fox ran)"];
    let (trained, steps) = train(&parser, corpus(&lines), &iterations(2));
    assert_eq!((steps[1].likelihood.sentences, steps[1].likelihood.unparsed), (1, 1));
    assert!(!Annotation::of(&trained.to_string().parse().unwrap()).is_empty());
}

#[test]
fn every_sentence_fits_the_brackets_of_its_own_tree() {
    let Some(file) = common::nltk_data("corpora/treebank/combined/wsj_0003.mrg") else { return };
    let treebank: Treebank = std::fs::read_to_string(file).unwrap().parse().unwrap();
    let (parser, treebank) = (annotated(&treebank), treebank.normalized(Default::default()));
    for tagged in [false, true] {
        let trees = Corpus::new(|| {
            treebank.trees().map(|tree| Example::of_tree(tree, tagged)).collect::<Vec<_>>()
        });
        let (_, steps) = train(&parser, trees, &iterations(2));
        let [first, second] = [steps[0].likelihood, steps[1].likelihood];
        assert_eq!((first.sentences, second.skipped()), (treebank.trees().len(), 0));
        assert!(second.log_likelihood > first.log_likelihood);
    }
}
