//! Inputs and grammars at sizes that break recursion, or anything quadratic.

use std::fmt::Write;

use parsewood::forest::BigUint;
use parsewood::{Count, Error, Limit, Parser};

use crate::{assert_close, grammar, limits, parse, tree_texts};

fn catalan(n: u32) -> BigUint {
    (0..n).fold(BigUint::from(1u8), |number, k| number * (4 * k + 2) / (k + 2))
}

fn check_long(text: &str, sentence: &str) {
    let forest = parse(text, sentence);
    assert_eq!(forest.count().unwrap(), 1);
    let tree = forest.trees().next().unwrap().unwrap();
    assert!(tree.words().eq(sentence.split_whitespace()));
    assert_eq!(forest.best().unwrap().unwrap().tree, tree);
}

#[test]
fn long_deterministic_inputs_parse_count_and_print() {
    const N: usize = 100_000;
    let expressions = "E -> E '+' T | T \n T -> T '*' F | F \n F -> '(' E ')' | 'x'";
    check_long(expressions, &("x * ( x + x ) + ".repeat(N / 4) + "x"));
    check_long("L -> 'a' L | 'a'", &"a ".repeat(2 * N));
    check_long("L -> 'a' L |", &"a ".repeat(2 * N));
    check_long("S -> 'a' S 'b' |", &("a ".repeat(N) + &"b ".repeat(N)));
    // Each suffix of the first list meets each prefix of the second.
    let lists = "S -> R L | 'c' R L 'c' \n R -> 'a' R | 'a' \n L -> L 'b' | 'b'";
    check_long(lists, &("a ".repeat(N) + &"b ".repeat(N)));
}

#[test]
fn counts_are_exact_on_both_sides_of_every_size() {
    for words in [1, 30, 31, 32, 37, 38, 63, 64, 65, 66, 130, 200] {
        let forest = parse("S -> S S | 'b'", &"b ".repeat(words));
        assert_eq!(forest.count().unwrap(), Count::Finite(catalan(words as u32 - 1)), "{words}");
    }
}

#[test]
fn any_tree_of_an_enormous_forest_is_at_hand() {
    let forest = parse("S -> S S | 'b'", &"b ".repeat(200));
    let leaning_left = "(S ".repeat(200) + "b)" + &" (S b))".repeat(199);
    let leaning_right = "(S (S b) ".repeat(199) + "(S b)" + &")".repeat(199);
    assert_eq!(tree_texts(&forest, 1), [leaning_left]);
    assert_eq!(forest.nth_tree(catalan(199) - 1u8).unwrap().unwrap().to_string(), leaning_right);
    assert_eq!(forest.nth_tree(catalan(199)), Ok(None));
}

#[test]
fn numbering_is_the_same_with_rough_and_exact_counts() {
    // With 53 binary choices at the end, the tree at 2⁵³ is the first with the other first choice.
    let forest =
        parse("S -> X L \n L -> X L | \n X -> A | B \n A -> 'a' \n B -> 'a'", &"a ".repeat(54));
    let choices = |number: u64| -> String {
        let tree = forest.nth_tree(number).unwrap().unwrap().to_string();
        tree.chars().filter(|c| matches!(c, 'A' | 'B')).collect()
    };
    assert_eq!(choices((1 << 53) - 1), "A".to_string() + &"B".repeat(53));
    assert_eq!(choices(1 << 53), "B".to_string() + &"A".repeat(53));
}

#[test]
fn a_rule_with_sixty_nullable_symbols() {
    let forest = parse(&format!("S -> {}\nA -> 'a' |", "A ".repeat(60)), &"a ".repeat(30));
    assert_eq!(forest.count().unwrap(), 118_264_581_564_861_424);
    assert_eq!(forest.best().unwrap().unwrap().tree.root().children().count(), 60);
}

fn chain(length: usize, rule: impl Fn(usize) -> String) -> String {
    (0..length).fold(String::new(), |mut text, at| {
        writeln!(text, "A{at} -> {}", rule(at + 1)).unwrap();
        text
    })
}

#[test]
fn a_long_chain_of_unary_rules_open_or_closed() {
    let text = chain(100_000, |next| format!("A{next}"));
    let open = parse(&format!("{text}A100000 -> 'a'"), "a");
    assert_eq!(open.count().unwrap(), 1);
    assert_eq!(open.trees().next().unwrap().unwrap().depth(), 100_002);
    let closed = parse(&format!("{text}A100000 -> 'a' [0.5] | A0 [0.5]"), "a");
    assert_eq!(closed.cycle().unwrap().unwrap().len(), 100_001);
    assert_close(closed.inside().unwrap(), 0.0, 1e-9);
    assert_eq!(closed.k_best().nth(1).unwrap().unwrap().tree.depth(), 200_003);
}

#[test]
fn a_large_lexicon() {
    let words: Vec<_> = (0..100_000).map(|number| format!("'w{number}'")).collect();
    let forest = parse(&format!("S -> N S | N\nN -> {}", words.join(" | ")), "w1 w99999 w500");
    assert_eq!(tree_texts(&forest, 2), ["(S (N w1) (S (N w99999) (S (N w500))))"]);
}

#[test]
fn exponentially_many_states_are_not_built() {
    let mut text = String::new();
    for i in 0..30 {
        writeln!(text, "S -> A{i}\nA{i} -> 'a{i}' B{i} | 'b{i}'\nB{i} -> 'b{i}'").unwrap();
        for j in 0..30 {
            writeln!(text, "B{i} -> 'a{j}' B{i}").unwrap();
            if i != j {
                writeln!(text, "A{i} -> 'a{j}' A{i}").unwrap();
            }
        }
    }
    let sentence: String = (0..30).map(|i| format!("a{i} ")).collect();
    assert_eq!(parse(&text, &(sentence + "b7")).count().unwrap(), 1);
}

#[test]
fn doubling_chains_of_empty_rules_are_answered_or_refused() {
    let parse = |text: String| {
        let limits =
            limits(|limits| (limits.max_tree_nodes, limits.max_count_digits) = (10_000, 1000));
        Parser::builder(&grammar(&text)).limits(limits).build().unwrap().parse("").unwrap()
    };
    for length in [100, 2000] {
        let one_huge_tree = parse(
            chain(length, |next| format!("A{next} A{next}")) + &format!("A{length} -> [0.5]"),
        );
        assert_eq!(one_huge_tree.count().unwrap(), 1);
        assert_eq!(
            one_huge_tree.trees().next().unwrap(),
            Err(Error::Limit(Limit::TreeNodes(10_000)))
        );
        assert_eq!(one_huge_tree.best(), Err(Error::Limit(Limit::TreeNodes(10_000))));
        assert!(one_huge_tree.inside().unwrap() < -1e29);

        let many_trees =
            parse(chain(length, |next| format!("A{next} A{next} |")) + &format!("A{length} ->"));
        assert_eq!(many_trees.count(), Err(Error::Limit(Limit::CountDigits(1000))));
        assert_eq!(many_trees.is_infinite(), Ok(false));
        assert_eq!(tree_texts(&many_trees, 2), ["(A0 )", "(A0 (A1 ) (A1 ))"]);
    }
}
