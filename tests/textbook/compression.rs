//! Compressed tables.

use std::collections::HashSet;
use std::hash::Hash;

use parsewood::textbook::{LrParser, ParseTable, Shape};
use parsewood::{Grammar, Table};

use crate::{KINDS, example, grammar, random_grammars, sentences};

#[test]
fn alike_terminals_take_the_expression_table_from_384_cells_to_198() {
    let table = ParseTable::new(&example("arithmetic"), Table::Lr1).unwrap();
    let compressed = table.compress().unwrap();
    assert_eq!((compressed.before().cells(), compressed.combined().cells()), (384, 198));
    let tree = LrParser::new(&table).unwrap().compressed().unwrap().parse("id - num").unwrap();
    assert_eq!(tree.unwrap().to_string(), "(E (E (T (F id))) - (T (F num)))");
}

/// The grammar with `c` wherever `a` can stand, and nowhere else. The rules are in any order.
fn with_alike_terminals(original: &Grammar, random: &mut fastrand::Rng) -> Grammar {
    let mut rules: Vec<String> =
        original.rules().map(|r| r.to_string().replace('c', "a")).collect();
    while let Some(at) = rules.iter().position(|rule| rule.contains("\"a\"")) {
        let rule = rules.swap_remove(at);
        rules.extend(["'a'", "'c'"].map(|word| rule.replacen("\"a\"", word, 1)));
    }
    random.shuffle(&mut rules);
    grammar(&format!("%start N0\n{}", rules.join("\n")))
}

#[test]
fn a_compressed_table_parses_the_same() {
    let (mut random, mut combined) = (fastrand::Rng::with_seed(1), 0);
    for original in random_grammars(150) {
        for grammar in [with_alike_terminals(&original, &mut random), original] {
            for kind in KINDS {
                let table = ParseTable::new(&grammar, kind).unwrap();
                let sizes = table.compress().unwrap();
                combined += usize::from(sizes.combined().action.rows < table.states().len());
                let parser = LrParser::preferring_shift(&table);
                let small = parser.clone().compressed().unwrap();
                for sentence in sentences(4) {
                    let rules = |parser: &LrParser<'_>| {
                        let tree = parser.parse(&sentence).ok()?;
                        Some(tree.map(|t| Vec::from_iter(t.root().nodes().map(|n| n.rule()))))
                    };
                    assert_eq!(rules(&small), rules(&parser), "{kind}: {sentence}\n{grammar}");
                }
            }
        }
    }
    assert!(combined > 200, "only {combined} tables had alike terminals");
}

#[test]
fn no_two_rows_or_columns_stay_equal() {
    for grammar in random_grammars(200) {
        for kind in KINDS {
            let table = ParseTable::new(&grammar, kind).unwrap();
            let small = table.compress().unwrap();
            let row = |state| {
                let actions = table.lookaheads().map(|x| Vec::from_iter(small.actions(state, x)));
                let gotos = grammar.nonterminals().map(|x| small.goto(state, x));
                (Vec::from_iter(actions), Vec::from_iter(gotos))
            };
            let (action, goto): (Vec<_>, Vec<_>) = table.states().map(row).unzip();
            assert_eq!(small.after().action, distinct(&action), "{kind} {grammar}");
            assert_eq!(small.after().goto, distinct(&goto), "{kind} {grammar}");
        }
    }
}

fn distinct<T: Eq + Hash>(rows: &[Vec<T>]) -> Shape {
    let columns = (0..rows[0].len()).map(|at| Vec::from_iter(rows.iter().map(|row| &row[at])));
    let columns = columns.collect::<HashSet<_>>().len();
    Shape { rows: rows.iter().collect::<HashSet<_>>().len(), columns }
}
