//! Measures labelled F1 on NLTK's sample of the Penn Treebank, as `docs/treebanks.md` reports it.
//!
//!     cargo run --release --example treebank_f1 -- ~/nltk_data/corpora/treebank/combined
//!
//! The annotation is chosen on files 160 to 179, with training on files 1 to 159. Only then are
//! files 180 to 199 parsed, with training on files 1 to 179.

use std::error::Error;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use parsewood::treebank::{Induction, Score, Treebank, tagged_words};
use parsewood::{Analysis, Analyzer, Forest, Limits, Sentence, Tree};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const MAX_WORDS: usize = 40;

fn main() -> Result<()> {
    let folder = std::env::args_os().nth(1).map(PathBuf::from);
    let folder = folder.ok_or("give the folder that holds wsj_0001.mrg to wsj_0199.mrg")?;
    let development = Split::load(&folder, "160-179", 160..=179)?;
    let test = Split::load(&folder, "180-199", 180..=199)?;
    println!("| Files | `induce` options | Parsed | Precision | Recall | F1 | Exact |");
    println!("|---|---|--:|--:|--:|--:|--:|");
    for tags in [true, false] {
        let candidates = candidates(tags);
        let (plain, mut best, mut best_f1) = (candidates[0], candidates[0], 0.0);
        for induction in candidates {
            let f1 = development.report(&induction, None)?.f1();
            if f1 > best_f1 {
                (best, best_f1) = (induction, f1);
            }
        }
        test.report(&plain, None)?;
        test.report(&best, None)?;
        if !tags {
            for cost in [0.3, 0.4, 0.5] {
                development.report(&best, Some(cost))?;
            }
            test.report(&best, Some(Forest::BRACKET_COST))?;
        }
    }
    Ok(())
}

/// The plain grammar comes first. Over words even that one needs classes for unknown words.
fn candidates(tags: bool) -> Vec<Induction> {
    let mut candidates = Vec::new();
    for parent in [false, true] {
        for markov in [None, Some(0), Some(1), Some(2), Some(3)] {
            let mut induction = Induction::default();
            (induction.tags, induction.rare) = (tags, usize::from(!tags));
            (induction.parent, induction.markov) = (parent, markov);
            candidates.push(induction);
        }
    }
    candidates
}

/// Files to parse, and all the files before them to train on.
struct Split {
    name: &'static str,
    training: Treebank,
    gold: Treebank,
}

impl Split {
    fn load(folder: &Path, name: &'static str, held_out: RangeInclusive<usize>) -> Result<Self> {
        let file = |number| folder.join(format!("wsj_{number:04}.mrg"));
        let training = Treebank::load((1..*held_out.start()).map(file), &Limits::default())?;
        let gold = Treebank::load(held_out.map(file), &Limits::default())?.up_to(MAX_WORDS);
        Ok(Self { name, training, gold })
    }

    /// Induces a grammar, parses with it and prints its row of the table. With a `cost` it decodes
    /// by brackets.
    fn report(&self, induction: &Induction, cost: Option<f64>) -> Result<Score> {
        let analyzer = Analyzer::new(&self.training.induce(induction)?);
        let sentences = self.gold.trees().map(|gold| sentence(gold, induction.tags));
        let parses = analyzer.analyze_many(sentences, |analysis: Analysis| match cost {
            Some(cost) => analysis.k_best_by_brackets(cost)?.next().transpose(),
            None => analysis.best(),
        });
        let mut score = Score::default();
        for (gold, parse) in self.gold.trees().zip(parses) {
            score.add(gold, parse?.as_ref().map(|best| &best.tree))?;
        }
        println!(
            "| {} | `{}`{} | {} of {} | {:.2} | {:.2} | {:.2} | {:.2} |",
            self.name,
            options(induction),
            cost.map(|cost| format!(", brackets at {cost}")).unwrap_or_default(),
            score.sentences - score.unparsed,
            score.sentences,
            score.precision(),
            score.recall(),
            score.f1(),
            score.exact_match(),
        );
        Ok(score)
    }
}

fn sentence(gold: &Tree, with_tags: bool) -> Sentence {
    let mut sentence = Sentence::new();
    for (word, tag) in tagged_words(gold) {
        sentence.push_tagged(word, with_tags.then_some((tag, 1.0)));
    }
    sentence
}

fn options(induction: &Induction) -> String {
    let options = [
        Some(if induction.tags { "--tags".into() } else { format!("--rare {}", induction.rare) }),
        induction.parent.then(|| "--parent".into()),
        induction.markov.map(|memory| format!("--markov {memory}")),
    ];
    options.into_iter().flatten().collect::<Vec<_>>().join(" ")
}
