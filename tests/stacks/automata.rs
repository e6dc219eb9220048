//! Recognition with an automaton that no grammar made.

use parsewood::automaton::{Automaton, ExplicitAutomaton, Lookahead, Reduction, State};
use parsewood::grammar::Symbol;
use parsewood::stacks::{Recognizer, TreeStacks};
use parsewood::{Cancel, Error, Limit, Limits, Stack};

const STACKS: [Stack; 4] = [Stack::List, Stack::Tree, Stack::Lang, Stack::Tomita];

fn symbols(automaton: &ExplicitAutomaton, letters: &str) -> Vec<Symbol> {
    letters.chars().map(|letter| automaton.symbol(&letter.to_string())).collect()
}

/// The answer on which every collection agrees, with positions and without.
fn accepts(automaton: &ExplicitAutomaton, letters: &str) -> bool {
    let answers = [false, true].map(|bare| {
        let recognizer = Recognizer::new(automaton).bare(bare);
        STACKS
            .map(|stack| recognizer.recognize(stack, symbols(automaton, letters)).unwrap().accepted)
    });
    assert_eq!(answers, [[answers[0][0]; 4]; 2], "{letters}");
    answers[0][0]
}

#[test]
fn transitions_with_two_targets_recognise_palindromes() {
    let automaton = include_str!("../../corpora/palindromes.automaton").parse().unwrap();
    for length in 1..=8 {
        for bits in 0..1 << length {
            let word: String = (0..length).map(|at| ['a', 'b'][bits >> at & 1]).collect();
            let is_palindrome = length % 2 == 0 && word.chars().rev().eq(word.chars());
            assert_eq!(accepts(&automaton, &word), is_palindrome, "{word}");
        }
    }
    assert!(!accepts(&automaton, "aza"));
}

#[test]
fn paths_that_only_meet_at_a_position_are_not_stacks() {
    // `p` and `q` end at the same place. Only `p` is under `r`, and only `q` reads `X`.
    let text = "start 0\nfinal f\nshift 0 a p q\nshift p b r\nreduce r 1 X\nshift q X f";
    assert!(!accepts(&text.parse().unwrap(), "ab"));
    assert!(accepts(&format!("{text}\nshift q b r").parse().unwrap(), "ab"));
}

#[test]
fn the_start_state_may_be_pushed_but_the_bottom_never_popped() {
    let text = "start 0\nfinal f\nshift 0 a 0\nreduce 0 2 X $\nshift 0 X f";
    assert_eq!(
        ["", "a", "aa"].map(|word| accepts(&text.parse().unwrap(), word)),
        [false, false, true]
    );
    let huge = text.replace(" 2 ", &format!(" {} ", usize::MAX));
    assert!(!accepts(&huge.parse().unwrap(), "aaa"));
}

#[test]
fn the_end_marker_can_be_a_word_as_in_the_paper() {
    let text = "start 0\nfinal f\nshift 0 a 1\nreduce 1 1 S $\nshift 0 S 2\nshift 2 $ f";
    assert_eq!(["a", "a$"].map(|word| accepts(&text.parse().unwrap(), word)), [false, true]);
}

#[test]
fn a_cycle_of_reductions_ends() {
    let text = "start 0\nfinal 2\nshift 0 a 1\nreduce 1 1 X\nshift 0 X 2\nreduce 2 1 a";
    assert!(accepts(&text.parse().unwrap(), "a"));
}

