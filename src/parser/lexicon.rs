//! From words and tags to the grammar's symbols.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::spelling::Outline;
use super::splitting::Spellings;
use super::tokens::Tokens;
use crate::error::{Error, Invalid, Limit, Mistake};
use crate::forest::{Reading, Words};
use crate::grammar::{ANY_WORD, Grammar, Mark, Rule, RuleId, Symbol};
use crate::input::{Layout, Role, Sentence, nfc};
use crate::limits::{Cancel, Limits, Meter};
use crate::support::{Jagged, bytes_of};

pub(crate) struct Lexicon {
    pub grammar: Grammar,
    ignore_case: bool,
    /// If the grammar is a treebank's, over words with classes.
    mark: Option<Mark>,
    /// What an unknown word is tagged as.
    pub(super) open_categories: Vec<Symbol>,
    by_lowercase: OnceLock<FxHashMap<String, SmallVec<[Symbol; 1]>>>,
    outlines: OnceLock<Vec<Outline>>,
    /// For each symbol, the rules that have it on their right side.
    users: OnceLock<Jagged<RuleId>>,
    pub(super) spellings: OnceLock<Spellings>,
}

impl Lexicon {
    pub fn new(grammar: &Grammar, ignore_case: bool) -> Self {
        let (open_categories, by_lowercase, outlines, users, spellings) = Default::default();
        Self {
            grammar: grammar.clone(),
            ignore_case,
            mark: grammar.terminal(ANY_WORD).and_then(|_| Mark::of(grammar)),
            open_categories,
            by_lowercase,
            outlines,
            users,
            spellings,
        }
    }

    /// One in which a word stands for all the terminals that differ from it only in case.
    pub fn ignoring_case(grammar: &Grammar, limits: &Limits) -> Result<Self, Error> {
        let lexicon = Self::new(grammar, true);
        if !grammar.is_lowered() {
            return Ok(lexicon);
        }
        Ok(Self::new(&grammar.with_alike(&Vec::from_iter(lexicon.case_variants()), limits)?, true))
    }

    /// The same options over a grammar with the same terminals, and the same nonterminals but for added ones
    /// and helpers.
    pub(super) fn over(&self, grammar: &Grammar) -> Self {
        let moved = |&x: &Symbol| match x.index().checked_sub(self.grammar.nonterminal_count()) {
            Some(terminal) => Symbol::new(grammar.nonterminal_count() + terminal),
            None => x,
        };
        Self {
            open_categories: self.open_categories.iter().map(moved).collect(),
            ..Self::new(grammar, self.ignore_case)
        }
    }

    pub fn allow_unknown_as(&mut self, category: &str) -> Result<(), Error> {
        let symbols: Vec<_> = self.tag(category).collect();
        if symbols.is_empty() && self.grammar.has_features() && category.contains('[') {
            return Err(Mistake::FeaturesOnTag.into());
        } else if symbols.is_empty() {
            return Err(Invalid::UnknownCategory { name: category }.into());
        }
        self.open_categories.extend(symbols);
        Ok(())
    }

    pub(super) fn ignores_case(&self) -> bool {
        self.ignore_case
    }

    /// For some `work` that takes one list of words. Raw text is split in its plainest way.
    pub fn look_up(
        &self,
        sentence: Sentence,
        work: &'static str,
        limits: &Limits,
    ) -> Result<Tokens, Error> {
        sentence.refuse_lattice(work)?;
        let meter = &mut Meter::new(limits, &Cancel::new());
        self.look_up_all(self.split(sentence, meter)?.into_path(), meter)
    }

    /// For any sentence, lattices and raw text included.
    pub fn look_up_all(&self, sentence: Sentence, meter: &mut Meter) -> Result<Tokens, Error> {
        let sentence = self.split(sentence, meter)?;
        let layout =
            sentence.lattice().map(|it| Layout::new(it, meter).map(Arc::new)).transpose()?;
        self.tokens(Words::new(sentence, layout), &meter.limits)
    }

    pub(super) fn tokens(&self, words: Words, limits: &Limits) -> Result<Tokens, Error> {
        let symbols = Jagged::with_capacity(words.sentence.len(), words.sentence.len());
        let mut tokens = Tokens { words, symbols };
        self.look_up_rest(&mut tokens, limits).map(|()| tokens)
    }

