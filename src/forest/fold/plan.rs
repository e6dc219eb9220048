//! The grammar, binarised for the fold.
//!
//! Over one word or more, a rule `A -> α X β` has a last child `X` that is not empty. The *prefix*
//! `α` comes before it, and the *tail* `β` is empty. Prefixes are shared by all left sides. All the
//! rules with the same `A` and `X` are summed before they meet `X`, as "`A` *lacking* `X`": in a
//! treebank grammar, thousands of rules become a few hundred of those.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::grammar::{Grammar, Prefix, Rule, RuleId, Symbol, Trie, TrieBuilder, UnaryOrder};
use crate::support::{Jagged, bloom, index_type};

index_type! {
    /// Something that has a value for each span. The nonterminals are numbered first, as in the
    /// grammar, then the prefixes, then the nonterminals that lack a child.
    pub(crate) struct Row
}

/// The empty prefix, and the empty tail.
pub(crate) const NOTHING: Prefix = Prefix::new(0);

/// `source`, followed by `symbol`, makes `target`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub symbol: Symbol,
    pub source: Row,
    pub target: Row,
}

impl Link {
    /// The target of a link that completes a nonterminal.
    #[inline]
    pub fn lhs(&self) -> Symbol {
        Symbol::new(self.target.index())
    }
}

/// One way for a nonterminal to lack a child: the rest of a rule.
#[derive(Clone, Copy)]
pub(crate) struct Ending {
    pub prefix: Prefix,
    pub rule: RuleId,
    pub tail: Prefix,
}

/// A row, times a constant of the grammar, is part of `target` over the same span.
#[derive(Clone, Copy)]
pub(super) struct Feed {
    pub target: Row,
    /// Its place among the constants: those of the rows, and then those of the endings.
    pub constant: u32,
}

pub(crate) struct Plan {
    pub grammar: Grammar,
    pub order: Arc<UnaryOrder>,
    /// The proper prefixes of the rules.
    pub prefixes: Trie,
    /// The nullable suffixes of the rules, read backwards.
    pub tails: Trie,
    /// Each nonterminal with each child that it can lack.
    lacking: IndexSet<(Symbol, Symbol), FxBuildHasher>,
    /// For each of those, its endings. Those with tails come last.
    pub(super) endings: Jagged<Ending>,
    /// For each nonterminal, the children that it can lack, in the order of a level of the chart.
    pub last_children: Jagged<Symbol>,
    /// For each nonterminal, the rules that can be empty, as whole tails, shortest first.
    pub empty_rules: Jagged<(RuleId, Prefix)>,
    /// The rows that can be empty.
    pub(super) nullable: FixedBitSet,
    /// For each row that can span words, the Bloom filter of the symbols that can come next. The
    /// later rows, which are most of a lexicon, are only ever empty.
    pub(super) next: Vec<u64>,
    /// For each row that spans words, the links from it.
    pub(super) links: Jagged<Link>,
    pub(super) feeds: Jagged<Feed>,
    /// For each symbol, the links from an empty row to a prefix.
    pub(super) openings: Jagged<Link>,
    /// For each symbol, the links from an empty row to a nonterminal.
    pub(super) unary: Jagged<Link>,
}

