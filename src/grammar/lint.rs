//! What is probably a mistake in a grammar that can still be parsed with.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::{Diagnostic, DiagnosticKind as Kind, Grammar, Rule, RuleId, Symbol};
use crate::input::excerpt;
use crate::support::components;

/// How far a nonterminal's weights may sum from one. It is NLTK's margin.
const SUM_MARGIN: f64 = 0.01;

/// What a warning points at, for the reader to find in the text.
pub(super) enum Subject {
    /// Its first mention.
    Symbol(Symbol),
    Rule(RuleId),
}

impl Grammar {
    /// What a user should hear of whenever the grammar is loaded: undefined nonterminals, terminals
    /// that no word can match, and weights that are missing or do not sum to one.
    pub fn warnings(&self) -> &[Diagnostic] {
        let place = |(subject, warning): (Subject, Diagnostic)| match subject {
            Subject::Rule(rule) => warning.on_line(self.rule(rule).line()),
            Subject::Symbol(_) => warning,
        };
        self.weights.warnings.get_or_init(|| self.find_warnings().into_iter().map(place).collect())
    }

    /// The [`warnings`](Self::warnings), and also unreachable and unproductive nonterminals, cycles,
    /// duplicate rules and patterns that make a tree twice, in the order of their lines. A feature grammar also gets lints for what is
    /// written only once, and for rules that nothing can satisfy.
    ///
    /// ```
    /// let grammar: parsewood::Grammar = "S -> S | 'a'\nT -> 'b'".parse()?;
    /// let kinds: Vec<_> = grammar.lint().iter().map(|lint| lint.kind.name()).collect();
    /// assert_eq!(kinds, ["cycle", "unreachable"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn lint(&self) -> Vec<Diagnostic> {
        let mut lints = self.warnings().to_vec();
        lints.extend(self.useless_nonterminals());
        lints.extend(if self.has_features() { self.feature_lints() } else { self.cycles() });
        lints.extend(self.duplicates());
        lints.extend(self.overlaps());
        lints.sort_by_key(|lint| lint.line);
        lints
    }

    pub(super) fn find_warnings(&self) -> Vec<(Subject, Diagnostic)> {
        let undefined: Vec<_> = self.nonterminals().filter(|&n| !self.has_rules(n)).collect();
        // Looking for near spellings compares every pair of names.
        let suggests = undefined.len() * self.nonterminal_count() <= 20_000;
        let undefined =
            undefined.into_iter().map(|symbol| (symbol, self.undefined(symbol, suggests)));
        let unmatchable = self.terminals().filter_map(|t| Some((t, self.unmatchable(t)?)));
        let of_symbols = undefined.chain(unmatchable);
        let mut warnings: Vec<_> =
            of_symbols.map(|(s, found)| (Subject::Symbol(s), found)).collect();
        warnings.extend(self.hopeless_start().map(|found| (Subject::Symbol(self.start()), found)));
        warnings.extend(self.slash_variable().map(|(s, found)| (Subject::Symbol(s), found)));
        if self.is_weighted() && !self.has_preferences() {
            let sums = self.nonterminals().filter_map(|symbol| self.weight_sum(symbol));
            let of_rules = self.missing_weights().into_iter().chain(sums);
            warnings.extend(of_rules.map(|(rule, found)| (Subject::Rule(rule), found)));
        }
        warnings
    }

    fn has_rules(&self, symbol: Symbol) -> bool {
        self.rules_of(symbol).len() > 0
    }

    fn shown(&self, symbol: Symbol) -> String {
        excerpt(&self.display(symbol).to_string())
    }

    fn undefined(&self, symbol: Symbol, suggests: bool) -> Diagnostic {
        let (name, shown) = (self.name(symbol), excerpt(self.name(symbol)));
        let is_near = |other: &Symbol| {
            let spelled = self.name(*other);
            self.has_rules(*other)
                && (spelled.eq_ignore_ascii_case(name)
                    || (4..40).contains(&name.len())
                        && name.len().abs_diff(spelled.len()) <= 1
                        && strsim::osa_distance(name, spelled) == 1)
        };
        let near = if suggests { self.nonterminals().find(is_near) } else { None };
        let is_category = suggests
            && self.has_features()
            && self
                .rules()
                .flat_map(Rule::written)
                .any(|(own, stored)| own == symbol && !stored.is_empty());
        let quote_it = format!("if it is a word, put it in quotes: '{shown}'");
        let help = match (name, near) {
            (_, None) if symbol == self.start() => "`%start` must name a rule's left side".into(),
            (_, Some(near)) if is_category => format!("did you mean `{}`?", self.shown(near)),
            (_, None) if is_category => "give it rules, or check its spelling".into(),
            ("epsilon" | "EPSILON" | "eps" | "ϵ" | "λ" | "%empty", _) => {
                "for an empty rule write `ε`, or nothing".into()
            }
            _ if name.ends_with([';', ',', '.']) => {
                format!("rules need no punctuation; {quote_it}")
            }
            ("//" | "/*" | "%", _) => "a comment begins with `#`".into(),
            ("/", _) => format!("`|` separates alternatives; {quote_it}"),
            _ if name.contains('#') => "put a space before the `#` of a comment".into(),
            _ if name.contains("->") => "begin each rule on a line of its own".into(),
            _ if name.contains('.') && name.parse::<f64>().is_ok() => {
                format!("a weight goes in square brackets; {quote_it}")
            }
            (_, Some(near)) => format!("did you mean `{}`? Or, {quote_it}", self.shown(near)),
            _ => quote_it,
        };
        let message = format!("the nonterminal `{}` has no rules", self.shown(symbol));
        Diagnostic::new(Kind::Undefined, message).help(help)
    }

    fn unmatchable(&self, terminal: Symbol) -> Option<Diagnostic> {
        let mut holds_for_raw_text = true;
        let (flaw, help) = match (self.name(terminal), self.as_pattern(terminal)) {
            (_, Some(pattern)) if pattern.needs_space() => {
                ("needs a space, so no word of a line can match it", "give each word a pattern")
            }
            ("", None) => {
                ("is an empty word, not an empty rule", "for an empty rule write `ε`, or nothing")
            }
            (name, None) if name.bytes().all(|byte| byte.is_ascii_graphic()) => return None,
            (name, None) if name.contains(char::is_whitespace) => {
                holds_for_raw_text = false;
                let help = "quote each word by itself, unless the grammar is for raw text";
                ("holds a space, so no word of a line can match it", help)
            }
            _ => return None,
        };
        let message = format!("the terminal {} {flaw}", self.shown(terminal));
        let warning = Diagnostic::new(Kind::UnmatchableTerminal, message).help(help);
        Some(Diagnostic { holds_for_raw_text, ..warning })
    }

    /// Without a feature bracket, `S/?x` is a name like any other.
    fn slash_variable(&self) -> Option<(Symbol, Diagnostic)> {
        let has_variable = |&symbol: &Symbol| {
            let variable =
                self.name(symbol).rsplit_once('/').and_then(|(_, last)| last.strip_prefix('?'));
            variable.is_some_and(|name| name.starts_with(char::is_alphabetic))
        };
        let symbol = self.nonterminals().find(has_variable).filter(|_| !self.has_features())?;
        let message =
            format!("`{}` is read as a name, since no category has features", self.shown(symbol));
        let help = "for slashes and variables, add the line `%features`";
        Some((symbol, Diagnostic::new(Kind::FeatureGrammar, message).help(help)))
    }

    fn missing_weights(&self) -> Option<(RuleId, Diagnostic)> {
        let mut unweighted = self.rules().filter(|rule| rule.lacks_weight());
        let first = unweighted.next()?;
        let others = match unweighted.count() {
            0 => " has".into(),
            more => format!(" and {more} more have"),
        };
        let message = format!("only some rules have weights: `{}`{others} none", first.shown());
        Some((
            first.id(),
            Diagnostic::new(Kind::MissingWeight, message).help("a missing weight is 1"),
        ))
    }

    fn weight_sum(&self, symbol: Symbol) -> Option<(RuleId, Diagnostic)> {
        let rules = self.rules_of(symbol);
        let first = rules.clone().next()?;
        let sum: f64 = rules.clone().map(Rule::weight).sum();
        let is_one = |sum: f64| 1.0 - SUM_MARGIN < sum && sum < 1.0 + SUM_MARGIN;
        if is_one(sum) || rules.clone().any(Rule::lacks_weight) {
            return None;
        }
        // With features, each left side as it is written may sum to one instead.
        if self.has_features() {
            let mut sums = FxHashMap::<_, f64>::default();
            for rule in rules {
                *sums.entry(rule.written().next()).or_default() += rule.weight();
            }
            if sums.into_values().all(is_one) {
                return None;
            }
        }
        // Six significant digits hide the rounding of the sum itself.
        let sum: f64 = format!("{sum:.5e}").parse().unwrap_or(sum);
        let message = format!("the weights of `{}` sum to {sum:?}, not 1", self.shown(symbol));
        let help = "they are used as they stand, so scores are not probabilities";
        Some((first.id(), Diagnostic::new(Kind::WeightSum, message).help(help)))
    }

    fn useless_nonterminals(&self) -> Vec<Diagnostic> {
        let reachable = self.reachable(|_| true);
        let mut lints = Vec::new();
        for first in self.nonterminals().filter_map(|symbol| self.rules_of(symbol).next()) {
            let symbol = first.lhs();
            if !reachable[symbol.index()] {
                let (name, start) = (self.shown(symbol), self.shown(self.start()));
                let message = format!("`{name}` is unreachable from the start symbol `{start}`");
                lints.push(Diagnostic::new(Kind::Unreachable, message).on_line(first.line()));
            }
            if let Some(&needed) = first.rhs().iter().find(|&&child| !self.is_productive(child))
                && !self.is_productive(symbol)
            {
                let message =
                    format!("`{}` is unproductive: it derives no sentence", self.shown(symbol));
                let help = format!(
                    "each of its rules needs a symbol that derives none, here `{}`",
                    self.shown(needed)
                );
                lints.push(
                    Diagnostic::new(Kind::Unproductive, message).help(help).on_line(first.line()),
                );
            }
        }
        lints
    }

    /// The nonterminals that can hold all the words of this one, each with the rule that allows it.
    fn sole_children(&self, parent: usize) -> impl Iterator<Item = (Rule<'_>, usize)> {
        self.productions_of(Symbol::new(parent)).flat_map(move |rule| {
            let children = rule.sole_children().iter().filter(|&&child| !self.is_terminal(child));
            children.map(move |child| (rule, child.index()))
        })
    }

    /// One lint for each set of nonterminals that derive each other.
    fn cycles(&self) -> Vec<Diagnostic> {
        let count = self.nonterminal_count();
        let groups = components(count, |parent| self.sole_children(parent).map(|(_, child)| child));
        let mut group_of = vec![0; count];
        for (group, members) in groups.rows().enumerate() {
            members.iter().for_each(|&member| group_of[member as usize] = group);
        }
        let mut reached_by: Vec<Option<Rule<'_>>> = vec![None; count];
        let lint_of = |members: &[u32]| {
            // A breadth-first search within the group finds a shortest way back to its first member.
            let first = *members.iter().min()? as usize;
            let mut pending = VecDeque::from([first]);
            while reached_by[first].is_none() {
                for (rule, child) in self.sole_children(pending.pop_front()?) {
                    if group_of[child] == group_of[first] && reached_by[child].is_none() {
                        reached_by[child] = Some(rule);
                        pending.push_back(child);
                    }
                }
            }
            let before = |rule: &Rule<'_>| {
                reached_by[rule.lhs().index()].filter(|_| rule.lhs().index() != first)
            };
            let mut rules: Vec<_> = std::iter::successors(reached_by[first], before).collect();
            rules.reverse();
            Some(self.cycle(
                &rules,
                members.iter().filter(|&&x| !self.is_helper(Symbol::new(x as usize))).count(),
            ))
        };
        groups.rows().filter_map(lint_of).collect()
    }

    fn cycle(&self, rules: &[Rule<'_>], group_size: usize) -> Diagnostic {
        let cycle = self.written_cycle(rules.iter().map(|rule| rule.lhs()));
        let names: Vec<_> =
            cycle.iter().chain(&cycle[..1]).map(|&symbol| self.name(symbol)).collect();
        let mut message = format!("cycle {}", excerpt(&names.join(" -> ")));
        if let Some(&rule) = rules.iter().find(|rule| rule.rhs().len() > 1) {
            message += &format!(", as the rest of `{}` can be empty", rule.shown());
        }
        if rules.iter().all(|rule| rule.is_helpers()) {
            message = format!("`{}` can repeat an empty phrase", rules[0].shown());
        } else if group_size > cycle.len() {
            message += &format!(", one of several among {group_size} nonterminals");
        }
        let help = "a sentence that uses it has infinitely many trees";
        Diagnostic::new(Kind::Cycle, message).help(help).on_line(rules[0].line())
    }

    fn duplicates(&self) -> impl Iterator<Item = Diagnostic> {
        self.data.duplicates.iter().map(|duplicate| {
            let rule = self.rule(duplicate.rule);
            let first =
                rule.line().map(|line| format!(", first on line {line}")).unwrap_or_default();
            let weight = if self.is_weighted() { ", with its larger weight" } else { "" };
            Diagnostic::new(Kind::Duplicate, format!("duplicate rule `{}`{first}", rule.shown()))
                .help(format!("it counts once{weight}"))
                .on_line(rule.line().map(|_| duplicate.line as usize))
        })
    }
}