    /// Finds the symbols of the words that have none yet.
    pub fn look_up_rest(
        &self,
        Tokens { words, symbols }: &mut Tokens,
        limits: &Limits,
    ) -> Result<(), Error> {
        let (mut readings, lattice) = (Vec::new(), words.sentence.lattice());
        let sentence = words.sentence.all_words();
        let is_literal = (lattice.is_none() && sentence.is_plain())
            && (!self.ignore_case && self.grammar.patterns().len() == 0);
        for position in symbols.len()..sentence.len() {
            // Most words are just their terminal.
            if is_literal
                && let Some(terminal) =
                    sentence.word(position).and_then(|it| self.grammar.terminal(it))
            {
                symbols.push(terminal);
                symbols.close_row();
                continue;
            }
            readings.clear();
            if lattice.is_none_or(|lattice| lattice.word(position as u32).is_some()) {
                self.read(sentence, position, &mut readings)?;
            }
            for &reading in &readings {
                symbols.push(reading.symbol);
                words.tags.extend(reading.is_tag.then_some((position as u32, reading)));
            }
            symbols.close_row();
            // Only words with several readings, or with tags, can take much more than their text.
            if (readings.len() > 1 || !words.tags.is_empty())
                && bytes_of(&words.tags) + symbols.bytes() > limits.max_memory
            {
                return Err(Limit::Memory(limits.max_memory).into());
            }
        }
        Ok(())
    }

    /// Whether a plain word is a terminal as it stands.
    pub(super) fn has(&self, word: &str) -> bool {
        self.grammar.terminal(word).is_some()
            || self.ignore_case && !self.in_any_case(word).is_empty()
    }

    /// The terminals that differ from a word in case alone, if at all.
    pub fn in_any_case(&self, word: &str) -> &[Symbol] {
        self.by_lowercase().get(&lowercase(word)).map_or(&[], |terminals| terminals)
    }

    /// The groups of several terminals that one plain word stands for.
    pub(super) fn case_variants(&self) -> impl Iterator<Item = &[Symbol]> {
        let groups = self.ignore_case.then(|| self.by_lowercase().values()).into_iter().flatten();
        groups.map(|group| &group[..]).filter(|group| group.len() > 1)
    }

    /// The pairs of a nonterminal and a terminal that one tag stands for.
    pub(super) fn namesakes(&self) -> impl Iterator<Item = (Symbol, Symbol)> {
        self.grammar.nonterminals().filter_map(|nonterminal| {
            let first = self.tag(self.grammar.name(nonterminal)).next()?;
            (first != nonterminal).then_some((nonterminal, first))
        })
    }

    fn by_lowercase(&self) -> &FxHashMap<String, SmallVec<[Symbol; 1]>> {
        self.by_lowercase.get_or_init(|| {
            let mut map: FxHashMap<_, SmallVec<_>> = FxHashMap::default();
            for terminal in self.grammar.words() {
                map.entry(lowercase(self.grammar.name(terminal))).or_default().push(terminal);
            }
            map
        })
    }

    /// The outline of each word, in order.
    pub(super) fn outlines(&self) -> &[Outline] {
        let outline = |terminal| Outline::of(self.grammar.name(terminal));
        self.outlines.get_or_init(|| self.grammar.words().map(outline).collect())
    }

