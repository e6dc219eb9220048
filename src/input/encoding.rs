//! From bytes as people save them to text.

use std::borrow::Cow;

use encoding_rs::{UTF_16BE, UTF_16LE};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::legacy::{Doubt, ESCAPE, Encoding, LineDecoder, Undecodable};

/// The bytes at the start of a file that decide whether it is UTF-16.
pub(super) const SAMPLE: usize = 4096;

/// The text of a file, in NFC, with `\n` for every line end and without byte-order marks.
///
/// UTF-16 is recognised with or without a mark. In other files each line is read as UTF-8 if it is
/// valid, and otherwise as Windows-1252, which includes the letters of Latin-1. [`decode_as`] also
/// says whether that guess is plausible.
///
/// ```
/// use parsewood::input::decode;
///
/// assert_eq!(decode(b"caf\xe9\r\ncaf\xc3\xa9\r"), "café\ncafé\n");
/// assert_eq!(decode(b"\xff\xfeh\0i\0"), "hi");
/// ```
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    decode_as(bytes, None).expect(ALWAYS_GUESSED).text
}

const ALWAYS_GUESSED: &str = "all bytes mean something in Windows-1252";

/// What [`decode_as`] makes of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoded<'b> {
    /// The text, as [`decode`] gives it.
    pub text: Cow<'b, str>,
    /// The reason to warn, if no encoding was named and the guess is implausible.
    pub doubt: Option<Doubt>,
}

/// As [`decode`], but a file that is not in Unicode is read in `encoding`, if there is one. Only then
/// can it fail.
///
/// ```
/// use parsewood::input::decode_as;
///
/// let bytes = b"\xcf\xce\xc9 \xcc\xcf\xd7\xd1\xd4 \xd2\xd9\xc2\xd5";
/// assert_eq!(decode_as(bytes, Some("koi8-r".parse()?))?.text, "они ловят рыбу");
/// assert!(decode_as(bytes, None)?.doubt.is_some());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn decode_as(bytes: &[u8], encoding: Option<Encoding>) -> Result<Decoded<'_>, Undecodable> {
    let mut decoder = LineDecoder::new(encoding);
    let text = match utf_16(bytes, &decoder) {
        Some(wide) => {
            decode_lines(wide.decode_without_bom_handling(bytes).0.as_bytes()).into_owned().into()
        }
        None => decode_by(&mut decoder, bytes)?,
    };
    Ok(Decoded { text, doubt: decoder.doubt })
}

/// As [`decode`], for bytes that are known not to be UTF-16.
pub(crate) fn decode_lines(bytes: &[u8]) -> Cow<'_, str> {
    decode_by(&mut LineDecoder::default(), bytes).expect(ALWAYS_GUESSED)
}

fn decode_by<'b>(
    decoder: &mut LineDecoder,
    mut bytes: &'b [u8],
) -> Result<Cow<'b, str>, Undecodable> {
    /// Often only a few lines need work, such as a name in a comment. Other blocks are copied whole.
    const BLOCK: usize = 4096;
    if let Some(text) = plain(bytes) {
        return Ok(text.into());
    }
    decoder.survey(bytes);
    let (mut text, mut number) = (String::with_capacity(bytes.len() + BLOCK), 1);
    while !bytes.is_empty() {
        let line_end = bytes.get(BLOCK..).and_then(|rest| memchr::memchr(b'\n', rest));
        let mut block;
        (block, bytes) = bytes.split_at(line_end.map_or(bytes.len(), |end| BLOCK + end + 1));
        if let Some(block) = plain(block) {
            text.push_str(block);
            number += memchr::memchr_iter(b'\n', block.as_bytes()).count();
            continue;
        }
        while let Some(end) = memchr::memchr2(b'\n', b'\r', block) {
            text.push_str(&decoder.decode(&block[..end], number)?);
            text.push('\n');
            number += 1;
            block = &block[end + if block[end..].starts_with(b"\r\n") { 2 } else { 1 }..];
        }
        text.push_str(&decoder.decode(block, number)?);
    }
    Ok(text.into())
}

/// The bytes as text, if decoding would leave them as they are. ISO-2022-JP has escapes.
fn plain(bytes: &[u8]) -> Option<&str> {
    let is_plain = bytes.is_ascii() && memchr::memchr2(b'\r', ESCAPE, bytes).is_none();
    is_plain.then(|| str::from_utf8(bytes).ok())?
}

/// The kind of UTF-16 in which a file that begins with these bytes is written, if any.
pub(super) fn utf_16(
    bytes: &[u8],
    decoder: &LineDecoder,
) -> Option<&'static encoding_rs::Encoding> {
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
        _ if !sample.contains(&0) => decoder.named_utf_16(sample),
        _ if has_zeros_at(1) => Some(UTF_16LE),
        _ if has_zeros_at(0) => Some(UTF_16BE),
        _ => decoder.named_utf_16(sample),
    }
}

/// The text in Unicode's composed normal form.
#[inline]
pub(crate) fn nfc(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc(text) { text.into() } else { Cow::Owned(text.nfc().collect()) }
}
