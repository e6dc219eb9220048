//! What the text of a leaf or a label can hold beside the word or the category.

use crate::tree::Subtree;

/// The names between the stars of traces, in the Penn, historical, Chinese and Spanish treebanks.
const TRACES: [&str; 13] =
    ["T", "ICH", "pro", "PRO", "con", "exp", "EXP", "arb", "0", "OP", "RNR", "U", "?"];
/// Tags under which `0` and `*` are a number and a sign.
const LITERAL_TAGS: [&str; 9] = ["CD", "CARD", "NUM", "SYM", "LS", "FW", "PU", "NFP", "Z"];

/// The children of a node, if there are several and all are words.
pub(super) fn fields<'t>(node: Subtree<'t>) -> Option<(&'t str, &'t str, usize)> {
    let count = node.nodes().len() - 1;
    let mut words = node.words();
    (count > 1 && node.span().len() == count)
        .then(|| Some((words.next()?, words.next()?, count)))?
}

/// The letters with which two words both begin, in either case.
fn shared_prefix(one: &str, other: &str) -> usize {
    // A word that was split in two has a `$` at the cut.
    let [one, other] =
        [one, other].map(|word| word.trim_start_matches('$').chars().flat_map(char::to_lowercase));
    one.zip(other).take_while(|(one, other)| one == other).count()
}

/// Whether one may be the other's lemma. Tags and single letters repeat for other reasons.
pub(super) fn resembles(word: &str, lemma: &str) -> bool {
    let is_symbol = lemma.starts_with(|c: char| c.is_ascii_alphanumeric())
        && (lemma.len() == 1 || !lemma.contains(char::is_lowercase) && lemma.is_ascii());
    let (shared, shorter) = (shared_prefix(word, lemma), word.chars().zip(lemma.chars()).count());
    !is_symbol && (word == lemma || shared >= 2 && 2 * shared >= shorter)
}

/// The halves of `word-lemma`. Either may have hyphens: `e-mails-e-mail`, `---`.
pub(super) fn split_lemma(leaf: &str) -> Option<(&str, &str)> {
    const MOST_HYPHENS: usize = 16;
    let inner = leaf.match_indices('-').filter(|&(at, _)| at > 0 && at + 1 < leaf.len());
    let splits = inner.take(MOST_HYPHENS).map(|(at, _)| (&leaf[..at], &leaf[at + 1..]));
    let count = splits.clone().count();
    let best = splits.enumerate().max_by_key(|&(before, (word, lemma))| {
        (shared_prefix(word, lemma), count - (2 * before + 1).abs_diff(count))
    });
    best.map(|(_, halves)| halves)
}

/// The halves of `3=word`.
pub(super) fn split_number(leaf: &str) -> Option<(usize, &str)> {
    let (number, word) = leaf.split_once('=').filter(|(_, word)| !word.is_empty())?;
    Some((number.parse().ok()?, word))
}

/// How much a leaf looks like a trace.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Likeness {
    None,
    /// `0` or `*`, where it could also be a word.
    Faint,
    /// It is a trace, if the treebank has any without a tag.
    Clear,
    /// It shows that the treebank has some.
    Certain,
}

#[inline]
pub(super) fn likeness_to_trace(leaf: &str, label: &str) -> Likeness {
    if leaf != "0" && !leaf.starts_with('*') {
        return Likeness::None;
    }
    let is_literal = LITERAL_TAGS.iter().any(|tag| label.starts_with(tag))
        || !label.starts_with(char::is_alphabetic);
    let indexed = leaf.rsplit_once('-').filter(|(_, index)| index.parse::<usize>().is_ok());
    let stem = indexed.map_or(leaf, |(stem, _)| stem);
    let name = stem.strip_prefix('*').and_then(|rest| rest.strip_suffix('*'));
    match name.filter(|name| !name.is_empty() && !name.contains('*')) {
        Some("LRB" | "RRB") => Likeness::None,
        Some(_) if is_literal => Likeness::Clear,
        Some(name) if indexed.is_some() || TRACES.contains(&name) => Likeness::Certain,
        Some(_) if label.starts_with("NP-") => Likeness::Certain,
        Some(_) => Likeness::Clear,
        None if is_literal || !matches!(stem, "0" | "*") => Likeness::None,
        None if indexed.is_some() => Likeness::Certain,
        None if leaf == "*" && label.starts_with("NP") => Likeness::Clear,
        None if matches!(label, "C" | "SBAR") || label.starts_with('W') => Likeness::Clear,
        None => Likeness::Faint,
    }
}

/// The characters of a label that is all punctuation, or else zero.
pub(super) fn marks(label: &str) -> usize {
    if label.contains(char::is_alphanumeric) { 0 } else { label.chars().count() }
}

/// A label without the features that the SPMRL treebanks put after it.
#[inline]
pub(super) fn without_features(label: &str) -> &str {
    let split = label.strip_suffix("##").and_then(|rest| rest.split_once("##"));
    split.map(|(label, _)| label).filter(|label| !label.is_empty()).unwrap_or(label)
}

/// Whether a node is about the sentence, rather than of it. `META` is so only if it holds an ID:
/// otherwise it is a phrase, such as a stage direction.
#[inline]
pub(super) fn is_metadata(node: Subtree<'_>, is_near_root: bool) -> bool {
    match node.label() {
        "CODE" => true,
        "ID" | "METADATA" => is_near_root,
        "META" => is_near_root && node.children().any(|child| child.label().starts_with("ID")),
        _ => false,
    }
}
