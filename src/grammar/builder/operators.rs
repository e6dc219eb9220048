//! Rules with operators, patterns and several start symbols, and what lowering asks of a builder.

use std::ops::Range;

use fixedbitset::FixedBitSet;

use super::handle::{Code, Kind, Letter};
use super::{GrammarBuilder, Head, SymbolHandle};
use crate::error::Limit;
use crate::features::Name;
use crate::grammar::categories::CategoryId;
use crate::grammar::lowering::{Helper, Lowered, lower};
use crate::grammar::model::Variant;
use crate::grammar::pattern::Pattern;
use crate::grammar::{Diagnostic, DiagnosticKind, Expression, Symbol};
use crate::input::excerpt;
use crate::limits::Limits;

/// The bytes of [`Limits::max_grammar_size`] that a unit of lowering's work stands for.
const BYTES_OF_WORK: usize = 32;

impl GrammarBuilder {
    /// The terminal that matches any whole word which fits a regular expression, in the syntax of the
    /// `regex` crate. With a `variable` such as `?w`, the rule's features can hold that word.
    ///
    /// ```
    /// # if cfg!(not(feature = "patterns")) { return Ok(()); }
    /// let mut builder = parsewood::GrammarBuilder::new();
    /// let (number, digits) = (builder.nonterminal("Number"), builder.pattern("[0-9]+", None));
    /// builder.rule(number, &[digits]);
    /// assert!(parsewood::Parser::new(&builder.build()?).recognize("314")?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn pattern(&mut self, regex: &str, variable: Option<&str>) -> SymbolHandle {
        let handle = self.try_pattern(&Pattern::name_of(regex), &Limits::default());
        let handle = handle.unwrap_or_else(|(_, error)| {
            self.refuse(*error);
            self.terminal(regex)
        });
        let Some(variable) = variable else { return handle };
        if variable_length(variable) != Some(variable.len()) {
            let message = format!("`{}` is not a variable such as `?w`", excerpt(variable));
            self.refuse(Diagnostic::new(DiagnosticKind::InvalidSymbol, message));
        }
        handle.with_category(self.draft().capture(variable))
    }

    /// Adds a rule that stands for all the expansions of its right side, each with the `weight`.
    pub fn expression_rule(
        &mut self,
        lhs: SymbolHandle,
        rhs: Expression<SymbolHandle>,
        weight: Option<f64>,
    ) -> &mut Self {
        let mut symbols = Vec::new();
        if rhs.check(Expression::<()>::MAX_DEPTH).is_ok() {
            rhs.symbols(false, &mut |&symbol, _| symbols.push(symbol));
        }
        if self.accepts(lhs, &symbols, weight)
            && let Err(error) = self.add_expression(lhs, rhs, weight, 0)
        {
            self.refuse(*error);
        }
        self
    }

    /// Sets several start symbols. A tree has any one of them at its root. They can have no features.
    pub fn starts(&mut self, symbols: &[SymbolHandle]) -> &mut Self {
        symbols.iter().for_each(|&symbol| _ = self.start(symbol));
        self.starts = symbols.iter().copied().collect();
        self
    }

    /// Says that the weights are [preferences](crate::Grammar::has_preferences).
    pub fn preferences(&mut self) -> &mut Self {
        self.has_preferences = true;
        self
    }

    /// The pattern with this name, between its slashes. An error comes with its place in that.
    pub(in crate::grammar) fn try_pattern(
        &mut self,
        name: &str,
        limits: &Limits,
    ) -> Result<SymbolHandle, (Range<usize>, Box<Diagnostic>)> {
        if let Some(known) = self.patterns.get_index_of(name) {
            return Ok(self.handle(Kind::Pattern, known));
        } else if self.pattern_bytes > limits.max_grammar_size.max(1 << 20) {
            return Err((
                0..name.len(),
                Box::new(Limit::GrammarSize(limits.max_grammar_size).into()),
            ));
        }
        Ok(self.add_pattern(name, &Pattern::new(name)?))
    }

    /// A pattern is one terminal for each `key`, which is usually its name.
    pub(in crate::grammar) fn add_pattern(&mut self, key: &str, pattern: &Pattern) -> SymbolHandle {
        self.pattern_bytes += pattern.bytes();
        let (index, _) = self.patterns.insert_full(key.into(), pattern.clone());
        self.handle(Kind::Pattern, index)
    }

    /// Adds a rule whose symbols are known to be sound. If it turns out to have no operators, it is plain.
    pub(in crate::grammar) fn add_expression(
        &mut self,
        lhs: SymbolHandle,
        rhs: Expression<SymbolHandle>,
        mut weight: Option<f64>,
        line: u32,
    ) -> Result<(), Box<Diagnostic>> {
        let refuse = |cause| {
            let message =
                format!("a rule of `{}` is refused: {cause}", excerpt(&self.names[0][lhs.index()]));
            Box::new(Diagnostic::new(DiagnosticKind::Syntax, message))
        };
        rhs.check(Expression::<()>::MAX_DEPTH).map_err(refuse)?;
        let mut symbols = Vec::new();
        let mut place = |symbol| {
            symbols.push(symbol);
            symbols.len() - 1
        };
        let mut items = rhs.simplified(&mut place).into_items();
        // A weight that every expansion passes is the rule's.
        items.retain(|item| {
            let Expression::Weight(factor) = item else { return true };
            weight = Some((weight.unwrap_or(1.0) * factor).min(f64::MAX));
            false
        });
        if !items.iter().all(|item| matches!(item, Expression::Symbol(_))) {
            self.expressions.push((self.heads.len(), Expression::Sequence(items)));
        }
        self.add(lhs, &symbols, weight, line);
        Ok(())
    }

    /// Has the productions of rules with operators read one terminal in place of another.
    pub(in crate::grammar) fn treat_alike(&mut self, terminal: SymbolHandle, like: SymbolHandle) {
        self.alike.insert(terminal.code, like.code);
    }

    /// Keeps every rule as it is added, even a second time. The `replaced` ones only hold their numbers.
    pub(in crate::grammar) fn keep_numbers(&mut self, replaced: &FixedBitSet) {
        self.lowered = Some(Lowered { replaced: replaced.clone(), ..Lowered::default() });
        self.is_copy = true;
    }

    /// Adds the productions, unless it has. An error comes with the place of its rule.
    pub(in crate::grammar) fn lower(
        &mut self,
        limits: &Limits,
    ) -> Result<(), (Option<usize>, Box<Diagnostic>)> {
        if self.lowered.is_some() {
            return Ok(());
        }
        let expressions = std::mem::take(&mut self.expressions);
        // Which of two ways through a rule is the heavier would depend on the children's features.
        let mut with_features = expressions.iter().filter(|_| self.has_features());
        if let Some(&(rule, _)) = with_features.find(|it| it.1.has_weights()) {
            let message = "a feature grammar has no weights inside groups";
            let error = Diagnostic::new(DiagnosticKind::InvalidWeight, message);
            return Err((Some(rule), Box::new(error.help("give the group rules of its own"))));
        }
        let lowered = lower(self, &expressions, limits.max_grammar_size / BYTES_OF_WORK);
        let mut lowered = lowered.map_err(|rule| {
            let mut error = Diagnostic::from(Limit::GrammarSize(limits.max_grammar_size));
            let name = excerpt(&self.names[0][self.heads[rule].lhs.index()]);
            error.message = format!("written out, the rules of `{name}` go {}", error.message);
            (Some(rule), Box::new(error.help("or give a group in this rule a name of its own")))
        })?;
        if self.starts.len() > 1 {
            if self.has_features() {
                let message = "a feature grammar has one start category";
                let error = Diagnostic::new(DiagnosticKind::InvalidSymbol, message);
                return Err((None, Box::new(error.help("add a rule that leads to each"))));
            }
            let starts = std::mem::take(&mut self.starts);
            let names = Vec::from_iter(starts.iter().map(|it| &*self.names[0][it.index()]));
            let top = self.helper(&names.join(" | "), None);
            for start in starts {
                self.add(top, &[start], None, 0);
                lowered.sources.close_row();
            }
            self.start = Some(top);
        }
        (self.expressions, self.lowered) = (expressions, Some(lowered));
        Ok(())
    }

    /// A new nonterminal that no tree shows.
    pub(in crate::grammar) fn helper(&mut self, name: &str, owner: Option<usize>) -> SymbolHandle {
        self.helpers.push(Helper { name: name.into(), owner: owner.map(Symbol::new) });
        self.handle(Kind::Helper, self.helpers.len() - 1)
    }

    /// A helper for the first children of a nonterminal, which passes on some variables.
    pub(in crate::grammar) fn piece(
        &mut self,
        of: Letter,
        number: usize,
        variables: &[Name],
    ) -> Letter {
        let name = format!("{}…{number}", self.names[0][of.code.index()]);
        let category =
            self.draft.as_mut().map_or(CategoryId::BARE, |it| it.carrier(&name, variables));
        Letter { code: self.helper(&name, Some(of.code.index())).code, category }
    }

    pub(in crate::grammar) fn add_production(&mut self, lhs: Letter, rhs: &[Letter]) {
        let categories = std::iter::once(&lhs).chain(rhs).map(|letter| letter.category);
        let variant = self.draft.as_mut().map_or(Variant::PLAIN, |draft| draft.variant(categories));
        self.heads.push(Head { lhs: lhs.code, variant, line: 0, weight: f64::NAN });
        self.bodies.push_row(rhs.iter().map(|letter| letter.code));
    }

    pub(in crate::grammar) fn rule_count(&self) -> usize {
        self.heads.len()
    }

    pub(in crate::grammar) fn lhs(&self, rule: usize) -> Letter {
        let category = self.categories(rule).next().unwrap_or(CategoryId::BARE);
        Letter { code: self.heads[rule].lhs, category }
    }

    /// A rule's right side.
    pub(in crate::grammar) fn letters(&self, rule: usize) -> impl Iterator<Item = Letter> {
        let code = |code: &Code| *self.alike.get(code).unwrap_or(code);
        let all = self.bodies[rule].iter().map(code).zip(self.categories(rule).skip(1));
        all.map(|(code, category)| Letter { code, category })
    }

    fn categories(&self, rule: usize) -> impl Iterator<Item = CategoryId> {
        let row = self.draft.iter().flat_map(move |draft| draft.row(self.heads[rule].variant));
        row.chain(std::iter::repeat(CategoryId::BARE))
    }
}

/// The bytes of the variable that a text begins with, if it does.
pub(in crate::grammar) fn variable_length(text: &str) -> Option<usize> {
    let name = text
        .strip_prefix('?')
        .filter(|it| it.starts_with(|c: char| c.is_alphabetic() || c == '_'))?;
    Some(1 + name.find(|c: char| !(c.is_alphanumeric() || c == '_')).unwrap_or(name.len()))
}