    /// Adds a word's readings, sorted by symbol.
    #[inline]
    fn read(
        &self,
        sentence: &Sentence,
        position: usize,
        readings: &mut Vec<Reading>,
    ) -> Result<(), Error> {
        let (word, candidates) =
            (sentence.word(position).unwrap_or_default(), sentence.candidates(position));
        if candidates.is_empty() {
            self.read_plain(word, word, readings);
        }
        for candidate in candidates {
            let (name, weight) = (&*candidate.name, candidate.weight);
            candidate.check(word).map_err(Invalid::Checked)?;
            match &candidate.role {
                Role::Tag => readings.extend(self.tag(name).map(|tag| Reading::tag(tag, weight))),
                Role::Guess if self.has(word) => self.read_plain(word, word, readings),
                Role::Guess => {
                    let tag =
                        self.grammar.nonterminal(name).filter(|_| self.open_categories.is_empty());
                    readings.extend(tag.map(|tag| Reading::tag(tag, weight)));
                }
                Role::StandIn => self.read_plain(word, name, readings),
                Role::Class { other_cases } => {
                    self.read_plain(word, word, readings);
                    if readings.is_empty() && self.open_categories.is_empty() {
                        self.read_class(name, other_cases, readings);
                    }
                }
            }
        }
        if readings.is_empty() {
            readings.extend(self.open_categories.iter().map(|&tag| Reading::tag(tag, 1.0)));
        }
        if readings.len() > 1 {
            // A tag that is given twice counts once, with its larger weight, as a rule does.
            readings.sort_by(|a, b| a.symbol.cmp(&b.symbol).then(b.weight.total_cmp(&a.weight)));
            readings.dedup_by_key(|reading| reading.symbol);
        }
        Ok(())
    }

    /// Reads a word as the terminal with some name, and as the patterns that it fits.
    #[inline]
    fn read_plain(&self, word: &str, name: &str, readings: &mut Vec<Reading>) {
        self.read_literal(name, readings);
        if self.grammar.patterns().len() > 0 {
            self.read_patterns(word, readings);
        }
    }

    /// Apart, so that a grammar without patterns pays nothing for it.
    #[inline(never)]
    fn read_patterns(&self, word: &str, readings: &mut Vec<Reading>) {
        let word = nfc(word);
        let fitting = self.grammar.patterns().filter(|(_, it)| it.fits(&word, self.ignore_case));
        readings.extend(fitting.map(|(pattern, _)| Reading::plain(pattern)));
    }

    #[inline]
    fn read_literal(&self, word: &str, readings: &mut Vec<Reading>) {
        if self.ignore_case {
            readings.extend(self.in_any_case(word).iter().copied().map(Reading::plain));
        } else if let Some(terminal) = self.grammar.terminal(word) {
            readings.push(Reading::plain(terminal));
        }
    }

    /// If case is ignored, a word's own says nothing, so it has the classes of every case. It is read
    /// as the tags above them, because one tag above two classes is still one tree.
    fn read_class(&self, own: &str, other_cases: &[Box<str>], readings: &mut Vec<Reading>) {
        let names = other_cases.iter().map(|name| &**name).chain([own]);
        let classes = names.filter_map(|name| self.grammar.terminal(name));
        let rules = classes.flat_map(|class| self.users(class));
        if self.ignore_case
            && !other_cases.is_empty()
            && rules
                .clone()
                .all(|rule| rule.rhs().len() == 1 && !self.grammar.is_helper(rule.lhs()))
        {
            readings.extend(rules.map(Reading::by_rule));
        } else {
            self.read_literal(own, readings);
        }
    }

    /// The symbols that a tag names, the terminal first. That is left out if its only use is in a
    /// rule such as `, -> ','`, which would put the tag under itself, or if it is a word of a treebank, such as the
    /// `IN` of a headline.
    fn tag(&self, name: &str) -> impl Iterator<Item = Symbol> + use<> {
        let nonterminal = self.grammar.nonterminal(name);
        let is_of_use = |&terminal: &Symbol| {
            nonterminal.is_none()
                || self.mark.is_none() && self.users(terminal).any(|rule| !rule.is_echo())
        };
        let second = self.mark.and_then(|mark| self.grammar.nonterminal(&mark.only_tag(name)));
        self.grammar.terminal(name).filter(is_of_use).into_iter().chain(nonterminal).chain(second)
    }

    fn users(&self, terminal: Symbol) -> impl Iterator<Item = Rule<'_>> + Clone {
        let users = self.users.get_or_init(|| {
            let uses = self
                .grammar
                .productions()
                .flat_map(|rule| rule.rhs().iter().map(move |symbol| (symbol.index(), rule.id())));
            Jagged::group(self.grammar.symbol_count(), uses)
        });
        users[terminal.index()].iter().map(|&rule| self.grammar.rule(rule))
    }
}

/// By way of upper case, so that `ß` meets `SS`, and `ς` meets `σ`.
fn lowercase(word: &str) -> String {
    nfc(&word.to_uppercase().to_lowercase()).into_owned()
}
