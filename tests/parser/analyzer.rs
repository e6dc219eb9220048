//! The facade.

use parsewood::forest::Bracket;
use parsewood::treebank::{Induction, Treebank};
use parsewood::{Analysis, Analyzer, Cancel, Error, Limit, Parser, Tree};

use crate::{grammar, limits, tree_texts};

const HIGH: &str = "(TOP (S (NP (N we)) (VP (V cut) (NP (N moss)) (PP (P on) (NP (N rocks))))))";
const LOW: &str =
    "(TOP (S (NP (N we)) (VP (V cut) (NP (NP (N moss)) (PP (P on) (NP (N rocks)))))))";

/// Its grammar has parents, hidden symbols and a class for unknown nouns.
fn annotated() -> Analyzer {
    let text = [HIGH, &HIGH.replace("rocks", "logs"), LOW].join("\n");
    let mut induction = Induction::default();
    (induction.parent, induction.markov, induction.rare) = (true, Some(1), 1);
    Analyzer::new(&text.parse::<Treebank>().unwrap().induce(&induction).unwrap())
}

fn texts(trees: impl Iterator<Item = Result<Tree, Error>>) -> Vec<String> {
    let mut texts: Vec<_> = trees.map(|tree| tree.unwrap().to_string()).collect();
    texts.sort();
    texts.dedup();
    texts
}

#[test]
fn every_tree_has_the_treebanks_labels_and_the_sentences_words() {
    let (analyzer, sentence) = (annotated(), "we cut moss on walls");
    assert!(!analyzer.parser().recognize(sentence).unwrap());
    assert!(analyzer.recognize(sentence).unwrap());
    assert_eq!(analyzer.diagnose(sentence), Ok(None));

    let analysis = analyzer.analyze(sentence).unwrap();
    let both = [HIGH, LOW].map(|tree| tree.replace("rocks", "walls"));
    assert_eq!(texts(analysis.trees()), both);
    assert_eq!(texts((0..2u8).map(|n| Ok(analysis.nth_tree(n)?.unwrap()))), both);
    assert_eq!(texts(analysis.k_best().map(|scored| Ok(scored?.tree))), both);
    assert_eq!(texts(analysis.samples(1).take(200)), both);
    assert_eq!(texts(analysis.uniform_samples(1).take(200)), both);
    assert_eq!(analysis.best().unwrap().unwrap().tree.to_string(), both[0]);
    assert_eq!(analysis.best_or_partial().unwrap().to_string(), both[0]);
    assert_eq!(analysis.reason(), Ok(None));
}

#[test]
fn brackets_match_what_the_trees_show() {
    let analysis = annotated().analyze("we cut moss on rocks").unwrap();
    let kept = |required: &[Bracket], forbidden: &[Bracket]| {
        texts(analysis.filter(required, forbidden).unwrap().trees())
    };
    assert_eq!(kept(&[Bracket::labelled("NP", 2..5)], &[]), [LOW]);
    assert_eq!(kept(&[Bracket::any_of(["PP", "NP"], 2..5)], &[]), [LOW]);
    // The other tree has a hidden symbol over these words.
    assert_eq!(kept(&[], &[Bracket::new(2..5)]), [HIGH]);
    assert_eq!(kept(&[], &[Bracket::labelled("NP", 1..3).crossing()]), [HIGH]);
    assert!(analysis.filter(&[Bracket::any_of(["NP", "XP"], 2..5)], &[]).is_err());

    let emptied = analysis.filter(&[Bracket::new(0..2)], &[]).unwrap();
    assert!(emptied.is_empty() && emptied.reason() == Ok(None));
}

#[test]
fn a_failure_has_a_partial_parse_and_a_reason() {
    let (analyzer, sentence) = (annotated(), "on walls cut");
    let analysis = analyzer.analyze(sentence).unwrap();
    let partial = analysis.best_or_partial().unwrap();
    assert_eq!(partial.to_string(), "(PARTIAL (PP (P on) (NP (N walls))) (V cut))");
    assert_eq!(analyzer.parse_partial(sentence), Ok(partial));
    let reason = analysis.reason().unwrap().unwrap();
    assert_eq!((reason.pieces.len(), reason.cut_short), (2, None));
    assert_eq!(analyzer.diagnose(sentence), Ok(Some(reason.failure)));
}

#[test]
fn a_reason_outlasts_the_search_for_its_pieces() {
    let parser = Parser::builder(&grammar("S -> 'a' B \n B -> B B | 'b'"));
    let parser = parser.limits(limits(|limits| limits.max_memory = 1 << 20)).build().unwrap();
    let analysis = Analyzer::from(parser).analyze(&*"b ".repeat(1000)).unwrap();
    let reason = analysis.reason().unwrap().unwrap();
    assert_eq!((reason.failure.position, reason.pieces.len()), (0, 0));
    assert_eq!(reason.cut_short, Some(Limit::Memory(1 << 20).into()));
}

#[test]
fn other_grammars_get_the_parsers_answers() {
    let parser = Parser::new(&grammar("A^B -> A^B A^B | 'b'"));
    let analysis = Analyzer::from(parser.clone()).analyze("b b b").unwrap();
    let trees: Vec<_> = analysis.trees().map(|tree| tree.unwrap().to_string()).collect();
    assert_eq!(trees, tree_texts(&parser.parse("b b b").unwrap(), 9));
}

#[test]
fn an_error_costs_one_of_many_sentences_and_a_switch_all() {
    let parser = Parser::builder(&grammar("S -> S S | 'b'"));
    let parser = parser.limits(limits(|limits| limits.max_count_digits = 20)).build().unwrap();
    let (analyzer, long) = (Analyzer::from(parser), "b ".repeat(80));
    let (sentences, count) = (["b b b", &long, "c"], |it: Analysis| it.forest().count());
    let counts = [Ok(2.into()), Err(Limit::CountDigits(20).into()), Ok(0.into())];
    assert_eq!(analyzer.analyze_many(sentences, count), counts);

    let cancel = Cancel::new();
    cancel.cancel();
    let stopped = analyzer.with_cancel(&cancel).analyze_many(sentences, count);
    assert_eq!(stopped, vec![Err(Error::Cancelled); 3]);
    let failed = analyzer.analyze("c").unwrap().with_cancel(&cancel);
    assert_eq!(failed.reason(), Err(Error::Cancelled));
}
