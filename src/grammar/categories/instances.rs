//! A feature grammar's rules as a context-free grammar's, written on demand.
//!
//! Each category that the rules make becomes a symbol. A dotted rule reads one by unifying, and where
//! that leads is remembered. A category is what the words under it imply: nothing flows down.
//!
//! ```text
//! S[T=?t] -> . NP[N=?n] VP[N=?n, T=?t]     reads NP[N=sg]
//! S[T=?t] -> NP . VP[N=?n, T=?t]  ?n=sg    reads VP[N=sg, T=past], and makes S[T=past]
//! ```
//!
//! A name alone keeps its own symbol, so a tag is one too. Others are numbered after the terminals.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::glance::{Glance, Slots};
use crate::error::{Error, Limit};
use crate::features::{Cell, Heap, Name, Namer, Names, Style, Tag, TooLarge, Writer};
use crate::grammar::{Grammar, RuleId, Symbol};
use crate::limits::Limits;
use crate::support::{FxIndexSet, bytes_of, index_type};

index_type! {
    /// A rule, how many of its children it has read, and what those have bound.
    pub(crate) struct Dotted
}

/// What a dotted rule does next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Next {
    /// It reads a terminal, or a category with this name.
    Reads(Symbol),
    /// It is complete, and makes this category.
    Makes(Symbol),
    /// It is the goal, and has read the start category.
    Accepts,
}

/// A terminal or a category, ready for many dotted rules to try.
pub(crate) struct Child {
    pub symbol: Symbol,
    /// The terminal, or the category's name.
    backbone: Symbol,
    pub glance: Glance,
    growth: Growth,
}

/// Where the words of a dotted rule or a category were when it was first made. Categories that grow
/// from one over the same words are a *family*, whose size is limited, since it may have no end.
#[derive(Clone, Copy)]
enum Growth {
    NoWords,
    /// All in one category of this family.
    Within(u32),
    Spread,
}

impl Growth {
    fn family(self) -> Option<u32> {
        match self {
            Self::NoWords => Some(0),
            Self::Within(family) => Some(family),
            Self::Spread => None,
        }
    }
}

struct DottedFacts {
    next: Next,
    /// Of the category that it reads next.
    glance: Glance,
    rule: RuleId,
    dot: u32,
    growth: Growth,
}

struct CategoryFacts {
    backbone: Symbol,
    glance: Glance,
    family: u32,
}

pub(crate) struct Instances {
    pub grammar: Grammar,
    limits: Limits,
    pub(super) names: Names,
    /// Each rule once it is needed, without its late features. The roots are its left side and then its
    /// right side backwards, so all that a dotted rule still needs is a prefix of it.
    rules: FxHashMap<RuleId, Box<[Cell]>>,
    /// The values of the variables that are still needed, and then the rule and the dot.
    dotted: FxIndexSet<Box<[Cell]>>,
    dotted_facts: Vec<DottedFacts>,
    categories: FxIndexSet<Box<[Cell]>>,
    category_facts: Vec<CategoryFacts>,
    steps: FxHashMap<(Dotted, Symbol), Option<Dotted>>,
    /// For each category the rules that have made it, but not those that begin with a terminal: a lexicon
    /// has too many.
    makers: FxHashMap<Symbol, SmallVec<[RuleId; 4]>>,
    /// The cells of each family. The first is that of the empty categories.
    families: Vec<usize>,
    slots: Slots,
    labels: FxHashMap<Symbol, Arc<str>>,
    /// If there is one, categories are [restricted](Heap::restrict) to it.
    pub(super) depth: Option<usize>,
    pub(super) was_restricted: bool,
    /// About the cells that have been worked on.
    pub(super) work: usize,
    bytes: usize,
    heap: Heap,
    key: Vec<Cell>,
}

impl Instances {
    pub fn new(grammar: &Grammar, limits: &Limits) -> Self {
        let (rules, dotted, dotted_facts, categories, category_facts, steps) = Default::default();
        let (makers, slots, depth, was_restricted, work, bytes, heap, key) = Default::default();
        Self {
            grammar: grammar.clone(),
            limits: *limits,
            names: grammar.value_names(),
            families: vec![0],
            labels: FxHashMap::default(),
            rules,
            dotted,
            dotted_facts,
            categories,
            category_facts,
            steps,
            makers,
            slots,
            depth,
            was_restricted,
            work,
            bytes,
            heap,
            key,
        }
    }

    /// The number that stands for the rule which reads the start category, and makes nothing.
    pub fn goal(&self) -> RuleId {
        RuleId::new(self.grammar.rules().len())
    }

