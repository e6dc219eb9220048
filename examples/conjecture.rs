//! Tests what Ljunglöf says of the costs of the collections, by counting their elementary steps.
//!
//! It draws the plot in `docs/stacks.md`, and prints that page's table on standard error.
//!
//! ```sh
//! cargo run --release --example conjecture > docs/conjecture.svg
//! ```

use std::error::Error;
use std::fs::File;
use std::path::PathBuf;

use parsewood::compare::{Comparison, Contender, Metric};
use parsewood::input::Suite;
use parsewood::render::{Plot, comparison_plot, plots_svg};
use parsewood::stacks::TreeStacks;
use parsewood::{Grammar, Limits, Parser, Sentence, Stack, Table};

const PAIRS: &str = "S -> S S | 'b'";
const TRIPLES: &str = "S -> S S S | S S | 'b'";
const ATTACHMENT: &str = "
    S -> NP VP | S PP
    VP -> 'v' NP | VP PP
    NP -> 'n' | NP PP
    PP -> 'p' NP";
const PALINDROMES: &str = "S -> 'a' S 'a' | 'b' S 'b' | 'a' 'a' | 'b' 'b' | 'a' | 'b'";
/// A `Y` must stand at a fixed height in the stack, at a depth that is unknown.
const MARKER: &str = "
    S -> X S | Y S | 'e'
    X -> 'b'
    Y -> 'b' | C
    C -> 'c' | C 'b'";
/// Each `R` is found after the last, and then sets off a pop of three through a dense graph.
const LONG_RULE: &str = "
    S -> S S R | 'b'
    R -> 'b' R | 'b'";

/// A grammar, and sentences of growing length.
struct Family {
    title: &'static str,
    grammar: Grammar,
    sentences: Vec<Sentence>,
    table: Table,
    bare: bool,
}

impl Family {
    /// Under the textbook SLR automaton and on bare states, as in the paper.
    fn new(title: &'static str, grammar: Grammar, sentences: Vec<Sentence>) -> Self {
        Self { title, grammar, sentences, table: Table::Slr, bare: true }
    }

    fn measure(self) -> Result<Plot, Box<dyn Error>> {
        // A time limit would cut a line short at a different place on each machine.
        let mut limits = Limits::default();
        (limits.max_memory, limits.timeout) = (512 << 20, None);
        let parser = Parser::builder(&self.grammar).table(self.table).limits(limits).build()?;
        let contenders = [
            Contender::stack(Stack::Tomita),
            Contender::stack(Stack::Lang),
            Contender::stack(Stack::Tree),
            Contender::custom("tree, memoised", TreeStacks::memoised),
        ];
        let comparison = Comparison::new(&parser).contenders(contenders).bare(self.bare);
        let report = comparison.stop_after_operations(30_000_000).run(self.sentences)?;
        assert!(report.disagreements().is_empty(), "{}: the answers differ", self.title);

        eprint!("| {} |", self.title.replace('|', "\\|"));
        for results in &report.contenders {
            let exponent = results.exponent(Metric::Operations).unwrap_or(f64::NAN);
            let (words, steps) = results
                .points(Metric::Operations)
                .fold((0.0, 0.0), |last, point| if point.0 > last.0 { point } else { last });
            eprint!(" {exponent:.1} ({steps} at {words}) |");
        }
        eprintln!();
        Ok(comparison_plot(&report, Metric::Operations, self.title))
    }
}

/// A sentence for each even length up to 32, and more sparsely up to 256.
fn growing(sentence: impl Fn(usize) -> String) -> Vec<Sentence> {
    let lengths = (4..32).step_by(2).chain([32, 40, 48, 64, 80, 96, 128, 160, 192, 256]);
    lengths.map(|length| sentence(length).into()).collect()
}

fn atis() -> Result<Family, Box<dyn Error>> {
    let data = std::env::var_os("NLTK_DATA").ok_or("set NLTK_DATA, to find the ATIS grammar")?;
    let mut folders = std::env::split_paths(&data).map(|root| root.join("grammars/large_grammars"));
    let folder: PathBuf = folders.find(|it| it.exists()).ok_or("NLTK_DATA lacks large_grammars")?;
    let suite = Suite::new(File::open(folder.join("atis_sentences.txt"))?, &Limits::default());
    let sentences = suite.map(|case| case.map(|it| it.text.into())).collect::<Result<_, _>>()?;
    Ok(Family::new("ATIS", Grammar::load(folder.join("atis.cfg"))?, sentences))
}

fn main() -> Result<(), Box<dyn Error>> {
    let row = || growing(|n| "b ".repeat(n));
    let phrases = growing(|n| format!("n v n {}", "p n ".repeat(n / 2 - 1)));
    let marked = growing(|n| format!("{0} c {0} e", "b ".repeat(n / 2 - 1)));
    let families = [
        Family::new("S -> S S | b", PAIRS.parse()?, row()),
        Family::new("S -> S S S | S S | b", TRIPLES.parse()?, row()),
        Family::new("Attachment", ATTACHMENT.parse()?, phrases),
        Family::new("Palindromes", PALINDROMES.parse()?, row()),
        atis()?,
        Family {
            bare: false,
            ..Family::new("S -> S S | b, with positions", PAIRS.parse()?, row())
        },
        Family {
            table: Table::Factored,
            ..Family::new("S -> S S S | S S | b, factored", TRIPLES.parse()?, row())
        },
        Family::new("Marker", MARKER.parse()?, marked),
        Family::new("Long rule", LONG_RULE.parse()?, row()),
    ];
    let plots = families.into_iter().map(Family::measure).collect::<Result<Vec<_>, _>>()?;
    print!("{}", plots_svg(&plots));
    Ok(())
}
