//! Scoring's options, and EVALB's parameter files.

use std::fs;

use parsewood::treebank::{Evaluation, Parameters, Score, Scoring, Treebank, TreebankError};
use parsewood::{Limits, Tree};
use proptest::prelude::*;

use crate::{common, despite_faults, tree, treebank};

fn scoring(parameters: Option<&str>) -> Scoring {
    let mut scoring = Scoring::default();
    scoring.parameters = parameters.map(|text| text.parse().unwrap());
    scoring.skip_faulty = true;
    scoring
}

fn evaluate(gold: &str, test: &str, scoring: &Scoring) -> Result<Evaluation, TreebankError> {
    Evaluation::of(&despite_faults(gold), &despite_faults(test), scoring)
}

/// Matched, gold and test brackets, then right tags and skipped sentences.
fn counts(gold: &str, test: &str, parameters: Option<&str>) -> [usize; 5] {
    let score = evaluate(gold, test, &scoring(parameters)).unwrap().total();
    let Score { matched_brackets, gold_brackets, test_brackets, correct_tags, skipped, .. } = score;
    [matched_brackets, gold_brackets, test_brackets, correct_tags, skipped]
}

#[test]
fn each_keyword_does_what_it_does_in_evalb() {
    let gold = "(ROOT (A-SBJ (N a) (P ,)) (B (V b)))";
    for (parameters, test, expected) in [
        ("DEBUG 1", gold, [3, 3, 3, 3, 0]),
        ("DELETE_LABEL ROOT", gold, [2, 2, 2, 3, 0]),
        ("DELETE_LABEL TOP\nEQ_LABEL TOP ROOT", gold, [2, 2, 2, 3, 0]),
        ("", "(ROOT (A (N a)) (B (P ,) (V b)))", [1, 3, 3, 3, 0]),
        ("DELETE_LABEL P", "(ROOT (A (N a)) (B (P ,) (V b)))", [3, 3, 3, 2, 0]),
        ("DELETE_LABEL P", "(ROOT (A (N a) (N ,)) (B (V b)))", [0, 0, 0, 0, 1]),
        ("", "(ROOT (A|B (N-X a) (P ,)) (B=1 (V b)))", [2, 3, 3, 2, 0]),
        ("LABELED 0 # spans", "(X (X (N a) (P ,)) (X (V b)))", [3, 3, 3, 3, 0]),
        (
            "EQ_LABEL A X\nEQ_LABEL X B\nEQ_LABEL V N",
            "(ROOT (B (V a) (P ,)) (X (V b)))",
            [2, 3, 3, 3, 0],
        ),
        ("EQ_WORD A a", "(ROOT (N A) (P ,) (V b))", [1, 3, 1, 3, 0]),
        ("", "(())", [0, 0, 0, 0, 1]),
        ("", "(N a) (P ,) (B (V b))", [1, 3, 1, 3, 0]),
        ("", "(ROOT a , b)", [0, 0, 0, 0, 1]),
    ] {
        assert_eq!(counts(gold, test, Some(parameters)), expected, "{parameters} {test}");
    }
}

#[test]
fn a_quote_that_counts_in_one_tree_can_count_in_both() {
    let (gold, test) = ("(S (A (N a) (POS ')) (V b))", "(S (A (N a)) ('' ') (V b))");
    let parameters = "DELETE_LABEL ''\nQUOTE_LABEL ''\n";
    assert_eq!(counts(gold, test, Some(parameters)), [0, 0, 0, 0, 1]);
    let parameters = format!("{parameters}QUOTE_LABEL POS");
    assert_eq!(counts(gold, test, Some(&parameters)), [1, 2, 2, 2, 0]);
    assert_eq!(counts(test, gold, Some(&parameters)), [1, 2, 2, 2, 0]);
}

#[test]
fn the_cutoff_goes_by_its_own_length() {
    let text = "(S (T *) (N a))\n(S (N a) (N b))";
    let scoring = scoring(Some("CUTOFF_LEN 1\nDELETE_LABEL_FOR_LENGTH T"));
    let cutoff = scoring.parameters.as_ref().unwrap().cutoff();
    let short = evaluate(text, text, &scoring).unwrap().up_to(cutoff);
    assert_eq!((short.sentences, short.words), (1, 2));
}

#[test]
fn too_many_faults_end_the_scoring_where_evalb_ends() {
    let faulty = |count: usize| {
        let [gold, test] = ["(S (N a))\n", "(S (N b))\n"].map(|line| line.repeat(count));
        evaluate(&gold, &test, &scoring(Some("MAX_ERROR 2")))
    };
    assert_eq!(faulty(3).unwrap().total().faulty, 3);
    assert!(faulty(4).unwrap_err().cause.contains("MAX_ERROR 2"));
}

#[test]
fn a_parameter_that_would_be_ignored_is_refused() {
    for line in ["LABELLED 1", "LABELED yes", "EQ_LABEL A", "DELETE_LABEL A B", "DELETE_LABEL"] {
        let error = format!("# a\r\n\r\n{line}").parse::<Parameters>().unwrap_err();
        assert_eq!(error.line, Some(3), "{line}");
    }
}