    /// A rule that has read nothing.
    pub fn begin(&mut self, rule: RuleId) -> Result<Dotted, Error> {
        if let Some(known) = self.dotted.get_index_of(&place(rule, 0)[..]) {
            return Ok(Dotted::new(known));
        }
        let early = self.early(rule);
        self.bytes += size_of_val(&*early) + 64;
        self.heap.cells.clear();
        self.heap.load(&early);
        self.rules.insert(rule, early);
        self.add_dotted(rule, 0, Growth::NoWords)
    }

    #[inline]
    pub fn next(&self, dotted: Dotted) -> Next {
        self.dotted_facts[dotted.index()].next
    }

    #[inline]
    pub fn rule(&self, dotted: Dotted) -> RuleId {
        self.dotted_facts[dotted.index()].rule
    }

    /// How many children it has read.
    #[inline]
    pub fn dot(&self, dotted: Dotted) -> usize {
        self.dotted_facts[dotted.index()].dot as usize
    }

    /// Of the category that it reads next.
    #[inline]
    pub fn asked(&self, dotted: Dotted) -> Glance {
        self.dotted_facts[dotted.index()].glance
    }

    /// The terminal itself, or the category's name.
    #[inline]
    pub fn backbone(&self, symbol: Symbol) -> Symbol {
        self.facts(symbol).map_or(symbol, |facts| facts.backbone)
    }

    #[inline]
    pub fn child(&self, symbol: Symbol, is_empty: bool) -> Child {
        let (backbone, glance, growth) = match self.facts(symbol) {
            Some(facts) => (facts.backbone, facts.glance, Growth::Within(facts.family)),
            None => (symbol, Glance::BARE, Growth::Spread),
        };
        Child { symbol, backbone, glance, growth: if is_empty { Growth::NoWords } else { growth } }
    }

    /// Whether [`read`](Self::read) is worth trying.
    #[inline]
    pub fn may_read(&self, dotted: Dotted, child: &Child) -> bool {
        let facts = &self.dotted_facts[dotted.index()];
        facts.next == Next::Reads(child.backbone) && !facts.glance.clashes(&child.glance)
    }

    /// The dotted rule after one more child, if that fits.
    #[inline]
    pub fn read(&mut self, dotted: Dotted, child: &Child) -> Result<Option<Dotted>, Error> {
        if !self.may_read(dotted, child) {
            return Ok(None);
        }
        match self.steps.get(&(dotted, child.symbol)) {
            Some(&known) => Ok(known),
            None => self.unify(dotted, child),
        }
    }

    /// The rules that have made a category so far, unless they begin with a terminal.
    pub fn makers(&self, category: Symbol) -> &[RuleId] {
        self.makers.get(&category).map_or(&[], |rules| rules)
    }

    /// A category as a forest names it.
    pub fn label(&mut self, category: Symbol) -> Arc<str> {
        if let Some(known) = self.labels.get(&category) {
            return known.clone();
        }
        let name = self.grammar.name(self.backbone(category)).to_string();
        self.heap.cells.clear();
        let root = self.load_category(category);
        let label: Arc<str> = self.text(root, Some(&name)).into();
        self.bytes += label.len() + 64;
        self.labels.entry(category).or_insert(label).clone()
    }

    /// Why a dotted rule cannot read a category, unless there are more than `most` clashes: their number,
    /// and for the first its features, the value that the rule wants and the one that the category has.
    pub fn clash(
        &mut self,
        dotted: Dotted,
        category: Symbol,
        most: usize,
    ) -> Option<(usize, Vec<String>, [String; 2])> {
        let (wanted, found) = (self.load_dotted(dotted), self.load_category(category));
        let all = self.heap.mismatches(wanted, found);
        let first = all.first().filter(|_| all.len() <= most)?;
        let path = first.path.iter().map(|&feature| self.names[feature].to_string()).collect();
        Some((all.len(), path, first.values.map(|value| self.text(value, None))))
    }

    pub fn bytes(&self) -> usize {
        let facts = bytes_of(&self.dotted_facts) + bytes_of(&self.category_facts);
        self.bytes + facts + self.steps.capacity() * 20
    }

    /// Once this fails, it always fails. Dotted rules count as states.
    pub fn check_limits(&self) -> Result<(), Error> {
        if self.dotted.len() > self.limits.max_states {
            return Err(Limit::States(self.limits.max_states).into());
        }
        if self.bytes() > self.limits.max_memory {
            return Err(Limit::Memory(self.limits.max_memory).into());
        }
        Ok(())
    }

