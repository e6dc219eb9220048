//! Treebanks that depart from Penn's layout, and texts that only seem to.

use std::fs;

use parsewood::Limits;
use parsewood::treebank::Convention::{self, *};
use parsewood::treebank::{Finding, Normalization, Reading, Treebank, tagged_words};

use crate::{lines, treebank};

/// Each normalised sentence as `word/TAG`, with a bar between sentences.
fn tagged(treebank: &Treebank) -> String {
    let token = |(word, tag)| format!("{word}/{tag}");
    let sentence = |tree| tagged_words(tree).map(token).collect::<Vec<_>>().join(" ");
    let clean = treebank.normalized(Normalization::default());
    clean.trees().map(sentence).collect::<Vec<_>>().join(" | ")
}

fn findings(treebank: &Treebank) -> Vec<Finding> {
    treebank.notes().iter().map(|note| note.finding).collect()
}

fn read_by(text: &str, layout: &[(Convention, bool)]) -> Option<Treebank> {
    let mut reading = Reading::default();
    reading.layout = layout.to_vec();
    Treebank::read_with(text.as_bytes(), &reading, &Limits::default()).ok()
}

/// A text, the conventions that it shows, and its sentences.
const SHOWN: &[(&str, &[Convention], &str)] = &[
    ("<P><S ID=1>( (S (N a)) )</S><S ID=2>(N b)</S>\n<T>(a remark)</T>", &[Markup], "a/N | b/N"),
    ("7\t(S (N a))\nf.8 (S\n (N b))\nf\tb (c)\t(S (N c))", &[IdColumn], "a/N | b/N | c/N"),
    ("#1\t(S (N a))\n#2\t(S (N b))", &[IdColumn], "a/N | b/N"),
    (r"(S (X (N a) (P \)) ) (V b))", &[Escapes], "a/N )/P b/V"),
    (r"(S (P \() (N a\(s\)) (P \)))", &[Escapes], "(/P a(s)/N )/P"),
    ("(S (L () (N a) (R )))", &[RawBrackets], "(/L a/N )/R"),
    ("(S (N 1) (PU )) (V b))", &[RawBrackets], "1/N )/PU b/V"),
    ("(S (( () (N fern(s)) () )))", &[RawBrackets], "(/-LRB- fern(s)/N )/-RRB-"),
    ("(S ($( \") (NN Moos) ($( ())", &[RawBrackets], "\"/$[ Moos/NN (/$["),
    ("(S (CD 2\u{a0}3/4) (CD 1\u{202f}000\u{a0}))", &[HardSpaces], "2_3/4/CD 1_000/CD"),
    ("(S (NP-SUJ (N##lem=a|g=f## a)) (V-HD##_## b))", &[Features], "a/N b/V"),
    ("( (CODE <P_2>))\n( (IP (N a) (CODE {x}) (META (N b))) (ID T,1))", &[Metadata], "a/N b/N"),
    ("( (META (ID-LOCAL 1) (URL x)) (S (N a)))", &[Metadata], "a/N"),
    ("(IP (N a) (ID 1_tale;JP))", &[Metadata], "a/N"),
    (
        "( (IP (NP-SBJ *con*) (C 0) (P 0) (NUM 0) (VB *) (NP *-1) (N a)) (ID T,1))",
        &[Metadata, Traces],
        "0/NUM a/N",
    ),
    ("(S (NP-SBJ *hearer*) (C 0) (Z 0) (N 0) (P *LRB*))", &[Traces], "0/Z 0/N *LRB*/P"),
    ("(S (NP (N (ferns))) (V (grow)) (. (.)))", &[BracketedWords], "ferns/N grow/V ./."),
    ("(S (N a) (,) (X («)) (Adv) (.))", &[BareMarks], "a/N ,/, «/« ./."),
    (
        "(S (d Los el) (n pinos pino) (Z 0 0) (v van ir) (F . .))",
        &[Lemmas],
        "Los/d pinos/n 0/Z van/v ./F",
    ),
    ("(S (sn.e *0*) (v crecen crecer) (r hoy hoy))", &[Lemmas, Traces], "crecen/v hoy/r"),
    ("(S (n pinos pino m.p) (v van ir 3.p) (r hoy hoy -))", &[Lemmas], "pinos/n van/v hoy/r"),
    (
        "(IP (N-N mosi$-mosi) (D-N $nn-hinn) (, ---) (N e-mails-email) (N Ab-Cd-ab-cd) (V er-vera))",
        &[HyphenLemmas],
        "mosi$/N $nn/D -/, e-mails/N Ab-Cd/N er/V",
    ),
    ("(S (N 0=a) (X (V 1==) (N 2=b)))", &[NumberedWords], "a/N =/V b/N"),
    (
        "(fcl (np-SBJ (pron-det a)) (v-fin b) (A-B<+prp c))",
        &[WholeTags],
        "a/pron-det b/v-fin c/A-B<+prp",
    ),
];

