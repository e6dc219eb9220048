//! What the page says of its tree, of a filter and of a failure.

use super::tab::Tab;
use super::{BS, ENGLISH, OLD_MEN, WEIGHTED, best, parsewood};

#[test]
fn the_tree_is_the_one_that_best_prints() {
    let Some(mut tab) = Tab::new() else { return };
    let (hundred, tie) = ("b ".repeat(100), "One of the best trees. ");
    let (unweighted, only) = ("The grammar has no weights, so", "The best tree. Its log weight is");
    let cases = [
        // Chances rounded to single precision cannot tell these apart.
        ("S -> A [0.5] | B [0.500000001]\nA -> 'b'\nB -> C\nC -> 'b'", "b", only),
        // The weights have no total, but there is a heaviest tree.
        ("S -> S [1] | A [0.1] | B [0.9]\nA -> 'b'\nB -> C\nC -> 'b'", "b", "They tie"),
        ("S -> S S [0.3] | 'b' [0.7]", BS, "They tie at a log weight of -20.645096."),
        ("S -> S S S | S S | A\nA -> B | 'b'\nB -> 'b' | ε", "b b b b b", unweighted),
        ("S -> A [0] | 'b' [0]\nA -> 'b'", "b", "With a weight of zero, all 2 tie."),
        // So large that alternatives are left out, and the best tree has next to none of the weight.
        (
            "S -> T [1] | R [1e-20]\nT -> T [0.1] | T T [1] | 'b' [1]\nR -> 'b' R [2] | 'b'",
            &hundred,
            only,
        ),
    ];
    for (grammar, sentence, words) in cases {
        let arguments = [&tab.file("case.pcfg", grammar), "-s", sentence];
        tab.show(&arguments);
        assert_eq!(tab.ask("state()[1]"), best(&arguments), "{grammar}");
        let caption = tab.text("#caption");
        assert!(
            caption.contains(words) && caption.starts_with(tie) == (words != only),
            "{caption}"
        );
    }

    tab.show(&[&tab.file("gain.pcfg", "S -> S [2] | 'b'"), "-s", "b"]);
    assert!(tab.text("#caption").contains("no best tree"));
}

#[test]
fn the_tree_is_the_best_that_fits_the_picks() {
    let sentence = [WEIGHTED, "-s", "I saw the man on the hill in the park"];
    let Some(mut tab) = Tab::showing(&sentence) else { return };
    let state = tab.click("reading('saw the man on the hill in the park', 'VP -> V NP')");
    let printed = parsewood(&["best", "-k", "2", "--require", "NP:2..10"], &sentence);
    let ties: Vec<_> = printed.lines().filter_map(|line| line.split_once('\t')).collect();
    assert!(ties[0].0 == ties[1].0 && ties.iter().any(|(_, tree)| state[1] == *tree));
    let tie = "One of the best trees that fit your picks. They tie at a log weight of";
    assert_eq!(tab.text("#caption"), format!("{tie} {}.", ties[0].0));
    tab.click("$$('.reading').at(-1)");
    assert!(tab.text("#caption").starts_with("The only tree that fits your picks."));

    // Tags have weights too.
    let tagged =
        [ENGLISH, "--tagged", "-s", "they/Pronoun can/Aux:0.1|V:0.9 fish/V:0.5|Plural:0.5"];
    tab.show(&tagged);
    assert_eq!(tab.ask("state()[1]"), best(&tagged));
    assert_eq!(tab.text("#caption"), "The best tree. Its log weight is -0.798508.");
}

#[test]
fn a_filter_is_named_and_not_taken_for_the_grammar() {
    let filtered = |brackets: &[&'static str]| [&OLD_MEN[..], brackets].concat();
    let one = filtered(&["--require", "Joined:3..6", "--forbid", "2..9"]);
    let Some(mut tab) = Tab::showing(&one) else { return };
    let text = tab.text("body");
    assert!(
        !text.contains("not ambiguous") && text.contains("The filter leaves one tree"),
        "{text}"
    );
    assert_eq!(
        tab.text("#filter"),
        "A filter requires Joined:3..6 “men and women”, and forbids 2..9 “old men and women in the \
         park”. Without it the sentence has 5 trees."
    );

    tab.show(&filtered(&["--require", "saw old"]));
    assert_eq!(tab.text("#remaining"), "No tree fits the filter");
    assert!(
        tab.text("#filter").ends_with("has 5 trees.") && !tab.text("body").contains("No parse")
    );

    tab.show(&[ENGLISH, "-s", "I slept"]);
    assert!(tab.text("#places").contains("not ambiguous") && !tab.text("body").contains("filter"));
}

#[test]
fn no_parse_comes_with_its_reason() {
    // A filter is not to blame for it either.
    let arguments = [ENGLISH, "-s", "the man saw a telescop </pre><b>", "--require", "0..2"];
    let Some(mut tab) = Tab::showing(&arguments) else { return };
    let text = tab.text("body");
    assert!(text.contains("did you mean `telescope`?") && !text.contains("filter"), "{text}");
    let explained = parsewood(&["explain"], &arguments);
    assert_eq!(tab.text("#reason").trim(), explained.split_once('\n').unwrap().1.trim());
    assert_eq!(tab.text("#remaining"), "No parse");
    assert_eq!(
        tab.ask("$$('.faulty').map((word) => word.textContent).join()"),
        "telescop,</pre><b>"
    );
}
