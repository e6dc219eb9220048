//! The graph-structured stack as a picture: a column for each position, and edges to the left.

use std::fmt::Write;

use super::stacks_text::LINE;
use super::svg::{CATEGORY, DISPUTED, FAINT, INK, MARGIN, document, text_width};
use crate::error::Error;
use crate::limits::Meter;
use crate::stacks::{Trace, TraceAction, TraceNode};
use crate::support::escape::{DotString, Visible, XmlText};

// Lengths are in pixels.
const ROW: usize = 36;
const BOX_HEIGHT: usize = 24;
const GUTTER: usize = 44;
const HEADER: usize = 52;

/// What happened at a node, shown by the colours of its box.
#[derive(Clone, Copy)]
struct Look {
    fill: &'static str,
    border: &'static str,
}

impl Look {
    const PLAIN: Self = Self { fill: "#ffffff", border: CATEGORY };
    const SPLIT: Self = Self { border: DISPUTED, ..Self::PLAIN };
    const MERGE: Self = Self { fill: "#cfe5ff", ..Self::PLAIN };
    const DIES: Self = Self { border: "#afb8c1", ..Self::PLAIN };
    const ACCEPTS: Self = Self { fill: "#b7ecc3", ..Self::PLAIN };
    const KEY: [(&str, Self); 4] = [
        ("splits", Self::SPLIT),
        ("merges", Self::MERGE),
        ("dies", Self::DIES),
        ("accepts", Self::ACCEPTS),
    ];

    fn of_nodes(trace: &Trace) -> Vec<Self> {
        let look = |node: &TraceNode| Self {
            fill: if node.below.len() > 1 { Self::MERGE } else { Self::PLAIN }.fill,
            border: [Self::DIES, Self::PLAIN, Self::SPLIT][node.ways.min(2)].border,
        };
        let mut looks: Vec<Self> = trace.nodes.iter().map(look).collect();
        for step in trace.steps.iter().filter(|step| step.action == TraceAction::Accept) {
            looks[step.top].fill = Self::ACCEPTS.fill;
        }
        looks
    }

    fn stroke_width(self) -> usize {
        if self.border == Self::SPLIT.border { 3 } else { 1 }
    }

    fn draw(self, svg: &mut String, label: &str, (left, middle): (usize, usize), width: usize) {
        let (Self { fill, border }, top) = (self, middle - BOX_HEIGHT / 2);
        let ink = if border == Self::DIES.border { FAINT } else { INK };
        let _ = writeln!(
            svg,
            "<rect x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{BOX_HEIGHT}\" rx=\"6\" \
             fill=\"{fill}\" stroke=\"{border}\" stroke-width=\"{}\"/>\
             <text x=\"{}\" y=\"{}\" fill=\"{ink}\">{}</text>",
            self.stroke_width(),
            left + width / 2,
            middle + 5,
            XmlText(label),
        );
    }
}

/// A node's symbol, and then its state.
fn label(trace: &Trace, node: &TraceNode) -> String {
    match node.symbol {
        Some(symbol) => format!("{} {}", Visible(trace.grammar.name(symbol)), node.state),
        None => node.state.to_string(),
    }
}

/// The word that was read to reach a position.
fn heading(trace: &Trace, position: usize) -> String {
    let word = position.checked_sub(1).and_then(|before| trace.sentence.word(before));
    Visible(word.unwrap_or_default()).to_string()
}

/// The graph-structured stack as a Graphviz graph, coloured like [`stacks_svg`].
pub fn stacks_dot(trace: &Trace) -> String {
    Meter::unlimited(|meter| stacks_dot_by(trace, meter))
}

pub(crate) fn stacks_dot_by(trace: &Trace, meter: &mut Meter) -> Result<String, Error> {
    let mut dot = String::from(
        "digraph stacks {\n  graph [rankdir=RL, nodesep=0.15];\n  \
         node [shape=box, style=\"rounded,filled\", height=0.3, fontname=Helvetica];\n  \
         edge [color=gray45, arrowsize=0.6];\n",
    );
    let (looks, mut numbers) = (Look::of_nodes(trace), 0..);
    for level in trace.nodes.chunk_by(|one, other| one.position == other.position) {
        let position = level[0].position;
        let word = DotString(&heading(trace, position)).to_string();
        let _ = writeln!(
            dot,
            "  {{\n    rank=same;\n    w{position} [label={word}, shape=plaintext, style=\"\", \
             fontname=\"Helvetica-Oblique\"];"
        );
        let mut edges = String::new();
        for (node, number) in level.iter().zip(&mut numbers) {
            meter.tick((1 + node.below.len()) * LINE)?;
            let (look, label) = (looks[number], label(trace, node));
            let _ = writeln!(
                dot,
                "    n{number} [label={}, fillcolor=\"{}\", color=\"{}\", penwidth={}];",
                DotString(&label),
                look.fill,
                look.border,
                look.stroke_width(),
            );
            edges.extend(node.below.iter().map(|below| format!("  n{number} -> n{below};\n")));
        }
        if let Some(before) = position.checked_sub(1) {
            let _ = writeln!(edges, "  w{position} -> w{before} [style=invis, weight=100];");
        }
        let _ = write!(dot, "  }}\n{edges}");
    }
    Ok(dot + "}\n")
}

