//! Trees that a sentence is expected to have, and ties for the best.

use std::collections::BTreeSet;

use parsewood::analyzer::{Mismatch, Standing};
use parsewood::input::TextFormat;
use parsewood::tree::Subtree;
use parsewood::treebank::{Induction, Treebank};
use parsewood::{Analysis, Analyzer, Error, Limit, Parser, Sentence, Tree};
use proptest::prelude::*;

use crate::random_grammars::{self, config, inputs};
use crate::{assert_close, grammar, limits};

fn analyzer(text: &str) -> Analyzer {
    Analyzer::new(&grammar(text))
}

/// A written tree, and the analysis of its own words.
fn read(analyzer: &Analyzer, tree: &str) -> (Analysis, Tree) {
    let (tree, sentence) = analyzer.read_tree(tree, TextFormat::Words).unwrap();
    (analyzer.analyze(sentence).unwrap(), tree)
}

fn has(analyzer: &Analyzer, tree: &str) -> bool {
    let (analysis, tree) = read(analyzer, tree);
    analysis.has(&tree).unwrap()
}

fn check_best(analyzer: &Analyzer, tree: &str) -> Option<Mismatch> {
    let (analysis, tree) = read(analyzer, tree);
    analysis.check_best(&tree).unwrap()
}

fn report(analyzer: &Analyzer, tree: &str) -> String {
    check_best(analyzer, tree).unwrap().to_string()
}

/// Random grammars, of which half have operators, a pattern and two starts.
fn grammars() -> impl Strategy<Value = String> {
    (random_grammars::grammars(), any::<Option<u64>>()).prop_map(|(text, seed)| {
        let Some(mut random) = seed.map(fastrand::Rng::with_seed) else { return text };
        let mut operate = |symbol: &str| {
            let is_word = symbol.starts_with('\'');
            let can_repeat = is_word || text.contains(&format!("{symbol} ->"));
            let operator = random.choice(["", "", "?", "*", "+"]).filter(|_| can_repeat);
            symbol.replace("'b'", "/b/") + operator.unwrap_or_default()
        };
        let lines = text.lines().map(|line| {
            let tokens = Vec::from_iter(line.split_whitespace());
            let [lhs, _, rhs @ .., weight] = &tokens[..] else { panic!("{line} is no rule") };
            let rhs = Vec::from_iter(rhs.iter().map(|symbol| operate(symbol)));
            format!("{lhs} -> {} {weight}\n", rhs.join(" "))
        });
        String::from_iter(lines) + if text.contains("A ->") { "%start S | A\n" } else { "" }
    })
}

/// Whether some children are an expansion of a right side.
fn expands_to(rhs: &[&str], children: &[&str]) -> bool {
    let [first, rest @ ..] = rhs else { return children.is_empty() };
    let symbol = first.trim_matches(['\'', '/', '?', '*', '+']);
    let run = children.iter().take_while(|&&child| child == symbol).count();
    let least = usize::from(!first.ends_with(['?', '*']));
    let most = if first.ends_with(['*', '+']) { run } else { run.min(1) };
    (least..=most).any(|taken| expands_to(rest, &children[taken..]))
}

