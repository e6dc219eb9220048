//! The random work that the laws are checked on.

use fastrand::Rng;

use super::checked::{Checked, Known};
use super::{Law, Verdict};
use crate::automaton::{ExplicitAutomaton, State};
use crate::grammar::Symbol;
use crate::stacks::{Entry, ListStacks, Recognizer, Stacks};

const LEVELS: u32 = 5;
/// So few that stacks often meet.
const STATES: usize = 3;

/// Shifts and reduces as the driver does, with chance in place of an automaton.
pub(super) fn operations<S: Stacks>(stacks: S, bare: bool, random: &mut Rng) -> Verdict<()> {
    let mut stacks = Checked(stacks);
    let mut all = stacks.bottom()?;
    for level in 1..=LEVELS {
        let position = if bare { 0 } else { level };
        stacks.0.finish_level(&all.set, &[Symbol::new(0)]);
        all = shift(&mut stacks, &all, position, random)?;
        let mut unreduced = stacks.split(&all)?;
        for _ in 0..random.usize(..4) {
            let mut gathered = stacks.empty()?;
            for part in &unreduced {
                let popped = stacks.pop(random.usize(1..=4), part)?;
                stacks.union(&mut gathered, &popped)?;
            }
            let reduced = shift(&mut stacks, &gathered, position, random)?;
            let new = stacks.union(&mut all, &reduced)?;
            unreduced = stacks.split(&new)?;
        }
    }
    Ok(())
}

fn shift<S: Stacks>(
    stacks: &mut Checked<S>,
    set: &Known<S>,
    position: u32,
    random: &mut Rng,
) -> Verdict<Known<S>> {
    let mut shifted = stacks.empty()?;
    // The choice depends on the top alone, so that a seed means the same however a set is split.
    let salt = random.u64(..);
    for part in stacks.split(set)? {
        let top = stacks.0.top(&part.set);
        let mut random =
            Rng::with_seed(salt ^ (u64::from(top.position) << 8 | top.state.index() as u64));
        for _ in 0..random.usize(1..=2) {
            let state = State::new(random.usize(1..=STATES));
            let pushed = stacks.push(Entry { state, position }, &part)?;
            stacks.union(&mut shifted, &pushed)?;
        }
    }
    Ok(shifted)
}

/// Runs an automaton that no grammar need give, against the list: the model itself.
pub(super) fn recognition<S: Stacks>(
    make: &mut impl FnMut() -> S,
    random: &mut Rng,
) -> Verdict<()> {
    let text = automaton_text(random);
    let automaton: ExplicitAutomaton = text.parse().expect("the text is well formed");
    for bare in [false, true].repeat(8) {
        let words: Vec<_> = (0..random.u32(..=LEVELS)).map(|_| pick(random, &["a", "b"])).collect();
        let input = || words.iter().map(|word| automaton.symbol(word));
        let recognizer = Recognizer::new(&automaton).bare(bare);
        let expected = recognizer.recognize_with(ListStacks::default(), input());
        let found = recognizer.recognize_with(make(), input());
        let [expected, found] = [expected, found].map(|answer| answer.map(|it| it.accepted));
        if found != expected {
            let detail = format!("{words:?} gave {found:?} instead of {expected:?} under\n{text}");
            return Err((Law::Recognition, detail));
        }
    }
    Ok(())
}

fn automaton_text(random: &mut Rng) -> String {
    let states = ["0", "1", "2", "3", "4"];
    let mut text = String::from("start 0\nfinal 4\n");
    for _ in 0..14 {
        let (from, to) = (pick(random, &states), pick(random, &states));
        text += &format!("shift {from} {} {to}\n", pick(random, &["a", "b", "X", "Y"]));
    }
    for _ in 0..5 {
        let (state, length) = (pick(random, &states), random.usize(1..=3));
        let (symbol, next) = (pick(random, &["X", "Y"]), pick(random, &["", "", "a", "b $"]));
        text += &format!("reduce {state} {length} {symbol} {next}\n");
    }
    text
}

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}
