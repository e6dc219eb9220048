//! Tables, conflicts, classes and compression.

use std::collections::{BTreeMap, BTreeSet};

use parsewood::automaton::State;
use parsewood::grammar::Symbol;
use parsewood::textbook::{Action, Classification, ParseTable};
use parsewood::{Error, Grammar, Limit, Limits, Table};

use crate::{KINDS, common, grammar, naive, random_grammars, table};

#[test]
fn the_shared_cases_have_their_state_counts_and_classes() {
    for line in include_str!("../cases/tables.jsonl").lines() {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        let text = case["grammar"].as_str().unwrap();
        for kind in KINDS {
            assert_eq!(case["states"][kind.name()], table(text, kind).states().len(), "{text}");
        }
        let class = Classification::of(&grammar(text)).unwrap().class;
        assert_eq!(class.map(Table::name), case["class"].as_str(), "{text}");
    }
}

fn walk(table: &ParseTable, prefix: &[Symbol]) -> State {
    let step = |state, &symbol| table.transitions(state).find(|edge| edge.0 == symbol).unwrap().1;
    prefix.iter().fold(State::new(0), step)
}

#[test]
fn every_table_follows_from_the_canonical_item_sets() {
    for grammar in random_grammars(500) {
        let canonical = naive::canonical_states(&grammar);
        let everywhere = canonical.keys().flatten().filter(|item| item.0.is_some());
        let lhs = |item: &naive::Item| grammar.rule(item.0.unwrap()).lhs();
        let follow: BTreeSet<_> = everywhere.map(|item| (lhs(item), item.2)).collect();
        for kind in KINDS {
            let table = ParseTable::new(&grammar, kind).unwrap();
            let mut merged: BTreeMap<State, BTreeSet<naive::Item>> = BTreeMap::new();
            for (items, prefix) in &canonical {
                merged.entry(walk(&table, prefix)).or_default().extend(items);
            }
            let cores =
                canonical.keys().map(|set| BTreeSet::from_iter(set.iter().map(|i| (i.0, i.1))));
            let cores = cores.collect::<BTreeSet<_>>().len();
            let expected = if kind == Table::Lr1 { canonical.len() } else { cores };
            assert_eq!((table.states().len(), merged.len()), (expected, expected), "{grammar}");

            for (state, items) in merged {
                let dotted = [table.kernel(state), table.predicted(state)].concat();
                let cores = BTreeSet::from_iter(dotted.iter().map(|item| (item.rule, item.dot)));
                assert_eq!(cores, items.iter().map(|item| (item.0, item.1)).collect(), "{grammar}");
                if matches!(kind, Table::Lalr | Table::Lr1) {
                    let spread = dotted.iter().flat_map(|item| {
                        item.lookaheads.iter().map(|&next| (item.rule, item.dot, next))
                    });
                    assert_eq!(spread.collect::<BTreeSet<_>>(), items, "{kind} {grammar}");
                }
                for next in table.lookaheads() {
                    let action = |item: &naive::Item| match naive::unread(&grammar, *item).first() {
                        Some(&symbol) => (Some(symbol) == next).then(|| "s".to_owned()),
                        None if item.0.is_none() => next.is_none().then(|| "acc".to_owned()),
                        None => match kind {
                            Table::Lr0 => true,
                            Table::Slr => follow.contains(&(lhs(item), next)),
                            _ => item.2 == next,
                        }
                        .then(|| format!("r{}", item.0.unwrap().index() + 1)),
                    };
                    let found = table.actions(state, next).map(|action| match action {
                        Action::Shift(_) => "s".to_owned(),
                        other => other.to_string(),
                    });
                    let expected: BTreeSet<_> = items.iter().filter_map(action).collect();
                    assert_eq!(found.collect::<BTreeSet<_>>(), expected, "{kind} {grammar}");
                }
            }
            for symbol in grammar.nonterminals() {
                assert_eq!(table.first(symbol), Vec::from_iter(naive::first(&grammar, &[symbol])));
            }
        }
    }
}