/// Whether a tree has a random grammar's start at its root, and one of its lines at each node.
fn follows(tree: &Tree, text: &str) -> bool {
    let lines = Vec::from_iter(text.lines().map(|line| Vec::from_iter(line.split_whitespace())));
    let is_made = |node: Subtree<'_>| {
        let children = Vec::from_iter(node.children().map(Subtree::label));
        lines.iter().any(|line| {
            matches!(&line[..], [lhs, "->", rhs @ .., _]
                if *lhs == node.label() && expands_to(rhs, &children))
        })
    };
    (tree.root().label() == "S" || text.contains("%start"))
        && tree.root().nodes().filter(|node| !node.is_word()).all(is_made)
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn a_sentence_has_just_the_trees_that_follow_its_rules(own in grammars(), more in grammars()) {
        let wider = format!("{}{more}", own.replace("%start S | A", ""));
        let (analyzer, wider) = (analyzer(&own), analyzer(&wider));
        for words in inputs(analyzer.parser().grammar()) {
            let [analysis, others] = [&analyzer, &wider].map(|it| it.analyze(words.join(" ")).unwrap());
            for tree in analysis.trees().take(5).chain(others.trees().take(15)) {
                let tree = tree.unwrap();
                prop_assert_eq!(analysis.has(&tree).unwrap(), follows(&tree, &own), "{}", tree);
                if !follows(&tree, &own) {
                    let found = analysis.check_best(&tree).unwrap().unwrap();
                    prop_assert_eq!(found.standing, Standing::Absent);
                    prop_assert_eq!(found.differences.is_empty(), analysis.is_empty());
                }
            }
        }
    }

    #[test]
    fn ties_and_standings_agree_with_the_ranking(text in grammars(), is_weighted: bool) {
        let bare = text.lines().map(|line| line.split('[').next().unwrap());
        let bare = Vec::from_iter(bare).join("\n");
        let analyzer = analyzer(if is_weighted { &text } else { &bare });
        for words in inputs(analyzer.parser().grammar()) {
            let analysis = analyzer.analyze(words.join(" ")).unwrap();
            let ranked = Vec::from_iter(analysis.k_best().take(6).map(Result::unwrap));
            let loss = |rank: usize| ranked.get(rank).map(|it| ranked[0].log_weight - it.log_weight);
            for (rank, scored) in ranked.iter().enumerate() {
                let is_tied = loss(rank.max(1)).is_some_and(|loss| loss < 1e-9);
                prop_assert_eq!(scored.is_tied, is_tied, "{}", scored.tree);
                match analysis.check_best(&scored.tree).unwrap().map(|it| it.standing) {
                    None => prop_assert!(rank == 0 && !is_tied),
                    Some(Standing::Lighter { by, .. }) if !is_tied => {
                        assert_close(by, loss(rank).unwrap(), 1e-9)
                    }
                    other => prop_assert!(is_tied && other == Some(Standing::Tied)),
                }
            }
        }
    }
}

#[test]
fn a_tie_survives_rounding_and_weights_of_zero() {
    let is_tied = |text: &str, words: &str| {
        analyzer(text).analyze(words).unwrap().best().unwrap().unwrap().is_tied
    };
    assert!(is_tied("S -> S S [0.3] | 'a' [0.17] | 'b' [0.53]", &"a b b ".repeat(20)));
    assert!(is_tied("S -> A [0] | B [0] \n A -> 'x' [0.1] \n B -> 'x' [1]", "x"));
    assert!(!is_tied("S -> A [0] \n A -> 'x' [1]", "x"));
    assert!(!is_tied("S -> A [0.5000001] | B [0.4999999] \n A -> 'x' [1] \n B -> 'x' [1]", "x"));
    // The two trees of `C` tie, but the best has neither.
    let text = "S -> 'x' [0.9] | C [0.1] \n C -> A [0.5] | B [0.5] \n A -> 'x' [1] \n B -> 'x' [1]";
    assert!(!is_tied(text, "x"));
}

#[test]
fn a_mismatch_shows_each_place_where_the_trees_part() {
    let text = "S -> X X X [1] \n X -> A [0.75] | B [0.25] \n A -> 'x' [1] \n B -> 'x' [1]";
    let analyzer = analyzer(text);
    let expected = "another tree is heavier, by 2.197225
  0..1  expected  (X (B x))
        best      (X (A x))
  2..3  expected  (X (B x))
        best      (X (A x))";
    assert_eq!(report(&analyzer, "(S (X (B x)) (X (A x)) (X (B x)))"), expected);
    // The nearest tree keeps what it can of the written one, however light that makes it.
    let expected = "the tree is not among the parses
  1..2  expected  (X (C x))
        nearest   (X (A x))";
    assert_eq!(report(&analyzer, "(S (X (B x)) (X (C x)) (X (B x)))"), expected);
    assert_eq!(report(&analyzer, "(S x)"), "there is no parse");
}

#[test]
fn huge_and_deep_forests_are_not_listed() {
    let comb = |words: usize| format!("{}(S b){}", "(S (S b) ".repeat(words), ")".repeat(words));
    let catalan = analyzer("S -> S S | S | 'b' |");
    assert!(has(&catalan, &comb(100)) && !has(&catalan, &comb(100).replacen("(S b)", "b", 1)));
    assert_eq!(check_best(&catalan, &comb(100)).unwrap().standing, Standing::Tied);

    let deep = format!("{}(S a){}", "(S ".repeat(30_000), " a)".repeat(30_000));
    assert_eq!(check_best(&analyzer("S -> S 'a' | 'a'"), &deep), None);
    assert!(has(&analyzer("S -> S 'a' | 'a'"), &deep));
}

#[test]
fn where_weights_diverge_no_tree_is_best() {
    let analyzer = analyzer("S -> S [2] | 'x' [1]");
    let (analysis, tree) = read(&analyzer, "(S (S x))");
    assert_eq!(analysis.has(&tree), Ok(true));
    assert!(matches!(analysis.check_best(&tree), Err(Error::Diverges { .. })));
    assert_eq!(check_best(&analyzer, "(S (T x))").unwrap().standing, Standing::Absent);
}

