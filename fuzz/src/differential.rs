//! Every stack under every table, against the reference parser.

use std::collections::{BTreeMap, BTreeSet};

use parsewood::forest::Node;
use parsewood::{Count, Error, Forest, Grammar, Parser, Stack, Table};

use super::limits;
use super::reference::{Reference, Span, next_words};

/// The nonterminals, of which the first is the start symbol, and then the terminals.
const SYMBOLS: [&str; 8] = ["S", "A", "B", "C", "D", "a", "b", "c"];
const NONTERMINALS: usize = 5;
const MAX_RULES: usize = 14;
const MAX_WORDS: usize = 7;
/// The most trees that are listed one by one.
const MAX_TREES: u64 = 60;

/// Any bytes spell a small grammar and a sentence, on which all parsers must agree.
pub fn check(bytes: &[u8]) {
    let case = Case::decode(bytes);
    let grammar = case.grammar(0);
    let expected = Expected::new(&grammar, &case.words);
    let parsers =
        Stack::ALL.iter().flat_map(|&stack| Table::ALL.iter().map(move |&table| (stack, table)));
    for (number, (stack, table)) in parsers.enumerate() {
        let parser = Parser::builder(&grammar).stack(stack).table(table).limits(limits());
        let parser = parser.build().unwrap();
        let context = format!("{parser:?} on {:?}\n{grammar}", case.words);
        match expected.compare(&parser, number == 0, &context) {
            // A list of stacks grows without bound under hidden left recursion.
            Err(Error::Limit(_)) if stack == Stack::List => {}
            outcome => outcome.expect(&context),
        }
    }

    // Positions are kept in pages of 64, which a sentence reaches when its words are padded.
    let padded = case.words.iter().flat_map(|&word| [vec![word], vec!["x"; case.padding]].concat());
    let (padded, grammar): (Vec<_>, _) = (padded.collect(), case.grammar(case.padding));
    let context = format!("{padded:?}\n{grammar}");
    let forest = Parser::new(&grammar).parse(&padded[..]).expect(&context);
    expected.compare_totals(&forest, &context).expect(&context);
}

struct Case {
    rules: Vec<Rule>,
    words: Vec<&'static str>,
    padding: usize,
}

/// Its symbols are places in `SYMBOLS`.
struct Rule {
    lhs: usize,
    rhs: Vec<usize>,
    weight: f64,
}

impl Case {
    /// Each byte makes one choice, so that a small change of the bytes is a small change of the case.
    fn decode(bytes: &[u8]) -> Self {
        let mut bytes = bytes.iter();
        let mut below = |bound: usize| bytes.next().map_or(0, |&byte| usize::from(byte) % bound);
        let padding = below(70);
        let rules = (0..=below(MAX_RULES)).map(|number| Rule {
            lhs: if number == 0 { 0 } else { below(NONTERMINALS) },
            rhs: (0..[0, 1, 1, 2, 2, 2, 3, 4][below(8)]).map(|_| below(SYMBOLS.len())).collect(),
            // All together weigh less than one, so that inside weights converge.
            weight: below(8) as f64 / 128.0,
        });
        let rules: Vec<_> = rules.collect();

        // Random words seldom parse, so they are derived. A symbol with no rules may give any word.
        let (mut words, mut pending) = (Vec::new(), vec![0]);
        for _ in 0..40 {
            let Some(symbol) = pending.pop().filter(|_| words.len() < MAX_WORDS) else { break };
            let choices: Vec<_> = rules.iter().filter(|rule| rule.lhs == symbol).collect();
            match choices.len() {
                _ if symbol >= NONTERMINALS => words.push(SYMBOLS[symbol]),
                0 => pending.push(NONTERMINALS + below(SYMBOLS.len() - NONTERMINALS)),
                count => pending.extend(choices[below(count)].rhs.iter().rev()),
            }
        }
        Self { rules, words, padding }
    }

    /// The grammar, with `padding` times the word `x` after each terminal.
    fn grammar(&self, padding: usize) -> Grammar {
        let name = |&symbol: &usize| match SYMBOLS[symbol] {
            name if symbol < NONTERMINALS => format!(" {name}"),
            word => format!(" '{word}'{}", " 'x'".repeat(padding)),
        };
        let line = |Rule { lhs, rhs, weight }: &Rule| {
            format!("{} ->{} [{weight}]\n", SYMBOLS[*lhs], String::from_iter(rhs.iter().map(name)))
        };
        String::from_iter(self.rules.iter().map(line)).parse().unwrap()
    }
}

