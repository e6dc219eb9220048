//! Wrappers that print users' text so that it stays text in each output format.

use std::fmt::{self, Write};

/// A CSV field of text, quoted if need be. Print numbers without it, or `-1` turns into text.
pub(crate) struct CsvField<'a>(pub &'a str);

/// A DOT label, with its quotes. A line feed starts a new, centred line.
pub(crate) struct DotString<'a>(pub &'a str);

/// The text of an element or of a quoted attribute, in XML, SVG or HTML.
pub(crate) struct XmlText<'a>(pub &'a str);

/// Text for one line of a terminal or a picture, with control characters made visible.
pub(crate) struct Visible<'a>(pub &'a str);

impl fmt::Display for CsvField<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Spreadsheets run these as formulas even in quotes, unless an apostrophe comes first.
        let formula = self.0.trim_start().starts_with(['=', '+', '-', '@']);
        // Some locales split at semicolons, which would let a formula begin inside the field.
        let quoted = formula || self.0.contains([',', ';', '"', '\n', '\r', '\t']);
        let quote = if quoted { "\"" } else { "" };
        write!(f, "{quote}{}", if formula { "'" } else { "" })?;
        for character in self.0.chars() {
            match character {
                '"' => f.write_str("\"\"")?,
                '\n' | '\r' | '\t' => f.write_char(character)?,
                other => f.write_char(visible(other))?,
            }
        }
        f.write_str(quote)
    }
}

impl fmt::Display for DotString<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Graphviz refuses a quoted string of over 16 KiB, but joins shorter ones with `+`.
        const PIECE: usize = 2000;
        f.write_char('"')?;
        for (count, character) in self.0.chars().enumerate() {
            if count > 0 && count % PIECE == 0 {
                f.write_str("\" + \"")?;
            }
            match character {
                '"' => f.write_str("\\\"")?,
                '\\' => f.write_str("\\\\")?,
                '\n' => f.write_str("\\n")?,
                // Graphviz expands HTML entities even in plain labels.
                '&' => f.write_str("&amp;")?,
                other => f.write_char(visible(other))?,
            }
        }
        f.write_char('"')
    }
}

impl fmt::Display for XmlText<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\'' => f.write_str("&#39;"),
            '\n' | '\t' => f.write_char(character),
            // XML cannot hold most control characters, even as references.
            other => f.write_char(visible(other)),
        })
    }
}

impl fmt::Display for Visible<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| f.write_char(visible(character)))
    }
}

/// The character itself, or a stand-in if it would steer a terminal or spoil a document.
#[inline]
pub(crate) fn visible(character: char) -> char {
    const CONTROL_PICTURES: u32 = 0x2400;
    match character {
        '\0'..='\x1f' => char::from_u32(CONTROL_PICTURES + u32::from(character)).unwrap_or('?'),
        '\x7f' => '␡',
        // Further controls, line separators, changes of writing direction and non-characters.
        '\u{80}'..='\u{9f}'
        | '\u{2028}'..='\u{202e}'
        | '\u{2066}'..='\u{2069}'
        | '\u{fffe}'
        | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
        other => other,
    }
}

/// The beginning of a user's text, fit to stand in a message of one line.
pub(crate) fn excerpt(text: &str) -> String {
    const LENGTH: usize = 100;
    let mut shown = String::with_capacity(text.len().min(LENGTH));
    for (index, character) in text.chars().enumerate() {
        match character {
            _ if index == LENGTH => return shown + "…",
            '\t' => shown.push(' '),
            // The marks of zero width are spelled out, or two names would look the same.
            '\u{200b}' | '\u{2060}' | '\u{feff}' => shown.extend(character.escape_unicode()),
            _ if character.is_control() => shown.extend(character.escape_unicode()),
            _ => shown.push(character),
        }
    }
    shown
}

#[cfg(test)]
mod tests {
    use super::*;

    const AWKWARD: [&str; 8] =
        ["", "a\"b'", "\\N\\", "</script><!--&amp;]]>", "x,y;z", "a\nb\tc", "日本語", "é\u{301}"];

    #[test]
    fn csv_reads_back_and_holds_no_formula() {
        let read = |text: &str| {
            let line = format!("first,{}\n", CsvField(text));
            let mut reader =
                csv::ReaderBuilder::new().has_headers(false).from_reader(line.as_bytes());
            reader.records().next().unwrap().unwrap()[1].to_owned()
        };
        AWKWARD.into_iter().for_each(|text| assert_eq!(read(text), text));
        for formula in ["=1+1", "+a", "-LRB-", "@SUM(A1)", " =1", "\t=1"] {
            assert_eq!(read(formula), format!("'{formula}"));
        }
    }

    #[test]
    fn xml_reads_back() {
        let read = |text: &str| {
            let xml = format!("<a b='{0}' c=\"{0}\">{0}</a>", XmlText(text));
            let document = roxmltree::Document::parse(&xml).unwrap();
            document.root_element().text().unwrap_or_default().to_owned()
        };
        AWKWARD.into_iter().for_each(|text| assert_eq!(read(text), text));
        assert_eq!(read("\0\x1b\u{ffff}"), "␀␛\u{fffd}");
    }

    #[test]
    fn dot_has_no_live_escapes() {
        assert_eq!(DotString("\\N\"&lt;\0\n").to_string(), r#""\\N\"&amp;lt;␀\n""#);
        let long = DotString(&"&".repeat(10_000)).to_string();
        assert!(long.split(" + ").all(|piece| piece.len() < 16_384));
    }
}
