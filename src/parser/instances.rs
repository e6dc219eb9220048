//! The forest of a sentence under a feature grammar: an ordinary one, over the grammar of its instances.

use std::sync::Arc;

use super::Parser;
use super::harvest::Harvest;
use super::lexicon::Lexicon;
use super::plans::Plans;
use super::tokens::Tokens;
use crate::error::{Error, Mistake};
use crate::forest::{Forest, Reading, Shared, Words};
use crate::grammar::{Grammar, RuleId, Symbol};
use crate::stacks::Chart;
use crate::support::Jagged;
use crate::tree::{Subtree, Tree};

impl Parser {
    /// A tree of this parser's, in which each node has all that the whole tree implies. Usually a node has
    /// only what the words under it imply. Without features, it is the same tree.
    ///
    /// ```
    /// let grammar = "S -> N[NUM=?n] V[NUM=?n] \n N -> 'sheep' \n V[NUM=pl] -> 'graze'".parse()?;
    /// let parser = parsewood::Parser::new(&grammar);
    /// let tree = parser.parse("sheep graze")?.best()?.unwrap().tree;
    /// assert_eq!(tree.to_string(), "(S (N sheep) (V[NUM=pl] graze))");
    /// assert_eq!(parser.resolve(&tree)?.to_string(), "(S (N[NUM=pl] sheep) (V[NUM=pl] graze))");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn resolve(&self, tree: &Tree) -> Result<Tree, Error> {
        self.unified(tree, true)
    }

    /// A tree as a forest would give it, from one that has only names and [rules](Subtree::rule). So those
    /// are all that need be stored of it.
    #[doc(hidden)]
    pub fn unify(&self, tree: &Tree) -> Result<Tree, Error> {
        self.unified(tree, false)
    }

    fn unified(&self, tree: &Tree, is_resolved: bool) -> Result<Tree, Error> {
        let is_foreign = |node: Subtree<'_>| {
            let lhs = |rule: RuleId| self.grammar().rules().nth(rule.index()).map(|it| it.lhs());
            match node.rule() {
                Some(rule) => lhs(rule).is_none_or(|lhs| self.grammar().name(lhs) != node.name()),
                None => node.category().is_some() && !node.children().all(|child| child.is_word()),
            }
        };
        match self.grammar().has_features() {
            true if tree.root().nodes().any(is_foreign) => Err(Mistake::ForeignTree.into()),
            true => {
                let unified =
                    tree.root().unified(self.grammar(), is_resolved, &mut self.meter())?;
                Ok(unified.over_words_of(tree))
            }
            false => Ok(tree.clone()),
        }
    }

    pub(super) fn forest_of(
        &self,
        tokens: Tokens,
        Harvest { grammar, constituents, fits }: Harvest,
    ) -> Forest {
        let words = tokens.end() as u32;
        let (shared, leaves) = self.plan_for(tokens, &grammar, &fits);
        let (mut chart, mut rest) =
            (Chart::new(shared.plan.order.clone()), constituents.iter().peekable());
        for level in 0..=words {
            while let Some(found) = rest.next_if(|found| found.end == level) {
                chart.add(found.symbol, found.start);
            }
            chart.close_level();
        }
        Forest::new(shared, leaves, Some(chart), self.cancel().clone())
    }

    /// The plan of some instances, and a sentence's readings in their symbols. `fits` is as in a [`Harvest`].
    pub(super) fn plan_for(
        &self,
        Tokens { mut words, symbols: all }: Tokens,
        instances: &Grammar,
        fits: &[(u32, Symbol)],
    ) -> (Arc<Shared>, Words) {
        let source = self.grammar();
        let own = |symbol: Symbol| match source.is_terminal(symbol) {
            true => {
                instances.terminal(source.name(symbol)).filter(|_| source.pattern(symbol).is_none())
            }
            false => instances.nonterminal(source.name(symbol)),
        };
        let (mut symbols, mut fits) = (Jagged::default(), fits.iter().peekable());
        for (word, row) in (0..).zip(all.rows()) {
            let fitting = std::iter::from_fn(|| Some(fits.next_if(|fit| fit.0 == word)?.1));
            symbols.push_row(row.iter().copied().filter_map(own).chain(fitting));
        }
        let tags = std::mem::take(&mut words.tags)
            .into_iter()
            .filter_map(|(at, tag)| Some((at, Reading::tag(own(tag.symbol)?, tag.weight))));
        words.tags = tags.collect();
        let mut tokens = Tokens { words, symbols };
        let lexicon = Lexicon::new(instances, self.core.lexicon.ignores_case());
        let shared = Plans::new(&lexicon, *self.limits()).choose(&lexicon, &mut tokens);
        (shared, tokens.into_words(instances))
    }
}
