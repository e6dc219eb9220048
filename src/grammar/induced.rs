//! The names by which a grammar shows that it comes from a treebank.
//!
//! With `^` as the mark, `NP^S` is an `NP` under an `S`, and `NP^S^^DT^JJ` is the rest of one after
//! a `DT` and a `JJ`. The start symbol, `TOP^induced`, declares the mark. So the grammar's file
//! needs nothing beside it, and a grammar that merely has such names is never touched.

use rustc_hash::FxHashSet;

use super::Grammar;

/// The label of the root of every normalised tree, and so the start symbol.
pub(crate) const TOP: &str = "TOP";
/// What follows the mark in the start symbol.
const INDUCED: &str = "induced";
/// The class of all words.
pub(crate) const ANY_WORD: &str = "<unk>";

/// What the file of a model begins with.
pub(crate) const MODEL_HEADER: &str = "%parsewood-model";

/// A character that none of a treebank's labels has, and that parts a label from what is added.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark(char);

impl std::fmt::Display for Mark {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

impl Mark {
    pub fn unused_in<'l>(labels: impl Iterator<Item = &'l str>) -> Option<Self> {
        let used: FxHashSet<char> = labels.flat_map(str::chars).collect();
        Self::all().find(|mark| !used.contains(&mark.0))
    }

    /// The mark that a grammar declares, whichever symbol it is made to start with.
    pub fn of(grammar: &Grammar) -> Option<Self> {
        let declared = grammar.nonterminals().filter_map(|symbol| {
            let mut rest = grammar.name(symbol).strip_prefix(TOP)?.strip_suffix(INDUCED)?.chars();
            rest.next().filter(|_| rest.next().is_none())
        });
        let declared = Vec::from_iter(declared);
        Self::all().find(|mark| declared.contains(&mark.0)).filter(|_| !grammar.has_features())
    }

    /// The last are Unicode's characters for private use.
    fn all() -> impl Iterator<Item = Self> {
        ['^', '~', '@'].into_iter().chain('\u{e000}'..='\u{e0ff}').map(Self)
    }

    pub fn start_symbol(self) -> String {
        self.under(TOP, INDUCED)
    }

    pub fn under(self, label: &str, parent: &str) -> String {
        format!("{label}{}{parent}", self.0)
    }

    /// A model's second symbol for a tag that is also the label of phrases. It is never a phrase.
    pub fn only_tag(self, tag: &str) -> String {
        self.under(tag, "tag")
    }

    /// The symbol for the rest of a phrase, after these children.
    pub fn rest_of(self, phrase: &str, children: &[&str]) -> String {
        format!("{phrase}{0}{0}{1}", self.0, children.join(&self.0.to_string()))
    }

    pub fn is_rest(self, name: &str) -> bool {
        name.chars().zip(name.chars().skip(1)).any(|pair| pair == (self.0, self.0))
    }

    pub fn label(self, name: &str) -> &str {
        name.split_once(self.0).map_or(name, |(label, _)| label)
    }
}
