//! The values that depend on the grammar alone, and so are found once.

use super::empties::empty_values;
use super::plan::{Feed, NOTHING, Plan, Row};
use super::{Semiring, Solver};
use crate::error::Error;
use crate::grammar::Prefix;
use crate::limits::Meter;

pub(crate) struct Constants<V> {
    pub zero: V,
    pub one: V,
    /// Each row's value over no words, and then each ending's rule times its tail.
    values: Vec<V>,
    tails: Vec<V>,
    /// For each cycle of unary rules, the system that ties its members' values together.
    pub(super) cycles: Vec<Solver<V>>,
}

impl<V: Clone> Constants<V> {
    pub fn new<S>(semiring: &S, plan: &Plan, meter: &mut Meter) -> Result<Self, Error>
    where
        S: Semiring<Value = V>,
    {
        let mut values = empty_values(semiring, plan, meter)?;
        let mut product = |a: &V, b: &V| {
            let product = semiring.mul(a, b);
            meter.tick(8 + 64 * semiring.heap_size(&product))?;
            meter.hold(semiring.heap_size(&product)).map(|()| product)
        };
        let mut tails = vec![semiring.one()];
        for (rest, symbol) in plan.tails.prefixes().filter_map(|tail| plan.tails.parent(tail)) {
            tails.push(product(&values[symbol.index()], &tails[rest.index()])?);
        }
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
            for ending in endings {
                let rule = semiring.rule(plan.grammar.rule(ending.rule));
                let rest = product(&rule, &tails[ending.tail.index()])?;
                let prefix = plan.prefix_row(ending.prefix).index();
                if plan.nullable[prefix] {
                    values[row] = semiring.add(&values[row], &product(&values[prefix], &rest)?);
                }
                values.push(rest);
            }
        }

        let order = &plan.order;
        let cycles = order.cycles().rows().map(|members| {
            let links = members.iter().flat_map(|child| &plan.unary[child.index()]);
            let within = links.filter(|link| order.share_cycle(link.symbol, link.lhs()));
            let entries = within.map(|link| {
                let [row, column] =
                    [link.lhs(), link.symbol].map(|x| order.place_in_cycle(x) as u32);
                (row, column, values[link.source.index()].clone())
            });
            Solver::new(semiring, members.len(), entries, meter)
        });
        let cycles = cycles.collect::<Result<_, _>>()?;
        Ok(Self { zero: semiring.zero(), one: semiring.one(), values, tails, cycles })
    }

    /// A row's value over no words.
    #[inline]
    pub fn empty(&self, row: Row) -> &V {
        &self.values[row.index()]
    }

    #[inline]
    pub fn tail(&self, tail: Prefix) -> &V {
        &self.tails[tail.index()]
    }

    #[inline]
    pub(super) fn of_feed(&self, feed: Feed) -> &V {
        &self.values[feed.constant as usize]
    }
}
