//! The values that depend on the grammar and its weights alone, and so are found once.

use super::empties::empty_values;
use super::linear::{Entry, Solver};
use crate::error::Error;
use crate::forest::plan::{Ending, NOTHING, Plan, Row};
use crate::forest::semirings::{Seal, Semiring};
use crate::grammar::{Prefix, Rule, RuleId, Symbol};
use crate::limits::Meter;
use crate::support::bytes_of;

pub(crate) struct Constants<V> {
    pub zero: V,
    pub one: V,
    pub seal: Option<Seal<V>>,
    /// Each row's value over no words, and then each rule's own.
    values: Vec<V>,
    first_rule: usize,
    tails: Vec<V>,
    /// Those of the feeds again, in the order in which they are read.
    of_feeds: Vec<V>,
    /// For each cycle of unary rules, the system that ties its members' values together.
    pub(super) cycles: Vec<Solver<V>>,
}

impl<V: Clone> Constants<V> {
    /// `factor` gives what a span score does to an empty node, where it has one.
    pub fn new<S: Semiring<Value = V>>(
        semiring: &S,
        seal: Option<Seal<V>>,
        plan: &Plan,
        factor: impl Fn(Symbol) -> Option<V>,
        meter: &mut Meter,
    ) -> Result<Self, Error> {
        let rules: Vec<_> = plan.grammar.all_rules().map(|rule| semiring.rule(rule)).collect();
        let scored = |rule: Rule<'_>| {
            let own = rules[rule.id().index()].clone();
            factor(rule.lhs()).iter().fold(own, |own, factor| semiring.mul(&own, factor))
        };
        let mut values = empty_values(semiring, plan, scored, meter)?;
        if let Some(seal) = &seal {
            values = values.iter().map(seal.inside).collect();
        }
        let mut product = |a: &V, b: &V| {
            let product = semiring.mul(a, b);
            meter.tick(8 + 64 * semiring.heap_size(&product))?;
            meter.hold(semiring.heap_size(&product)).map(|()| product)
        };
        let mut tails = vec![semiring.one()];
        for (rest, symbol) in plan.tails.prefixes().filter_map(|tail| plan.tails.parent(tail)) {
            tails.push(product(&values[symbol.index()], &tails[rest.index()])?);
        }
        values.reserve_exact(plan.row_count() + rules.len() - values.len());
        values.resize(plan.row_count(), semiring.zero());
        values[plan.prefix_row(NOTHING).index()] = semiring.one();
        for prefix in plan.prefixes.prefixes() {
            let row = plan.prefix_row(prefix).index();
            if let Some((parent, symbol)) =
                plan.prefixes.parent(prefix).filter(|_| plan.nullable[row])
            {
                values[row] =
                    product(&values[plan.prefix_row(parent).index()], &values[symbol.index()])?;
            }
        }
        for (row, endings) in (plan.row_count() - plan.endings.len()..).zip(plan.endings.rows()) {
            for ending in endings.iter().filter(|ending| ending.tail == NOTHING) {
                let prefix = plan.prefix_row(ending.prefix).index();
                if plan.nullable[prefix] {
                    let value = product(&values[prefix], &rules[ending.rule.index()])?;
                    values[row] = semiring.add(&values[row], &value);
                }
            }
        }
        values.extend(rules);

        let (zero, one, first_rule) = (semiring.zero(), semiring.one(), plan.row_count());
        let feeds = plan.feeds.values().iter();
        let of_feeds = feeds.map(|feed| values[feed.constant as usize].clone()).collect();
        let mut constants =
            Self { zero, one, seal, values, first_rule, tails, of_feeds, cycles: Vec::new() };
        for cycle in 0..plan.order.cycles().len() {
            let step = |ending: &_| Some(constants.unary(semiring, plan, ending, &constants));
            constants.cycles.push(solve_cycle(semiring, plan, cycle, step, meter)?);
        }
        Ok(constants)
    }

    /// A row's value over no words.
    #[inline]
    pub fn empty(&self, row: Row) -> &V {
        &self.values[row.index()]
    }

    #[inline]
    pub fn rule(&self, rule: RuleId) -> &V {
        &self.values[self.first_rule + rule.index()]
    }

    #[inline]
    pub fn tail(&self, tail: Prefix) -> &V {
        &self.tails[tail.index()]
    }

    /// Those of a row's feeds.
    #[inline]
    pub(super) fn of_feeds(&self, plan: &Plan, row: Row) -> &[V] {
        &self.of_feeds[plan.feeds.range(row.index())]
    }

    /// All of a unary rule but its child with words, if that starts here and ends at `end`.
    #[inline(always)]
    pub(super) fn unary<S>(&self, semiring: &S, plan: &Plan, ending: &Ending, end: &Self) -> V
    where
        S: Semiring<Value = V>,
    {
        let &Ending { prefix, rule, tail, .. } = ending;
        if (prefix, tail) == (NOTHING, NOTHING) {
            return self.rule(rule).clone();
        }
        let rest = semiring.mul(self.rule(rule), end.tail(tail));
        semiring.mul(self.empty(plan.prefix_row(prefix)), &rest)
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.values) + bytes_of(&self.tails) + bytes_of(&self.of_feeds)
    }
}

/// The system of one cycle of unary rules, each of which has the value `step`, or is left out.
pub(super) fn solve_cycle<S: Semiring>(
    semiring: &S,
    plan: &Plan,
    cycle: usize,
    step: impl Fn(&Ending) -> Option<S::Value>,
    meter: &mut Meter,
) -> Result<Solver<S::Value>, Error> {
    let (order, mut entries) = (&plan.order, Vec::new());
    for (from, &child) in (0..).zip(&order.cycles()[cycle]) {
        for ending in plan.unary[child.index()].iter().filter(|e| order.share_cycle(child, e.lhs)) {
            let to = order.place_in_cycle(ending.lhs) as u32;
            entries.extend(step(ending).map(|by| Entry { to, from, by }));
        }
    }
    Solver::new(semiring, order.cycles()[cycle].len(), entries, meter)
}
