//! From text to XML's elements, with nothing read from outside and no expansion past the limit.

use memchr::memmem;
use roxmltree::{Document, Error, ParsingOptions};

use crate::error::Limit;
use crate::grammar::reader::source::{Fault, first_line};
use crate::input::excerpt;

/// The parser looks an entity up by going through them all.
const MAX_ENTITIES: usize = 1000;
/// The most entities that the parser expands for one reference.
const NESTED_REFERENCES: usize = 256;

/// Parses the text from `start` on. The document's ranges count from there too.
pub(super) fn parse(text: &str, start: usize) -> Result<Document<'_>, Fault> {
    // Nearly all grammars name W3C's DTD. Without a resolver neither it nor any entity is fetched.
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    Document::parse_with_options(&text[start..], options).map_err(|it| explain(text, start, &it))
}

/// An upper bound on the bytes that entities add to the text, which must be within `room`.
///
/// The parser stops entities that multiply one another, but not a long one that is used often.
pub(in super::super) fn expansion(text: &str, room: usize, limit: Limit) -> Result<usize, Fault> {
    let (mut first, mut count, mut longest, mut factor) = (None, 0, 0, 1);
    for at in memmem::find_iter(text.as_bytes(), "<!ENTITY") {
        let span = at..at + "<!ENTITY".len();
        count += 1;
        if count > MAX_ENTITIES {
            let message = format!("the file declares more than {MAX_ENTITIES} entities");
            return Err(Fault::syntax(span, message, "write their text in place, or make rules"));
        }
        first.get_or_insert(span);
        let Some(quote) = text[at..].find(['"', '\'']).map(|found| at + found) else { break };
        let value = text[quote + 1..].split(&text[quote..=quote]).next().unwrap_or_default();
        longest = longest.max(value.len());
        factor = if references(value) > 0 { NESTED_REFERENCES } else { factor };
    }
    let Some(first) = first else { return Ok(0) };
    let most = references(text).saturating_mul(factor).saturating_mul(longest.max(count));
    if most > room { Err(Fault::new(first, limit.into())) } else { Ok(most) }
}

/// How many references there are to entities that XML does not itself define.
fn references(text: &str) -> usize {
    const BUILT_IN: [&str; 6] = ["#", "amp;", "lt;", "gt;", "quot;", "apos;"];
    text.split('&').skip(1).filter(|rest| !BUILT_IN.iter().any(|it| rest.starts_with(it))).count()
}

fn explain(text: &str, start: usize, error: &Error) -> Fault {
    let at = match error {
        Error::UnclosedRootNode | Error::UnexpectedEndOfStream => text.trim_end().len(),
        _ => {
            let (row, column) = (error.pos().row as usize, error.pos().col as usize);
            let above = text[start..].split_inclusive('\n').take(row.saturating_sub(1));
            let line = start + above.map(str::len).sum::<usize>();
            let before = first_line(&text[line..]).chars().take(column.saturating_sub(1));
            line + before.map(char::len_utf8).sum::<usize>()
        }
    };
    let help = match error {
        Error::UnknownEntityReference(..) => {
            "only an entity whose text stands in this file is expanded"
        }
        Error::MalformedEntityReference(_) => "write `&amp;` for `&`",
        Error::EntityReferenceLoop(_) => "write the entities' text in place",
        _ => "close each element and each quote, and write `&lt;` for `<`",
    };
    let cause = error.to_string().replace(&format!(" at {}", error.pos()), "");
    let end = at + text[at..].chars().next().map_or(0, char::len_utf8);
    Fault::syntax(at..end, format!("the XML is not well formed: {}", excerpt(&cause)), help)
}
