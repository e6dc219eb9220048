//! The laws hold for the built-in collections, and fail for broken ones.

use std::collections::BTreeSet;

use parsewood::Error;
use parsewood::automaton::{Automaton, Lookahead};
use parsewood::stacks::laws::{self, Law, Violation};
use parsewood::stacks::{Entry, LangStacks, ListStacks, Run, Stacks, TomitaStacks, TreeStacks};

fn check<S: Stacks>(make: impl Fn() -> S) -> Result<(), Violation> {
    (0..100).try_for_each(|seed| laws::check(&make, seed))
}

#[test]
fn the_built_in_collections_keep_the_laws() {
    assert_eq!(check(ListStacks::default), Ok(()));
    assert_eq!(check(TomitaStacks::default), Ok(()));
    assert_eq!(check(LangStacks::default), Ok(()));
    assert_eq!(check(TreeStacks::default), Ok(()));
    assert_eq!(check(TreeStacks::memoised), Ok(()));
}

#[test]
fn the_built_in_collections_can_go_to_another_thread() {
    fn is_send<S: Stacks<Set: Send> + Send + Default>() {}
    is_send::<ListStacks>();
    is_send::<TomitaStacks>();
    is_send::<LangStacks>();
    is_send::<TreeStacks>();
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fault {
    None,
    NeverEmpty,
    BottomIsEmpty,
    PushKeepsOneStack,
    PopStopsAtTwo,
    SplitByStateAlone,
    UnionReplaces,
    EverythingIsNew,
    NothingIsNew,
    ReducesOnlyOnce,
}

pub(super) type Set = BTreeSet<Vec<Entry>>;

impl Stacks for Fault {
    type Set = Set;

    fn empty(&mut self) -> Set {
        Set::new()
    }

    fn bottom(&mut self, entry: Entry) -> Set {
        (*self != Self::BottomIsEmpty).then(|| vec![entry]).into_iter().collect()
    }

    fn is_empty(&self, set: &Set) -> bool {
        *self != Self::NeverEmpty && set.is_empty()
    }

    fn push(&mut self, entry: Entry, set: &Set) -> Set {
        let kept = if *self == Self::PushKeepsOneStack { 1 } else { set.len() };
        set.iter().take(kept).map(|stack| [stack, &[entry][..]].concat()).collect()
    }

    fn pop(&mut self, n: usize, set: &Set) -> Set {
        let n = if *self == Self::PopStopsAtTwo { n.min(2) } else { n };
        let long_enough = set.iter().filter(|stack| stack.len() > n);
        long_enough.map(|stack| stack[..stack.len() - n].to_vec()).collect()
    }

    fn top(&self, set: &Set) -> Entry {
        *set.first().unwrap().last().unwrap()
    }

    fn split(&mut self, set: &Set) -> Vec<Set> {
        let key = |stack: &Vec<Entry>| {
            let top = stack.last().unwrap();
            (top.state, (*self != Self::SplitByStateAlone).then_some(top.position))
        };
        let keys: BTreeSet<_> = set.iter().map(key).collect();
        keys.iter()
            .map(|k| set.iter().filter(|stack| key(stack) == *k).cloned().collect())
            .collect()
    }

    fn union(&mut self, into: &mut Set, other: Set) -> Set {
        let new = &other - into;
        if *self == Self::UnionReplaces {
            into.clear();
        }
        into.extend(other.clone());
        match self {
            Self::EverythingIsNew => other,
            Self::NothingIsNew => Set::new(),
            _ => new,
        }
    }

    fn reduce_all<A: Automaton>(
        &mut self,
        run: &mut Run<A>,
        lookahead: Lookahead<'_>,
        mut set: Set,
    ) -> Result<Set, Error> {
        loop {
            let reduced = self.reduce(run, lookahead, &set)?;
            if self.union(&mut set, reduced).is_empty() || *self == Self::ReducesOnlyOnce {
                return Ok(set);
            }
        }
    }
}

#[test]
fn each_fault_breaks_its_law() {
    assert_eq!(check(|| Fault::None), Ok(()));
    for (fault, law) in [
        (Fault::NeverEmpty, Law::Empty),
        (Fault::BottomIsEmpty, Law::Bottom),
        (Fault::PushKeepsOneStack, Law::Push),
        (Fault::PopStopsAtTwo, Law::Pop),
        (Fault::SplitByStateAlone, Law::Split),
        (Fault::UnionReplaces, Law::Union),
        (Fault::EverythingIsNew, Law::New),
        (Fault::NothingIsNew, Law::New),
        (Fault::ReducesOnlyOnce, Law::Recognition),
    ] {
        let violation = check(|| fault).expect_err(&format!("{fault:?} went unnoticed"));
        assert_eq!(laws::check(|| fault, violation.seed).as_ref(), Err(&violation));
        // Sets are read back through `split`, so its fault can show in any operation.
        assert!(violation.law == law || law == Law::Split, "{fault:?}: {violation}");
    }
}

#[test]
fn a_violation_shows_the_call_and_the_difference() {
    assert_eq!(
        check(|| Fault::BottomIsEmpty).unwrap_err().to_string(),
        "the law Bottom is broken with seed 0: bottom(0@0) lacks {[0@0]} and wrongly has {}"
    );
}
