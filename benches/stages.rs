//! Times each stage by itself: reading, automaton, recognition, forest and folds.
//!
//! It works from `corpora/`, and adds the public grammars when `NLTK_DATA` is set.

#[path = "../tests/common/mod.rs"]
mod common;

use std::fs;
use std::hint::black_box;
use std::path::Path;
use std::time::Duration;

use criterion::BatchSize::PerIteration;
use criterion::{Bencher, Criterion, SamplingMode};
use parsewood::treebank::{Induction, Normalization, Treebank, tagged_words};
use parsewood::{Forest, Grammar, Limits, Parser, Table};

type Fold = fn(&Forest);

const FOLDS: [(&str, Fold); 4] = [
    ("fold-count", |forest| _ = black_box(forest.count().unwrap())),
    ("fold-best", |forest| _ = black_box(forest.best().unwrap())),
    ("fold-inside", |forest| _ = black_box(forest.inside().unwrap())),
    ("fold-100-best", |forest| _ = black_box(forest.k_best().take(100).count())),
];

struct Workload {
    name: &'static str,
    grammar: Vec<u8>,
    sentences: Vec<String>,
}

impl Workload {
    fn with_suite(name: &'static str, grammar: &Path, suite: &Path) -> Self {
        let suite = fs::read(suite).unwrap();
        let suite = String::from_utf8_lossy(&suite);
        let cases = suite.lines().filter(|line| !line.starts_with('#'));
        let sentences = cases.filter_map(|case| Some(case.split_once(':')?.1.into())).collect();
        Self { name, grammar: fs::read(grammar).unwrap(), sentences }
    }

    /// The grammar over tags of files 1 to 179, and twenty sentences from the others.
    fn of_treebank(folder: &Path) -> Self {
        let load = |numbers: std::ops::Range<u32>| {
            let files = numbers.map(|number| folder.join(format!("wsj_{number:04}.mrg")));
            Treebank::load(files, &Limits::default()).unwrap()
        };
        let mut induction = Induction::default();
        induction.tags = true;
        let grammar = load(1..180).induce(&induction).unwrap().to_string().into_bytes();
        let test = load(180..200).normalized(Normalization::default()).up_to(40);
        let tags = |tree| tagged_words(tree).map(|(_, tag)| tag).collect::<Vec<_>>().join(" ");
        Self { name: "wsj", grammar, sentences: test.trees().take(20).map(tags).collect() }
    }

    fn all() -> Vec<Self> {
        let corpora = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpora");
        let own = |name, file: &str| {
            let grammar = corpora.join(file);
            Self::with_suite(name, &grammar, &grammar.with_extension("suite"))
        };
        let mut all = vec![
            own("english", "english.cfg"),
            own("weighted", "weighted.pcfg"),
            Self { sentences: vec!["b ".repeat(100)], ..own("catalan", "catalan.cfg") },
            Self {
                sentences: vec!["( n + n ) * ".repeat(2000) + "n"],
                ..own("expressions", "expressions.cfg")
            },
        ];
        if let Some(folder) = common::nltk_data("grammars/large_grammars") {
            all.extend(["atis", "commandtalk"].map(|name| {
                let suite = folder.join(format!("{name}_sentences.txt"));
                Self::with_suite(name, &folder.join(format!("{name}.cfg")), &suite)
            }));
        }
        let treebank = common::nltk_data("corpora/treebank/combined");
        all.extend(treebank.map(|folder| Self::of_treebank(&folder)));
        all
    }

    fn read(&self) -> Grammar {
        Grammar::from_bytes(&self.grammar, &Limits::default()).unwrap()
    }

    fn recognize(&self, parser: &Parser) -> usize {
        self.sentences.iter().filter(|line| parser.recognize(line.as_str()).unwrap()).count()
    }

    fn forests(&self, parser: &Parser) -> Vec<Forest> {
        self.sentences.iter().map(|line| parser.parse(line.as_str()).unwrap()).collect()
    }

    fn time(&self, criterion: &mut Criterion, stage: &str, work: impl FnMut(&mut Bencher<'_>)) {
        let mut group = criterion.benchmark_group(stage);
        group.sampling_mode(SamplingMode::Flat).bench_function(self.name, work);
    }

    fn time_stages(&self, criterion: &mut Criterion) {
        self.time(criterion, "reading", |bencher| bencher.iter(|| self.read()));

        // States are built as sentences need them, so this stage includes a first recognition.
        for table in [Table::Factored, Table::Slr] {
            let first_use = |grammar: &mut Grammar| {
                self.recognize(&Parser::builder(grammar).table(table).build().unwrap())
            };
            self.time(criterion, &format!("automaton-{table}"), |bencher| {
                bencher.iter_batched_ref(|| self.read(), first_use, PerIteration);
            });
        }

        let parser = Parser::new(&self.read());
        self.time(criterion, "recognition", |bencher| bencher.iter(|| self.recognize(&parser)));
        self.time(criterion, "forest", |bencher| bencher.iter(|| self.forests(&parser)));

        // A forest remembers some answers, so each fold gets new ones.
        for (stage, fold) in FOLDS {
            let fold_all = |forests: &mut Vec<Forest>| forests.iter().for_each(fold);
            self.time(criterion, stage, |bencher| {
                bencher.iter_batched_ref(|| self.forests(&parser), fold_all, PerIteration);
            });
        }
    }
}

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    Workload::all().iter().for_each(|workload| workload.time_stages(&mut criterion));
    criterion.final_summary();
}
