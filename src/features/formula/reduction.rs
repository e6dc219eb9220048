//! Beta reduction.

use super::operator::{Operator, bound, first_formula, index_of, with_depths};
use crate::features::cell::Cell;
use crate::features::heap::TooLarge;

/// The cells that may be written on the way, for each that the result may have. Some formulas have no
/// normal form, and never grow.
const EFFORT: usize = 16;

/// The normal form, if it and all on the way have at most `most` cells. The leftmost step comes first,
/// which finds that form if there is one.
pub(in crate::features) fn reduced(
    mut formula: Vec<Cell>,
    most: usize,
) -> Result<Vec<Cell>, TooLarge> {
    const REDEX: [Cell; 2] = [Operator::Apply.cell(), Operator::Lambda.cell()];
    let (mut from, mut effort) = (0, most.saturating_mul(EFFORT));
    while let Some(at) = formula[from..].windows(2).position(|two| two == REDEX).map(|at| from + at)
    {
        // The lambda's hint comes before its body.
        let body = first_formula(&formula[at + 3..]);
        let argument = first_formula(&formula[at + 3 + body.len()..]);
        let (end, result) = (at + 3 + body.len() + argument.len(), applied(body, argument, most)?);
        effort =
            effort.checked_sub(64 + result.len() + (formula.len() - at) / 8).ok_or(TooLarge)?;
        formula.splice(at..end, result);
        if formula.len() > most {
            return Err(TooLarge);
        }
        // If the result is a lambda, the cell before it may apply it.
        from = at.saturating_sub(1);
    }
    Ok(formula)
}

/// A lambda's body, with the argument in place of its variable.
fn applied(body: &[Cell], argument: &[Cell], most: usize) -> Result<Vec<Cell>, TooLarge> {
    let mut result = Vec::with_capacity(body.len() + argument.len());
    for (cell, depth) in with_depths(body) {
        match index_of(cell) {
            // The argument's variables from outside it must now pass the body's binders too.
            Some(index) if index == depth => {
                result.extend(with_depths(argument).map(|(cell, own)| match index_of(cell) {
                    Some(index) if index >= own => bound(index + depth),
                    _ => cell,
                }));
            }
            Some(index) if index > depth => result.push(bound(index - 1)),
            _ => result.push(cell),
        }
        if result.len() > most {
            return Err(TooLarge);
        }
    }
    Ok(result)
}
