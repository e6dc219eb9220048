//! Canonical LR(1) exactly as the books define it, sharing no code with the library.

use std::collections::{BTreeMap, BTreeSet};

use parsewood::Grammar;
use parsewood::grammar::{RuleId, Symbol};

/// A rule (`None` for `S' -> S`), a dot and a lookahead.
pub type Item = (Option<RuleId>, usize, Option<Symbol>);

/// The states, each with a shortest prefix that reaches it.
pub fn canonical_states(grammar: &Grammar) -> BTreeMap<BTreeSet<Item>, Vec<Symbol>> {
    let start = closure(grammar, [(None, 0, None)].into());
    let mut states = BTreeMap::from([(start.clone(), Vec::new())]);
    let mut queue = std::collections::VecDeque::from([start]);
    while let Some(state) = queue.pop_front() {
        for symbol in grammar.nonterminals().chain(grammar.terminals()) {
            let moved =
                state.iter().filter(|&&item| unread(grammar, item).first() == Some(&symbol));
            let target =
                closure(grammar, moved.map(|&(r, dot, next)| (r, dot + 1, next)).collect());
            if !target.is_empty() && !states.contains_key(&target) {
                states.insert(target.clone(), [&states[&state][..], &[symbol]].concat());
                queue.push_back(target);
            }
        }
    }
    states
}

pub fn unread(grammar: &Grammar, (rule, dot, _): Item) -> Vec<Symbol> {
    rule.map_or(&[grammar.start()][..], |rule| grammar.rule(rule).rhs())[dot..].to_vec()
}

fn closure(grammar: &Grammar, mut items: BTreeSet<Item>) -> BTreeSet<Item> {
    let mut pending = Vec::from_iter(items.clone());
    while let Some(item) = pending.pop() {
        let [next, rest @ ..] = &unread(grammar, item)[..] else { continue };
        let mut lookaheads: Vec<_> = first(grammar, rest).into_iter().map(Some).collect();
        lookaheads.extend(rest.iter().all(|&x| grammar.is_nullable(x)).then_some(item.2));
        for rule in useful_rules(grammar, *next) {
            let predicted = lookaheads.iter().map(|&lookahead| (Some(rule), 0, lookahead));
            pending.extend(predicted.filter(|&item| items.insert(item)));
        }
    }
    items
}

pub fn first(grammar: &Grammar, symbols: &[Symbol]) -> BTreeSet<Symbol> {
    let (mut seen, mut pending) = (BTreeSet::new(), vec![symbols]);
    while let Some(symbols) = pending.pop() {
        for &symbol in symbols {
            if seen.insert(symbol) {
                pending.extend(useful_rules(grammar, symbol).map(|rule| grammar.rule(rule).rhs()));
            }
            if !grammar.is_nullable(symbol) {
                break;
            }
        }
    }
    seen.into_iter().filter(|&symbol| grammar.is_terminal(symbol)).collect()
}

fn useful_rules(grammar: &Grammar, lhs: Symbol) -> impl Iterator<Item = RuleId> {
    let rules = grammar.rules_of(lhs);
    rules.filter(|rule| rule.rhs().iter().all(|&x| grammar.is_productive(x))).map(|rule| rule.id())
}
