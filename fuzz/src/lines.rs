//! The readers of lines, suites and tagged text.

use std::io::{self, Read};

use parsewood::analyzer::Standing;
use parsewood::input::{Case, Lines, Suite, TextFormat, decode, decode_as};
use parsewood::{Analyzer, Limits, Parser, Sentence};

use super::limits;

/// Read as a stream, a file has the lines that it has when read whole, and a bad line costs one line.
pub fn check(bytes: &[u8]) {
    let whole = decode(bytes);
    let expected: Vec<_> = whole.lines().map(|line| Some(line.to_owned())).collect();
    let lines = read(bytes, &limits());
    // A last line that holds only a byte-order mark is blank in a stream, and absent from a text.
    let is_blank = |line: &Option<String>| line.as_deref() == Some("");
    let extra = lines.len() == expected.len() + 1 && lines.last().is_some_and(is_blank);
    assert_eq!(lines[..lines.len() - usize::from(extra)], expected);

    let mut short = limits();
    short.max_line_length = 16;
    let kept = read(bytes, &short);
    assert_eq!(kept.len(), lines.len());
    assert!(kept.iter().zip(&lines).all(|(kept, line)| kept.is_none() || kept == line));

    // Without a mark, UTF-16 is guessed from whatever has arrived when the first line ends.
    if !bytes.contains(&0) || bytes.starts_with(b"\xff\xfe") || bytes.starts_with(b"\xfe\xff") {
        let step = 1 + bytes.len() % 5;
        assert_eq!(read(Trickle { bytes, step }, &limits()), lines);
        assert_eq!(read(Trickle { bytes, step }, &short), kept);
    }

    check_named(bytes);
    for case in Suite::new(bytes, &limits()) {
        match case {
            Ok(case) => check_case(&case),
            Err(error) => assert!(error.to_string().starts_with("line ")),
        }
    }
}

/// Under a named encoding too, a stream that arrives at once has the file's lines, or its first fault.
fn check_named(bytes: &[u8]) {
    const NAMES: [&str; 6] = ["utf-8", "gb18030", "shift_jis", "koi8-r", "iso-2022-jp", "utf-16le"];
    let encoding = NAMES[bytes.len() % NAMES.len()].parse().ok();
    let file = [&bytes[..bytes.len().min(2000)], b"\n"].concat();
    let lines = Lines::new(&file[..], &limits()).encoding(encoding);
    let lines: Result<Vec<_>, _> = lines.map(|line| line.map(|line| line.text)).collect();
    match decode_as(&file, encoding) {
        Ok(whole) => assert!(
            lines
                .unwrap()
                .iter()
                .filter(|it| !it.is_empty())
                .eq(whole.text.lines().filter(|it| !it.is_empty()))
        ),
        Err(error) => assert_eq!(lines.unwrap_err().to_string(), error.to_string()),
    }
}

fn check_case(case: &Case) {
    if let Some(expectation) = &case.expectation {
        let line = format!("# A title\n{expectation} : {}", case.text);
        let again = Suite::new(line.as_bytes(), &limits()).next().unwrap().unwrap();
        assert_eq!((&again.expectation, &again.text), (&case.expectation, &case.text));
        if expectation.is_of_tree() {
            check_tree(&case.text);
        }
    }
    let plain = Sentence::from(&case.text);
    assert_eq!(Sentence::from(plain.to_string()), plain);
    if let Ok(tagged) = Sentence::tagged(&case.text) {
        assert_eq!(tagged.len(), plain.len());
        let mut tags = (0..tagged.len()).flat_map(|position| tagged.tags(position));
        assert!(tags.all(|(tag, weight)| !tag.is_empty() && weight.is_finite() && weight >= 0.0));
    }
}

/// A tree that can be read has the words of its sentence, and is among the parses unless it is absent.
fn check_tree(text: &str) {
    for grammar in ["S -> S* /.+/?", "%start S \n S[W=?w] -> S* ?w=/.+/"] {
        let parser = Parser::builder(&grammar.parse().unwrap()).limits(limits()).build().unwrap();
        let analyzer = Analyzer::from(parser);
        for format in [TextFormat::Words, TextFormat::Tagged] {
            let Ok((tree, sentence)) = analyzer.read_tree(text, format) else { continue };
            assert_eq!(tree.words().count(), sentence.len());
            let Some(Ok(analysis)) = (sentence.len() < 8).then(|| analyzer.analyze(sentence))
            else {
                continue;
            };
            if let (Ok(has), Ok(mismatch)) = (analysis.has(&tree), analysis.check_best(&tree)) {
                assert_eq!(has, mismatch.is_none_or(|it| it.standing != Standing::Absent));
            }
        }
    }
}

/// Each line's text, or `None` if it is too long.
fn read(stream: impl Read, limits: &Limits) -> Vec<Option<String>> {
    let lines = (1..).zip(Lines::new(stream, limits)).map(|(number, line)| {
        line.ok().inspect(|line| assert_eq!(line.number, number)).map(|line| line.text)
    });
    lines.collect()
}

/// A pipe that gives a few bytes at a time.
pub(super) struct Trickle<'a> {
    pub bytes: &'a [u8],
    pub step: usize,
}

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&mut self.bytes).take(self.step as u64).read(buffer)
    }
}
