//! A model's file.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use parsewood::grammar::DiagnosticKind;
use parsewood::latent::{Loaded, Model};
use parsewood::{Analyzer, Grammar, Limits};

use super::{corpus, train};

const STORED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/corpora/treebank/small.model");

fn read(bytes: impl AsRef<[u8]>) -> Result<Model, String> {
    Model::from_bytes(bytes.as_ref(), &Limits::default()).map_err(|error| {
        assert_eq!(error.diagnostics()[0].kind, DiagnosticKind::Model);
        error.to_string()
    })
}

#[test]
fn it_reads_back_however_it_was_saved() {
    let model = train(&corpus("train"), 2, 2);
    let file = model.to_string();
    let utf16 = Vec::from_iter(format!("\u{feff}{file}").encode_utf16().flat_map(u16::to_le_bytes));
    let texts = [
        file.replace('\n', "\r\n"),
        file.replace('\n', "\r"),
        format!("\u{feff}\n{file}\n\n"),
        file.trim_end().into(),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain([utf16]) {
        assert_eq!(read(bytes).as_ref(), Ok(&model));
    }
    let best = |model: &Model| {
        Analyzer::from(model).analyze("She opened the lighthouse .").unwrap().best().unwrap()
    };
    assert_eq!(best(&read(&file).unwrap()), best(&model));
}

/// Never make this file again: it stands for those that users have stored.
#[test]
fn one_of_version_1_gives_the_answers_that_it_gave() {
    let analysis = Analyzer::from(&Model::load(STORED).unwrap())
        .analyze("She opened the lighthouse .")
        .unwrap();
    let best = analysis.best().unwrap().unwrap();
    assert_eq!(
        best.tree.to_string(),
        "(TOP (S (NP (PRP She)) (VP (VBD opened) (NP (DT the) (NN lighthouse))) (. .)))"
    );
    assert!((analysis.inside().unwrap() + 11.0591).abs() < 1e-4, "{:?}", analysis.inside());
}

#[test]
fn damage_is_refused() {
    let (file, mut random) = (std::fs::read(STORED).unwrap(), fastrand::Rng::with_seed(1985));
    let body = file.iter().position(|&byte| byte == b'\n').unwrap() + 1;
    for _ in 0..100 {
        let (mut changed, at) = (file.clone(), random.usize(body..file.len() - 8));
        changed[at] = if changed[at] == b'A' { b'B' } else { b'A' };
        for bytes in [&changed[..], &file[..at]] {
            assert!(read(bytes).unwrap_err().contains("the model is damaged"));
        }
    }
    assert!(read("%parsewood-model 1").unwrap_err().contains("damaged"));
    assert!(read("%parsewood-model one\n").unwrap_err().contains("`one` is no version"));
}

/// With the checksum made right, only the checks of its lists stand in the way.
#[test]
fn lists_that_make_no_sense_are_refused() {
    let file = std::fs::read_to_string(STORED).unwrap();
    let lists = BASE64_STANDARD.decode(String::from_iter(file.lines().skip(1))).unwrap();
    let (mut random, mut refusals) =
        (fastrand::Rng::with_seed(1985), std::collections::BTreeSet::new());
    for _ in 0..600 {
        let mut lists = lists[..lists.len() - 4].to_vec();
        // The labels and rules come first.
        let most = if random.bool() { 500 } else { lists.len() };
        lists[random.usize(..most)] = random.choice([0, 1, 2, 0x7f, 0xff]).unwrap();
        lists.extend(crc32fast::hash(&lists).to_le_bytes());
        refusals
            .extend(read(format!("%parsewood-model 1\n{}", BASE64_STANDARD.encode(lists))).err());
    }
    for flaw in
        ["cannot be read", "label that it lacks", "out of range", "do not fit", "more than one"]
    {
        assert!(refusals.iter().any(|it| it.contains(flaw)), "no `{flaw}` in {refusals:#?}");
    }
}

#[test]
fn a_later_version_is_refused_as_such() {
    assert!(
        read("%parsewood-model 2\nAAAA")
            .unwrap_err()
            .contains("has format 2, and this parsewood reads formats up to 1")
    );
}

#[test]
fn content_tells_a_model_from_a_grammar() {
    let grammar = concat!(env!("CARGO_MANIFEST_DIR"), "/corpora/english.cfg");
    assert!(Grammar::load(STORED).unwrap_err().to_string().contains("read it with `Model::load`"));
    assert!(Model::load(grammar).unwrap_err().to_string().contains("this is not a model"));
    assert!(matches!(Loaded::load(STORED, None, &Limits::default()), Ok(Loaded::Model(_))));
    assert!(matches!(Loaded::load(grammar, None, &Limits::default()), Ok(Loaded::Grammar(_))));
    let mut limits = Limits::default();
    limits.max_grammar_size = 100;
    assert!(matches!(
        Model::load_with(STORED, &limits).unwrap_err().diagnostics()[0].kind,
        DiagnosticKind::Limit(_)
    ));
}
