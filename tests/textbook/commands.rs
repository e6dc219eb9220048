//! What scripts rely on in `table`, `check`, `trace`, `pda` and `cyk`. The manual shows their text.

use serde_json::{Value, json};

/// The exit code, standard output and standard error of a command line and one sentence, if any.
fn run(line: &str, sentence: Option<&str>) -> (i32, String, String) {
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_parsewood"));
    command.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/corpora")).args(line.split(' '));
    let output = command.args(sentence.iter().flat_map(|text| ["-s", text])).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

fn record(line: &str, sentence: Option<&str>) -> Value {
    serde_json::from_str(&run(&format!("{line} --format json"), sentence).1).unwrap()
}

#[test]
fn table_and_check_have_their_fixed_fields() {
    let table = record("table dangling-else.cfg", None);
    assert_eq!((&table["states"], table["conflicts"].as_array().unwrap().len()), (&json!(9), 1));
    assert_eq!(record("check expressions.cfg", None)["class"], "slr");
    let cyclic = record("check cyclic.cfg", None);
    assert_eq!(cyclic.get("class"), Some(&Value::Null));
    assert_eq!(cyclic["warnings"][0]["kind"], "cycle");
}

#[test]
fn a_limit_is_named_and_leaves_the_class_unknown() {
    for command in ["table", "check"] {
        let (code, _, notes) = run(&format!("{command} expressions.cfg --max-states 3"), None);
        assert!(code == 1 && notes.contains("--max-states"), "{notes}");
    }
    assert!(record("check expressions.cfg --max-states 3", None)["error"].is_string());
}

#[test]
fn trace_splits_refuses_or_shifts_at_a_conflict() {
    let sentence = Some("if c then if c then go else go");
    let split = record("trace dangling-else.cfg", sentence);
    assert_eq!((&split["deterministic"], &split["accepted"]), (&json!(false), &json!(true)));
    let (code, _, notes) = run("trace dangling-else.cfg --deterministic", sentence);
    assert!(code == 2 && notes.contains("shift/reduce conflict in state 6"), "{notes}");
    let shifted = record("trace dangling-else.cfg --prefer-shift --compress", sentence);
    assert_eq!(shifted["tree"], "(S if c then (S if c then (S go) else (S go)))");
}

#[test]
fn the_picture_of_several_sentences_is_one_document() {
    let (_, picture, notes) = run("trace catalan.cfg --format svg -s b", Some("b b"));
    assert!(roxmltree::Document::parse(&picture).is_ok() && notes.contains("line 1"), "{notes}");
}

#[test]
fn every_parser_reads_words_as_the_options_say() {
    for command in ["trace", "pda", "cyk", "cyk --parallel"] {
        let accepts = |options| {
            let line = format!("{command} textbook/nested.cfg{options}");
            record(&line, Some("A b B"))["accepted"].as_bool().unwrap()
        };
        assert_eq!(["", " --ignore-case"].map(accepts), [false, true], "{command}");
    }
}
