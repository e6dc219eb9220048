//! From choices of edges to a tree.

use crate::error::{Error, Limit};
use crate::forest::fold::Input;
use crate::forest::part::{Edge, Label, Part};
use crate::limits::Meter;
use crate::tree::{Tree, TreeBuilder};

/// Builds one tree. Each part is reached with a key, from which `choose` makes an edge and the
/// children's keys.
pub(super) fn build<K>(
    Input { plan, words, .. }: Input<'_>,
    meter: &mut Meter,
    root: (Part, K),
    mut choose: impl FnMut(Part, K, &mut Meter) -> Result<(Edge, [K; 2]), Error>,
) -> Result<Tree, Error> {
    let grammar = &plan.grammar;
    let has_top = grammar.plain_name(root.0.symbol().unwrap_or(grammar.start())).is_none();
    let (lattice, mut arcs) = (words.sentence.lattice(), Vec::new());
    let mut tree = TreeBuilder::for_words(root.0.span().len());
    // The parts still to expand, from right to left. `None` closes a node.
    let mut pending = Vec::with_capacity(32);
    pending.push(Some(root));
    while let Some(next) = pending.pop() {
        let Some((part, key)) = next else {
            tree.close();
            continue;
        };
        let (Edge { label, children: [left, right] }, [left_key, right_key]) =
            choose(part, key, meter)?;
        let Some(symbol) = part.symbol() else {
            schedule(&mut pending, right, right_key);
            schedule(&mut pending, left, left_key);
            continue;
        };
        match (label, left) {
            (Label::Word(word), _) => {
                let is_tag = words.is_tagged(grammar, symbol, word);
                tree.leaf(is_tag.then(|| grammar.name(symbol)), words.text(word));
                if lattice.is_some() {
                    arcs.push(word as usize);
                    schedule(&mut pending, right, right_key);
                    schedule(&mut pending, left, left_key);
                }
            }
            // The last child with words stands between its rule's prefix and tail.
            (_, Some(lacking)) => {
                let (Edge { label, children: [prefix, tail] }, [prefix_key, tail_key]) =
                    choose(lacking, left_key, meter)?;
                if label.rule().is_some_and(|rule| tree.open_by(grammar, rule)) {
                    pending.push(None);
                }
                schedule(&mut pending, tail, tail_key);
                schedule(&mut pending, right, right_key);
                schedule(&mut pending, prefix, prefix_key);
            }
            (_, None) => {
                if label.rule().is_some_and(|rule| tree.open_by(grammar, rule)) {
                    pending.push(None);
                }
                schedule(&mut pending, right, right_key);
            }
        }
        check_size(&tree, size_of_val(&pending[..]), meter)?;
    }
    let tree = tree.build().expect("the root is one node, and every node is closed");
    let mut tree = tree.into_written(grammar);
    if let Some(source) = grammar.source() {
        let root = tree.node(usize::from(has_top)).unwrap_or(tree.root());
        tree = root.unified(source, false, meter)?;
    }
    Ok(match lattice {
        Some(lattice) => tree.along(lattice, arcs),
        None => tree,
    })
}

/// Holds a growing tree to the limits, beside the bytes of what is still to come.
#[inline(always)]
pub(super) fn check_size(
    tree: &TreeBuilder,
    pending: usize,
    meter: &mut Meter,
) -> Result<(), Error> {
    if tree.len() > meter.limits.max_tree_nodes {
        return Err(Limit::TreeNodes(meter.limits.max_tree_nodes).into());
    }
    meter.fits(tree.bytes() + pending)?;
    meter.tick(64)
}

#[inline(always)]
fn schedule<K>(pending: &mut Vec<Option<(Part, K)>>, child: Option<Part>, key: K) {
    if let Some(part) = child {
        pending.push(Some((part, key)));
    }
}
