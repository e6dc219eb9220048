//! The way down: the way up, run backwards over the same blocks.
//!
//! For each end `j` from the right, starts `k` are taken from the left. By then all that is longer than
//! `k..j` and ends at `j` has its outside value. It is shared between the constituents over `k..j` and
//! the rows that end at `k`.

use super::arcs::ArcFlow;
use super::chains::seen;
use super::sums::Sums;
use super::{Chains, Folding, Input, PAGE, Scratch, Values, is_narrow};
use crate::error::Error;
use crate::forest::part::Part;
use crate::forest::plan::{Ending, NOTHING, Row};
use crate::forest::semirings::{BuiltIn, Semiring};
use crate::grammar::{RuleId, Symbol};
use crate::limits::Meter;
use crate::stacks::Span;
use crate::support::{FxIndexMap, bytes_of};

/// The value of all that can surround each part in a tree.
pub(crate) struct Outside<V> {
    /// By slot.
    pub nodes: Vec<V>,
    /// For each constituent, what comes from longer spans, and not down its chain.
    pub arriving: Vec<V>,
    /// In the order of the blocks' cells.
    cells: Vec<V>,
    /// What comes to the parts without words from those with some.
    pub empties: FxIndexMap<Part, V>,
    /// For each rule in use, the value of the trees that have it, once for each time that they do.
    pub rules: Vec<(RuleId, V)>,
    /// For each rule of the grammar, its place in `rules`, counted from one.
    rule_places: Vec<u32>,
    pub arcs: ArcFlow<V>,
}

impl<V: Clone + PartialEq> Outside<V> {
    /// The meter holds its memory.
    pub fn new<S>(input: Input<'_>, inside: &Values<S>, meter: &mut Meter) -> Result<Self, Error>
    where
        S: BuiltIn<Value = V>,
    {
        let (folding, semiring) = (inside.folding(input), &inside.semiring);
        let sizes = [inside.nodes.len(), input.chart.all().len(), inside.blocks.cells.len()];
        meter.hold(sizes.iter().sum::<usize>() * size_of::<V>())?;
        let [nodes, arriving, cells] = sizes.map(|size| vec![semiring.zero(); size]);
        let (empties, rules) = Default::default();
        let rule_places = vec![0; input.plan.grammar.all_rules().len()];
        let arcs = ArcFlow::new(input, semiring.zero(), meter)?;
        let mut outside = Self { nodes, arriving, cells, empties, rules, rule_places, arcs };
        let (root, start, one) = (input.root(), input.plan.grammar.start(), semiring.one());
        if let Some(index) = input.chart.find(start, 0, root.end) {
            outside.arriving[index] = semiring.one();
        }
        if root.end == 0 || root.symbol().is_none() {
            let empty = Some(Part::node(start, 0, 0));
            outside.add_to_empty(semiring, empty, &one, folding.gap(0..root.end));
            outside.arcs.enter_gap(folding, 0..root.end, &one, folding.empty_start());
        }
        let feeds = input.plan.feeds.values();
        meter.hold(feeds.len() * size_of::<V>())?;
        let mut by_feed = vec![semiring.zero(); feeds.len()];
        input.with_scratch(|Scratch { latest, places, pending, .. }| {
            let sums = Sums::new(places, pending, input.chart.len(), semiring.zero());
            let chains = Chains::new(folding, latest);
            let (outside, by_feed) = (&mut outside, &mut by_feed[..]);
            let pass = &mut Pass { folding, inside, outside, by_feed, meter, sums, chains };
            if const { is_narrow::<V>() } { run_in_vectors(pass) } else { run(pass) }
        })?;
        let usual = &inside.constants.usual;
        for (feed, around) in feeds.iter().zip(&by_feed).filter(|it| *it.1 != usual.zero) {
            let rule = RuleId::new(feed.constant as usize - input.plan.row_count());
            outside.add_to_rule(semiring, rule, around, usual.rule(rule));
        }
        outside.arcs.finish(folding, meter)?;
        meter.hold(outside.empties.capacity() * (size_of::<(Part, V)>() + 16))?;
        meter.hold(bytes_of(&outside.rules) + bytes_of(&outside.rule_places)).map(|()| outside)
    }

    /// The value of a row with words, if it has one.
    pub fn row<S>(&self, inside: &Values<S>, row: Row, start: u32, end: u32) -> Option<&V>
    where
        S: Semiring<Value = V>,
    {
        Some(&self.cells[inside.blocks.find_cell(row, start, end)?])
    }

    /// Adds `a · b` to the uses of a rule.
    #[inline(always)]
    pub fn add_to_rule<S: Semiring<Value = V>>(
        &mut self,
        semiring: &S,
        rule: RuleId,
        a: &V,
        b: &V,
    ) {
        match self.rule_places[rule.index()] {
            0 => self.add_rule(rule, Some(semiring.mul(a, b)).filter(|it| *it != semiring.zero())),
            place => semiring.add_product(&mut self.rules[place as usize - 1].1, a, b),
        }
    }

    #[inline(never)]
    fn add_rule(&mut self, rule: RuleId, uses: Option<V>) {
        if let Some(uses) = uses {
            self.rules.push((rule, uses));
            self.rule_places[rule.index()] = self.rules.len() as u32;
        }
    }

    #[inline]
    fn add_to_empty<S: Semiring<Value = V>>(
        &mut self,
        semiring: &S,
        part: Option<Part>,
        a: &V,
        b: &V,
    ) {
        if let Some(part) = part {
            semiring.add_product(empty(&mut self.empties, semiring, part), a, b);
        }
    }
}

/// The sum so far for a part without words. Most grammars have none, so it stays out of the inner loops.
#[inline(never)]
fn empty<'e, S: Semiring>(
    empties: &'e mut FxIndexMap<Part, S::Value>,
    semiring: &S,
    part: Part,
) -> &'e mut S::Value {
    empties.entry(part).or_insert_with(|| semiring.zero())
}

