//! The trees with the most expected correct brackets, after Goodman, *Parsing algorithms and metrics*
//! (1996). They are the best trees once posteriors are the only scores.

use super::Forest;
use super::labels::Labels;
use super::part::Part;
use super::scoring::{FORBIDDEN, Marked};
use super::trees::KBest;
use crate::error::{Error, check_range};
use crate::grammar::Symbol;
use crate::support::FxIndexMap;

/// The most labels over one span that are credited, of those that a chain could repeat.
const MOST_MARKS: usize = 8;

impl Forest {
    /// What a bracket costs by default. One pays when its posterior is over about half the F1.
    pub const BRACKET_COST: f64 = 0.4;

    /// All trees, by the number of their labelled brackets that are expected to be right, less a `cost`
    /// for each. A higher cost gives fewer brackets: more precision, and less recall. Ties go to the
    /// heavier tree, and each tree comes with its usual log weight.
    ///
    /// The cost must be from 0 to 1. It also fails where [`marginals`](Self::marginals) does.
    ///
    /// ```
    /// let grammar = "S -> A [0.4] | X B [0.3] | X C [0.3] \n X -> 'a' \n B -> 'b' \n C -> 'b' \n A -> 'a' 'b'";
    /// let forest = parsewood::Parser::new(&grammar.parse()?).parse("a b")?;
    /// assert_eq!(forest.best()?.unwrap().tree.to_string(), "(S (A a b))");
    /// let decoded = forest.k_best_by_brackets(0.2)?.next().unwrap()?;
    /// assert_eq!(decoded.tree.to_string(), "(S (X a) (B b))");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn k_best_by_brackets(&self, cost: f64) -> Result<KBest, Error> {
        self.decode(&Labels::new(self.grammar(), |name| name, |_| false), cost)
    }

    /// The same in other labels.
    pub(crate) fn decode(&self, labels: &Labels, cost: f64) -> Result<KBest, Error> {
        check_range((0.0..=1.0).contains(&cost), "cost of a bracket", cost, "from 0 to 1")?;
        let (marginals, meter) = (self.marginals_in(labels)?, &mut self.meter()?);
        let Some(input) = self.input() else { return Ok(self.k_best()) };
        let mut scoring = input.copy_scoring(meter)?;
        scoring.empty_scores.iter_mut().for_each(|all| all.retain(|_, score| *score == FORBIDDEN));
        for span in input.chart.all_spans() {
            meter.tick(64 * span.indices.len())?;
            let node =
                |index: usize| Part::node(input.chart.all()[index].symbol, span.start, span.end);
            let mut by_label: FxIndexMap<Symbol, Vec<usize>> = FxIndexMap::default();
            for index in span.indices.clone() {
                if scoring.scores[index] != FORBIDDEN {
                    scoring.scores[index] = 0.0;
                    if let Some(label) = input.label(node(index), labels) {
                        by_label.entry(label).or_default().push(index);
                    }
                }
            }
            let words = span.start as usize..span.end as usize;
            let posterior =
                |label| marginals.get(label, words.clone())?.log_posterior.map(f64::exp);
            let mut brackets: Vec<_> = by_label
                .iter()
                .map(|(&label, all)| (posterior(label).unwrap_or(0.0), all))
                .collect();
            brackets.sort_by(|a, b| b.0.total_cmp(&a.0));
            let required = input.marked(span.start, span.end).map_or(0, Marked::len);
            let mut marks = MOST_MARKS.min(Marked::MOST - required);
            for (posterior, indices) in brackets {
                // A label that pays would pay again each time round a cycle, so it becomes a mark.
                let may_repeat = indices.len() > 1
                    || input.plan.order.cycle(input.chart.all()[indices[0]].symbol).is_some();
                let score = match may_repeat && posterior > cost {
                    false => posterior - cost,
                    true if marks == 0 => 0.0,
                    true => {
                        scoring.mark(&span, Some(posterior), |index| indices.contains(&index));
                        marks -= 1;
                        -cost
                    }
                };
                indices.iter().for_each(|&index| scoring.scores[index] = score);
            }
        }
        scoring.number_slots(input.plan, input.chart, meter)?;
        Ok(KBest::by_spans(self.with_scoring(Some(scoring), false), self))
    }
}
