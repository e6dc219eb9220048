//! The figures of an evaluation, as text and as JSON.

use serde::Serialize;

use super::TextTable;
use crate::support::json::object;
use crate::treebank::{Evaluation, Score, SentenceScore};

/// A line for each figure. Skipped sentences are shown whenever there are any.
pub(crate) fn score_text(score: &Score, is_full: bool) -> String {
    let count = |name, count: usize| format!("{name:<13}{count:6}\n");
    let figure = |name, figure: f64| format!("{name:<13}{figure:6.2}\n");
    let mut lines = vec![
        count("sentences", score.sentences),
        count("no parse", score.unparsed),
        figure("precision", score.precision()),
        figure("recall", score.recall()),
        figure("F1", score.f1()),
        figure("exact match", score.exact_match()),
    ];
    lines.extend((is_full || score.skipped > 0).then(|| count("skipped", score.skipped)));
    if is_full {
        lines.extend([
            count("faulty", score.faulty),
            figure("crossing", score.crossing()),
            figure("no crossing", score.no_crossing()),
            figure("0-2 crossing", score.at_most_two_crossing()),
            figure("tagging", score.tagging_accuracy()),
        ]);
    }
    lines.concat()
}

pub(crate) fn score_json(score: &Score) -> impl Serialize + use<> {
    object! {
        precision: score.precision(),
        recall: score.recall(),
        f1: score.f1(),
        exact_match: score.exact_match(),
        sentences: score.sentences,
        unparsed: score.unparsed,
        gold_brackets: score.gold_brackets,
        test_brackets: score.test_brackets,
        matched_brackets: score.matched_brackets,
        skipped: score.skipped,
        faulty: score.faulty,
        crossing: score.crossing(),
        no_crossing: score.no_crossing(),
        at_most_two_crossing: score.at_most_two_crossing(),
        tagging_accuracy: score.tagging_accuracy(),
        words: score.words,
        correct_tags: score.correct_tags,
    }
}

/// A table with the columns of EVALB's, and a last row for the total.
pub(crate) fn sentences_text(evaluation: &Evaluation) -> String {
    let mut table = TextTable::new();
    let heads =
        "sentence length status recall precision matched gold test crossing words tags tagging";
    table.align_right((0..12).filter(|&column| column != 2)).row(heads.split(' '));
    let mut row = |names: [String; 3], score: &Score, words: usize| {
        let percent = |figure: f64| format!("{figure:.2}");
        let brackets = [score.matched_brackets, score.gold_brackets, score.test_brackets];
        let counts =
            brackets.into_iter().chain([score.crossing_brackets, words, score.correct_tags]);
        let cells = names.into_iter().chain([score.recall(), score.precision()].map(percent));
        let cells = cells.chain(counts.map(|count| count.to_string()));
        table.row(cells.chain([percent(score.tagging_accuracy())]));
    };
    for sentence @ SentenceScore { number, length, words, score, .. } in &evaluation.sentences {
        row([number.to_string(), length.to_string(), sentence.status().into()], score, *words);
    }
    let total = evaluation.total();
    row(["total", "", ""].map(String::from), &total, total.words);
    table.to_string()
}

pub(crate) fn sentence_json(sentence: &SentenceScore) -> impl Serialize {
    let score = &sentence.score;
    object! {
        sentence: sentence.number,
        length: sentence.length,
        status: sentence.status(),
        precision: score.precision(),
        recall: score.recall(),
        f1: score.f1(),
        gold_brackets: score.gold_brackets,
        test_brackets: score.test_brackets,
        matched_brackets: score.matched_brackets,
        crossing: score.crossing_brackets,
        tagging_accuracy: score.tagging_accuracy(),
        words: sentence.words,
        correct_tags: score.correct_tags,
        fault: sentence.fault.as_ref().map(ToString::to_string),
    }
}
