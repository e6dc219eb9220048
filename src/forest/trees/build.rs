//! From choices of edges to a tree.

use crate::error::{Error, Limit};
use crate::forest::fold::Input;
use crate::forest::parts::{Edge, Label, Part};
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
    let (grammar, mut tree) = (&plan.grammar, TreeBuilder::new());
    // The parts still to expand, from right to left. `None` closes a node.
    let mut pending = vec![Some(root)];
    while let Some(next) = pending.pop() {
        let Some((part, key)) = next else {
            tree.close();
            continue;
        };
        let (edge, keys) = choose(part, key, meter)?;
        let [left, right] = with_keys(edge, keys);
        let (label, children) = match (part.symbol(), left) {
            // The last child with words stands between its rule's prefix and tail.
            (Some(_), Some((lacking, key))) => {
                let (ending, keys) = choose(lacking, key, meter)?;
                let [prefix, tail] = with_keys(ending, keys);
                (ending.label, [prefix, right, tail])
            }
            (_, left) => (edge.label, [left, right, None]),
        };
        match (label, part.symbol()) {
            (Label::Rule(rule), Some(symbol)) => {
                tree.open_with(grammar.name(symbol), Some(rule));
                pending.push(None);
            }
            (Label::Word, Some(symbol)) => {
                let word = words.sentence.word(part.start as usize).unwrap_or_default();
                match words.reading(grammar, symbol, part.start, part.end) {
                    Some(reading) if reading.is_tag => {
                        tree.open(grammar.name(symbol)).word(word).close()
                    }
                    _ => tree.word(word),
                };
            }
            _ => {}
        }
        pending.extend(children.into_iter().rev().filter(Option::is_some));
        if tree.len() > meter.limits.max_tree_nodes {
            return Err(Limit::TreeNodes(meter.limits.max_tree_nodes).into());
        }
        meter.fits(tree.bytes() + size_of_val(&pending[..]))?;
        meter.tick(32)?;
    }
    Ok(tree.build().expect("the root is one node, and every node is closed"))
}

#[inline]
fn with_keys<K>(edge: Edge, [left, right]: [K; 2]) -> [Option<(Part, K)>; 2] {
    [edge.children[0].map(|part| (part, left)), edge.children[1].map(|part| (part, right))]
}
