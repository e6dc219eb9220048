//! A collection beside its model. Every operation is done on both, and the results compared.

use std::collections::BTreeSet;

use super::{Law, Verdict};
use crate::automaton::State;
use crate::stacks::{Entry, Stacks};

/// It is never pushed, so reading a stack back can tell where it ends.
const BOTTOM: Entry = Entry { state: State::new(0), position: 0 };
/// No stack that is built here grows this deep, so reading back a cyclic graph ends.
const TOO_DEEP: usize = 12;

/// Stacks, each from the bottom up.
type Model = BTreeSet<Vec<Entry>>;

pub(super) struct Checked<S>(pub S);

/// A set, and the stacks that it is known to have.
pub(super) struct Known<S: Stacks> {
    pub set: S::Set,
    model: Model,
}

impl<S: Stacks> Checked<S> {
    pub fn empty(&mut self) -> Verdict<Known<S>> {
        let set = self.0.empty();
        self.expect(Law::Empty, set, Model::new(), || "empty()".into())
    }

    pub fn bottom(&mut self) -> Verdict<Known<S>> {
        let set = self.0.bottom(BOTTOM);
        self.expect(Law::Bottom, set, [vec![BOTTOM]].into(), || "bottom(0@0)".into())
    }

    pub fn push(&mut self, entry: Entry, onto: &Known<S>) -> Verdict<Known<S>> {
        let model = onto.model.iter().map(|stack| [stack, &[entry][..]].concat()).collect();
        let set = self.0.push(entry, &onto.set);
        let call = || format!("push({}, {})", show_entry(&entry), show(&onto.model));
        self.expect(Law::Push, set, model, call)
    }

    pub fn pop(&mut self, n: usize, from: &Known<S>) -> Verdict<Known<S>> {
        let long_enough = from.model.iter().filter(|stack| stack.len() > n);
        let model = long_enough.map(|stack| stack[..stack.len() - n].to_vec()).collect();
        let set = self.0.pop(n, &from.set);
        self.expect(Law::Pop, set, model, || format!("pop({n}, {})", show(&from.model)))
    }

    /// A set was read back through `split` when it was made, so its parts are known to cover it.
    pub fn split(&mut self, whole: &Known<S>) -> Verdict<Vec<Known<S>>> {
        let parts = self.0.split(&whole.set).into_iter();
        parts.map(|set| Ok(Known { model: self.read(&set, 0)?, set })).collect()
    }

    pub fn union(&mut self, into: &mut Known<S>, other: &Known<S>) -> Verdict<Known<S>> {
        let old = into.model.clone();
        let call = || format!("union({}, {})", show(&old), show(&other.model));
        let set = self.0.union(&mut into.set, other.set.clone());
        let new = Known { model: self.read(&set, 0)?, set };
        *into = self.expect(Law::Union, into.set.clone(), &old | &other.model, call)?;

        if !(&other.model - &old).is_subset(&new.model) || !new.model.is_subset(&other.model) {
            return Err((Law::New, format!("{} returned {}", call(), show(&new.model))));
        }
        let again = self.0.union(&mut into.set, other.set.clone());
        if !self.0.is_empty(&again) {
            return Err((Law::New, format!("{} found new stacks a second time", call())));
        }
        Ok(new)
    }

    fn expect(
        &mut self,
        law: Law,
        set: S::Set,
        model: Model,
        call: impl Fn() -> String,
    ) -> Verdict<Known<S>> {
        let found = self.read(&set, 0)?;
        if found != model {
            let (lacks, adds) = (show(&(&model - &found)), show(&(&found - &model)));
            return Err((law, format!("{} lacks {lacks} and wrongly has {adds}", call())));
        }
        if self.0.is_empty(&set) != model.is_empty() {
            return Err((Law::Empty, format!("is_empty is wrong about {}", show(&model))));
        }
        Ok(Known { set, model })
    }

    /// The stacks of a set, as far as its own operations show them.
    fn read(&mut self, set: &S::Set, depth: usize) -> Verdict<Model> {
        if depth == TOO_DEEP {
            return Err((Law::Pop, "popping one entry at a time never empties a set".into()));
        }
        let mut stacks = Model::new();
        for part in self.0.split(set) {
            if self.0.is_empty(&part) {
                return Err((Law::Split, "split gave a part that is_empty".into()));
            }
            let (top, below) = (self.0.top(&part), self.0.pop(1, &part));
            if self.0.split(&part).iter().any(|piece| self.0.top(piece) != top) {
                return Err((Law::Split, "split gave a part with several tops".into()));
            }
            let below = self.read(&below, depth + 1)?;
            stacks.extend((top == BOTTOM || below.is_empty()).then(|| vec![top]));
            stacks.extend(below.into_iter().map(|stack| [stack, vec![top]].concat()));
        }
        Ok(stacks)
    }
}

fn show(model: &Model) -> String {
    const SHOWN: usize = 6;
    let entries = |stack: &Vec<Entry>| stack.iter().map(show_entry).collect::<Vec<_>>().join(" ");
    let mut stacks: Vec<_> =
        model.iter().take(SHOWN).map(|stack| format!("[{}]", entries(stack))).collect();
    stacks.extend((model.len() > SHOWN).then(|| format!("and {} more", model.len() - SHOWN)));
    format!("{{{}}}", stacks.join(", "))
}

fn show_entry(entry: &Entry) -> String {
    format!("{}@{}", entry.state.index(), entry.position)
}
