//! A forest as one web page, in which a reader picks among its readings.

use indexmap::IndexSet;

use super::failure_text;
use super::forest_data::{Document, comma};
use super::phrases::{cycle_note, rule_json, words};
use crate::error::Error;
use crate::forest::{Forest, Measure, Packed, Vertex};
use crate::input::Sentence;
use crate::limits::Meter;
use crate::parser::{Failure, Piece};
use crate::support::escape::{JsonString, XmlText};
use crate::support::json::Json;

/// An infinite forest with more alternatives than this loses its lightest. A finite one never does,
/// since its counts must stay exact.
const MOST_ALTERNATIVES: usize = 100_000;

/// A self-contained HTML page that draws one of a forest's trees. The reader picks a reading at each
/// ambiguous place, and sees the tree change, and the exact number of trees that are left.
///
/// An infinite forest shows its cycle, and shares of the weight. If it is very large its lightest
/// alternatives are left out, and the page says so.
pub fn forest_html(forest: &Forest) -> Result<String, Error> {
    let (meter, cycle) = (&mut forest.meter()?, forest.cycle()?);
    let flow = forest.flow(Measure::Weight, meter)?;
    let (mut notes, mut packed) = (Vec::new(), None);
    if let Some(flow) = &flow {
        let least = match &cycle {
            Some(cycle) => {
                notes.push(cycle_note(forest.grammar(), cycle, flow.measure()));
                flow.least_of_the_commonest(MOST_ALTERNATIVES, meter)?
            }
            None => 0.0,
        };
        notes.extend((least > 0.0).then(|| {
            format!("Alternatives with less than {least:.0e} of the weight may be left out.")
        }));
        packed = Some(Packed::new(flow, least, meter)?);
    }
    let is_weighed = flow.as_ref().is_some_and(|flow| flow.measure() == Measure::Weight);
    let sentence = forest.sentence();
    let has_weights = forest.grammar().is_weighted()
        || (0..sentence.len()).flat_map(|at| sentence.tags(at)).any(|(_, weight)| weight != 1.0);
    let data = data(forest, packed.as_ref(), meter)?;
    let mut page = Document::new(meter);
    write!(
        page,
        include_str!("page.html"),
        title = XmlText(&words(sentence, 0..sentence.len(), 12)),
        notes = XmlText(&notes.join(" ")),
        reason = "",
        style = include_str!("page.css"),
        data = data,
        is_finite = cycle.is_none(),
        shows_shares = cycle.is_some() || is_weighed && has_weights,
        readings = include_str!("readings.js"),
        view = include_str!("view.js"),
    )?;
    Ok(page.finish())
}

/// The page for a sentence without a parse. It says what [`failure_text`] says, which an empty forest
/// cannot tell [`forest_html`].
///
/// ```
/// use parsewood::render::{failure_html, forest_html};
///
/// let parser = parsewood::Parser::new(&"S -> 'they' 'fish'".parse()?);
/// let forest = parser.parse("they they")?;
/// let page = match parser.diagnose(forest.sentence().clone())? {
///     Some(failure) => failure_html(&failure, forest.sentence(), &[]),
///     None => forest_html(&forest)?,
/// };
/// assert!(page.contains("stuck at word 2 of 2"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn failure_html(failure: &Failure, sentence: &Sentence, pieces: &[Piece]) -> String {
    format!(
        include_str!("page.html"),
        title = XmlText(&words(sentence, 0..sentence.len(), 12)),
        notes = "",
        reason = XmlText(&failure_text(failure, sentence, pieces)),
        style = include_str!("page.css"),
        data = format_args!("\"words\":{},\"vertices\":[]", Json::array(sentence.words())),
        is_finite = true,
        shows_shares = false,
        readings = include_str!("readings.js"),
        view = include_str!("view.js"),
    )
}

/// The arguments of `Forest` in `readings.js`.
fn data(forest: &Forest, packed: Option<&Packed<'_>>, meter: &mut Meter) -> Result<String, Error> {
    let (grammar, mut rules, mut json) = (forest.grammar(), IndexSet::new(), Document::new(meter));
    write!(json, "\"words\":{},\"vertices\":[", Json::array(forest.sentence().words()))?;
    for (packed, vertex) in packed.into_iter().flat_map(|p| (0..p.len()).map(move |at| (p, at))) {
        let (kind, label) = match packed.vertex(vertex) {
            Vertex::Word(_) => ("word", ""),
            Vertex::Node(symbol) => ("node", grammar.name(symbol)),
            Vertex::Group(_) => ("group", ""),
        };
        let (span, label) = (packed.span(vertex), JsonString(label));
        write!(json, "{}[\"{kind}\",{label},{},{}", comma(vertex), span.start, span.end)?;
        for pack in packed.packs(vertex) {
            let rule = Json::from(pack.rule.map(|rule| rules.insert_full(rule).0));
            write!(json, ",[{rule},{:?}", pack.chance as f32)?;
            packed.children(pack).try_for_each(|child| write!(json, ",{child}"))?;
            write!(json, "]")?;
        }
        write!(json, "]")?;
    }
    let rules = rules.into_iter().map(|rule| rule_json(grammar, Some(rule), []));
    write!(json, "],\"rules\":{}", Json::array(rules))?;
    Ok(json.finish())
}