#[test]
fn an_induced_grammar_is_held_to_the_trees_that_it_shows() {
    let high = "(TOP (S (NP (N we)) (VP (V cut) (NP (N moss)) (PP (P on) (NP (N rocks))))))";
    let low = "(TOP (S (NP (N we)) (VP (V cut) (NP (NP (N moss)) (PP (P on) (NP (N rocks)))))))";
    let treebank: Treebank =
        [high, &high.replace("rocks", "logs"), low].join("\n").parse().unwrap();
    let mut induction = Induction::default();
    (induction.parent, induction.markov, induction.rare) = (true, Some(1), 1);
    let analyzer = Analyzer::new(&treebank.induce(&induction).unwrap());
    let [high, low] = [high, low].map(|tree| tree.replace("rocks", "walls"));
    assert!(has(&analyzer, &high) && has(&analyzer, &low));
    assert!(!has(&analyzer, &high.replace("(NP (N we))", "(NP^S (N we))")));
    assert_eq!(check_best(&analyzer, &high), None);
    let differences = check_best(&analyzer, &low).unwrap().differences;
    assert_eq!(differences[0].found, "(VP (V cut) (NP moss) (PP on walls))");
}

#[test]
fn a_tree_is_flat_under_operators_and_has_the_words_of_patterns() {
    let text = "%start NP | Number \n NP -> Det? Adj* N+ \n Det -> 'the' \n Adj -> 'red'
                N -> 'red' | 'tape' | Number \n Number -> /[0-9]+/";
    let analyzer = analyzer(text);
    assert!(has(&analyzer, "(NP (Det the) (Adj red) (N red) (N tape) (N (Number 12)))"));
    assert!(has(&analyzer, "(Number 12)") && !has(&analyzer, "(N (Number 12))"));
    assert_eq!(check_best(&analyzer, "(NP (Det the) (N tape) (N tape))"), None);
    let expected = "another tree is as heavy
  0..3  expected  (NP (Adj red) (N tape) (N tape))
        tied      (NP (N red) (N tape) (N tape))";
    assert_eq!(report(&analyzer, "(NP (Adj red) (N tape) (N tape))"), expected);
    let expected = "the tree is not among the parses
  0..2  expected  (NP (N tape) (Adj red))
        nearest   (NP (N tape) (N red))";
    assert_eq!(report(&analyzer, "(NP (N tape) (Adj red))"), expected);
    assert_eq!(check_best(&analyzer, "(Number 12)").unwrap().standing, Standing::Tied);
}

#[test]
fn expansions_that_make_one_tree_do_not_tie() {
    assert_eq!(check_best(&analyzer("S -> 'a'* 'a'* | 'a'{1,3}"), "(S a a)"), None);
    let twice = analyzer("S -> '1' | /[0-9]/");
    assert_eq!(report(&twice, "(S 1)"), "another tree is as heavy, and prints alike");
}

#[test]
fn features_agree_across_repeats() {
    let text = "S[NUM=?n] -> N[NUM=?n]+ /[0-9]+/?
                N[NUM=sg] -> 'sheep' | 'moss' \n N[NUM=pl] -> 'sheep'";
    let analyzer = analyzer(text);
    assert!(has(&analyzer, "(S (N sheep) (N[NUM=pl] sheep) (N sheep) 7)"));
    assert!(!has(&analyzer, "(S (N[NUM=sg] sheep) (N[NUM=pl] sheep) (N sheep) 7)"));
    assert_eq!(check_best(&analyzer, "(S[NUM=sg] (N sheep) (N moss) (N sheep))"), None);
    assert_eq!(check_best(&analyzer, "(S (N sheep) (N sheep))").unwrap().standing, Standing::Tied);
}

const SHEEP: &str = "
    %start S
    S[NUM=?n] -> N[NUM=?n] Rest
    Rest -> N Rest |
    N[NUM=sg] -> 'sheep' | 'moss'
    N[NUM=pl] -> 'sheep'
";

