//! From bytes as people save them to text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::{UnicodeNormalization, is_nfc};

/// The bytes at the start of a file that decide whether it is UTF-16.
pub(super) const SAMPLE: usize = 4096;

const UTF_8_MARK: &[u8] = "\u{feff}".as_bytes();

/// The text of a file, in NFC, with `\n` for every line end and without byte-order marks.
///
/// UTF-16 is recognised with or without a mark. In other files each line is read as UTF-8 if it is
/// valid, and otherwise as Windows-1252, which includes the letters of Latin-1.
///
/// ```
/// use parsewood::input::decode;
///
/// assert_eq!(decode(b"caf\xe9\r\ncaf\xc3\xa9\r"), "café\ncafé\n");
/// assert_eq!(decode(b"\xff\xfeh\0i\0"), "hi");
/// ```
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match utf_16(bytes) {
        Some(encoding) => {
            let (text, _) = encoding.decode_without_bom_handling(bytes);
            Cow::Owned(decode_lines(text.as_bytes()).into_owned())
        }
        None => decode_lines(bytes),
    }
}

/// As [`decode`], for bytes that are known not to be UTF-16.
pub(crate) fn decode_lines(mut bytes: &[u8]) -> Cow<'_, str> {
    /// Often only a few lines need work, such as a name in a comment. Other blocks are copied whole.
    const BLOCK: usize = 4096;
    if let Some(text) = plain(bytes) {
        return text.into();
    }
    let mut text = String::with_capacity(bytes.len() + BLOCK);
    while !bytes.is_empty() {
        let line_end = bytes.get(BLOCK..).and_then(|rest| memchr::memchr(b'\n', rest));
        let (block, rest) = bytes.split_at(line_end.map_or(bytes.len(), |end| BLOCK + end + 1));
        match plain(block) {
            Some(block) => text.push_str(block),
            None => push_lines(block, &mut text),
        }
        bytes = rest;
    }
    text.into()
}

/// The bytes as text, if decoding would leave them as they are.
fn plain(bytes: &[u8]) -> Option<&str> {
    let is_plain = bytes.is_ascii() && memchr::memchr(b'\r', bytes).is_none();
    is_plain.then(|| str::from_utf8(bytes).ok())?
}

fn push_lines(mut bytes: &[u8], text: &mut String) {
    while let Some(end) = memchr::memchr2(b'\n', b'\r', bytes) {
        text.push_str(&decode_line(&bytes[..end]));
        text.push('\n');
        bytes = &bytes[end + if bytes[end..].starts_with(b"\r\n") { 2 } else { 1 }..];
    }
    text.push_str(&decode_line(bytes));
}

/// Any line may begin with a mark, because files get concatenated.
pub(super) fn decode_line(mut bytes: &[u8]) -> Cow<'_, str> {
    while let Some(rest) = bytes.strip_prefix(UTF_8_MARK) {
        bytes = rest;
    }
    match str::from_utf8(bytes) {
        Ok(text) => nfc(text),
        // No letter of Windows-1252 changes under NFC.
        Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    }
}

/// The kind of UTF-16 in which a file that begins with these bytes is written, if any.
pub(super) fn utf_16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    let is_separator = |byte: &u8| matches!(byte, b' ' | b'\t' | b'\n' | b'\r');
    let is_control = |byte: &u8| matches!(byte, 1..=8 | 14..=31);
    let is_garbled = || str::from_utf8(sample).is_err() || sample.iter().any(is_control);
    // Stray zeros must not be enough. Either nearly all characters are Latin, or the bytes make no
    // sense as they stand and most spaces and line ends have their zero.
    let has_zeros_at = |high: usize| {
        let latin = sample.chunks_exact(2).filter(|unit| unit[high] == 0 && unit[1 - high] != 0);
        let separators = latin.clone().filter(|unit| is_separator(&unit[1 - high])).count();
        4 * latin.count() > 3 * (sample.len() / 2)
            || 2 * separators > sample.iter().copied().filter(is_separator).count() && is_garbled()
    };
    match sample {
        [0xff, 0xfe, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] => Some(UTF_16BE),
        _ if !sample.contains(&0) => None,
        _ if has_zeros_at(1) => Some(UTF_16LE),
        _ if has_zeros_at(0) => Some(UTF_16BE),
        _ => None,
    }
}

/// The text in Unicode's composed normal form.
#[inline]
pub(crate) fn nfc(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc(text) { text.into() } else { Cow::Owned(text.nfc().collect()) }
}

/// The beginning of a user's text, fit to stand in a message of one line.
pub(crate) fn excerpt(text: &str) -> String {
    const LENGTH: usize = 100;
    let mut shown = String::new();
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