#[test]
fn a_skipped_tree_keeps_the_files_aligned() {
    let [a, b, c] = ["a", "b", "c"].map(|word| format!("(S (N {word}))\n"));
    let (whole, broken) = (format!("{a}{b}{c}"), format!("{a}(S (N b)\n{c}"));
    for (gold, test, sentences, skipped) in [
        (&whole, &broken, 2, 1),
        (&broken, &whole, 2, 1),
        (&broken, &format!("{a}{c}"), 2, 0),
        (&broken, &format!("{a}{b}(S (N c)))"), 1, 2),
        (&whole, &format!("{a}FAILED\n{c}"), 2, 1),
        (&whole, &format!("{a}\n{c}\n \n"), 2, 0),
        (&whole, &format!("Parses\n{whole}"), 3, 0),
        (&whole, &format!("{a}(N b) (N b)\n{c}"), 2, 1),
    ] {
        let score = evaluate(gold, test, &scoring(None)).unwrap().total();
        assert_eq!((score.exact, score.skipped), (sentences, skipped), "{gold}\n{test}");
    }
}

#[test]
fn a_lost_tree_is_found_by_its_line() {
    let gold = treebank("(S (N a))\n(S (N b))\n(S (N c))");
    for (test, place) in [
        ("(S (N a))\n(S (N c))", "line 2: word 1 is `c`, but in the gold tree it is `b`"),
        ("(S (N a))\n(S (N b))", "line 3: this gold tree has no test tree"),
    ] {
        let error = Score::of(&gold, &treebank(test), None).unwrap_err();
        assert!(error.cause.ends_with(place), "{error}");
    }
}

#[test]
fn the_usual_rules_count_crossings_and_tags_in_parses_alone() {
    let gold = "(S (A (N-SB a) (N b)) (V c) (. .))\n".repeat(2);
    let mut scoring = scoring(None);
    let test = "(X (N a) (B (V b) (V c)) (N .))\n()";
    let score = evaluate(&gold, test, &scoring).unwrap().total();
    assert_eq!(
        (score.crossing(), score.no_crossing(), score.at_most_two_crossing()),
        (1., 0., 100.)
    );
    assert_eq!((score.correct_tags, score.words, score.matched_brackets), (2, 3, 0));
    scoring.unlabelled = true;
    assert_eq!(evaluate(&gold, test, &scoring).unwrap().total().matched_brackets, 1);
}

#[test]
fn whole_tags_are_compared_whole() {
    assert_eq!(counts("(S (v-fin a) (v-inf b))", "(S (v-fin a) (v-fin b))", None), [1, 1, 1, 1, 0]);
}

#[test]
fn evalbs_sample_gives_its_published_figures() {
    let Some(folder) = common::outside("evalb") else { return };
    let text = |name| fs::read_to_string(folder.join(name)).unwrap();
    let load = |name| Treebank::load([folder.join(name)], &Limits::default()).unwrap();
    for name in ["COLLINS.prm", "new.prm"] {
        assert_ne!(text(name).parse::<Parameters>().unwrap(), Parameters::default());
    }
    let scoring = scoring(Some(&text("sample.prm")));
    let evaluation = Evaluation::of(&load("sample.gld"), &load("sample.tst"), &scoring).unwrap();
    let result = text("sample.rsl");
    let rounded = |figures: &[f64]| figures.iter().map(|it| format!("{it:.2}")).collect::<Vec<_>>();
    let figures =
        |line: &str| rounded(&line.split_whitespace().flat_map(str::parse).collect::<Vec<_>>());

    assert_eq!(evaluation.sentences.len(), 24);
    for (row, line) in evaluation.sentences.iter().zip(result.lines().skip(3)) {
        let score = row.score;
        let whole = [row.number, row.length, score.faulty + 2 * score.unparsed];
        let counts = [score.matched_brackets, score.gold_brackets, score.test_brackets];
        let more = [score.crossing_brackets, row.words, score.correct_tags];
        let [whole, counts, more] = [whole, counts, more].map(|three| three.map(|it| it as f64));
        let shares = [score.recall(), score.precision()];
        let ours = [&whole[..], &shares, &counts, &more, &[score.tagging_accuracy()]].concat();
        assert_eq!(rounded(&ours), figures(line));
    }
    let summaries = [evaluation.total(), evaluation.up_to(40)].map(|score| {
        let counts =
            [score.sentences + score.skipped, score.faulty, score.unparsed, score.sentences];
        let brackets = [score.recall(), score.precision(), score.exact_match(), score.crossing()];
        let rest = [score.no_crossing(), score.at_most_two_crossing(), score.tagging_accuracy()];
        rounded(&[&counts.map(|it| it as f64)[..], &brackets, &rest].concat())
    });
    let published = result.lines().filter_map(|line| line.split_once(" = "));
    assert_eq!(summaries.concat(), published.flat_map(|(_, it)| figures(it)).collect::<Vec<_>>());
}

/// A tree over eight words, made by joining neighbours at these places.
fn joined(places: Vec<(usize, usize)>) -> Tree {
    let mut nodes = vec!["(N a)".to_owned(); 8];
    for (start, length) in places {
        let start = start % nodes.len();
        let children: String = nodes.drain(start..nodes.len().min(start + length)).collect();
        nodes.insert(start, format!("(X {children})"));
    }
    tree(&format!("(S {})", nodes.concat()))
}

proptest! {
    #[test]
    fn crossings_are_those_of_every_pair_of_nodes(
        [gold, test] in prop::array::uniform2(prop::collection::vec((0..8usize, 1..4usize), 0..8)),
    ) {
        let (gold, test) = (joined(gold), joined(test));
        let crosses = |span: &std::ops::Range<usize>| gold.root().nodes().any(|node| {
            let [first, second] = if node.span().start < span.start {
                [node.span(), span.clone()]
            } else {
                [span.clone(), node.span()]
            };
            first.start < second.start && second.start < first.end && first.end < second.end
        });
        let mut score = Score::default();
        score.add(&gold, Some(&test)).unwrap();
        let expected = test.root().nodes().map(|node| node.span()).filter(crosses).count();
        prop_assert_eq!(score.crossing_brackets, expected);
    }
}
