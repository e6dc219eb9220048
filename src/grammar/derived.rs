//! Grammars that are made from another, with the same symbols.

use super::{Grammar, GrammarBuilder, Rule, SymbolHandle};
use crate::error::{Error, Mistake};

impl Grammar {
    /// The context-free grammar that is left of a feature grammar without its features. It has the same
    /// symbols, and accepts all that this one does. Rules that become alike count once.
    ///
    /// ```
    /// let grammar: parsewood::Grammar = "S -> N[NUM=sg] | N[NUM=pl] \n N[NUM=sg] -> 'moss'".parse()?;
    /// assert_eq!(grammar.backbone(), "S -> N \n N -> 'moss'".parse()?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn backbone(&self) -> Self {
        match self.has_features() {
            true => self.stripped(|rule| self.is_weighted().then(|| rule.weight())),
            false => self.clone(),
        }
    }

    /// Fails if this is a feature grammar, which `what` cannot work with.
    pub(crate) fn refuse_features(&self, what: &'static str) -> Result<(), Error> {
        if self.has_features() { Err(Mistake::HasFeatures { what }.into()) } else { Ok(()) }
    }

    pub(crate) fn unweighted_backbone(&self) -> Self {
        self.stripped(|_| None)
    }

    fn stripped(&self, weight: impl Fn(Rule<'_>) -> Option<f64>) -> Self {
        let mut builder = GrammarBuilder::new();
        let handles = self.copy_symbols(&mut builder);
        for rule in self.rules() {
            let rhs: Vec<_> = rule.rhs().iter().map(|symbol| handles[symbol.index()]).collect();
            builder.add(
                handles[rule.lhs().index()],
                &rhs,
                weight(rule),
                rule.line().unwrap_or(0) as u32,
            );
        }
        builder.start(handles[self.start.index()]);
        builder.build().expect("the rules come from a sound grammar")
    }

    /// The grammar with `Cover -> ε | Cover X` added as its start, where `X` is each nonterminal and a new
    /// terminal. The new symbols are the last of their kinds, and the new rules come after the old.
    ///
    /// A feature grammar also gets a last rule that reads its start category.
    pub(crate) fn widened(&self) -> Self {
        let mut builder = GrammarBuilder::new();
        let handles = self.copy_symbols(&mut builder);
        let cover = builder.new_nonterminal("Cover");
        let unused =
            (0usize..).map(|number| number.to_string()).find(|it| self.terminal(it).is_none());
        let any_word = builder.terminal(&unused.unwrap_or_default());
        for rule in self.rules() {
            let rhs: Vec<_> = rule.rhs().iter().map(|symbol| handles[symbol.index()]).collect();
            builder.add_variant(handles[rule.lhs().index()], &rhs, rule.variant(), None, 0);
        }
        builder.start(cover).rule(cover, &[]).rule(cover, &[cover, any_word]);
        handles[..self.nonterminal_count()]
            .iter()
            .for_each(|&x| _ = builder.rule(cover, &[cover, x]));
        let categories = self.categories.as_ref().map(|categories| {
            let (widened, variant) = categories.widened();
            builder.add_variant(cover, &[handles[self.start.index()]], variant, None, 0);
            widened.into()
        });
        Self { categories, ..builder.build().expect("the rules come from a sound grammar") }
    }

    pub(super) fn copy_symbols(&self, builder: &mut GrammarBuilder) -> Vec<SymbolHandle> {
        let all = self.nonterminals().chain(self.terminals());
        all.map(|symbol| builder.symbol(self.is_terminal(symbol), self.name(symbol))).collect()
    }
}