#[test]
fn a_convention_that_the_text_shows_is_followed_and_noted() {
    for &(text, conventions, sentences) in SHOWN {
        let read = treebank(text);
        assert_eq!(tagged(&read), sentences, "{text}");
        let assumed: Vec<_> = conventions.iter().map(|&it| Finding::Assumed(it)).collect();
        assert_eq!(findings(&read), assumed, "{text}");
    }
}

#[test]
fn each_can_be_imposed_in_silence_or_ruled_out() {
    for &(text, conventions, sentences) in SHOWN {
        let all: Vec<_> =
            Convention::ALL.iter().map(|it| (*it, conventions.contains(it))).collect();
        let imposed = read_by(text, &all).unwrap();
        assert_eq!((tagged(&imposed).as_str(), findings(&imposed)), (sentences, vec![]));
        for &convention in conventions {
            let without = read_by(text, &[(convention, true), (convention, false)]);
            assert_ne!(without.map(|it| tagged(&it)).as_deref(), Some(sentences), "{text}");
        }
    }
}

#[test]
fn without_evidence_a_text_is_read_as_it_stands() {
    for text in [
        "(S (CD 0) (SYM *) (NN *really*) (C 0))",
        "(S (NP (-NONE- *)) (NN *pro*))",
        "(S (NP-SB (ART-NK der)) (VVFIN-HD bellt))",
        "(smain (np-su (n-hd kat)) (v-hd slaapt))",
        "(S (NP the dog) (VP chased cats))",
        "(S (NP NNP NNP) (VP VB VBN))",
        "(S (S b b) (S b b))",
        "(S (J well-known) (N follow-up) (J so-so))",
        "(S (ID x) (OP =) (CODE 7))",
        "(TOP (E (N 1)) (ID x))",
        "(S (N a) (SYM \\ ) (X (Adv )))",
        "(S (A (E )) (B (E )) a)",
        "(TOP ( ))",
        "(S (EQ 1=1))",
    ] {
        let read = treebank(text);
        assert_eq!((lines(&read), findings(&read)), (vec![text.to_owned()], vec![]));
    }
}

#[test]
fn what_fits_but_is_not_shown_is_only_noted() {
    let pairs = "(S (v went go) (v was be))\n".repeat(5);
    for (text, convention, sentence) in
        [(&*pairs, Lemmas, "went/v was/v"), ("(S (N a) (--))", BareRuns, "a/N --/--")]
    {
        let read = treebank(text);
        assert_eq!(findings(&read), [Finding::Possible(convention)]);
        assert!(!tagged(&read).starts_with(sentence));
        assert!(tagged(&read_by(text, &[(convention, true)]).unwrap()).starts_with(sentence));
    }
}

#[test]
fn a_small_file_follows_its_corpus_unless_it_speaks_against_it() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("a", "\n(S (v fue ir))"),
        ("b", "(S (n pinos pino) (v crecen crecer))"),
        ("c", "(S (NP the dog) (V saw) (N us))"),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let read = Treebank::load([folder.path()], &Limits::default()).unwrap();
    assert_eq!(tagged(&read), "fue/v | pinos/n crecen/v | the/the dog/dog saw/V us/N");
    let [note] = read.notes() else { panic!("{:?}", read.notes()) };
    assert!(note.to_string().ends_with("a, line 2: assumed that leaves are `(tag word lemma)`"));
}

#[test]
fn a_trace_without_a_tag_can_be_kept() {
    let mut keep = Normalization::default();
    keep.keep_empty = true;
    let kept = treebank("(S (NP-SBJ *T*-1) (V go))").normalized(keep);
    assert_eq!(lines(&kept), ["(TOP (S (NP (-NONE- *T*-1)) (V go)))"]);
}

#[test]
fn comments_may_take_many_lines() {
    let text = "/~*\nthe (text\n\n*~/\n/* a */ (S a) /* (S b)\n*/\n// (S c)\n(S d))";
    assert_eq!(text.parse::<Treebank>().unwrap_err().line, Some(8));
    assert_eq!(lines(&treebank(text.strip_suffix(')').unwrap())), ["(S a)", "(S d)"]);
}

#[test]
fn an_encoding_is_named_or_doubted() {
    let bytes = b"(S (N \xcf\xce\xc9) (V \xcc\xcf\xd7\xd1\xd4) (N \xd2\xd9\xc2\xd5))";
    let mut reading = Reading::default();
    let guessed = Treebank::read_with(&bytes[..], &reading, &Limits::default()).unwrap();
    assert!(matches!(findings(&guessed)[..], [Finding::Encoding(_)]));
    reading.encoding = Some("koi8-r".parse().unwrap());
    let named = Treebank::read_with(&bytes[..], &reading, &Limits::default()).unwrap();
    assert_eq!((tagged(&named).as_str(), findings(&named)), ("они/N ловят/V рыбу/N", vec![]));
}
