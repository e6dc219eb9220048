//! Counts trees with gearley, an Earley parser, in floating point and without storing a forest.
//!
//! Usage: `gearley-driver GRAMMAR < SENTENCES`. It reads no cycles. An empty rule is an empty
//! alternative. gearley removes those while loading, so a symbol over no words counts as one tree.

use std::error::Error;
use std::io::{BufWriter, Write, stdin, stdout};
use std::time::Instant;

use cfg::Symbol;
use gearley::forest::Forest;
use gearley::grammar::{Grammar, InternalGrammar};
use gearley::item::CompletedItem;
use gearley::recognizer::Recognizer;
use rustc_hash::FxHashMap;

// Names with spaces, which no grammar has.
const TOP: &str = " top";
const END: &str = "' end'";

/// A forest whose nodes are only their numbers of trees.
struct Counter(f64);

impl Forest for Counter {
    type NodeRef = f64;
    type LeafValue = ();
    const FOREST_BYTES_PER_RECOGNIZER_BYTE: usize = 0;

    fn begin_sum(&mut self) {
        self.0 = 0.0;
    }

    fn push_summand(&mut self, item: CompletedItem<f64>) {
        self.0 += item.left_node * item.right_node.unwrap_or(1.0);
    }

    fn sum(&mut self, _: Symbol, _: u32) -> f64 {
        self.0
    }

    fn leaf(&mut self, _: Symbol, _: u32, (): ()) -> f64 {
        1.0
    }

    fn nulling(&self, _: Symbol) -> f64 {
        1.0
    }
}

#[derive(Default)]
struct Reader<'t> {
    grammar: Grammar,
    nonterminals: FxHashMap<&'t str, Symbol>,
    terminals: FxHashMap<&'t str, Symbol>,
    prefixes: FxHashMap<[Symbol; 2], Symbol>,
}

impl<'t> Reader<'t> {
    fn read(text: &'t str) -> Self {
        let (mut reader, mut start) = (Self::default(), None);
        for line in text.lines().filter(|line| !line.starts_with('#')) {
            match line.split_ascii_whitespace().collect::<Vec<_>>()[..] {
                ["%start", name] => start = Some(name),
                [lhs, "->", ref body @ ..] => {
                    start.get_or_insert(lhs);
                    body.split(|&piece| piece == "|").for_each(|rhs| reader.add_rule(lhs, rhs));
                }
                _ => {}
            }
        }
        // gearley may finish one constituent in several parts, and reports only the last part of the
        // root. Reading an end marker adds them all up.
        reader.add_rule(TOP, &[start.expect("the grammar has a rule"), END]);
        let top = reader.symbol(TOP);
        reader.grammar.set_start(top);
        reader
    }

    fn symbol(&mut self, piece: &'t str) -> Symbol {
        let entry = match piece.starts_with(['"', '\'']) {
            true => self.terminals.entry(&piece[1..piece.len() - 1]),
            false => self.nonterminals.entry(piece),
        };
        *entry.or_insert_with(|| self.grammar.sym())
    }

    /// Rules share their prefixes here. Left to binarise them itself, gearley makes a symbol for each
    /// place in each rule, and its tables are quadratic in the symbols.
    fn add_rule(&mut self, lhs: &'t str, pieces: &[&'t str]) {
        let (lhs, mut rhs) = (self.symbol(lhs), Vec::new());
        for piece in pieces.iter().filter(|piece| !piece.starts_with('[')) {
            if let [left, right] = rhs[..] {
                rhs = vec![*self.prefixes.entry([left, right]).or_insert_with(|| {
                    let prefix = self.grammar.sym();
                    self.grammar.rule(prefix).rhs([left, right]);
                    prefix
                })];
            }
            rhs.push(self.symbol(piece));
        }
        self.grammar.rule(lhs).rhs(rhs);
    }
}

fn count(grammar: &InternalGrammar, words: &[Symbol]) -> Option<f64> {
    let mut recognizer = Recognizer::new(grammar, Counter(0.0));
    for (index, &word) in words.iter().enumerate() {
        // The hint comes first, so that it filters the scan too.
        recognizer.lookahead_hint(words.get(index + 1).copied());
        recognizer.scan(word, ());
        recognizer.end_earleme().then_some(())?;
    }
    recognizer.finished_node()
}

fn main() -> Result<(), Box<dyn Error>> {
    let bytes = std::fs::read(std::env::args().nth(1).ok_or("give a grammar")?)?;
    let text = String::from_utf8_lossy(&bytes);
    let mut reader = Reader::read(&text);
    let end = reader.symbol(END);
    let grammar = InternalGrammar::from_grammar(&reader.grammar);
    let (loaded, mut output) = (Instant::now(), BufWriter::new(stdout().lock()));
    for line in stdin().lines() {
        let line = line?;
        let words = line.split_ascii_whitespace().map(|word| reader.terminals.get(word).copied());
        let words: Option<Vec<_>> = words.chain([Some(end)]).collect();
        writeln!(output, "{:e}", words.and_then(|words| count(&grammar, &words)).unwrap_or(0.0))?;
    }
    eprintln!("parsing {:.3} ms", loaded.elapsed().as_secs_f64() * 1e3);
    Ok(output.flush()?)
}
