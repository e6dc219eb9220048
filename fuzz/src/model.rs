//! A model's file. The bytes are tried as they are, and as the lists inside a file with the right checksum.

use base64::Engine;
use parsewood::latent::Model;
use parsewood::{Analyzer, Error, Parser, Sentence};

use super::limits;

pub fn check(bytes: &[u8]) {
    let sealed = [bytes, &crc32fast::hash(bytes).to_le_bytes()].concat();
    let file = format!("%parsewood-model 1\n{}", base64::prelude::BASE64_STANDARD.encode(sealed));
    for file in [bytes, file.as_bytes()] {
        match Model::from_bytes(file, &limits()) {
            Ok(model) => check_model(&model),
            Err(error) => assert!(error.to_string().contains("model"), "{error}"),
        }
    }
}

/// Whatever is accepted can be written, shown and parsed with.
fn check_model(model: &Model) {
    assert_eq!(
        Model::from_bytes(model.to_string().as_bytes(), &limits()).as_ref().ok(),
        Some(model)
    );
    assert!(model.subcategories(2).all(|it| it.words.len() <= 2 && it.children.len() <= 2));
    let grammar = model.grammar();
    let words = Vec::from_iter(grammar.terminals().take(4).map(|word| grammar.name(word)));
    let parser = Parser::builder(grammar).limits(limits()).build().unwrap();
    for pruning in [0.0, 0.1] {
        let analyzer = Analyzer::from(parser.clone())
            .with_model(&model.with_pruning(pruning).unwrap())
            .unwrap();
        for sentence in
            [Sentence::from(&words[..]), "a b".into(), "a Unknown b".into(), Sentence::raw("a, b")]
        {
            let Ok(analysis) = analyzer.analyze(sentence) else { continue };
            match analysis.best() {
                Ok(best) => assert!(
                    best.is_none() == analysis.is_empty()
                        && !best.is_some_and(|it| it.log_weight.is_nan())
                ),
                Err(error) => assert!(matches!(error, Error::Limit(_)), "{error}"),
            }
            // All trees may weigh zero.
            _ = analysis.marginals();
        }
    }
}
