//! The grammar, binarised for the fold.
//!
//! Over one word or more, a rule `A -> α X β` has a last child `X` that is not empty. The *prefix*
//! `α` comes before it, and the *tail* `β` is empty. Prefixes are shared by all left sides. All the
//! rules with the same `A`, `X` and tail are summed before they meet `X`, as "`A` *lacking* `X`": in
//! a treebank grammar, thousands of rules become a few hundred of those.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use crate::grammar::{Grammar, Prefix, Rule, RuleId, Symbol, Trie, TrieBuilder, UnaryOrder};
use crate::support::{FxIndexSet, Jagged, bloom, index_type};

index_type! {
    /// Something that has a value for each span. The nonterminals are numbered first, as in the
    /// grammar, then the prefixes, then the nonterminals that lack a child.
    pub(crate) struct Row
}

/// The empty prefix, and the empty tail.
pub(crate) const NOTHING: Prefix = Prefix::new(0);

/// `source`, followed by `symbol` and then by an empty `tail`, makes `target`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub symbol: Symbol,
    pub tail: Prefix,
    pub source: Row,
    pub target: Row,
}

/// A rule without its last child that has words.
#[derive(Clone, Copy)]
pub(crate) struct Ending {
    pub lhs: Symbol,
    pub prefix: Prefix,
    pub rule: RuleId,
    pub tail: Prefix,
}

/// A prefix, times a constant, is part of `target` over the same span. The constant is that of a rule
/// if the target lacks a child, and that of an empty child if it is a longer prefix.
#[derive(Clone, Copy)]
pub(crate) struct Feed {
    pub target: Row,
    /// Its place among the constants: those of the rows, and then those of the rules.
    pub constant: u32,
    /// The target's nonterminal, and the child that it lacks. For a prefix, [any](Plan::any_symbol).
    pub lhs: Symbol,
    pub child: Symbol,
}

/// What a row that lacks a child stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Lacking {
    lhs: Symbol,
    child: Symbol,
    tail: Prefix,
}

