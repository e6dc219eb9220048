//! Files give the same results however people save them.

use crate::harness::{Folder, pipe, run};

/// Every way of saving `text`, which has no character past Latin-1 but `œ`.
fn saved(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let units = || "\u{feff}".encode_utf16().chain(text.encode_utf16());
    let windows = |character| if character == 'œ' { 0x9c } else { character as u8 };
    vec![
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("byte-order mark", format!("\u{feff}{text}").into()),
        ("UTF-16LE", units().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16BE", units().flat_map(u16::to_be_bytes).collect()),
        ("Windows-1252", text.chars().map(windows).collect()),
        ("tabs", text.replace(' ', "\t").into()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
        ("blank lines and trailing spaces", text.replace('\n', "  \n \n").into()),
        ("no final newline", text.trim_end().into()),
        ("decomposed accents", text.replace('é', "e\u{301}").into()),
    ]
}

const GRAMMAR: &str = "S -> N 'et' N\nN -> 'café' | 'œuf'\n";

/// Checks what a command prints, with its last argument saved in every way.
#[track_caller]
fn check(arguments: &[&str], text: &str, expected: &str) {
    let folder = Folder::new();
    for (way, bytes) in saved(text) {
        let run = run(&[arguments, &[&folder.file("saved", bytes)]].concat()).exits(0);
        assert_eq!((&*run.stdout, &*run.stderr), (expected, ""), "{way}");
    }
}

#[test]
fn grammars() {
    check(&["count", "-s", "cafe\u{301} et œuf"], GRAMMAR, "1 : café et œuf\n");
}

#[test]
fn sentences_and_suites() {
    let folder = Folder::new();
    let grammar = folder.file("grammar", GRAMMAR);
    let suite = "1 : café et œuf\n1 : œuf et café\n";
    check(&["count", &grammar], "café et œuf\nœuf et café\n", suite);
    check(&["test", &grammar], suite, "2 passed, 0 failed\n");
}

#[test]
fn treebanks() {
    let tree = "(TOP (NP (N café) (N œuf)))\n";
    check(&["treebank"], "( (NP (N café)\n (N œuf)) )\n", tree);
}

/// Sentences of three words, each in an encoding of its language.
const LEGACY: [(&str, &str); 9] = [
    ("gb18030", "我 喜欢 猫"),
    ("big5", "我們 喜歡 許多貓"),
    ("shift_jis", "私たちは 魚の表を 読みます"),
    ("euc-kr", "나는 고양이를 좋아한다"),
    ("koi8-r", "они ловят рыбу"),
    ("windows-1251", "они ловят рыбу"),
    ("windows-1253", "εμείς βλέπουμε γάτες"),
    ("windows-1250", "żółta gęś łowi"),
    ("iso-8859-2", "příliš žluťoučký kůň"),
];

fn encoded(text: &str, label: &str) -> Vec<u8> {
    encoding_rs::Encoding::for_label(label.as_bytes()).unwrap().encode(text).0.into()
}

fn grammar_of(sentence: &str) -> String {
    let words: Vec<_> = sentence.split(' ').map(|word| format!("'{word}'")).collect();
    format!("S -> W | W S\nW -> {}\n", words.join("\nW -> "))
}

#[test]
fn a_named_encoding_holds_for_each_file_that_is_not_utf_8() {
    let folder = Folder::new();
    for (label, sentence) in LEGACY.into_iter().chain([("iso-2022-jp", "猫 が 好き")]) {
        // The last word of the first stands alone on a line, where it is valid UTF-8.
        let lines = format!("{}\n{sentence}\n", sentence.rsplit(' ').next().unwrap());
        let expected: String = lines.lines().map(|line| format!("1 : {line}\n")).collect();
        for [of_grammar, of_input] in [[label, label], [label, "utf-8"], ["utf-8", label]] {
            let grammar = folder.file("grammar", encoded(&grammar_of(sentence), of_grammar));
            let input = folder.file("input", encoded(&lines, of_input));
            let run = run(&["count", &grammar, &input, "--encoding", label]).exits(0);
            assert_eq!((&*run.stdout, &*run.stderr), (&*expected, ""), "{label}");
        }
    }
}

#[test]
fn an_implausible_guess_draws_a_warning() {
    let folder = Folder::new();
    for (label, sentence) in LEGACY.into_iter().chain([("iso-2022-jp", "猫 が 好き")]) {
        let grammar = folder.file("grammar", encoded(&grammar_of(sentence), label));
        run(&["count", &grammar, "-s", "x"]).says("grammar: line 2: ").says("--encoding");
        let input = encoded(&format!("b\n{sentence}\n{sentence}\n"), label);
        let run = pipe(input, &["count", "corpora/catalan.cfg"]).says("standard input: line 2: ");
        assert_eq!(run.stderr.matches("--encoding").count(), 1, "{label}");
    }
    for sentence in [
        "où est l'œuf à 5 £",
        "¿qué año será?",
        "Größe für Bär",
        "não há ação",
        "på øen",
        "a × b ÷ c ¬ d ± £5",
    ] {
        let run = pipe(encoded(sentence, "windows-1252"), &["count", "corpora/catalan.cfg"]);
        assert_eq!(run.stdout, format!("0 : {sentence}\n"));
        assert!(!run.stderr.contains("--encoding"), "{run:?}");
    }
}

#[test]
fn a_named_encoding_for_damaged_utf_8_draws_a_warning() {
    let input = ["b\nони ловят рыбу и поют песни\n".as_bytes(), b"\xd0\n"].concat();
    pipe(input, &["count", "corpora/catalan.cfg", "--encoding", "koi8-r"])
        .says("line 2: the text was read as KOI8-R, but it looks more like UTF-8");
}

#[test]
fn bytes_outside_the_named_encoding_are_refused() {
    let arguments = ["count", "corpora/catalan.cfg", "--encoding", "utf-8"];
    let lines = pipe(b"b\ncaf\xe9\nb b\n", &arguments).exits(1).says("line 2: error: ");
    assert_eq!((lines.lines()[0], lines.lines()[2]), ("1 : b", "1 : b b"));
    let folder = Folder::new();
    let grammar = folder.file("grammar", b"S -> A\nA -> '\xff'\n");
    run(&["check", &grammar, "--encoding", "big5"]).exits(2).says("line 2: ").says("valid Big5");
    run(&["check", &grammar, "--encoding", "klingon"]).exits(2).says("no encoding `klingon`");
}
