//! Weights that are not probabilities, and cycles at and past the edge of converging.

use parsewood::Error;
use parsewood::forest::Semiring;
use parsewood::grammar::{Rule, Symbol};

use crate::{assert_close, parse};

fn diverges(cycle: &str) -> Error {
    Error::Diverges { cycle: cycle.into() }
}

#[test]
fn a_heavy_cycle_is_named() {
    let forest = parse("S -> S [0.1] | A \n A -> B [2] | 'a' \n B -> A", "a");
    assert_eq!(forest.best(), Err(diverges("A -> B -> A")));
    assert_eq!(forest.inside(), Err(diverges("A -> B -> A")));
    assert_eq!(
        parse("S -> E 'a' \n E -> E E [0.6] | [0.6]", "a").inside(),
        Err(diverges("E -> E"))
    );
    assert_eq!(parse("S -> E 'a' \n E -> E E [2] | [0.6]", "a").best(), Err(diverges("E -> E")));
}

#[test]
fn a_cycle_of_weight_one_has_a_best_tree_but_no_total() {
    let forest =
        parse("S -> A [0.1] | 'a' [0.3] \n A -> B [3] \n B -> S [3.3333333333333335]", "a");
    assert_eq!(forest.best().unwrap().unwrap().tree.to_string(), "(S a)");
    assert_eq!(forest.inside(), Err(diverges("S -> A -> B -> S")));
}

#[test]
fn a_heavy_cycle_off_every_parse_does_no_harm() {
    let forest = parse("S -> A 'b' 'c' | 'a' 'b' 'd' [0.5] \n A -> A [2] | 'a'", "a b d");
    assert_eq!(forest.count().unwrap(), 1);
    assert_close(forest.best().unwrap().unwrap().log_weight, 0.5f64.ln(), 1e-12);
    assert_close(forest.inside().unwrap(), 0.5f64.ln(), 1e-12);
}

#[test]
fn empty_trees_total_their_least_fixed_point() {
    for (branch, total) in [(0.25, 1.0), (0.5, 1.0), (0.75, 1.0 / 3.0)] {
        let forest = parse(&format!("S -> S S [{branch}] | [{}]", 1.0 - branch), "");
        assert_close(forest.inside().unwrap(), f64::ln(total), 1e-6);
    }
}

#[test]
fn a_tree_of_weight_zero_comes_last() {
    let forest = parse("S -> A [0] | B [0.5] \n A -> 'a' \n B -> 'a'", "a");
    let ranked: Vec<_> =
        forest.k_best().map(Result::unwrap).map(|s| (s.tree.to_string(), s.log_weight)).collect();
    assert_eq!(
        ranked,
        [("(S (B a))".into(), 0.5f64.ln()), ("(S (A a))".into(), f64::NEG_INFINITY)]
    );
    let weightless = parse("S -> S [0] | 'a' [0]", "a");
    assert_eq!(weightless.best().unwrap().unwrap().tree.to_string(), "(S a)");
    assert_eq!(weightless.inside(), Ok(f64::NEG_INFINITY));
}

#[test]
fn a_weight_that_leaves_the_range_of_a_float_on_the_way_is_not_lost() {
    // The total is 1 in each, and so is every posterior.
    for text in [
        "S -> A [1e300] \n A -> B [1e100] \n B -> C [1e-200] \n C -> 'a' [1e-200]",
        "S -> A [1e-300] \n A -> B [1e-100] \n B -> C [1e200] \n C -> 'a' [1e200]",
        "S -> A [1e-200] \n A -> B [1e-110] \n B -> C [1e10] \n C -> 'a' [1e300]",
    ] {
        let forest = parse(text, "a");
        let marginals = forest.marginals().unwrap();
        assert_close(forest.inside().unwrap(), 0.0, 1e-12);
        assert_eq!((marginals.constituents.len(), marginals.rules.len()), (5, 4), "{text}");
        marginals.constituents.iter().for_each(|it| assert_close(it.log_expected, 0.0, 1e-12));
    }
    // Here the total is in range, and only the outside weight of `C` is not.
    let text = "S -> 'a' | A [1e-200] \n A -> B [1e-200] \n B -> C \n C -> 'a' [1e300]";
    let forest = parse(text, "a");
    let light =
        forest.marginals().unwrap().get(forest.grammar().nonterminal("C").unwrap(), 0..1).cloned();
    assert_close(light.unwrap().log_outside, -400.0 * 10f64.ln(), 1e-9);
}

#[test]
fn weights_go_far_past_the_range_of_a_float() {
    for weight in [1e-300, 1e-40, 1e40, 1e300] {
        let forest = parse(&format!("S -> S S | 'b' [{weight:e}]"), &"b ".repeat(12));
        assert_close(forest.best().unwrap().unwrap().log_weight, 12.0 * f64::ln(weight), 1e-9);
        assert_close(forest.inside().unwrap(), 12.0 * f64::ln(weight) + 58786f64.ln(), 1e-9);
    }
    let far_apart = parse(
        "S -> A [1e-100] | B [1e-70] | C [1e-250] \n A -> 'a' [1e30] \n B -> 'a' \n C -> 'a' [1e180]",
        "a",
    );
    assert_close(far_apart.inside().unwrap(), 3e-70f64.ln(), 1e-9);
}

/// The lines of the rules, and the positions of the words, that any tree uses.
struct Used;

impl Semiring for Used {
    type Value = Option<u32>;

    fn zero(&self) -> Option<u32> {
        None
    }

    fn one(&self) -> Option<u32> {
        Some(0)
    }

    fn add(&self, a: &Option<u32>, b: &Option<u32>) -> Option<u32> {
        self.mul(a, b).or(*a).or(*b)
    }

    fn mul(&self, a: &Option<u32>, b: &Option<u32>) -> Option<u32> {
        Some((*a)? | (*b)?)
    }

    fn star(&self, a: &Option<u32>) -> Option<u32> {
        a.or(Some(0))
    }

    fn rule(&self, rule: Rule<'_>) -> Option<u32> {
        Some(1 << rule.line()?)
    }

    fn word(&self, position: usize, _: Symbol, _: f64) -> Option<u32> {
        Some(1 << (8 + position))
    }
}

#[test]
fn a_semiring_of_ones_own_sees_cycles_and_empty_rules() {
    let text = "S -> 'a' 'b' E \n S -> 'a' \n E -> E E \n E -> \n S -> S";
    assert_eq!(parse(text, "a b").fold(&Used), Ok(Some(0b11_0011_1010)));
    assert_eq!(parse(text, "b").fold(&Used), Ok(None));
}

#[test]
fn the_best_tree_leaves_a_tied_cycle_that_runs_through_a_long_empty_rule() {
    for rules in ["A -> B B A | C", "A -> B B B A | C", "A -> B A B | C", "A -> B B A B | C"] {
        let text = format!("S -> 'x' A \n {rules} \n B -> \n C -> A | D \n D -> C | E \n E -> D |");
        let best = parse(&text, "x").best().unwrap().unwrap();
        assert_eq!(best.tree.to_string(), "(S x (A (C (D (E )))))");
    }
}