/// The graph-structured stack as an SVG picture. Each box has a symbol and a state, and stands
/// under the last word that it covers. A stack is a path to the left.
pub fn stacks_svg(trace: &Trace) -> String {
    Meter::unlimited(|meter| stacks_svg_by(trace, meter))
}

pub(crate) fn stacks_svg_by(trace: &Trace, meter: &mut Meter) -> Result<String, Error> {
    let labels = trace.nodes.iter().map(|node| meter.tick(LINE).map(|()| label(trace, node)));
    let labels: Vec<String> = labels.collect::<Result<_, _>>()?;
    let headings: Vec<String> = (0..=trace.sentence.len()).map(|at| heading(trace, at)).collect();
    let mut widths: Vec<usize> = headings.iter().map(|word| text_width(word)).collect();
    for (node, label) in trace.nodes.iter().zip(&labels) {
        widths[node.position] = widths[node.position].max(text_width(label) + 16);
    }
    let mut lefts = vec![MARGIN];
    widths.iter().for_each(|width| lefts.push(lefts[lefts.len() - 1] + width + GUTTER));
    let rows = rows(trace, meter)?;
    let middle = |node: usize| MARGIN + HEADER + rows[node] * ROW;

    let mut svg = String::new();
    for (position, word) in headings.iter().enumerate() {
        let (x, y, word) = (lefts[position] + widths[position] / 2, MARGIN + 14, XmlText(word));
        let _ = writeln!(
            svg,
            r#"<text x="{x}" y="{y}" fill="{INK}" font-style="italic">{word}</text>"#
        );
    }
    for (number, node) in trace.nodes.iter().enumerate() {
        for &below in &node.below {
            meter.tick(LINE)?;
            let (start, from, to) = (lefts[node.position], middle(number), middle(below));
            let bend = lefts[trace.nodes[below].position + 1];
            let (control, end) = (bend - GUTTER / 2, bend - GUTTER);
            let _ = writeln!(
                svg,
                "<path d=\"M{start} {from}H{bend}C{control} {from} {control} {to} {end} {to}\" \
                 fill=\"none\" stroke=\"{FAINT}\"/>"
            );
        }
    }
    for (number, look) in Look::of_nodes(trace).into_iter().enumerate() {
        meter.tick(LINE)?;
        let position = trace.nodes[number].position;
        look.draw(&mut svg, &labels[number], (lefts[position], middle(number)), widths[position]);
    }

    let key_row = (0..rows.len()).map(middle).max().unwrap_or(0) + ROW + MARGIN;
    let mut right = MARGIN;
    for (meaning, look) in Look::KEY {
        look.draw(&mut svg, meaning, (right, key_row), 72);
        right += 84;
    }
    let width = right.max(lefts[widths.len()] - GUTTER) + MARGIN;
    Ok(document(width, key_row + BOX_HEIGHT / 2 + MARGIN, &svg))
}

/// A node keeps its row clear as far left as its edges go, so that no edge runs through a box.
fn rows(trace: &Trace, meter: &mut Meter) -> Result<Vec<usize>, Error> {
    let start =
        |node: usize| trace.nodes[node].below.iter().map(|&at| trace.nodes[at].position).min();
    let mut order: Vec<usize> = (0..trace.nodes.len()).collect();
    order.sort_by_cached_key(|&node| (trace.nodes[node].position, std::cmp::Reverse(start(node))));
    let (mut rows, mut taken_up_to) = (vec![0; order.len()], Vec::new());
    for node in order {
        let start = start(node);
        let free = taken_up_to.iter().position(|&end| Some(end) <= start);
        rows[node] = free.unwrap_or(taken_up_to.len());
        taken_up_to.resize(taken_up_to.len().max(rows[node] + 1), 0);
        taken_up_to[rows[node]] = trace.nodes[node].position;
        meter.tick(16 + rows[node])?;
    }
    Ok(rows)
}
