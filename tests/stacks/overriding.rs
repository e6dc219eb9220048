//! A collection from outside the crate can replace provided methods.

use parsewood::automaton::{Automaton, Lookahead};
use parsewood::grammar::Symbol;
use parsewood::stacks::{Entry, Run, Stacks, laws};
use parsewood::{Error, Limits, Parser};

use super::laws::{Fault, Set};

/// Takes one stack at a time, and so needs none of the operations on sets to parse.
struct OneByOne;

impl Stacks for OneByOne {
    type Set = Set;

    fn empty(&mut self) -> Set {
        Fault::None.empty()
    }

    fn bottom(&mut self, entry: Entry) -> Set {
        Fault::None.bottom(entry)
    }

    fn is_empty(&self, set: &Set) -> bool {
        Fault::None.is_empty(set)
    }

    fn push(&mut self, entry: Entry, set: &Set) -> Set {
        Fault::None.push(entry, set)
    }

    fn pop(&mut self, n: usize, set: &Set) -> Set {
        Fault::None.pop(n, set)
    }

    fn top(&self, set: &Set) -> Entry {
        Fault::None.top(set)
    }

    fn split(&mut self, set: &Set) -> Vec<Set> {
        Fault::None.split(set)
    }

    fn union(&mut self, into: &mut Set, other: Set) -> Set {
        Fault::None.union(into, other)
    }

    fn reduce_all<A: Automaton>(
        &mut self,
        run: &mut Run<A>,
        lookahead: Lookahead<'_>,
        mut set: Set,
    ) -> Result<Set, Error> {
        let mut pending = Vec::from_iter(set.iter().cloned());
        while let Some(stack) = pending.pop() {
            for reduction in run.reductions(stack[stack.len() - 1], lookahead)? {
                let below = &stack[..stack.len().saturating_sub(reduction.length)];
                let Some(&top) = below.last() else { continue };
                run.found(reduction.symbol, top);
                let made =
                    run.transitions(top, reduction.symbol)?.map(|it| [below, &[it]].concat());
                pending.extend(made.filter(|stack| set.insert(stack.clone())));
            }
            run.check_limits(100 * set.len())?;
        }
        Ok(set)
    }

    fn read<A: Automaton>(
        &mut self,
        run: &mut Run<A>,
        word: &[Symbol],
        set: Set,
    ) -> Result<Set, Error> {
        run.advance(word);
        let mut next = Set::new();
        for (stack, &symbol) in set.iter().flat_map(|it| word.iter().map(move |x| (it, x))) {
            let tops = run.transitions(stack[stack.len() - 1], symbol)?;
            next.extend(tops.map(|top| [stack, &[top][..]].concat()));
        }
        Ok(next)
    }
}

#[test]
fn its_own_methods_give_the_same_forest_within_the_same_limits() {
    (0..20).for_each(|seed| laws::check(|| OneByOne, seed).unwrap());
    let grammar = "S -> S S | E 'b' \n E -> 'e' |".parse().unwrap();
    let mut limits = Limits::default();
    limits.max_memory = 200_000;
    let parser = Parser::builder(&grammar).limits(limits).build().unwrap();
    assert_eq!(parser.parse_with(|| OneByOne, "b e b b b b").unwrap().count().unwrap(), 14);
    assert!(matches!(parser.parse_with(|| OneByOne, "b ".repeat(20)), Err(Error::Limit(_))));
}