/// The reference parser's answers.
struct Expected<'a> {
    words: &'a [&'a str],
    reference: Reference<'a>,
    count: Count,
    best: f64,
    inside: f64,
    /// The words that may follow the first half of the sentence.
    next: Vec<&'a str>,
}

impl<'a> Expected<'a> {
    fn new(grammar: &'a Grammar, words: &'a [&'a str]) -> Self {
        let reference = Reference::new(grammar, words);
        Self {
            words,
            count: reference.count(),
            best: reference.weight(50, f64::max).ln(),
            inside: reference.weight(60, |a, b| a + b).ln(),
            next: next_words(grammar, &words[..words.len() / 2]),
            reference,
        }
    }

    fn compare(&self, parser: &Parser, lists_trees: bool, context: &str) -> Result<(), Error> {
        assert_eq!(parser.recognize(self.words)?, self.reference.accepts(), "{context}");
        let forest = parser.parse(self.words)?;
        self.compare_totals(&forest, context)?;
        self.compare_nodes(&forest, context)?;
        if lists_trees {
            self.compare_trees(&forest, context)?;
        }

        let (first, second) = self.words.split_at(self.words.len() / 2);
        let mut session = parser.session();
        let next = if session.feed(first)? { session.next_words()? } else { Vec::new() };
        assert_eq!(next, self.next, "{context}");
        if !next.is_empty() && session.feed(second)? {
            assert_eq!(session.finish()?.count()?, self.count, "{context}");
        } else {
            assert!(second.is_empty() || !self.reference.accepts(), "{context}");
        }
        Ok(())
    }

    fn compare_totals(&self, forest: &Forest, context: &str) -> Result<(), Error> {
        assert_eq!(forest.count()?, self.count, "{context}");
        let best = forest.best()?.map_or(f64::NEG_INFINITY, |best| best.log_weight);
        assert_close(best, self.best, context);
        assert_close(forest.inside()?, self.inside, context);
        Ok(())
    }

    fn compare_nodes(&self, forest: &Forest, context: &str) -> Result<(), Error> {
        let span = |node: &Node| -> Span { (node.symbol(), node.span().start, node.span().end) };
        let nodes = forest.nodes()?.into_iter().map(|node| {
            let ways = node.alternatives();
            let ways =
                ways.filter_map(|way| Some((way.rule?, way.children.iter().map(span).collect())));
            (span(&node), BTreeSet::from_iter(ways))
        });
        assert_eq!(BTreeMap::from_iter(nodes), self.reference.alternatives, "{context}");
        Ok(())
    }

    /// If the trees are few they are all listed, and otherwise the first few must differ.
    fn compare_trees(&self, forest: &Forest, context: &str) -> Result<(), Error> {
        let is_few = self.count.to_u64().is_some_and(|count| count <= MAX_TREES);
        let most = if is_few { usize::MAX } else { 8 };
        let texts = forest.trees().take(most).map(|tree| Ok(tree?.to_string()));
        let mut texts = texts.collect::<Result<Vec<_>, Error>>()?;
        texts.sort();
        if !is_few {
            texts.dedup();
            assert_eq!(texts.len(), most, "{context}");
            return Ok(());
        }

        let mut trees = self.reference.trees(usize::MAX / 4);
        trees.sort_by(|a, b| a.0.cmp(&b.0));
        assert!(texts.iter().eq(trees.iter().map(|tree| &tree.0)), "{texts:?} from {context}");
        trees.sort_by(|a, b| b.2.total_cmp(&a.2));
        let mut ranked = forest.k_best();
        for (_, _, weight) in trees.iter().filter(|tree| tree.2 > 0.0) {
            assert_close(ranked.next().expect(context)?.log_weight, weight.ln(), context);
        }
        Ok(())
    }
}

#[track_caller]
fn assert_close(actual: f64, expected: f64, context: &str) {
    let is_close = actual == expected || (actual - expected).abs() < 1e-7;
    assert!(is_close, "{actual} is not {expected}: {context}");
}
