//! Small pieces of wording and data that the reports on a forest share.

use std::fmt::Display;
use std::ops::Range;

use serde::Serialize;

use crate::forest::Measure;
use crate::grammar::{Grammar, RuleId, Symbol};
use crate::input::{Sentence, excerpt};
use crate::support::json::object;

/// The words of a span, without the middle if they are more than `most`.
pub(super) fn words(sentence: &Sentence, span: Range<usize>, most: usize) -> String {
    let word = |at| excerpt(sentence.word(at).unwrap_or_default());
    let shown: Vec<_> = match span.len() {
        0 => return "ε".into(),
        length if length <= most => span.map(word).collect(),
        _ => {
            let (first, last) =
                (span.start..span.start + most / 2, span.end - (most - 1) / 2..span.end);
            first.map(word).chain(["…".into()]).chain(last.map(word)).collect()
        }
    };
    shown.join(" ")
}

/// As in `1 tree` and `2 trees`.
pub(super) fn counted(number: impl Display, noun: &str) -> String {
    let number = number.to_string();
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

pub(super) fn percent(share: f64) -> String {
    if share > 0.0 && share < 0.0005 { "<0.1%".into() } else { format!("{:.1}%", 100.0 * share) }
}

/// Names a cycle, and says what stands in for counts.
pub(super) fn cycle_note(grammar: &Grammar, cycle: &[Symbol], measure: Measure) -> String {
    let shares = match measure {
        Measure::Damped(step) => format!(
            ".\nThe weights have no total to share, so here a step round a cycle weighs {step:?} and \
             any other rule 1."
        ),
        _ => ", so shares of the weight stand in for counts.".into(),
    };
    format!("The cycle {} gives infinitely many trees{shares}", grammar.cycle_text(cycle))
}

pub(super) fn rule_text(grammar: &Grammar, rule: RuleId) -> String {
    excerpt(&format!("{:#}", grammar.rule(rule)))
}

/// As in `line 7`, or nothing for a rule that was made in code.
pub(super) fn rule_line(grammar: &Grammar, rule: RuleId) -> String {
    grammar.rule(rule).line().map(|line| format!("line {line}")).unwrap_or_default()
}

/// An object with a rule's text and line, and then the fields of `more`.
pub(super) fn rule_json<M: Serialize>(
    grammar: &Grammar,
    rule: Option<RuleId>,
    more: M,
) -> impl Serialize + use<M> {
    let rule = rule.map(|rule| grammar.rule(rule));
    object! {
        rule: rule.map(|rule| format!("{rule:#}")),
        line: rule.and_then(|rule| rule.line()),
        #[serde(flatten)] more: more,
    }
}

pub(super) fn cycle_json<'g>(
    grammar: &'g Grammar,
    cycle: Option<&[Symbol]>,
) -> Option<Vec<&'g str>> {
    cycle.map(|cycle| cycle.iter().map(|&symbol| grammar.name(symbol)).collect())
}
