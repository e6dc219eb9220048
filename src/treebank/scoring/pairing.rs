//! Which test tree belongs to which gold tree.

use super::usual_rules::UsualRules;
use crate::error::Remedy;
use crate::treebank::model::{Entry, Gap};
use crate::treebank::{Scoring, Treebank, TreebankError};

/// What a file has for one sentence.
#[derive(Clone, Copy)]
pub(super) enum Slot<'a> {
    /// One tree; or none, for a blank line; or the several trees of one line.
    Trees(&'a [Entry]),
    Faulty(&'a Gap),
}

impl<'a> Slot<'a> {
    pub fn entries(self) -> &'a [Entry] {
        match self {
            Self::Trees(entries) => entries,
            Self::Faulty(_) => &[],
        }
    }
}

/// The sentences of both files. The test file may lack those that were never given to the parser:
/// the long ones, and those whose gold trees are faulty.
pub(super) fn pairs<'a>(
    gold: &'a Treebank,
    test: &'a Treebank,
    scoring: &Scoring,
) -> Result<Vec<(Slot<'a>, Slot<'a>)>, TreebankError> {
    let max_words = scoring.max_words.unwrap_or(usize::MAX);
    let is_read = |slot: &Slot<'_>| matches!(slot, Slot::Trees(_));
    let is_short = |slot: &Slot<'_>| slot.entries().iter().all(|it| it.has_words_up_to(max_words));
    let all = in_order(gold);
    let short: Vec<_> = all.iter().copied().filter(is_short).collect();
    let [all_read, short_read] =
        [&all, &short].map(|slots| slots.iter().copied().filter(is_read).collect::<Vec<_>>());
    let (trees, lines) = (in_order(test), by_line(test));
    // EVALB goes by lines alone.
    let gold_lines = by_line(gold).filter(|_| scoring.parameters.is_some());
    let may_share = scoring.parameters.is_some() || scoring.skip_faulty;
    let lines = lines.filter(|lines| may_share || lines.iter().all(|it| it.entries().len() < 2));

    // Blank lines can make up for the extra trees of other lines, and then only lines are right.
    let trees = lines.clone().filter(|lines| lines.len() == trees.len()).unwrap_or(trees);
    let is_filled = |slot: &Slot<'_>| !matches!(slot, Slot::Trees([]));
    let trimmed =
        lines.as_ref().and_then(|it| Some(it[..=it.iter().rposition(is_filled)?].to_vec()));
    let by_lines = gold_lines.as_ref().zip(lines.as_ref());
    let tests = [Some(&trees), lines.as_ref(), trimmed.as_ref()].into_iter().flatten();
    let others =
        tests.flat_map(|tests| [&all, &short, &all_read, &short_read].map(|it| (it, tests)));
    if let Some((golds, tests)) =
        by_lines.into_iter().chain(others).find(|(a, b)| a.len() == b.len())
    {
        return Ok(golds.iter().copied().zip(tests.iter().copied()).collect());
    }

    let to_score = (short.len() < all.len()).then(|| format!(" ({} to be scored)", short.len()));
    let parting = [&all, &short].map(|golds| first_mismatch(golds, &trees));
    let parting = parting.into_iter().flatten().max_by_key(|&(sentence, _)| sentence);
    let remedy = Remedy::ScoreShort;
    let cause = format!(
        "the numbers of trees differ: {} gold{}, {} test; write `()` for a sentence without a \
         parse, and {} if long ones were left out{}",
        all.len(),
        to_score.unwrap_or_default(),
        trees.len(),
        remedy.in_rust(),
        parting.map(|(_, place)| format!("; they part at {place}")).unwrap_or_default(),
    );
    Err(TreebankError { remedy: Some(remedy), ..TreebankError::new(cause) })
}

/// The first sentence at which two lists of trees disagree, and its place.
fn first_mismatch(golds: &[Slot<'_>], tests: &[Slot<'_>]) -> Option<(usize, TreebankError)> {
    let rules = UsualRules { labelled: true, whole_tags: false };
    (0..golds.len().max(tests.len())).find_map(|index| {
        let [gold, test] =
            [golds, tests].map(|slots| slots.get(index).map(|it| it.entries().first()));
        let error = match (gold, test) {
            (Some(gold), Some(test)) => {
                test?.error(rules.score(&gold?.tree, Some(&test?.tree)).err()?)
            }
            (Some(gold), None) => gold?.error("this gold tree has no test tree".into()),
            (None, test) => test??.error("this test tree has no gold tree".into()),
        };
        Some((index, error))
    })
}

fn in_order(treebank: &Treebank) -> Vec<Slot<'_>> {
    let mut slots = Vec::new();
    let mut gaps = treebank.gaps.iter().filter(|gap| gap.before.is_some()).peekable();
    for (index, entry) in treebank.entries.chunks(1).enumerate() {
        slots.extend(
            std::iter::from_fn(|| gaps.next_if(|gap| gap.before == Some(index))).map(Slot::Faulty),
        );
        slots.push(Slot::Trees(entry));
    }
    slots.extend(gaps.map(Slot::Faulty));
    slots
}

/// What is on each line, if each line is whole trees, a fault or blank.
fn by_line(treebank: &Treebank) -> Option<Vec<Slot<'_>>> {
    // A selection can have its trees in another order than their lines.
    if !treebank.entries.is_sorted_by_key(|entry| entry.line) {
        return None;
    }
    let trees =
        treebank.entries.chunk_by(|one, next| one.line == next.line && one.path == next.path);
    let trees = trees.map(|trees| (trees[0].line, Slot::Trees(trees)));
    let filled = trees.chain(treebank.gaps.iter().map(|gap| (Some(gap.line), Slot::Faulty(gap))));
    let mut lines = vec![None; filled.clone().count() + treebank.blank_lines];
    for (line, slot) in filled {
        if lines.get_mut(line? - 1)?.replace(slot).is_some() {
            return None;
        }
    }
    Some(lines.into_iter().map(|slot| slot.unwrap_or(Slot::Trees(&[]))).collect())
}
