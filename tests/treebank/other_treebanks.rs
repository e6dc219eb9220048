//! Samples of CESS-ESP, Floresta and IcePaHC, from their files to a score.

use parsewood::treebank::{Annotation, Normalization, Score, Treebank, tagged_words};
use parsewood::{Limits, Parser, Sentence, Tree};

use crate::induction::induce;
use crate::{common, lines, skipping, treebank};

pub const NAMES: [&str; 3] = ["cess_esp", "floresta", "icepahc"];

pub fn sample(name: &str) -> Option<Treebank> {
    let folder = common::outside(&format!("treebanks/{name}"))?;
    Some(Treebank::load_with([folder], &skipping(), &Limits::default()).unwrap())
}

/// The words of CESS-ESP and Floresta are counted by NLTK's readers. Those of IcePaHC are its leaves
/// that have a lemma.
#[test]
fn every_word_is_read_and_no_id_lemma_or_trace() {
    for (name, expected) in NAMES.into_iter().zip([(160, 0, 5641), (295, 5, 7331), (183, 0, 4485)])
    {
        let Some(read) = sample(name) else { return };
        let words: Vec<_> = read.trees().flat_map(tagged_words).collect();
        assert_eq!((read.trees().len(), read.faults().len(), words.len()), expected, "{name}");
        for (word, tag) in words {
            let has_lemma = name == "icepahc" && word.contains('-');
            let is_trace = word.starts_with('*') || word == "0";
            assert!(!has_lemma && !is_trace && !["ID", "CODE"].contains(&tag), "{word}/{tag}");
        }
    }
}

#[test]
fn the_normalised_trees_read_back_and_score_against_the_files() {
    for read in NAMES.into_iter().filter_map(sample) {
        let written = lines(&read.normalized(Normalization::default()));
        let again = treebank(&written.join("\n"));
        assert_eq!(lines(&again.normalized(Normalization::default())), written);
        assert_eq!(Score::of(&read, &read, None).unwrap().exact_match(), 100.0);
        let score = Score::of(&read, &again, None).unwrap();
        assert_eq!((score.precision(), score.tagging_accuracy()), (100.0, 100.0));
    }
}

#[test]
fn an_induced_grammar_parses_its_own_sentences() {
    for read in NAMES.into_iter().filter_map(sample) {
        let gold = read.normalized(Normalization::default());
        for (tags, is_annotated) in [(false, false), (true, false), (false, true)] {
            let grammar = induce(&read, |with| {
                (with.tags, with.parent, with.rare) = (tags, is_annotated, is_annotated.into());
                with.markov = is_annotated.then_some(2);
            });
            let (parser, annotation) = (Parser::new(&grammar), Annotation::of(&grammar));
            let best = |tree: &Tree| {
                let leaves = tagged_words(tree).map(|(word, tag)| if tags { tag } else { word });
                let line = leaves.collect::<Vec<_>>().join(" ");
                let forest = parser.parse(annotation.classify(Sentence::from(&*line))).unwrap();
                annotation.restore(forest.best().unwrap().expect(&line).tree).to_string()
            };
            let parses = treebank(&gold.trees().map(best).collect::<Vec<_>>().join("\n"));
            let score = Score::of(&read, &parses, None).unwrap();
            assert!(score.unparsed == 0 && score.f1() > 70.0, "{score:?}");
        }
    }
}
