//! JSON through `serde_json`: records without named types, arrays without vectors, and our escaping.

use std::cell::Cell;
use std::io::{self, BufWriter, IntoInnerError, Write};

use serde::{Serialize, Serializer};
use serde_json::ser::Formatter;

use crate::error::Error;
use crate::limits::Meter;

/// A record with these fields, in this order: `object! { name: name, span: [start, end] }`.
///
/// `#[serde(flatten)]` before a field puts another record's fields in its place, or none for `None`.
macro_rules! object {
    ($($(#[$attribute:meta])* $key:ident: $value:expr),* $(,)?) => {{
        // Each field's type is a parameter with the field's own name.
        #[allow(non_camel_case_types, non_snake_case)]
        mod local {
            #[derive(serde::Serialize)]
            pub(crate) struct Object<$($key),*> {
                $($(#[$attribute])* pub $key: $key),*
            }
        }
        local::Object { $($key: $value),* }
    }};
}
pub(crate) use object;

/// An array whose items are made as they are written. It can be written once.
pub(crate) fn array<I: IntoIterator<Item: Serialize>>(items: I) -> impl Serialize {
    struct Array<I>(Cell<Option<I>>);

    impl<I: IntoIterator<Item: Serialize>> Serialize for Array<I> {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_seq(self.0.take().expect("an array is written once"))
        }
    }
    Array(Cell::new(Some(items)))
}

/// An object whose keys are data, in their order.
pub(crate) fn map<'k>(fields: impl Iterator<Item = (&'k str, impl Serialize)>) -> impl Serialize {
    struct Map<'k, V>(Vec<(&'k str, V)>);

    impl<V: Serialize> Serialize for Map<'_, V> {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
        }
    }
    Map(fields.collect())
}

/// Writes a value on one line. Infinity and NaN become `null`.
///
/// Serde gives a token at a time, and `out` may take a lock for each, so there is a buffer between.
/// That never divides a token, and so never a character.
pub(crate) fn write(out: impl Write, value: impl Serialize) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    serialize(&mut out, value)?;
    out.into_inner().map(drop).map_err(IntoInnerError::into_error)
}

fn serialize(out: impl Write, value: impl Serialize) -> io::Result<()> {
    Ok(value.serialize(&mut serde_json::Serializer::with_formatter(out, Style))?)
}

/// A value as a string, in the same way.
pub(crate) fn text(value: impl Serialize) -> String {
    let mut bytes = Vec::with_capacity(128);
    serialize(&mut bytes, value).expect("keys are strings, and a vector takes all");
    String::from_utf8(bytes).expect("JSON is UTF-8")
}

/// The same, held to the limits as it grows.
pub(crate) fn text_within(value: impl Serialize, meter: &mut Meter) -> Result<String, Error> {
    let mut out = Metered { bytes: Vec::new(), meter };
    serialize(&mut out, value)
        .map_err(|error| error.downcast::<Error>().expect("only the meter stops the writing"))?;
    Ok(String::from_utf8(out.bytes).expect("JSON is UTF-8"))
}

struct Metered<'m> {
    bytes: Vec<u8>,
    meter: &'m mut Meter,
}

impl Write for Metered<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.bytes.extend_from_slice(bytes);
        let outcome = self.meter.tick(4).and_then(|()| self.meter.fits(self.bytes.capacity()));
        outcome.map_err(io::Error::other)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Compact JSON that is also safe in a terminal, and inside an HTML `<script>` element.
struct Style;

impl Formatter for Style {
    /// A fragment is all the text between two of JSON's own escapes, so it never divides a `</`.
    /// That is why no string may be given in pieces, through `collect_str`.
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        let (bytes, mut written) = (text.as_bytes(), 0);
        if bytes.iter().fold(false, |found, &byte| found | (byte == b'<') | (byte >= 0x7f)) {
            for (at, character) in text.char_indices() {
                // Only `</` and `<!` mean anything inside a script element.
                let is_markup = character == '<' && text[at + 1..].starts_with(['/', '!']);
                if is_markup
                    || character.is_control()
                    || matches!(character, '\u{2028}' | '\u{2029}')
                {
                    out.write_all(&bytes[written..at])?;
                    write!(out, "\\u{:04x}", u32::from(character))?;
                    written = at + character.len_utf8();
                }
            }
        }
        out.write_all(&bytes[written..])
    }

    /// As released output has them: `1e-5` and `1e16`, not `0.00001` and `1e+16`.
    fn write_f64<W: ?Sized + Write>(&mut self, out: &mut W, number: f64) -> io::Result<()> {
        write!(out, "{number:?}")
    }

    fn write_f32<W: ?Sized + Write>(&mut self, out: &mut W, number: f32) -> io::Result<()> {
        write!(out, "{number:?}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Cancel, Limit, Limits};

    #[test]
    fn a_record_keeps_its_order_and_the_form_of_its_numbers() {
        let record = object! {
            numbers: array([1e-5, 2.0, 1e16, f64::NEG_INFINITY, f64::NAN]),
            #[serde(flatten)] inner: object! { r#move: None::<bool>, count: 3 },
            #[serde(flatten)] absent: false.then_some(object! { error: "" }),
        };
        assert_eq!(text(record), r#"{"numbers":[1e-5,2.0,1e16,null,null],"move":null,"count":3}"#);
    }

    #[test]
    fn text_reads_back_and_stays_text() {
        for word in
            ["", "a\"b'\\N", "</script><!--<", "é<\n/日本語</", "\0\x1b\x7f\u{9b}\t\u{2028}"]
        {
            let json = text(word);
            assert_eq!(serde_json::from_str::<String>(&json).unwrap(), word);
            assert!(!json.contains("</") && !json.contains("<!"), "{json}");
            assert!(!json.contains(|c: char| c.is_control() || c == '\u{2028}'), "{json}");
        }
    }

    #[test]
    fn an_endless_array_meets_the_limit() {
        let limits = Limits { max_memory: 1 << 10, ..Limits::default() };
        let refusal = text_within(array(0..), &mut Meter::new(&limits, &Cancel::new()));
        assert_eq!(refusal, Err(Limit::Memory(1 << 10).into()));
    }
}
