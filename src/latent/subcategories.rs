//! What a model has learnt, for people to read.

use super::{Model, Split};
use crate::grammar::{Rule, Symbol};

/// One of the kinds into which a model has split a label, from [`Model::subcategories`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Subcategory {
    /// Which grammar of a product has it, from zero.
    pub grammar: usize,
    /// Its nonterminal in the [coarse grammar](Model::grammar).
    pub label: String,
    /// Its number among that label's, from zero.
    pub number: usize,
    /// Its share of that label's nodes.
    pub share: f64,
    /// The likeliest words under it, with their probabilities. Only a tag has any. `<unk>` is all unknown words.
    pub words: Vec<(String, f64)>,
    /// The likeliest children under it, each a label and a number, with their probabilities.
    pub children: Vec<(Vec<(String, usize)>, f64)>,
}

impl Model {
    /// All subcategories by label, each with at most so many words and lists of children.
    pub fn subcategories(&self, most: usize) -> impl Iterator<Item = Subcategory> {
        let mut symbols = Vec::from_iter(self.grammar().nonterminals());
        symbols.sort_by_key(|&symbol| self.grammar().name(symbol));
        let all = self.data.splits.iter().enumerate().flat_map(move |(grammar, split)| {
            let numbers = move |symbol: Symbol| {
                (0..split.sizes[symbol.index()]).map(move |it| (grammar, symbol, it))
            };
            symbols.clone().into_iter().flat_map(numbers)
        });
        all.map(move |(grammar, symbol, number)| self.subcategory(grammar, symbol, number, most))
    }

    fn subcategory(
        &self,
        grammar: usize,
        symbol: Symbol,
        number: usize,
        most: usize,
    ) -> Subcategory {
        let (split, name) =
            (&self.data.splits[grammar], |symbol| self.grammar().name(symbol).to_owned());
        let (mut words, mut children) = (Vec::new(), Vec::new());
        for rule in self.grammar().rules_of(symbol) {
            let Some(tensor) = split.tensors.get(rule.id().index()) else {
                words.push((rule.rhs()[0], self.word_weight(split, rule, number)));
                continue;
            };
            let (row, by) = if tensor.is_tied() { (0, tensor.tied[number]) } else { (number, 1.0) };
            for ([_, right], weights) in tensor.vectors().filter(|(place, _)| place[0] == row) {
                let weights = weights.iter().map(|&weight| f64::from(by) * f64::from(weight));
                children.extend(weights.enumerate().map(|(left, it)| ((rule, [left, right]), it)));
            }
        }
        let named = |(rule, numbers): (Rule<'_>, _)| {
            rule.rhs().iter().map(|&x| name(x)).zip(numbers).collect()
        };
        Subcategory {
            grammar,
            label: name(symbol),
            number,
            share: split.shares[symbol.index()][number].into(),
            words: heaviest(words, most).map(|(word, weight)| (name(word), weight)).collect(),
            children: heaviest(children, most)
                .map(|(them, weight)| (named(them), weight))
                .collect(),
        }
    }

    /// The weight of a rule with a word, under one subcategory of its tag.
    fn word_weight(&self, split: &Split, rule: Rule<'_>, number: usize) -> f64 {
        let affinity = |entry: u32| f64::from(split.affinities[entry as usize][number]);
        rule.weight() * self.entry_of(rule).map_or(1.0, affinity)
    }
}

fn heaviest<T>(mut all: Vec<(T, f64)>, most: usize) -> impl Iterator<Item = (T, f64)> {
    let order = |one: &(T, f64), other: &(T, f64)| other.1.total_cmp(&one.1);
    if most < all.len() {
        all.select_nth_unstable_by(most, order);
        all.truncate(most);
    }
    all.sort_by(order);
    all.into_iter()
}