pub(crate) struct Plan {
    pub grammar: Grammar,
    pub order: Arc<UnaryOrder>,
    /// The proper prefixes of the rules.
    pub prefixes: Trie,
    /// The nullable suffixes of the rules, read backwards.
    pub tails: Trie,
    lacking: FxIndexSet<Lacking>,
    /// For each of those without a tail, the endings of its nonterminal and child. Tails come last.
    pub endings: Jagged<Ending>,
    /// For each nonterminal, the children that it can lack, in the order of a level of the chart.
    pub last_children: Jagged<Symbol>,
    /// For each nonterminal, the rules that can be empty, as whole tails, shortest first.
    pub empty_rules: Jagged<Ending>,
    /// The nonterminals and prefixes that can be empty.
    pub nullable: FixedBitSet,
    /// For each row that can span words, the Bloom filter of the symbols that can come next. The
    /// later rows, which are most of a lexicon, are only ever empty.
    pub next: Vec<u64>,
    /// For each row that spans words, the links from it.
    pub links: Jagged<Link>,
    pub feeds: Jagged<Feed>,
    /// For each symbol, its *openings*: the links to it from an empty prefix to a longer one.
    pub openings: Jagged<Link>,
    /// For each symbol, the endings in which it can have all the words.
    pub unary: Jagged<Ending>,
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
                endings.push((rhs[at], Ending { lhs, prefix: path[at], rule: rule.id(), tail }));
                if grammar.is_nullable(rhs[at]) {
                    tail = tails.extend(tail, rhs[at]);
                }
            }
            if rhs.iter().all(|&symbol| grammar.is_nullable(symbol)) {
                empty_rules
                    .push((lhs.index(), Ending { lhs, prefix: NOTHING, rule: rule.id(), tail }));
            }
        }
        endings.sort_by_key(|(_, ending)| ending.tail != NOTHING);
        empty_rules.sort_by_key(|(_, ending)| grammar.rule(ending.rule).rhs().len());

        let spanning = endings.iter().filter(|(_, ending)| ending.prefix != NOTHING);
        let mut lacking: FxIndexSet<_> = spanning
            .map(|&(child, Ending { lhs, tail, .. })| Lacking { lhs, child, tail })
            .collect();
        let spanning = lacking.len();
        lacking.reserve(endings.len() - spanning);
        let mut place = |lhs, child| lacking.insert_full(Lacking { lhs, child, tail: NOTHING }).0;
        let endings: Vec<_> =
            endings.into_iter().map(|(child, ending)| (place(ending.lhs, child), ending)).collect();
        let plain = lacking.iter().filter(|lacking| lacking.tail == NOTHING);
        let last_children = plain.map(|lacking| (lacking.lhs.index(), lacking.child));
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
        let mut nullable = FixedBitSet::with_capacity(self.first_lacking());
        nullable.extend(
            grammar.all_nonterminals().filter(|&a| grammar.is_nullable(a)).map(Symbol::index),
        );
        nullable.insert(self.prefix_row(NOTHING).index());
        let (mut links, mut feeds, mut unary) = (Vec::new(), Vec::new(), Vec::new());
        for prefix in self.prefixes.prefixes() {
            let Some((parent, symbol)) = self.prefixes.parent(prefix) else { continue };
            let (source, target) = (self.prefix_row(parent), self.prefix_row(prefix));
            links.push(Link { symbol, tail: NOTHING, source, target });
            if grammar.is_nullable(symbol) {
                let (constant, any) = (symbol.index() as u32, self.any_symbol());
                feeds.push((source.index(), Feed { target, constant, lhs: any, child: any }));
                nullable.set(target.index(), nullable[source.index()]);
            }
        }
        let openings = links.iter().filter(|link| nullable[link.source.index()]);
        let openings = openings.map(|&link| (link.symbol.index(), link));
        self.openings = Jagged::group(grammar.symbol_count(), openings);
        for (at, &Lacking { lhs, child, tail }) in self.lacking.iter().enumerate() {
            let row = Row::new(self.first_lacking() + at);
            let link = Link { symbol: child, tail, source: row, target: Row::new(lhs.index()) };
            links.extend((row.index() < spanning).then_some(link));
            for &ending @ Ending { prefix, rule, tail, .. } in &self.endings[at] {
                let source = self.prefix_row(prefix).index();
                unary.extend(nullable[source].then_some((child.index(), ending)));
                if prefix != NOTHING {
                    let other =
                        (tail != NOTHING).then(|| self.row_of(Lacking { lhs, child, tail }));
                    let constant = (self.row_count() + rule.index()) as u32;
                    let target = other.flatten().unwrap_or(row);
                    feeds.push((source, Feed { target, constant, lhs, child }));
                }
            }
        }
        self.unary = Jagged::group(grammar.symbol_count(), unary);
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

    /// A number past the grammar's symbols, which stands for whichever fits.
    pub fn any_symbol(&self) -> Symbol {
        Symbol::new(self.grammar.symbol_count())
    }

    pub fn row_count(&self) -> usize {
        self.first_lacking() + self.lacking.len()
    }

    #[inline]
    pub fn prefix_row(&self, prefix: Prefix) -> Row {
        Row::new(self.grammar.nonterminal_count() + prefix.index())
    }

    #[inline]
    pub fn prefix_of(&self, row: Row) -> Prefix {
        Prefix::new(row.index() - self.grammar.nonterminal_count())
    }

    /// The row of the rules that have no tail. Its [`endings`](Self::endings) are those of all.
    #[inline]
    pub fn lacking_row(&self, lhs: Symbol, child: Symbol) -> Option<Row> {
        self.row_of(Lacking { lhs, child, tail: NOTHING })
    }

    #[inline]
    fn row_of(&self, lacking: Lacking) -> Option<Row> {
        Some(Row::new(self.first_lacking() + self.lacking.get_index_of(&lacking)?))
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
