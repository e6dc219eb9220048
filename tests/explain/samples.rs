//! Samples come as often as they should.

use std::collections::BTreeMap;

use parsewood::Error;
use parsewood::forest::Samples;
use proptest::prelude::*;

use crate::random_grammars::{config, grammars};
use crate::{forests, listed, parse};

const DRAWS: usize = 600;

fn assert_frequencies(samples: Samples, chances: impl Iterator<Item = (String, f64)>) {
    let mut seen: BTreeMap<String, f64> = BTreeMap::new();
    samples.take(DRAWS).for_each(|tree| *seen.entry(tree.unwrap().to_string()).or_default() += 1.0);
    for (tree, chance) in chances {
        let (seen, mean) = (seen.get(&tree).unwrap_or(&0.0), chance * DRAWS as f64);
        let deviation = (mean * (1.0 - chance).max(0.0)).sqrt();
        assert!((seen - mean).abs() <= 5.0 * deviation + 3.0, "{tree}: {seen} times, not {mean}");
    }
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn trees_come_by_weight_or_alike(text in grammars(), seed: u64) {
        for (_, forest) in forests(&text).into_iter().filter(|(_, forest)| forest.count().unwrap() != 1).take(4) {
            let total = forest.inside().unwrap();
            let heaviest = forest.k_best().take(10).map(Result::unwrap);
            let chances = heaviest.map(|scored| (scored.tree.to_string(), (scored.log_weight - total).exp()));
            assert_frequencies(forest.samples(seed), chances);
            if let Some(trees) = listed(&forest) {
                let chances = trees.iter().map(|tree| (tree.to_string(), 1.0 / trees.len() as f64));
                assert_frequencies(forest.uniform_samples(seed), chances);
            }
        }
    }
}

#[test]
fn a_seed_fixes_the_trees_among_more_than_a_float_can_count() {
    let forest = parse("S -> S A | A\nA -> B | C\nB -> 'b'\nC -> 'b'", &"b ".repeat(2000));
    let draw = |seed| forest.uniform_samples(seed).take(2).map(Result::unwrap).collect::<Vec<_>>();
    assert!(draw(1) == draw(1) && draw(1) != draw(2) && draw(1)[0] != draw(1)[1]);
    assert!((900..1100).contains(&draw(1)[0].to_string().matches("(B").count()));
}

#[test]
fn a_refusal_names_the_cycle_and_ends_the_samples() {
    let cycle = || "S -> S".to_string();
    let uniform = parse("S -> S [0.5] | 'a' [0.5]", "a").uniform_samples(0);
    assert_eq!(uniform.collect::<Vec<_>>(), [Err(Error::Infinite { cycle: cycle() })]);
    let weighted = parse("S -> S | 'a'", "a").samples(0);
    assert_eq!(weighted.collect::<Vec<_>>(), [Err(Error::Diverges { cycle: cycle() })]);
    assert_eq!(parse("S -> 'a'", "b").samples(0).count(), 0);
}