struct Pass<'a, S: Semiring> {
    folding: Folding<'a, S>,
    inside: &'a Values<S>,
    outside: &'a mut Outside<S::Value>,
    /// For each feed by a rule, the outside value of that rule so far.
    by_feed: &'a mut [S::Value],
    meter: &'a mut Meter,
    /// The outside values of the rows that end at the current level, for one page of starts.
    sums: Sums<'a, S::Value>,
    chains: Chains<'a, S>,
}

/// One step at a level: to share out what continues a block over a span, or, without one, to finish it.
struct Task {
    /// The page of the longer spans.
    page: u32,
    span: Span,
    block: Option<u32>,
}

#[multiversion::multiversion(targets("x86_64+avx2+fma+bmi1+bmi2+lzcnt"))]
fn run_in_vectors<S: BuiltIn>(pass: &mut Pass<'_, S>) -> Result<(), Error> {
    run(pass)
}

#[inline(always)]
fn run<S: BuiltIn>(pass: &mut Pass<'_, S>) -> Result<(), Error> {
    let (chart, blocks, mut tasks) = (pass.folding.input.chart, &pass.inside.blocks, Vec::new());
    for end in (1..chart.len() as u32).rev() {
        tasks.clear();
        for span in chart.spans(end) {
            tasks.push(Task { page: span.start / PAGE, span: span.clone(), block: None });
            for block in blocks.ending_at(span.start) {
                let page = blocks.block(block).start / PAGE;
                tasks.push(Task { page, span: span.clone(), block: Some(block) });
            }
        }
        tasks.reverse();
        tasks.sort_by_key(|task| task.page);
        for tasks in tasks.chunk_by(|a, b| a.page == b.page) {
            pass.load(tasks[0].page, end)?;
            for Task { span, block, .. } in tasks {
                pass.chains.enter(span);
                match *block {
                    Some(block) => pass.share(block, span)?,
                    None => pass.finish(span)?,
                }
            }
            pass.sums.clear();
        }
        pass.meter.fits(pass.outside.empties.capacity() * size_of::<(Part, S::Value)>())?;
    }
    Ok(())
}

