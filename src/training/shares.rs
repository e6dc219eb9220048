//! Weights that sum to one for each left side.

use crate::grammar::Grammar;

/// For each rule, its share of the `amounts` of its left side's rules. A left side that has nothing
/// to share keeps its weights.
pub(super) fn shares(grammar: &Grammar, amounts: &[f64]) -> Vec<f64> {
    let mut weights: Vec<_> = grammar.rules().map(|rule| rule.weight()).collect();
    for lhs in grammar.nonterminals() {
        let rules = grammar.rules_of(lhs).map(|rule| rule.id().index());
        let sum = |scale: f64| rules.clone().map(|rule| amounts[rule] * scale).sum::<f64>();
        // Any finite amounts have a finite sum once they are this much smaller.
        let scale = if sum(1.0).is_finite() { 1.0 } else { 0.5f64.powi(64) };
        let total = sum(scale);
        if total > 0.0 {
            rules.for_each(|rule| weights[rule] = amounts[rule] * scale / total);
        }
    }
    weights
}

/// Whether no left side weighs more than one, so that a likelihood can be compared with that of
/// trained weights.
pub(crate) fn are_probabilities(grammar: &Grammar) -> bool {
    // Weights that were printed to six digits pass.
    let fits = |lhs| grammar.rules_of(lhs).map(|rule| rule.weight()).sum::<f64>() < 1.0 + 1e-4;
    grammar.nonterminals().all(fits)
}
