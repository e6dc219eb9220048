//! A packed forest as text, DOT and JSON.
//!
//! Its size is at most cubic in the sentence, since the first children of a long rule stay together, as a
//! *group*, wherever they can divide their words in several ways. Past the limit on memory it is refused.

use std::fmt::{self, Write};

use super::marginals::weights_json;
use super::phrases::{cycle_json, rule_json, words};
use crate::error::Error;
use crate::forest::{Forest, Measure, Packed, Vertex};
use crate::limits::Meter;
use crate::support::escape::{DotString, JsonString, Visible};
use crate::support::json::Json;

/// A forest as a grammar over spans, an alternative a line: `NP:2..4 -> Det:2..3 N:3..4`. A group
/// stands in braces, as in `{V NP}:1..4`.
pub fn forest_text(forest: &Forest) -> Result<String, Error> {
    let meter = &mut forest.meter()?;
    let Some(flow) = forest.flow(Measure::Weight, meter)? else { return Ok(String::new()) };
    let (packed, mut text) = (Packed::new(&flow, 0.0, meter)?, Document::new(meter));
    let name =
        |vertex| format!("{}:{:?}", Visible(&label(forest, &packed, vertex)), packed.span(vertex));
    let names: Vec<_> = (0..packed.len()).map(name).collect();
    for vertex in (0..packed.len()).filter(|&at| !matches!(packed.vertex(at), Vertex::Word(_))) {
        for pack in packed.packs(vertex) {
            write!(text, "{} ->", names[vertex])?;
            packed.children(pack).try_for_each(|child| write!(text, " {}", names[child]))?;
            if packed.children(pack).next().is_none() {
                write!(text, " {}", words(forest.sentence(), packed.span(vertex), 1))?;
            }
            writeln!(text)?;
        }
    }
    Ok(text.finish())
}

/// A forest as a Graphviz graph. An ambiguous node is coloured, and has a dot for each alternative.
pub fn forest_dot(forest: &Forest) -> Result<String, Error> {
    const DOT: &str = "shape=point, style=filled, width=0.1, height=0.1, color=\"#c2570c\"";
    const HEAD: &str = "digraph forest {\n  graph [ordering=out, ranksep=0.35];\n  \
        node [shape=box, style=rounded, width=0, height=0, fontname=Helvetica];\n  \
        edge [arrowsize=0.5, color=gray35];\n";
    let meter = &mut forest.meter()?;
    let Some(flow) = forest.flow(Measure::Weight, meter)? else { return Ok(format!("{HEAD}}}\n")) };
    let (packed, mut dot) = (Packed::new(&flow, 0.0, meter)?, Document::new(meter));
    write!(dot, "{HEAD}")?;
    for vertex in 0..packed.len() {
        let (packs, span) = (packed.packs(vertex), packed.span(vertex));
        let style = match packed.vertex(vertex) {
            Vertex::Word(_) => continue,
            Vertex::Group(_) => ", style=\"rounded,dashed,filled\", fillcolor=\"#ffe8c2\"",
            _ if packs.len() > 1 => ", style=\"rounded,filled\", fillcolor=\"#ffe8c2\"",
            _ => "",
        };
        let name = format!("{} {span:?}", label(forest, &packed, vertex));
        writeln!(dot, "  n{vertex} [label={}{style}];", DotString(&name))?;
        for (number, pack) in packs.iter().enumerate() {
            let mut from = format!("n{vertex}");
            if packs.len() > 1 {
                from += &format!("_{number}");
                writeln!(dot, "  {from} [{DOT}];")?;
                writeln!(dot, "  n{vertex} -> {from} [arrowhead=none, color=\"#c2570c\"];")?;
            }
            for child in packed.children(pack) {
                match packed.vertex(child) {
                    Vertex::Word(_) => writeln!(dot, "  {from} -> w{};", packed.span(child).start)?,
                    _ => writeln!(dot, "  {from} -> n{child};")?,
                }
            }
            if packed.children(pack).next().is_none() && !span.is_empty() {
                writeln!(dot, "  {from} -> w{};", span.start)?;
            }
        }
    }
    writeln!(dot, "  subgraph words {{\n    rank=sink; edge [style=invis];")?;
    for (at, word) in forest.sentence().words().enumerate() {
        let style = "shape=plaintext, fontname=\"Helvetica-Oblique\"";
        writeln!(dot, "    w{at} [label={}, {style}];", DotString(word))?;
        at.checked_sub(1)
            .into_iter()
            .try_for_each(|last| writeln!(dot, "    w{last} -> w{at};"))?;
    }
    writeln!(dot, "  }}\n}}")?;
    Ok(dot.finish())
}

