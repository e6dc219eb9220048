//! Partial parses: something in place of nothing.
//!
//! A parser finds only the constituents that the words before them lead it to expect. To find them all,
//! the same engine runs a wider grammar, in which a sentence is any sequence of constituents and words.

use std::ops::Range;

use super::Parser;
use super::lexicon::Lattice;
use super::model::complete;
use crate::error::Error;
use crate::grammar::{Grammar, GrammarBuilder, Symbol};
use crate::input::Sentence;
use crate::limits::Limits;
use crate::stacks::Chart;
use crate::support::Jagged;
use crate::tree::{Tree, TreeBuilder};

/// The fewest constituents that cover a sentence, from [`Parser::parse_partial`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Partial {
    /// The sentence.
    pub sentence: Sentence,
    /// The pieces, from left to right. Each has a word or more.
    pub pieces: Vec<Piece>,
}

/// One piece of a [`Partial`] parse.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Piece {
    /// The positions of its words.
    pub span: Range<usize>,
    /// Its heaviest tree, or `None` for one word that is no constituent, such as an unknown word.
    pub tree: Option<Tree>,
}

impl Partial {
    /// The label over the pieces in [`tree`](Self::tree).
    pub const LABEL: &str = "PARTIAL";

    /// All the pieces in one tree, whose words are the sentence.
    pub fn tree(&self) -> Tree {
        let mut whole = TreeBuilder::new();
        whole.open(Self::LABEL);
        for Piece { span, tree } in &self.pieces {
            let word = self.sentence.word(span.start).unwrap_or_default();
            match (tree, self.sentence.tags(span.start).next()) {
                (Some(tree), _) => whole.subtree(tree.root()),
                (None, Some((tag, _))) => whole.open(tag).word(word).close(),
                (None, None) => whole.word(word),
            };
        }
        whole.close();
        whole.build().expect("the one top node is closed")
    }
}

impl Parser {
    /// The fewest constituents, of any symbols, that cover a sentence. Every sentence has such a cover,
    /// since a word can be a piece by itself; one that parses has its best tree as its only piece.
    ///
    /// Among covers of as few pieces it takes one with the fewest bare words, and then the heaviest. Where
    /// weights diverge it takes the smallest trees.
    ///
    /// ```
    /// let grammar = "S -> NP 'swim' \n NP -> 'the' 'fish'".parse()?;
    /// let partial = parsewood::Parser::new(&grammar).parse_partial("the fish swim past the fish")?;
    /// assert_eq!(partial.tree().to_string(), "(PARTIAL (S (NP the fish) swim) past (NP the fish))");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn parse_partial(&self, sentence: impl Into<Sentence>) -> Result<Partial, Error> {
        let lattice = self.look_up(sentence.into())?;
        let wide =
            self.core.automata.wide.get_or_init(|| Wide::new(self.grammar(), *self.limits()));
        let chart = wide.constituents(self, &lattice)?;
        let forest = self.forest(lattice, Some(chart));
        let pieces = forest.cover()?.into_iter().map(|(span, tree)| Piece { span, tree }).collect();
        Ok(Partial { sentence: forest.sentence().clone(), pieces })
    }
}

/// A parser for the grammar with `Cover -> ε | Cover X` added, where `X` is each nonterminal, and a new
/// terminal that every word can be read as. The new symbols are the last of their kinds.
pub(super) struct Wide(Parser);

impl Wide {
    fn new(grammar: &Grammar, limits: Limits) -> Self {
        let unused = |is_used: &dyn Fn(&str) -> bool| {
            (0usize..)
                .map(|number| number.to_string())
                .find(|name| !is_used(name))
                .unwrap_or_default()
        };
        let mut builder = GrammarBuilder::new();
        let mut handles: Vec<_> = grammar
            .nonterminals()
            .map(|symbol| builder.nonterminal(grammar.name(symbol)))
            .collect();
        let cover = builder.nonterminal(&unused(&|name| grammar.nonterminal(name).is_some()));
        handles.extend(grammar.terminals().map(|symbol| builder.terminal(grammar.name(symbol))));
        let any_word = builder.terminal(&unused(&|name| grammar.terminal(name).is_some()));
        builder.rule(cover, &[]).rule(cover, &[cover, any_word]);
        for nonterminal in grammar.nonterminals() {
            builder.rule(cover, &[cover, handles[nonterminal.index()]]);
        }
        for rule in grammar.rules() {
            let rhs: Vec<_> = rule.rhs().iter().map(|symbol| handles[symbol.index()]).collect();
            builder.rule(handles[rule.lhs().index()], &rhs);
        }
        let wide = builder.build().expect("the rules come from a sound grammar");
        Self(Parser::builder(&wide).limits(limits).build().expect("no option can be wrong"))
    }

    /// Every constituent of the `narrow` parser's grammar, anywhere in the sentence.
    fn constituents(&self, narrow: &Parser, lattice: &Lattice) -> Result<Chart, Error> {
        let (wide, cover) = (&self.0, narrow.grammar().nonterminal_count());
        let any_word = Symbol::new(wide.grammar().symbol_count() - 1);
        let mut symbols = Jagged::default();
        for readings in lattice.symbols.rows() {
            let widen = |x: &Symbol| Symbol::new(x.index() + usize::from(x.index() >= cover));
            symbols.push_row(readings.iter().map(widen).chain([any_word]));
        }
        let widened = Lattice { symbols, ..Lattice::default() };
        let found = wide.core.cache_for_tags().attempt(&narrow.meter(), |workshop, meter| {
            wide.on_stacks(workshop, Some(wide.chart()), meter, |engine| complete(engine, &widened))
        })?;
        let found = found.expect("the wide grammar accepts every sentence");

        narrow.meter().fits(2 * found.bytes())?;
        let mut chart = narrow.chart();
        chart.close_level();
        for (start, readings) in (0..).zip(lattice.symbols.rows()) {
            readings.iter().for_each(|&symbol| chart.add(symbol, start));
            let level = found.all()[found.ending_at(start + 1)].iter();
            level.filter(|c| c.symbol.index() < cover).for_each(|c| chart.add(c.symbol, c.start));
            chart.close_level();
        }
        Ok(chart)
    }
}