    /// Names the rule that has filled the tables with its categories, if one has.
    pub fn blame(&self, error: Error) -> Error {
        let mut counts = vec![0; self.goal().index() + 1];
        self.dotted_facts.iter().for_each(|facts| counts[facts.rule.index()] += 1);
        let (rule, count) =
            counts.into_iter().enumerate().max_by_key(|&(_, n)| n).unwrap_or_default();
        match error {
            Error::Limit(limit) if count > 100 && 10 * count > self.dotted.len() => {
                self.grammar.grows(RuleId::new(rule), limit)
            }
            other => other,
        }
    }

    #[inline]
    fn facts(&self, symbol: Symbol) -> Option<&CategoryFacts> {
        self.category_facts.get(symbol.index().wrapping_sub(self.grammar.symbol_count()))
    }

    pub(super) fn stored(&self, category: Symbol) -> &[Cell] {
        let number = category.index().wrapping_sub(self.grammar.symbol_count());
        self.categories.get_index(number).map_or(&[], |stored| stored)
    }

    fn rhs(&self, rule: RuleId) -> &[Symbol] {
        match rule == self.goal() {
            true => std::slice::from_ref(&self.grammar.start),
            false => self.grammar.rule(rule).rhs(),
        }
    }

    fn early(&mut self, rule: RuleId) -> Box<[Cell]> {
        let (is_goal, heap, grammar) = (rule == self.goal(), &mut self.heap, &self.grammar);
        heap.cells.clear();
        let (lhs, mut roots) = match is_goal {
            true => (grammar.start, smallvec![Cell::NONE, grammar.load_start(heap)]),
            false => (grammar.rule(rule).lhs(), grammar.rule(rule).load(heap)),
        };
        heap.forget_names(&self.names);
        let rhs = if is_goal { &[lhs] } else { grammar.rule(rule).rhs() };
        for (root, &symbol) in roots.iter_mut().zip([lhs].iter().chain(rhs)) {
            let is_late = |feature: Name| grammar.late().contains(symbol, feature);
            if grammar.late().has_any(symbol) && heap.features(*root).any(|(own, _)| is_late(own)) {
                *root = heap.select(*root, |feature| !is_late(feature));
            }
        }
        roots[1..].reverse();
        heap.stored(&roots).into()
    }

    /// Makes the heap hold a dotted rule alone, and gives the category that it reads next.
    fn load_dotted(&mut self, dotted: Dotted) -> Cell {
        let (rule, dot) = (self.rule(dotted), self.dot(dotted));
        let (roots, heap) = (self.rhs(rule).len() + 1, &mut self.heap);
        let rest = needed(&self.rules[&rule], roots, dot);
        heap.cells.clear();
        heap.load(rest);
        if dot > 0 {
            let bindings = heap.load(&self.dotted[dotted.index()]);
            for (variable, binding) in variables(rest).zip(bindings..) {
                heap.cells[variable] = heap.cells[binding];
            }
        }
        heap.cells[roots - 1 - dot]
    }

    fn load_category(&mut self, category: Symbol) -> Cell {
        let number = category.index().wrapping_sub(self.grammar.symbol_count());
        match self.categories.get_index(number) {
            Some(stored) => self.heap.load_one(stored),
            None => self.grammar.table().load(&mut self.heap, category, &[]),
        }
    }

    #[inline(never)]
    fn unify(&mut self, dotted: Dotted, child: &Child) -> Result<Option<Dotted>, Error> {
        let DottedFacts { rule, dot, growth, .. } = self.dotted_facts[dotted.index()];
        let growth = match (growth, child.growth) {
            (Growth::NoWords, only) | (only, Growth::NoWords) => only,
            _ => Growth::Spread,
        };
        let (wanted, found) = (self.load_dotted(dotted), self.load_category(child.symbol));
        // Empty children can be tried in every combination, which would make a family slow to fill.
        if let (Growth::NoWords, Some(family)) = (child.growth, growth.family()) {
            self.families[family as usize] += self.heap.cells.len() / 64;
        }
        let fits = self.heap.unify(wanted, found);
        let target = fits.then(|| self.add_dotted(rule, dot + 1, growth)).transpose()?;
        self.work += 100 + self.heap.cells.len();
        self.steps.insert((dotted, child.symbol), target);
        self.check_limits().map(|()| target)
    }