impl Plan {
    /// The plan of some rules, each with the right side to use. That is nearly always its own.
    pub fn new<'g>(
        grammar: &Grammar,
        rules: impl Iterator<Item = (Rule<'g>, &'g [Symbol])>,
    ) -> Self {
        let order = Arc::new(UnaryOrder::new(grammar));
        let (mut prefixes, mut tails) = (TrieBuilder::new(1), TrieBuilder::new(1));
        let (mut endings, mut empty_rules) = (Vec::new(), Vec::new());
        let mut path = Vec::new();
        for (rule, rhs) in rules {
            let lhs = rule.lhs();
            path.clear();
            path.push(NOTHING);
            for &symbol in &rhs[..rhs.len().saturating_sub(1)] {
                path.push(prefixes.extend(path[path.len() - 1], symbol));
            }
            let mut tail = NOTHING;
            for at in grammar.right_corners(rhs).rev() {
                endings.push(((lhs, rhs[at]), Ending { prefix: path[at], rule: rule.id(), tail }));
                if grammar.is_nullable(rhs[at]) {
                    tail = tails.extend(tail, rhs[at]);
                }
            }
            if rhs.iter().all(|&symbol| grammar.is_nullable(symbol)) {
                empty_rules.push((lhs.index(), (rule.id(), tail)));
            }
        }
        endings.sort_by_key(|(_, ending)| ending.tail != NOTHING);
        empty_rules.sort_by_key(|&(_, (rule, _))| grammar.rule(rule).rhs().len());

        let spanning = endings.iter().filter(|(_, ending)| ending.prefix != NOTHING);
        let mut lacking: IndexSet<_, _> = spanning.map(|&(pair, _)| pair).collect();
        let spanning = lacking.len();
        lacking.reserve(endings.len() - spanning);
        let endings: Vec<_> = endings
            .into_iter()
            .map(|(pair, ending)| (lacking.insert_full(pair).0, ending))
            .collect();
        let last_children = lacking.iter().map(|&(lhs, child)| (lhs.index(), child));
        let mut last_children = Jagged::group(grammar.nonterminal_count(), last_children);
        last_children.sort_rows_by_key(|&child| order.rank(child));

        let mut plan = Self {
            grammar: grammar.clone(),
            order,
            prefixes: prefixes.build(),
            tails: tails.build(),
            endings: Jagged::group(lacking.len(), endings),
            lacking,
            last_children,
            empty_rules: Jagged::group(grammar.nonterminal_count(), empty_rules),
            nullable: FixedBitSet::new(),
            next: Vec::new(),
            links: Jagged::default(),
            feeds: Jagged::default(),
            openings: Jagged::default(),
            unary: Jagged::default(),
        };
        plan.connect(plan.first_lacking() + spanning);
        plan
    }

    /// Works out how values flow between rows, of which the first `spanning` can span words.
    fn connect(&mut self, spanning: usize) {
        let grammar = &self.grammar;
        let mut nullable = FixedBitSet::with_capacity(self.row_count());
        nullable
            .extend(grammar.nonterminals().filter(|&a| grammar.is_nullable(a)).map(Symbol::index));
        nullable.insert(self.prefix_row(NOTHING).index());
        let (mut links, mut feeds) = (Vec::new(), Vec::new());
        for prefix in self.prefixes.prefixes() {
            let Some((parent, symbol)) = self.prefixes.parent(prefix) else { continue };
            let (source, target) = (self.prefix_row(parent), self.prefix_row(prefix));
            links.push(Link { symbol, source, target });
            if grammar.is_nullable(symbol) {
                feeds.push((source.index(), Feed { target, constant: symbol.index() as u32 }));
                nullable.set(target.index(), nullable[source.index()]);
            }
        }
        let mut constants = self.row_count() as u32..;
        for (at, &(lhs, symbol)) in self.lacking.iter().enumerate() {
            let row = Row::new(self.first_lacking() + at);
            links.push(Link { symbol, source: row, target: Row::new(lhs.index()) });
            for (ending, constant) in self.endings[at].iter().zip(&mut constants) {
                let source = self.prefix_row(ending.prefix).index();
                feeds.extend(
                    (ending.prefix != NOTHING).then_some((source, Feed { target: row, constant })),
                );
                nullable.set(row.index(), nullable[row.index()] || nullable[source]);
            }
        }

        let by_symbol = |wanted: &dyn Fn(&Link) -> bool| {
            let chosen = links.iter().filter(|link| wanted(link));
            Jagged::group(grammar.symbol_count(), chosen.map(|&link| (link.symbol.index(), link)))
        };
        let completes = |link: &Link| link.target.index() < grammar.nonterminal_count();
        self.openings = by_symbol(&|link| nullable[link.source.index()] && !completes(link));
        self.unary = by_symbol(&|link| nullable[link.source.index()] && completes(link));
        let spans = self.prefix_row(NOTHING).index() + 1..spanning;
        let sources = links.iter().map(|&link| (link.source.index(), link));
        self.links = Jagged::group(spanning, sources.filter(|(row, _)| spans.contains(row)));
        self.feeds = Jagged::group(spanning, feeds);
        self.nullable = nullable;

        // A constituent is wanted whatever comes next, and every level's filter has the spare bit.
        self.next = vec![bloom::SPARE; spanning];
        for row in spans.rev() {
            let read = self.links[row].iter().map(|link| link.symbol.index());
            let fed = self.feeds[row].iter().map(|feed| self.next[feed.target.index()]);
            self.next[row] = fed.fold(bloom::of_all(read), |filter, next| filter | next);
        }
    }

    pub fn row_count(&self) -> usize {
        self.first_lacking() + self.lacking.len()
    }

    #[inline]
    pub fn prefix_row(&self, prefix: Prefix) -> Row {
        Row::new(self.grammar.nonterminal_count() + prefix.index())
    }

    #[inline]
    pub fn lacking_row(&self, lhs: Symbol, child: Symbol) -> Option<Row> {
        Some(Row::new(self.first_lacking() + self.lacking.get_index_of(&(lhs, child))?))
    }

    /// The ways to make a row that lacks a child.
    #[inline]
    pub fn endings(&self, lacking: Row) -> &[Ending] {
        &self.endings[lacking.index() - self.first_lacking()]
    }

    /// Whether any of them has a tail.
    #[inline]
    pub fn has_tail(&self, lacking: Row) -> bool {
        self.endings(lacking).last().is_some_and(|ending| ending.tail != NOTHING)
    }

    #[inline]
    fn first_lacking(&self) -> usize {
        self.grammar.nonterminal_count() + self.prefixes.len()
    }
}
