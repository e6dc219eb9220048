//! Files and streams as people save them.

use std::io::{self, Read};

use parsewood::input::{LineError, Lines, Suite, decode, decode_as};
use parsewood::{Grammar, Limit, Limits, Sentence};

use crate::grammar;

/// The text with each kind of spacing and line end, in each encoding that can hold it.
fn variants(text: &str) -> Vec<Vec<u8>> {
    let texts = [
        text.to_string(),
        text.replace(' ', "\t"),
        text.replace(' ', "\u{a0}"),
        text.replace('\n', "  \n"),
        text.replace('\n', "\n\n"),
        text.replace('é', "e\u{301}"),
        text.trim_end().to_string(),
    ];
    let mut files = Vec::new();
    for text in texts.iter().flat_map(|t| ["\n", "\r\n", "\r"].map(|end| t.replace('\n', end))) {
        let windows = text.chars().map(|c| if c == 'œ' { Ok(0x9c) } else { u8::try_from(c) });
        files.extend(windows.collect::<Result<Vec<u8>, _>>());
        for text in [format!("\u{feff}{text}"), text] {
            files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            files.push(text.into_bytes());
        }
    }
    files
}

/// Gives out one piece for each read, and fails after the last as a stand-in for waiting.
struct Pieces<I>(I);

impl<'a, I: Iterator<Item = &'a [u8]>> Read for Pieces<I> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.next().ok_or(io::ErrorKind::WouldBlock)?.read(buffer)
    }
}

fn in_pieces(bytes: &[u8], size: usize) -> impl Read {
    Pieces(bytes.chunks(size).chain([&[][..]]))
}

#[test]
fn grammars_read_the_same() {
    let text = "# Menu\nS -> Entrée 'café' [0.5] | \\\n 'œuf' [0.5]\nEntrée -> 'pâté' [1]\n";
    for file in variants(text) {
        assert_eq!(Grammar::from_bytes(&file, &Limits::default()), Ok(grammar(text)), "{file:?}");
    }
}

#[test]
fn sentences_read_the_same_however_the_bytes_arrive() {
    for lines in [["un café", "œuf à la coque"], ["a", "é"]] {
        for file in variants(&format!("{}\n{}\n", lines[0], lines[1])) {
            for size in [1, 2, 3, 1000] {
                let read = Lines::new(in_pieces(&file, size), &Limits::default());
                let read: Vec<_> = read.map(|line| line.unwrap().text).collect();
                assert!(read.iter().eq(decode(&file).lines()), "{file:?} by {size}: {read:?}");
                let sentences = read.iter().map(Sentence::from).filter(|s| !s.is_empty());
                assert!(sentences.eq(lines.map(Sentence::from)), "{file:?} by {size}: {read:?}");
            }
        }
    }
}

#[test]
fn suites_read_the_same() {
    for file in variants("# Menu\n2 : un café\nFalse : œuf\n") {
        let cases = Suite::new(&file[..], &Limits::default()).map(Result::unwrap);
        let cases = cases.map(|c| format!("{} {}", c.expectation.unwrap(), Sentence::from(c.text)));
        assert_eq!(cases.collect::<Vec<_>>(), ["2 un café", "False œuf"], "{file:?}");
    }
}

#[test]
fn other_scripts_are_recognised_in_utf_16_without_a_mark() {
    let text = "они ловят рыбу\n他们 钓鱼\n";
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        assert_eq!(decode(&text.encode_utf16().flat_map(order).collect::<Vec<_>>()), text);
    }
}

#[test]
fn stray_zeros_do_not_make_utf_16() {
    for text in ["one stray\0 zero\n", "fish\0\n", "a\0 b\n", "True : \0 \0 \0\n"] {
        assert_eq!(decode(text.as_bytes()), text);
    }
}

#[test]
fn a_long_file_may_change_its_encoding_and_line_ends_anywhere() {
    let filler = "plain\n".repeat(2000);
    let file = [b"caf\xe9\r\n", filler.as_bytes(), "\u{feff}café\r".as_bytes()].concat().repeat(3);
    assert_eq!(decode(&file), format!("café\n{filler}café\n").repeat(3));
}

#[test]
fn a_whole_line_is_given_without_waiting_for_more() {
    for line in [&b"a\n"[..], b"a\r", b"a\r\n", b"\xff\xfea\0\n\0", b"\0a\0\r"] {
        let mut lines = Lines::new(Pieces([line].into_iter()), &Limits::default());
        assert_eq!(lines.next().unwrap().unwrap().text, "a");
        assert!(!lines.is_ready());
        assert!(matches!(lines.next(), Some(Err(LineError::Io(_)))));
        assert!(lines.next().is_none());
    }
}

#[test]
fn a_line_over_the_limit_costs_one_line() {
    let mut limits = Limits::default();
    limits.max_line_length = 4;
    let endless = io::repeat(b'x').take(100 << 20);
    let read = Lines::new(b"four\r\n".chain(endless).chain(&b"\r\nnext\nfive!"[..]), &limits);
    let read = read.map(|line| match line {
        Ok(line) => (line.number, line.text),
        Err(LineError::TooLong { number, limit: Limit::LineLength(4) }) => (number, "long".into()),
        Err(other) => panic!("{other}"),
    });
    assert!(read.eq((1..).zip(["four", "long", "next", "long"].map(String::from))));
}

#[test]
fn a_stream_says_when_later_bytes_overturn_an_earlier_line() {
    let gb18030 = Some("GB18030".parse().unwrap());
    let read = |size| {
        let stream = in_pieces(b"a\n\xc3\xa8\n\xce\xd2\n\xc3\xa8\n", size);
        let mut lines = Lines::new(stream, &Limits::default()).encoding(gb18030);
        let text: String = lines.by_ref().map(|line| line.unwrap().text).collect();
        (text, lines.doubt().map(|doubt| doubt.line))
    };
    assert_eq!(read(1000), ("a猫我猫".into(), None));
    assert_eq!(read(1), ("aè我猫".into(), Some(2)));
}

#[test]
fn utf_16_with_no_sign_of_itself_can_be_named() {
    let named = Some("utf_16_be".parse().unwrap());
    let bytes: Vec<u8> = "他们钓鱼".encode_utf16().flat_map(u16::to_be_bytes).collect();
    for file in [&bytes[..], "他们钓鱼".as_bytes()] {
        assert_eq!(decode_as(file, named).unwrap().text, "他们钓鱼");
        let mut lines = Lines::new(file, &Limits::default()).encoding(named);
        assert_eq!(lines.next().unwrap().unwrap().text, "他们钓鱼");
    }
}
