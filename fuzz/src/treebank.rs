//! The treebank reader, induction and scoring.

use parsewood::latent::Model;
use parsewood::training::{ModelTrainer, SplitMerge};
use parsewood::treebank::{
    Annotation, Convention, Evaluation, Induction, Parameters, Reading, Score, Scoring, Treebank,
    tagged_words,
};
use parsewood::{Analyzer, Parser, Sentence, Tree};

use super::{answer, assert_reads_back, limits};

/// Any file is refused with a reason, or gives trees and a grammar that can be written and used.
pub fn check(bytes: &[u8]) {
    let mut reading = Reading::default();
    let strict = Treebank::read_with(bytes, &reading, &limits());
    reading.skip_faulty = true;
    let lenient = Treebank::read_with(bytes, &reading, &limits());
    match (&strict, &lenient) {
        (Ok(strict), lenient) => assert!(strict.trees().eq(lenient.as_ref().unwrap().trees())),
        (Err(error), Ok(lenient)) => assert!(lenient.faults().any(|fault| fault == error)),
        (Err(error), Err(_)) => assert!(!error.to_string().is_empty()),
    }
    // The last bytes choose a convention to impose, and one to rule out.
    let named = bytes.iter().rev().map(|&it| Convention::ALL[it as usize % Convention::ALL.len()]);
    reading.layout = named.zip([true, false]).collect();
    let imposed = Treebank::read_with(bytes, &reading, &limits());
    if let (Ok(gold), Ok(test)) = (&lenient, &imposed) {
        check_scoring(gold, test, &String::from_utf8_lossy(bytes));
    }
    [lenient, imposed].into_iter().flatten().for_each(|it| check_trees(it, bytes.len()));
}

/// The same bytes are also tried as a parameter file.
fn check_scoring(gold: &Treebank, test: &Treebank, text: &str) {
    let quotes = "DELETE_LABEL ''\nQUOTE_LABEL ''\nQUOTE_LABEL POS\nEQ_LABEL S NP";
    for parameters in [None, text.parse::<Parameters>().or_else(|_| quotes.parse()).ok()] {
        let mut scoring = Scoring::default();
        (scoring.parameters, scoring.skip_faulty) = (parameters, true);
        if let Ok(score) = Evaluation::of(gold, test, &scoring).map(|it| it.total()) {
            assert!(score.matched_brackets <= score.gold_brackets);
            assert!(score.matched_brackets + score.crossing_brackets <= score.test_brackets);
        }
        if let Ok(score) = Evaluation::of(gold, gold, &scoring).map(|it| it.total()) {
            assert_eq!((score.crossing_brackets, score.correct_tags), (0, score.words));
        }
    }
}

fn check_trees(treebank: Treebank, bits: usize) {
    for text in treebank.trees().map(Tree::to_string) {
        assert_eq!(text.parse::<Tree>().unwrap().to_string(), text);
    }

    let treebank = treebank.up_to(usize::MAX);
    if treebank.trees().len() == 0 {
        return;
    }
    let score = Score::of(&treebank, &treebank, None).unwrap();
    assert_eq!(score.matched_brackets, score.gold_brackets);

    if bits.is_multiple_of(5) {
        check_model(&treebank);
    }
    let induction = options(bits);
    let grammar = treebank.induce(&induction).unwrap();
    assert_reads_back(&grammar);
    if induction.tags {
        return;
    }
    let parser = Parser::builder(&grammar).limits(limits()).build().unwrap();
    let annotation = Annotation::of(&grammar);
    // The grammar is that of the cleaned trees, where a malformed `-NONE-` can have become a trace.
    for tree in treebank.normalized(induction.normalization).up_to(8).trees().take(2) {
        let sentence: Sentence = tagged_words(tree).map(|(word, _)| word).collect();
        let Some(forest) = answer(parser.parse(annotation.classify(sentence.clone()))) else {
            continue;
        };
        let Some(best) = answer(forest.best()) else { continue };
        let best = best.unwrap_or_else(|| panic!("{induction:?} loses {tree}\n{grammar}"));
        assert!(annotation.restore(best.tree).words().eq(sentence.words()));
    }
}

/// A model of any trees reads back, and parses their sentences.
fn check_model(treebank: &Treebank) {
    let mut options = SplitMerge::default();
    (options.cycles, options.threads) = (1, 1);
    let trained = ModelTrainer::new(treebank, &options).and_then(ModelTrainer::finish);
    // Cleaning can leave no word.
    let Ok(model) = trained else { return };
    assert_eq!(
        Model::from_bytes(model.to_string().as_bytes(), &limits()).ok(),
        Some(model.clone())
    );
    for tree in treebank.normalized(Default::default()).up_to(8).trees().take(2) {
        let sentence: Sentence = tagged_words(tree).map(|(word, _)| word).collect();
        let best = Analyzer::from(&model).analyze(&sentence).unwrap().best().unwrap();
        assert!(
            best.unwrap_or_else(|| panic!("a model loses {tree}"))
                .tree
                .words()
                .eq(sentence.words())
        );
    }
}

/// The options come from the file's length, so that any treebank file is an input as it stands.
fn options(bits: usize) -> Induction {
    let bit = |place: usize| bits >> place & 1 == 1;
    let mut induction = Induction::default();
    induction.normalization.keep_empty = bit(0);
    induction.normalization.keep_function_tags = bit(1);
    induction.parent = bit(2);
    induction.rare = usize::from(bit(3));
    induction.markov = bit(4).then_some(bits % 3);
    induction.tags = bits % 7 == 6;
    induction
}
