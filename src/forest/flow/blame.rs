//! The rules that cause most ambiguity, over many sentences.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::Ambiguity;
use crate::forest::labels::Labels;
use crate::grammar::RuleId;

/// Bits are summed as whole numbers of these, so that the order of the sentences cannot matter.
const UNIT: f64 = 1.0 / (1u64 << 32) as f64;

/// Sums the [`Ambiguity`] of sentences under one grammar. Its rules are those of the parser's grammar.
///
/// ```
/// let grammar: parsewood::Grammar = "S -> S S | 'b'".parse()?;
/// let (parser, mut blame) = (parsewood::Parser::new(&grammar), parsewood::forest::Blame::default());
/// for sentence in ["b", "b b b", "b b b b"] {
///     blame.add(&parser.parse(sentence)?.ambiguity(0)?);
/// }
/// let worst = &blame.rules()[0];
/// assert_eq!((grammar.rule(worst.rule).to_string().as_str(), worst.sentences), ("S -> S S", 2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Blame {
    /// The sentences that were added.
    pub sentences: usize,
    /// Those with more than one tree.
    pub ambiguous: usize,
    /// Those with none.
    pub unparsed: usize,
    rules: BTreeMap<RuleId, Sums>,
    pub(crate) labels: Labels,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Sums {
    units: u128,
    sentences: usize,
}

/// One rule's part in a [`Blame`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BlamedRule {
    /// The rule.
    pub rule: RuleId,
    /// The sum of its bits in [`Ambiguity::rules`].
    pub bits: f64,
    /// The sentences in which it competes with another rule, or with itself.
    pub sentences: usize,
}

impl Blame {
    /// Adds a sentence.
    pub fn add(&mut self, ambiguity: &Ambiguity) {
        // The labels of a grammar of instances are that sentence's alone.
        self.labels.clone_from(if ambiguity.written.is_some() {
            Labels::OWN
        } else {
            &ambiguity.labels
        });
        self.sentences += 1;
        self.ambiguous += usize::from(ambiguity.count.is_ambiguous());
        self.unparsed += usize::from(ambiguity.count == 0);
        for &(rule, bits) in ambiguity.written.as_ref().unwrap_or(&ambiguity.rules) {
            let Sums { units, sentences } = self.rules.entry(rule).or_default();
            *units = units.saturating_add((bits / UNIT).round() as u128);
            *sentences += 1;
        }
    }

    /// The rules, with those that account for most bits first.
    pub fn rules(&self) -> Vec<BlamedRule> {
        let mut rules: Vec<_> = self.rules.iter().collect();
        rules.sort_by_key(|&(_, sums)| Reverse(sums));
        let blamed = |(&rule, &Sums { units, sentences })| BlamedRule {
            rule,
            bits: units as f64 * UNIT,
            sentences,
        };
        rules.into_iter().map(blamed).collect()
    }
}
