//! Splitting, training, merging and smoothing.

use parsewood::training::{ModelTrainer, Stage, Step};
use parsewood::treebank::Treebank;
use parsewood::{Analyzer, Cancel, Error, Limit, Mistake};
use proptest::prelude::*;

use super::{corpus, options, random_treebank, train};
use crate::{treebank, wsj_files};

fn assert_never_falls(treebank: &Treebank, cycles: usize) {
    let steps = Vec::from_iter(
        ModelTrainer::new(treebank, &options(cycles, 1)).unwrap().map(Result::unwrap),
    );
    let trained = Vec::from_iter(steps.windows(2).filter(|pair| pair[1].stage == Stage::Train));
    assert!(trained.len() >= 10 * cycles);
    for pair in trained {
        let [before, after] = [0, 1].map(|at| pair[at].log_likelihood);
        assert!(after >= before - 1e-6 * (1.0 + before.abs()) && after <= 1e-4, "{pair:?}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 30, ..ProptestConfig::default() })]

    #[test]
    fn before_smoothing_the_likelihood_never_falls(seed: u64) {
        assert_never_falls(&random_treebank(&mut fastrand::Rng::with_seed(seed)), 3);
    }
}

#[test]
fn nor_does_it_on_a_newspaper() {
    wsj_files(1..=15).inspect(|trees| assert_never_falls(trees, 2));
}

/// The coarse grammar takes `her sees she` too. Only subcategories can learn where each word stands.
#[test]
fn subcategories_learn_case() {
    let model = train(&treebank(&"(S (N she) (VP (V sees) (N her)))".repeat(100)), 1, 1);
    let weight =
        |sentence| Analyzer::from(&model).analyze(sentence).unwrap().inside().unwrap().exp();
    assert!(weight("she sees her") > 0.75 && weight("her sees she") < 0.01);
    let nouns = model.subcategories(1).filter(|it| it.label == "N");
    let mut likeliest = Vec::from_iter(nouns.map(|it| it.words[0].0.clone()));
    likeliest.sort();
    assert_eq!(likeliest, ["her", "she"]);
}

#[test]
fn a_seed_gives_one_model_on_any_number_of_threads() {
    // More trees than are weighed at once.
    let trees = corpus("train").select((0..1200).map(|place| place % 12));
    let file = |seed, threads| {
        let mut options = options(1, 2);
        (options.seed, options.threads) = (seed, threads);
        ModelTrainer::new(&trees, &options).unwrap().finish().unwrap().to_string()
    };
    let one = file(7, 1);
    assert!(one == file(7, 3) && one != file(8, 1));
}

#[test]
fn the_grammars_of_a_product_differ_and_the_first_is_that_of_the_seed() {
    let all = Vec::from_iter(train(&corpus("train"), 1, 2).subcategories(3));
    let of = |grammar| {
        Vec::from_iter(
            all.iter().filter(|it| it.grammar == grammar).map(|it| (&it.label, it.share)),
        )
    };
    let alone = Vec::from_iter(train(&corpus("train"), 1, 1).subcategories(3));
    assert!(of(0) != of(1) && all.starts_with(&alone));
}

#[test]
fn held_out_trees_choose_the_earliest_of_the_best_cycles() {
    let mut trainer = ModelTrainer::new(&corpus("train"), &options(3, 2)).unwrap();
    trainer.hold_out(&corpus("test")).unwrap();
    let steps: Vec<Step> = trainer.by_ref().map(Result::unwrap).collect();
    assert!(steps.iter().all(|step| step.ends_cycle == step.held_out.is_some()));
    let scores = Vec::from_iter(steps.iter().filter_map(|step| Some(step.held_out?.f1())));
    let best = scores.iter().position(|score| scores.iter().all(|other| score >= other)).unwrap();
    assert!(scores.len() == 3 && scores[best] > 50.0, "{scores:?}");
    assert_eq!(trainer.model(), &train(&corpus("train"), best + 1, 2));
}

#[test]
fn a_cycle_that_does_not_fit_leaves_those_before_it() {
    let mut options = options(6, 1);
    options.limits.max_memory = 22_000;
    let mut trainer = ModelTrainer::new(&corpus("train"), &options).unwrap();
    assert_eq!(trainer.by_ref().last(), Some(Err(Limit::Memory(22_000).into())));
    let cycles = trainer.model().cycles();
    assert!(cycles > 0 && trainer.model() == &train(&corpus("train"), cycles, 1));
}

#[test]
fn nor_is_a_product_begun_that_does_not_fit() {
    let mut options = options(0, 1000);
    options.limits.max_memory = 1 << 20;
    assert_eq!(
        ModelTrainer::new(&corpus("train"), &options).unwrap_err().limit(),
        Some(Limit::Memory(1 << 20))
    );
}

#[test]
fn training_can_be_cancelled() {
    let cancel = Cancel::new();
    let mut trainer = ModelTrainer::with_cancel(&corpus("train"), &options(2, 1), &cancel).unwrap();
    assert!(trainer.next().unwrap().is_ok());
    cancel.cancel();
    assert_eq!(Vec::from_iter(trainer), [Err(Error::Cancelled)]);
}

#[test]
fn what_cannot_be_trained_is_refused() {
    let refusal = |trees, options| ModelTrainer::new(&treebank(trees), &options).unwrap_err();
    assert!(refusal("(S (-NONE- *))", options(1, 1)).to_string().contains("no tree with a word"));
    for options in [options(16, 1), options(1, 0)] {
        assert!(matches!(
            refusal("(S (N a))", options).mistake(),
            Some(Mistake::OutOfRange { .. })
        ));
    }
    let mut trainer = ModelTrainer::new(&treebank("(S (N a))"), &options(1, 1)).unwrap();
    assert!(trainer.hold_out(&Treebank::default()).is_err());
}
