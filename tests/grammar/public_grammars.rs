//! The grammars and suites that NLTK distributes.

use std::fs::{self, File};
use std::path::PathBuf;

use parsewood::input::{Expectation, Suite};
use parsewood::{Grammar, Limits};

use crate::common::nltk_data;

fn files(extensions: &[&str]) -> Vec<PathBuf> {
    let Some(root) = nltk_data("grammars") else { return Vec::new() };
    let folders = fs::read_dir(root).unwrap().filter_map(|f| fs::read_dir(f.unwrap().path()).ok());
    let paths = folders.flatten().map(|file| file.unwrap().path());
    let is_wanted =
        |path: &PathBuf| extensions.iter().any(|&e| path.extension() == Some(e.as_ref()));
    let found: Vec<_> = paths.filter(is_wanted).collect();
    assert!(!found.is_empty());
    found
}

#[test]
fn every_context_free_grammar_loads_and_reads_back() {
    for path in files(&["cfg", "pcfg"]) {
        let loaded = Grammar::load(&path).unwrap();
        assert_eq!(crate::grammar(&loaded.to_string()), loaded, "{path:?}");
    }
}

#[test]
fn every_feature_grammar_that_nltk_loads_loads_and_reads_back() {
    for path in files(&["fcfg"]) {
        match (path.file_name().unwrap().to_str().unwrap(), Grammar::load(&path)) {
            ("drt.fcfg", refused) => {
                assert!(refused.unwrap_err().to_string().contains("DrtParser"))
            }
            ("chat80.fcfg", refused) => {
                assert_eq!(refused.unwrap_err().diagnostics()[0].line, Some(19))
            }
            (_, loaded) => {
                let loaded = loaded.unwrap();
                assert!(loaded.has_features(), "{path:?}");
                assert_eq!(crate::grammar(&loaded.to_string()), loaded, "{path:?}");
            }
        }
    }
}

#[test]
fn the_large_grammars_and_their_suites_have_the_published_sizes() {
    let Some(folder) = nltk_data("grammars/large_grammars") else { return };
    for (name, sizes, sentences, trees) in [
        ("atis", [5517, 549, 925, 0], 98, 92_125u32),
        ("commandtalk", [28_851, 4736 + 24, 1771, 24], 162, 868),
    ] {
        let grammar = Grammar::load(folder.join(format!("{name}.cfg"))).unwrap();
        let (rules, warnings) = (grammar.rules().len(), grammar.warnings().len());
        assert_eq!(
            [rules, grammar.nonterminals().len(), grammar.terminals().len(), warnings],
            sizes
        );
        let suite = File::open(folder.join(format!("{name}_sentences.txt"))).unwrap();
        let counts =
            Suite::new(suite, &Limits::default()).map(|case| match case.unwrap().expectation {
                Some(Expectation::Count(count)) => u32::try_from(count).unwrap(),
                other => panic!("{other:?}"),
            });
        let counts: Vec<_> = counts.collect();
        assert_eq!((counts.len(), counts.iter().sum()), (sentences, trees));
    }
}
