//! Reading, reducing and writing formulas.

use parsewood::features::Value;
use parsewood::{GrammarBuilder, Parser};

use super::{answer, limits};

/// Any formula is refused, or reads back. So does its normal form, which reduces no further.
pub fn check(bytes: &[u8]) {
    let Ok(formula) = format!("<{}>", String::from_utf8_lossy(bytes)).parse::<Value>() else {
        return;
    };
    // The parentheses that are written can take it past the depth that is read.
    let reread = |value: &Value| match value.to_string().parse::<Value>() {
        Err(error) if error.to_string().contains("deep") => None,
        other => Some(other.unwrap()),
    };
    let Some(again) = reread(&formula) else { return };
    assert_eq!(again, formula);
    if let Some(normal) = reduced(&formula).as_ref().and_then(reread) {
        assert_eq!(reduced(&normal), Some(normal));
    }
}

fn reduced(formula: &Value) -> Option<Value> {
    let mut builder = GrammarBuilder::new();
    let (name, word) = (builder.nonterminal("S"), builder.terminal("a"));
    let category = builder.feature(name, "M", formula.clone());
    builder.rule(category, &[word]).start(name);
    let parser = Parser::builder(&builder.build().unwrap()).limits(limits()).build().unwrap();
    let best = answer(answer(parser.parse("a"))?.best())?.unwrap();
    best.tree.root().category().unwrap().get("M")
}
