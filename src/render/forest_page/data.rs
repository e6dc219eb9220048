//! The forest as the page's script reads it: the argument of `Forest` in `forest.js`.

use indexmap::IndexSet;

use crate::error::Error;
use crate::forest::{Forest, Packed, Vertex};
use crate::input::Sentence;
use crate::limits::Meter;
use crate::render::forest_data::{Document, comma};
use crate::render::phrases::rule_json;
use crate::support::escape::Visible;
use crate::support::json::Json;
use crate::tree::{TreeBuilder, bracket_safe};
use crate::treebank::Annotation;

/// Each word as it is shown, and as it is written between brackets.
pub(super) fn words_json(sentence: &Sentence) -> Json {
    let forms = |word| Json::array([shown(word), bracket_safe(word).into_owned()]);
    Json::array(sentence.words().map(forms))
}

/// The fields `vertices`, `taken`, `steps` and `labels`.
pub(super) fn vertices_json(
    forest: &Forest,
    packed: &Packed<'_>,
    meter: &mut Meter,
) -> Result<String, Error> {
    let (grammar, mut json) = (forest.grammar(), Document::new(meter));
    let (mut symbols, mut steps, mut taken) = (IndexSet::new(), IndexSet::new(), Vec::new());
    write!(json, "\"vertices\":[")?;
    for vertex in 0..packed.len() {
        let kind = match packed.vertex(vertex) {
            Vertex::Word(_) => Json::from("word"),
            Vertex::Group(_) => Json::from("group"),
            Vertex::Node(symbol) => Json::from(symbols.insert_full(symbol).0),
        };
        let span = packed.span(vertex);
        write!(json, "{}[{kind},{},{}", comma(vertex), span.start, span.end)?;
        for (number, pack) in packed.packs(vertex).iter().enumerate() {
            let (step, _) = steps.insert_full((pack.rule, packed.score(vertex, pack).to_bits()));
            write!(json, ",[{step},{:?}", pack.chance as f32)?;
            packed.children(pack).try_for_each(|child| write!(json, ",{child}"))?;
            write!(json, "]")?;
            taken.extend(pack.is_taken.then_some([vertex, number]));
        }
        write!(json, "]")?;
    }
    write!(json, "],\"taken\":{}", Json::array(taken.into_iter().map(Json::array)))?;
    let step = |(rule, score)| rule_json(grammar, rule, [("score", f64::from_bits(score).into())]);
    write!(json, ",\"steps\":{}", Json::array(steps.into_iter().map(step)))?;
    let annotation = Annotation::of(grammar);
    let forms = |symbol| {
        let (name, printed) = (grammar.name(symbol), printed(&annotation, grammar.name(symbol)));
        let printed = printed.as_deref();
        let safe =
            |label: &str| if label.is_empty() { "".into() } else { bracket_safe(label).into() };
        Json::array([Some(shown(name)), printed.map(shown), printed.map(safe)])
    };
    write!(json, ",\"labels\":{}", Json::array(symbols.into_iter().map(forms)))?;
    Ok(json.finish())
}

/// The label that printed trees give a symbol, or `None` if they put its children in its place.
pub(super) fn printed(annotation: &Annotation, name: &str) -> Option<String> {
    let mut builder = TreeBuilder::new();
    builder.open("").open(name).word("").close().close();
    let tree = annotation.restore(builder.build()?);
    tree.root().children().find(|node| !node.is_word()).map(|node| node.label().into())
}

/// A saved drawing is XML, which cannot hold control characters.
fn shown(text: &str) -> String {
    Visible(text).to_string()
}
