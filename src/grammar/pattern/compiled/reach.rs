//! How far into a text a pattern's word can go.

use regex_automata::meta::Regex;
use regex_automata::{Input, MatchKind};
use regex_syntax::hir::{Hir, HirKind, Look};

use super::{Pattern, parse};

impl Pattern {
    /// A length in bytes past which no beginning of the text [fits](Self::fits). The search stops where
    /// the pattern cannot go on, so it seldom reads much more.
    pub fn reach(&self, text: &str, ignore_case: bool) -> usize {
        let longest = self.0.longest[usize::from(ignore_case)].get_or_init(|| {
            let syntax = without_looks(&parse(self.name(), ignore_case).ok()?);
            let config = Regex::config().match_kind(MatchKind::All).nfa_size_limit(None);
            let anchored = Hir::concat(vec![Hir::look(Look::Start), syntax]);
            Regex::builder().configure(config).build_from_hir(&anchored).ok()
        });
        let Some(longest) = longest else { return text.len() };
        longest.search_half(&Input::new(text)).map_or(0, |found| found.offset())
    }
}

/// Assertions such as `$` would see the text after the word. The reader of patterns limits their depth.
fn without_looks(syntax: &Hir) -> Hir {
    match syntax.kind() {
        HirKind::Look(_) => Hir::empty(),
        HirKind::Repetition(it) => Hir::repetition(it.with(without_looks(&it.sub))),
        HirKind::Capture(it) => without_looks(&it.sub),
        HirKind::Concat(all) => Hir::concat(all.iter().map(without_looks).collect()),
        HirKind::Alternation(all) => Hir::alternation(all.iter().map(without_looks).collect()),
        HirKind::Empty | HirKind::Literal(_) | HirKind::Class(_) => syntax.clone(),
    }
}