impl<S: BuiltIn> Pass<'_, S> {
    /// Completes the rows of a block with what they feed, and takes up those that lie on a parse.
    #[inline(always)]
    fn load(&mut self, page: u32, end: u32) -> Result<(), Error> {
        let (Folding { semiring, input, constants }, blocks) = (self.folding, &self.inside.blocks);
        let Some(block) = blocks.of_page(page, end) else { return Ok(()) };
        let (window, zero, first_rule) =
            (block.window(), &constants.usual.zero, input.plan.row_count());
        for (row, cells) in blocks.rows(block).rev() {
            let (feeds, here) = (&input.plan.feeds[row.index()], constants.at(end));
            let fed = Sums::worth_feeding(&blocks.cells[cells.clone()], zero, feeds.len());
            let [lanes, fed] = [window.start, cells.start].map(|it| it + fed.start..it + fed.end);
            let inside = &blocks.cells[fed.clone()];
            let by_feed = &mut self.by_feed[input.plan.feeds.range(row.index())];
            let outside = &mut self.outside.cells[fed];
            for ((feed, by), sum) in feeds.iter().zip(here.of_feeds(input.plan, row)).zip(by_feed) {
                let Some(above) = self.sums.get(feed.target, lanes.clone()) else { continue };
                let around = semiring.share_out(above, inside, outside, by);
                let sum = match feed.constant as usize {
                    child if child < first_rule => {
                        let child = Part::node(Symbol::new(child), end, end);
                        empty(&mut self.outside.empties, semiring, child)
                    }
                    _ => sum,
                };
                *sum = semiring.add(sum, &around);
            }
            let outside = &self.outside.cells[cells];
            let heap = outside.iter().map(|value| semiring.heap_size(value)).sum::<usize>();
            if outside.iter().any(|value| value != zero) {
                self.sums.put(row, window.start, outside);
            }
            self.meter.tick(heap + window.len() * (1 + feeds.len()))?;
            self.meter.hold(heap)?;
        }
        Ok(())
    }

    /// Shares the longer spans' values between the rows of a block and the constituents that continue them.
    #[inline(always)]
    fn share(&mut self, block: u32, span: &Span) -> Result<(), Error> {
        let (Folding { semiring, constants, .. }, blocks) = (self.folding, &self.inside.blocks);
        let (block, mut work) = (blocks.block(block), 0);
        for link in blocks.links(block) {
            let Some(above) = self.sums.get(link.target, block.window()) else { continue };
            let Some(place) = self.chains.place(link.symbol) else { continue };
            let (index, cells) = (span.indices.start + place, block.cells(link.offset));
            let (child, tail) = (&self.inside.nodes[index], constants.at(span.end).tail(link.tail));
            if *child == constants.usual.zero {
                continue;
            }
            let with_tail = (link.tail != NOTHING).then(|| semiring.mul(child, tail));
            let (inside, outside) = (&blocks.cells[cells.clone()], &mut self.outside.cells[cells]);
            let around =
                semiring.share_out(above, inside, outside, with_tail.as_ref().unwrap_or(child));
            semiring.add_product(&mut self.outside.arriving[index], &around, tail);
            self.outside.add_to_empty(semiring, Part::tail(link.tail, span.end), &around, child);
            work += 1 + semiring.heap_size(&around);
        }
        self.meter.tick(blocks.links(block).len() + 2 * work * block.window().len())
    }

    /// Completes the outside values of a span's nodes, and hands them to their alternatives.
    fn finish(&mut self, span: &Span) -> Result<(), Error> {
        let Folding { semiring, input, constants } = self.folding;
        let (lane, slots, zero) =
            ((span.start % PAGE) as usize, input.slots(span), &constants.usual.zero);
        self.take_from_openings(span, lane);
        if self.chains.marked().is_some_and(|marked| marked.required != 0) {
            self.sums.clear_lane(lane);
        }
        let arriving = &self.outside.arriving[span.indices.clone()];
        if arriving.iter().all(|value| value == zero) {
            return self.meter.tick(arriving.len());
        }
        let mut values = self.chains.fall(arriving, None, &[], self.meter)?;
        if let Some(seal) = &constants.usual.seal {
            let unsealed = &self.inside.unsealed[slots.clone()];
            let sealed =
                self.chains.seal(slots.len(), |at| (seal.outside)(&values[at], &unsealed[at]));
            let sums = self.chains.fall(arriving, Some(&sealed), &[], self.meter)?;
            values = (0..sums.len()).map(|slot| seen(&sums, Some(&sealed), slot).clone()).collect();
        }

        let (outside, [first, last]) =
            (&mut *self.outside, [span.start, span.end].map(|at| constants.at(at)));
        let inside = &self.inside.nodes[slots.clone()];
        let bases = self.chains.spread(inside, &values, |ending, around| {
            let &Ending { prefix, rule, tail, .. } = ending;
            outside.add_to_rule(
                semiring,
                rule,
                &around,
                &first.unary(semiring, input.plan, ending, last),
            );
            if (prefix, tail) != (NOTHING, NOTHING) {
                let around = semiring.mul(&around, first.rule(rule));
                let (before, after) = (first.empty(input.plan.prefix_row(prefix)), last.tail(tail));
                outside.add_to_empty(
                    semiring,
                    Part::prefix(prefix, span.start, span.start),
                    &around,
                    after,
                );
                outside.add_to_empty(semiring, Part::tail(tail, span.end), &around, before);
            }
        });
        for (place, base) in bases.iter().enumerate().filter(|(_, base)| *base != zero) {
            let symbol = self.chains.symbol(place);
            if !input.plan.grammar.is_terminal(symbol) {
                self.sums.put(Row::new(symbol.index()), lane, std::slice::from_ref(base));
            }
            for leaf in input.leaves(symbol, span.start, span.end) {
                if let Some(rule) = leaf.reading.rule {
                    outside.add_to_rule(semiring, rule, base, &self.folding.leaf(leaf, span.end));
                }
                outside.arcs.enter_leaf(self.folding, leaf, span.end, base);
            }
        }
        self.meter.hold(2 * values.iter().map(|value| semiring.heap_size(value)).sum::<usize>())?;
        outside.nodes[slots].swap_with_slice(&mut values);
        Ok(())
    }

    /// Adds what comes from the prefixes in which a constituent of this span holds all the words.
    #[inline]
    fn take_from_openings(&mut self, span: &Span, lane: usize) {
        let Folding { semiring, input, constants } = self.folding;
        for index in span.indices.clone() {
            for link in &input.plan.openings[input.chart.all()[index].symbol.index()] {
                let Some([above]) = self.sums.get(link.target, lane..lane + 1) else { continue };
                let before = constants.at(span.start).empty(link.source);
                semiring.add_product(&mut self.outside.arriving[index], above, before);
                let prefix =
                    Part::prefix(input.plan.prefix_of(link.source), span.start, span.start);
                self.outside.add_to_empty(semiring, prefix, above, &self.inside.nodes[index]);
            }
        }
    }
}
