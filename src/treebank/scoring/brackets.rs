//! Comparing the brackets of two trees over the same words.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::parameters::Pairs;
use crate::tree::Subtree;
use crate::treebank::Score;

/// A phrase's label, and its span among the words that count. The span is never empty.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Bracket<'t> {
    label: &'t str,
    start: usize,
    end: usize,
}

/// The brackets of the inner nodes to which `label` gives one, parents before children.
///
/// `position` gives the number of words that count before a place between the leaves.
pub(super) fn brackets<'t>(
    roots: impl Iterator<Item = Subtree<'t>>,
    position: impl Fn(usize) -> usize,
    label: impl Fn(Subtree<'t>) -> Option<&'t str>,
) -> Vec<Bracket<'t>> {
    let (mut brackets, mut before) = (Vec::new(), 0);
    for root in roots {
        for node in root.nodes().filter(|node| !node.is_word()) {
            let [start, end] = [node.span().start, node.span().end].map(|at| position(before + at));
            brackets.extend(label(node).filter(|_| start < end).map(|label| Bracket {
                label,
                start,
                end,
            }));
        }
        before += root.span().len();
    }
    brackets
}

/// The score of a sentence that has a parse, but for its words and tags.
pub(super) fn compare(gold: &[Bracket<'_>], test: &[Bracket<'_>], equal: &Pairs) -> Score {
    let (matched, crossing) = (matched(gold, test, equal), crossing(gold, test));
    Score {
        sentences: 1,
        exact: usize::from(matched == gold.len() && matched == test.len()),
        gold_brackets: gold.len(),
        test_brackets: test.len(),
        matched_brackets: matched,
        crossing_brackets: crossing,
        uncrossed: usize::from(crossing == 0),
        crossed_at_most_twice: usize::from(crossing <= 2),
        ..Score::default()
    }
}

/// As in EVALB, each gold bracket in turn takes the first test bracket that equals it and is free.
fn matched(gold: &[Bracket<'_>], test: &[Bracket<'_>], equal: &Pairs) -> usize {
    let mut free: FxHashMap<Bracket<'_>, SmallVec<[usize; 2]>> = FxHashMap::default();
    free.reserve(test.len());
    for (index, &bracket) in test.iter().enumerate().rev() {
        free.entry(bracket).or_default().push(index);
    }
    let taken = gold.iter().filter_map(|&bracket| {
        let candidates = equal.equal_to(bracket.label).map(|label| Bracket { label, ..bracket });
        let candidates = candidates.filter_map(|it| Some((*free.get(&it)?.last()?, it)));
        let (_, first) = candidates.min_by_key(|&(index, _)| index)?;
        free.get_mut(&first)?.pop()
    });
    taken.count()
}

/// The test brackets that overlap a gold bracket, with neither inside the other.
fn crossing(gold: &[Bracket<'_>], test: &[Bracket<'_>]) -> usize {
    // A bracket that crosses any of those round one of its ends crosses the innermost of them.
    let last = gold.iter().chain(test).map(|bracket| bracket.end).max().unwrap_or(0);
    let (mut waiting, mut open) = (gold.iter().peekable(), Vec::<&Bracket<'_>>::new());
    let innermost = (0..=last).map(|position| {
        while open.pop_if(|bracket| bracket.end <= position).is_some() {}
        let innermost = open.last().copied();
        open.extend(std::iter::from_fn(|| waiting.next_if(|bracket| bracket.start == position)));
        innermost
    });
    let innermost: Vec<_> = innermost.collect();
    let crosses = |bracket: &&Bracket<'_>| {
        innermost[bracket.start].is_some_and(|gold| gold.end < bracket.end)
            || innermost[bracket.end].is_some_and(|gold| gold.start > bracket.start)
    };
    test.iter().filter(crosses).count()
}
