//! Models of public treebanks. They are small, for the sake of time: `examples/latent_f1.rs` measures the real ones.

use parsewood::treebank::{Score, Treebank, tagged_words};
use parsewood::{Analyzer, Limits, Parser};

use super::{train, words};
use crate::induction::induce;
use crate::other_treebanks::{NAMES, sample};
use crate::wsj_files;

fn f1(analyzer: &Analyzer, gold: &Treebank) -> f64 {
    let none = || "()".parse::<Treebank>().unwrap().tree(0).unwrap().clone();
    let parses = analyzer.analyze_many(Vec::from_iter(gold.trees().map(words)), |it| it.best());
    let parses = parses.into_iter().map(|best| best.unwrap().map_or_else(none, |best| best.tree));
    Score::of(gold, &parses.collect(), None).unwrap().f1()
}

/// Of a model of two cycles, and of the best kind of plain grammar.
fn both(training: &Treebank, gold: &Treebank) -> [f64; 2] {
    let plain = induce(training, |it| (it.rare, it.parent, it.markov) = (1, true, Some(1)));
    [Analyzer::from(&train(training, 2, 1)), Analyzer::new(&plain)].map(|it| f1(&it, gold))
}

#[test]
fn on_a_newspaper_a_model_is_far_ahead_of_a_plain_grammar() {
    let Some((training, gold)) = wsj_files(1..=50).zip(wsj_files(160..=179)) else { return };
    let [model, plain] = both(&training, &gold.up_to(18));
    assert!(model > 78.0 && model > plain + 6.0, "{model} against {plain}");
}

#[test]
fn so_it_is_in_spanish_portuguese_and_icelandic() {
    for name in NAMES {
        let Some(all) = sample(name) else { return };
        let part = |is_test| {
            all.select((0..all.trees().len()).filter(|place| (place % 4 == 0) == is_test))
        };
        let [model, plain] = both(&part(false), &part(true).up_to(20));
        assert!(model > plain + 5.0, "{name}: {model} against {plain}");
    }
}

/// The limit on time is for an optimised build, and so is the benchmark's to show.
#[test]
fn the_longest_sentence_fits_the_default_limit_on_memory() {
    let Some(all) = wsj_files(96..=96) else { return };
    let longest = all.trees().max_by_key(|tree| tagged_words(tree).count()).unwrap();
    let (model, mut limits) = (train(&all, 1, 1), Limits::default());
    limits.timeout = None;
    let parser = Parser::builder(model.grammar()).limits(limits).build().unwrap();
    let best =
        Analyzer::from(parser).with_model(&model).unwrap().analyze(words(longest)).unwrap().best();
    let best = best.unwrap().unwrap();
    assert!(best.tree.words().count() == 249 && best.log_weight.is_finite());
}