#[test]
fn a_label_may_leave_out_features() {
    let analyzer = analyzer(SHEEP);
    for tree in ["(S (N moss) (Rest ))", "(S[NUM=sg] (N moss) (Rest ))"] {
        assert_eq!(check_best(&analyzer, tree), None);
    }
    assert!(!has(&analyzer, "(S[NUM=sg] (N[NUM=pl] sheep) (Rest ))"));
    let expected = "the tree is not among the parses
  0..1  expected  (N[NUM=pl] moss)
        nearest   (N[NUM=sg] moss)";
    assert_eq!(report(&analyzer, "(S[NUM=pl] (N[NUM=pl] moss) (Rest ))"), expected);
    let tie = check_best(&analyzer, "(S (N sheep) (Rest ))").unwrap();
    let sides = BTreeSet::from([&*tie.differences[0].expected, &tie.differences[0].found]);
    assert_eq!(tie.standing, Standing::Tied);
    assert_eq!(sides, ["(N[NUM=pl] sheep)", "(N[NUM=sg] sheep)"].into());
}

#[test]
fn features_that_are_left_out_are_not_tried_in_turn() {
    let analyzer = analyzer(SHEEP);
    let rest = format!("{}(Rest ){}", "(Rest (N sheep) ".repeat(60), ")".repeat(60));
    let tree = |root: &str| format!("({root} (N sheep) {rest})");
    assert!(has(&analyzer, &tree("S[NUM=sg]")) && has(&analyzer, &tree("S[NUM=pl]")));
    assert!(!has(&analyzer, &tree("S[NUM=dual]")) && !has(&analyzer, &tree("S[NMU=pl]")));
    assert_eq!(check_best(&analyzer, &tree("S")).unwrap().standing, Standing::Tied);
}

#[test]
fn a_word_in_a_feature_reads_back() {
    let analyzer = analyzer("S[W=?w] -> 'say' A[V=?w]+ \n A[V=?w] -> ?w=/.+/");
    for word in ["12", "f(x)", "it's", "[x", "\\", "'\"", "?x"] {
        let best = analyzer.analyze(format!("say {word} {word}")).unwrap().best().unwrap().unwrap();
        assert_eq!(check_best(&analyzer, &best.tree.to_string()), None, "{word}");
    }
    assert!(!has(&analyzer, "(S[W=a] say (A b))"));
}

#[test]
fn meanings_tell_trees_apart() {
    let text = "%start S \n S[SEM=<?a(?b)>] -> W[SEM=?a] W[SEM=?b]
                W[SEM=<fig>] -> 'w' \n W[SEM=<gum>] -> 'w'";
    let analyzer = analyzer(text);
    assert!(has(&analyzer, "(S[SEM=<gum(fig)>] (W w) (W w))"));
    assert!(has(&analyzer, "(S[SEM=<gum(gum)>] (W w) (W[SEM=<gum>] w))"));
    assert!(!has(&analyzer, "(S[SEM=<gum(fig)>] (W w) (W[SEM=<gum>] w))"));
}

#[test]
fn a_search_among_meanings_meets_its_limit() {
    let text = "%start S \n S[SEM=<?a(?b)>] -> W[SEM=?a] S[SEM=?b] \n S[SEM=<end>] ->
                W[SEM=<fig>] -> 'w' \n W[SEM=<gum>] -> 'w'";
    let brief = limits(|limits| limits.timeout = Some(std::time::Duration::from_millis(500)));
    let parser = Parser::builder(&grammar(text)).limits(brief).build().unwrap();
    let tree = format!("(S[SEM=<hay>] (W w) {}(S ){}", "(S (W w) ".repeat(60), ")".repeat(61));
    let (analysis, tree) = read(&parser.into(), &tree);
    assert!(matches!(analysis.has(&tree), Err(Error::Limit(Limit::Time(_)))));
}

#[test]
fn a_written_tree_gives_its_sentence() {
    let analyzer = analyzer("S -> 'D' N \n N -> '(' | '-RRB-'");
    let sentence = |text, format| analyzer.read_tree(text, format).map(|it| it.1);
    assert_eq!(sentence("(S D (N -LRB-))", TextFormat::Words), Ok("D (".into()));
    assert_eq!(sentence("(S D (N -RRB-))", TextFormat::Words), Ok("D -RRB-".into()));
    assert_eq!(sentence("(S (D a) (N b))", TextFormat::Tagged), Sentence::tagged("a/D b/N"));
    assert_eq!(
        sentence("(S (D a) (N b)) : a/D b/N|D", TextFormat::Tagged),
        Sentence::tagged("a/D b/N|D")
    );
    assert_eq!(sentence("(S D (N -LRB-)) : D(", TextFormat::Raw), Ok(Sentence::raw("D(")));
    for (text, cause) in [
        ("(S (D a)", "write one tree on the line"),
        ("(S a) (S b)", "`(S b)` follows the tree"),
        ("(S a) : b", "other words than the tree"),
    ] {
        let mistake = sentence(text, TextFormat::Words).unwrap_err();
        assert!(mistake.to_string().contains(cause), "{mistake}");
    }
}
