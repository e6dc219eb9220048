//! Rules that would make the same tree twice.
//!
//! A word can stand for symbols that a tree shows alike: `'the'` and `'The'` if case is ignored, or the
//! terminal and the nonterminal that its tag names. Rules that differ only in such symbols are *twins*.
//! An *echo* is a rule `N -> 'N'`, which would put a tag directly under itself.
//!
//! The automaton keeps all these rules, so the next words stay exact. The forest goes without those
//! that add no tree.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::lexicon::{Lattice, Lexicon};
use crate::forest::Reading;
use crate::grammar::{Grammar, Rule, RuleId, Symbol};

/// How a sentence reads a terminal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Usage {
    as_word: bool,
    as_tag: bool,
}

/// The terminals that a sentence with tags reads without one of their look-alikes, in order.
pub(super) type Exceptions = Vec<(Symbol, Usage)>;

pub(super) struct Twins {
    grammar: Grammar,
    /// Of two rules, the one that is kept comes first.
    groups: Vec<Vec<RuleId>>,
    echoes: FxHashMap<Symbol, RuleId>,
    /// For each terminal of those rules, the readings in which some look-alike is not read with it.
    alone: FxHashMap<Symbol, Usage>,
}

impl Twins {
    pub fn new(lexicon: &Lexicon) -> Self {
        let grammar = &lexicon.grammar;
        let mut alone = FxHashMap::<_, Usage>::default();
        // For each symbol that has look-alikes, one that stands for them all.
        let mut stand_in = FxHashMap::default();
        for cases in lexicon.case_variants() {
            for &terminal in cases {
                stand_in.insert(terminal, cases[0]);
                alone.entry(terminal).or_default().as_tag = true;
            }
        }
        for (terminal, nonterminal) in lexicon.namesakes() {
            let first = *stand_in.entry(terminal).or_insert(terminal);
            stand_in.insert(nonterminal, first);
            alone.entry(terminal).or_default().as_word = true;
        }

        let (mut groups, mut echoes) = (FxHashMap::<_, Vec<_>>::default(), FxHashMap::default());
        let has_look_alike = |rule: &Rule<'_>| rule.rhs().iter().any(|x| stand_in.contains_key(x));
        for rule in grammar.rules().take_while(|_| !stand_in.is_empty()).filter(has_look_alike) {
            let looks: Vec<_> = rule.rhs().iter().map(|x| *stand_in.get(x).unwrap_or(x)).collect();
            groups.entry((rule.lhs(), looks)).or_default().push(rule);
            echoes.extend(rule.is_echo().then(|| (rule.rhs()[0], rule.id())));
        }
        let groups = groups.into_values().filter(|group| group.len() > 1).map(|mut group| {
            let phrases =
                |rule: &Rule<'_>| rule.rhs().iter().filter(|&&x| !grammar.is_terminal(x)).count();
            group.sort_by(|a, b| b.weight().total_cmp(&a.weight()));
            group.sort_by_key(|rule| Reverse(phrases(rule)));
            group.into_iter().map(Rule::id).collect()
        });
        let groups: Vec<Vec<_>> = groups.collect();
        let involved = groups.iter().flatten().chain(echoes.values());
        let involved = involved.flat_map(|&rule| grammar.rule(rule).rhs());
        let alone = involved.filter_map(|x| Some((*x, *alone.get(x)?))).collect();
        Self { grammar: grammar.clone(), groups, echoes, alone }
    }

    /// What decides a sentence's [`redundant`](Self::redundant) rules, or `None` if its tags do not.
    pub fn exceptions(&self, Lattice { words, symbols }: &Lattice) -> Option<Exceptions> {
        if !words.tags.iter().any(|(_, tag)| self.alone.contains_key(&tag.symbol)) {
            return None;
        }
        let mut used = FxHashMap::<_, Usage>::default();
        for (at, row) in (0..).zip(symbols.rows()) {
            for &terminal in row.iter().filter(|x| self.alone.contains_key(x)) {
                let reading = words.reading(&self.grammar, terminal, at, at + 1);
                let usage = used.entry(terminal).or_default();
                match reading.is_some_and(|reading| reading.is_tag) {
                    true => usage.as_tag = true,
                    false => usage.as_word = true,
                }
            }
        }
        let is_exception = |(terminal, usage): &(Symbol, Usage)| {
            let alone = self.alone[terminal];
            usage.as_word && alone.as_word || usage.as_tag && alone.as_tag
        };
        let mut exceptions: Exceptions = used.into_iter().filter(is_exception).collect();
        exceptions.sort_unstable_by_key(|&(terminal, _)| terminal);
        Some(exceptions)
    }

    /// The rules that add no tree to a sentence, in order.
    pub fn redundant(&self, exceptions: Option<&Exceptions>) -> Vec<RuleId> {
        let grammar = &self.grammar;
        let usage = |terminal| match exceptions {
            None => Usage { as_word: true, as_tag: false },
            Some(listed) => match listed.binary_search_by_key(&terminal, |entry| entry.0) {
                Ok(at) => listed[at].1,
                Err(_) => Usage::default(),
            },
        };
        // Whether every word that is read as `own` is also read as `other`, and shown alike.
        let implies = |(&own, &other): (&Symbol, &Symbol)| match grammar.is_terminal(other) {
            _ if own == other => true,
            _ if !grammar.is_terminal(own) => false,
            true => !usage(own).as_tag,
            false => !usage(own).as_word && grammar.name(own) == grammar.name(other),
        };
        let is_only_a_word = |terminal| usage(terminal).as_word && !usage(terminal).as_tag;
        let echoes = self.echoes.iter().filter(|&(&terminal, _)| !is_only_a_word(terminal));
        let mut redundant: Vec<_> = echoes.map(|(_, &rule)| rule).collect();
        for group in &self.groups {
            let mut kept: Vec<&[Symbol]> = Vec::new();
            for rule in group.iter().map(|&rule| grammar.rule(rule)) {
                if rule.is_echo() && !is_only_a_word(rule.rhs()[0]) {
                    continue;
                }
                match kept.iter().any(|other| rule.rhs().iter().zip(*other).all(implies)) {
                    true => redundant.push(rule.id()),
                    false => kept.push(rule.rhs()),
                }
            }
        }
        redundant.sort_unstable();
        redundant
    }

    /// Where a sentence has both the tag `N` and the plain word `N`, the echo is gone for the sake of
    /// the one. This gives the other the same tree, as a tag with the echo's weight.
    pub fn replace_echoes(
        &self,
        exceptions: &Exceptions,
        Lattice { words, symbols }: &mut Lattice,
    ) {
        let both = Usage { as_word: true, as_tag: true };
        for &(terminal, _) in exceptions.iter().filter(|&&(_, usage)| usage == both) {
            let Some(echo) = self.echoes.get(&terminal).map(|&id| self.grammar.rule(id)) else {
                continue;
            };
            let tag = Reading::tag(echo.lhs(), echo.weight());
            let places = (0..).zip(symbols.rows()).filter(|(_, row)| row.contains(&terminal));
            let is_plain = |&at: &u32| {
                words.reading(&self.grammar, terminal, at, at + 1).is_some_and(|it| !it.is_tag)
            };
            let added: Vec<_> =
                places.map(|(at, _)| at).filter(is_plain).map(|at| (at, tag)).collect();
            words.tags.extend(added);
            words.tags.sort_by_key(|&(at, tag)| (at, tag.symbol));
        }
    }
}
