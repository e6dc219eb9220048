//! What stands between trees, and the formats that hold no bracketed trees at all.

use super::layout::Convention;
use super::syntax::{Syntax, label_at};
use crate::tree::TreeReader;

/// Lines between trees that begin so are notices, comments or markup.
const COMMENT_MARKS: [&str; 6] = ["*", "#", "%", ";", "<", "//"];
/// CorpusSearch's comments, which may take many lines.
const BLOCKS: [(&str, &str); 2] = [("/*", "*/"), ("/~*", "*~/")];

/// Skips the comment, markup or ID that is here, if there is one.
pub(super) fn skip_other_text(reader: &mut TreeReader<'_>, syntax: &mut Syntax<'_>) -> bool {
    let rest = reader.rest();
    if rest.starts_with(['(', ')']) {
        return false;
    }
    let is_comment = COMMENT_MARKS.iter().any(|mark| rest.starts_with(mark));
    if let Some(length) = markup_before_tree(rest)
        && syntax.meets(Convention::Markup, rest)
    {
        reader.skip(length);
    } else if reader.indentation().is_some()
        && (!is_comment || syntax.marked_ids)
        && let Some(length) = id_before_tree(rest, reader.indentation() == Some(0))
        && syntax.meets(Convention::IdColumn, rest)
    {
        reader.skip(length);
    } else if is_comment {
        reader.skip_line();
    } else if let Some(block) = BLOCKS.into_iter().find(|(open, _)| rest.starts_with(open)) {
        return skip_block(reader, block);
    } else {
        return false;
    }
    true
}

/// A block does not go past the beginning of another, so that no text is searched twice.
fn skip_block(reader: &mut TreeReader<'_>, (open, close): (&str, &str)) -> bool {
    let inside = &reader.rest()[open.len()..];
    let Some(end) = inside[..inside.find(open).unwrap_or(inside.len())].find(close) else {
        return false;
    };
    let (after, last_line) = (inside.len() - end - close.len(), inside[..end].rfind('\n'));
    while last_line.is_some_and(|start| reader.rest().len() >= inside.len() - start) {
        reader.skip_line();
        reader.peek();
    }
    reader.skip(reader.rest().len() - after);
    true
}

/// Whether a text begins with a node over a node, as a remark in brackets does not.
fn is_nested(text: &str) -> bool {
    let after = |label: &str| text[1..].trim_start()[label.len()..].trim_start();
    label_at(text).is_some_and(|label| after(label).starts_with('('))
}

/// The length of the tags with which a text begins, if a tree follows them on their line.
fn markup_before_tree(text: &str) -> Option<usize> {
    let (mut rest, mut name) = (text, "");
    while let Some(tag) = rest.strip_prefix('<').filter(|tag| !tag.starts_with('!')) {
        let end = tag.find(['>', '\n']).filter(|&end| tag[end..].starts_with('>'))?;
        name = tag[..end].split(' ').next()?;
        rest = tag[end + 1..].trim_start_matches([' ', '\t']);
    }
    let is_sentence =
        ["s", "sent", "sentence", "tree"].iter().any(|s| name.eq_ignore_ascii_case(s));
    let is_tree = is_sentence && rest.starts_with('(') || is_nested(rest);
    (rest.len() < text.len() && is_tree).then_some(text.len() - rest.len())
}

/// The length of the columns before a tree: any that end in a tab, or else one name with a digit.
fn id_before_tree(text: &str, is_at_margin: bool) -> Option<usize> {
    let line = text.lines().next()?;
    let (name, after) = line.split_once([' ', '\t'])?;
    let tree = line.len() - after.trim_start().len();
    let is_number = name.bytes().all(|byte| byte.is_ascii_digit());
    let is_name = name.contains(|c: char| c.is_ascii_digit()) && !name.contains(['(', ')']);
    if (is_number || is_at_margin && is_name) && tree < line.len() && is_nested(&text[tree..]) {
        return Some(tree);
    }
    line.find("\t(").map(|tab| tab + 1).filter(|_| is_at_margin)
}

/// Whether a line is a comment that would be a tree, if its mark began an ID.
pub(super) fn has_marked_id(line: &str) -> bool {
    line.starts_with('#') && id_before_tree(line, true).is_some_and(|at| is_nested(&line[at..]))
}

/// The format of a line that can only be from a treebank without bracketed trees.
pub(super) fn other_format(line: &str) -> Option<&'static str> {
    let line = line.trim_start();
    let is_numbered = |column: &str| column.parse::<usize>().is_ok();
    if line.starts_with("#BOS ") || line.starts_with("#FORMAT ") {
        Some("the export format of Negra and TIGER")
    } else if ["<terminals", "<alpino_ds", "<node ", "<w "].iter().any(|tag| line.contains(tag)) {
        Some("XML")
    } else if line.starts_with('#') && line.contains("Head:") && line.contains(")#") {
        Some("the notation of the Sinica Treebank")
    } else if line.split('\t').count() == 10 && line.split('\t').step_by(6).all(is_numbered) {
        Some("CoNLL's columns")
    } else if let Some((tree, _)) = line.split_once(")\t")
        && tree.starts_with('(')
        && let mut leaves = tree.split(' ').filter(|token| !token.starts_with('('))
        && leaves.all(|leaf| is_numbered(leaf.trim_end_matches(')')))
    {
        Some("the form for discontinuous trees that has the words after the tree")
    } else {
        None
    }
}
