//! Features for other programs, as JSON.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use crate::error::Error;
use crate::features::{Kind, Value};
use crate::limits::{Cancel, Limits, Meter};
use crate::support::json;

enum Step {
    Text(String),
    Value(Value),
    /// Ends the structure or list with this identity.
    Leave(usize),
}

/// A category's features as a JSON object on one line, within the limits on memory and time.
///
/// Formulas and variables are strings, and lists, tuples and sets are arrays. A structure inside another
/// has its name as `*type*`, and any structure its slash as `*slash*`. One that is shared is written each
/// time. One that lies inside itself is `{"*cycle*": n}` there, where `n` counts the levels up to it.
///
/// ```
/// let category = r"VP[AGR=[PER=3], SEM=<\x.grow(x)>]/NP".parse()?;
/// let json = parsewood::render::features_json(&category, &Default::default())?;
/// assert_eq!(json, r#"{"AGR":{"PER":3},"SEM":"\\x.grow(x)","*slash*":{"*type*":"NP"}}"#);
/// # Ok::<(), parsewood::Error>(())
/// ```
pub fn features_json(category: &Value, limits: &Limits) -> Result<String, Error> {
    // Serde would recurse on the depth of the value, so it is given only the strings.
    let (mut out, mut steps) = (String::new(), vec![Step::Value(category.clone())]);
    let (mut open, mut meter) = (FxHashMap::default(), Meter::new(limits, &Cancel::new()));
    while let Some(step) = steps.pop() {
        meter.tick(64).and_then(|()| meter.fits(out.capacity()))?;
        let value = match step {
            Step::Value(value) => value,
            Step::Text(text) => {
                out += &text;
                continue;
            }
            Step::Leave(identity) => {
                open.remove(&identity);
                continue;
            }
        };
        if let Some(identity) = value.identity() {
            if let Some(level) = open.get(&identity) {
                _ = write!(out, r#"{{"*cycle*":{}}}"#, open.len() - level);
                continue;
            }
            open.insert(identity, open.len());
            steps.push(Step::Leave(identity));
        }
        let first = steps.len();
        match value.kind() {
            Kind::Text(text) | Kind::Variable(text) => out += &json::text(text),
            Kind::Formula(text) => out += &json::text(text),
            Kind::Integer(number) => out += &json::text(number),
            Kind::Boolean(truth) => out += &json::text(truth),
            Kind::None => out += "null",
            Kind::Concatenation | Kind::Union => out += &json::text(value.to_string()),
            Kind::Structure => {
                let name =
                    value.get("*type*").filter(|_| !out.is_empty()).map(|name| ("*type*", name));
                let features = name
                    .into_iter()
                    .chain(value.features())
                    .chain(value.slash().map(|it| ("*slash*", it)));
                add(
                    &mut steps,
                    ["{", "}"],
                    features.map(|(key, value)| (json::text(key) + ":", value)),
                );
            }
            Kind::List | Kind::Tuple | Kind::Set => {
                add(&mut steps, ["[", "]"], value.items().map(|item| (String::new(), item)));
            }
        }
        steps[first..].reverse();
    }
    Ok(out)
}

fn add(
    steps: &mut Vec<Step>,
    [opening, closing]: [&str; 2],
    parts: impl Iterator<Item = (String, Value)>,
) {
    steps.push(Step::Text(opening.into()));
    for (at, (key, value)) in parts.enumerate() {
        steps
            .extend([Step::Text(if at > 0 { format!(",{key}") } else { key }), Step::Value(value)]);
    }
    steps.push(Step::Text(closing.into()));
}