/// A forest as one JSON object, with the weights of [`Forest::marginals`] unless those do not exist.
///
/// `nodes[0]` is the root. An alternative's `children` are places in `nodes`, and its `rule` is a place
/// in `rules`.
pub fn forest_json(forest: &Forest) -> Result<String, Error> {
    let (grammar, meter) = (forest.grammar(), &mut forest.meter()?);
    let flow = forest.flow(Measure::Weight, meter)?;
    let packed = flow.as_ref().map(|flow| Packed::new(flow, 0.0, meter)).transpose()?;
    let marginals = flow.as_ref().map(|flow| flow.marginals(meter)).transpose()?;
    let is_weighed = flow.as_ref().is_some_and(|flow| flow.measure() == Measure::Weight);
    let (rules, weights) = (
        marginals.as_ref().map_or(&[][..], |m| &m.rules),
        marginals.as_ref().filter(|_| is_weighed),
    );
    let rule = |&(rule, uses): &(_, f64)| {
        let (weight, uses) = (grammar.rule(rule).weight(), is_weighed.then(|| uses.exp()));
        rule_json(grammar, Some(rule), [("weight", weight.into()), ("expected", uses.into())])
    };
    let mut json = Document::new(meter);
    write!(json, "{{\"words\":{},", Json::array(forest.sentence().words()))?;
    write!(json, "\"count\":\"{}\",", forest.count()?)?;
    write!(json, "\"cycle\":{},", cycle_json(grammar, forest.cycle()?.as_deref()))?;
    write!(json, "\"inside\":{},", Json::from(weights.map(|weights| weights.log_total)))?;
    write!(json, "\"rules\":{},\"nodes\":[", Json::array(rules.iter().map(rule)))?;
    for (packed, vertex) in
        packed.iter().flat_map(|packed| (0..packed.len()).map(move |at| (packed, at)))
    {
        let (kind, symbol) = match packed.vertex(vertex) {
            Vertex::Word(symbol) => ("word", Some(symbol)),
            Vertex::Node(symbol) => ("node", Some(symbol)),
            Vertex::Group(_) => ("group", None),
        };
        let span = packed.span(vertex);
        let name = symbol.map_or_else(|| label(forest, packed, vertex), |s| grammar.name(s).into());
        write!(json, "{}{{\"kind\":\"{kind}\",\"label\":{}", comma(vertex), JsonString(&name))?;
        write!(json, ",\"start\":{},\"end\":{}", span.start, span.end)?;
        for (key, value) in weights_json(symbol.and_then(|symbol| weights?.get(symbol, span))) {
            write!(json, ",\"{key}\":{value}")?;
        }
        write!(json, ",\"alternatives\":[")?;
        for (number, pack) in packed.packs(vertex).iter().enumerate().filter(|_| kind != "word") {
            let rule = pack.rule.and_then(|rule| rules.binary_search_by_key(&rule, |r| r.0).ok());
            write!(json, "{}{{\"rule\":{},\"children\":[", comma(number), Json::from(rule))?;
            for (number, child) in packed.children(pack).enumerate() {
                write!(json, "{}{child}", comma(number))?;
            }
            write!(json, "]}}")?;
        }
        write!(json, "]}}")?;
    }
    write!(json, "]}}")?;
    Ok(json.finish())
}

/// What comes before the item of a list with this number.
pub(super) fn comma(number: usize) -> &'static str {
    if number == 0 { "" } else { "," }
}

fn label(forest: &Forest, packed: &Packed<'_>, vertex: usize) -> String {
    let name = |symbol| forest.grammar().display(symbol).to_string();
    match packed.vertex(vertex) {
        Vertex::Word(symbol) | Vertex::Node(symbol) => name(symbol),
        Vertex::Group(symbols) => {
            format!("{{{}}}", symbols.into_iter().map(name).collect::<Vec<_>>().join(" "))
        }
    }
}

/// Text that is held to the limits as `write!` adds to it.
pub(super) struct Document<'m> {
    text: String,
    meter: &'m mut Meter,
}

impl<'m> Document<'m> {
    pub fn new(meter: &'m mut Meter) -> Self {
        Self { text: String::new(), meter }
    }

    pub fn write_fmt(&mut self, text: fmt::Arguments<'_>) -> Result<(), Error> {
        self.text.write_fmt(text).unwrap_or_default();
        self.meter.tick(32)?;
        self.meter.fits(self.text.capacity())
    }

    pub fn finish(self) -> String {
        self.text
    }
}