#[test]
fn conflicts_cover_the_crowded_cells_and_name_shortest_prefixes() {
    for grammar in random_grammars(300) {
        let canonical = naive::canonical_states(&grammar);
        for kind in KINDS {
            let table = ParseTable::new(&grammar, kind).unwrap();
            let mut named = Vec::new();
            for conflict in table.conflicts() {
                assert_eq!(walk(&table, &conflict.prefix), conflict.state);
                let rivals = canonical.values().filter(|x| walk(&table, x) == conflict.state);
                assert_eq!(rivals.map(Vec::len).min(), Some(conflict.prefix.len()));
                let actions = conflict.reducing.len() + usize::from(!conflict.shifting.is_empty());
                named.extend(conflict.lookaheads.iter().map(|&x| (conflict.state, x, actions)));
                for item in &conflict.shifting {
                    let unread = naive::unread(&grammar, (item.rule, item.dot, None));
                    assert_eq!(unread.first().copied(), conflict.lookaheads[0]);
                }
            }
            let cells =
                table.states().flat_map(|state| table.lookaheads().map(move |x| (state, x)));
            let cells = cells.map(|(state, x)| (state, x, table.actions(state, x).count()));
            let mut crowded: Vec<_> = cells.filter(|cell| cell.2 > 1).collect();
            crowded.sort();
            named.sort();
            assert_eq!(named, crowded, "{kind} {grammar}");
        }
    }
}

fn assert_class_agrees_with_tables(grammar: &Grammar) -> Option<Table> {
    let tables = KINDS.map(|kind| ParseTable::new(grammar, kind).unwrap());
    let class = tables.iter().position(|table| table.conflicts().next().is_none());
    let found = Classification::of(grammar).unwrap();
    assert_eq!(found.class, class.map(|class| KINDS[class]), "{grammar}");
    let strongest = class.unwrap_or(4).checked_sub(1).map(|failed| &tables[failed]);
    assert_eq!(found.obstacle.as_ref().map(|found| found.0), strongest.map(ParseTable::kind));
    if let Some(((_, conflict), table)) = found.obstacle.zip(strongest) {
        assert_eq!(walk(&tables[0], &conflict.prefix), conflict.state);
        assert!(table.actions(walk(table, &conflict.prefix), conflict.lookaheads[0]).count() > 1);
    }
    found.class
}

#[test]
fn the_class_is_the_first_table_without_conflicts() {
    let classes = random_grammars(3000).map(|grammar| assert_class_agrees_with_tables(&grammar));
    let met: BTreeSet<_> = classes.map(|class| class.map(Table::name)).collect();
    assert!(met.is_superset(&[None, Some("lr0"), Some("slr"), Some("lalr")].into()), "{met:?}");
}

#[test]
fn a_conflict_that_only_a_longer_prefix_shows_is_found() {
    let text = "S -> 'a' A 'd' | 'a' B 'c' | 'b' 'b' A 'c' | 'b' 'b' B 'c'\nA -> 'e'\nB -> 'e'";
    assert_eq!(assert_class_agrees_with_tables(&grammar(text)), None);
}

/// A deterministic grammar whose states remember which of `size` words have been seen.
fn exponential(size: usize) -> String {
    let rules = (0..size).map(|i| {
        let others = (0..size).filter(|&j| j != i).map(|j| format!("'a{j}' A{i} | "));
        format!("S -> A{i}\nA{i} -> {}'b{i}'\n", others.collect::<String>())
    });
    rules.collect()
}

#[test]
fn exponentially_many_states_are_refused_unless_a_conflict_comes_first() {
    let mut limits = Limits::default();
    limits.max_states = 2000;
    let (hard, refusal) = (grammar(&exponential(24)), Error::Limit(Limit::States(2000)));
    for kind in KINDS {
        assert_eq!(ParseTable::with_limits(&hard, kind, &limits).unwrap_err(), refusal);
    }
    assert_eq!(Classification::with_limits(&hard, &limits).unwrap_err(), refusal);
    let ambiguous = grammar(&(exponential(24) + "S -> 'b0'"));
    assert_eq!(Classification::with_limits(&ambiguous, &limits).unwrap().class, None);
}

#[test]
fn the_large_grammars_have_lalr_tables_and_no_class() {
    for (name, states) in [("atis", 10_672), ("commandtalk", 51_102)] {
        let path = format!("grammars/large_grammars/{name}.cfg");
        let Some(path) = common::nltk_data(&path) else { return };
        let grammar = Grammar::load(path).unwrap();
        assert_eq!(ParseTable::new(&grammar, Table::Lalr).unwrap().states().len(), states);
        assert_eq!(Classification::of(&grammar).unwrap().class, None);
    }
}