    /// The dotted rule that the heap holds.
    fn add_dotted(&mut self, rule: RuleId, dot: u32, growth: Growth) -> Result<Dotted, Error> {
        let (roots, most) = (self.rhs(rule).len() + 1, self.limits.category_cells());
        let next = match self.rhs(rule).get(dot as usize) {
            Some(&symbol) => Next::Reads(symbol),
            None if rule == self.goal() => Next::Accepts,
            None => Next::Makes(self.add_category(rule, growth).map_err(|_| self.too_large(rule))?),
        };
        self.key.clear();
        match next {
            _ if dot == 0 => {}
            Next::Reads(_) => {
                let rest = needed(&self.rules[&rule], roots, dot as usize);
                let variables: SmallVec<[_; 32]> = variables(rest).map(Cell::link).collect();
                self.heap
                    .store(&variables, &mut self.key, most)
                    .map_err(|_| self.too_large(rule))?;
            }
            Next::Makes(category) => self.key.push(Cell::new(Tag::Raw, category.index())),
            Next::Accepts => {}
        }
        self.key.extend(place(rule, dot));
        if let Some(known) = self.dotted.get_index_of(&self.key[..]) {
            return Ok(Dotted::new(known));
        }
        let mut glance = Glance::BARE;
        match next {
            Next::Reads(symbol) => {
                glance = self.slots.glance(
                    &self.heap,
                    symbol,
                    self.heap.cells[roots - 1 - dot as usize],
                );
            }
            Next::Makes(_)
                if self.rhs(rule).first().is_some_and(|&x| self.grammar.is_terminal(x)) => {}
            Next::Makes(category) => self.makers.entry(category).or_default().push(rule),
            Next::Accepts => {}
        }
        self.bytes += size_of_val(&self.key[..]) + 64;
        self.dotted_facts.push(DottedFacts { next, glance, rule, dot, growth });
        Ok(Dotted::new(self.dotted.insert_full(self.key.as_slice().into()).0))
    }

    /// The left side of the complete rule that the heap holds.
    fn add_category(&mut self, rule: RuleId, growth: Growth) -> Result<Symbol, TooLarge> {
        let (backbone, root) = (self.grammar.rule(rule).lhs(), self.heap.cells[0]);
        if self.heap.features(root).nth(1).is_none() {
            return Ok(backbone);
        }
        let most = self.limits.category_cells();
        self.heap.settle(root, &mut self.names, most)?;
        self.was_restricted |= self.depth.is_some_and(|depth| self.heap.restrict(root, depth));
        self.key.clear();
        self.heap.store(&[root], &mut self.key, most)?;
        if let Some(known) = self.categories.get_index_of(&self.key[..]) {
            return Ok(Symbol::new(self.grammar.symbol_count() + known));
        }
        let family = growth.family().unwrap_or_else(|| {
            self.families.push(0);
            self.families.len() as u32 - 1
        });
        if self.families[family as usize] + self.key.len() > most {
            return Err(TooLarge);
        }
        self.families[family as usize] += self.key.len();
        self.bytes += size_of_val(&self.key[..]) + 128;
        let glance = self.slots.glance(&self.heap, backbone, root);
        self.category_facts.push(CategoryFacts { backbone, glance, family });
        let (number, _) = self.categories.insert_full(self.key.as_slice().into());
        Ok(Symbol::new(self.grammar.symbol_count() + number))
    }

    fn too_large(&self, rule: RuleId) -> Error {
        self.grammar.grows(rule, Limit::CategorySize(self.limits.max_category_size))
    }

    /// A value in the heap, with its variables told apart. A category is given its name.
    fn text(&mut self, value: Cell, name: Option<&str>) -> String {
        let (mut cells, most) = (Vec::new(), self.limits.category_cells());
        self.heap.name_variables(value, &mut self.names, &mut Namer::default());
        if self.heap.store(&[value], &mut cells, most).is_err() {
            return "…".into();
        }
        let writer = Writer::new(&cells, &self.names, Style::Label);
        match name {
            Some(name) => writer.category(cells[0], name),
            None => writer.value(cells[0]),
        }
    }
}

fn place(rule: RuleId, dot: u32) -> [Cell; 2] {
    [Cell::new(Tag::Raw, rule.index()), Cell::new(Tag::Raw, dot as usize)]
}

/// A stored rule without the children that have been read.
#[inline]
fn needed(rule: &[Cell], roots: usize, dot: usize) -> &[Cell] {
    let read = rule[roots - dot..roots].iter().find_map(|root| root.target());
    &rule[..read.unwrap_or(rule.len())]
}

/// Where the variables lie.
#[inline]
fn variables(stored: &[Cell]) -> impl Iterator<Item = usize> {
    stored.iter().enumerate().filter(|&(_, &cell)| cell == Cell::VARIABLE).map(|(at, _)| at)
}

impl Grammar {
    /// The error for a rule whose categories have passed a limit.
    pub(crate) fn grows(&self, rule: RuleId, limit: Limit) -> Error {
        let rule = self.rules().nth(rule.index()).map(|rule| rule.cited());
        Error::Grows { limit, rule: rule.unwrap_or_else(|| "the start category".into()).into() }
    }
}