#[test]
fn bad_text_is_refused_with_its_line() {
    for (text, message) in [
        ("start 0\nreduce 0 0 X", "line 2: state `0` has a reduction that pops nothing"),
        ("start 0\n\nreduce 0 -1 X", "line 3: `-1` is not a number"),
        ("start 0\nstart 1", "line 2: there can be only one start state"),
        ("start 0\nshift 0 a", "line 2: expected `start STATE`"),
        ("S -> 'a'", "line 1: expected `start STATE`"),
        ("final 0", "the automaton has no line `start STATE`"),
    ] {
        let error = text.parse::<ExplicitAutomaton>().unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
}

struct PopsNothing;

impl Automaton for PopsNothing {
    fn start(&self) -> State {
        State::new(7)
    }

    fn is_final(&self, _: State) -> bool {
        false
    }

    fn transitions(&self, state: State, _: Symbol) -> Result<impl Iterator<Item = State>, Error> {
        Ok([state].into_iter())
    }

    fn reductions(
        &self,
        _: State,
        _: Lookahead<'_>,
    ) -> Result<impl Iterator<Item = Reduction>, Error> {
        Ok([Reduction { length: 0, symbol: Symbol::new(0) }].into_iter())
    }
}

#[test]
fn a_reduction_that_pops_nothing_and_the_tuned_graph_are_refused() {
    let refusal =
        |stack| Recognizer::new(PopsNothing).recognize(stack, []).unwrap_err().to_string();
    for stack in STACKS {
        assert!(refusal(stack).starts_with("state 7 has a reduction that pops nothing"));
    }
    assert!(refusal(Stack::Gss).contains("built from a grammar"));
}

#[test]
fn the_list_stops_at_its_budget_where_the_others_answer() {
    let automaton = "start 0\nfinal 1\nshift 0 a 0 1\nshift 1 a 0 1".parse().unwrap();
    let mut limits = Limits::default();
    limits.max_memory = 1 << 20;
    let recognizer = Recognizer::new(&automaton).limits(limits);
    let run = |stack| recognizer.recognize(stack, symbols(&automaton, &"a".repeat(100)));
    assert_eq!(run(Stack::List), Err(Limit::Memory(1 << 20).into()));
    assert!(STACKS[1..].iter().all(|&stack| run(stack).unwrap().accepted));

    let cancel = Cancel::new();
    cancel.cancel();
    let cancelled =
        recognizer.with_cancel(&cancel).recognize(Stack::Tree, symbols(&automaton, "a"));
    assert_eq!(cancelled, Err(Error::Cancelled));
}

#[test]
fn deep_stacks_take_linear_work_and_no_recursion() {
    // L -> a L | b
    let text = "start 0\nfinal f\nshift 0 L f\nshift 0 a 1\nshift 1 a 1\nshift 1 b 2\n\
                reduce 2 1 L\nshift 1 L 3\nreduce 3 2 L";
    let automaton = text.parse().unwrap();
    let input = symbols(&automaton, &("a".repeat(100_000) + "b"));
    for stack in STACKS {
        let answer = Recognizer::new(&automaton).recognize(stack, input.clone()).unwrap();
        assert!(answer.accepted);
        assert!(answer.operations.unwrap() < 60 * 100_000, "{stack}: {answer:?}");
    }
}

#[test]
fn the_tree_merges_deep_stacks_that_differ_only_at_the_bottom() {
    // At the end, one pop leaves two stacks of different depths with the same states on top.
    let text = "start 0\nfinal f\nshift 0 a 1\nshift 1 a 1\nreduce 1 1 X $\nreduce 1 2 X $\n\
                shift 1 X f";
    let automaton = text.parse().unwrap();
    let input = symbols(&automaton, &"a".repeat(100_000));
    let answer = Recognizer::new(&automaton).bare(true).recognize(Stack::Tree, input).unwrap();
    assert!(answer.accepted);
}

#[test]
fn one_exponential_merge_is_held_to_the_limits() {
    // 2^60 stacks are built cheaply. At the end, two pops leave sets of different depths, which
    // share no map at the same depth, and so are merged along every path.
    let text = "start 0\nfinal f\nshift 0 a p q\nshift p a p q\nshift q a p q\nshift p b r\n\
                reduce r 2 X\nreduce r 3 X\nshift p X f";
    let automaton = text.parse().unwrap();
    let input = symbols(&automaton, &("a".repeat(60) + "b"));
    let mut limits = Limits::default();
    limits.max_memory = 1 << 20;
    let recognizer = Recognizer::new(&automaton).limits(limits).bare(true);
    assert_eq!(
        recognizer.recognize(Stack::Tree, input.clone()),
        Err(Limit::Memory(1 << 20).into())
    );
    assert!(recognizer.recognize_with(TreeStacks::memoised(), input).unwrap().accepted);
}
