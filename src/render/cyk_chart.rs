//! A CYK chart.

use std::ops::Range;

use super::TextTable;
use crate::support::json::{self, array, object};
use crate::textbook::CykChart;

/// The chart as a triangle: a row for each length, and under each word the span that starts there.
///
/// With `converted`, cells also name the nonterminals that the normal form added.
pub fn cyk_text(chart: &CykChart, converted: bool) -> String {
    let words = chart.sentence().len();
    let mut table = TextTable::new();
    table.align_right([0]).row(["length"].into_iter().chain(chart.sentence().words()));
    for length in 1..=words {
        let cells = (0..=words - length).map(|start| cell(chart, start..start + length, converted));
        let cells = cells.map(|names| format!("{{{}}}", names.join(",")));
        table.row([length.to_string()].into_iter().chain(cells));
    }
    table.to_string()
}

/// The cells that are not empty, as a JSON array of `start`, `end` and `symbols`, on one line.
pub fn cyk_json(chart: &CykChart, converted: bool) -> String {
    let words = chart.sentence().len();
    let spans = (1..=words).flat_map(|length| (length..=words).map(move |end| end - length..end));
    let cells = spans.filter_map(|span| {
        let names = cell(chart, span.clone(), converted);
        let filled = !names.is_empty();
        filled.then_some(object! { start: span.start, end: span.end, symbols: names })
    });
    json::text(array(cells))
}

fn cell(chart: &CykChart, span: Range<usize>, converted: bool) -> Vec<&str> {
    match converted {
        true => chart.names(span).collect(),
        false => chart.nonterminals(span).map(|symbol| chart.grammar().name(symbol)).collect(),
    }
}
