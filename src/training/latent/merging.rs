//! Which of the latest splits to undo: the half without which the trees would lose least likelihood.
//!
//! The loss is estimated at each node by itself, as in Petrov, Barrett, Thibaux and Klein (2006).

use super::basis::Basis;
use super::counts::Heirs;
use super::crew::Crew;
use super::expectation::each_pass;
use crate::error::Error;
use crate::latent::Split;

/// The heirs of the subcategories of `split`, which are the `halves` of those before it.
pub(super) fn merges(
    basis: &Basis,
    split: &Split,
    halves: &Heirs,
    crew: &Crew,
) -> Result<Heirs, Error> {
    let firsts = |halves: &Vec<std::ops::Range<usize>>| {
        Vec::from_iter(
            halves.iter().filter(|halves| halves.len() == 2).map(|halves| (halves.start, 0.0)),
        )
    };
    let mut losses = Vec::from_iter(halves.iter().map(firsts));
    each_pass(basis, split, crew, |weighed| {
        for (tree, pass) in weighed.iter().filter(|(_, pass)| pass.log_total.is_finite()) {
            for (node, symbol) in tree.nodes.iter().map(|node| node.symbol.index()).enumerate() {
                for (first, loss) in &mut losses[symbol] {
                    let both = |values: &[f32]| [values[*first], values[*first + 1]].map(f64::from);
                    let vectors = [&split.shares[symbol], pass.inside(node), pass.outside(node)];
                    *loss -= kept(vectors.map(both)).ln();
                }
            }
        }
        Ok(())
    })?;
    let mut ranked = Vec::from_iter(losses.iter().flatten().map(|&(_, loss)| loss));
    ranked.sort_by(f64::total_cmp);
    let median = ranked.get(ranked.len() / 2).copied().unwrap_or_default();
    let heirs = |(&size, losses): (&usize, &Vec<(usize, f64)>)| {
        let (mut heirs, mut merged) = (Vec::new(), 0);
        let mut undone = losses.iter().filter(|(_, loss)| *loss < median).peekable();
        for old in 0..size {
            merged += usize::from(undone.next_if(|(first, _)| first + 1 == old).is_some());
            heirs.push(old - merged..old - merged + 1);
        }
        heirs
    };
    Ok(split.sizes.iter().zip(&losses).map(heirs).collect())
}

/// The share of a tree's weight that is left if two subcategories are one at one node.
fn kept([shares, inside, outside]: [[f64; 2]; 3]) -> f64 {
    let merged = (shares[0] * inside[0] + shares[1] * inside[1]) / (shares[0] + shares[1]);
    let others = 1.0 - inside[0] * outside[0] - inside[1] * outside[1];
    (others.max(0.0) + merged * (outside[0] + outside[1])).max(1e-30)
}
