//! Feature grammars.

mod failures;
mod forests;
mod growth;
mod meanings;
mod notation;
mod prediction;
mod random;
mod reference;

use parsewood::{Parser, Stack, Table};

use crate::{grammar, parser, tree_texts};

/// A sheep is singular or plural, and so is a sentence about one that `hit` something.
const SHEEP: &str = "
    %start S
    S[NUM=?n] -> NP[NUM=?n, CASE=nom] VP[NUM=?n]
    VP[NUM=?n] -> V[NUM=?n] | V[NUM=?n] NP[CASE=acc]
    NP[NUM=?n] -> N[NUM=?n]
    NP[NUM=pl, CASE=nom] -> 'they'
    NP[NUM=pl, CASE=acc] -> 'them'
    N[NUM=sg] -> 'sheep' | 'moss'
    N[NUM=pl] -> 'sheep' | 'ferns'
    V[NUM=sg] -> 'hit' | 'grows'
    V[NUM=pl] -> 'hit' | 'grow'
";

fn parser_of(text: &str) -> Parser {
    parser(&grammar(text), Stack::Gss, Table::Factored)
}

fn trees(text: &str, sentence: &str) -> Vec<String> {
    tree_texts(&parser_of(text).parse(sentence).unwrap(), 100)
}
