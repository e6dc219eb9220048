//! A model as plain lists, in the order in which version 1 of its file has them, and the way back, which trusts
//! none of them.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::grammar::{Grammar, GrammarBuilder, Mark, Symbol, UnaryOrder};
use crate::latent::{Data, Entries, Guesser, Model, Phrasal, Split, Tensor, padded, width};
use crate::support::Jagged;

/// Symbols are places in `nonterminals`, of which the first is the start.
#[derive(Serialize, Deserialize)]
pub(super) struct Stored<'s> {
    pub cycles: u32,
    #[serde(borrow)]
    pub nonterminals: Vec<&'s str>,
    /// A parent, a left child, perhaps a right child, the coarse weight, and whether it is tied.
    pub phrasal: Vec<(u32, u32, Option<u32>, f64, bool)>,
    /// A tag, a word, and the coarse weight.
    pub lexical: Vec<(u32, &'s str, f64)>,
    /// These three are the [`Guesser`]'s.
    pub tags: Vec<(u32, f64)>,
    pub words: Vec<(&'s str, u32)>,
    pub features: Vec<(&'s str, Vec<(u32, f32)>)>,
    pub entries: Vec<(u32, &'s str)>,
    /// For each, the sizes, and then all the vectors without their zeros: shares, tensors and affinities.
    /// A tied tensor has its row, and then its parent's vector.
    pub splits: Vec<(Vec<u16>, Vec<f32>)>,
}

/// What is wrong with it.
type Flaw = &'static str;

/// Larger numbers would leave the range of a float when they are summed.
const LARGEST: f32 = 1e30;

impl<'s> Stored<'s> {
    pub fn of(model: &'s Model) -> Self {
        let Data { grammar, guesser, entries, splits, cycles, .. } = &*model.data;
        let (place, mut phrasal, mut lexical) =
            (|x: Symbol| x.index() as u32, Vec::new(), Vec::new());
        for rule in grammar.rules() {
            let (lhs, first, second) =
                (place(rule.lhs()), rule.rhs()[0], rule.rhs().get(1).copied());
            match splits[0].tensors.get(rule.id().index()).map(Tensor::is_tied) {
                None => lexical.push((lhs, grammar.name(first), rule.weight())),
                Some(tied) => {
                    phrasal.push((lhs, place(first), second.map(place), rule.weight(), tied))
                }
            }
        }
        let features = guesser.features.iter().zip(guesser.weights.rows());
        Self {
            cycles: *cycles as u32,
            nonterminals: grammar.nonterminals().map(|symbol| grammar.name(symbol)).collect(),
            phrasal,
            lexical,
            tags: guesser.tags.iter().map(|&(tag, once)| (place(tag), once)).collect(),
            words: guesser.words.iter().map(|(word, &tag)| (&**word, tag)).collect(),
            features: features.map(|(name, weights)| (&**name, weights.to_vec())).collect(),
            entries: entries.0.iter().map(|(tag, name)| (place(*tag), &**name)).collect(),
            splits: splits.iter().map(|split| flattened(split, grammar, entries)).collect(),
        }
    }

    pub fn into_model(mut self) -> Result<Model, Flaw> {
        let (grammar, splits) = (self.grammar()?, std::mem::take(&mut self.splits));
        let mark = Mark::of(&grammar).ok_or("its start symbol is not a treebank's")?;
        let entries = self.entries.iter().map(|&(tag, name)| Ok((self.symbol(tag)?, name.into())));
        let entries = Entries(entries.collect::<Result<_, Flaw>>()?);
        ensure(entries.0.len() == self.entries.len(), "it has a word twice under one tag")?;
        ensure(!splits.is_empty(), "it has no subcategories")?;
        let splits =
            splits.into_iter().map(|(sizes, values)| self.split(&sizes, &values, &entries));
        let splits = splits.collect::<Result<_, _>>()?;
        let (guesser, entries) = (Arc::new(self.guesser()?), Arc::new(entries));
        Ok(Model::new(Data {
            grammar,
            mark,
            guesser,
            entries,
            splits,
            cycles: self.cycles as usize,
        }))
    }

    fn symbol(&self, place: u32) -> Result<Symbol, Flaw> {
        ensure((place as usize) < self.nonterminals.len(), "it refers to a label that it lacks")?;
        Ok(Symbol::new(place as usize))
    }

    fn grammar(&self) -> Result<Grammar, Flaw> {
        let mut builder = GrammarBuilder::new();
        let handles =
            Vec::from_iter(self.nonterminals.iter().map(|name| builder.nonterminal(name)));
        let handle = |place| self.symbol(place).map(|symbol| handles[symbol.index()]);
        builder.start(handle(0)?);
        for &(parent, left, right, weight, _) in &self.phrasal {
            let rhs = [left].into_iter().chain(right).map(handle).collect::<Result<Vec<_>, _>>()?;
            builder.weighted_rule(handle(parent)?, &rhs, weight);
        }
        for &(tag, word, weight) in &self.lexical {
            let word = builder.terminal(word);
            builder.weighted_rule(handle(tag)?, &[word], weight);
        }
        let grammar = builder.build().map_err(|_| "its rules make no grammar")?;
        ensure(grammar.nonterminals().len() == handles.len(), "it has a label twice")?;
        ensure(
            grammar.rules().len() == self.phrasal.len() + self.lexical.len(),
            "it has a rule twice",
        )?;
        ensure(grammar.rules().all(|rule| rule.weight() <= 1.0), "a rule weighs more than one")?;
        ensure(UnaryOrder::new(&grammar).cycles().len() == 0, "its rules have a cycle")?;
        Ok(grammar)
    }

    fn guesser(&self) -> Result<Guesser, Flaw> {
        let (mut guesser, flaw) = (Guesser::default(), "its model of unknown words is faulty");
        for &(tag, once) in &self.tags {
            ensure((0.0..=1.0).contains(&once), flaw)?;
            guesser.tags.push((self.symbol(tag)?, once));
        }
        guesser.words.extend(self.words.iter().map(|&(word, tag)| (word.into(), tag)));
        for (name, weights) in &self.features {
            let fits = |&(tag, weight): &(u32, f32)| {
                (tag as usize) < self.tags.len() && weight.abs() <= LARGEST
            };
            ensure(weights.iter().all(fits) && guesser.features.insert((*name).into()), flaw)?;
            guesser.weights.push_row(weights.iter().copied());
        }
        Ok(guesser)
    }

    fn split(&self, sizes: &[u16], mut values: &[f32], entries: &Entries) -> Result<Split, Flaw> {
        let (sizes, misfit) = (
            Vec::from_iter(sizes.iter().map(|&size| usize::from(size))),
            "its weights do not fit its rules",
        );
        ensure(sizes.len() == self.nonterminals.len() && !sizes.contains(&0), misfit)?;
        let mut take = |length: usize, most: f32| {
            let taken = values.split_off(..length).ok_or(misfit)?;
            let fit = taken.iter().fold(true, |fit, value| fit & (0.0..=most).contains(value));
            ensure(fit, "a weight is out of range").map(|()| taken)
        };
        let (mut shares, mut tensors, mut affinities) =
            (Jagged::default(), Vec::new(), Jagged::default());
        for &size in &sizes {
            shares.push_row(padded(take(size, 1.0)?.iter().copied()));
        }
        for &(parent, left, right, _, is_tied) in &self.phrasal {
            let right = right.map(|it| self.symbol(it)).transpose()?;
            let rule =
                Phrasal { parent: self.symbol(parent)?, left: self.symbol(left)?, right, is_tied };
            let [rows, rights, lefts] = rule.sizes(&sizes);
            let vectors = take((rows * rights).saturating_mul(lefts), 1.0)?.chunks_exact(lefts);
            let mut tensor = Tensor::zeros(rule, &sizes);
            for (to, from) in tensor.values.chunks_exact_mut(width(lefts)).zip(vectors) {
                to[..lefts].copy_from_slice(from);
            }
            let parents = take(if is_tied { sizes[rule.parent.index()] } else { 0 }, 1.0)?;
            tensor.tied[..parents.len()].copy_from_slice(parents);
            tensors.push(tensor);
        }
        for tag in entries.tags() {
            affinities.push_row(padded(take(sizes[tag.index()], LARGEST)?.iter().copied()));
        }
        ensure(values.is_empty(), misfit).map(|()| Split { sizes, shares, tensors, affinities })
    }
}

fn flattened(split: &Split, grammar: &Grammar, entries: &Entries) -> (Vec<u16>, Vec<f32>) {
    let (mut values, size) = (Vec::new(), |symbol: Symbol| split.sizes[symbol.index()]);
    for (shares, symbol) in split.shares.rows().zip(grammar.nonterminals()) {
        values.extend(&shares[..size(symbol)]);
    }
    for (tensor, rule) in split.tensors.iter().zip(grammar.rules()) {
        tensor.vectors().for_each(|(_, vector)| values.extend(vector));
        values.extend(tensor.tied.iter().take(size(rule.lhs())));
    }
    for (affinities, tag) in split.affinities.rows().zip(entries.tags()) {
        values.extend(&affinities[..size(tag)]);
    }
    (split.sizes.iter().map(|&size| size as u16).collect(), values)
}

fn ensure(holds: bool, flaw: Flaw) -> Result<(), Flaw> {
    if holds { Ok(()) } else { Err(flaw) }
}
