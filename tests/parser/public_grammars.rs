//! Large grammars with published answers.

use std::fs;

use parsewood::{Grammar, Parser, Stack, Table};

use crate::cases::check_suite;
use crate::common::{nltk_data, wsj};
use crate::{assert_close, parser};

fn check(name: &str, sentences: usize, stack: Stack, tables: &[Table]) {
    let Some(folder) = nltk_data("grammars/large_grammars") else { return };
    let grammar = Grammar::load(folder.join(format!("{name}.cfg"))).unwrap();
    for &table in tables {
        let suite = folder.join(format!("{name}_sentences.txt"));
        assert_eq!(check_suite(&parser(&grammar, stack, table), &suite), sentences);
    }
}

#[test]
fn atis_has_its_published_counts_under_every_table() {
    check("atis", 98, Stack::Gss, Table::ALL);
}

#[test]
fn atis_has_its_published_counts_on_every_shared_stack() {
    for stack in [Stack::Tomita, Stack::Lang, Stack::Tree] {
        check("atis", 98, stack, &[Table::Factored]);
    }
}

#[test]
fn commandtalk_has_its_published_counts_under_every_table() {
    check("commandtalk", 162, Stack::Gss, Table::ALL);
}

#[test]
fn all_treebank_sentences_but_one_parse() {
    let Some((grammar, sentences)) = wsj("wsj.pcfg").zip(wsj("sentences.txt")) else { return };
    let (parser, sentences) =
        (Parser::new(&Grammar::load(grammar).unwrap()), fs::read_to_string(sentences).unwrap());
    assert_eq!(sentences.lines().filter(|&line| parser.recognize(line).unwrap()).count(), 229);
}

#[test]
fn treebank_sentences_have_their_scores() {
    let Some((grammar, expected)) = wsj("wsj.pcfg").zip(wsj("expected.tsv")) else { return };
    let grammar = Grammar::load(grammar).unwrap();
    let parser = Parser::new(&grammar);
    for line in fs::read_to_string(expected).unwrap().lines() {
        let [best, inside, sentence] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let (forest, score) = (parser.parse(sentence).unwrap(), |text: &str| {
            text.parse().unwrap_or(f64::NEG_INFINITY)
        });
        assert_close(forest.inside().unwrap(), score(inside), 1e-6);
        let ranked: Vec<_> = forest.k_best().take(20).map(Result::unwrap).collect();
        assert_close(
            ranked.first().map_or(f64::NEG_INFINITY, |first| first.log_weight),
            score(best),
            1e-6,
        );
        assert!(ranked.is_sorted_by(|a, b| a.log_weight >= b.log_weight));
        for scored in ranked {
            let rules = scored.tree.root().nodes().filter_map(|node| node.rule());
            assert_close(
                rules.map(|rule| grammar.rule(rule).weight().ln()).sum(),
                scored.log_weight,
                1e-9,
            );
        }
    }
}
