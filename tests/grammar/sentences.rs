//! Plain sentences, tagged text and suites.

use parsewood::input::{Case, Suite, SuiteError};
use parsewood::{Limits, Sentence};
use proptest::prelude::*;

fn suite(text: &str) -> Vec<Result<Case, SuiteError>> {
    Suite::new(text.as_bytes(), &Limits::default()).collect()
}

#[test]
fn every_kind_of_white_space_splits() {
    for space in ('\0'..=char::MAX).filter(|c| c.is_whitespace()) {
        assert_eq!(Sentence::from(format!("a{space}é b")), Sentence::from(["a", "é", "b"]));
    }
}

proptest! {
    #![proptest_config(crate::seeded(2000))]

    #[test]
    fn text_splits_into_its_words(text in "[a é«\t\u{a0}]{0,8}") {
        prop_assert_eq!(Sentence::from(&text), text.split_whitespace().collect::<Sentence>());
    }

    #[test]
    fn answers_read_back_as_a_suite(
        answer in "True|False|infinite|0|[1-9][0-9]{0,60}",
        words in prop::collection::vec("[#%;:'\"\\\\*1é\0]{1,3}", 0..4),
    ) {
        let case = suite(&format!("{answer} : {}\n", words.join(" "))).remove(0).unwrap();
        prop_assert_eq!(case.expectation.unwrap().to_string(), answer);
        prop_assert_eq!(Sentence::from(case.text), Sentence::from(&words[..]));
    }
}

#[test]
fn suites_have_comments_and_optional_expectations() {
    let huge = "1234567".repeat(4000);
    let text = format!("# a\n% b\n; c\n\ntrue:x\n 1_0 : at 10:30\nno claim\n{huge} : y");
    let cases = suite(&text).into_iter().map(Result::unwrap);
    let cases = cases.map(|case| (case.line, case.expectation.map(|e| e.to_string()), case.text));
    let expected = [
        (5, Some("True"), "x"),
        (6, Some("10"), "at 10:30"),
        (7, None, "no claim"),
        (8, Some(&*huge), "y"),
    ];
    assert!(cases.eq(expected.map(|(line, claim, text)| (
        line,
        claim.map(Into::into),
        text.into()
    ))));
}

#[test]
fn a_bad_expectation_costs_one_line() {
    for (line, cause) in [
        ("1,000 : a", "plain digits"),
        ("-1 : a", "negative"),
        ("  # note: a", "first column"),
        ("Tests: attachment", "title"),
        (&format!("{} : a", "9".repeat(100_001)), "--max-count-digits"),
    ] {
        let cases = suite(&format!("{line}\n1 : a"));
        let [Err(error), Ok(_)] = &cases[..] else { panic!("{line}") };
        assert!(error.to_string().starts_with("line 1: ") && error.to_string().contains(cause));
    }
}

#[test]
fn tagged_tokens_split_at_the_last_slash() {
    for (token, word, tags) in [
        ("can/MD", "can", &[("MD", 1.0)][..]),
        ("can/MD:0.7|NN:3e-1", "can", &[("MD", 0.7), ("NN", 0.3)]),
        ("can/MD|NN", "can", &[("MD", 1.0), ("NN", 1.0)]),
        ("and/or/CC", "and/or", &[("CC", 1.0)]),
        ("//SYM", "/", &[("SYM", 1.0)]),
        ("///", "/", &[("/", 1.0)]),
        ("10:30/CD", "10:30", &[("CD", 1.0)]),
        (";/::0.5|,", ";", &[(":", 0.5), (",", 1.0)]),
        ("va/VER:pres", "va", &[("VER:pres", 1.0)]),
        ("|/|", "|", &[("|", 1.0)]),
    ] {
        let sentence = Sentence::tagged(token).unwrap();
        assert_eq!(
            (sentence.word(0), &sentence.tags(0).collect::<Vec<_>>()[..]),
            (Some(word), tags)
        );
    }
}

#[test]
fn a_bad_tagged_token_is_named() {
    for (token, cause) in [
        ("can", "no tag"),
        ("can/", "no tag"),
        ("/MD", "no word"),
        ("can/MD|", "empty tag"),
        ("can/MD:0,7", "decimal comma"),
        ("can/MD:-0.3", "negative"),
        ("can/MD:nan", "finite"),
    ] {
        let error = Sentence::tagged(&format!("they/PRP {token}")).unwrap_err().to_string();
        assert!(error.contains(&format!("word 2, `{token}`")) && error.contains(cause), "{error}");
    }
}
